#' Jackknife test of overidentifying restrictions
#'
#' Are the instruments valid, when there are many of them and the errors are heteroskedastic? The
#' jackknife J test checks whether they all point to the same coefficients, and takes its p-value
#' from a wild bootstrap.
#'
#' @section When it is valid:
#' The observations must be independent, but any heteroskedasticity is allowed. Each instrument may
#' be weak, provided that together they are strong enough for the HFUL estimator of [iv_fit()] to be
#' consistent. The bootstrap p-value of `T` is the most accurate. The chi-squared test rejects too
#' rarely with few instruments, and too often when the controls are a sizeable share of the
#' observations.
#'
#' With many controls the printout warns, and clusters are refused. [leave_out_j_test()] allows
#' both, and [hansen_test()] allows clusters if the instruments are few. With a few weak instruments
#' no test of overidentification is reliable, and the evidence against the model is then an empty
#' confidence set from [ar_test()].
#'
#' The test also rejects if effects differ between people, because each instrument then identifies a
#' different average. No test of overidentification detects instruments that are all wrong in the
#' same direction.
#'
#' @section What to cite:
#' Cite Chao et al. (2014) for the test, and Wang (2020) for its bootstrap.
#'
#' @section How it is computed:
#' Observations with a leverage of one are dropped first, with a message. Let e be the residuals of
#' HFUL, and let P project on all K instruments and controls. `Tu` is the sum of `e_i P_ij e_j` over
#' all pairs with `i != j`. `T` is `Tu` divided by its estimated standard deviation, plus K. The
#' chi-squared test has one degree of freedom for each overidentifying restriction. A bootstrap draw
#' multiplies the residuals by the random `weights` that [resamples()] gives, and fits HFUL again.
#'
#' @param model A formula, the result of [iv_matrices()] or [iv_fit()], or a fit from another
#'   package, such as `feols()`, `ivreg()` or `iv_robust()`; see [econboot_fits]. With `x`
#'   endogenous, `w` a control and `z` an instrument, write `y ~ x + w | z + w`, `y ~ w | x | z` or,
#'   as in fixest, `y ~ w | fe | x ~ z`; see [econboot_formulas].
#' @param data A data frame with the formula's variables. A fit needs it only for a `cluster` that
#'   names a column, or if its own data cannot be found.
#' @param B The number of bootstrap draws (replications), up to ten million. With zero, only the
#'   asymptotic tests are computed.
#' @param alpha The significance level, for critical values and the printed conclusion.
#' @param seed A whole number that makes the bootstrap reproducible, without touching R's random
#'   number generator. By default one is drawn from that generator, so `set.seed()` works too. Each
#'   draw depends only on the seed and on its own number.
#' @param threads How many threads to use; results do not depend on it. The default is the option
#'   `econboot.threads`, or else every available core.
#' @param progress Whether to show a progress bar in long runs.
#' @param subset,weights,na.action As in [lm()], for a formula. Each row is scaled by the square
#'   root of its weight, and rows of weight zero are removed.
#' @param cluster The clusters, as a formula such as `~id`, a column's name or a vector. Write
#'   `~firm + year` for two-way clusters. A test either allows for them or stops with an error; it
#'   never ignores them.
#' @param absorb Fixed effects to absorb, as in `~firm + year`. `a^b` is an interaction, and
#'   `firm[year]` adds a slope for each firm. `TRUE` absorbs the effects of a fixest formula. See
#'   [econboot_effects].
#' @param hac For errors that are correlated over time, a number of Newey-West lags, `"auto"`, or a
#'   list of `bandwidth`, `kernel`, `time` and, in a panel, `unit`. See [econboot_dependence],
#'   [econboot_bandwidth] and [econboot_panels].
#' @param wild_weights The weights of the wild bootstrap: `"rademacher"` (random signs), `"mammen"`
#'   or `"webb"`. Signs are the fastest, and all three had similar size and power in our
#'   simulations.
#' @return An [econboot_test] that holds the bootstrap draws of `T` and `Tu`. Its `estimate` is that
#'   of HFUL.
#' @references
#' Chao, J. C., Hausman, J. A., Newey, W. K., Swanson, N. R. and Woutersen, T. (2014). Testing
#' overidentifying restrictions with many instruments and heteroskedasticity. *Journal of
#' Econometrics* 178, 15-21.
#'
#' Wang, W. (2020). On bootstrap validity for the test of overidentifying restrictions with many
#' instruments and heteroskedasticity. MPRA Paper 104858.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' test <- jackknife_j_test(
#'   hours ~ education + age | log(wage) | (experience + feducation + meducation + heducation)^2,
#'   data = PSID1976, subset = participation == "yes", seed = 1
#' )
#' summary(test)
#' plot(test)
#' @export
jackknife_j_test <- function(model, data = NULL,
                             B = 999, # nolint: object_name_linter.
                             alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                             subset, weights, na.action, cluster, # nolint: object_name_linter.
                             absorb = NULL, hac = NULL, wild_weights = "rademacher") {
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  resampling <- wild_resampling(wild_weights, model)["wild_weights"]
  options <- if (resampling$wild_weights != "rademacher") resampling else list()
  output <- run_iv("jackknife_j_test", model, options, settings)
  notes <- if (has_many_controls(output$sizes)) {
    instead <- "the bootstrap, or `leave_out_j_test()`"
    many_controls_note(output$sizes, "the chi-squared reference", instead)
  }
  about <- about_overidentification("Jackknife J test of overidentifying restrictions", notes)
  new_iv_test(
    "jackknife_j_test", output, settings, model, about, resampling, options = options,
    parameter = c(df = output$sizes$instruments - output$sizes$endogenous),
    estimate = stats::setNames(output$estimate, model$endogenous$names), estimator = "hful"
  )
}

# In simulations the chi-squared reference rejects 7% when the controls are a tenth of the rows.
has_many_controls <- function(sizes) sizes$controls >= 5 && sizes$controls > 0.08 * sizes$rows

many_controls_note <- function(sizes, subject, instead) {
  sprintf(
    "%s in %s are too many for %s: use %s.",
    count_of(sizes$controls, "control"), count_of(sizes$rows, "row"), subject, instead
  )
}

# For a statistic whose variance divides by the rows, whatever the controls.
uncounted_controls_note <- function(sizes, subject, instead) {
  if (sizes$controls > sizes$rows / 10) {
    paste(
      many_controls_note(sizes, subject, instead),
      "A variance that divides by the rows is then too small, and the test rejects too often."
    )
  }
}

about_overidentification <- function(method, notes = NULL) {
  list(
    method = method, null = "the instruments are valid", notes = notes,
    rejection = paste(
      "Some instrument is correlated with the error, the effect differs between people,",
      "or the model is misspecified."
    )
  )
}

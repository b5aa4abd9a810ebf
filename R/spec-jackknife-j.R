#' Jackknife test of overidentifying restrictions
#'
#' Tests whether the instruments are valid when they are many and the errors are heteroskedastic:
#' the jackknife J test of Chao et al. (2014), with the wild bootstrap of Wang (2020).
#'
#' The residuals e are those of HFUL. With P the projection on all K instruments and controls, `Tu`
#' is the sum over i != j of e_i P_ij e_j, and `T` is `Tu` over its estimated standard deviation,
#' plus K. The reference `chisq` has as many degrees of freedom as there are restrictions. A draw
#' multiplies the residuals by the `weights` of [resamples()], and fits HFUL again.
#' Rows of leverage one are dropped first, with a message.
#'
#' @section When it is valid:
#' The rows must be independent, and the instruments strong enough together for HFUL to be
#' consistent, though each may be weak. Any heteroskedasticity is allowed. The bootstrap of `T` is
#' the most accurate answer: `chisq` rejects too rarely with few instruments, and too often when the
#' controls are a sizeable share of the rows.
#'
#' With many controls the printout warns, and clusters are refused: [leave_out_j_test()] allows
#' both, and [hansen_test()] allows clusters with few instruments. With a few weak instruments no
#' test of overidentification is reliable; an empty confidence set from [ar_test()] is then the
#' evidence against the model. No such test detects instruments that are all wrong in the same
#' direction.
#'
#' Effects that differ between people cause rejection too, since each instrument then identifies
#' another average.
#'
#' @param model A formula, the result of [iv_matrices()] or [iv_fit()], or a fit from `feols()`,
#'   `ivreg()` or `iv_robust()`; see [econboot_fits]. With `x` endogenous, `w` a control and `z` an
#'   instrument, a formula reads `y ~ x + w | z + w`, `y ~ w | x | z` or, as in fixest,
#'   `y ~ w | fe | x ~ z`; see [econboot_formulas].
#' @param data A data frame with the formula's variables. A fit needs it only for a `cluster` that
#'   names a column, or if its own data cannot be found.
#' @param B The number of bootstrap draws, up to ten million. Zero gives the asymptotic tests alone.
#' @param alpha The level, for critical values and the printed conclusion.
#' @param seed A whole number, which leaves R's generator alone. Without it one is drawn from R's
#'   generator, so that `set.seed()` works. A draw depends on the seed and its own number alone.
#' @param threads How many threads to use; results do not depend on it. The default is the option
#'   `econboot.threads`, or else every available core.
#' @param progress Whether to show a progress bar in long runs.
#' @param subset,weights,na.action As in [lm()], for a formula. Each row is scaled by the square
#'   root of its weight, and rows of weight zero are removed.
#' @param cluster The clusters, as a formula such as `~id`, a column's name or a vector; or two
#'   ways, as in `~firm + year`. A test uses them or refuses them; it never ignores them.
#' @param absorb Fixed effects that get no coefficient, as in `~firm + year`, where `a^b` is an
#'   interaction. `TRUE` absorbs those of a fixest formula. See [econboot_effects].
#' @param hac Errors that are related over time: a number of Newey-West lags, `"auto"`, or a list of
#'   `bandwidth`, `kernel`, `time` and, in a panel, `unit`. See [econboot_dependence],
#'   [econboot_bandwidth] and [econboot_panels].
#' @param wild_weights The weights of the draws: `"rademacher"` for random signs, `"mammen"` or
#'   `"webb"`. Signs are the fastest; size and power were alike in our simulations.
#' @return An [econboot_test] with draws `T` and `Tu`, whose `estimate` is HFUL.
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

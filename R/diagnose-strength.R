#' Strength of the instruments
#'
#' Are the instruments strong enough to trust 2SLS and its t-ratio? `iv_strength()` computes the
#' first-stage F statistics of the literature, and gives one verdict.
#'
#' @section The measures:
#' | Measure | Field | Assumes | Strong above |
#' |---|---|---|---|
#' | Partial F of each regressor | `partial_f` | homoskedastic, independent errors | 10, by custom |
#' | Cragg-Donald | `cragg_donald` | the same | 10, by custom |
#' | Effective F | `effective_f` | one endogenous regressor | its critical value |
#' | F-tilde | `f_tilde` | the same; independent rows; many instruments, few controls | 4.14 |
#' | Leave-out F | `leave_out_f` | the same, but any controls and one-way clusters | 4.14 |
#' | Kleibergen-Paap LM | `kp_lm` | few instruments | none: it tests for underidentification |
#' | Kleibergen-Paap F | `kp_f` | few instruments | no known value |
#' | Sanderson-Windmeijer F of each regressor | `sw_f` | few instruments | no known value |
#'
#' The effective F of Montiel Olea and Pflueger (2013) uses the robust variance of the first stage,
#' which is HC1 unless the errors are dependent. With one instrument it is the usual robust F.
#' `effective_f_critical` holds its 5% critical values, as in Stata's `weakivtest`. If the effective
#' F exceeds one of them, the bias is within that column's share of a worst-case benchmark. There
#' are rows for 2SLS and for LIML, and the row `simplified` bounds both.
#'
#' With several endogenous regressors, each partial F can be large even though the instruments
#' cannot tell the regressors apart. The Cragg-Donald statistic detects this, because it is the
#' smallest F of any combination of the regressors. Kleibergen and Paap (2006) give its robust form,
#' to which Stock and Yogo's critical values do not apply. The F of Sanderson and Windmeijer (2016)
#' shows which regressor is weakly identified. The Kleibergen-Paap and Sanderson-Windmeijer
#' statistics allow for the model's dependence, and are defined as in Stata's `ivreg2`.
#'
#' Many instruments can be strong enough together for the t-ratio of a jackknife estimator even when
#' the usual F is small. F-tilde (Mikusheva and Sun 2022) measures this. With many controls it calls
#' irrelevant instruments strong, and the printout warns. Use the leave-out F then, which does the
#' same job for `estimator = "leave_out"`.
#'
#' @section The verdict:
#' `verdict` is the first of the following that applies, and `reason` says why. [iv_diagnose()]
#' gives the same verdict, and its page defines "too few" and the designs that need leave-out
#' methods.
#'
#' * It is `"unknown"` if the instruments' variation comes from too few observations or clusters, or
#'   if, in a time series, their autocorrelation at the bandwidth is over 0.5. No F statistic is
#'   reliable then.
#' * It is `"strong"` if the effective F exceeds its critical value for 2SLS and a bias of 10%. With
#'   several endogenous regressors, the smallest robust Sanderson-Windmeijer F must exceed 23.1, a
#'   threshold that we borrow from the effective F.
#' * It is `"jointly strong"`, which means strong only when taken together, if the design needs
#'   leave-out methods and the leave-out F exceeds 4.14.
#' * It is `"unknown"` if one of those measures was needed and could not be computed.
#' * Otherwise it is `"weak"`.
#'
#' @section When it is valid:
#' The partial F and the Cragg-Donald statistic ignore heteroskedasticity and clusters, and can then
#' be far too large, so the verdict never rests on them. With few clusters relative to the
#' instruments, every robust F is too large and the Kleibergen-Paap LM test rejects too rarely.
#' Choosing a test by any of these measures distorts its size. [ar_test()] and [clr_test()] need no
#' such choice.
#'
#' @section What to cite:
#' Cite the source of the measure that you report, as named above. The order of the verdict and its
#' thresholds for `"unknown"` are our own. So is the leave-out F, which rests on simulation alone.
#' It is `x'Ax`, with the matrix A of [leave_out_ar_test()], divided by the root mean square of 999
#' wild bootstrap draws of the same quantity. The draws use seed 1, so another order of the rows
#' changes it by a few percent.
#'
#' @section Limits:
#' F-tilde and the leave-out F drop observations with a leverage of one, and F-tilde has the size
#' limit of [jackknife_ar_test()]. The critical values for 2SLS and LIML are computed for up to 50
#' instruments, beyond which the verdict uses the simplified value. That value, and the robust
#' Kleibergen-Paap and Sanderson-Windmeijer statistics, are computed for up to 300 instruments.
#' Beyond that the verdict uses 23.1, the largest that the critical value can be.
#'
#' @inheritParams jackknife_j_test
#' @param vcov `"robust"`, or `"classical"` for the homoskedastic forms of `kp_lm`, `kp_f` and
#'   `sw_f`. No other field depends on it.
#' @param leave_out Whether to compute the leave-out F, which is by far the slowest measure.
#' @param x A result of `iv_strength()`.
#' @param digits The number of significant digits.
#' @param ... Graphical parameters for `plot()`, which shows each F beside its threshold. The other
#'   methods take no further arguments.
#' @return A list of class `iv_strength` with the fields in the table, `verdict` and `reason`. For
#'   the partial F it also has `p.value`, `df` and `partial_r_squared`. A measure that does not
#'   apply is `NA`, and `skipped` gives the reason under its name. `tidy()` returns a data frame
#'   with a row for each measure.
#' @references
#' Kleibergen, F. and Paap, R. (2006). Generalized reduced rank tests using the singular value
#' decomposition. *Journal of Econometrics* 133, 97-126.
#'
#' Mikusheva, A. and Sun, L. (2022). Inference with many weak instruments. *Review of Economic
#' Studies* 89, 2663-2686.
#'
#' Montiel Olea, J. L. and Pflueger, C. (2013). A robust test for weak instruments. *Journal of
#' Business and Economic Statistics* 31, 358-369.
#'
#' Sanderson, E. and Windmeijer, F. (2016). A weak instrument F-test in linear IV models with
#' multiple endogenous variables. *Journal of Econometrics* 190, 212-221.
#' @examples
#' strength <- iv_strength(mpg ~ wt | hp + disp + drat, mtcars)
#' strength
#' strength$effective_f_critical
#' tidy(strength)
#' plot(strength)
#' @export
iv_strength <- function(model, data = NULL, threads = NULL,
                        subset, weights, na.action, cluster, # nolint: object_name_linter.
                        absorb = NULL, hac = NULL, vcov = NULL, leave_out = TRUE) {
  settings <- list(threads = check_threads(threads), progress = FALSE)
  model <- resolve_model(environment(), parent.frame(), variance_clusters(vcov))
  options <- robust_options(vcov, model)
  if (!check_flag(leave_out, "leave_out")) options$leave_out <- FALSE
  if (leave_out) announce_slow_leave_out(model, "`leave_out = FALSE`")
  output <- run_iv("iv_strength", model, options, settings)
  strength <- new_iv_strength(output, output, model)
  identity <- list(procedure = "iv_strength", options = options, fingerprint = output$fingerprint)
  strength[names(identity)] <- identity
  strength$notes <- output$notes
  strength
}

# Leaving out a cluster costs the cube of the levels that it shares with other clusters.
announce_slow_leave_out <- function(model, remedy) {
  if (!is_dependent(model) || !can(model, "leave_out_units")) {
    return(invisible())
  }
  cluster <- dependence_of(model)$flipped
  shared <- lapply(model[["fixed"]], function(effect) {
    first <- !duplicated(effect$codes + as.double(length(cluster)) * cluster)
    level <- effect$codes[first]
    tabulate(cluster[first][tabulate(level)[level] > 1], max(cluster))
  })
  if (sum(Reduce(`+`, shared, 0)^3) > 1e9) {
    inform(
      "The leave-out F will take long, as the clusters share many fixed effects. ", remedy,
      " skips it."
    )
  }
}

# `measures` is what the engine's Measures wrote, and `output` the rest of what it found.
new_iv_strength <- function(measures, output, model) {
  sizes <- output$sizes
  features <- design_features(output)
  names <- model$endogenous$names
  critical <- matrix(measures$effective_f_critical, 3, byrow = TRUE, dimnames = list(
    c("simplified", "2sls", "liml"), c("5%", "10%", "20%", "30%")
  ))
  fields <- c(
    list(
      partial_f = stats::setNames(measures$partial_f, names),
      p.value = stats::setNames(measures$p_value, names),
      df = c(sizes$instruments, sizes$rows - sizes$controls - sizes$instruments),
      partial_r_squared = stats::setNames(measures$partial_r_squared, names)
    ),
    measures[c("cragg_donald", "effective_f", "f_tilde")],
    list(
      skipped = gsub("\n", " ", c(character(), unlist(measures$skipped))), nobs = sizes$rows,
      sizes = unlist(sizes), endogenous = names, na.action = model$na.action,
      data.name = model$data.name
    ),
    measures[c("leave_out_f", "kp_lm", "kp_f")],
    list(
      sw_f = stats::setNames(measures$sw_f, names), effective_f_critical = critical,
      effects = effect_sizes(model), dependence = describe_dependence(model),
      verdict = features$strength, reason = verdict_words(features, model)
    )
  )
  structure(without_absent(fields, c("effects", "dependence")), class = "iv_strength")
}

strength_measures <- data.frame(
  label = c(
    "Partial F", "Cragg-Donald", "Effective F", "F-tilde", "Leave-out F", "Kleibergen-Paap LM",
    "Kleibergen-Paap F", "Sanderson-Windmeijer F"
  ),
  threshold = c(10, 10, 23.1, 4.14, 4.14, NA, NA, NA),
  row.names = c(
    "partial_f", "cragg_donald", "effective_f", "f_tilde", "leave_out_f", "kp_lm", "kp_f", "sw_f"
  )
)

# The effective F's is the first known of that for 2SLS, the simplified one, and the largest.
strength_threshold <- function(x, measure) {
  known <- if (measure == "effective_f") x[["effective_f_critical"]][c("2sls", "simplified"), "10%"]
  unname(c(known[!is.na(known)], strength_measures[measure, "threshold"])[1])
}

# From this count on, limits in the number of instruments, such as F-tilde's, are taken to apply.
many_instruments <- 10

# The measure of many instruments' joint strength that suits the design.
joint_measure <- function(sizes) {
  if (has_many_controls(sizes) || has_jackknife_ar_bias(sizes) || sizes$clusters > 0) {
    "leave_out_f"
  } else {
    "f_tilde"
  }
}

#' Strength of the instruments
#'
#' Measures how much the excluded instruments explain of the endogenous regressors, and says whether
#' that is enough to trust 2SLS and its t-ratio.
#'
#' | Measure | Field | Assumes | Strong above |
#' |---|---|---|---|
#' | Partial F of each regressor | `partial_f` | homoskedastic, independent errors | 10, by habit |
#' | Cragg-Donald | `cragg_donald` | the same | 10, by habit |
#' | Effective F | `effective_f` | one endogenous regressor | its critical value |
#' | F-tilde | `f_tilde` | the same; independent rows; many instruments, few controls | 4.14 |
#' | Leave-out F | `leave_out_f` | the same, but any controls and one-way clusters | 4.14 |
#' | Kleibergen-Paap LM | `kp_lm` | few instruments | it tests for no identification at all |
#' | Kleibergen-Paap F | `kp_f` | few instruments | no known value |
#' | Sanderson-Windmeijer F of each regressor | `sw_f` | few instruments | no known value |
#'
#' With several endogenous regressors each partial F can be large although the instruments cannot
#' tell the regressors apart. Cragg-Donald, the smallest F of any combination of them, shows that.
#' Kleibergen and Paap (2006) give its robust form, to which Stock and Yogo's critical values do not
#' apply; Sanderson and Windmeijer (2016) say which regressor is at fault. These three are robust
#' under the model's clusters or `hac`, and are those of Stata's `ivreg2`.
#'
#' The effective F of Montiel Olea and Pflueger (2013) uses the HC1, clustered or HAC variance of
#' the first stage; with one instrument it is the robust F. `effective_f_critical` has its 5%
#' critical values, as Stata's `weakivtest` does: above one, the bias is within the column's share
#' of a worst case. The rows are for 2SLS, for LIML, and `simplified`, which bounds both. The
#' verdict uses that of 2SLS at 10%.
#'
#' F-tilde (Mikusheva and Sun 2022) asks whether many instruments are together strong enough for the
#' t-ratio of a jackknife estimator, which they can be when F is small. With many controls it calls
#' irrelevant instruments strong, and the printout warns. The leave-out F asks the same for
#' `estimator = "leave_out"`: it is x'Ax, with the matrix A of [leave_out_ar_test()], over the root
#' mean square of 999 wild draws of it. Their signs are those of seed 1, so another order of the
#' rows moves it by a few percent. That measure is our own, and rests on simulation, not on a
#' theorem. Both drop rows of leverage one.
#'
#' @section The verdict:
#' `verdict` is the first of these that holds, and `reason` says why. [iv_diagnose()] gives the same
#' one, and its page explains the terms. The order and the thresholds of `"unknown"` are our own.
#'
#' * `"unknown"`, if too few rows or clusters carry the instruments, or if in a series their
#'   autocorrelation at the bandwidth is over 0.5. No F is reliable then.
#' * `"strong"`, if the effective F is above its critical value. With several endogenous regressors
#'   the least robust Sanderson-Windmeijer F must be above 23.1, a threshold that we borrow.
#' * `"jointly strong"`, if the design calls for leave-out methods and the leave-out F is above
#'   4.14.
#' * `"unknown"`, if one of those measures was needed and could not be computed.
#' * `"weak"` otherwise.
#'
#' @section When it is valid:
#' Partial F and Cragg-Donald take no account of heteroskedasticity or clusters, and can then be far
#' too large, so the verdict never rests on them. With few clusters beside the instruments every
#' robust F is too large, and the Kleibergen-Paap LM rejects too rarely. Choosing a test by any of
#' these measures distorts its size. [ar_test()] and [clr_test()] need no such choice.
#'
#' @section Size limits:
#' F-tilde has the limit of [jackknife_ar_test()]. The robust Kleibergen-Paap and
#' Sanderson-Windmeijer statistics and the critical values take at most 300 instruments, and the
#' rows for 2SLS and LIML at most 50. Past those the verdict uses the simplified value, and then
#' 23.1, the largest that it can be.
#'
#' @inheritParams jackknife_j_test
#' @param vcov `"robust"`, or `"classical"` for the homoskedastic forms of `kp_lm`, `kp_f` and
#'   `sw_f`. No other field depends on it.
#' @param leave_out Whether to compute the leave-out F, which is by far the slowest measure.
#' @param x A result of `iv_strength()`.
#' @param digits The number of significant digits.
#' @param ... For `plot()`, which sets each F beside its threshold, graphical parameters; otherwise
#'   refused.
#' @return A list of class `iv_strength` with the fields in the table, `verdict` and `reason`; and
#'   with `p.value`, `df` and `partial_r_squared` for the partial F. A measure that does not apply
#'   is `NA`, and `skipped` gives the reason under its name. `tidy()` returns a data frame with a
#'   row for each measure.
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

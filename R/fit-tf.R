# The tF interval of Lee, McCrary, Moreira and Porter (2022).

# The 5% critical values of their Table 3, at a root of F of 2.0, 2.1 and so on to 10.3.
tf_critical_values <- c(
  18.66, 9.74, 7.37, 6.18, 5.43, 4.92, 4.54, 4.25, 4.01, 3.82, 3.65, 3.51, 3.39, 3.29, 3.19, 3.11,
  3.03, 2.97, 2.91, 2.85, 2.80, 2.75, 2.71, 2.67, 2.63, 2.60, 2.57, 2.54, 2.51, 2.48, 2.46, 2.43,
  2.41, 2.39, 2.37, 2.35, 2.33, 2.32, 2.30, 2.29, 2.27, 2.26, 2.24, 2.23, 2.22, 2.21, 2.20, 2.19,
  2.17, 2.16, 2.16, 2.15, 2.14, 2.13, 2.12, 2.11, 2.10, 2.10, 2.09, 2.08, 2.08, 2.07, 2.06, 2.06,
  2.05, 2.04, 2.04, 2.03, 2.03, 2.02, 2.02, 2.01, 2.01, 2.00, 2.00, 1.99, 1.99, 1.99, 1.98, 1.98,
  1.97, 1.97, 1.97, 1.96
)

tf_interval <- function(fit, level, parm) {
  check_tf(fit, level)
  check_parameter(
    if (is.numeric(parm)) names(fit$coefficients)[parm] else parm, fit$endogenous,
    "endogenous regressor"
  )
  if (fit$vcov_type == "cluster" && fit$sizes[["clusters"]] < 50) {
    inform("With fewer than 50 clusters the tF interval is too short: prefer `ar_test()`.")
  }
  stage <- suppressMessages(first_stage(fit))[[1]]
  instrument <- intersect(fit$design$instruments$names, estimated(stage))
  root <- abs(stage$coefficients[[instrument]]) / sqrt(stage$vcov[instrument, instrument])
  roots <- seq(2, by = 0.1, along.with = tf_critical_values)
  critical <- if (root < 2) Inf else stats::approx(roots, tf_critical_values, root, rule = 2)$y
  name <- fit$endogenous
  bounds <- fit$coefficients[[name]] + c(-1, 1) * critical * sqrt(fit$vcov[name, name])
  matrix(bounds, 1, dimnames = list(name, c("2.5 %", "97.5 %")))
}

check_tf <- function(fit, level) {
  refuse_dynamic(fit, "`method = \"tF\"`")
  holds <- isTRUE(all.equal(level, 0.95))
  check_that(holds, "level", "0.95 for `method = \"tF\"`, as its table is", level)
  sizes <- as.list(fit$sizes)
  if (sizes$endogenous != 1 || sizes$instruments != 1) {
    refuse(
      "`method = \"tF\"` needs one endogenous regressor and one excluded instrument.",
      sprintf("The model has %d and %d.", sizes$endogenous, sizes$instruments),
      "`ar_test()` and `clr_test()` give sets for more."
    )
  }
  if (!fit$estimator %in% c("2sls", "liml", "gmm", "cue") || fit$vcov_type == "heterogeneous" ||
        fit$vcov_type %in% c("bekker", "many")) {
    refuse(
      "`method = \"tF\"` needs 2SLS, with a variance that its first stage can have too.",
      sprintf("The fit is by %s, with `vcov = \"%s\"`.", estimator_labels[[fit$estimator]],
              fit$vcov_type)
    )
  }
}

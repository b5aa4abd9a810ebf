#' Sargan test of overidentifying restrictions
#'
#' Tests whether the instruments are valid under homoskedasticity, with the residual bootstrap of
#' Wang (2012), which holds for few and for many instruments.
#'
#' With the controls partialled out, `J` is n e'Pe / e'e at the estimator's residuals e. Its
#' references are `chisq`, for few instruments; `normal`, the limit with many; and `many`, the
#' corrected level of Anatolyev and Gospodinov (2011), which covers both. A draw takes the same
#' `rows` of the centred structural and first-stage residuals, rebuilds the data and estimates
#' again.
#'
#' @section When it is valid:
#' The errors must be independent and homoskedastic, and the instruments not weak as a group. At
#' `"2sls"` it is the usual Sargan test, valid for few instruments only.
#'
#' **With weak instruments the test can reject far too often, so use `estimator = "liml"`.** B2SLS
#' subtracts from the first stage what noise alone would explain. If little is left, the estimate is
#' far off, the residuals are mostly the endogenous regressors, and J measures the first stage. It
#' is then near the number of instruments, which can exceed the critical value when there are few
#' restrictions and several endogenous regressors. Strong endogeneity inflates J too, at 2SLS as
#' well. In our simulations `many` rejected up to 36% of true nulls at the 5% level, and the
#' bootstrap up to 20%. LIML minimises J; there `many` rejected at most 6%, but had less power. The
#' result has a note if the Cragg-Donald F is below 5.
#'
#' J divides by all the rows, so `chisq` rejects too often with many controls: about 25% with 300
#' fixed effects in 600 rows. `many` and the bootstrap allow for them, and the result has a note if
#' the controls are over a tenth of the rows. These simulations are in
#' `system.file("simulations", "specification.md", package = "econboot")`.
#'
#' Where the errors were larger in the rows that carry the instruments, the bootstrap rejected up to
#' 39% of true nulls (`ordinary.md` in the same folder); the result has a note if they clearly are.
#' Under heteroskedasticity use [jackknife_j_test()], and with clusters [hansen_test()] or, if
#' the instruments are many, [leave_out_j_test()]. Effects that differ between people cause
#' rejection too, since each instrument then identifies another average.
#'
#' @inheritParams jackknife_j_test
#' @param estimator Whose residuals to test: `"b2sls"` (bias-corrected 2SLS), `"liml"` or `"2sls"`.
#' @return An [econboot_test] with draws `J`.
#' @inherit ar_test references
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' summary(sargan_test(
#'   log(wage) ~ experience + I(experience^2) | education | meducation + feducation,
#'   data = PSID1976, subset = participation == "yes", seed = 1
#' ))
#' @export
sargan_test <- function(model, data = NULL, estimator = "b2sls",
                        B = 999, # nolint: object_name_linter.
                        alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                        subset, weights, na.action, cluster, # nolint: object_name_linter.
                        absorb = NULL, hac = NULL) {
  options <- list(estimator = check_choice(estimator, "estimator", c("b2sls", "liml", "2sls")))
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  output <- run_iv("sargan_test", model, options, settings)
  few_only <- options$estimator == "2sls"
  about <- about_overidentification(
    "Sargan test of overidentifying restrictions",
    c(
      if (few_only) "At 2SLS this test is valid for few instruments only.",
      uncounted_controls_note(output$sizes, "the reference `chisq`", "`many` or the bootstrap"),
      weak_sargan_note(output$cragg_donald, options$estimator),
      unequal_variances_note(output$inflation, "the instruments", "`jackknife_j_test()`")
    )
  )
  new_iv_test(
    "sargan_test", output, settings, model, about, list(fields = "rows"),
    options = options, asymptotic = if (few_only) "chisq",
    parameter = c(df = output$sizes$instruments - output$sizes$endogenous),
    estimate = stats::setNames(output$estimate, model$endogenous$names),
    estimator = options$estimator
  )
}

# The bound is from inst/simulations/specification.md. LIML minimises J, and so cannot inflate it.
weak_sargan_note <- function(strength, estimator) {
  if (estimator != "liml" && strength < 5) {
    paste0(
      "The instruments are weak (Cragg-Donald F = ", format(strength, digits = 3), "), so the ",
      "estimate may be far off and J too large. `chisq` and `many` may then reject far too often, ",
      "and with strong endogeneity so may the bootstrap: use `estimator = \"liml\"`."
    )
  }
}

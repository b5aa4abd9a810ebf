#' Sargan test of overidentifying restrictions
#'
#' Are the instruments valid, if the errors are homoskedastic? Sargan's test checks whether they all
#' point to the same coefficients. Its residual bootstrap is valid with few instruments and with
#' many.
#'
#' @section When it is valid:
#' The errors must be independent and homoskedastic, and the instruments must not be weak as a
#' group. `estimator = "2sls"` gives the usual Sargan test, which is valid only with few
#' instruments.
#'
#' **With weak instruments the test can reject far too often, so use `estimator = "liml"`.** In our
#' simulations of the default estimator, the asymptotic test `many` rejected up to 36% of true null
#' hypotheses at the 5% level, and the bootstrap up to 20%. LIML minimises J, and with it `many`
#' rejected at most 6%, although it had less power. The printout warns if the Cragg-Donald F is
#' below 5.
#'
#' Under heteroskedasticity use [jackknife_j_test()]. Where the errors were larger in the
#' observations that account for most of the instruments' variation, the bootstrap rejected up to
#' 39% of true null hypotheses, and the printout warns if they clearly are. With clusters use
#' [hansen_test()] or, if the instruments are many, [leave_out_j_test()].
#'
#' With many controls the chi-squared test rejects too often, because its variance divides by the
#' number of observations. With 300 fixed effects in 600 observations the rate was about 25%. `many`
#' and the bootstrap allow for the controls. The printout warns if the controls number over a tenth
#' of the observations.
#'
#' The test also rejects if effects differ between people, because each instrument then identifies a
#' different average. Our simulations are in `specification.md` and `ordinary.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Sargan (1958) for the test, Wang (2012) for the bootstrap, and Anatolyev and Gospodinov
#' (2011) for `many`.
#'
#' @section How it is computed:
#' The controls are partialled out. With e the estimator's residuals and P the projection on the
#' excluded instruments, `J` is `n e'Pe / e'e`. The result's `table` compares it with three
#' reference distributions: `chisq` for few instruments, `normal` for many, and the corrected test
#' `many`, which covers both cases. A bootstrap draw resamples the same `rows` of the centred
#' structural and first-stage residuals, rebuilds the data, and estimates again.
#'
#' The default estimator, bias-corrected 2SLS, subtracts from the first stage what noise alone would
#' explain. With weak instruments little is left, so the estimate is far off and the residuals are
#' mostly the endogenous regressors. J then measures the first stage, and is near the number of
#' instruments. That can exceed the critical value when there are few restrictions and several
#' endogenous regressors. Strong endogeneity inflates J too, with plain 2SLS as well.
#'
#' @inheritParams jackknife_j_test
#' @param estimator The estimator whose residuals are tested: `"b2sls"` (bias-corrected 2SLS),
#'   `"liml"` or `"2sls"`.
#' @return An [econboot_test] that holds the bootstrap draws of `J`.
#' @references
#' Anatolyev, S. and Gospodinov, N. (2011). Specification testing in models with many instruments.
#' *Econometric Theory* 27, 427-441.
#'
#' Sargan, J. D. (1958). The estimation of economic relationships using instrumental variables.
#' *Econometrica* 26, 393-415.
#'
#' Wang, W. (2012). Bootstrapping Anderson-Rubin statistic and J statistic in linear IV models with
#' many instruments. KIER Discussion Paper 810.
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

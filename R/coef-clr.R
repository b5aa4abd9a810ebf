#' Conditional likelihood ratio test
#'
#' Is the coefficient of the one endogenous regressor equal to `beta0`? The conditional likelihood
#' ratio (CLR) test answers this however weak the instruments are. With homoskedastic errors it is
#' the test to choose among those that are robust to weak instruments. It is as powerful as
#' [k_test()] when the instruments are strong, and does not share that test's loss of power against
#' distant values.
#'
#' @section When it is valid:
#' The instruments must be valid. The default for independent observations also needs homoskedastic
#' errors, and can otherwise reject two to four times too often, with or without the bootstrap. In
#' theory its asymptotic p-value needs the instruments to be few, or strong as a group, so prefer
#' the bootstrap when they are many and weak.
#'
#' With `bootstrap = "wild"` the statistic is robust to heteroskedasticity, and to clustering or any
#' other dependence of the model; see [econboot_dependence]. It needs few instruments, and more than
#' two clusters for each. With many instruments use [jackknife_ar_test()] or [leave_out_ar_test()].
#'
#' With few clusters the asymptotic test hardly ever rejects, and the bootstrap restores its size.
#' `form = "wald"` then rejects several times too often, even with the bootstrap, so use it only to
#' match Stata. The printout warns of both problems. With few two-way clusters the variance is often
#' not positive definite, and the test stops with an error. [k_test()] needs a smaller variance
#' matrix, so try it then.
#'
#' The homoskedastic confidence set always contains the LIML estimate. Unlike the Anderson-Rubin set
#' it is never empty, so it gives no warning of invalid instruments.
#'
#' Our simulations of size and power are in `README.md` and `dependence.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Moreira (2003) for the test, and Kleibergen (2005) as well for the robust statistic. The
#' wild bootstrap is our own, and rests on simulation alone.
#'
#' @section How it is computed:
#' The statistic `LR` is the Anderson-Rubin statistic at `beta0` minus its minimum, which it reaches
#' at the LIML estimate. Its distribution depends on the strength of the instruments. Both p-values
#' are therefore conditional on Moreira's measure of strength, T'T, which the result reports as its
#' `parameter`. The asymptotic distribution given T'T is labelled `conditional`. It is computed by
#' numerical integration, and with one instrument it is chi-squared.
#'
#' `LR` is also a function of T'T and of the statistics of [ar_test()] and [k_test()]. Each
#' bootstrap draw resamples `rows` as [k_test()] does, computes those two statistics again, and
#' keeps T'T at its observed value. The robust `LR` is the same function of the two robust
#' statistics and of `rk`, a robust measure of strength that replaces T'T. A wild draw changes the
#' two statistics as in [k_test()], and keeps `rk` fixed.
#'
#' @inheritParams ar_test
#' @param beta0 The coefficient under the null hypothesis.
#' @return An [econboot_test] that holds the bootstrap draws of `LR`.
#'   [confint()][confint.econboot_test] gives its confidence set.
#' @references
#' Kleibergen, F. (2005). Testing parameters in GMM without assuming that they are identified.
#' *Econometrica* 73, 1103-1123.
#'
#' Moreira, M. J. (2003). A conditional likelihood ratio test for structural models. *Econometrica*
#' 71, 1027-1048.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' test <- clr_test(
#'   log(wage) ~ experience + I(experience^2) | education | meducation + feducation,
#'   data = PSID1976, subset = participation == "yes", seed = 1
#' )
#' summary(test)
#' confint(test, reference = "conditional")
#' plot(test, "p.value")
#' @export
clr_test <- function(model, data = NULL, beta0 = 0,
                     B = 999, # nolint: object_name_linter.
                     alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                     subset, weights, na.action, cluster, # nolint: object_name_linter.
                     absorb = NULL, hac = NULL, bootstrap = NULL, wild_weights = "rademacher",
                     form = "score") {
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  beta0 <- check_null_value(beta0, model)
  wild <- is_wild(bootstrap, !missing(wild_weights), model)
  form <- form_options(form, wild)
  if (wild) {
    return(wild_coefficient_test(
      "clr", "conditional likelihood ratio test", model, beta0, wild_weights, form, settings,
      function(output) c(rk = output$strength)
    ))
  }
  options <- list(beta0 = unname(beta0))
  output <- run_coefficient_test("clr", model, options, settings, settings$B > 0)
  new_coefficient_test(
    "clr_test", output, settings, model, "Conditional likelihood ratio test", beta0,
    list(fields = "rows"),
    options = options, parameter = c("T'T" = output$strength)
  )
}

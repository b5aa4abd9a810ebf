#' Kleibergen's K test
#'
#' Are the coefficients of the endogenous regressors equal to `beta0`? The K test answers this
#' however weak the instruments are. It has one degree of freedom for each endogenous regressor,
#' whereas [ar_test()] has one for each instrument, so it has more power when there are several
#' instruments that are not too weak.
#'
#' @section When it is valid:
#' The instruments must be valid. The default for independent observations also needs homoskedastic
#' errors, and can otherwise reject two to four times too often, with or without the bootstrap. In
#' theory its chi-squared p-value needs the instruments to be few, or strong as a group, so prefer
#' the bootstrap when they are many and weak.
#'
#' With `bootstrap = "wild"` the statistic is robust to heteroskedasticity, and to clustering or any
#' other dependence of the model; see [econboot_dependence]. It needs few instruments, and more
#' clusters than instruments. With many instruments use [jackknife_ar_test()] or
#' [leave_out_ar_test()]. With few clusters the test rejects too rarely and has little power.
#' `form = "wald"` then rejects several times too often, even with the bootstrap, so use it only to
#' match Stata. The printout warns of both problems.
#'
#' The statistic is zero where the Anderson-Rubin statistic is largest, as well as where it is
#' smallest. The test therefore has no power against some distant values, and its confidence set
#' usually has a second piece around them. With one endogenous regressor, [clr_test()] avoids this
#' flaw.
#'
#' Our simulations of size and power are in `README.md` and `dependence.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Kleibergen (2002) for the test, Davidson and MacKinnon (2008) for the residual bootstrap,
#' and Kleibergen (2005) for the robust statistic. The wild bootstrap is our own, and rests on
#' simulation alone.
#'
#' @section How it is computed:
#' The controls are partialled out, and u is `y - x * beta0`. Each endogenous regressor is regressed
#' on the instruments and u. Let Q project on the parts that the instruments explain in those
#' regressions, and let M give the residuals on all K instruments and controls. The statistic `K` is
#' `(n - K) u'Qu / u'Mu`, and its asymptotic distribution is chi-squared.
#'
#' The residual bootstrap is the restricted efficient bootstrap. Let v be each regressor minus the
#' part that the instruments explain. A draw resamples the same `rows` of the centred u and v, and
#' rebuilds the regressors and the response under the null hypothesis.
#'
#' For the robust statistic, let a be the instruments' products with u, and V their robust variance.
#' Let D be the instruments' products with the regressors, minus the regression of those products on
#' a. `K` is then the part of `a' V^-1 a` that lies along D. A wild draw multiplies u in a by the
#' random `weights` that [resamples()] gives, and keeps V and D fixed.
#'
#' @inheritParams ar_test
#' @return An [econboot_test] that holds the bootstrap draws of `K`. With one endogenous regressor,
#'   [confint()][confint.econboot_test] gives its confidence set.
#' @references
#' Davidson, R. and MacKinnon, J. G. (2008). Bootstrap inference in a linear equation estimated by
#' instrumental variables. *Econometrics Journal* 11, 443-477.
#'
#' Kleibergen, F. (2002). Pivotal statistics for testing structural parameters in instrumental
#' variables regression. *Econometrica* 70, 1781-1803.
#'
#' Kleibergen, F. (2005). Testing parameters in GMM without assuming that they are identified.
#' *Econometrica* 73, 1103-1123.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' test <- k_test(
#'   log(wage) ~ experience + I(experience^2) | education | meducation + feducation,
#'   data = PSID1976, subset = participation == "yes", seed = 1
#' )
#' summary(test)
#' confint(test)
#' @export
k_test <- function(model, data = NULL, beta0 = 0,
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
      "k", "K test", model, beta0, wild_weights, form, settings,
      function(output) c(df = length(beta0))
    ))
  }
  options <- list(beta0 = unname(beta0))
  output <- run_coefficient_test("k", model, options, settings, settings$B > 0)
  new_coefficient_test(
    "k_test", output, settings, model, "Kleibergen's K test", beta0, list(fields = "rows"),
    options = options, parameter = c(df = length(beta0))
  )
}

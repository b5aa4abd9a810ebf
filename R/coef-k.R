#' Kleibergen's K test
#'
#' Tests a value of the endogenous regressors' coefficients, however weak the instruments are. It
#' has one degree of freedom for each endogenous regressor, where [ar_test()] has one for each
#' instrument, and so has more power when the instruments are several and not too weak.
#'
#' With the controls partialled out and u = y - x `beta0`, each endogenous regressor is regressed on
#' the instruments and u. With Q the projection on the parts that the instruments fit, and M what
#' all K instruments and controls leave, the statistic `K` is (n - K) u'Qu / u'Mu. Its reference is
#' `chisq`.
#'
#' The bootstrap is the restricted efficient one of Davidson and MacKinnon (2008). With v each
#' regressor less that fitted part, a draw takes the same `rows` of the centred u and v, and
#' rebuilds the regressors and the response under the null.
#'
#' @section When it is valid:
#' The instruments must be valid, and the errors independent and homoskedastic: under
#' heteroskedasticity both references can reject two to four times too often, and clusters are
#' refused. Use `ar_test(bootstrap = "wild")` then, or [jackknife_ar_test()] with many instruments.
#' In theory `chisq` also needs the instruments to be few, or strong as a group; prefer the
#' bootstrap when they are many and weak.
#'
#' `K` is zero where the Anderson-Rubin statistic is largest, as well as where it is smallest. So
#' the test has no power against some distant values, and its confidence set usually has a second
#' piece around them. With one endogenous regressor [clr_test()] has no such flaw.
#'
#' Simulated size and power are in `system.file("simulations", "README.md", package = "econboot")`.
#'
#' @inheritParams ar_test
#' @return An [econboot_test] with draws `K`. With one endogenous regressor,
#'   [confint()][confint.econboot_test] gives its confidence set.
#' @references
#' Davidson, R. and MacKinnon, J. G. (2008). Bootstrap inference in a linear equation estimated by
#' instrumental variables. *Econometrics Journal* 11, 443-477.
#'
#' Kleibergen, F. (2002). Pivotal statistics for testing structural parameters in instrumental
#' variables regression. *Econometrica* 70, 1781-1803.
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
  output <- run_iv("k_test", model, options, settings)
  new_coefficient_test(
    "k_test", output, settings, model, "Kleibergen's K test", beta0, list(fields = "rows"),
    inversion = new_inversion("k_set", output["form"], if (settings$B > 0) model),
    options = options, parameter = c(df = length(beta0))
  )
}

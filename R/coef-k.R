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
#' With `bootstrap = "wild"`, `K` is the robust statistic of Kleibergen (2005). With a the
#' instruments' products with u, V their robust variance, and D their products with the regressors
#' less the regression of those on a, it is the part of a'V^-1 a that lies along D. A draw
#' multiplies u by the `weights` of [resamples()] in a, and keeps V and D. That bootstrap is our
#' own.
#'
#' @section When it is valid:
#' The instruments must be valid. The residual bootstrap and its `chisq` need independent,
#' homoskedastic errors, and can otherwise reject two to four times too often. In theory that
#' `chisq` also needs the instruments to be few, or strong as a group; prefer the bootstrap when
#' they are many and weak.
#'
#' The robust statistic allows heteroskedasticity, clusters and `hac`. It needs few instruments, and
#' more clusters than instruments; with many use [jackknife_ar_test()] or [leave_out_ar_test()].
#' With few clusters the score form rejects too rarely and has little power. The Wald form then
#' rejects several times too often, even with the bootstrap: use it only to match Stata. The
#' printout warns of both.
#'
#' `K` is zero where the Anderson-Rubin statistic is largest, as well as where it is smallest. So
#' the test has no power against some distant values, and its confidence set usually has a second
#' piece around them. With one endogenous regressor [clr_test()] has no such flaw.
#'
#' Simulated size and power are in `README.md` and `dependence.md` of
#' `system.file("simulations", package = "econboot")`.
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

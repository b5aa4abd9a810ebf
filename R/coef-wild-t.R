#' Wild bootstrap t-test for two-stage least squares
#'
#' Tests a value of one endogenous regressor's coefficient by the 2SLS t-ratio, with the wild
#' restricted efficient bootstrap of Davidson and MacKinnon (2010). It allows heteroskedasticity and
#' clusters, even few of them.
#'
#' The standard error is HC1 or, with clusters, that of `sandwich::vcovCL(type = "HC1")`. The
#' reference `normal` is the usual practice. For the bootstrap, the controls are partialled out and
#' u = y - x `beta0`. The regressor is regressed on the instruments and u, and v is the regressor
#' less the part that the instruments fit. A draw multiplies u and v by the same `weights` of
#' [resamples()], one for each row or cluster, rebuilds x and y under the null, and computes `t`
#' again. Absolute values are compared.
#'
#' @section When it is valid:
#' The instruments must be valid, and the rows or clusters independent. The bootstrap is far more
#' accurate than `normal`, which fails with weak or many instruments and with few clusters. But the
#' t-ratio is not robust to weak instruments in theory. With many of them the bootstrap too rejects
#' somewhat too often, and with weak or many it has less power than [clr_test()] or
#' [jackknife_ar_test()], since 2SLS leans towards OLS. Check [iv_strength()], and in doubt use
#' `ar_test(bootstrap = "wild")`. With a dozen clusters or fewer it rejects slightly too often, and
#' more so with Mammen's weights.
#'
#' Simulated size and power are in `system.file("simulations", "README.md", package = "econboot")`.
#'
#' @inheritParams ar_test
#' @param beta0 The coefficient under the null.
#' @return An [econboot_test] with draws `t`, whose `estimate` is 2SLS and whose `stderr` is its
#'   robust standard error. [confint()][confint.econboot_test] gives its confidence set.
#' @references
#' Davidson, R. and MacKinnon, J. G. (2010). Wild bootstrap tests for IV regression. *Journal of
#' Business and Economic Statistics* 28, 128-144.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("CigarettesSW", package = "AER")
#' test <- wild_t_test(
#'   log(packs) ~ year | log(price / cpi) | I(tax / cpi),
#'   data = CigarettesSW, beta0 = -1, cluster = ~state, seed = 1
#' )
#' summary(test)
#' confint(test)
#' @export
wild_t_test <- function(model, data = NULL, beta0 = 0, wild_weights = "rademacher",
                        B = 999, # nolint: object_name_linter.
                        alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                        subset, weights, na.action, cluster) { # nolint: object_name_linter.
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  beta0 <- check_null_value(beta0, model)
  resampling <- wild_resampling(wild_weights, model)
  options <- list(beta0 = unname(beta0), wild_weights = resampling$wild_weights)
  output <- run_iv("wild_t_test", model, options, settings)
  summaries <- c(output[c("estimate", "standard_error")], options["wild_weights"])
  new_coefficient_test(
    "wild_t_test", output, settings, model, robust_method("2SLS t-test", model), beta0, resampling,
    inversion = new_inversion("wild_t_set", summaries, if (settings$B > 0) model),
    notes = few_clusters_note(output, resampling), options = options,
    estimate = stats::setNames(output$estimate, names(beta0)), stderr = output$standard_error,
    estimator = "2sls"
  )
}

#' Leave-out Anderson-Rubin test
#'
#' Tests a value of the endogenous regressors' coefficients with many instruments, many controls and
#' clusters together, as when cases are assigned to judges within many cells. The instruments may be
#' weak, and the errors heteroskedastic.
#'
#' Let Mw remove the controls, and H project on what they leave of the instruments. A jackknife
#' takes the diagonal out of H, but partialling many controls out puts it back. So this test uses A
#' = H - Mw T Mw, where the block-diagonal T is such that A has nothing within any cluster or,
#' without clusters, on its diagonal. A is symmetric and removes the controls. Rows of leverage one
#' are dropped first, with a message.
#'
#' The statistic is `Q` = u'Au, for u = y - x `beta0`, and large values reject. A draw is e'Ae,
#' where e is Mw u, rescaled within each cluster by the inverse root of Mw's block, times the
#' `weights` of [resamples()]: one sign for each cluster. There is no asymptotic reference. Each
#' draw less `Q` is quadratic in `beta0`, so the confidence set is exact. Near its ends the p-value
#' may cross `alpha` more than once, which gives small further pieces.
#'
#' @section When it is valid:
#' Rows or one-way clusters must be independent; two-way clusters and `hac` are refused. Cluster
#' where cases are assigned, never by judge. With only two or three instruments the test can
#' reject somewhat too often, and `ar_test(bootstrap = "wild")` is better.
#'
#' The effect must be the same for everyone. If it differs between people, this test, like every
#' Anderson-Rubin test, rejects every value once the instruments are strong: the set is empty. Use
#' [leave_out_t_test()] then.
#'
#' Simulated size and power are in `system.file("simulations", "judges.md", package = "econboot")`.
#'
#' @section What is published:
#' For independent rows, A follows Mikusheva and Sun (2024), and is close to the matrix of Chao,
#' Swanson and Woutersen (2023). The form for clusters, the rescaling and the bootstrap are our own.
#' They rest on simulation, not on a theorem.
#'
#' @inheritParams ar_test
#' @param B The number of bootstrap draws, from one to ten million.
#' @return An [econboot_test] with draws `Q`. With one endogenous regressor it has `conf.set`, and
#'   [confint()][confint.econboot_test] gives the set at other levels.
#' @seealso `vignette("judges", package = "econboot")`; [iv_fit()] for the matching estimator, and
#'   [iv_strength()] for the matching measure of strength.
#' @references
#' Chao, J. C., Swanson, N. R. and Woutersen, T. (2023). Jackknife estimation of a cluster-sample IV
#' regression model with many weak instruments. *Journal of Econometrics* 235.
#'
#' Mikusheva, A. and Sun, L. (2024). Weak identification with many instruments. *The Econometrics
#' Journal* 27.
#' @examples
#' cases <- simulate_design("leniency", cluster_size = 3, seed = 1)
#' leave_out_ar_test(y ~ 1 | cell | x ~ factor(judge), cases, cluster = ~cluster, seed = 1)
#' @export
leave_out_ar_test <- function(model, data = NULL, beta0 = 0,
                              B = 999, # nolint: object_name_linter.
                              alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                              subset, weights, na.action, cluster, # nolint: object_name_linter.
                              absorb = NULL, hac = NULL) {
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  if (settings$B == 0) refuse_no_draws()
  model <- resolve_model(environment(), parent.frame())
  beta0 <- check_null_value(beta0, model)
  options <- list(beta0 = unname(beta0))
  output <- run_coefficient_test("leave_out_ar", model, options, settings)
  new_coefficient_test(
    "leave_out_ar_test", output, settings, model, "Leave-out Anderson-Rubin test", beta0,
    leave_out_resampling(model, output),
    options = options,
    notes = c(leave_out_notes(output$sizes), if (output$sizes$instruments <= 3) {
      "With so few instruments this test may reject too often: use the wild `ar_test()`."
    })
  )
}

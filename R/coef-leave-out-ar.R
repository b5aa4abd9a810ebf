#' Leave-out Anderson-Rubin test
#'
#' Are the coefficients of the endogenous regressors equal to `beta0`? This test answers when there
#' are many instruments, many controls and clusters all at once, as when cases are assigned to
#' judges within many courts and years. The instruments may be weak, and the errors heteroskedastic.
#' "Leave-out" means that the statistic leaves out the product of each observation, or each cluster,
#' with itself, which is the source of the bias from many instruments.
#'
#' @section When it is valid:
#' The instruments must be valid, and the observations or one-way clusters independent. Any other
#' kind of dependence is refused. Cluster at the level at which cases are assigned, and never by
#' judge. With only two or three instruments the test can reject somewhat too often, and
#' `ar_test(bootstrap = "wild")` is better.
#'
#' The effect must be the same for everyone. If it differs between people, this test, like every
#' Anderson-Rubin test, rejects every value once the instruments are strong, and its confidence set
#' is empty. Use [leave_out_t_test()] then.
#'
#' Our simulations of size and power are in `judges.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' For independent observations, the matrix A below follows Mikusheva and Sun (2024), and is close
#' to that of Chao, Swanson and Woutersen (2023). Its form for clusters, the rescaling of the
#' residuals and the bootstrap are our own, and rest on simulation alone. Cite this package for
#' those.
#'
#' @section How it is computed:
#' Observations with a leverage of one are dropped first, with a message. Let Mw give the residuals
#' on the controls, and let H project on the instruments after the controls are partialled out. A
#' jackknife removes the diagonal of H, but partialling out many controls brings it back. This test
#' therefore uses `A = H - Mw T Mw`, where the block-diagonal matrix T is chosen so that A is zero
#' within every cluster or, without clusters, on its diagonal. A is symmetric and removes the
#' controls.
#'
#' With u equal to `y - x * beta0`, the statistic is `Q = u'Au`, and large values reject. There is
#' no asymptotic p-value. For the bootstrap, `Mw u` is rescaled within each cluster by the inverse
#' square root of that cluster's block of Mw. A draw multiplies it by one random sign for each
#' cluster to give e, and computes `e'Ae`. [resamples()] gives the signs as `weights`.
#'
#' The difference between a draw and `Q` is quadratic in `beta0`, so the confidence set is found
#' exactly. Near its ends the p-value may cross `alpha` more than once, which gives the set some
#' small extra pieces.
#'
#' @inheritParams ar_test
#' @param B The number of bootstrap draws, from one to ten million.
#' @return An [econboot_test] that holds the bootstrap draws of `Q`. With one endogenous regressor
#'   it holds the confidence set as `conf.set`, and [confint()][confint.econboot_test] gives it at
#'   other levels.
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

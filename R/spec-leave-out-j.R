#' Leave-out test of overidentifying restrictions
#'
#' Are many instruments valid, when there are also many controls or the observations are clustered,
#' as in a judge design? This test extends the wild bootstrap of [jackknife_j_test()] to those
#' designs, by leaving each observation's or cluster's product with itself out of the statistic.
#'
#' @section When it is valid:
#' The observations or one-way clusters must be independent, and any other kind of dependence is
#' refused. The instruments should be strong enough together, which the leave-out F of
#' [iv_strength()] shows. With weak instruments the size is off by a few percentage points in either
#' direction, and the printout warns if there is one endogenous regressor. With few instruments, see
#' [hansen_test()].
#'
#' The test also rejects if effects differ between people, because each judge then identifies a
#' different average. A rejection alone therefore does not show that a judge design is invalid; see
#' [leniency_checks()].
#'
#' Our simulations of size and power are in `judges.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Wang (2020) gives the bootstrap for independent observations and few controls. This statistic,
#' and its bootstrap with many controls or clusters, are our own and rest on simulation alone. Cite
#' this package for those.
#'
#' @section How it is computed:
#' Observations with a leverage of one are dropped first, with a message. With the matrix A of
#' [leave_out_ar_test()], the statistic is `J = m e'Ae / e'e`, where m is the number of observations
#' minus the rank of the controls. The residuals e are those of HFUL, with the controls partialled
#' out and with A in place of its jackknifed projection.
#'
#' A bootstrap draw multiplies the rescaled residuals by one random sign for each observation or
#' cluster, and estimates again. [resamples()] gives the signs as `weights`. There is no asymptotic
#' p-value.
#'
#' @inheritParams leave_out_ar_test
#' @return An [econboot_test] that holds the bootstrap draws of `J`.
#' @references
#' Wang, W. (2020). On bootstrap validity for the test of overidentifying restrictions with many
#' instruments and heteroskedasticity. MPRA Paper 104858.
#' @examples
#' cases <- simulate_design("leniency", cluster_size = 3, seed = 1)
#' leave_out_j_test(y ~ 1 | cell | x ~ factor(judge), cases, cluster = ~cluster, seed = 1)
#' @export
leave_out_j_test <- function(model, data = NULL,
                             B = 999, # nolint: object_name_linter.
                             alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                             subset, weights, na.action, cluster, # nolint: object_name_linter.
                             absorb = NULL, hac = NULL) {
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  if (settings$B == 0) refuse_no_draws()
  model <- resolve_model(environment(), parent.frame())
  output <- run_iv("leave_out_j_test", model, list(), settings)
  notes <- c(leave_out_notes(output$sizes), weak_leave_out_note(output[["leave_out_f"]]))
  about <- about_overidentification("Leave-out J test of overidentifying restrictions", notes)
  new_iv_test(
    "leave_out_j_test", output, settings, model, about, leave_out_resampling(model, output),
    estimate = stats::setNames(output$estimate, model$endogenous$names)
  )
}

weak_leave_out_note <- function(strength) {
  if (isTRUE(strength < strength_measures["leave_out_f", "threshold"])) {
    sprintf(
      "The instruments are weak (the leave-out F is about %.1f), so this test's size may be off.",
      strength
    )
  }
}

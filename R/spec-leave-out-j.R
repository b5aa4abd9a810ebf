#' Leave-out test of overidentifying restrictions
#'
#' Tests whether many instruments are valid when the controls are many too, or the rows are
#' clustered. It carries the wild bootstrap of [jackknife_j_test()] to those designs.
#'
#' With the matrix A of [leave_out_ar_test()], `J` is m e'Ae / e'e. Here m is the number of rows
#' less the controls' rank, and e the residuals of HFUL with A for its jackknifed projection and the
#' controls partialled out. A draw multiplies the rescaled residuals by the `weights` of
#' [resamples()], one sign for each row or cluster, and estimates again. There is no asymptotic
#' reference. Rows of leverage one are dropped first, with a message.
#'
#' @section When it is valid:
#' Rows or one-way clusters must be independent; two-way clusters and `hac` are refused. The
#' instruments should be strong enough together, as the leave-out F of [iv_strength()] shows: with
#' weak ones the size is off by a few points either way. With one endogenous regressor the
#' printout warns.
#'
#' Effects that differ between people cause rejection too, since each judge then identifies another
#' average. So a rejection alone does not show that a judge design is invalid: see
#' [leniency_checks()].
#'
#' Simulated size and power are in `system.file("simulations", "judges.md", package = "econboot")`.
#'
#' @section What is published:
#' The bootstrap is that of Wang (2020) for independent rows and few controls. This statistic, and
#' its bootstrap with many controls or clusters, are our own. They rest on simulation, not on a
#' theorem.
#'
#' @inheritParams leave_out_ar_test
#' @return An [econboot_test] with draws `J`.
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

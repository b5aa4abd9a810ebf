#' Jackknife Anderson-Rubin test
#'
#' Tests a value of the endogenous regressors' coefficients when the instruments are many and
#' perhaps weak, and the errors heteroskedastic (Mikusheva and Sun 2022). There is no bootstrap.
#'
#' The controls are partialled out, and P projects on the excluded instruments. With
#' u = y - x `beta0`, the statistic `AR` is the sum over i != j of u_i P_ij u_j, over the root of
#' its cross-fit variance. Its reference `normal` is one-sided. Rows of leverage one are dropped
#' first, with a message.
#'
#' In a small sample the cross-fit variance can be negative. At such a `beta0` the plain variance,
#' twice the sum of P_ij^2 u_i^2 u_j^2, takes its place, and the printout says so. That one is as
#' valid under the null, but gives less power. The confidence set applies the same rule at every
#' value, and is exact: its ends are roots of quartics.
#'
#' @section When it is valid:
#' The instruments must be valid and the rows independent; clusters are refused. The normal limit
#' needs very many instruments: with a few dozen or fewer, the test rejects somewhat too often. It
#' fails outright when the controls are a sizeable share of the rows, since partialling them out
#' makes the errors dependent; the printout then warns. [leave_out_ar_test()] allows many controls
#' and clusters. `ar_test(bootstrap = "wild")` keeps its size too, but has less power.
#'
#' Effects that differ between people cause rejection too, and with strong instruments an empty
#' confidence set. [leave_out_t_test()] allows for them.
#'
#' Simulated size and power are in `system.file("simulations", "README.md", package = "econboot")`.
#'
#' @section Size limit:
#' The variance visits every pair of distinct rows of the instruments, controls and weights. A model
#' with more than 20,000 distinct rows is refused. Rows that repeat, as those of dummies do, count
#' once, so the number of observations is not limited.
#'
#' @inheritParams ar_test
#' @return An [econboot_test] without draws. With one endogenous regressor it has `conf.set`, and
#'   [confint()][confint.econboot_test] gives the set at other levels.
#' @seealso [iv_strength()] for the matching measure of strength.
#' @references
#' Mikusheva, A. and Sun, L. (2022). Inference with many weak instruments. *Review of Economic
#' Studies* 89, 2663-2686.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' jackknife_ar_test(
#'   hours ~ education + age | log(wage) |
#'     (experience + feducation + meducation + heducation + hage + unemp)^2,
#'   data = PSID1976, subset = participation == "yes"
#' )
#' @export
jackknife_ar_test <- function(model, data = NULL, beta0 = 0, alpha = 0.05, threads = NULL,
                              subset, weights, na.action, cluster, # nolint: object_name_linter.
                              absorb = NULL, hac = NULL) {
  settings <- bootstrap_settings(0, alpha, NULL, threads, FALSE)
  model <- resolve_model(environment(), parent.frame())
  beta0 <- check_null_value(beta0, model)
  options <- list(beta0 = unname(beta0))
  output <- run_coefficient_test("jackknife_ar", model, options, settings)
  new_coefficient_test(
    "jackknife_ar_test", output, settings, model, "Jackknife Anderson-Rubin test", beta0, NULL,
    notes = jackknife_ar_notes(output), options = options
  )
}

# Partialling out moves the statistic's mean by about this many standard deviations.
has_jackknife_ar_bias <- function(sizes) {
  sqrt(sizes$instruments / 2) * sizes$controls / sizes$rows > 0.2
}

jackknife_ar_notes <- function(output) {
  sizes <- output$sizes
  c(
    if (output$cross_fit == 0) {
      "The cross-fit variance is not positive at this null value, so the plain one is used."
    },
    if (has_jackknife_ar_bias(sizes) || has_many_controls(sizes)) {
      sprintf(
        "With %s in %s this test rejects too often: use `leave_out_ar_test()`.",
        count_of(sizes$controls, "control"), count_of(sizes$rows, "row")
      )
    }
  )
}

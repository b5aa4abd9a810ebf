#' Jackknife Anderson-Rubin test
#'
#' Are the coefficients of the endogenous regressors equal to `beta0`? This test answers when the
#' instruments are many and perhaps weak, and the errors are heteroskedastic. It is asymptotic, and
#' has no bootstrap.
#'
#' @section When it is valid:
#' The instruments must be valid and the observations independent, so a model with clusters or other
#' dependence is refused. The normal approximation needs very many instruments, and with a few dozen
#' or fewer the test rejects somewhat too often.
#'
#' The test fails badly when the controls are a sizeable share of the observations, because
#' partialling them out makes the errors dependent. The printout then warns. Use
#' [leave_out_ar_test()], which allows many controls and clusters. `ar_test(bootstrap = "wild")`
#' also keeps its size, but has less power.
#'
#' The test also rejects if the effect differs between people, and with strong instruments its
#' confidence set is then empty. [leave_out_t_test()] allows for such effects.
#'
#' Our simulations of size and power are in `README.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Mikusheva and Sun (2022) for the test and its cross-fit variance.
#'
#' @section How it is computed:
#' Observations with a leverage of one are dropped, with a message, and the controls are partialled
#' out. Let u be `y - x * beta0`, and let P project on the excluded instruments. The statistic `AR`
#' is the sum of `u_i P_ij u_j` over all pairs with `i != j`, divided by the square root of its
#' cross-fit variance. It is compared with the upper tail of the normal distribution.
#'
#' In a small sample the cross-fit variance can be negative. At such a `beta0` we use the plain
#' variance instead, which is twice the sum of `P_ij^2 u_i^2 u_j^2`, and the printout says so. The
#' plain variance is just as valid under the null hypothesis, but gives less power. The confidence
#' set applies the same rule at every value, and its ends are found exactly, as roots of quartic
#' equations.
#'
#' @section Size limit:
#' The variance is a sum over all pairs of distinct rows of the instruments, controls and weights,
#' and a model with more than 20,000 distinct rows is refused. Rows that repeat, as those of dummies
#' do, count only once, so the number of observations itself is not limited.
#'
#' @inheritParams ar_test
#' @return An [econboot_test] without bootstrap draws. With one endogenous regressor it holds the
#'   confidence set as `conf.set`, and [confint()][confint.econboot_test] gives it at other levels.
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

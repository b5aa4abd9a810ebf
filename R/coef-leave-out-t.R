#' Leave-out t-test
#'
#' Tests a value of one endogenous regressor's coefficient with many instruments, many controls and
#' clusters. The instruments may be weak, and the effect may differ between people. There is no
#' bootstrap.
#'
#' With the matrix A of [leave_out_ar_test()] and u = y - x `beta0`, `t` is x'Au over the root of
#' the sum of the squared scores of the rows or clusters. The scores are those of `vcov =
#' "heterogeneous"` in [iv_fit()], but taken at `beta0`. The reference is the normal. The confidence
#' set solves a quadratic, and so is exact: an interval, two rays or the whole line.
#'
#' If effects differ, the value under test is the estimator's formula applied to the means of y and
#' x given the instruments and controls. That is a weighted average of the effects.
#'
#' @section One coefficient among several:
#' With several endogenous regressors X, `parm` names the one to test. `S` is the squared length of
#' X'Au in the inverse of the scores' outer product, at its least over the other coefficients, and
#' its reference is chi-squared with one degree. It rejects too rarely if the others' instruments
#' are weak. The least value and the set are found by a search.
#'
#' @section The corrected variance:
#' x'Au holds products of two clusters' errors, and each enters the scores of both. So the squared
#' scores V count the variance q of those products twice, which matters unless the instruments are
#' very strong. `variance = "corrected"` uses the larger of V - q and q. Here q is the mean square
#' of v'Ae, where v and e are the rescaled residuals of the first stage and of u, times the same
#' signs. These are the 999 of `leave_out_ar_test(seed = 1)`, so no seed is needed, but the order of
#' the rows moves the answer a little. The set is still exact: the union of two such sets.
#'
#' With ten instruments or more the correction gives more power and shorter sets. Its size errs
#' upwards, by two or three points at the 5% level, where the default errs downwards. With fewer
#' instruments it can be worse, and the printout warns.
#'
#' @section When it is valid:
#' Rows or one-way clusters must be independent; two-way clusters and `hac` are refused. With weak
#' instruments, few clusters or leverages that differ much, the default rejects too rarely. If the
#' effect is the same for everyone, [leave_out_ar_test()] is then an alternative.
#'
#' UJIVE's instrument is not orthogonal to the controls. So `estimator = "ujive"` rejects too often
#' where some leverages are high and the controls explain much, and the printout warns.
#'
#' Simulated size and power are in `judges.md` and `diagnosis.md` of
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What is published:
#' For independent rows UJIVE and its scores are those of Kolesar's package ManyIV. Taking the
#' scores at the null value, the leave-out scores, their correction, `S` and the forms for clusters
#' are our own. They rest on simulation, not on a theorem.
#'
#' @inheritParams ar_test
#' @param beta0 The coefficient under the null.
#' @param estimator `"leave_out"` or `"ujive"`.
#' @param variance `"conservative"`, or for the leave-out estimator `"corrected"`; see below.
#' @return An [econboot_test] without draws, with `estimate` and `conf.set`.
#' @references
#' Kolesar, M. *ManyIV*. R package, `github.com/kolesarm/ManyIV`.
#' @examples
#' cases <- simulate_design("leniency", cluster_size = 3, seed = 1)
#' leave_out_t_test(y ~ 1 | cell | x ~ factor(judge), cases, cluster = ~cluster)
#' leave_out_t_test(
#'   y ~ 1 | cell | x ~ factor(judge), cases, cluster = ~cluster, variance = "corrected"
#' )
#' @export
leave_out_t_test <- function(model, data = NULL, beta0 = 0, estimator = "leave_out", alpha = 0.05,
                             threads = NULL,
                             subset, weights, na.action, cluster, # nolint: object_name_linter.
                             absorb = NULL, hac = NULL, variance = "conservative", parm = NULL) {
  estimator <- check_choice(estimator, "estimator", c("leave_out", "ujive"))
  corrected <- check_choice(variance, "variance", c("conservative", "corrected")) == "corrected"
  if (corrected && estimator != "leave_out") {
    refuse(
      "`variance = \"corrected\"` belongs to the leave-out estimator.",
      "Leave out `estimator` or `variance`."
    )
  }
  settings <- bootstrap_settings(0, alpha, NULL, threads, FALSE)
  model <- resolve_model(environment(), parent.frame())
  parm <- check_leave_out_parameter(parm, model, corrected || estimator != "leave_out")
  check_null_name(beta0, model, parm)
  beta0 <- check_null_value(beta0, model, parm %||% model$endogenous$names)
  options <- list(beta0 = unname(beta0), estimator = estimator)
  options$parm <- parm
  if (corrected) options$variance <- "corrected"
  output <- run_coefficient_test("leave_out_t", model, options, settings)
  method <- paste0("Leave-out t-test", if (corrected) " with the corrected variance")
  notes <- c(
    leave_out_notes(output$sizes, cautious = !corrected && estimator == "leave_out"),
    ujive_note(estimator, output$sizes),
    if (corrected && output$sizes$instruments < many_instruments) {
      "With so few instruments the corrected variance may reject too often: use the default."
    }
  )
  new_coefficient_test(
    "leave_out_t_test", output, settings, model, method, beta0, NULL,
    options = options,
    notes = notes,
    estimate = if (!is.null(output$estimate)) stats::setNames(output$estimate, names(beta0)),
    estimator = estimator
  )
}

# NULL unless it chooses among several regressors.
check_leave_out_parameter <- function(parm, model, is_variant) {
  names <- model$endogenous$names
  parm <- check_parameter(parm, names, "endogenous regressor")
  if (is.null(parm) || length(names) == 1) {
    return(NULL)
  }
  if (is_variant) refuse("`parm` needs the default `estimator` and `variance`.")
  parm
}

ujive_note <- function(estimator, sizes) {
  if (estimator == "ujive" && has_many_controls(sizes)) {
    paste(
      "With", count_of(sizes$controls, "control"), "in", count_of(sizes$rows, "row"),
      "UJIVE's tests may reject too often; those of `estimator = \"leave_out\"` do not."
    )
  }
}

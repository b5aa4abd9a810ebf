#' Leave-out t-test
#'
#' Is the coefficient of an endogenous regressor equal to `beta0`? This test answers when there are
#' many instruments, many controls and clusters, as in a judge design. The instruments may be weak,
#' and the effect may differ between people, in which case the test is about a weighted average of
#' the effects. It uses an estimator that leaves each observation's own cluster out of its first
#' stage. There is no bootstrap.
#'
#' @section When it is valid:
#' The instruments must be valid, and the observations or one-way clusters independent. Any other
#' kind of dependence is refused. The default test is conservative: it rejects too rarely with weak
#' instruments, few clusters or very unequal leverages. If the effect is the same for everyone,
#' [leave_out_ar_test()] is then an alternative.
#'
#' With ten instruments or more, `variance = "corrected"` gives more power and shorter confidence
#' sets. In our simulations it rejects up to two or three points too often at the 5% level. With
#' fewer instruments it can be worse, and the printout warns.
#'
#' `estimator = "ujive"` rejects too often when some leverages are high and the controls explain
#' much, because UJIVE's instrument is not orthogonal to the controls. The printout warns of that
#' too.
#'
#' Our simulations of size and power are in `judges.md` and `diagnosis.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section One coefficient among several:
#' With several endogenous regressors X, name the one to test in `parm`. The statistic `S` is a
#' quadratic form in `X'Au`, defined below, weighted by the inverse of the scores' outer product. It
#' is minimised over the other coefficients, and compared with the chi-squared distribution with one
#' degree of freedom. The test rejects too rarely if the instruments of the other regressors are
#' weak. The minimum and the confidence set are found by a numerical search.
#'
#' @section What to cite:
#' Cite Kolesar (2013) for UJIVE. For independent observations, our UJIVE and its scores are those
#' of his package ManyIV. The rest is our own, and rests on simulation alone: evaluating the scores
#' at the null value, the scores of the leave-out estimator and their correction, the statistic `S`,
#' and all the forms for clusters. Cite this package for those.
#'
#' @section How it is computed:
#' Let A be the matrix of [leave_out_ar_test()], and let u be `y - x * beta0`. The statistic `t` is
#' `x'Au` divided by the square root of V, the sum of the squared scores of the observations or
#' clusters, and is compared with the normal distribution. The scores are those of
#' `vcov = "heterogeneous"` in [iv_fit()], evaluated at `beta0`. The confidence set solves a
#' quadratic inequality exactly, and is an interval, two rays or the whole line. If effects differ,
#' the weighted average under test is what the estimator's formula gives when y and x are replaced
#' by their means given the instruments and controls.
#'
#' `x'Au` contains products of two clusters' errors, and each product enters the scores of both
#' clusters. V therefore counts their variance q twice, which matters unless the instruments are
#' very strong. The corrected variance is the larger of `V - q` and q, and its confidence set is the
#' union of two exact sets. We estimate q by the mean square of `v'Ae`, where v and e are the
#' rescaled first-stage residuals and u, multiplied by the same random signs. These are the 999 sets
#' of signs of `leave_out_ar_test(seed = 1)`, so no seed is needed, but the order of the rows
#' changes the answer a little.
#'
#' @inheritParams ar_test
#' @param beta0 The coefficient under the null hypothesis.
#' @param estimator `"leave_out"` or `"ujive"`, as in [iv_fit()].
#' @param variance `"conservative"` or, for the leave-out estimator, `"corrected"`; see below.
#' @return An [econboot_test] without bootstrap draws. It holds the `estimate`, and the confidence
#'   set as `conf.set`.
#' @references
#' Kolesar, M. (2013). Estimation in an instrumental variables model with treatment effect
#' heterogeneity. Working paper.
#'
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

#' The t-test after an exogeneity pretest
#'
#' Does a result stand if its estimator was chosen by a test of exogeneity? A common practice is to
#' test exogeneity first, and then to report the t-test of 2SLS if that pretest rejects and the
#' t-test of OLS if it does not. This function gives the usual p-value of that two-stage test beside
#' one from a bootstrap that repeats both stages. Use it to check a published result, and use
#' [ar_test()] for your own inference.
#'
#' @section When it is valid:
#' The usual p-value, labelled `normal`, is not valid even with strong instruments. The pretest is
#' only as precise as 2SLS, so it often misses endogeneity that biases OLS by several of its own,
#' much smaller, standard errors. The t-test of OLS then rejects a true null hypothesis, and with
#' weak instruments it can do so nearly always. Many controls make this worse, because the variances
#' take no account of them. The printout warns if they number over a tenth of the observations.
#'
#' The bootstrap kept its size in our simulations of the designs of Doko Tchatoka (2014), and was
#' very conservative with weak instruments. No theory makes it valid everywhere, and Doko Tchatoka
#' and Wang (*Econometric Theory*, 2026) show that standard wild bootstraps are not valid after a
#' pretest.
#'
#' Both p-values need one endogenous regressor and independent, homoskedastic errors. The printout
#' warns if the errors are clearly larger in the observations that have most influence on the
#' estimate.
#'
#' Our simulations of size and power are in `pretest.md` and `ordinary.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Doko Tchatoka (2014) for the pretest. The bootstrap of the two-stage test is our own, and
#' rests on simulation alone.
#'
#' @section How it is computed:
#' The pretest compares a statistic of [dwh_test()] with its critical value, and the variances
#' divide by the number of observations. The bootstrap imposes the null hypothesis. With u equal to
#' `y - x * beta0`, it regresses x on the instruments and u, and keeps the instruments' part as the
#' first stage. Each draw resamples the same `rows` of the centred u and of the rest of x. The
#' p-value compares absolute values of `t`.
#'
#' @inheritParams jackknife_j_test
#' @param beta0 The coefficient under the null hypothesis.
#' @param pretest The pretest's statistic: `"T2"`, `"T3"`, `"T4"`, `"DW1"`, `"DW2"` or `"DW3"`.
#' @param pretest_alpha The significance level of the pretest.
#' @param pretest_reference Where the pretest's critical value comes from: `"chisq"`, or
#'   `"bootstrap"` for the one that [dwh_test()] gives with the same `B` and `seed`. It is found
#'   once, and is used for the sample and for every draw.
#' @return An [econboot_test] that holds the bootstrap draws of `t`. Its `estimate` comes from the
#'   `estimator` that the pretest chose. It has no confidence set.
#' @inherit dwh_test references
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' pretest_t_test(
#'   log(wage) ~ experience + I(experience^2) | education | meducation + feducation,
#'   data = PSID1976, subset = participation == "yes", seed = 1
#' )
#' @export
pretest_t_test <- function(model, data = NULL, beta0 = 0, pretest = "T4", pretest_alpha = alpha,
                           B = 999, # nolint: object_name_linter.
                           alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                           subset, weights, na.action, cluster, # nolint: object_name_linter.
                           absorb = NULL, hac = NULL, pretest_reference = "chisq") {
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  beta0 <- check_null_value(beta0, model)
  options <- list(
    beta0 = unname(beta0),
    pretest = check_choice(pretest, "pretest", c("T2", "T3", "T4", "DW1", "DW2", "DW3")),
    pretest_alpha = check_probability(pretest_alpha, "pretest_alpha")
  )
  if (check_choice(pretest_reference, "pretest_reference", c("chisq", "bootstrap")) != "chisq") {
    check_that(settings$B > 0, "B", "above zero with `pretest_reference = \"bootstrap\"`", B)
    options$pretest_reference <- "bootstrap"
  }
  output <- run_iv("pretest_t_test", model, options, settings)
  about <- list(
    method = "t-test after an exogeneity pretest", null = describe_restrictions(beta0, model),
    notes = c(
      describe_pretest(options, output$pretest),
      if (output$pretest$estimator == "ols") {
        "A pretest can miss enough endogeneity to bias OLS, even with strong instruments."
      },
      uncounted_controls_note(output$sizes, "the reference `normal`", "the bootstrap"),
      unequal_variances_note(
        output$inflation[[if (output$pretest$estimator == "ols") 1 else 2]], "the estimate",
        "`ar_test(bootstrap = \"wild\")`"
      ),
      "No theory makes a test after a pretest valid everywhere; `ar_test()` is."
    )
  )
  new_iv_test(
    "pretest_t_test", output, settings, model, about, list(fields = "rows"),
    options = options, null.value = beta0, alternative = "two.sided",
    estimate = stats::setNames(output$estimate, names(beta0)), estimator = output$pretest$estimator
  )
}

describe_pretest <- function(options, pretest) {
  sprintf(
    "The pretest %s is %s against a %scritical value of %s, so t is that of %s.",
    options$pretest, format(pretest$value, digits = 4),
    if (is.null(options$pretest_reference)) "" else "bootstrap ",
    format(pretest$critical, digits = 4), estimator_labels[[pretest$estimator]]
  )
}

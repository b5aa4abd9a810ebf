#' The t-test after an exogeneity pretest
#'
#' A common practice is to test exogeneity first, and then report the t-test of 2SLS if that pretest
#' rejects and the t-test of OLS if it does not. This function gives the usual p-value of that
#' two-stage test beside one from a bootstrap that repeats both stages.
#'
#' The pretest compares a statistic of [dwh_test()] with its critical value, and the
#' variances divide by n. The bootstrap imposes the null. With u = y - x `beta0`, it regresses x on
#' the instruments and u, keeps the instruments' part as the first stage, and takes the same `rows`
#' of the centred u and of what is left of x. Absolute values of `t` are compared.
#'
#' @section When it is valid:
#' The usual practice, reference `normal`, is not valid even with strong instruments. The pretest
#' has the precision of 2SLS, so it often misses an endogeneity that biases OLS by several of its
#' own, much smaller, standard errors; the t-test of OLS then rejects a true null. With weak
#' instruments that can happen nearly always. Many controls add to the fault, since the variances
#' take no account of them; the result has a note if they are over a tenth of the rows.
#'
#' The bootstrap is our own. It kept its size in the designs of Doko Tchatoka (2014), and was very
#' conservative with weak instruments, but no theory makes it valid everywhere: Doko Tchatoka and
#' Wang (*Econometric Theory*, 2026) show that standard wild bootstraps after a pretest are not.
#' Both references need independent, homoskedastic errors and one endogenous regressor; the result
#' has a note if the errors are clearly larger in the rows that carry the estimate. Use this
#' function to check a published two-stage result; for your own inference use [ar_test()].
#'
#' Simulated size and power are in `system.file("simulations", "pretest.md", package = "econboot")`.
#'
#' @inheritParams jackknife_j_test
#' @param beta0 The coefficient under the null.
#' @param pretest The pretest's statistic: `"T2"`, `"T3"`, `"T4"`, `"DW1"`, `"DW2"` or `"DW3"`.
#' @param pretest_alpha The pretest's level.
#' @param pretest_reference `"chisq"`, or `"bootstrap"` for the critical value that [dwh_test()]
#'   gives with the same `B` and `seed`. It is found once, and serves the sample and every draw.
#' @return An [econboot_test] with draws `t`. Its `estimate` is that of the `estimator` that the
#'   pretest chose. It has no confidence set.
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

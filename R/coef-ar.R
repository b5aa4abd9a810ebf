#' Anderson-Rubin test and confidence set
#'
#' Is the coefficient of an endogenous regressor equal to `beta0`? The Anderson-Rubin test answers
#' this however weak the instruments are, for one coefficient or for several together.
#' [confint()][confint.econboot_test] gives the Anderson-Rubin confidence set, which holds every
#' value that the test does not reject, and `plot(x, "p.value")` draws the p-value against the
#' coefficient.
#'
#' @section When it is valid:
#' The instruments must be valid, but they may be weak, many or both. A rejection can also mean that
#' they are invalid or that the effect differs between people, and an empty confidence set points to
#' one of those two causes. [leave_out_t_test()] allows for effects that differ.
#'
#' The residual bootstrap, which is the default for independent observations, needs homoskedastic
#' errors. The printout warns if the errors are clearly larger in the observations that account for
#' most of the instruments' variation.
#'
#' Use `bootstrap = "wild"` under heteroskedasticity or clustering. It needs more clusters than
#' instruments, and loses power as the two numbers approach each other. With fewer than ten
#' clusters, Mammen's weights leave it no power. Prefer its bootstrap p-value to the chi-squared
#' one, which rejects too rarely with many instruments or few clusters, and too often with many
#' controls. With two-way clusters the bootstrap also rejects too rarely, and has little power
#' unless both variables have many clusters, so prefer [clr_test()].
#'
#' The robust test also allows for autocorrelation, spatial correlation and shift-share instruments;
#' see [econboot_dependence]. Keep the default `form = "score"`. The Wald form rejects too often
#' under `hac`, even in long series. With few clusters its chi-squared test rejects several times
#' too often, although the bootstrap removes nearly all of that excess.
#'
#' With many instruments the test has little power, so consider [clr_test()] or, under
#' heteroskedasticity, [jackknife_ar_test()]. With many controls or fixed effects, use
#' [leave_out_ar_test()].
#'
#' Our simulations of size and power are in `README.md`, `ordinary.md`, `dependence.md` and
#' `subvector.md` in the folder `system.file("simulations", package = "econboot")`.
#'
#' @section One coefficient among several:
#' Name one endogenous regressor in `parm` to test its coefficient alone. This is the subvector
#' test, which minimises the statistic over the coefficients of the other endogenous regressors,
#' infinite values included. It has no bootstrap. Its chi-squared distribution has as many degrees
#' of freedom as there are instruments, less one for each of those other regressors.
#'
#' For independent observations the default is the homoskedastic statistic. Its chi-squared test
#' rejects too rarely if the instruments of the other regressors are weak, and the critical values
#' labelled `conditional` are closer to the nominal level. Heteroskedasticity can make both reject
#' four times too often.
#'
#' With `bootstrap = "wild"`, or with dependent errors, the statistic is robust, and its variance is
#' estimated again at each value of the coefficients. Theory gives its size only if the other
#' coefficients are well identified. When they are not, it rejects far too rarely in our
#' simulations, has little power, and often gives an unbounded set.
#'
#' Two names in `parm` give a joint test. The printout says whether the joint confidence set is
#' bounded, and `plot()` draws it. With more names there is a test but no set.
#'
#' @section What to cite:
#' Cite Anderson and Rubin (1949) for the test, Wang (2012) for the residual bootstrap, and Finlay
#' and Magnusson (2019) for the wild bootstrap. For the subvector test, cite Guggenberger et al.
#' (2012), their paper of 2019 for the conditional critical values, or Stock and Wright (2000) for
#' the robust statistic.
#'
#' The bootstrap for shift-share instruments is our own, and rests on simulation alone. The search
#' for the robust subvector statistic is also ours. It scans all directions and refines each local
#' minimum. In our trials with up to four endogenous regressors it never ended above the minimum on
#' a fine grid.
#'
#' @section How it is computed:
#' The controls are partialled out first. Let u be `y - x * beta0`, let P project on the excluded
#' instruments, and let M give the residuals on all K instruments and controls. The statistic `AR`
#' is `(n - K) u'Pu / u'Mu`, which is the F statistic of other software times the number of excluded
#' instruments.
#'
#' The result's `table` compares it with four reference distributions: `chisq` for few instruments,
#' `F`, which is exact for normal errors, `normal` for many instruments, and `many`, the corrected
#' test of Anatolyev and Gospodinov (2011). The residual bootstrap resamples the estimator's centred
#' residuals, and [resamples()] gives the `rows` of each draw. The draws do not depend on `beta0`,
#' so the confidence set is found exactly. It is an interval, two rays, the whole line or empty.
#'
#' With `bootstrap = "wild"`, `AR` is the robust score statistic. This is a quadratic form in the
#' instruments' products with u, weighted by the inverse of their robust variance. Each draw
#' multiplies u by the random `weights` that [resamples()] gives and computes the whole statistic
#' again. The confidence set is then found numerically.
#'
#' @inheritParams jackknife_j_test
#' @param beta0 The coefficients under the null hypothesis. Give one number, or one for each
#'   endogenous regressor or each name in `parm`.
#' @param estimator The estimator whose residuals the residual bootstrap resamples: `"b2sls"`
#'   (bias-corrected 2SLS) or `"liml"`.
#' @param bootstrap `"residual"` for homoskedastic errors, or `"wild"` for the robust statistic,
#'   which is the default when the errors are clustered or otherwise dependent. Under `hac` or
#'   `conley` the test is asymptotic; see [econboot_dependence].
#' @param wild_weights The weights of the wild bootstrap: `"rademacher"` (random signs), `"mammen"`
#'   or, for a dozen clusters or fewer, `"webb"`. If the clusters have no more than `B` patterns of
#'   Rademacher signs, each pattern is used once, and the result's `B` is their number.
#' @param form Which residuals the robust variance uses. `"score"` uses those under the null
#'   hypothesis, and `"wald"` first removes the instruments' fit from them, as Stata's commands do.
#' @param parm The names of some of the endogenous regressors, to test their coefficients alone.
#' @return An [econboot_test] that holds the bootstrap draws of `AR`.
#' @references
#' Anatolyev, S. and Gospodinov, N. (2011). Specification testing in models with many instruments.
#' *Econometric Theory* 27, 427-441.
#'
#' Anderson, T. W. and Rubin, H. (1949). Estimation of the parameters of a single equation in a
#' complete system of stochastic equations. *Annals of Mathematical Statistics* 20, 46-63.
#'
#' Finlay, K. and Magnusson, L. M. (2019). Two applications of wild bootstrap methods to improve
#' inference in cluster-IV models. *Journal of Applied Econometrics* 34, 911-933.
#'
#' Guggenberger, P., Kleibergen, F., Mavroeidis, S. and Chen, L. (2012). On the asymptotic sizes of
#' subset Anderson-Rubin and Lagrange multiplier tests in linear instrumental variables regression.
#' *Econometrica* 80, 2649-2666.
#'
#' Guggenberger, P., Kleibergen, F. and Mavroeidis, S. (2019). A more powerful subvector Anderson
#' Rubin test in linear instrumental variables regression. *Quantitative Economics* 10, 487-526.
#'
#' Stock, J. H. and Wright, J. H. (2000). GMM with weak identification. *Econometrica* 68,
#' 1055-1096.
#'
#' Wang, W. (2012). Bootstrapping Anderson-Rubin statistic and J statistic in linear IV models with
#' many instruments. KIER Discussion Paper 810.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' test <- ar_test(
#'   log(wage) ~ experience + I(experience^2) | education | meducation + feducation,
#'   data = PSID1976, subset = participation == "yes", seed = 1
#' )
#' test
#' confint(test, reference = "F")
#' plot(test, "p.value")
#'
#' # Two endogenous regressors: a robust set for one of them, and the joint set of both
#' both <- log(wage) ~ 1 | education + experience | meducation + feducation + age + youngkids
#' working <- subset(PSID1976, participation == "yes")
#' ar_test(both, working, bootstrap = "wild", parm = "education")
#' plot(ar_test(both, working, bootstrap = "wild", parm = c("education", "experience")))
#' @export
ar_test <- function(model, data = NULL, beta0 = 0, estimator = "b2sls", bootstrap = NULL,
                    wild_weights = "rademacher",
                    B = 999, # nolint: object_name_linter.
                    alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                    subset, weights, na.action, cluster, # nolint: object_name_linter.
                    absorb = NULL, hac = NULL, form = "score", parm = NULL) {
  has_estimator <- !missing(estimator)
  estimator <- check_choice(estimator, "estimator", c("b2sls", "liml"))
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  wild <- is_wild(bootstrap, !missing(wild_weights), model)
  form <- form_options(form, wild)
  endogenous <- model$endogenous$names
  # Without any, the engine says that the test does not apply.
  if (length(endogenous) > 0) parm <- check_parameters(parm, endogenous, "endogenous regressor")
  if (!is.null(parm) && length(endogenous) > 1) {
    refuse_draw_options(c(estimator = has_estimator, wild_weights = !missing(wild_weights)))
    return(subvector_ar_test(model, beta0, parm, settings, wild, form))
  }
  beta0 <- check_null_value(beta0, model)
  if (wild) {
    if (has_estimator) {
      refuse(
        "`estimator` belongs to the residual bootstrap.",
        "The wild one, which clusters need, draws from the residuals under the null.",
        "Leave `estimator` out."
      )
    }
    return(wild_coefficient_test(
      "ar", "Anderson-Rubin test", model, beta0, wild_weights, form, settings,
      function(output) c(df = output$sizes$instruments)
    ))
  }
  options <- list(beta0 = unname(beta0), estimator = estimator, bootstrap = "residual")
  output <- run_coefficient_test("ar", model, options, settings)
  new_coefficient_test(
    "ar_test", output, settings, model, "Anderson-Rubin test", beta0, list(fields = "rows"),
    notes = unequal_variances_note(output$inflation, "the instruments", "`bootstrap = \"wild\"`"),
    options = options, parameter = c(df = output$sizes$instruments),
    estimate = stats::setNames(output$estimate, names(beta0)), estimator = options$estimator
  )
}

# Clusters need the wild bootstrap; weights given to the residual one would be ignored in silence.
is_wild <- function(bootstrap, has_weights, model) {
  bootstrap <- bootstrap %||% if (is_dependent(model)) "wild" else "residual"
  wild <- check_choice(bootstrap, "bootstrap", c("residual", "wild")) == "wild"
  if (!wild && has_weights) {
    refuse("`wild_weights` belongs to the wild bootstrap.", "Add `bootstrap = \"wild\"`.")
  }
  wild
}

refuse_draw_options <- function(given) {
  if (any(given)) {
    refuse(
      "With `parm`, `ar_test()` has no bootstrap.",
      sprintf("Leave out %s.", quote_names(names(given)[given]))
    )
  }
}

subvector_ar_test <- function(model, beta0, parm, settings, robust, form) {
  check_null_name(beta0, model, parm)
  beta0 <- check_null_value(beta0, model, parm)
  options <- c(list(beta0 = unname(beta0), parm = parm), if (robust) list(bootstrap = "wild"), form)
  settings <- without_draws(settings)
  name <- if (robust) "robust_subvector_ar" else "subvector_ar"
  output <- run_coefficient_test(name, model, options, settings, TRUE, length(parm) <= 2)
  joint <- if (length(parm) == 2) output$inversion
  if (length(parm) == 2) output$inversion <- NULL
  about <- if (robust) {
    robust_subvector_words(output, model, form)
  } else {
    list(
      method = "Subvector Anderson-Rubin test",
      notes = "This test has no bootstrap, and assumes homoskedastic errors."
    )
  }
  new_coefficient_test(
    "ar_test", output, settings, model, about$method, beta0, NULL, notes = about$notes,
    options = options, parameter = c(df = output$degrees), joint = joint,
    unbounded_note = if (robust && length(parm) < length(model$endogenous$names)) weak_others_note
  )
}

robust_subvector_words <- function(output, model, form) {
  method <- robust_method("subvector Anderson-Rubin test", model)
  dependence <- dependence_of(model)
  # Where the test of all coefficients cannot draw either, that note says what the limit needs.
  undrawn <- if (is.null(dependence$signed)) dependence$undrawn_note
  list(method = paste0(method, if (!is.null(form)) ", Wald form"), notes = c(
    paste("With `parm` the test makes no draws.", undrawn %||% "The answer is asymptotic."),
    dependence$variance_note, robust_form_note("subvector", form, output, model),
    if (output$passed_over == 1) {
      paste(
        "At some values of the other coefficients the variance is not positive definite.",
        "They were passed over, so the test may reject too often."
      )
    }
  ))
}

#' Anderson-Rubin test and confidence set
#'
#' Tests a value of the endogenous regressors' coefficients, however weak the instruments are. With
#' one endogenous regressor, [confint()][confint.econboot_test] gives every value that the test does
#' not reject, and `plot(x, "p.value")` draws the p-value against the coefficient.
#'
#' With the controls partialled out, l excluded instruments and u = y - x `beta0`, `AR` is (n - K)
#' u'Pu / u'Mu, which is l times the F statistic of other software. Its references are `chisq`, for
#' few instruments; `F`, exact for normal errors; `normal`, the limit with many instruments; and
#' `many`, the corrected level of Anatolyev and Gospodinov (2011). A draw of the residual bootstrap
#' (Wang 2012) takes `rows` of the estimator's centred residuals. These draws do not depend on
#' `beta0`, so the confidence set is exact: an interval, two rays, the whole line or empty.
#'
#' With `bootstrap = "wild"`, `AR` is instead the robust score statistic: the instruments' products
#' with u, in the inverse of their outer product summed by row or cluster. A draw multiplies u by
#' the `weights` of [resamples()] and computes it all again, and the set is found numerically.
#'
#' @section One coefficient among several:
#' With `parm`, `AR` is the least value of the statistic over the coefficients of the other
#' endogenous regressors, infinite values included. It has no bootstrap. The reference `chisq` has l
#' degrees of freedom, less one for each of those other regressors.
#'
#' For independent rows the default is the homoskedastic statistic (Guggenberger, Kleibergen,
#' Mavroeidis and Chen 2012). Its `chisq` rejects too rarely if the instruments of the other
#' regressors are weak; `conditional` (Guggenberger, Kleibergen and Mavroeidis 2019) less so.
#' Heteroskedasticity can make it reject four times too often.
#'
#' With `bootstrap = "wild"`, or a model whose rows are dependent, it is the robust statistic, whose
#' variance is taken afresh at each value (Stock and Wright 2000). Theory gives its size only if the
#' other coefficients are well identified. In our simulations it rejects too rarely, above all when
#' they are not: it then has little power, and its set is often unbounded. The search for the least
#' value is our own. It surveys all directions and follows each valley that it finds, which in our
#' trials with up to four endogenous regressors never ended above the least value on a fine grid.
#'
#' Two names in `parm` give a joint test. Its printout says whether the joint confidence set is
#' bounded, and `plot()` draws that set. More names give a test without a set.
#'
#' @section When it is valid:
#' The instruments must be valid, but may be weak, many or both. A rejection can also mean that they
#' are invalid, or that the effect differs between people, and an empty set says just that;
#' [leave_out_t_test()] allows for such effects. The residual bootstrap needs independent,
#' homoskedastic errors, and has a note if they are clearly larger in the rows that carry the
#' instruments. The wild one allows heteroskedasticity and clusters; it needs more clusters
#' than instruments, and loses power as the two counts approach each other. Its `chisq` rejects too
#' rarely with many instruments or few clusters, and too often with many controls. With fewer than
#' ten clusters, Mammen's weights leave it no power.
#'
#' With two-way clusters the bootstrap too rejects too rarely, and has little power unless both
#' variables have many clusters: prefer [clr_test()]. The Wald form's `chisq` rejects several times
#' too often with few clusters, and its bootstrap removes nearly all of that. Under `hac` the Wald
#' form rejects too often even in long series, so keep to the score form.
#'
#' With many instruments the test has little power: see [clr_test()] or, under heteroskedasticity,
#' [jackknife_ar_test()]. With many controls or fixed effects, use [leave_out_ar_test()].
#'
#' Simulated size and power are in `README.md`, `dependence.md` and `subvector.md` of
#' `system.file("simulations", package = "econboot")`.
#'
#' @inheritParams jackknife_j_test
#' @param beta0 The coefficients under the null: one number, or one for each endogenous regressor
#'   or each name in `parm`.
#' @param estimator Whose residuals the residual bootstrap draws: `"b2sls"` or `"liml"`.
#' @param bootstrap `"residual"`, or `"wild"` for the robust statistic, which is the default when
#'   the rows are dependent. Under `hac` there are no draws; see [econboot_dependence].
#' @param wild_weights The wild bootstrap's weights: `"rademacher"`, `"mammen"` or, for a dozen
#'   clusters or fewer, `"webb"`. If every pattern of Rademacher signs for the clusters fits in `B`,
#'   each is used once, and the result's `B` is their number.
#' @param form The residuals in the robust statistic's variance: `"score"` takes those under the
#'   null; `"wald"` first removes the instruments' fit from them, as Stata's commands do.
#' @param parm The names of some of the endogenous regressors, to test their coefficients alone.
#' @return An [econboot_test] with draws `AR`.
#' @references
#' Anatolyev, S. and Gospodinov, N. (2011). Specification testing in models with many instruments.
#' *Econometric Theory* 27, 427-441.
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

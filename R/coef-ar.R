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
#' With `parm`, `AR` is the least homoskedastic statistic over the other endogenous regressors'
#' coefficients (Guggenberger, Kleibergen, Mavroeidis and Chen 2012). It has no bootstrap. For g
#' regressors `chisq` has l - g + 1 degrees of freedom, and rejects too rarely if the instruments of
#' the others are weak; `conditional` (Guggenberger, Kleibergen and Mavroeidis 2019) less so.
#'
#' @section When it is valid:
#' The instruments must be valid, but may be weak, many or both. A rejection can also mean that they
#' are invalid, or that the effect differs between people, and an empty set says just that;
#' [leave_out_t_test()] allows for such effects. The residual bootstrap needs independent,
#' homoskedastic errors. The wild one allows heteroskedasticity and clusters; it needs more clusters
#' than instruments, and loses power as the two counts approach each other. Its `chisq` rejects too
#' rarely with many instruments or few clusters, and too often with many controls. With fewer than
#' ten clusters, Mammen's weights leave it no power.
#'
#' With two-way clusters the bootstrap too rejects too rarely, and has little power unless both
#' variables have many clusters: prefer [clr_test()]. The Wald form's `chisq` rejects several times
#' too often with few clusters, and its bootstrap removes nearly all of that. With `parm`,
#' heteroskedasticity can make the test reject four times too often, and clusters and `hac` are
#' refused: use [leave_out_t_test()] then.
#'
#' With many instruments the test has little power: see [clr_test()] or, under heteroskedasticity,
#' [jackknife_ar_test()]. With many controls or fixed effects, use [leave_out_ar_test()].
#'
#' Simulated size and power are in `README.md` and `dependence.md` of
#' `system.file("simulations", package = "econboot")`.
#'
#' @inheritParams jackknife_j_test
#' @param beta0 The coefficients under the null: one number, or one for each endogenous regressor.
#' @param estimator Whose residuals the residual bootstrap draws: `"b2sls"` or `"liml"`.
#' @param bootstrap `"residual"`, or `"wild"` for the robust statistic, which is the default for a
#'   model with clusters or `hac`. Under `hac` there are no draws; see [econboot_dependence].
#' @param wild_weights The wild bootstrap's weights: `"rademacher"`, `"mammen"` or, for a dozen
#'   clusters or fewer, `"webb"`. If every pattern of Rademacher signs for the clusters fits in `B`,
#'   each is used once, and the result's `B` is their number.
#' @param form The residuals in the robust statistic's variance: `"score"` takes those under the
#'   null; `"wald"` first removes the instruments' fit from them, as Stata's commands do.
#' @param parm The name of one endogenous regressor among several, to test its coefficient alone.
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
  parm <- check_parameter(parm, model$endogenous$names, "endogenous regressor")
  if (!is.null(parm) && length(model$endogenous$names) > 1) {
    return(subvector_ar_test(model, beta0, parm, settings, wild || has_estimator))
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

subvector_ar_test <- function(model, beta0, parm, settings, has_bootstrap) {
  if (has_bootstrap) {
    refuse(
      "With `parm`, `ar_test()` assumes independent, homoskedastic errors and has no bootstrap.",
      "Use `leave_out_t_test()`, or `wild_t_test()` if the instruments are strong."
    )
  }
  check_null_name(beta0, model, parm)
  beta0 <- check_null_value(beta0, model, parm)
  options <- list(beta0 = unname(beta0), parm = parm)
  settings <- without_draws(settings)
  output <- run_coefficient_test("subvector_ar", model, options, settings, TRUE)
  new_coefficient_test(
    "ar_test", output, settings, model, "Subvector Anderson-Rubin test", beta0, NULL,
    notes = "This test has no bootstrap, and assumes homoskedastic errors.",
    options = options, parameter = c(df = output$degrees)
  )
}

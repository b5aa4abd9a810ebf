#' Wild bootstrap t-test for least squares, 2SLS or LIML
#'
#' Is a coefficient, or a linear combination of coefficients, equal to `beta0`? This test uses the
#' robust t-ratio and the wild bootstrap, which allows for heteroskedasticity and for clusters, even
#' when there are few of them. For least squares it is the wild cluster bootstrap, and with
#' instruments it is the wild restricted efficient bootstrap.
#'
#' @section When it is valid:
#' The observations or clusters must be independent, and several of them must contribute to the
#' coefficient. With two or three treated clusters the test rejects far too rarely, or too often if
#' their errors are larger than the others'. With one treated cluster no test in this package is
#' valid. The printout warns when the effective number of clusters, from [cluster_leverage()], is
#' below 5. Compare the result with `iv_fit(vcov = "CV2")` then. With a dozen clusters or fewer the
#' test rejects slightly too often, and more so with Mammen's weights.
#'
#' Any instruments must be valid. The bootstrap is far more accurate than the usual t-test, which
#' fails with weak or many instruments and with few clusters. In theory, however, the t-ratio is not
#' robust to weak instruments. With many instruments even the bootstrap rejects somewhat too often.
#' With weak or many it has less power than [clr_test()] or [jackknife_ar_test()], because 2SLS is
#' biased towards OLS. Check [iv_strength()], and if in doubt use `ar_test(bootstrap = "wild")`.
#'
#' Under `hac`, `conley` or `shift_share` there is no bootstrap, and the test is asymptotic.
#'
#' Our simulations of size and power are in `clusters.md`, `README.md` and `dependence.md` in the
#' folder `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Cameron, Gelbach and Miller (2008) for least squares, Davidson and MacKinnon (2010) for
#' instrumental variables, and MacKinnon, Nielsen and Webb (2023) for `scores = "jackknife"`. The
#' threshold of 5 effective clusters is our own, and rests on simulation alone.
#'
#' @section How it is computed:
#' The standard error is HC1 or, with clusters, the cluster-robust one of [iv_fit()]. The usual
#' asymptotic test is labelled `normal`. Least squares also has `t`, whose degrees of freedom are
#' the number of clusters minus one.
#'
#' For the bootstrap, the model is estimated under the null hypothesis, which gives residuals u.
#' Each endogenous regressor is regressed on the instruments and u, and v is the regressor minus the
#' part that the instruments explain. A draw multiplies u and v by the same random weight for each
#' observation or cluster, rebuilds the data under the null, and computes `t` again. [resamples()]
#' gives those `weights`.
#'
#' With two-way clusters the weights follow the variable with fewer clusters. Draws that tie with
#' the sample count towards the p-value, so with G clusters the p-value of least squares is at least
#' `2 / 2^G`.
#'
#' @inheritParams ar_test
#' @param beta0 The value of `parm` under the null hypothesis.
#' @param parm The name of a coefficient as `coef()` gives it, or a linear combination such as
#'   `"a - 2 * b"` or `"(a + b) / 2"`. The text is parsed and never evaluated. It may be left out if
#'   the model has one endogenous regressor, or only one regressor besides the constant.
#' @param estimator `"2sls"`, `"liml"`, `"fuller"`, whose constant is 1, or `"ols"`, which ignores
#'   the instruments. A model without instruments is always fitted by least squares.
#' @param tails `"symmetric"` compares absolute values of the t-ratio, and `"equal"` gives the
#'   equal-tailed p-value, which is twice the smaller tail.
#' @param scores `"plain"` uses the restricted residuals, in the bootstrap that MacKinnon, Nielsen
#'   and Webb (2023) call WCR-C. `"jackknife"` gives their WCR-S, in which each cluster's residuals
#'   come from the restricted fit without that cluster. It suits clusters of unequal size, and needs
#'   least squares and at most one-way clusters.
#' @return An [econboot_test] that holds the bootstrap draws of `t`, the `estimate`, and its robust
#'   standard error as `stderr`. [confint()][confint.econboot_test] gives its confidence set.
#' @seealso [wild_wald_test()] tests several restrictions, and [stepdown_test()] several models.
#' @references
#' Cameron, A. C., Gelbach, J. B. and Miller, D. L. (2008). Bootstrap-based improvements for
#' inference with clustered errors. *Review of Economics and Statistics* 90, 414-427.
#'
#' Davidson, R. and MacKinnon, J. G. (2010). Wild bootstrap tests for IV regression. *Journal of
#' Business and Economic Statistics* 28, 128-144.
#'
#' MacKinnon, J. G., Nielsen, M. O. and Webb, M. D. (2023). Fast and reliable jackknife and
#' bootstrap methods for cluster-robust inference. *Journal of Applied Econometrics* 38, 671-694.
#' @examples
#' fit <- iv_fit(weight ~ Time + Diet, ChickWeight, cluster = ~Chick)
#' wild_t_test(fit, parm = "Diet3 - Diet2", seed = 1)
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("CigarettesSW", package = "AER")
#' test <- wild_t_test(
#'   log(packs) ~ year | log(price / cpi) | I(tax / cpi),
#'   data = CigarettesSW, beta0 = -1, cluster = ~state, seed = 1
#' )
#' summary(test)
#' confint(test)
#' @export
wild_t_test <- function(model, data = NULL, beta0 = 0, wild_weights = "rademacher",
                        B = 999, # nolint: object_name_linter.
                        alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                        subset, weights, na.action, cluster, # nolint: object_name_linter.
                        absorb = NULL, hac = NULL, parm = NULL, estimator = "2sls",
                        tails = "symmetric", scores = "plain") {
  estimator <- check_choice(estimator, "estimator", wild_estimators)
  tails <- check_choice(tails, "tails", c("symmetric", "equal"))
  scores <- score_options(scores)
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  settings <- wild_settings(settings, model)
  check_null_name(beta0, model, parm)
  tested <- read_combinations(tested_coefficient(parm, model), model$regressors)
  parm <- plain_name(tested)
  beta0 <- check_null_value(beta0, model, parm)
  resampling <- wild_resampling(wild_weights, model)
  model <- model_for(estimator, model)
  if (is_least_squares(model)) estimator <- "ols"
  usual <- estimator == "2sls" && identical(parm, model$endogenous$names)
  # The defaults stay out of the options, so that records of release 0.1.0 still agree.
  options <- c(
    list(beta0 = unname(beta0)), resampling["wild_weights"],
    if (tails == "equal") list(tails = tails),
    if (!usual) list(parm = parm, estimator = estimator), scores
  )
  inputs <- options
  if (!parm %in% model$regressors) inputs[c("parm", "combinations")] <- combination_inputs(tested)
  name <- if (usual) "wild_t" else "wild_k_class"
  keeps_model <- settings$B > 0 && estimator != "ols"
  output <- run_coefficient_test(name, model, inputs, settings, keeps_model)

  notes <- c(
    wild_notes(output, resampling, model), undrawn_t_note(model), carrier_notes(output, parm, model)
  )
  new_coefficient_test(
    "wild_t_test", output, settings, model, wild_method("t-test", estimator, scores, model), beta0,
    resampling, notes = notes, options = options, parameter = c(df = output[["degrees"]]),
    estimate = stats::setNames(output$estimate, names(beta0)), stderr = output$standard_error,
    estimator = estimator
  )
}

wild_estimators <- c("2sls", "liml", "fuller", "ols")

score_options <- function(scores) {
  scores <- check_choice(scores, "scores", c("plain", "jackknife"))
  if (scores != "plain") list(scores = scores)
}

wild_method <- function(test, estimator, scores, model) {
  name <- paste(estimator_labels[[estimator]], test)
  paste0(robust_method(name, model), if (!is.null(scores)) ", jackknife scores")
}

undrawn_t_note <- function(model) {
  if (!can(model, "draw_wild_weights") && !is_least_squares(model)) {
    "Without draws the t-ratio needs strong instruments: see `iv_strength()`."
  }
}

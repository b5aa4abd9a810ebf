#' Wild bootstrap t-test for 2SLS, LIML or Fuller
#'
#' Tests a value of one coefficient by its t-ratio, with the wild restricted efficient bootstrap of
#' Davidson and MacKinnon (2010). It allows heteroskedasticity and clusters, even few of them.
#'
#' The standard error is HC1 or, with clusters, that of `sandwich::vcovCL(type = "HC1")`. The
#' reference `normal` is the usual practice. For the bootstrap, the controls are partialled out and
#' u = y - x `beta0`. The regressor is regressed on the instruments and u, and v is the regressor
#' less the part that the instruments fit. A draw multiplies u and v by the same `weights` of
#' [resamples()], one for each row or cluster, rebuilds x and y under the null, and computes `t`
#' again.
#'
#' With `parm`, u is the residual of the same estimator with that coefficient held at `beta0`, and
#' every endogenous regressor is rebuilt in this way. A control under test stays an instrument.
#'
#' @section When it is valid:
#' The instruments must be valid, and the rows or clusters independent. The bootstrap is far more
#' accurate than `normal`, which fails with weak or many instruments and with few clusters. But the
#' t-ratio is not robust to weak instruments in theory. With many of them the bootstrap too rejects
#' somewhat too often, and with weak or many it has less power than [clr_test()] or
#' [jackknife_ar_test()], since 2SLS leans towards OLS. Check [iv_strength()], and in doubt use
#' `ar_test(bootstrap = "wild")`. With a dozen clusters or fewer it rejects slightly too often, and
#' more so with Mammen's weights. Under `hac` there is only `normal`, which needs strong
#' instruments.
#'
#' Simulated size and power are in `README.md` and `dependence.md` of
#' `system.file("simulations", package = "econboot")`.
#'
#' @inheritParams ar_test
#' @param beta0 The coefficient under the null.
#' @param parm The name of the regressor to test, endogenous or a control. It is needed only if the
#'   model has several endogenous ones, or for a control.
#' @param estimator `"2sls"`, `"liml"` or `"fuller"`, whose constant is 1.
#' @param tails `"symmetric"` compares absolute values; `"equal"` doubles the smaller tail.
#' @return An [econboot_test] with draws `t`, whose `estimate` is the `estimator`'s and whose
#'   `stderr` is its robust standard error. [confint()][confint.econboot_test] gives its confidence
#'   set.
#' @references
#' Davidson, R. and MacKinnon, J. G. (2010). Wild bootstrap tests for IV regression. *Journal of
#' Business and Economic Statistics* 28, 128-144.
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
                        tails = "symmetric") {
  estimator <- check_choice(estimator, "estimator", c("2sls", "liml", "fuller"))
  tails <- check_choice(tails, "tails", c("symmetric", "equal"))
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  settings <- wild_settings(settings, model)
  check_null_name(beta0, model, parm)
  parm <- tested_coefficient(parm, model)
  beta0 <- check_null_value(beta0, model, parm)
  resampling <- wild_resampling(wild_weights, model)
  usual <- estimator == "2sls" && identical(parm, model$endogenous$names)
  # The defaults stay out of the options, so that records of release 0.1.0 still agree.
  options <- c(
    list(beta0 = unname(beta0)), resampling["wild_weights"],
    if (tails == "equal") list(tails = tails),
    if (!usual) list(parm = parm, estimator = estimator)
  )
  name <- if (usual) "wild_t" else "wild_k_class"
  output <- run_coefficient_test(name, model, options, settings, settings$B > 0)

  method <- robust_method(paste(estimator_labels[[estimator]], "t-test"), model)
  new_coefficient_test(
    "wild_t_test", output, settings, model, method, beta0, resampling,
    notes = c(wild_notes(output, resampling, model), undrawn_t_note(model)), options = options,
    estimate = stats::setNames(output$estimate, names(beta0)), stderr = output$standard_error,
    estimator = estimator
  )
}

undrawn_t_note <- function(model) {
  if (!can(model, "draw_wild_weights")) {
    "Without draws the t-ratio needs strong instruments: see `iv_strength()`."
  }
}

tested_coefficient <- function(parm, model) {
  names <- model$endogenous$names
  # A model with too few instruments has a graver fault, which the engine names.
  if (is.null(parm) && length(names) > 1 && length(model$instruments$names) >= length(names)) {
    refuse(
      "The wild t-test needs exactly one endogenous regressor, or `parm` to name a coefficient.",
      sprintf("The model has %d: %s.", length(names), quote_names(names)),
      "`ar_test()` tests them together."
    )
  }
  check_parameter(parm, model$regressors, "regressor") %||% utils::head(names, 1)
}

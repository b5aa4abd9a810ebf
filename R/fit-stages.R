#' First stages and the reduced form
#'
#' `first_stage()` regresses each endogenous regressor of a fit on all its instruments and controls,
#' and `reduced_form()` does the same for the response. Both keep the fit's observations, weights
#' and fixed effects, and its clusters or other dependence. The results are least-squares fits,
#' ready for `tidy()`, regression tables, [wild_t_test()] and [wild_wald_test()].
#'
#' @param fit The result of [iv_fit()].
#' @param vcov The kind of variance: `"classical"`, `"HC0"`, `"HC1"`, `"cluster"`, `"HAC"`, `"CV2"`
#'   or `"CV3"`. The default is the fit's own kind. If least squares has no such kind,
#'   `"heterogeneous"` and `"windmeijer"` become the usual robust variance, and the others become
#'   classical.
#' @inheritParams jackknife_j_test
#' @return `first_stage()` gives a list of fits of class `iv_fit`, named by endogenous regressor,
#'   and `reduced_form()` one such fit.
#' @seealso Use [iv_strength()], and not these t-ratios, to judge whether the instruments are
#'   strong.
#' @examples
#' fit <- iv_fit(mpg ~ wt | hp + disp, mtcars)
#' first_stage(fit)$wt
#' wild_wald_test(reduced_form(fit), parm = c("hp", "disp"), seed = 1)
#' @export
first_stage <- function(fit, vcov = NULL, threads = NULL) {
  options <- stage_options(fit, vcov, "first stage")
  call <- match.call()
  design <- up_to_date(fit)$design
  lapply(stats::setNames(seq_along(fit$endogenous), fit$endogenous), function(at) {
    fit_model(first_stage_model(design, at), options, check_threads(threads), call)
  })
}

#' @rdname first_stage
#' @export
reduced_form <- function(fit, vcov = NULL, threads = NULL) {
  options <- stage_options(fit, vcov, "reduced form")
  design <- up_to_date(fit)$design
  model <- stage_model(design, design$y, design$response, "reduced form")
  model$offset <- design[["offset"]]
  fit_model(model, options, check_threads(threads), match.call())
}

stage_options <- function(fit, vcov, stage) {
  refuse_dynamic(fit, running_in(parent.frame()))
  check_that(inherits(fit, "iv_fit"), "fit", "the result of `iv_fit()`", fit)
  kinds <- c("classical", "HC0", "HC1", "cluster", "HAC", "CV2", "CV3")
  if (inherits(vcov, "formula")) {
    refuse(
      sprintf("A %s has the clusters of its fit.", stage),
      sprintf("`vcov` is `%s`.", deparse1(vcov)), "Give `cluster` to `iv_fit()`."
    )
  }
  vcov <- check_variance(vcov %||% stage_variance(fit, kinds), kinds)
  list(estimator = "ols", vcov = vcov, fuller = 1)
}

stage_variance <- function(fit, kinds) {
  if (fit$vcov_type %in% c("heterogeneous", "windmeijer")) {
    return(dependence_of(fit$design)$vcov %||% "HC1")
  }
  c(intersect(fit$vcov_type, kinds), kinds)[1]
}

first_stage_model <- function(model, at) {
  values <- as.vector(block_matrix(select_columns(model$endogenous, at)))
  stage_model(model, values, model$endogenous$names[at], "first stage")
}

# The regression of one variable on the controls and instruments.
stage_model <- function(model, values, name, stage) {
  regressors <- bind_blocks(list(model$controls, model$instruments))
  none <- new_block(character(), length(model$y))
  own <- list(
    y = values, response = name, endogenous = none, controls = regressors, instruments = none,
    regressors = regressors$names, data.name = paste(stage, "of", name)
  )
  shared <- unique(c(
    "weights", "cluster", "row_names", "na.action", "source", "fixed", "dummies",
    dependence_fields(), "cluster_labels"
  ))
  structure(c(own, model[intersect(shared, names(model))]), class = class(model))
}

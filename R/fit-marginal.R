# What the marginaleffects package, and insight on its behalf, ask of a fit.

# It refuses any class that this option does not name.
announce_classes <- function() {
  known <- getOption("marginaleffects_model_classes")
  options(marginaleffects_model_classes = union(known, c("iv_fit", "partial_lm", "gmm_fit")))
}

# nolint start: object_name_linter.

# The default would read the call's `data`, which a fit of a fit lacks and which may have changed.
get_data.iv_fit <- function(x, ...) {
  refuse_unused(insight_arguments)
  source <- find_source(x, source_homes(x, NULL))
  if (!is.null(source)) source$data[source$rows[rows_used(x)], , drop = FALSE]
}

get_data.partial_lm <- function(x, ...) {
  refuse_unused(insight_arguments)
  design <- c(x$design["terms"], list(
    y = unname(x$fitted.values + x$residuals), row_names = names(x$residuals),
    source = list(count = -1), formula = x$formula
  ))
  fit <- list(design = design, call = x$call)
  source <- find_source(fit, source_homes(fit, NULL))
  if (!is.null(source)) source$data[source$rows, , drop = FALSE]
}

# Without bars, and with neither instruments nor absorbed effects: the terms that have a slope.
find_formula.iv_fit <- function(x, ...) {
  refuse_unused(insight_arguments)
  sides <- x$design[["terms"]]
  if (!is.null(sides)) {
    slopes <- lapply(sides[intersect(c("regressors", "basis"), names(sides))], `[[`, 3)
    formula <- new_formula(sides[[1]][[2]], sum_terms(slopes), environment(sides[[1]]))
    structure(list(conditional = formula), class = c("insight_formula", "list"))
  }
}

find_formula.partial_lm <- find_formula.iv_fit

get_coef.iv_fit <- function(model, ...) {
  refuse_unused()
  model$coefficients[estimated(model)]
}

get_coef.partial_lm <- get_coef.iv_fit

# The effects are found from the coefficients, so they are fixed before those move.
set_coef.iv_fit <- function(model, coefs, ...) {
  refuse_unused()
  if (is_absorbed(model$design)) model$effect_sums <- effect_sums(model, model$design)
  model$coefficients[names(coefs)] <- coefs
  model
}

get_vcov.iv_fit <- function(model, vcov = NULL, ...) {
  refuse_unused()
  request <- marginal_request(parent.frame())
  if (!is.null(request) && !isFALSE(vcov)) check_has_variance(model, request)
  NextMethod()
}

get_vcov.partial_lm <- get_vcov.iv_fit
# nolint end

insight_arguments <- c("verbose", "additional_variables", "effects", "component", "source")

# The delta method sees the coefficients alone, and would take the rest as known.
check_has_variance <- function(fit, request) {
  effects <- if (is_absorbed(fit$design)) lapply(fit$design$fixed, `[[`, "variables")
  unknown <- all.vars(as.expression(c(unlist(effects), fit$design$terms[["basis"]][[3]])))
  if (request$kind != "predictions") {
    unknown <- intersect(unknown, request$variables)
  }
  if (length(unknown) > 0) {
    refuse(
      "Standard errors cannot allow for absorbed effects, or for the basis of `partial_lm()`.",
      sprintf("This result depends on the effect of %s.", quote_names(unknown)),
      "Use `vcov = FALSE`, or ask for the slopes of other `variables`."
    )
  }
}

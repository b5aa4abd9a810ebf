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
  if (!is.null(source)) with_lagged_rows(x, source$data, source$rows[rows_used(x)])
}

# The `rows` of the data. Lags need the earlier rows too, which have no prediction of their own.
# Where that would add to an average or take from it, there are no data to offer.
with_lagged_rows <- function(fit, data, rows) {
  complete <- function(rows) {
    block <- try_quietly(quote(regressor_block(fit$design, data[rows, ])$block), environment())
    if (!is.null(block)) rows[!is.na(block_times(block, rep(1, length(block$names))))]
  }
  shifts <- calls_to(fit$design$terms$regressors[[3]], c("l", "f", "d", "shift", panel_functions))
  if (length(shifts) == 0 || setequal(complete(rows), rows)) {
    return(data[rows, , drop = FALSE])
  }
  every <- seq_len(nrow(data))
  wanted <- sort(union(rows, setdiff(every, complete(every))))
  if (setequal(complete(wanted), rows)) data[wanted, , drop = FALSE]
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

# The terms that have a slope; then, as insight has them for fixest, the instruments and the fixed
# effects. marginaleffects drops every column that none of these names.
find_formula.iv_fit <- function(x, ...) {
  refuse_unused(insight_arguments)
  design <- x$design
  sides <- design[["terms"]]
  if (is.null(sides)) {
    return(NULL)
  }
  home <- environment(sides[[1]])
  dummies <- if (!is.null(design[["dummies"]])) vapply(design[["effects"]], deparse1, "")
  slopes <- setdiff(unlist(lapply(sides[names(sides) != "instruments"], written_terms)), dummies)
  groups <- c(unlist(lapply(design[["fixed"]], `[[`, "variables")), lapply(design$panel, str2lang))
  side <- function(labels) sum_terms(lapply(labels, str2lang))
  others <- list(
    instruments = side(setdiff(written_terms(sides[["instruments"]]), c(slopes, dummies))),
    cluster = sum_terms(c(
      lapply(unique(groups), function(group) call("factor", group)),
      lapply(unique(unlist(lapply(design[["fixed"]], `[[`, "slope"))), function(x) call("I", x))
    ))
  )
  constant <- if (identical(attr(sides[[1]], "intercept"), 0L)) 0
  right <- add_terms(constant, side(slopes)) %||% 1
  formulas <- c(
    list(conditional = new_formula(sides[[1]][[2]], right, home)),
    lapply(Filter(Negate(is.null), others), one_sided, home)
  )
  structure(formulas, class = c("insight_formula", "list"))
}

written_terms <- function(terms) {
  if (!is.null(terms)) c(labels(terms), variable_names(terms)[attr(terms, "offset")])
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
  if (!is.null(request) && isTRUE(vcov %||% TRUE)) check_is_covered(model, request)
  NextMethod()
}

get_vcov.partial_lm <- get_vcov.iv_fit
# nolint end

insight_arguments <- c("verbose", "additional_variables", "effects", "component", "source")

# The delta method sees the coefficients alone, and would take the rest as known.
check_has_variance <- function(fit, request) {
  effects <- if (is_absorbed(fit$design)) lapply(fit$design$fixed, `[`, c("variables", "slope"))
  unknown <- all.vars(as.expression(c(unlist(effects), fit$design$terms[["basis"]][[3]])))
  if (level_cancels(request)) unknown <- intersect(unknown, request$variables)
  if (length(unknown) > 0) {
    refuse(
      "Standard errors cannot allow for absorbed effects, or for the basis of `partial_lm()`.",
      sprintf("This result depends on the effect of %s.", quote_names(unknown)),
      "Use `vcov = FALSE`, or ask for plain slopes or differences in other `variables`."
    )
  }
}

# Only in a difference does the level of a prediction cancel.
level_cancels <- function(request) {
  comparison <- request$comparison %||% "difference"
  is_difference <- is.character(comparison) && grepl("^(difference|dydx|dyex)", comparison)
  request$kind != "predictions" && is_difference
}

# marginaleffects takes a missing variance for zero, so a dependence that gives none to the controls
# would get errors that are too small.
check_is_covered <- function(fit, request) {
  covered <- if (identical(fit[["vcov_type"]], "HAC")) dependence_of(fit$design)$covered
  others <- if (!is.null(covered)) setdiff(estimated(fit), covered)
  if (length(others) > 0 && level_cancels(request)) {
    terms <- lapply(setdiff(labels(fit$design$terms$regressors), covered), str2lang)
    others <- intersect(all.vars(as.expression(terms)), request$variables)
  }
  if (length(others) > 0) {
    refuse(
      "Controls have no standard errors under this dependence.",
      sprintf("This result depends on the effect of %s.", quote_names(others)),
      "Use `vcov = FALSE`, or ask for plain slopes or differences in other `variables`."
    )
  }
}

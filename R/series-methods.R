#' Methods for a partially linear fit
#'
#' Intervals are symmetric about the estimate. [coef()], [residuals()], [fitted()], [nobs()] and
#' [update()] work as for [lm()]; a new formula has both parts, as in `. ~ . + w | .`.
#'
#' The band of `plot()` is pointwise, at one less the fit's `alpha`. It is that of the prediction at
#' the mean of the linear regressors and of any effects, under the fit's kind of variance; `"CJN"`
#' gets HC1. It leaves out the bias of too small a basis, and a given basis has none.
#'
#' @param object,x A fit from [partial_lm()].
#' @param parm The names or numbers of some coefficients; by default all.
#' @param level,conf.level The confidence level.
#' @param reference `"percentile_t"`, `"percentile"`, `"normal"` or `"normal_uncorrected"`. The
#'   default is the first or, without draws, `"normal"`.
#' @param conf.int Whether to add the interval.
#' @param newdata A data frame; by default the rows of the fit. Outside the range of the data a
#'   series means little, and a warning says so. One of high degree also swings between sparse rows.
#' @param type For `predict()`, `"response"`, or `"curve"` for \eqn{g} alone. For `plot()`,
#'   `"curve"` draws \eqn{g} over the partial residuals, with a panel for each smooth variable and
#'   the others at their medians; a given basis has one panel, against its fitted part. `"draws"`
#'   shows the bootstrap t-ratios of each coefficient, the normal density and the observed ratio.
#' @param digits The number of significant digits.
#' @param complete Whether to keep the rows and columns of collinear regressors, which are `NA`.
#' @param vcov Another variance for `tidy()`: a matrix, or a function of the fit. The bootstrap
#'   knows nothing of it, so the reference is the normal, or t if it has the attribute `df.t`.
#'   The sandwich package cannot make one, as its variances fail with many terms.
#' @param ... For `plot()`, graphical parameters; otherwise refused.
#' @return `confint()` and `vcov()` return matrices, `predict()` a vector, and `tidy()` and
#'   `glance()` data frames. `summary()` returns a list whose `table` is the fit's, with each
#'   interval and the Monte Carlo error of each bootstrap p-value.
#' @examples
#' fit <- partial_lm(log(Ozone) ~ Wind | Temp, airquality, degree = 3, seed = 1, threads = 1)
#' summary(fit)
#' confint(fit, reference = "percentile")
#' predict(fit, data.frame(Wind = 10, Temp = c(60, 75, 90)))
#' plot(fit, type = "draws")
#' tidy(fit, conf.int = TRUE)
#' @name partial_lm_methods
NULL

#' @rdname partial_lm_methods
#' @export
vcov.partial_lm <- function(object, ..., complete = TRUE) {
  refuse_unused()
  kept <- check_flag(complete, "complete") | !is.na(object$coefficients)
  object$vcov[kept, kept, drop = FALSE]
}

# nolint start: object_name_linter.
estfun.partial_lm <- function(x, ...) {
  refuse_unused()
  refuse(
    "The variances of the sandwich package do not apply to `partial_lm()`.",
    "They are too small when the basis has many terms.",
    "Use `vcov = \"CJN\"` for unequal variances, and `cluster` or `hac` for dependent rows."
  )
}

vcovHC.partial_lm <- function(x, type = NULL, ...) {
  refuse_unused()
  estfun.partial_lm(x)
}
# nolint end

# With both parts known to it, update() can change either.
#' @importFrom stats formula
#' @export
formula.partial_lm <- function(x, ...) {
  refuse_unused("env")
  Formula::as.Formula(x$formula)
}

#' @rdname partial_lm_methods
#' @export
confint.partial_lm <- function(object, parm, level = 0.95, reference = object$reference, ...) {
  refuse_unused()
  level <- check_probability(level, "level")
  reference <- check_choice(reference, "reference", unique(object$table$reference))
  draws <- switch(reference,
    percentile_t = object$t_draws,
    percentile = sweep(object$draws, 2, object$coefficients[colnames(object$draws)]),
    object$draws[0, , drop = FALSE]
  )
  inputs <- list(draws = draws, alpha = 1 - level, degrees = object[["t_degrees"]])
  critical <- run_engine("partial_lm_critical", inputs)$critical
  bounds <- symmetric_bounds(object, reference, critical)
  colnames(bounds) <- paste(format_each(50 * (1 + c(-level, level)), 3), "%")
  if (missing(parm)) {
    return(bounds)
  }
  or_refuse(bounds[parm, , drop = FALSE], "`parm` must name or number some of the coefficients.")
}

# `critical` has an entry for each coefficient that was estimated.
symmetric_bounds <- function(fit, reference, critical) {
  half <- statistic_units(fit, reference)
  half[!is.na(half)] <- half[!is.na(half)] * critical
  cbind(lower = fit$coefficients - half, upper = fit$coefficients + half)
}

# What each coefficient is divided by in a reference's statistic.
statistic_units <- function(fit, reference) {
  errors <- sqrt(diag(fit$vcov))
  switch(reference,
    percentile = errors / errors,
    normal_uncorrected = errors * sqrt(fit$df.residual / fit$nobs),
    errors
  )
}

#' @rdname partial_lm_methods
#' @export
predict.partial_lm <- function(object, newdata = NULL, type = "response", ...) {
  refuse_unused(predict_arguments, idle_in_predictions)
  type <- check_choice(type, "type", c("response", "curve"))
  if (is.null(newdata)) {
    values <- if (type == "curve") object$curve else object$fitted.values
    return(stats::napredict(object$na.action, values))
  }
  given <- object$options$basis == "given"
  smooth <- new_series_part(object, "basis", newdata, constant = given)
  values <- if (given) {
    block_times(smooth$block, object$basis_coefficients)
  } else {
    curve_at(object, caution_outside(block_matrix(smooth$block), object$smooth))
  }
  values <- stats::setNames(values, smooth$rows)
  if (type == "curve") {
    return(values)
  }
  linear <- new_series_part(object, "regressors", newdata, constant = FALSE)
  if (!is.null(object$design[["fixed"]])) values <- values + effects_at(object, newdata)
  values + block_times(linear$block, object$coefficients) + linear$offset + smooth$offset
}

new_series_part <- function(fit, side, newdata, constant) {
  frame <- new_data_frame(fit$design$terms[[side]], newdata, fit$design$xlevels)
  check_finite(frame)
  list(
    block = series_block(attr(frame, "terms"), frame, fit$design$contrasts, constant),
    offset = as.vector(stats::model.offset(frame) %||% 0), rows = row.names(frame)
  )
}

# The curve of a polynomial or spline fit at the rows of a matrix.
curve_at <- function(fit, points) {
  inputs <- list(
    curve = fit$curve, smooth = rbind(fit$smooth, points), weights = fit$weights,
    basis = fit$options$basis, size = fit$size
  )
  replace(run_engine("partial_lm_curve", inputs)$curve, !stats::complete.cases(points), NA)
}

caution_outside <- function(points, known) {
  outside <- vapply(seq_len(ncol(known)), function(j) {
    # A term such as poly() may round differently when it is evaluated again.
    limits <- grDevices::extendrange(known[, j], f = 1e-10)
    any(points[, j] < limits[1] | points[, j] > limits[2], na.rm = TRUE)
  }, NA)
  if (any(outside)) {
    caution(sprintf(
      "%s lies outside its range in the fit, where the curve is not to be trusted.",
      quote_names(colnames(known)[outside])
    ))
  }
  points
}

#' @rdname partial_lm_methods
#' @importFrom generics tidy
#' @export
tidy.partial_lm <- function(x, conf.int = FALSE, conf.level = 0.95, # nolint: object_name_linter.
                            reference = x$reference, ..., vcov = NULL) {
  refuse_unused(tidy_arguments, c(idle_in_tables, if (is.null(vcov)) list(cluster = NULL)))
  if (!is.null(vcov)) {
    holds <- missing(reference) || identical(reference, "normal")
    check_that(holds, "reference", "\"normal\" with another variance", reference)
    return(tidy_coefficients(with_series_variance(x, vcov), conf.int, conf.level))
  }
  reference <- check_choice(reference, "reference", unique(x$table$reference))
  if (is_tabled(environment())) x$table$p.value <- table_p_values(x)
  rows <- x$table[x$table$reference == reference, ]
  at <- match(names(x$coefficients), rows$statistic)
  errors <- statistic_units(x, if (reference == "percentile") "normal" else reference)
  terms <- data.frame(
    term = names(x$coefficients), estimate = x$coefficients, std.error = errors,
    statistic = rows$value[at], p.value = rows$p.value[at], row.names = NULL
  )
  if (check_flag(conf.int, "conf.int")) {
    level <- check_probability(conf.level, "conf.level")
    terms[c("conf.low", "conf.high")] <- confint.partial_lm(x, level = level, reference = reference)
  }
  as_tidy(terms)
}

with_series_variance <- function(fit, variance) {
  if (is.function(variance)) variance <- variance(fit)
  fit$vcov <- padded_variance(fit, variance, "vcov")
  fit$df.t <- check_degrees(attr(variance, "df.t")) %||% Inf
  fit
}

#' @rdname partial_lm_methods
#' @importFrom generics glance
#' @export
glance.partial_lm <- function(x, ...) {
  refuse_unused(glance_arguments)
  columns <- list(
    sigma = x$sigma, basis = x$options$basis, size = x$size %||% NA_integer_, rank = x$rank,
    df.residual = x$df.residual, nobs = x$nobs, B = x$B, vcov.type = x$options$vcov,
    nclusters = nonzero_or_na(if (x$options$vcov == "cluster") x$t_degrees + 1)
  )
  basis <- switch(x$options$basis,
    polynomial = paste("degree", x$size), spline = paste("splines, df", x$size), given = "given"
  )
  effects <- effect_sizes(x$design)
  lines <- c(
    list(Basis = basis, "Basis rank" = table_number(x$rank)), draws_line(x),
    cluster_line(up_to_date(x)[["ways"]]), effect_lines(effects)
  )
  as_glance(c(columns, effect_levels(effects)), lines, ...)
}

#' Methods for a partially linear fit
#'
#' These methods summarise, plot and predict from a fit of [partial_lm()]. [coef()], [residuals()],
#' [fitted()], [nobs()] and [update()] work as for [lm()], except that a new formula has both parts,
#' as in `. ~ . + w | .`. Confidence intervals are symmetric about the estimate, except for those of
#' the wild bootstrap.
#'
#' `plot()` draws a pointwise confidence band, at a level of one minus the fit's `alpha`. It is the
#' band of the prediction at the mean of the linear regressors and of any fixed effects. It uses the
#' fit's kind of variance, with HC1 in place of `"CJN"`, and does not allow for the bias from too
#' small a basis. With `basis = "given"` there is no band.
#'
#' The standard errors and intervals of `predict()` are of the same kind, at each observation's own
#' regressors. They are not available for a fit with absorbed effects, whose variance we do not
#' estimate.
#'
#' @param object,x A fit from [partial_lm()].
#' @param parm The names or numbers of some coefficients; by default all.
#' @param level,conf.level The confidence level.
#' @param reference The distribution behind the p-values and intervals, as described in
#'   [partial_lm()]: `"percentile_t"`, `"percentile"`, `"normal"` or `"normal_uncorrected"`. With
#'   clusters, `hac` or the wild bootstrap it is `"wild"` or `"t"`. The default is the first of
#'   these that the fit has, or `"normal"` if it has no draws.
#' @inheritParams iv_fit_methods
#' @param conf.int Whether to add the interval.
#' @param newdata A data frame; by default the observations of the fit. A series estimate means
#'   little outside the range of the data, and a warning says so. One of high degree also swings
#'   widely where the data are sparse.
#' @param type For `predict()`, `"response"`, or `"curve"` for the function g alone. For `plot()`,
#'   `"curve"` draws g over the partial residuals, with a panel for each variable after the bar and
#'   the others at their medians. A given basis has one panel, against its fitted part. `"draws"`
#'   shows the bootstrap t-ratios of each coefficient, the normal density and the observed t-ratio.
#' @param digits The number of significant digits.
#' @param complete Whether to keep the rows and columns of collinear regressors, which are `NA`.
#' @param vcov Another variance for `tidy()`, as a matrix or a function of the fit. The bootstrap
#'   does not use it, so p-values come from the normal distribution, or from Student's t if it has
#'   the attribute `df.t`. The sandwich package cannot supply one, because its variances fail with
#'   many terms.
#' @param ... Graphical parameters for `plot()`. The other methods take no further arguments.
#' @return `confint()` and `vcov()` return matrices, `predict()` what it does for `lm()`, and
#'   `tidy()` and `glance()` data frames. `summary()` returns a list whose `table` is the fit's,
#'   with each interval and the Monte Carlo error of each bootstrap p-value.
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
  bounds <- if (reference == "wild") {
    wild_bounds(object, 1 - level)
  } else {
    symmetric_bounds(object, reference, series_critical(object, reference, 1 - level))
  }
  colnames(bounds) <- paste(format_each(50 * (1 + c(-level, level)), 3), "%")
  if (missing(parm)) {
    return(bounds)
  }
  or_refuse(bounds[parm, , drop = FALSE], "`parm` must name or number some of the coefficients.")
}

series_critical <- function(fit, reference, alpha) {
  draws <- switch(reference,
    percentile_t = fit$t_draws,
    percentile = sweep(fit$draws, 2, fit$coefficients[colnames(fit$draws)]),
    fit$draws[0, , drop = FALSE]
  )
  inputs <- list(draws = draws, alpha = alpha, degrees = fit[["t_degrees"]])
  run_engine("partial_lm_critical", inputs)$critical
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

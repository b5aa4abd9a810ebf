#' Methods for a GMM fit
#'
#' These methods summarise a fit from [gmm_fit()]. P-values and intervals use the normal
#' distribution. `coef()`, `nobs()` and `update()` work as for [lm()], and so do
#' `lmtest::coeftest()` and `car::linearHypothesis()`. A model that is defined by moments has no
#' residuals or fitted values, so asking for them is an error. To change the clusters, fit the model
#' again.
#'
#' @param object,x A fit from [gmm_fit()].
#' @param parm Names or numbers of parameters; by default all.
#' @param level,conf.level The confidence level.
#' @param conf.int Whether to add confidence intervals.
#' @param complete Has no effect, since every parameter is estimated.
#' @param digits The number of significant digits.
#' @param evaluate Whether to fit the new call, or return it.
#' @param ... For `update()`, the arguments of [gmm_fit()] to change. For `plot()`, which draws the
#'   estimates and their intervals, graphical parameters. The other methods take no further
#'   arguments.
#' @return Each method returns what it does for `lm()`, and `tidy()` and `glance()` follow broom.
#'   `glance()` gives Hansen's J as `j.statistic`, with `j.df` and `j.p.value`.
#' @examples
#' normal <- function(theta, speed) {
#'   e <- speed - theta[["mean"]]
#'   cbind(e, e^2 - theta[["variance"]], e^3)
#' }
#' fit <- gmm_fit(normal, morley$Speed / 100, c(mean = 8, variance = 1))
#' tidy(fit, conf.int = TRUE)
#' glance(update(fit, estimator = "iterated"))
#' @name gmm_fit_methods
NULL

#' @rdname gmm_fit_methods
#' @export
print.gmm_fit <- function(x, digits = 4, ...) {
  refuse_unused(print_arguments)
  print_gmm_heading(gmm_outline(x))
  print(format(x$coefficients, digits = digits), print.gap = 2, quote = FALSE)
  for (note in x$notes) say("Note: ", note)
  invisible(x)
}

#' @rdname gmm_fit_methods
#' @export
summary.gmm_fit <- function(object, ...) {
  refuse_unused(idle = idle_in_summaries)
  table <- coefficient_table(with_normal_reference(object))
  colnames(table)[3:4] <- c("z value", "Pr(>|z|)")
  structure(c(gmm_outline(object), list(coefficients = table)), class = "summary.gmm_fit")
}

#' @export
print.summary.gmm_fit <- function(x, digits = 4, ...) {
  layout <- taken_by(stats::printCoefmat, environment())
  refuse_unused(c(print_arguments, layout))
  print_gmm_heading(x)
  settings <- list(...)[dots_names(environment()) %in% layout]
  do.call(stats::printCoefmat, c(list(x$coefficients, digits = digits), settings))
  cat("\n")
  say("Standard errors: ", x$dependence %||% "robust, for independent rows")
  if (x$df > 0) say_j(x$j, x$df, digits)
  for (note in x$notes) say("Note: ", note)
  invisible(x)
}

#' @export
coef.gmm_fit <- function(object, complete = TRUE, ...) {
  refuse_unused()
  check_flag(complete, "complete")
  object$coefficients
}

#' @export
coef.summary.gmm_fit <- coef.gmm_fit

#' @rdname gmm_fit_methods
#' @export
vcov.gmm_fit <- function(object, complete = TRUE, ...) {
  refuse_unused()
  check_flag(complete, "complete")
  object$vcov
}

#' @rdname gmm_fit_methods
#' @export
confint.gmm_fit <- function(object, parm, level = 0.95, ...) {
  refuse_unused()
  bounds <- t_intervals(with_normal_reference(object), level, "level")
  if (missing(parm)) {
    return(bounds)
  }
  or_refuse(bounds[parm, , drop = FALSE], "`parm` must name or number parameters of the fit.")
}

#' @export
nobs.gmm_fit <- nobs.iv_fit

#' @export
residuals.gmm_fit <- function(object, ...) {
  refuse_unused()
  refuse(
    "A GMM fit has no residuals or fitted values, since it knows only the moments.",
    "Compute them from `coef(fit)`."
  )
}

#' @export
fitted.gmm_fit <- residuals.gmm_fit

#' @rdname gmm_fit_methods
#' @export
update.gmm_fit <- function(object, ..., evaluate = TRUE) {
  refuse_unused(argument_names(gmm_fit))
  changes <- match.call(expand.dots = FALSE)$...
  call <- as.list(object$call)
  call[names(changes)] <- changes
  if (check_flag(evaluate, "evaluate")) eval(as.call(call), parent.frame()) else as.call(call)
}

#' @rdname gmm_fit_methods
#' @export
tidy.gmm_fit <- function(x, conf.int = FALSE, conf.level = 0.95, # nolint: object_name_linter.
                         ...) {
  refuse_unused(tidy_arguments, c(idle_in_tables, list(vcov = NULL)))
  tidy_coefficients(with_normal_reference(x), conf.int, conf.level)
}

#' @rdname gmm_fit_methods
#' @export
glance.gmm_fit <- function(x, ...) {
  refuse_unused(glance_arguments, idle_in_summaries)
  j <- if (x$df > 0) x$j else NA_real_
  columns <- list(
    j.statistic = j, j.df = x$df, j.p.value = stats::pchisq(j, x$df, lower.tail = FALSE),
    nobs = x$nobs, moments = x$problem$shapes$moments[2], estimator = x$estimator,
    vcov.type = dependence_of(x$problem)$vcov %||% "HC0",
    nclusters = nonzero_or_na(cluster_count(x$problem))
  )
  lines <- list(
    Moments = table_number(columns$moments), "Hansen's J" = table_number(j, 3),
    "J p-value" = if (x$df > 0) format_p(columns$j.p.value)
  )
  as_glance(columns, c(lines, cluster_line(cluster_ways_of(x$problem))), ...)
}

#' @rdname gmm_fit_methods
#' @export
plot.gmm_fit <- function(x, level = 0.95, ...) {
  refuse_unused(plot_arguments())
  bounds <- confint.gmm_fit(x, level = level)
  local_par(mai = label_margins(rownames(bounds)))
  look <- list(
    xlim = range(bounds, x$coefficients, finite = TRUE), col = line_colours(1), pch = 19,
    xlab = paste("Estimate, with its", format_percent(level), "interval"),
    main = paste("Moments fitted by", gmm_estimators[[x$estimator]])
  )
  look <- plot_lines(rownames(bounds), look, ...)
  heights <- seq_len(nrow(bounds))
  graphics::abline(v = 0, lty = 3)
  graphics::segments(bounds[, 1], heights, bounds[, 2], col = look$col, lwd = 2)
  graphics::points(x$coefficients, heights, col = look$col, pch = look$pch)
  invisible(x)
}

with_normal_reference <- function(fit) c(fit[c("coefficients", "vcov")], df.t = Inf)

# All that the printouts need, without the data.
gmm_outline <- function(fit) {
  c(fit[c("estimator", "j", "df", "strength", "turn", "nobs", "notes")], list(
    data.name = fit$problem$data.name, moments = fit$problem$shapes$moments[2],
    dependence = dependence_of(fit$problem)$words
  ))
}

print_gmm_heading <- function(x) {
  cat("\n\tMoments fitted by ", gmm_estimators[[x$estimator]], "\n\n", sep = "")
  say("data: ", x$data.name)
  say(
    count_of(x$nobs, "row"), ", ", count_of(x$moments, "moment"), ", ",
    count_of(x$moments - x$df, "parameter")
  )
  cat("\nCoefficients:\n")
}

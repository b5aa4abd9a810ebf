#' @rdname iv_fit_methods
#' @export
tidy.iv_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ..., # nolint: object_name_linter.
                        vcov = NULL, cluster = NULL, df = NULL) {
  refuse_unused(tidy_arguments, idle_in_tables)
  tidy_coefficients(with_variance(x, vcov, cluster, df, "vcov"), conf.int, conf.level)
}

# `fit` has the variance to use, and its degrees as `df.t`.
tidy_coefficients <- function(fit, intervals, level) {
  table <- coefficient_table(fit)
  frame <- data.frame(rownames(table), table)
  names(frame) <- c("term", "estimate", "std.error", "statistic", "p.value")
  if (check_flag(intervals, "conf.int")) {
    frame[c("conf.low", "conf.high")] <- as.data.frame(t_intervals(fit, level, "conf.level"))
  }
  as_tidy(frame)
}

#' @rdname iv_fit_methods
#' @export
glance.iv_fit <- function(x, ..., cluster = NULL) {
  refuse_unused(glance_arguments, idle_in_summaries)
  x <- up_to_date(x)
  if (!is.null(cluster)) x <- glanced_by(x, cluster)
  intercept <- has_constant(x$design)
  strength <- usual_strength(x)
  columns <- list(
    r.squared = r_squared(x),
    adj.r.squared = 1 - (1 - r_squared(x)) * (x$nobs - intercept) / x$df.residual,
    sigma = x$sigma, df.residual = x$df.residual, nobs = x$nobs, estimator = x$estimator,
    vcov.type = (if (x$vcov_type == "HAC") dependence_of(x$design)$errors) %||% x$vcov_type,
    instruments = x$sizes[["instruments"]],
    first.stage.f = min(strength$partial_f), effective.f = strength$effective_f,
    nclusters = nonzero_or_na(own_clusters(x))
  )
  absorbed <- if (is_absorbed(x$design)) effect_levels(effect_sizes(x$design))
  as_glance(c(columns, absorbed), fit_lines(x, strength, mapped_lines(...)), ...)
}

# As far as glance() looks, the fit that has these clusters in place of its own.
glanced_by <- function(fit, cluster) {
  fit$design <- with_clusters(fit$design, design_labels(fit, cluster))
  fit$sizes[["clusters"]] <- cluster_count(fit$design)
  replace(fit, "vcov_type", "cluster")
}

usual_strength <- function(fit) {
  if (!is_instrumented(fit) || is_dynamic(fit)) {
    return(list(partial_f = NA_real_, effective_f = NA_real_))
  }
  inputs <- list(model = model_inputs(fit$design))
  run_engine("iv_first_stage_f", inputs, check_threads(NULL))
}

is_instrumented <- function(fit) length(fit$endogenous) > 0 && fit$estimator != "ols"

homoskedastic <- function(text) paste(text, "(homoskedastic)")

# Beside robust errors the partial F says what it assumes: in its label or, if `gof_map` has `asked`
# for the plain label, in its cell.
first_stage_lines <- function(fit, strength, asked) {
  first <- lapply(strength$partial_f, table_number, 1)
  names(first) <- paste0("First-stage F", if (length(first) > 1) sprintf(" (%s)", fit$endogenous))
  if (!is_instrumented(fit) || !has_robust_errors(fit)) {
    return(first)
  }
  if (any(names(first) %in% asked)) {
    return(lapply(first, homoskedastic))
  }
  stats::setNames(first, homoskedastic(names(first)))
}

fit_lines <- function(fit, strength, asked) {
  c(
    if (is_instrumented(fit)) list(Instruments = table_number(fit$sizes[["instruments"]])),
    first_stage_lines(fit, strength, asked),
    list("Effective F" = table_number(strength$effective_f, 1)),
    if (uses_clusters(fit)) cluster_line(cluster_ways_of(fit$design)),
    effect_lines(fit_layout(fit)$effects)
  )
}

#' @rdname iv_fit_methods
#' @export
augment.iv_fit <- function(x, data = NULL, newdata = NULL, ...) {
  refuse_unused("conf.level", c(idle_in_predictions, type.predict = "response"))
  if (!is.null(newdata)) {
    return(as_tidy(cbind(as.data.frame(newdata), .fitted = unname(predict(x, newdata)))))
  }
  frame <- if (is.null(data)) fit_variables(x) else rows_of_fit(x, as.data.frame(data))
  as_tidy(cbind(frame, .fitted = unname(x$fitted.values), .resid = unname(x$residuals)))
}

fit_variables <- function(fit) {
  regressors <- model.matrix(fit, "regressors")
  frame <- as.data.frame(regressors[, colnames(regressors) != "(Intercept)", drop = FALSE])
  response <- list(unname(fit$fitted.values + fit$residuals))
  cbind(list2DF(stats::setNames(response, fit$design$response)), frame)
}

rows_of_fit <- function(fit, data) {
  refuse_dynamic(fit, "A call with `data`", "Its rows are those that plm transformed.")
  rows <- locate_rows(without_dropped_rows(fit), data)
  if (is.null(rows)) {
    refuse(
      "`data` must be the data of the fit.",
      "It lacks some rows that the fit used, or has other values under their row names.",
      "Pass the data as the fit had them, unsorted and unfiltered, or other data as `newdata`."
    )
  }
  data[rows, , drop = FALSE]
}

without_dropped_rows <- function(fit) {
  design <- fit$design
  rows <- rows_used(fit)
  for (part in c("endogenous", "controls", "instruments")) {
    design[[part]] <- select_rows(design[[part]], rows)
  }
  for (part in c("y", "offset", "row_names")) design[[part]] <- design[[part]][rows]
  design$source$rows <- design$source$rows[rows]
  design
}

#' @rdname partial_lm_methods
#' @export
predict.partial_lm <- function(object, newdata = NULL, type = "response", ...,
                               se.fit = FALSE, # nolint: object_name_linter.
                               interval = "none", level = 0.95) {
  refuse_unused(predict_arguments, idle_in_predictions)
  type <- check_choice(type, "type", c("response", "curve"))
  wanted <- wanted_errors(se.fit, interval, level, object)
  rows <- if (!is.null(newdata)) new_series_rows(object, newdata, type)
  values <- if (is.null(rows)) {
    if (type == "curve") object$curve else object$fitted.values
  } else {
    series_values(object, rows, newdata)
  }
  errors <- if (!is.null(wanted)) prediction_errors(object, rows, type)
  degrees <- object[["t_degrees"]] %||% object$df.residual
  as_predictions(values, errors, wanted, degrees, object, if (is.null(rows)) object$na.action)
}

new_series_rows <- function(fit, newdata, type) {
  list(
    smooth = new_series_part(fit, "basis", newdata, constant = fit$options$basis == "given"),
    linear = if (type == "response") new_series_part(fit, "regressors", newdata, constant = FALSE)
  )
}

series_values <- function(fit, rows, newdata) {
  values <- if (fit$options$basis == "given") {
    block_times(rows$smooth$block, fit$basis_coefficients)
  } else {
    curve_at(fit, caution_outside(block_matrix(rows$smooth$block), fit$smooth))
  }
  values <- stats::setNames(values, rows$smooth$rows)
  if (is.null(rows$linear)) {
    return(values)
  }
  if (!is.null(fit$design[["fixed"]])) values <- values + effects_at(fit, newdata)
  values + block_times(rows$linear$block, fit$coefficients) + rows$linear$offset +
    rows$smooth$offset
}

prediction_errors <- function(fit, rows, type) {
  own <- series_inputs(fit, "Standard errors of predictions")
  smooth <- rows$smooth$block %||% own$smooth
  linear <- if (type == "curve") {
    repeated_row(0, own$linear$names, block_rows(smooth))
  } else {
    rows$linear$block %||% own$linear
  }
  series_errors(fit, linear, smooth)
}

repeated_row <- function(values, names, rows) {
  new_block(names, rows, matrix(rep(values, each = rows), rows, length(names)))
}

# The standard errors of the fit at the rows of two blocks. A row with a missing value has none.
series_errors <- function(fit, linear, smooth) {
  own <- series_inputs(fit)
  sums <- function(block) block_times(block, rep(1, length(block$names)))
  complete <- which(!is.na(sums(linear) + sums(smooth)))
  extended <- function(known, new) {
    stacked <- rbind(as_sparse(known), as_sparse(select_rows(new, complete)))
    as_block(structure(stacked, Dimnames = list(NULL, known$names)), "columns")
  }
  inputs <- c(own[!names(own) %in% c("y", "linear", "smooth")], fit$options["vcov"], list(
    y = unname(fit$residuals), linear = extended(own$linear, linear),
    smooth = extended(own$smooth, smooth), all_rows = fit$nobs + length(complete),
    df_residual = fit$df.residual
  ))
  errors <- if (length(complete) > 0) {
    run_engine("partial_lm_errors", inputs, check_threads(NULL))$errors
  }
  replace(rep(NA_real_, block_rows(smooth)), complete, errors)
}

# The model of a fit, as the engine reads it. Its response lacks any offset and absorbed effects.
series_inputs <- function(fit, purpose) {
  kept <- fit[["band_inputs"]]
  if (is.null(kept)) {
    refuse(
      paste(purpose, "need the data of the fit."),
      "An earlier release made this fit, and did not keep them.", "Fit it again with `update()`."
    )
  }
  kept$smooth <- kept[["smooth"]] %||% as_block(fit$smooth, "z")
  c(kept, effect_inputs(fit$design), list(
    y = unname(block_times(kept$linear, fit$coefficients) + fit$curve + fit$residuals),
    response = "y", weights = fit$weights, basis = fit$options$basis, size = fit[["size"]] %||% 0L
  ))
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

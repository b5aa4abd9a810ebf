#' @rdname iv_fit_methods
#' @param se.fit,interval For `predict()`, whether to give standard errors, and `"confidence"` for
#'   intervals of the mean, as in [predict.lm()]. They use the fit's variance and, if the
#'   coefficients have different degrees of freedom, the smallest. They are not available for a fit
#'   with absorbed effects.
#' @importFrom stats predict
#' @export
predict.iv_fit <- function(object, newdata = NULL, ..., type = "response",
                           se.fit = FALSE, # nolint: object_name_linter.
                           interval = "none", level = 0.95) {
  refuse_unused(predict_arguments, idle_in_predictions)
  check_type(type, "response")
  wanted <- wanted_errors(se.fit, interval, level, object)
  if (is.null(newdata)) {
    predicted <- object$fitted.values
    block <- if (!is.null(wanted)) own_regressors(object)
  } else {
    regressors <- regressor_block(object$design, newdata)
    block <- regressors$block
    predicted <- block_times(block, object$coefficients) + (regressors$offset %||% 0)
    predicted <- if (is_absorbed(object$design)) {
      predicted + effects_at(object, newdata, is.na(predicted))
    } else {
      without_unidentified(predicted, unidentified_rows(object, block))
    }
    names(predicted) <- rownames(newdata)
  }
  errors <- if (!is.null(wanted)) combination_errors(as_sparse(block), object)
  degrees <- min(with_variance(object, NULL, NULL, NULL, "vcov")$df.t, na.rm = TRUE)
  as_predictions(predicted, errors, wanted, degrees, object, if (is.null(newdata)) object$na.action)
}

own_regressors <- function(fit) {
  columns <- bind_blocks(fit$design[c("controls", "endogenous")])
  select_rows(select_columns(columns, names(fit$coefficients)), rows_used(fit))
}

# The standard error of each row's combination of the coefficients.
combination_errors <- function(rows, fit) {
  estimated <- !is.na(fit$coefficients)
  rows <- rows[, estimated, drop = FALSE]
  variance <- fit$vcov[estimated, estimated, drop = FALSE]
  lacking <- as.vector(abs(rows) %*% is.na(diag(variance))) > 0
  squares <- Matrix::rowSums((rows %*% replace(variance, is.na(variance), 0)) * rows)
  replace(sqrt(pmax(squares, 0)), which(lacking), NA)
}

# What a call of predict() asks for beside the values; NULL for nothing.
wanted_errors <- function(errors, interval, level, fit) {
  if (is.character(interval) && isTRUE(pmatch(interval, "prediction") == 1)) {
    refuse(
      "`interval` must be \"none\" or \"confidence\".",
      "An interval for a new outcome would need the distribution of its error, which is unknown."
    )
  }
  kinds <- c("none", "confidence")
  if (is.character(interval) && !anyNA(pmatch(interval, kinds))) {
    interval <- kinds[pmatch(interval, kinds)]
  }
  interval <- check_choice(interval, "interval", kinds) != "none"
  if (!check_flag(errors, "se.fit") && !interval) {
    return(NULL)
  }
  if (is_absorbed(fit$design)) {
    refuse(
      "A prediction from absorbed effects has no standard error.",
      "The fit has no variance for them.", "Write the effects as factors among the regressors."
    )
  }
  list(errors = errors, level = if (interval) check_probability(level, "level"))
}

# In the shapes of predict.lm(). `omitted` puts back the rows that na.exclude() left out.
as_predictions <- function(values, errors, wanted, degrees, fit, omitted) {
  if (is.null(wanted)) {
    return(stats::napredict(omitted, values))
  }
  if (anyNA(errors[!is.na(values)])) {
    caution("Some predictions have no standard error: a variance is missing or negative.")
  }
  errors <- stats::setNames(ifelse(is.na(values), NA_real_, errors), names(values))
  if (!is.null(wanted$level)) {
    half <- errors * stats::qt((1 + wanted$level) / 2, degrees)
    values <- cbind(fit = values, lwr = values - half, upr = values + half)
  }
  values <- stats::napredict(omitted, values)
  if (!wanted$errors) {
    return(values)
  }
  list(
    fit = values, se.fit = stats::napredict(omitted, errors), df = degrees,
    residual.scale = fit$sigma
  )
}

#' Plot the first stage and the reduced form
#'
#' Plots an endogenous regressor and the response against the instrument. The controls and fixed
#' effects are partialled out of each variable, and its mean is added back. The IV estimate is the
#' ratio of the two slopes.
#'
#' Several instruments are combined into the first-stage fitted values, so the slope of the first
#' stage is then one. With many instruments those fitted values are partly noise, and the first
#' stage looks stronger than it is. A fit by a jackknife estimator therefore plots its own leave-out
#' fitted values. Every other estimator shows the picture for 2SLS. With several endogenous
#' regressors, the plot uses the part of the fitted values that is unrelated to the other
#' regressors.
#'
#' A fit without an endogenous regressor shows its residuals against its fitted values.
#'
#' @param x A fit from [iv_fit()].
#' @param parm The name of the endogenous regressor; by default the first.
#' @param bins The number of bins of a binned scatter plot, which shows the weighted means of groups
#'   of about equal size. With 0 every observation is drawn. The default is 0 up to 500
#'   observations, and 20 beyond.
#' @param ... Graphical parameters for each panel.
#' @return A data frame of the points, invisibly.
#' @examples
#' plot(iv_fit(mpg ~ am | wt | disp, mtcars))
#' @export
plot.iv_fit <- function(x, parm = NULL, bins = NULL, ...) {
  refuse_unused(plot_arguments())
  refuse_dynamic(x, "`plot()`", "Plot `residuals()` against `fitted()`.")
  parm <- check_parameter(parm, x$endogenous, "endogenous regressor") %||% x$endogenous[1]
  bins <- check_whole(bins %||% if (x$nobs > 500) 20 else 0, "bins", 0, limits$rows)
  weights <- x[["weights"]] %||% rep(1, x$nobs)
  if (is.na(parm)) {
    points <- binned(data.frame(fitted = x$fitted.values, residual = x$residuals), weights, bins)
    plot_points(points, bins, list(xlab = "Fitted value", ylab = "Residual"), ...)
    graphics::abline(h = 0, col = line_colours(1), lwd = 2)
    return(invisible(points))
  }
  stages <- stage_columns(x, parm, weights)
  points <- binned(sweep(stages$columns, 2, stages$means, `+`), weights, bins)
  local_par(mfrow = c(1, 2))
  for (k in 2:3) {
    index <- stages$columns$instrument
    slope <- sum(weights * index * stages$columns[[k]]) / sum(weights * index^2)
    look <- list(
      main = c("First stage", "Reduced form")[k - 1], xlab = stages$labels[1],
      ylab = stages$labels[k]
    )
    plot_points(points[c(1, k)], bins, look, ...)
    intercept <- stages$means[k] - slope * stages$means[1]
    graphics::abline(intercept, slope, col = line_colours(1), lwd = 2)
    graphics::mtext(paste("slope", format(slope, digits = 3)), line = 0.3, cex = 0.85)
  }
  invisible(points)
}

# What the controls leave of the instrument, the regressor and the response; their means and names.
stage_columns <- function(fit, parm, weights) {
  design <- fit$design
  own <- fit$estimator %in% jackknife_estimators
  options <- if (own) fit$options else list(estimator = "2sls", fuller = 1)
  inputs <- c(list(model = model_inputs(design)), options)
  output <- run_engine("iv_stages", inputs, check_threads(NULL))
  at <- match(parm, fit$endogenous)
  lone <- !own && length(design$instruments$names) == 1
  # This is orthogonal to every other regressor, and has the product one with its own.
  direction <- drop(output$projected %*% output$unscaled[, at])
  index <- if (lone) output$partialled[, 3] else direction / sum(direction^2)
  regressor <- block_matrix(select_columns(design$endogenous, at))
  raw <- cbind(if (lone) block_matrix(design$instruments) else regressor, regressor, design$y)
  means <- colSums(weights * raw[rows_used(fit), , drop = FALSE]) / sum(weights)
  columns <- data.frame(
    instrument = index, regressor = output$partialled[, 1 + at], response = output$partialled[, 1]
  )
  label <- paste(if (own) "Jackknife" else "First-stage", "fit of", parm)
  list(
    columns = columns / sqrt(weights), means = unname(means) * has_constant(design),
    labels = c(if (lone) design$instruments$names else label, parm, design$response)
  )
}

# Weighted means in groups by the first column. Rows that tie in it stay together.
binned <- function(columns, weights, bins) {
  if (bins == 0) {
    return(columns)
  }
  places <- round(columns[[1]] / diff(range(columns[[1]])), 8)
  groups <- ceiling(bins * rank(places) / length(places))
  means <- rowsum(columns * weights, groups) / drop(rowsum(weights, groups))
  structure(means, row.names = seq_len(nrow(means)))
}

plot_points <- function(points, bins, look, ...) {
  marks <- if (bins > 0) list(pch = 19, col = "grey25") else list(col = "grey55")
  plot_with(c(list(x = points[[1]], y = points[[2]], bty = "l"), marks, look), ...)
}

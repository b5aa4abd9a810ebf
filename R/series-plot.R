#' @rdname partial_lm_methods
#' @export
plot.partial_lm <- function(x, type = "curve", ...) {
  type <- check_choice(type, "type", c("curve", "draws"))
  refuse_unused(c(plot_arguments(), if (type == "draws") c("border", "density", "angle", "labels")))
  if (type == "draws" && x$B == 0) refuse("`x` has no draws.", "Run it with `B` above zero.")
  panels <- if (type == "draws") ncol(x$draws) else max(1, ncol(x[["smooth"]]))
  if (panels > 1) local_par(mfrow = rev(grDevices::n2mfrow(min(panels, 6))))
  for (k in seq_len(panels)) {
    if (type == "draws") plot_t_draws(x, k, ...) else plot_curve(curve_panel(x, k), x, ...)
  }
  invisible(x)
}

# The curve along one variable, at each row (`at`, `height`) and on a grid (`line`, `band`).
curve_panel <- function(fit, variable) {
  if (fit$options$basis == "given") {
    line <- list(x = range(fit$curve), y = range(fit$curve))
    return(list(at = fit$curve, height = fit$curve, line = line, label = "Fit of the controls"))
  }
  at <- fit$smooth[, variable]
  grid <- seq(min(at), max(at), length.out = 301)
  medians <- apply(fit$smooth, 2, stats::median)
  points <- matrix(medians, length(at) + length(grid), length(medians), byrow = TRUE)
  points[, variable] <- c(at, grid)
  heights <- curve_at(fit, points)
  half <- band_widths(fit, points[-seq_along(at), , drop = FALSE])
  line <- list(x = grid, y = heights[-seq_along(at)])
  band <- if (!is.null(half)) list(x = c(grid, rev(grid)), y = c(line$y - half, rev(line$y + half)))
  list(
    at = at, height = heights[seq_along(at)], line = line, band = band,
    label = colnames(fit$smooth)[variable]
  )
}

# Half the width of the pointwise band at the rows of a matrix. A fit of release 0.1.0 has none.
band_widths <- function(fit, points) {
  if (is.null(fit[["band_inputs"]])) {
    return(NULL)
  }
  linear <- fit$band_inputs$linear
  weights <- fit$weights %||% rep(1, fit$nobs)
  means <- as.vector(weights %*% as_sparse(linear)) / sum(weights)
  at_means <- repeated_row(means, linear$names, nrow(points))
  errors <- series_errors(fit, at_means, as_block(points, "z"))
  errors * stats::qt(1 - fit$alpha / 2, fit[["t_degrees"]] %||% fit$df.residual)
}

plot_curve <- function(panel, fit, xlab = panel$label,
                       ylab = paste("Partial residual of", deparse1(fit$formula[[2]])),
                       col = "grey55", bty = "l", ...) {
  colour <- line_colours(1)
  graphics::plot(
    panel$at, panel$height + fit$residuals, xlab = xlab, ylab = ylab, col = col, bty = bty, ...
  )
  # An opaque band would hide the points, and not every device blends colours.
  blends <- isTRUE(grDevices::dev.capabilities("semiTransparency")[[1]])
  if (!is.null(panel$band)) {
    fill <- if (blends) grDevices::adjustcolor(colour, 0.25) else NA
    graphics::polygon(panel$band, col = fill, border = if (blends) NA else colour)
  }
  graphics::lines(panel$line, lwd = 2, col = colour)
}

plot_t_draws <- function(fit, k, main = colnames(fit$draws)[k], xlab = "t-ratio", ylab = "Density",
                         xlim = range(bars$breaks, observed),
                         ylim = c(0, 1.3 * max(bars$density, stats::dnorm(0))),
                         col = "grey82", border = "white", ...) {
  bars <- graphics::hist(fit$t_draws[, k], breaks = 40, plot = FALSE)
  observed <- fit$table$value[fit$table$reference %in% c("percentile_t", "wild")][k]
  graphics::plot(
    bars,
    freq = FALSE, main = main, xlab = xlab, ylab = ylab, xlim = xlim, ylim = ylim, col = col,
    border = border, ...
  )
  grid <- seq(-4, 4, by = 0.05)
  graphics::lines(grid, stats::dnorm(grid), lwd = 2, col = line_colours(1))
  graphics::abline(v = observed, lwd = 3, col = observed_colour)
  graphics::legend(
    if (observed > 0) "topleft" else "topright", c("bootstrap", "normal", "observed"),
    col = c(col[1], line_colours(1), observed_colour), lwd = c(8, 2, 3), bty = "n"
  )
}

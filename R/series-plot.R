#' @rdname partial_lm_methods
#' @export
plot.partial_lm <- function(x, type = "curve", ...) {
  type <- check_choice(type, "type", c("curve", "draws"))
  refuse_unused(c(plot_arguments(), if (type == "draws") c("border", "density", "angle", "labels")))
  if (type == "draws" && x$B == 0) refuse("`x` has no draws.", "Run it with `B` above zero.")
  panels <- if (type == "draws") ncol(x$draws) else max(1, ncol(x[["smooth"]]))
  if (panels > 1) {
    old <- graphics::par(mfrow = rev(grDevices::n2mfrow(min(panels, 6))))
    on.exit(graphics::par(old))
  }
  for (k in seq_len(panels)) {
    if (type == "draws") plot_t_draws(x, k, ...) else plot_curve(curve_panel(x, k), x, ...)
  }
  invisible(x)
}

# The curve along one variable, at each row (`at`, `height`) and on a grid (`line`).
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
  list(
    at = at, height = heights[seq_along(at)], line = list(x = grid, y = heights[-seq_along(at)]),
    label = colnames(fit$smooth)[variable]
  )
}

plot_curve <- function(panel, fit, xlab = panel$label,
                       ylab = paste("Partial residual of", deparse1(fit$formula[[2]])),
                       col = "grey55", ...) {
  graphics::plot(panel$at, panel$height + fit$residuals, xlab = xlab, ylab = ylab, col = col, ...)
  graphics::lines(panel$line, lwd = 2, col = "firebrick")
}

plot_t_draws <- function(fit, k, main = colnames(fit$draws)[k], xlab = "t-ratio", ylab = "Density",
                         xlim = range(bars$breaks, observed),
                         ylim = c(0, 1.3 * max(bars$density, stats::dnorm(0))),
                         col = "grey85", border = "white", ...) {
  bars <- graphics::hist(fit$t_draws[, k], breaks = 40, plot = FALSE)
  observed <- fit$table$value[fit$table$reference == "percentile_t"][k]
  graphics::plot(
    bars,
    freq = FALSE, main = main, xlab = xlab, ylab = ylab, xlim = xlim, ylim = ylim, col = col,
    border = border, ...
  )
  grid <- seq(-4, 4, by = 0.05)
  graphics::lines(grid, stats::dnorm(grid), lwd = 2, col = "steelblue")
  graphics::abline(v = observed, lwd = 2, col = "firebrick")
  graphics::legend(
    if (observed > 0) "topleft" else "topright", c("bootstrap", "normal", "observed"),
    col = c(col[1], "steelblue", "firebrick"), lwd = c(8, 2, 2), bty = "n"
  )
}

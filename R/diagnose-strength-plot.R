#' @rdname iv_strength
#' @export
plot.iv_strength <- function(x, ...) {
  refuse_unused(plot_arguments())
  rows <- strength_rows(x)
  rows <- rows[rows$measure != "kp_lm", ]
  # The jackknife measures can be negative, which a logarithmic axis cannot show.
  lowest <- min(0.5, rows$statistic[rows$statistic > 0.01])
  at <- pmax(rows$statistic, lowest)
  local_par(mai = label_margins(rows$label))
  look <- list(
    xlim = range(lowest, 1.5 * at, rows$threshold, na.rm = TRUE), log = "x", xaxt = "n",
    main = "Strength of the instruments", xlab = "Value, on a logarithmic scale"
  )
  plot_lines(rows$label, look, ...)
  graphics::axis(1, graphics::axTicks(1), format_each(graphics::axTicks(1), 6))
  heights <- seq_along(at)
  colours <- c(line_colours(1), observed_colour, "grey45")
  verdict <- match(rows$statistic > rows$threshold, c(TRUE, FALSE, NA))
  graphics::segments(rows$threshold, heights - 0.25, y1 = heights + 0.25, lwd = 2)
  graphics::points(at, heights, pch = c(16, 17, 1)[verdict], col = colours[verdict], cex = 1.3)
  graphics::text(at, heights, format_each(rows$statistic, 3), pos = 3, cex = 0.8, xpd = NA)
  shown <- c(sort(unique(verdict)), 4)
  key_above(
    c("strong", "weak", "unknown", "threshold")[shown], pch = c(16, 17, 1, 124)[shown],
    col = c(colours, "black")[shown]
  )
  invisible(x)
}

#' @rdname econboot_test
#' @export
plot.econboot_test <- function(x, which = "distribution", statistic = NULL, ...) {
  is_joint <- !is.null(x[["joint"]])
  if (is_joint && missing(which)) which <- "set"
  which <- check_choice(which, "which", c("distribution", if (is_joint) "set" else "p.value"))
  if (which != "distribution") {
    draw <- if (is_joint) plot_joint_set else plot_p_values
    refuse_unused(plot_arguments(draw))
    rule <- paste("left out of a plot of", if (is_joint) "the set" else "p-values")
    check_that(is.null(statistic), "statistic", rule, statistic)
    draw(x, ...)
  } else {
    refuse_unused(c(plot_arguments(), "border"))
    columns <- colnames(x$draws) %||% names(x$statistic)
    plot_distribution(x, check_choice(statistic %||% columns[1], "statistic", columns), ...)
  }
  invisible(x)
}

plot_distribution <- function(x, column, col = "grey82", border = "white", ...) {
  if (x$B > 0 && all(is.na(x$draws[, column]))) {
    refuse(sprintf("There are no draws of `%s` to plot.", column), "The result's notes say why.")
  }
  name <- if (column %in% x$table$statistic) column else names(x$statistic)
  own <- x$table$statistic == name
  observed <- x$table$value[own][1]
  critical <- critical_values(x, name, column)
  curves <- which(own[!x$simulated])
  points <- x$density$x[, curves, drop = FALSE]
  heights <- x$density$y[, curves, drop = FALSE]
  bars <- if (x$B > 0) bulk_histogram(x$draws[, column], 1.1 * critical)
  # A chi-squared density on one degree has a pole, which would flatten everything else.
  top <- max(bars$density, if (length(heights) > 0) heights[-(1:2), ])
  defaults <- list(
    x = NA, xlim = range(bars$breaks, points, observed, 1.1 * critical), ylim = c(0, 1.3 * top),
    xlab = name, ylab = "Density", main = wrapped(x$method), bty = "l", yaxs = "i"
  )
  look <- plot_with(defaults, ...)
  if (x$B > 0) {
    graphics::rect(utils::head(bars$breaks, -1), 0, bars$breaks[-1], bars$density,
                   col = col, border = border)
    graphics::box(bty = look$bty)
  }
  colours <- line_colours(length(curves))
  for (k in seq_along(curves)) {
    below <- replace(heights[, k], heights[, k] > 1.05 * top, NA)
    graphics::lines(points[, k], below, col = colours[k], lty = k, lwd = 2)
  }
  for (at in critical) graphics::segments(at, 0, at, top, lty = 3, lwd = 2)
  graphics::segments(observed, 0, observed, top, col = observed_colour, lwd = 3)
  key <- data.frame(
    label = c(if (name == column) "bootstrap" else paste(column, "bootstrap"),
              x$table$reference[own & !x$simulated], "observed"),
    colour = c(col[1], colours, observed_colour), type = c(1, seq_along(curves), 1),
    width = c(8, rep(2, length(curves)), 3)
  )
  if (x$B == 0) key <- key[-1, ]
  if (length(critical) > 0) {
    key <- rbind(key, list(paste(format_percent(x$alpha), "critical value"), "black", 3, 2))
  }
  graphics::legend("top", key$label, col = key$colour, lty = key$type, lwd = key$width,
                   bty = "n", ncol = 3, cex = 0.85)
}

# Densities of all the draws, over the range that holds all but the wildest, and `reach`.
bulk_histogram <- function(draws, reach = NULL) {
  draws <- draws[!is.na(draws)]
  ends <- stats::quantile(draws, c(0.002, 0.998), names = FALSE)
  quartiles <- stats::quantile(draws, c(0.25, 0.75), names = FALSE)
  # A heavy tail would leave the bulk in a single bar.
  fences <- quartiles + c(-6, 6) * diff(quartiles)
  if (diff(quartiles) > 0) ends <- c(max(ends[1], fences[1]), min(ends[2], fences[2]))
  breaks <- pretty(c(ends, reach), n = min(50, max(8, sqrt(length(draws)))), min.n = 2)
  counts <- tabulate(findInterval(draws, breaks, rightmost.closed = TRUE), length(breaks) - 1)
  list(breaks = breaks, density = counts / length(draws) / diff(breaks))
}

# That of the plotted draws, or else of the test's own reference. A t-test's is for the absolute
# statistic; one with equal tails has none that holds on both sides.
critical_values <- function(test, name, column) {
  rows <- cbind(test$table, simulated = test$simulated)[test$table$statistic == name, ]
  at <- order(rows$reference != column, !rows$simulated, rows$reference != test$reference)[1]
  critical <- rows$critical[at] * if (name == "t") c(-1, 1) else 1
  critical[is.finite(critical) & !identical(test$options[["tails"]], "equal")]
}

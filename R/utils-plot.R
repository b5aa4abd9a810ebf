# The colours and frames that the plots share.

observed_colour <- "#D55E00"

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
line_colours <- function(count) {
  rep_len(c("#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"), count)
}

wrapped <- function(title) paste(strwrap(title, 55), collapse = "\n")

# plot() with the settings in `look`, save those that the user's `...` replace. Returns those used.
plot_with <- function(look, ...) {
  look <- utils::modifyList(look, list(...))
  do.call(graphics::plot, look)
  invisible(look)
}

# Sets `settings` until the calling function ends.
local_par <- function(..., frame = parent.frame()) {
  old <- graphics::par(...)
  do.call(on.exit, list(as.call(list(graphics::par, old)), TRUE, FALSE), envir = frame)
}

# Margins with room on the left for `labels`.
label_margins <- function(labels) {
  replace(graphics::par("mai"), 2, max(graphics::strwidth(labels, "inches", cex = 0.85)) + 0.35)
}

# An empty plot with a line for each label, the first at the top. Its height is its number.
plot_lines <- function(labels, look, ...) {
  frame <- list(
    x = NA, y = NA, ylim = c(length(labels) + 0.5, 0.5), yaxt = "n", ylab = "", bty = "l"
  )
  look <- plot_with(c(frame, look), ...)
  graphics::abline(h = seq_along(labels), col = "grey92")
  # axis() would leave out labels that touch.
  size <- 0.85 * graphics::par("cex")
  graphics::mtext(labels, 2, 0.5, at = seq_along(labels), las = 1, cex = size)
  invisible(look)
}

# A key in one line, just above the plot.
key_above <- function(labels, ...) {
  graphics::legend(
    graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"), paste0(labels, "  "), ...,
    horiz = TRUE, xjust = 0.5, yjust = 0.1, xpd = NA, bty = "n", cex = 0.85
  )
}

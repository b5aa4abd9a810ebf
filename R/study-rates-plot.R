#' Plot rejection rates
#'
#' Draws the rates of [rejection_rates()] against one parameter, with a line for each reference and
#' a panel for each statistic and each combination of the other parameters. Bars span two standard
#' errors either way, and the dotted line is the level. Use `subset()` for fewer lines or panels; a
#' page holds nine, or up to twelve if that is all.
#'
#' The study `"exogeneity"` has twelve statistics. So its tests of exogeneity share a panel, as do
#' the t-tests after them, with a colour for each and dashes for the asymptotic references.
#'
#' @param x The result of [rejection_rates()], or some of its rows.
#' @param against The parameter on the horizontal axis. The default is the one with most values.
#' @param ... Passed to [plot()] for each panel, such as `ylim` or `log = "x"`.
#' @return `x`, invisibly.
#' @examples
#' rates <- rejection_rates("series", degree = c(10, 40, 70), reps = 100, B = 99, seed = 1)
#' plot(rates)
#' @export
plot.rejection_rates <- function(x, against = NULL, ...) {
  refuse_unused(plot_arguments())
  parameters <- rate_parameters(x)
  sizes <- vapply(x[parameters], function(values) length(unique(values)), 0)
  # The garch designs are labels, which no line should join.
  default <- parameters[which.max(sizes * (parameters != "design"))]
  against <- check_choice(against %||% default, "against", parameters)
  titles <- panel_titles(x, setdiff(parameters[sizes > 1], against))
  rates <- cbind(
    as.data.frame(x), line = line_labels(x), dashed = shares_panels(x) & x$reference != "bootstrap"
  )
  panels <- split(rates, factor(titles, unique(titles)))
  lines <- unique(rates$line)
  dashes <- any(rates$dashed)
  top <- max(x$rate + 2 * x$se, attr(x, "alpha"), na.rm = TRUE)
  per_page <- if (length(panels) <= 12) length(panels) else 9
  local_par(
    mfrow = rev(grDevices::n2mfrow(per_page)), mar = c(3.2, 3.4, 2, 0.8),
    oma = c(1 + ceiling((length(lines) + dashes) / 4), 0, 0, 0), mgp = c(2.1, 0.6, 0)
  )
  for (k in seq_along(panels)) {
    frame <- list(
      x = NA, xlim = range(x[[against]]), ylim = c(0, 100 * min(1, top)), xlab = against,
      xaxt = "n", ylab = "Rejections (%)", main = names(panels)[k], bty = "l", las = 1,
      font.main = 1
    )
    plot_with(frame, ...)
    ticks <- unique(x[[against]])
    graphics::axis(1, if (length(ticks) <= 8) ticks)
    graphics::abline(h = 100 * attr(x, "alpha"), lty = 3, col = "grey40")
    draw_rates(panels[[k]], against, match(panels[[k]]$line, lines))
    if ((k - 1) %% per_page == 0) draw_rates_key(lines, dashes)
  }
  invisible(x)
}

# `subset()` would lose the attributes that record the call.
#' @export
`[.rejection_rates` <- function(x, ...) {
  refuse_unused(c("", "i", "j", "drop"))
  keep_call_attributes(NextMethod(), x)
}

keep_call_attributes <- function(part, whole) {
  if (is.data.frame(part)) {
    lost <- setdiff(names(attributes(whole)), names(attributes(part)))
    attributes(part)[lost] <- attributes(whole)[lost]
  }
  part
}

rate_parameters <- function(x) {
  parameters <- intersect(names(x), unlist(lapply(study_parameters(), names)))
  absent <- setdiff(c("statistic", "reference", "rate", "se"), names(x))
  if (length(absent) > 0 || length(parameters) == 0 || nrow(x) == 0) {
    refuse(
      "`x` must have some rows, a parameter, and `statistic`, `reference`, `rate` and `se`.",
      sprintf("It has %s and the columns %s.", count_of(nrow(x), "row"), quote_names(names(x), 10))
    )
  }
  parameters
}

# Statistics that share their references would hide one another in one panel.
has_panel_per_statistic <- function(x) nrow(unique(x[c("statistic", "reference")])) > 6

shares_panels <- function(x) !is.null(x[["pretest"]]) && has_panel_per_statistic(x)

statistic_labels <- function(x) {
  pretest <- x[["pretest"]] %||% rep(NA, nrow(x))
  ifelse(is.na(pretest), x$statistic, paste(x$statistic, "after", pretest))
}

line_labels <- function(x) {
  if (shares_panels(x)) {
    return(ifelse(is.na(x$pretest), x$statistic, x$pretest))
  }
  alone <- has_panel_per_statistic(x) || length(unique(statistic_labels(x))) == 1
  if (alone) x$reference else paste(statistic_labels(x), x$reference)
}

panel_titles <- function(x, parameters) {
  parts <- lapply(parameters, function(name) paste(name, "=", format_each(x[[name]], 7)))
  shared <- length(unique(statistic_labels(x))) > 1 && !has_panel_per_statistic(x)
  heads <- statistic_labels(x)
  if (shares_panels(x)) heads <- ifelse(is.na(x$pretest), "Exogeneity", "t after a pretest")
  if (!shared) parts <- c(list(heads), parts)
  if (length(parts) == 0) character(nrow(x)) else do.call(paste, c(parts, sep = ", "))
}

rate_symbols <- c(16, 17, 15, 1, 2, 0, 4)

draw_rates <- function(rates, against, line) {
  for (rows in split(seq_along(line), paste(line, rates$dashed))) {
    k <- line[rows[1]]
    own <- rates[rows, ]
    own <- own[order(own[[against]]), ]
    # Side by side, so that no bar hides another.
    place <- graphics::grconvertX(own[[against]], "user", "npc") + 0.01 * (k - mean(range(line)))
    at <- graphics::grconvertX(place, "npc", "user")
    colour <- line_colours(k)[k]
    low <- 100 * pmax(0, own$rate - 2 * own$se)
    graphics::segments(at, low, at, 100 * pmin(1, own$rate + 2 * own$se), col = colour)
    symbol <- if (own$dashed[1]) 4 else rep_len(rate_symbols, k)[k]
    graphics::lines(at, 100 * own$rate, "o", col = colour, pch = symbol, lty = 1 + own$dashed[1])
  }
}

draw_rates_key <- function(lines, dashes) {
  count <- length(lines)
  key <- data.frame(
    label = lines, col = line_colours(count), pch = rep_len(rate_symbols, count), lty = 1
  )
  if (dashes) key <- rbind(key, list("asymptotic", "grey40", 4, 2))
  graphics::legend(
    graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"), paste0(key$label, "  "),
    col = key$col, pch = key$pch, lty = key$lty, bty = "n", xpd = NA, xjust = 0.5, yjust = 0,
    ncol = min(nrow(key), 4)
  )
}

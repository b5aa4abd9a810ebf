#' Plot rejection rates
#'
#' Plots the rates of [rejection_rates()] against one parameter. There is a line for each bootstrap
#' or asymptotic test, and a panel for each statistic and each combination of the other parameters.
#' The bars span two standard errors either way, and the dotted line is the nominal level. Use
#' `subset()` for fewer lines or panels. A page holds nine panels, or up to twelve if there are no
#' more.
#'
#' A study run with `keep = TRUE` also has the two plots of Davidson and MacKinnon (1998), with
#' panels for each design. `type = "p.value"` draws the distribution of the p-values, which is the
#' rejection rate at every level. Under the null hypothesis, an exact test follows the dotted
#' diagonal. `type = "size_power"` draws power against actual size, so that a test gains nothing by
#' rejecting a true null too often. Give `xlim = c(0, 0.2)` to look at the usual levels.
#'
#' The study `"exogeneity"` has twelve statistics, so its tests of exogeneity share one panel and
#' the t-tests that follow them share another. Each has its own colour, and asymptotic tests are
#' dashed. In the two plots of p-values, the pretests stay at the study's `alpha`.
#'
#' @param x The result of [rejection_rates()], or some of its rows.
#' @param against The parameter on the horizontal axis of a plot of rates. The default is the one
#'   with most values.
#' @param ... Passed to [plot()] for each panel, such as `ylim` or `log = "x"`.
#' @param type `"rate"`, `"p.value"` or `"size_power"`.
#' @param null For `"size_power"`, the values of the parameters at which the null hypothesis is
#'   true, such as `list(rho = 0)`. The default is `list(distance = 0)`. Every other design is
#'   compared with the one that has these values and is otherwise the same.
#' @return `x`, invisibly.
#' @references Davidson, R. and MacKinnon, J. G. (1998). Graphical methods for investigating the
#'   size and power of hypothesis tests. *The Manchester School*, 66, 1-26.
#' @examples
#' rates <- rejection_rates("series", degree = c(10, 40, 70), reps = 100, B = 99, seed = 1)
#' plot(rates)
#'
#' rates <- rejection_rates("series", distance = c(0, 0.3), reps = 100, B = 0, keep = TRUE)
#' plot(rates, type = "p.value")
#' plot(rates, type = "size_power", null = list(distance = 0))
#' @export
plot.rejection_rates <- function(x, against = NULL, ..., type = "rate", null = NULL) {
  refuse_unused(plot_arguments())
  type <- check_plot_type(type, c("rate", "p.value", "size_power"))
  check_that(is.null(against) || type == "rate", "against", "NULL in a plot of p-values", against)
  rule <- "NULL unless `type` is \"size_power\""
  check_that(is.null(null) || type == "size_power", "null", rule, null)
  parameters <- rate_parameters(x)
  if (type == "rate") {
    plot_rates(x, parameters, against, list(...))
  } else {
    plot_rate_curves(rate_curves(x, parameters, type, null), parameters, type, list(...))
  }
  invisible(x)
}

# The types of plot.default() have always been accepted here, and have no effect.
check_plot_type <- function(type, types) {
  if (isTRUE(type %in% c("p", "l", "b", "c", "o", "s", "S", "h", "n"))) type <- types[1]
  check_choice(type, "type", types)
}

plot_rates <- function(x, parameters, against, look) {
  if (length(parameters) == 0) x[[parameters <- "design"]] <- ""
  sizes <- vapply(x[parameters], function(values) length(unique(values)), 0)
  # The garch designs are labels, which no line should join, and settings suit panels.
  is_label <- parameters %in% c("design", study_settings_names)
  default <- parameters[which.max(sizes * !is_label)]
  against <- check_choice(against %||% default, "against", parameters)
  ticks <- unique(x[[against]])
  labels <- if (is.numeric(ticks) && !anyNA(ticks)) TRUE else paste(ticks)
  if (!isTRUE(labels)) x[[against]] <- match(x[[against]], ticks)
  ticks <- unique(x[[against]])
  levels <- function(rates) unique(rates[["alpha"]] %||% attr(x, "alpha"))
  top <- max(x$rate + 2 * x$se, levels(x), na.rm = TRUE)
  frame <- list(
    xlim = range(ticks) + if (isTRUE(labels)) 0 else c(-0.3, 0.3), ylim = c(0, 100 * min(1, top)),
    xlab = against, xaxt = "n", ylab = "Rejections (%)"
  )
  draw_rate_panels(x, setdiff(parameters, against), frame, look, function(rates, line) {
    graphics::axis(1, if (length(ticks) <= 8 || !isTRUE(labels)) ticks, labels)
    if (against != "alpha") graphics::abline(h = 100 * levels(rates), lty = 3, col = "grey40")
    draw_rates(rates, against, line)
  })
}

# A panel for each combination of the `parameters`, which `draw(rates, line)` fills.
draw_rate_panels <- function(x, parameters, frame, look, draw, symbols = rate_symbols) {
  x <- with_test_labels(as.data.frame(x))
  varies <- vapply(x[parameters], function(values) length(unique(values)) > 1, NA)
  titles <- panel_titles(x, parameters[varies])
  titles <- factor(titles, unique(titles))
  labels <- line_labels(x)
  lines <- unique(labels)
  x$.dashed <- shares_panels(x) & x$reference != "bootstrap"
  dashes <- any(x$.dashed)
  per_page <- if (nlevels(titles) <= 12) nlevels(titles) else 9
  columns <- key_columns(lines, dashes)
  local_par(
    mfrow = rev(grDevices::n2mfrow(per_page)), mar = c(3.2, 3.4, 2, 0.8),
    oma = c(1 + ceiling((length(lines) + dashes) / columns), 0, 0, 0), mgp = c(2.1, 0.6, 0)
  )
  for (k in seq_len(nlevels(titles))) {
    own <- list(x = NA, y = NA, main = levels(titles)[k], bty = "l", las = 1, font.main = 1)
    do.call(plot_with, c(list(c(own, frame)), look), quote = TRUE)
    rows <- as.integer(titles) == k
    draw(x[rows, ], match(labels[rows], lines))
    if ((k - 1) %% per_page == 0) draw_rates_key(lines, dashes, symbols, columns)
  }
}

# Two tests of a user's may have the same statistic, and a bare p-value has no reference.
with_test_labels <- function(x) {
  if (!is.null(x[["test"]])) {
    alone <- is.na(x$statistic) | x$statistic == x$test
    named <- ifelse(alone, x$test, paste0(x$test, ": ", x$statistic))
    x$statistic <- ifelse(is.na(x$test), x$statistic, named)
    x$reference[is.na(x$reference)] <- "p-value"
  }
  x
}

rate_parameters <- function(x) {
  own <- attr(x, "parameters")
  known <- c(unlist(lapply(study_parameters(), names)), own, study_settings_names)
  parameters <- intersect(names(x), known)
  absent <- setdiff(c("statistic", "reference", "rate", "se"), names(x))
  if (length(absent) > 0 || (length(parameters) == 0 && is.null(own)) || nrow(x) == 0) {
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
  parts <- lapply(parameters, function(name) {
    paste(name, "=", if (is.numeric(x[[name]])) format_each(x[[name]], 7) else x[[name]])
  })
  shared <- length(unique(statistic_labels(x))) > 1 && !has_panel_per_statistic(x)
  heads <- statistic_labels(x)
  if (shares_panels(x)) heads <- ifelse(is.na(x$pretest), "Exogeneity", "t after a pretest")
  if (!shared) parts <- c(list(heads), parts)
  if (length(parts) == 0) character(nrow(x)) else do.call(paste, c(parts, sep = ", "))
}

rate_symbols <- c(16, 17, 15, 1, 2, 0, 4)

draw_rates <- function(rates, against, line) {
  for (rows in split(seq_along(line), paste(line, rates$.dashed))) {
    k <- line[rows[1]]
    own <- rates[rows, ]
    own <- own[order(own[[against]]), ]
    # Side by side, so that no bar hides another.
    place <- graphics::grconvertX(own[[against]], "user", "npc") + 0.01 * (k - mean(range(line)))
    at <- graphics::grconvertX(place, "npc", "user")
    colour <- line_colours(k)[k]
    low <- 100 * pmax(0, own$rate - 2 * own$se)
    graphics::segments(at, low, at, 100 * pmin(1, own$rate + 2 * own$se), col = colour)
    symbol <- if (own$.dashed[1]) 4 else rep_len(rate_symbols, k)[k]
    graphics::lines(at, 100 * own$rate, "o", col = colour, pch = symbol, lty = 1 + own$.dashed[1])
  }
}

# As many as fit across the device, at about twelve characters an inch.
key_columns <- function(lines, dashes) {
  widest <- max(nchar(lines), if (dashes) 10) + 6
  max(1, min(4, floor(12 * grDevices::dev.size()[1] / widest)))
}

draw_rates_key <- function(lines, dashes, symbols, columns) {
  count <- length(lines)
  key <- data.frame(
    label = lines, col = line_colours(count), pch = rep_len(symbols, count), lty = 1
  )
  if (dashes) key <- rbind(key, list("asymptotic", "grey40", if (anyNA(symbols)) NA else 4, 2))
  graphics::legend(
    graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"), paste0(key$label, "  "),
    col = key$col, pch = key$pch, lty = key$lty, bty = "n", xpd = NA, xjust = 0.5, yjust = 0,
    ncol = min(nrow(key), columns)
  )
}

#' Plot a size check
#'
#' Shows how often each test in [size_check()] rejected a true null hypothesis, with its bootstrap
#' and asymptotic versions side by side. The bars span two standard errors either way, and the
#' dotted line is the nominal level. Where a test has several asymptotic versions, the usual one is
#' named, and the others are drawn as open marks.
#'
#' @param x The result of [size_check()], or some of its rows.
#' @param ... Graphical parameters, such as `xlim`.
#' @param type `"rate"`, with a plot for each level; or `"p.value"` for the distribution of the
#'   p-values, if the check was run with `keep = TRUE`.
#' @return `x`, invisibly.
#' @examples
#' check <- size_check(mpg ~ wt | hp + disp + drat, mtcars, reps = 100, B = 99, seed = 1,
#'                     tests = c("wild_t", "ar", "clr"))
#' plot(check)
#' @export
plot.size_check <- function(x, ..., type = "rate") {
  refuse_unused(plot_arguments())
  if (check_plot_type(type, c("rate", "p.value")) == "p.value") {
    plot_rate_curves(rate_curves(x, character(), "p.value", NULL), character(), type, list(...))
  } else {
    for (rates in by_levels(x)) plot_sizes(rates, ...)
  }
  invisible(x)
}

plot_sizes <- function(x, ...) {
  rates <- size_points(x)
  labels <- unique(rates$label)
  level <- 100 * attr(x, "alpha")
  ends <- 100 * cbind(pmax(0, rates$rate - 2 * rates$se), pmin(1, rates$rate + 2 * rates$se))
  local_par(mai = label_margins(labels))
  look <- list(
    xlim = c(0, 1.15 * max(ends, 2 * level)), main = "Size of the tests on your design",
    xlab = "True null hypotheses rejected (%)"
  )
  plot_lines(labels, look, ...)
  graphics::abline(v = level, lty = 3)
  key <- data.frame(
    label = c("bootstrap", "asymptotic", "other limits"), pch = c(16, 17, 2),
    col = c(line_colours(1), observed_colour, observed_colour), shift = c(-0.18, 0.18, 0.18)
  )
  marks <- key[rates$kind, ]
  heights <- match(rates$label, labels) + marks$shift
  graphics::segments(ends[, 1], heights, ends[, 2], col = replace(marks$col, rates$kind == 3, NA))
  graphics::points(100 * rates$rate, heights, pch = marks$pch, col = marks$col)
  names <- ifelse(rates$kind == 2, rates$reference, "")
  after <- stats::ave(ends[, 2], heights, FUN = max)
  graphics::text(after, heights, names, pos = 4, offset = 0.3, cex = 0.75, col = observed_colour)
  key <- key[sort(unique(rates$kind)), ]
  key_above(key$label, pch = key$pch, col = key$col)
}

# The rates with the `label` of their line, and their `kind`: bootstrap, usual limit or another.
size_points <- function(x) {
  needed <- c("test", "statistic", "reference", "rate", "se")
  if (!all(needed %in% names(x)) || all(is.na(x$rate))) {
    refuse(
      sprintf("`x` must have some rates, and the columns %s.", quote_names(needed)),
      sprintf("It has %s and the columns %s.", count_of(nrow(x), "row"), quote_names(names(x), 10))
    )
  }
  rates <- as.data.frame(x)[!is.na(x$rate), ]
  advised <- rates$test == "advice"
  rates$label <- ifelse(advised, "Advice:", catalogue_entry(rates$test, "label"))
  if (is_series_check(x)) rates$label <- rates$test
  statistics <- tapply(rates$statistic, rates$test, function(names) length(unique(names)))
  several <- advised | statistics[rates$test] > 1
  rates$label[several] <- paste(rates$label, rates$statistic)[several]
  rates <- rates[rates$reference != "percentile", ]
  asymptotic <- !rates$reference %in% c("bootstrap", "percentile_t", "wild")
  cbind(rates, kind = 1 + asymptotic * (1 + duplicated(paste(rates$label, asymptotic))))
}

# Tests of some coefficients among several: reading `parm`, and the joint set of two.

# NULL, or different names among `names`.
check_parameters <- function(parm, names, kind) {
  if (is.null(parm)) {
    return(NULL)
  }
  parm <- unname(without_fit_prefix(parm, names))
  rule <- sprintf("the name of at least one %s: %s", kind, quote_names(names))
  check_that(is.character(parm) && length(parm) > 0 && !anyNA(parm), "parm", rule, parm)
  if (!all(parm %in% names)) {
    refuse(
      sprintf("`parm` must be %s.", rule),
      sprintf("It names %s, which is not among them.", quote_names(setdiff(parm, names)))
    )
  }
  if (anyDuplicated(parm)) {
    refuse(
      sprintf("`parm` must name each %s only once.", kind),
      sprintf("It repeats %s.", quote_names(unique(parm[duplicated(parm)])))
    )
  }
  parm
}

# Printed under an unbounded set of a test that leaves some parameters free.
weak_others_note <- paste(
  "The set is unbounded. This test is conservative, and has little power when any parameter is",
  "weakly identified, even one outside `parm`."
)

# For each of the two coefficients, the values that are in some pair of the joint set.
joint_extent <- function(test, threads = NULL) {
  extent <- invert_test(test, test$reference, test$alpha, threads)$extent
  stats::setNames(lapply(extent[c("first", "second")], as_set), names(test$null.value))
}

joint_shape <- function(extent) {
  ends <- unlist(extent)
  if (length(ends) == 0) "empty" else if (all(is.finite(ends))) "bounded" else "unbounded"
}

print_joint_set <- function(test) {
  heading <- paste(format_percent(1 - test$alpha), "joint confidence set: ")
  extent <- tryCatch(joint_extent(test), econboot_error = identity)
  if (inherits(extent, "error")) {
    return(say(heading, "not found. ", paste(extent$lines, collapse = " ")))
  }
  shape <- joint_shape(extent)
  if (shape == "empty") {
    return(say(heading, "empty. No pair of values fits, so some moment condition is false."))
  }
  words <- vapply(extent, describe_set, "")
  reach <- paste(names(extent), "ranges over", words, collapse = ", and ")
  say(heading, shape, "; plot() draws it. In it ", reach, ".")
  if (shape == "unbounded" && !is.null(test[["unbounded_note"]])) say(test$unbounded_note)
}

# Shades the pairs that the test does not reject, and marks the null value.
plot_joint_set <- function(x, xlim = NULL, ylim = NULL, points = 61, threads = NULL,
                           col = "#9ECAE1", ...) {
  points <- check_whole(points, "points", 5, 1000)
  extent <- joint_extent(x, threads)
  limits <- Map(joint_range, list(xlim, ylim), c("xlim", "ylim"), extent, x$null.value)
  axes <- lapply(limits, function(ends) seq(min(ends), max(ends), length.out = points))
  grid <- unname(as.matrix(expand.grid(axes)))
  heights <- invert_test(x, x$reference, x$alpha, threads, grid)$statistics
  # The root of the statistic is nearly linear near the edge, so it interpolates well.
  edge <- sqrt(x$table$critical[1])
  heights <- matrix(pmin(sqrt(heights), 100 * edge), points)
  # Where the statistic does not exist, nothing is rejected.
  heights[is.na(heights)] <- 0
  shape <- joint_shape(extent)
  look <- list(
    x = NA, xlim = limits[[1]], ylim = limits[[2]], xlab = names(extent)[1],
    ylab = names(extent)[2], main = wrapped(x$method), xaxs = "i", yaxs = "i",
    sub = sprintf(
      "The %s joint confidence set is %s%s.", format_percent(1 - x$alpha), shape,
      if (shape == "unbounded") ": it goes on beyond the plot" else ""
    )
  )
  plot_with(look, ...)
  graphics::.filled.contour(axes[[1]], axes[[2]], heights, c(-1, edge), col)
  if (any(heights < edge) && any(heights > edge)) {
    graphics::contour(axes[[1]], axes[[2]], heights, levels = edge, drawlabels = FALSE, add = TRUE,
                      col = line_colours(1), lwd = 2)
  }
  graphics::points(x$null.value[1], x$null.value[2], pch = 4, lwd = 2, col = observed_colour)
  graphics::box()
}

# A set without two finite ends shows no scale, so the null value stands in for one.
joint_range <- function(given, name, set, null) {
  if (!is.null(given)) {
    holds <- is.numeric(given) && length(given) == 2 && all(is.finite(given)) && diff(given) != 0
    return(check_that(holds, name, "two different finite numbers", given))
  }
  ends <- set[is.finite(set)]
  if (length(ends) < 2) ends <- c(ends, null + c(-1, 1) * max(1, abs(null)))
  grDevices::extendrange(ends, f = if (all(is.finite(set))) 0.15 else 1)
}

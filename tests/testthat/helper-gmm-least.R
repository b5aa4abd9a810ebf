# The least S of Stock and Wright, by brute force.

# `variance(g)` is that of the sums of the columns of g.
brute_s <- function(g, variance = crossprod) sum(colSums(g) * solve(variance(g), colSums(g)))

# The least of f between two ends: a grid, and then each valley that it shows.
least_between <- function(f, lower, upper, points = 60) {
  grid <- seq(lower, upper, length.out = points)
  heights <- vapply(grid, f, 0)
  valleys <- which(heights < c(Inf, heights[-points]) & heights <= c(heights[-1], Inf))
  min(heights, vapply(valleys, function(k) {
    stats::optimize(f, grid[c(max(k - 1, 1), min(k + 1, points))], tol = 1e-10)$objective
  }, 0))
}

# The least of statistic(u) over every combination u of two columns, the second alone included.
least_in_span <- function(statistic, first, second) {
  basis <- qr.Q(qr(cbind(first, second)))
  least_between(function(angle) statistic(drop(basis %*% c(cos(angle), sin(angle)))), -0.1, 3.25)
}

# Any result, without the last line that release 0.3.0 gave to the table of common_garch_test().
without_least_s <- function(x) {
  if (!is.list(x) || !is.list(x[["table"]]) || !"least_s" %in% x[["table"]][["reference"]]) {
    return(x)
  }
  own <- seq_len(length(x$table$reference) - 1)
  x$table <- if (is.data.frame(x$table)) x$table[own, ] else replace(
    x$table, TRUE, lapply(x$table, `[`, own)
  )
  x$simulated <- x$simulated[own]
  x$density[] <- lapply(x$density, function(curves) curves[, -ncol(curves), drop = FALSE])
  x$notes <- x[["notes"]][!grepl("least_s|bound holds", x[["notes"]])]
  x
}

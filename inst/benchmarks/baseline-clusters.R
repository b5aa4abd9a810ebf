# The speed baseline for the wild cluster t-test with its confidence set, at a null value of zero.
# With x the data's t-ratio at a null value, a draw's t-ratio is one polynomial in x over the root
# of another. A polynomial is a list of its coefficients, each with an entry or row for each draw.

polynomial_product <- function(left, right, multiply = `*`) {
  out <- vector("list", length(left) + length(right) - 1)
  for (i in seq_along(left)) {
    for (j in seq_along(right)) {
      term <- multiply(left[[i]], right[[j]])
      out[[i + j - 1]] <- if (is.null(out[[i + j - 1]])) term else out[[i + j - 1]] + term
    }
  }
  out
}

cluster_products <- function(left, right) drop((left * right) %*% rep(1, ncol(left)))

# The sum over the clusters of the squared scores.
score_squares <- function(scores) {
  out <- rep(list(0), 2 * length(scores) - 1)
  for (i in seq_along(scores)) {
    for (j in seq_len(i)) {
      products <- cluster_products(scores[[i]], scores[[j]])
      out[[i + j - 1]] <- out[[i + j - 1]] + (1 + (j < i)) * products
    }
  }
  out
}

# The p-value at `ratio`, with the ends of the 95% set in x. A grid shows the cells that can hold an
# end, and only the draws that change sides there are solved, by bisection.
inverted <- function(numerator, variance, ratio) {
  excess <- cbind(0, 0, -do.call(cbind, variance))
  squares <- do.call(cbind, polynomial_product(numerator, numerator))
  excess[, seq_len(ncol(squares))] <- excess[, seq_len(ncol(squares))] + squares
  reaches <- function(x) excess %*% t(outer(x, seq_len(ncol(excess)) - 1, `^`)) >= 0
  grid <- 3 * tan(seq(-1.55, 1.55, length.out = 65))
  above <- reaches(grid)
  needed <- 0.05 * nrow(excess)
  counts <- colSums(above)
  always <- colSums(above[, -1] & above[, -65])
  cells <- which(always < needed & counts[-1] + counts[-65] - always >= needed)
  ends <- lapply(cells, function(cell) {
    moving <- which(above[, cell] != above[, cell + 1])
    roots <- bisected(excess[moving, , drop = FALSE], grid[cell + 0:1], above[moving, cell])
    ranks <- order(roots)
    kept <- cumsum(c(counts[cell], 1 - 2 * above[moving[ranks], cell])) >= needed
    roots[ranks][diff(kept) != 0]
  })
  structure(mean(reaches(ratio)), statistic = ratio, ends = unlist(ends))
}

bisected <- function(coefficients, cell, starts_above) {
  roots <- rep(cell[1], nrow(coefficients))
  for (width in diff(cell) / 2^(1:36)) {
    values <- 0
    for (power in rev(seq_len(ncol(coefficients)))) {
      values <- values * (roots + width) + coefficients[, power]
    }
    roots <- roots + width * ((values >= 0) == starts_above)
  }
  roots
}

cluster_signs <- function(draws, count) matrix(2 * (stats::runif(draws * count) < 0.5) - 1, draws)

cluster_factor <- function(codes, columns) {
  max(codes) / (max(codes) - 1) * (length(codes) - 1) / (length(codes) - columns)
}

# For the coefficient of the first column of x.
cluster_t_set <- function(y, x, cluster, draws) {
  codes <- match(cluster, unique(cluster))
  inverse <- chol2inv(chol(crossprod(x)))
  coefficients <- inverse %*% crossprod(x, y)
  with_dual <- rowsum(x * drop(x %*% inverse[, 1]), codes)
  with_residuals <- rowsum(x * drop(y - x %*% coefficients), codes)
  factor <- cluster_factor(codes, ncol(x))
  error <- sqrt(factor * sum((with_residuals %*% inverse[, 1])^2))
  signs <- cluster_signs(draws, max(codes))
  sums <- list(with_residuals / error, with_dual / inverse[1, 1])
  own <- lapply(sums, function(each) drop(each %*% inverse[, 1]))
  scores <- Map(function(own, each) {
    signs %*% (diag(own) - each %*% tcrossprod(inverse, with_dual))
  }, own, sums)
  numerator <- lapply(own, function(each) drop(signs %*% each) / sqrt(factor))
  inverted(numerator, score_squares(scores), coefficients[1] / error)
}

# The same by 2SLS, for the one endogenous regressor x, several instruments z and the controls w.
cluster_iv_set <- function(y, x, z, w, cluster, draws) {
  codes <- match(cluster, unique(cluster))
  basis <- function(columns) columns %*% solve(chol(crossprod(columns)))
  w <- basis(w)
  partialled <- function(columns) columns - w %*% crossprod(w, columns)
  z <- basis(partialled(z))
  columns <- partialled(cbind(y, x))
  fits <- z %*% crossprod(z, columns)
  strength <- sum(fits[, 2]^2)
  estimate <- sum(fits[, 1] * fits[, 2]) / strength
  factor <- cluster_factor(codes, ncol(w) + 1)
  error <- sqrt(factor * sum(rowsum(fits[, 2] * columns %*% c(1, -estimate), codes)^2)) / strength
  # Mixes of y, x and their fits: the errors u, and the regressor's errors v times u'M u.
  u <- list(c(1, -estimate), c(0, error))
  left <- crossprod(columns) - crossprod(fits)
  left <- left / drop(u[[1]] %*% left %*% u[[1]])
  size <- polynomial_product(u, u, function(a, b) drop(a %*% left %*% b))
  slope <- polynomial_product(lapply(u, function(a) sum(left[2, ] * a)), u)
  v <- Map(function(size, slope) c(0, size, slope - c(0, size)), size, slope)
  flipped <- cbind(rbind(do.call(cbind, u), 0, 0), do.call(cbind, v))
  fixed <- cbind(0, 0, outer(c(0, 1, 0, 0), unlist(size)) - do.call(cbind, v))
  span <- cbind(columns, fits)
  signs <- cbind(cluster_signs(draws, max(codes)), 1)
  with_controls <- lapply(1:4, function(k) rowsum(w * span[, k], codes))
  in_controls <- lapply(1:5, function(k) Reduce(`+`, Map(`*`, with_controls, flipped[, k])))
  products <- lapply(seq_len(ncol(z)), function(k) {
    own <- rowsum(span * z[, k], codes)
    beside <- rowsum(w * z[, k], codes)
    maps <- lapply(1:5, function(j) {
      weighted <- diag(drop(own %*% flipped[, j])) - tcrossprod(in_controls[[j]], beside)
      rbind(weighted, drop(own %*% fixed[, j]))
    })
    sums <- lapply(maps, function(map) signs %*% map)
    first_stage <- lapply(maps[3:5], function(map) drop(signs %*% rowSums(map)))
    c(polynomial_product(sums[1:2], first_stage), polynomial_product(sums[3:5], first_stage))
  })
  parts <- Reduce(function(a, b) Map(`+`, a, b), products)
  totals <- lapply(parts, function(part) drop(part %*% rep(1, ncol(part))))
  top <- totals[1:4]
  bottom <- totals[5:9]
  weighted <- function(a, b, sums) polynomial_product(polynomial_product(a, b), sums)
  variance <- Map(
    function(first, cross, second) first - 2 * cross + second,
    weighted(bottom, bottom, score_squares(parts[1:4])),
    weighted(top, bottom, polynomial_product(parts[1:4], parts[5:9], cluster_products)),
    weighted(top, top, score_squares(parts[5:9]))
  )
  numerator <- lapply(polynomial_product(top, bottom), `/`, sqrt(factor))
  # The highest power of the scores cancels.
  inverted(numerator, utils::head(variance, -2), estimate / error)
}

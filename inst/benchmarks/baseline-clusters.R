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

# The sum over the clusters of the squared scores.
score_squares <- function(scores) {
  ones <- rep(1, ncol(scores[[1]]))
  out <- rep(list(0), 2 * length(scores) - 1)
  for (i in seq_along(scores)) {
    for (j in seq_len(i)) {
      products <- drop((scores[[i]] * scores[[j]]) %*% ones)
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
  drawn <- lapply(sums, function(each) signs %*% each %*% inverse)
  scores <- Map(function(own, drawn) {
    signs * rep(own, each = draws) - tcrossprod(drawn, with_dual)
  }, own, drawn)
  numerator <- lapply(drawn, function(each) each[, 1] / sqrt(factor))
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
  signs <- cluster_signs(draws, max(codes))
  with_controls <- lapply(1:4, function(k) rowsum(w * span[, k], codes))
  in_controls <- lapply(1:5, function(k) {
    signs %*% Reduce(`+`, Map(`*`, with_controls, flipped[, k]))
  })
  products <- lapply(seq_len(ncol(z)), function(k) {
    own <- rowsum(span * z[, k], codes)
    beside <- cbind(rowsum(w * z[, k], codes), own %*% fixed)
    sums <- lapply(1:5, function(j) {
      signs * rep(own %*% flipped[, j], each = draws) +
        tcrossprod(cbind(-in_controls[[j]], 1), beside[, c(seq_len(ncol(w)), ncol(w) + j)])
    })
    first_stage <- lapply(sums[3:5], rowSums)
    lapply(list(sums[1:2], sums[3:5]), polynomial_product, first_stage)
  })
  of_errors <- Reduce(function(a, b) Map(`+`, a, b), lapply(products, `[[`, 1))
  of_regressor <- Reduce(function(a, b) Map(`+`, a, b), lapply(products, `[[`, 2))
  top <- lapply(of_errors, rowSums)
  bottom <- lapply(of_regressor, rowSums)
  scores <- Map(`-`, polynomial_product(of_errors, bottom), polynomial_product(of_regressor, top))
  numerator <- lapply(polynomial_product(top, bottom), `/`, sqrt(factor))
  inverted(numerator, score_squares(utils::head(scores, -1)), estimate / error)
}

# The speed baseline for the linear bootstraps: plain R at its fastest, with whole batches of draws
# as BLAS products. Every ratio is quoted against this algebra, so it must never be made slower.
# Each function returns the bootstrap p-value, with the statistic and the draws as attributes.

# Calls `batch(size)` until there are enough draws; a batch holds at most two million numbers.
draw_in_batches <- function(draws, rows, batch) {
  largest <- max(1, 2e6 %/% rows)
  unlist(lapply(diff(unique(c(seq(0, draws, largest), draws))), batch), use.names = FALSE)
}

orthonormal <- function(columns) {
  decomposition <- qr(columns)
  qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
}

centre <- function(values) values - mean(values)

resampled <- function(values, size) {
  n <- length(values)
  matrix(values[sample.int(n, n * size, replace = TRUE)], n)
}

signs <- function(rows, size) matrix(2 * (stats::runif(rows * size) < 0.5) - 1, rows)

share_above <- function(draws, observed, size = identity) {
  structure(mean(size(draws) >= size(observed), na.rm = TRUE), statistic = observed, draws = draws)
}

# A function from outcomes, one to a column, to their HFUL residuals.
hful_residual_maker <- function(regressors, q, leverage) {
  x <- orthonormal(regressors)
  cx <- q %*% crossprod(q, x) - leverage * x
  xcx <- crossprod(x, cx)
  coefficients <- function(xy, xcy, yy, ycy) {
    left <- yy - sum(xy^2)
    moved <- xcx %*% xy
    edge <- (xcy - moved) / sqrt(left)
    bordered <- rbind(c((ycy - sum(xy * (2 * xcy - moved))) / left, edge), cbind(edge, xcx))
    root <- eigen(bordered, symmetric = TRUE, only.values = TRUE)$values[ncol(x) + 1]
    fuller <- (1 - root) / nrow(x)
    alpha <- (root - fuller) / (1 - fuller)
    solve(xcx - alpha * diag(ncol(x)), xcy - alpha * xy)
  }
  function(y) {
    xy <- crossprod(x, y)
    xcy <- crossprod(cx, y)
    yy <- colSums(y^2)
    ycy <- colSums(crossprod(q, y)^2) - colSums(leverage * y^2)
    solve_column <- function(b) coefficients(xy[, b], xcy[, b], yy[b], ycy[b])
    y - x %*% vapply(seq_along(yy), solve_column, numeric(ncol(x)))
  }
}

tuned_jackknife <- function(y, regressors, instruments, draws) {
  q <- orthonormal(instruments)
  n <- nrow(q)
  leverage <- rowSums(q^2)
  residuals_of <- hful_residual_maker(regressors, q, leverage)
  squared_projection <- if (n < ncol(q)^2 && n <= 20000) tcrossprod(q)^2
  statistic <- function(e) {
    squares <- e^2
    pairs <- if (is.null(squared_projection)) {
      apply(e, 2, function(column) sum(crossprod(q * column)^2))
    } else {
      colSums(squares * (squared_projection %*% squares))
    }
    own <- leverage * squares
    spread <- sqrt((pairs - colSums(own^2)) / ncol(q))
    (colSums(crossprod(q, e)^2) - colSums(own)) / spread + ncol(q)
  }
  e <- residuals_of(matrix(y))
  batch <- function(size) statistic(residuals_of(drop(e) * signs(n, size)))
  share_above(draw_in_batches(draws, n, batch), statistic(e))
}

# B2SLS of each column of y on the same column of x, and Sargan's J at that estimate.
b2sls_by_column <- function(y, x, q) {
  qy <- crossprod(q, y)
  qx <- crossprod(q, x)
  xpy <- colSums(qx * qy)
  xpx <- colSums(qx^2)
  xy <- colSums(x * y)
  xx <- colSums(x^2)
  share <- ncol(q) / nrow(q)
  slope <- (xpy - share * xy) / (xpx - share * xx)
  explained <- colSums(qy^2) - slope * (2 * xpy - slope * xpx)
  list(slope = slope, j = nrow(q) * explained / (colSums(y^2) - slope * (2 * xy - slope * xx)))
}

tuned_ar <- function(y, x, instruments, beta0, draws) {
  q <- orthonormal(instruments)
  statistic <- function(u) {
    explained <- colSums(crossprod(q, u)^2)
    (nrow(q) - ncol(q)) * explained / (colSums(u^2) - explained)
  }
  e <- centre(y - x * b2sls_by_column(matrix(y), matrix(x), q)$slope)
  share_above(
    draw_in_batches(draws, nrow(q), function(size) statistic(resampled(e, size))),
    statistic(matrix(y - x * beta0))
  )
}

tuned_sargan <- function(y, x, instruments, draws) {
  q <- orthonormal(instruments)
  n <- nrow(q)
  fit <- b2sls_by_column(matrix(y), matrix(x), q)
  e <- centre(y - x * fit$slope)
  first_stage <- drop(q %*% crossprod(q, x))
  v <- centre(x - first_stage)
  batch <- function(size) {
    rows <- sample.int(n, n * size, replace = TRUE)
    b2sls_by_column(matrix(e[rows], n), first_stage + matrix(v[rows], n), q)$j
  }
  share_above(draw_in_batches(draws, n, batch), fit$j)
}

tuned_dwh <- function(y, x, instruments, draws) {
  n <- length(y)
  t4 <- function(y, x, z) {
    white <- backsolve(chol(crossprod(z)), crossprod(z, cbind(y, x)), transpose = TRUE)
    xx <- sum(x^2)
    xpx <- sum(white[, 2]^2)
    ols <- sum(x * y) / xx
    contrast <- sum(white[, 1] * white[, 2]) / xpx - ols
    (n - 1) * contrast^2 / (sum(y^2) - xx * ols^2) / (1 / xpx - 1 / xx)
  }
  first_stage <- qr.fitted(qr(instruments), x)
  v <- centre(x - first_stage)
  u <- centre(y - x * sum(x * y) / sum(x^2))
  pick <- function() sample.int(n, n, replace = TRUE)
  draw <- function() {
    rows <- pick()
    t4(u[pick()], first_stage[rows] + v[pick()], instruments[rows, , drop = FALSE])
  }
  share_above(replicate(draws, draw()), t4(y, x, instruments))
}

tuned_series <- function(y, x, terms, draws) {
  q <- orthonormal(terms)
  n <- nrow(q)
  free <- n - ncol(q)
  partial_out <- function(values) drop(values - q %*% crossprod(q, values))
  v <- partial_out(x)
  slope <- sum(v * y) / sum(v^2)
  e <- partial_out(y - slope * x)
  batch <- function(size) {
    errors <- resampled(sqrt(n / free) * centre(e), size)
    regressor <- resampled(sqrt(n / free) * centre(v), size)
    qe <- crossprod(q, errors)
    qv <- crossprod(q, regressor)
    vv <- colSums(regressor^2) - colSums(qv^2)
    change <- (colSums(regressor * errors) - colSums(qv * qe)) / vv
    change * sqrt((free - 1) * vv / (colSums(errors^2) - colSums(qe^2) - vv * change^2))
  }
  share_above(draw_in_batches(draws, n, batch), slope * sqrt((free - 1) * sum(v^2) / sum(e^2)), abs)
}

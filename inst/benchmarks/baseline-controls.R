# The speed baseline for models with controls `w`, the constant among them; see baseline-linear.R.
# The basis of cbind(w, z) starts with one of w, so a single product partials out and projects.

# The products of each pair of columns, in the order of a matrix's upper triangle.
pair_products <- function(q) {
  do.call(cbind, lapply(seq_len(ncol(q)), function(j) q[, seq_len(j), drop = FALSE] * q[, j]))
}

# For each column, the products a'a, a'b and b'b.
column_products <- function(a, b) rbind(colSums(a^2), colSums(a * b), colSums(b^2))

# A function from squared residuals s, one draw to a column, to the sum of s_i P_ij^2 s_j.
pair_sum_maker <- function(q) {
  if (nrow(q) < ncol(q)^2 / 2) {
    squared <- tcrossprod(q)^2
    return(function(squares) colSums(squares * (squared %*% squares)))
  }
  pairs <- pair_products(q)
  times <- (2 - diag(ncol(q)))[upper.tri(diag(ncol(q)), diag = TRUE)]
  function(squares) colSums(times * crossprod(pairs, squares)^2)
}

# The smallest eigenvalue of diag(values) bordered by each corner and column of edges, by bisection.
smallest_roots <- function(values, edges, corners) {
  squares <- t(edges^2)
  values <- rep(values, each = length(corners))
  step <- sqrt(rowSums(squares))
  root <- pmin(corners, min(values)) - step
  for (halving in 1:40) {
    step <- step / 2
    tried <- root + step
    root <- root + step * (corners - tried > rowSums(squares / (values - tried)))
  }
  root
}

controlled_jackknife <- function(y, x, z, w, draws) {
  q <- orthonormal(cbind(w, z))
  n <- nrow(q)
  leverage <- rowSums(q^2)
  nested <- orthonormal(cbind(w, x))
  weighted <- leverage * nested
  form <- eigen(crossprod(crossprod(q, nested)) - crossprod(nested, weighted), symmetric = TRUE)
  regressors <- nested %*% form$vectors
  qx <- crossprod(q, regressors)
  columns <- cbind(q, nested[, ncol(nested)], weighted)
  pair_sum <- pair_sum_maker(q)
  # Signs leave the squares of the outcome as they are.
  fit <- function(outcomes, squares) {
    sums <- crossprod(columns, outcomes)
    qy <- sums[seq_len(ncol(q)), , drop = FALSE]
    turned <- function(rows) crossprod(form$vectors, sums[rows, , drop = FALSE])
    xy <- turned(c(seq_len(ncol(w)), ncol(q) + 1))
    xcy <- crossprod(qx, qy) - turned(-seq_len(ncol(q) + 1))
    left <- sum(squares) - colSums(xy^2)
    edges <- xcy - form$values * xy
    corners <- (colSums(qy^2) - sum(leverage * squares) - colSums(xy * (xcy + edges))) / left
    root <- smallest_roots(form$values, edges / rep(sqrt(left), each = nrow(xy)), corners)
    alpha <- rep((root - (1 - root) / n) / (1 - (1 - root) / n), each = nrow(xy))
    slopes <- (xcy - alpha * xy) / (form$values - alpha)
    list(e = outcomes - regressors %*% slopes, explained = colSums((qy - qx %*% slopes)^2))
  }
  statistic <- function(fit) {
    squares <- fit$e^2
    spread <- sqrt((pair_sum(squares) - drop(leverage^2 %*% squares^2)) / ncol(q))
    (fit$explained - drop(leverage %*% squares)) / spread + ncol(q)
  }
  own <- fit(matrix(y), y^2)
  e <- drop(own$e)
  batch <- function(size) statistic(fit(e * signs(n, size), e^2))
  share_above(draw_in_batches(draws, n, batch), statistic(own))
}

# B2SLS and Sargan's J for each column, after the first `controls` columns of q are partialled out.
# `shift` holds the coordinates of a fixed first stage that is added to x.
controlled_b2sls <- function(y, x, q, controls, shift = 0) {
  qy <- crossprod(q, y)
  qx <- crossprod(q, x)
  py <- qy[-seq_len(controls), , drop = FALSE]
  px <- qx[-seq_len(controls), , drop = FALSE] + shift
  ypy <- colSums(py^2)
  xpy <- colSums(px * py)
  xpx <- colSums(px^2)
  yy <- ypy + colSums(y^2) - colSums(qy^2)
  xy <- xpy + colSums(x * y) - colSums(qx * qy)
  xx <- xpx + colSums(x^2) - colSums(qx^2)
  share <- nrow(px) / (nrow(q) - controls)
  slope <- (xpy - share * xy) / (xpx - share * xx)
  explained <- ypy - slope * (2 * xpy - slope * xpx)
  list(slope = slope, j = nrow(q) * explained / (yy - slope * (2 * xy - slope * xx)))
}

# The residuals of `values` on the first `count` columns of q.
residuals_on <- function(values, q, count = ncol(q)) {
  drop(values - q %*% (crossprod(q, values) * (seq_len(ncol(q)) <= count)))
}

controlled_ar <- function(y, x, z, w, beta0, draws) {
  q <- orthonormal(cbind(w, z))
  statistic <- function(u) {
    squares <- crossprod(q, u)^2
    explained <- colSums(squares[-seq_len(ncol(w)), , drop = FALSE])
    (nrow(q) - ncol(q)) * explained / (colSums(u^2) - colSums(squares))
  }
  slope <- controlled_b2sls(matrix(y), matrix(x), q, ncol(w))$slope
  e <- residuals_on(y - x * slope, q, ncol(w))
  share_above(
    draw_in_batches(draws, nrow(q), function(size) statistic(resampled(e, size))),
    statistic(matrix(y - x * beta0))
  )
}

controlled_sargan <- function(y, x, z, w, draws) {
  q <- orthonormal(cbind(w, z))
  n <- nrow(q)
  fit <- controlled_b2sls(matrix(y), matrix(x), q, ncol(w))
  e <- residuals_on(y - x * fit$slope, q, ncol(w))
  v <- residuals_on(x, q)
  first_stage <- crossprod(q, x)[-seq_len(ncol(w))]
  batch <- function(size) {
    rows <- sample.int(n, n * size, replace = TRUE)
    controlled_b2sls(matrix(e[rows], n), matrix(v[rows], n), q, ncol(w), first_stage)$j
  }
  share_above(draw_in_batches(draws, n, batch), fit$j)
}

# T4 from the coordinates of y and x, the first `controls` of them in the controls, and the three
# entries of their product.
controlled_t4 <- function(white, raw, controls, freedom) {
  inside <- crossprod(white[-seq_len(controls), ])[-2]
  total <- raw - crossprod(white[seq_len(controls), , drop = FALSE])[-2]
  ols <- total[2] / total[3]
  variance <- (total[1] - total[3] * ols^2) * (1 / inside[3] - 1 / total[3])
  (freedom - 1) * (inside[2] / inside[3] - ols)^2 / variance
}

# The errors are drawn apart from the rows of z, so those may be taken in their own order. A draw
# then needs only their counts, and the sums of the errors over runs of one row. `levels` are the
# codes of fixed effects, which must be partialled out already.
controlled_dwh <- function(y, x, z, w, draws, levels = NULL) {
  q <- orthonormal(cbind(w, z))
  n <- nrow(q)
  members <- if (!is.null(levels)) split(seq_len(n), levels)
  first_stage <- drop(crossprod(q, x))
  v <- residuals_on(x, q)
  u <- stats::.lm.fit(cbind(w, x), y)$residuals
  pairs <- pair_products(q)
  upper <- upper.tri(diag(ncol(q)), diag = TRUE)
  # The products of q, u and v in a draw, less those of their means by level.
  statistic <- function(gram, with_errors, raw, level_sums) {
    freedom <- n - ncol(w)
    if (!is.null(levels)) {
      present <- level_sums[, level_sums[1, ] > 0]
      between <- tcrossprod(present[-1, ] / rep(sqrt(present[1, ]), each = ncol(q) + 2))
      own <- ncol(q) + 1:2
      gram <- gram - between[-own, -own]
      with_errors <- with_errors - between[-own, own]
      raw <- raw - between[own, own][-2]
      freedom <- freedom - ncol(present)
    }
    root <- chol(gram)
    errors <- backsolve(root, with_errors, transpose = TRUE)
    white <- errors + cbind(0, root %*% first_stage)
    controlled_t4(white, raw + (crossprod(white) - crossprod(errors))[-2], ncol(w), freedom)
  }
  batch <- function(size) {
    counts <- replicate(size, tabulate(sample.int(n, n, replace = TRUE), n))
    ends <- cumsum(counts) + 1L
    errors <- list(resampled(u, size), resampled(v, size))
    by_row <- lapply(errors, function(drawn) {
      running <- c(0, cumsum(drawn))[ends]
      matrix(running - c(0, running[-length(running)]), n)
    })
    sums <- lapply(by_row, function(drawn) crossprod(q, drawn))
    raw <- column_products(errors[[1]], errors[[2]])
    grams <- crossprod(pairs, counts)
    level_sums <- vapply(members, function(rows) {
      totals <- lapply(by_row, function(drawn) colSums(drawn[rows, , drop = FALSE]))
      taken <- crossprod(cbind(1, q[rows, , drop = FALSE]), counts[rows, , drop = FALSE])
      rbind(taken, totals[[1]], totals[[2]])
    }, matrix(0, ncol(q) + 3, size))
    vapply(seq_len(size), function(b) {
      gram <- replace(upper, upper, grams[, b])
      statistic(gram, cbind(sums[[1]][, b], sums[[2]][, b]), raw[, b], level_sums[, b, ])
    }, 0)
  }
  both <- cbind(y, x)
  freedom <- n - ncol(w) - length(members)
  observed <- controlled_t4(crossprod(q, both), crossprod(both)[-2], ncol(w), freedom)
  share_above(draw_in_batches(draws, n, batch), observed)
}

absorbed_dwh <- function(y, x, z, w, levels, draws) {
  within <- function(values) values - (rowsum(values, levels) / tabulate(levels))[levels, ]
  controlled_dwh(within(y), within(x), within(z), within(w), draws, levels)
}

# The t-test of a zero coefficient after T4, whose critical value is bootstrapped first.
controlled_pretest <- function(y, x, z, w, draws) {
  critical <- stats::quantile(attr(controlled_dwh(y, x, z, w, draws), "draws"), 0.95, type = 1)
  q <- orthonormal(cbind(w, z))
  n <- nrow(q)
  null <- restricted_model(y, x, q, ncol(w))
  statistic <- function(u, v) {
    parts <- split_products(crossprod(q, u), crossprod(q, v), column_products(u, v), null, ncol(w))
    inside <- parts$explained
    total <- inside + parts$residual
    squares <- function(slope) total[1, ] - slope * (2 * total[2, ] - slope * total[3, ])
    iv <- inside[2, ] / inside[3, ]
    ols <- total[2, ] / total[3, ]
    t4 <- (n - ncol(w) - 1) * (iv - ols)^2 / squares(ols) / (1 / inside[3, ] - 1 / total[3, ])
    ifelse(
      t4 > critical, iv * sqrt(n * inside[3, ] / squares(iv)),
      ols * sqrt(n * total[3, ] / squares(ols))
    )
  }
  batch <- function(size) {
    rows <- sample.int(n, n * size, replace = TRUE)
    statistic(matrix(null$u[rows], n), matrix(null$v[rows], n))
  }
  share_above(draw_in_batches(draws, n, batch), statistic(matrix(null$u), matrix(null$v)), abs)
}

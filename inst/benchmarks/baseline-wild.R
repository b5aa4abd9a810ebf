# The speed baseline for the robust tests; see baseline-controls.R. A tested coefficient is zero
# under the null, and `clusters` is as in scores_by_row().

# The sums of each column of `values` over the units that a draw flips.
by_unit <- function(values, clusters) {
  if (length(clusters) == 0) values else rowsum(values, clusters[[1]])
}

# Runs `statistic(s, sums, scores)` on signs, and on the data. `sums` has each error's coordinates.
wild_p_value <- function(q, controls, errors, clusters, draws, statistic, ...) {
  maker <- if (length(clusters) == 1) scores_by_cluster else scores_by_row
  scores <- maker(q, q[, -seq_len(controls)], errors, clusters)
  terms <- lapply(seq_len(ncol(errors)), function(k) by_unit(q * errors[, k], clusters))
  units <- nrow(terms[[1]])
  under <- function(s) statistic(s, lapply(terms, crossprod, s), scores)
  batch <- function(size) under(signs(units, size))
  share_above(draw_in_batches(draws, scores$height, batch), under(matrix(1, units)), ...)
}

wild_ar <- function(y, x, z, w, clusters, draws, wald) {
  q <- orthonormal(cbind(w, z))
  removed <- seq_len(if (wald) ncol(q) else ncol(w))
  statistic <- function(s, sums, scores) {
    residuals <- list(of_errors = 1, in_basis = -sums[[1]][removed, , drop = FALSE])
    moments <- t(sums[[1]][-seq_len(ncol(w)), , drop = FALSE])
    rowSums(whitened(scores$moments(s, residuals), list(moments))[[1]]^2)
  }
  wild_p_value(q, ncol(w), matrix(residuals_on(y, q, ncol(w))), clusters, draws, statistic)
}

# K, or with `conditional` the likelihood ratio. A draw changes the moments of y alone.
wild_score <- function(y, x, z, w, clusters, draws, conditional) {
  q <- orthonormal(cbind(w, z))
  terms <- lapply(list(y, x), function(values) {
    by_unit(q[, -seq_len(ncol(w))] * residuals_on(values, q, ncol(w)), clusters)
  })
  white <- terms[[1]] %*% solve(chol(crossprod(terms[[1]])))
  purged <- terms[[2]] - white %*% crossprod(white, terms[[2]])
  slope <- colSums(purged)
  along <- backsolve(chol(crossprod(terms[[1]])), slope, transpose = TRUE)
  strength <- sum(slope * solve(crossprod(purged), slope))
  statistic <- function(s) {
    moments <- crossprod(white, s)
    k <- drop(along %*% moments)^2 / sum(along^2)
    if (!conditional) {
      return(k)
    }
    ar <- colSums(moments^2)
    (ar - strength + sqrt((ar + strength)^2 - 4 * (ar - k) * strength)) / 2
  }
  batch <- function(size) statistic(signs(nrow(white), size))
  share_above(draw_in_batches(draws, nrow(white), batch), statistic(matrix(1, nrow(white))))
}

# The errors u and v under the null, and the coordinates of the first stage that goes with them.
restricted_model <- function(y, x, q, controls) {
  u <- residuals_on(y, q, controls)
  left <- residuals_on(u, q)
  v <- residuals_on(x, q)
  v <- v + sum(v * left) / sum(left^2) * (u - left)
  list(u = u, v = v, first_stage = drop(crossprod(q, x - v)) * (seq_len(ncol(q)) > controls))
}

# The products of u and x that the excluded instruments explain, and that all instruments leave.
split_products <- function(qu, qv, raw, null, controls) {
  excluded <- function(sums) sums[-seq_len(controls), , drop = FALSE]
  list(
    explained = column_products(excluded(qu), excluded(qv + null$first_stage)),
    residual = raw - column_products(qu, qv)
  )
}

# The k-class estimate, its k - 1 and its denominator. `fuller` is NULL for 2SLS, and 0 for LIML.
k_class <- function(parts, fuller) {
  e <- parts$explained
  r <- parts$residual
  spread <- r[1, ] * r[3, ] - r[2, ]^2
  half <- (e[1, ] * r[3, ] + e[3, ] * r[1, ] - 2 * e[2, ] * r[2, ]) / (2 * spread)
  least <- half - sqrt(half^2 - (e[1, ] * e[3, ] - e[2, ]^2) / spread)
  excess <- if (is.null(fuller)) 0 * least else least - fuller
  strength <- e[3, ] - excess * r[3, ]
  list(slope = (e[2, ] - excess * r[2, ]) / strength, excess = excess, strength = strength)
}

# The t-ratio of x or, with `control`, of the last control, which is then an instrument of the null.
wild_t <- function(y, x, z, w, clusters, draws, estimator, control = FALSE) {
  q <- orthonormal(cbind(w, z))
  n <- nrow(q)
  k <- ncol(w)
  fuller <- switch(estimator, liml = 0, fuller = 1 / (n - ncol(q)))
  if (control) {
    sums <- list(crossprod(q, y), crossprod(q, x))
    raw <- column_products(matrix(y), matrix(x))
    parts <- split_products(sums[[1]], sums[[2]], raw, list(first_stage = 0), k - 1)
    y <- y - x * k_class(parts, fuller)$slope
  }
  null <- restricted_model(y, x, q, k - control)
  errors <- cbind(null$u, null$v)
  raw <- crossprod(errors)[-2]
  excluded <- seq_len(ncol(q)) > k
  units <- if (length(clusters) > 0) max(clusters[[1]]) else n
  factor <- units / (units - 1) * (n - 1) / (n - k - 1)
  direction <- if (control) sign(sum(q[, k] * w[, k])) else 1
  statistic <- function(s, sums, scores) {
    fit <- k_class(split_products(sums[[1]], sums[[2]], raw, null, k), fuller)
    by_draw <- function(values) rep(values, each = ncol(q))
    qx <- sums[[2]] + null$first_stage
    left <- sums[[1]] - sums[[2]] * by_draw(fit$slope)
    residuals <- list(
      of_errors = rbind(1, -fit$slope),
      in_basis = -left * (1 - excluded) - (null$first_stage * excluded) %o% fit$slope
    )
    scale <- (if (control) -qx[k, ] else 1) / fit$strength
    in_basis <- (qx * excluded + sums[[2]] * by_draw(fit$excess)) * by_draw(scale)
    in_basis[k, ] <- in_basis[k, ] + control
    influence <- list(of_errors = rbind(0, -fit$excess * scale), in_basis = in_basis)
    estimate <- if (control) sums[[1]][k, ] - fit$slope * qx[k, ] else fit$slope
    direction * estimate / sqrt(factor * scores$products(s, influence, residuals))
  }
  wild_p_value(q, k, errors, clusters, draws, statistic, abs)
}

# What is left of each row of the first matrix after its regression on that of the second.
least_squares <- function(both) {
  rowSums(both[[1]]^2) - rowSums(both[[1]] * both[[2]])^2 / rowSums(both[[2]]^2)
}

wild_hansen <- function(y, x, z, w, clusters, draws) {
  q <- orthonormal(cbind(w, z))
  excluded <- seq_len(ncol(q)) > ncol(w)
  first_stage <- drop(crossprod(q, x)) * excluded
  slope <- sum(first_stage * crossprod(q, y)) / sum(first_stage^2)
  errors <- cbind(residuals_on(y - x * slope, q, ncol(w)), residuals_on(x, q))
  statistic <- function(s, sums, scores) {
    both <- list(sums[[1]], sums[[2]] + first_stage)
    both <- lapply(both, function(all) t(all[excluded, , drop = FALSE]))
    first <- rowSums(both[[1]] * both[[2]]) / rowSums(both[[2]]^2)
    left <- (sums[[1]] - sums[[2]] * rep(first, each = ncol(q))) * (1 - excluded)
    residuals <- list(of_errors = rbind(1, -first), in_basis = -left - first_stage %o% first)
    least_squares(whitened(scores$moments(s, residuals), both))
  }
  wild_p_value(q, ncol(w), errors, clusters, draws, statistic)
}

# Hansen's J with the weight of Newey and West, and blocks of one period more than its lags.
block_hansen <- function(y, x, z, w, lags, draws) {
  q <- orthonormal(cbind(w, z))
  n <- nrow(q)
  terms <- lapply(list(y, x), function(values) {
    q[, -seq_len(ncol(w))] * residuals_on(values, q, ncol(w))
  })
  # The sums of every run of periods, those cut short by either end included.
  runs <- lapply(terms, function(values) {
    padding <- matrix(0, lags, ncol(z))
    diff(apply(rbind(0, padding, values, padding), 2, cumsum), lags + 1)
  })
  two_step <- function(moments, slopes, scale = 1) {
    sums <- cbind(colSums(moments), colSums(slopes))
    first <- sum(sums[, 1] * sums[, 2]) / sum(sums[, 2]^2)
    root <- chol(crossprod(moments - first * slopes))
    white <- crossprod(backsolve(root, sums, transpose = TRUE))
    c((white[1] - white[2]^2 / white[4]) / scale, white[2] / white[4])
  }
  fit <- two_step(runs[[1]], runs[[2]], lags + 1)
  slopes <- runs[[2]][(lags + 1):n, ]
  moments <- scale(runs[[1]][(lags + 1):n, ] - fit[2] * slopes, scale = FALSE)
  draw <- function() {
    blocks <- sample.int(n - lags, n %/% (lags + 1), replace = TRUE)
    two_step(moments[blocks, ], slopes[blocks, ])[1]
  }
  share_above(replicate(draws, draw()), fit[1])
}

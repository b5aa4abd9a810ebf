# Two-step GMM with Windmeijer's variance, term by term. `related` sums two matrices of scores.
literal_two_steps <- function(y, x, z, related, weight = solve(crossprod(z))) {
  slopes <- crossprod(z, x)
  solver <- function(a) solve(t(slopes) %*% a %*% slopes, t(slopes) %*% a)
  first <- drop(solver(weight) %*% crossprod(z, y))
  e <- drop(y - x %*% first)
  second <- solve(related(z * e, z * e))
  b <- drop(solver(second) %*% crossprod(z, y))
  g <- crossprod(z, y - x %*% b)
  v1 <- solver(weight) %*% related(z * e, z * e) %*% t(solver(weight))
  v2 <- solve(t(slopes) %*% second %*% slopes)
  d <- apply(x, 2, function(column) {
    cross <- related(z * column, z * e)
    solver(second) %*% (cross + t(cross)) %*% second %*% g
  })
  list(
    first = first, b = b, v1 = v1, v2 = v2, j = sum(g * second %*% g),
    vcov = v2 + d %*% v2 + v2 %*% t(d) + d %*% v1 %*% t(d)
  )
}

stacked_pgmm <- function(fit) {
  both <- do.call(rbind, fit$model)
  unit <- rep(seq_along(fit$W), vapply(fit$W, nrow, 0L))
  list(y = both[, 1], x = both[, -1, drop = FALSE], z = do.call(rbind, fit$W), unit = unit)
}

literal_pgmm <- function(fit, rows = stacked_pgmm(fit)) {
  by_unit <- function(a, b) crossprod(rowsum(a, rows$unit), rowsum(b, rows$unit))
  literal_two_steps(rows$y, rows$x, rows$z, by_unit, fit$A1)
}

# J in a draw with these `weights` for the rows that are not all zero.
literal_pgmm_draw <- function(fit, weights) {
  rows <- stacked_pgmm(fit)
  weights <- replace(0 * rows$y, rowSums(cbind(rows$y, rows$x, rows$z) != 0) > 0, weights)
  first <- literal_pgmm(fit)$first
  errors <- drop(rows$y - rows$x %*% first)
  rows$x <- rows$x + (weights - 1) * qr.resid(qr(rows$z), rows$x)
  rows$y <- drop(rows$x %*% first) + weights * errors
  literal_pgmm(fit, rows)$j
}

# What pgmm() holds for differences of y on its lag and w, so that most tests need no plm. Every
# third unit lacks its last period, and the first unit has no rows at all.
mock_pgmm <- function(units = 40, periods = 6, steps = "twosteps", scale = 1) {
  withr::local_seed(1)
  now <- 3:periods
  parts <- lapply(stats::setNames(nm = seq_len(units)), function(unit) {
    w <- rnorm(periods)
    y <- scale * c(stats::filter(rnorm(1) + w + rnorm(periods), 0.5, "recursive"))
    lags <- lapply(now, function(t) outer(now == t, y[seq_len(t - 2)]))
    seen <- unit > 1 & (now < periods | unit %% 3 > 0)
    rows <- cbind(y = diff(y)[now - 1], lag = diff(y)[now - 2], w = diff(w)[now - 1])
    list(model = seen * rows, W = seen * cbind(rows[, "w"], do.call(cbind, lags)))
  })
  fit <- list(model = lapply(parts, `[[`, "model"), W = lapply(parts, `[[`, "W"))
  band <- tcrossprod(diff(diag(length(now) + 1)))
  fit$A1 <- solve(Reduce(`+`, lapply(fit$W, function(z) crossprod(z, band %*% z))))
  own <- if (ncol(fit$A1) < units) literal_pgmm(fit) else list(first = 1:2, b = c(lag = 1, w = 2))
  fit$coefficients <- if (steps == "onestep") own$first else list(own$first, own$b)
  structure(c(fit, list(args = list(model = steps, transformation = "d"))), class = "pgmm")
}

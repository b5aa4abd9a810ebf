# Slow, literal versions of the linear procedures, on n x n matrices. A `case` holds the weighted
# y, endogenous regressors `e`, controls `w` and excluded instruments `z`, and the same as a model.

hat_matrix <- function(x) {
  decomposition <- qr(x)
  tcrossprod(qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE])
}

centre <- function(x) scale(as.matrix(x), scale = FALSE)[, , drop = FALSE]

# `form` decides how the engine stores the instruments, which must not change any answer.
linear_case <- function(g = 1, controls = 2, weighted = FALSE, form = "dense", seed = 1) {
  withr::local_seed(seed)
  n <- if (form == "dense") 70 else 240
  dummies <- function(levels) diag(levels)[sample(rep_len(seq_len(levels), n)), -1]
  z <- switch(form,
    dense = matrix(rnorm(n * 8), n),
    repeated = dummies(12),
    sparse = cbind(dummies(20), dummies(25)),
    mixed = cbind(dummies(15), rnorm(n))
  )
  w <- cbind(1, matrix(rnorm(n * 3), n))[, seq_len(controls), drop = FALSE]
  u <- rnorm(n) * (1 + abs(z[, 1]))
  e <- z %*% matrix(rnorm(ncol(z) * g), ncol(z)) + 0.5 * u + matrix(rnorm(n * g), n) + rowSums(w)
  y <- rowSums(e) + rowSums(w) + u
  weights <- if (weighted) runif(n, 0.3, 3)
  root <- if (weighted) sqrt(weights) else 1
  list(
    y = root * y, e = root * e, w = root * w, z = root * z, n = n,
    model = iv_matrices(y, e, z, if (controls > 0) w, intercept = FALSE, weights = weights)
  )
}

for_each_case <- function(check, g = 1:2) {
  check(linear_case(min(g), controls = 0))
  check(linear_case(max(g), controls = 3, weighted = TRUE))
  check(linear_case(min(g), controls = 1, form = "repeated"))
  check(linear_case(min(g), controls = 1, weighted = TRUE, form = "sparse"))
  check(linear_case(max(g), controls = 2, weighted = TRUE, form = "mixed"))
}

expect_draws <- function(test, literal, draws = test$draws) {
  expected <- lapply(seq_len(test$B), function(b) literal(resamples(test, b)))
  expect_equal(unname(draws), unname(do.call(rbind, expected)), tolerance = 1e-8)
}

literal_hful <- function(y, x, p, fuller = TRUE) {
  jack <- p - diag(diag(p))
  both <- cbind(y, x)
  a <- min(Re(eigen(solve(crossprod(both), t(both) %*% jack %*% both))$values))
  if (fuller) a <- (a - (1 - a) / length(y)) / (1 - (1 - a) / length(y))
  h <- t(x) %*% jack %*% x - a * crossprod(x)
  d <- solve(h, t(x) %*% jack %*% y - a * crossprod(x, y))
  e <- drop(y - x %*% d)
  u <- x - e %*% crossprod(e, x) / sum(e^2)
  s <- crossprod(e * (jack %*% u)) + t(e * u) %*% jack^2 %*% (e * u)
  list(d = drop(d), e = e, vcov = solve(h, t(solve(h, s))))
}

literal_jackknife <- function(y, x, p) {
  jack <- p - diag(diag(p))
  rank <- round(sum(diag(p)))
  e <- literal_hful(y, x, p)$e
  unstudentised <- sum(outer(e, e) * jack)
  c(unstudentised / sqrt(sum(outer(e^2, e^2) * jack^2) / rank) + rank, unstudentised)
}

# The annihilator of the controls, and the projection on what they leave of the instruments.
partialled <- function(w, z) {
  on_controls <- hat_matrix(w)
  p <- hat_matrix(cbind(w, z)) - on_controls
  list(
    leave = diag(nrow(z)) - on_controls, p = p, l = round(sum(diag(p))),
    m = nrow(z) - round(sum(diag(on_controls)))
  )
}

literal_estimate <- function(y, e, space, estimator) {
  both <- space$leave %*% cbind(y, e)
  share <- switch(estimator,
    b2sls = space$l / space$m,
    "2sls" = 0,
    liml = min(Re(eigen(solve(crossprod(both), t(both) %*% space$p %*% both))$values))
  )
  products <- t(both) %*% space$p %*% both - share * crossprod(both)
  b <- solve(products[-1, -1], products[-1, 1])
  list(b = b, residuals = drop(both %*% c(1, -b)))
}

literal_ar <- function(u, space) {
  u <- space$leave %*% u
  explained <- drop(t(u) %*% space$p %*% u)
  (space$m - space$l) * explained / (sum(u^2) - explained)
}

literal_sargan <- function(y, e, space, estimator) {
  residuals <- literal_estimate(y, e, space, estimator)$residuals
  length(y) * drop(residuals %*% space$p %*% residuals) / sum(residuals^2)
}

literal_dwh <- function(y, e, space) {
  n <- length(y)
  g <- ncol(e)
  y <- space$leave %*% y
  e <- space$leave %*% e
  omega_iv <- t(e) %*% space$p %*% e / n
  omega_ls <- crossprod(e) / n
  iv <- solve(omega_iv, t(e) %*% space$p %*% y / n)
  ols <- solve(omega_ls, crossprod(e, y) / n)
  variance_iv <- mean((y - e %*% iv)^2)
  variance_ls <- mean((y - e %*% ols)^2)
  delta <- solve(omega_iv) - solve(omega_ls)
  form <- function(omega) drop(t(iv - ols) %*% solve(omega, iv - ols))
  c(
    T2 = (space$m - 2 * g) * form((variance_ls - form(delta)) * delta),
    T3 = (space$m - g) * form(variance_iv * delta), T4 = (space$m - g) * form(variance_ls * delta),
    DW1 = n * form(variance_iv * solve(omega_iv) - variance_ls * solve(omega_ls)),
    DW2 = n * form(variance_iv * delta), DW3 = n * form(variance_ls * delta)
  )
}

# The share of simulated samples in which each line of a test's table rejects at 5%.
rejection_share <- function(reps, run) {
  rejected <- lapply(seq_len(reps), function(replication) {
    table <- run()$table
    stats::setNames(table$p.value < 0.05, paste(table$statistic, table$reference))
  })
  colMeans(do.call(rbind, rejected))
}

# One endogenous regressor with coefficient 1; `invalid` is the first instrument's direct effect.
simulated_model <- function(n, l, strength, rho, invalid = 0, heteroskedastic = FALSE) {
  z <- matrix(rnorm(n * l), n)
  u <- rnorm(n) * if (heteroskedastic) abs(z[, l]) else 1
  x <- strength * rowSums(z) + rho * u + sqrt(1 - rho^2) * rnorm(n)
  iv_matrices(x + invalid * z[, 1] + u, x, z, intercept = FALSE)
}

# Two-step GMM and its bootstraps as the formulas state them, searched with optim().

gmm_kinds <- c("standard", "corrected", "continuous")

central_difference <- function(f, theta, step = 1e-5) {
  columns <- lapply(seq_along(theta), function(j) {
    move <- step * (seq_along(theta) == j)
    (f(theta + move) - f(theta - move)) / (2 * step)
  })
  do.call(cbind, columns)
}

# BFGS from each column of `starts`. Newton steps polish the best, since J is sensitive to the
# first estimate.
search_minimum <- function(criterion, gradient, starts) {
  ends <- apply(starts, 2, stats::optim, criterion, gradient,
                method = "BFGS", control = list(maxit = 500, reltol = 1e-10), simplify = FALSE)
  theta <- ends[[which.min(vapply(ends, `[[`, 0, "value"))]]$par
  for (step in 1:4) theta <- theta - solve(central_difference(gradient, theta), gradient(theta))
  list(theta = theta, value = criterion(theta))
}

# `rows_at(theta)` gives the moments, and `minimise(weight)` the minimum of their mean's form.
literal_two_step <- function(rows_at, minimise, size) {
  first <- minimise(diag(size))$theta
  g <- rows_at(first)
  second <- minimise(solve(crossprod(g) / nrow(g)))
  list(first = first, theta = second$theta, J = nrow(g) * second$value)
}

# What a kind of bootstrap subtracts, as a function of theta.
literal_shift <- function(kind, mean_at, jacobian, estimate) {
  at_estimate <- mean_at(estimate)
  slope <- jacobian(estimate)
  function(theta) {
    switch(kind,
      standard = at_estimate,
      corrected = at_estimate + drop(slope %*% (theta - estimate)),
      continuous = at_estimate + drop(jacobian(theta) %*% (theta - estimate))
    )
  }
}

literal_gmm <- function(rows_at, starts) {
  minimise <- function(weight) {
    criterion <- function(theta) {
      mean <- colMeans(rows_at(theta))
      sum(mean * (weight %*% mean))
    }
    search_minimum(criterion, function(theta) drop(central_difference(criterion, theta)), starts)
  }
  literal_two_step(rows_at, minimise, ncol(rows_at(starts[, 1])))
}

# `model` holds `moments`, `gradient` and `data`.
literal_gmm_draw <- function(model, estimate, kind, rows, starts) {
  rows_at <- function(theta) model$moments(theta, model$data)
  shift <- literal_shift(kind, function(theta) colMeans(rows_at(theta)),
                         function(theta) model$gradient(theta, model$data), estimate)
  recentred <- function(theta) rows_at(theta)[rows, ] - rep(shift(theta), each = length(rows))
  literal_gmm(recentred, starts)$J
}

# The common-feature moments in the weights of all assets but the last.
garch_model <- function(returns, instruments = returns^2) {
  y <- returns[-1, ]
  z <- scale(instruments[-nrow(returns), ], scale = FALSE)
  spreads <- y[, -ncol(y), drop = FALSE] - y[, ncol(y)]
  portfolio <- function(theta) drop(y %*% c(theta, 1 - sum(theta)))
  list(
    moments = function(theta, data) z * (portfolio(theta)^2 - mean(portfolio(theta)^2)),
    gradient = function(theta, data) 2 * crossprod(z, portfolio(theta) * spreads) / nrow(y),
    data = NULL, y = y, z = z
  )
}

# Each mean of those moments is d'Ad in the weights d, which makes hundreds of starts affordable.
garch_forms <- function(model, rows) {
  y <- model$y[rows, ]
  average <- crossprod(model$y) / nrow(y)
  apply(model$z[rows, ], 2, function(z) crossprod(y, z * y) / nrow(y) - mean(z) * average,
        simplify = FALSE)
}

# What a kind subtracts from the form `a`; a linear term v'd is d'v1'd, as the weights sum to one.
garch_form_shift <- function(a, kind, weights) {
  value <- sum(weights * (a %*% weights))
  slope <- drop(a %*% weights)
  linear <- outer(slope, slope, `+`)
  switch(kind, standard = value, corrected = linear - value, continuous = value + 2 * a - linear)
}

# The criterion and its gradient at each row of `thetas`.
evaluate_forms <- function(forms, weight, thetas) {
  d <- cbind(thetas, 1 - rowSums(thetas))
  halves <- lapply(forms, function(form) d %*% form)
  ones <- rep(1, ncol(d))
  means <- do.call(cbind, lapply(halves, function(half) (half * d) %*% ones))
  weighted <- means %*% weight
  slope <- 0
  for (h in seq_along(forms)) slope <- slope + halves[[h]] * (4 * weighted[, h])
  last <- ncol(d)
  list(value = rowSums(means * weighted), slope = slope[, -last, drop = FALSE] - slope[, last])
}

# BFGS from every row of `x` at once, which is far quicker than a loop over optim(). A row of
# `inverse` is one search's inverse Hessian.
search_ends <- function(evaluate, x, rounds = 300) {
  i <- rep(seq_len(ncol(x)), ncol(x))
  j <- sort(i)
  adder <- diag(ncol(x))[i, , drop = FALSE]
  ones <- rep(1, ncol(x))
  at <- evaluate(x)
  inverse <- outer(rep(1, nrow(x)), as.double(i == j))
  step <- 0.1 / sqrt(rowSums(at$slope^2) + 1e-300)
  for (round in seq_len(rounds)) {
    s <- -step * (inverse * at$slope[, j]) %*% adder
    if (max(abs(s)) < 1e-4) break
    trial <- evaluate(x + s)
    lower <- trial$value < at$value
    y <- trial$slope - at$slope
    sy <- drop((s * y) %*% ones)
    rho <- ifelse(lower & sy > 0, 1 / sy, 0)
    hy <- (inverse * y[, j]) %*% adder
    u <- rho * ((1 + rho * drop((y * hy) %*% ones)) / 2 * s - hy)
    inverse <- inverse + u[, i] * s[, j] + s[, i] * u[, j]
    x <- x + lower * s
    at <- list(value = pmin(trial$value, at$value), slope = at$slope + lower * y)
    step <- ifelse(lower, ifelse(sy > 0, 1, 2 * step), step / 4)
  }
  list(x = x, value = at$value)
}

minimise_forms <- function(forms, weight, starts) {
  evaluate <- function(thetas) evaluate_forms(forms, weight, thetas)
  ends <- search_ends(evaluate, t(starts))
  search_minimum(
    function(theta) evaluate(t(theta))$value, function(theta) drop(evaluate(t(theta))$slope),
    as.matrix(ends$x[which.min(ends$value), ])
  )
}

# The sample's fit or, given its estimate, that of one draw. Returns should be of order one.
literal_garch <- function(model, starts, estimate = NULL, kind = NULL, rows = NULL) {
  rows_at <- model$moments
  forms <- garch_forms(model, seq_len(nrow(model$y)))
  if (!is.null(estimate)) {
    mean_at <- function(theta) colMeans(model$moments(theta))
    shift <- literal_shift(kind, mean_at, model$gradient, estimate)
    rows_at <- function(theta) sweep(model$moments(theta)[rows, ], 2, shift(theta))
    shifts <- lapply(forms, garch_form_shift, kind, c(estimate, 1 - sum(estimate)))
    forms <- Map(`-`, garch_forms(model, rows), shifts)
  }
  literal_two_step(rows_at, function(weight) minimise_forms(forms, weight, starts), length(forms))
}

# Weights around equal ones, at distances from 0.1 to 10.
garch_starts <- function(assets, count) {
  withr::local_seed(1)
  spread <- rep(10^seq(-1, 1, length.out = count), each = assets - 1)
  matrix(1 / assets + spread * stats::rnorm(length(spread)), assets - 1)
}

# J, the weights and the draws of `test`, as a search from so many starts finds them.
search_garch <- function(test, returns, count, instruments = returns^2) {
  model <- garch_model(returns, instruments)
  starts <- garch_starts(ncol(returns), count)
  fit <- literal_garch(model, starts)
  draws <- test$draws
  for (b in seq_len(test$B)) {
    rows <- resamples(test, b)$rows
    for (kind in colnames(draws)) {
      draws[b, kind] <- literal_garch(model, starts, fit$theta, kind, rows)$J
    }
  }
  list(J = fit$J, weights = c(fit$theta, 1 - sum(fit$theta)), draws = draws)
}

# Daily returns in per cent, as a plain matrix.
stock_returns <- function(assets = 4) {
  100 * diff(log(as.matrix(as.data.frame(datasets::EuStockMarkets))))[, seq_len(assets)]
}

# Returns on GARCH(1, 1) factors, one for each column of `loadings`, plus noise.
garch_returns <- function(n, loadings) {
  factors <- matrix(stats::rnorm(n * ncol(loadings)), ncol(loadings))
  variance <- 1
  for (t in seq_len(n)) {
    factors[, t] <- sqrt(variance) * factors[, t]
    variance <- 0.2 + 0.2 * factors[, t]^2 + 0.6 * variance
  }
  t(loadings %*% factors) + stats::rnorm(n * nrow(loadings), sd = sqrt(0.5))
}

# A regressor that is endogenous and three instruments, in a linear or an exponential mean.
iv_moment_model <- function(n, link = identity, slope = function(index) 1, invalid = 0) {
  z <- cbind(1, matrix(stats::rnorm(3 * n), n))
  v <- stats::rnorm(n)
  x <- drop(z %*% c(0, 0.5, 0.4, 0.3)) + 0.5 * v
  y <- link(0.2 + 0.5 * x) + 0.5 * v + stats::rnorm(n) + invalid * z[, 4]
  list(
    moments = function(theta, d) (d[, 1] - link(theta[1] + theta[2] * d[, 2])) * d[, 3:6],
    gradient = function(theta, d) {
      -crossprod(d[, 3:6], slope(theta[1] + theta[2] * d[, 2]) * cbind(1, d[, 2])) / nrow(d)
    },
    data = unname(cbind(y, x, z))
  )
}

# Large models take quicker ways to the same draws. Both are set against the formula itself.

# As ?jackknife_j_test has it, through an orthonormal basis q of all instruments.
literal_large_jackknife <- function(y, x, q) {
  h <- rowSums(q^2)
  a <- cbind(y, x)
  jackknifed <- crossprod(crossprod(q, a)) - crossprod(a, h * a)
  least <- min(Re(eigen(solve(crossprod(a), jackknifed))$values))
  alpha <- (least - (1 - least) / length(y)) / (1 - (1 - least) / length(y))
  equations <- jackknifed - alpha * crossprod(a)
  e <- drop(y - x %*% solve(equations[-1, -1], equations[-1, 1]))
  variance <- (sum(crossprod(q * e)^2) - sum(h^2 * e^4)) / ncol(q)
  list(e = e, t = (sum(crossprod(q, e)^2) - sum(h * e^2)) / sqrt(variance) + ncol(q))
}

expect_literal_route <- function(y, x, z, w, weights = rep(1, length(y)), draws = 70) {
  model <- iv_matrices(y, x, z, w, weights = weights)
  run <- function(...) suppressMessages(jackknife_j_test(model, seed = 1, ...))
  test <- run(B = draws, threads = 1)
  root <- sqrt(weights)
  regressors <- root * cbind(1, w, x)
  q <- qr.Q(qr(root * cbind(1, w, z)))
  fit <- literal_large_jackknife(root * y, regressors, q)
  expect_equal(test$statistic[["T"]], fit$t, tolerance = 1e-10)
  for (b in c(1:3, 64:66, draws)) {
    drawn <- literal_large_jackknife(fit$e * resamples(test, b)$weights, regressors, q)
    expect_equal(test$draws[[b, "T"]], drawn$t, tolerance = 1e-9)
  }
  expect_identical(run(B = draws, threads = 2)$draws, test$draws)
  expect_identical(run(B = 5, threads = 2)$draws, test$draws[1:5, ])
}

test_that("draws of large dense models are literal, however strong the instruments", {
  withr::local_seed(1)
  for (size in list(c(n = 1001, l = 40), c(n = 1501, l = 14))) {
    for (slope in c(0.3, 0.03)) {
      z <- matrix(rnorm(prod(size)), size[["n"]])
      u <- rnorm(nrow(z)) * (0.5 + abs(z[, 1]))
      x <- slope * rowSums(z) + 0.5 * u + rnorm(nrow(z))
      expect_literal_route(1e4 * (x + u), x, z, cbind(rnorm(nrow(z), 5), rexp(nrow(z))))
    }
  }
})

test_that("draws of many rows in few cells are literal", {
  withr::local_seed(1)
  d <- data.frame(a = factor(sample(4, 9001, TRUE)), b = factor(sample(6, 9001, TRUE, 1:6)))
  u <- rexp(9001) - 1
  x <- 0.1 * as.integer(d$a) * sin(as.integer(d$b)) + 0.5 * u + rnorm(9001)
  all <- model.matrix(~ b * a, d)
  for (weights in list(rep(1, 9001), sample(c(1, 2.5), 9001, TRUE))) {
    expect_literal_route(x + u, x, all[, -(1:6)], all[, 2:6], weights)
  }
})

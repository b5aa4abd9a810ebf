robust_tests <- list(
  k = k_test, clr = clr_test, t = wild_t_test, hansen = hansen_test,
  ar = function(...) ar_test(..., bootstrap = "wild"),
  dwh = function(...) dwh_test(..., bootstrap = "wild")
)

test_that("the robust tests and their sets do not depend on units", {
  d <- clean_data()
  rescaled <- transform(d, z1 = z1 * 1e9, z2 = z2 * 1e-9, x = -1e-3 * x + 10, y = 1e6 * y)
  for (test in robust_tests) {
    plain <- test(clean_formula, d, B = 39, seed = 1)
    other <- test(clean_formula, rescaled, B = 39, seed = 1)
    expect_equal(abs(other$draws), abs(plain$draws), tolerance = 1e-7)
    expect_equal(other$table$p.value, plain$table$p.value)
    if (!is.null(plain$inversion)) {
      expect_equal(sort(confint(other) / -1e9), sort(confint(plain)), tolerance = 1e-7)
    }
  }
  expect_equal(
    sort(jackknife_ar_test(clean_formula, rescaled)$conf.set / -1e9),
    sort(jackknife_ar_test(clean_formula, d)$conf.set)
  )
})

test_that("a robust draw does not depend on B or threads", {
  model <- dummy_case()$model
  for (test in robust_tests) {
    expect_identical(
      test(model, B = 300, seed = 5, threads = 2)$draws[1:7, ],
      test(model, B = 7, seed = 5, threads = 1)$draws[, 1]
    )
  }
})

# `flaw` is in turn a wrong coefficient, an invalid instrument and an endogenous regressor.
flawed_model <- function(name, flaw, instruments, noise) {
  z <- matrix(noise(instruments), 120)
  u <- noise(1)
  x <- rowSums(z) / sqrt(instruments) + noise(1)
  switch(name,
    hansen = iv_matrices(flaw * (z[, 1] - z[, 2]) + u, x + u, z),
    dwh = iv_matrices(u, x + flaw * u, z),
    iv_matrices(flaw * (x + u) + u, x + u, z)
  )
}

# At the 20% level, few samples tell a right size from a wrong one.
expect_size_and_power <- function(name, instruments, noise, ...) {
  withr::local_seed(1)
  rejects <- function(flaw) {
    model <- flawed_model(name, flaw, instruments, noise)
    robust_tests[[name]](model, B = 99, threads = 1, ...)$p.value < 0.2
  }
  size <- mean(replicate(80, rejects(0)))
  expect_lt(abs(size - 0.2), 3.3 * sqrt(0.2 * 0.8 / 80), label = paste(name, "has size", size))
  expect_gt(mean(replicate(10, rejects(1))), 0.7, label = paste("the power of", name))
}

test_that("the bootstraps of K and LR keep their size with many instruments, and have power", {
  for (name in c("k", "clr")) expect_size_and_power(name, 30, function(k) rnorm(120 * k))
})

test_that("the wild bootstraps keep their size with a dozen clusters, and have power", {
  id <- rep(1:12, each = 10)
  noise <- function(k) rnorm(120 * k) + rep(rnorm(12 * k), each = 10)
  for (name in c("t", "ar", "hansen", "dwh")) expect_size_and_power(name, 2, noise, cluster = id)
})

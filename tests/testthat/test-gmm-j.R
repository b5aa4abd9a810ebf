linear <- withr::with_seed(1, iv_moment_model(200))
curved <- withr::with_seed(2, iv_moment_model(200, exp, exp))

fit_model <- function(model, start = c(0, 0), draws = 0, ...) {
  gmm_j_test(model$moments, model$data, start, B = draws, seed = 1, ...)
}

# The same moments as a function of other parameters.
reparametrised <- function(model, map) {
  list(moments = function(theta, d) model$moments(map(theta), d), data = model$data)
}

test_that("estimates and J equal those of the gmm package", {
  skip_if_not_installed("gmm")
  for (model in list(linear, curved)) {
    test <- fit_model(model)
    # With moments as a function, its first step also has the identity weight.
    peer <- gmm::gmm(model$moments, model$data, c(0, 0), model$gradient, vcov = "MDS",
                     centeredVcov = FALSE, method = "BFGS", control = list(reltol = 1e-15))
    expect_equal(unname(test$first_step), unname(peer$initTheta), tolerance = 1e-6)
    expect_equal(unname(test$estimate), unname(coef(peer)), tolerance = 1e-6)
    expect_equal(c(test$statistic[[1]], test$p.value), as.double(gmm::specTest(peer)$test),
                 tolerance = 1e-6)
  }
})

test_that("linear moments give the closed form, also when they are badly scaled", {
  d <- linear$data
  for (offset in c(0, 2000)) {
    d[, c(2, 4)] <- linear$data[, c(2, 4)] + offset
    solve_step <- function(whitener) {
      means <- whitener %*% crossprod(d[, 3:6], d[, c(3, 2, 1)]) / 200
      stats::lm.fit(means[, 1:2], means[, 3], tol = 1e-14)
    }
    g <- linear$moments(solve_step(diag(4))$coefficients, d)
    second <- solve_step(t(solve(qr.R(qr(g / sqrt(200))))))
    test <- gmm_j_test(linear$moments, d, c(0, 0), B = 0)
    expect_equal(unname(test$estimate), unname(second$coefficients), tolerance = 1e-6)
    expect_equal(test$statistic[[1]], 200 * sum(second$residuals^2), tolerance = 1e-6)
  }
})

test_that("each kind of draw of other moments equals the formulas, with or without a gradient", {
  # Means of z (y - cosh(theta) x), whose Jacobian vanishes at the true theta of zero.
  flat <- list(
    moments = function(theta, d) (d[, 1] - 0.2 - 0.5 * cosh(theta) * d[, 2]) * d[, 3:6],
    gradient = function(theta, d) cbind(-0.5 * sinh(theta) * colMeans(d[, 2] * d[, 3:6])),
    data = withr::with_seed(3, iv_moment_model(200))$data
  )
  starts <- rbind(c(-1.5, -0.5, 0.1, 0.5, 1.5))
  for (gradient in list(NULL, flat$gradient)) {
    test <- fit_model(flat, 1, 3, bootstrap = gmm_kinds, gradient = gradient)
    expect_identical(test$degree, NA_integer_)
    for (b in 1:3) {
      literal <- vapply(gmm_kinds, literal_gmm_draw, 0, model = flat, estimate = test$estimate[[1]],
                        rows = resamples(test, b)$rows, starts = starts)
      expect_equal(test$draws[b, ], literal, tolerance = 1e-6)
    }
  }
  for (model in list(linear, curved)) {
    test <- fit_model(model, draws = 3)
    literal <- vapply(1:3, function(b) {
      literal_gmm_draw(model, test$estimate, "standard", resamples(test, b)$rows, cbind(c(0, 0)))
    }, 0)
    expect_equal(test$draws[, 1], literal, tolerance = 1e-6)
  }
})

test_that("polynomial moments match the built-in test, and their draws never call R", {
  returns <- stock_returns(3)
  model <- garch_model(returns)
  calls <- 0
  counted <- function(draws) {
    calls <<- 0
    moments <- function(theta, data) {
      calls <<- calls + 1
      model$moments(theta)
    }
    list(test = gmm_j_test(moments, NULL, c(0, 0), bootstrap = gmm_kinds, B = draws, seed = 1),
         calls = calls)
  }
  run <- counted(49)
  expect_identical(run$test$degree, 2L)
  expect_identical(run$calls, counted(0)$calls)
  built_in <- common_garch_test(returns, bootstrap = gmm_kinds, B = 49, seed = 1)
  expect_equal(run$test$draws, built_in$draws, tolerance = 1e-6)
})

test_that("degrees up to four are recognised, and near misses are not", {
  degree <- function(map) fit_model(reparametrised(linear, map), c(1, 1))$degree
  expect_identical(degree(identity), 1L)
  expect_identical(degree(function(theta) theta - c(1e6, 0)), 1L)
  expect_identical(degree(function(theta) c(theta[1], theta[1]^2 * theta[2])), 3L)
  expect_identical(degree(function(theta) theta^4), 4L)
  expect_identical(degree(function(theta) theta^5), NA_integer_)
  expect_identical(degree(function(theta) theta + 1e-7 * sin(theta)), NA_integer_)
  expect_identical(degree(function(theta) pmin(theta, 20)), NA_integer_)
})

test_that("the search of other moments agrees with the exact one under a zero Jacobian", {
  returns <- withr::with_seed(1, garch_returns(500, cbind(c(1, 0.5))))
  disguised <- reparametrised(garch_model(returns), function(theta) theta + 1e-6 * sin(5 * theta))
  test <- fit_model(disguised, 0, 40, bootstrap = gmm_kinds)
  expect_identical(test$degree, NA_integer_)
  exact <- common_garch_test(returns, bootstrap = gmm_kinds, B = 40, seed = 1)
  expect_lt(max(abs(test$draws - exact$draws)), 1e-4)
})

test_that("a minimum beyond the probes is found in a draw with two parameters", {
  returns <- stock_returns(3)[1:500, ]
  disguised <- reparametrised(garch_model(returns), function(theta) theta + 1e-6 * sin(9 * theta))
  test <- fit_model(disguised, draws = 7)
  expect_identical(test$degree, NA_integer_)
  exact <- common_garch_test(returns, bootstrap = "standard", B = 7, seed = 1)
  expect_equal(test$draws, exact$draws, tolerance = 1e-6)
})

test_that("minima in narrow, distant valleys are found in curved parameters", {
  returns <- stock_returns(3)[1:300, ]
  test <- fit_model(reparametrised(garch_model(returns), sinh), draws = 30)
  exact <- common_garch_test(returns, bootstrap = "standard", B = 30, seed = 1)
  expect_equal(test$draws, exact$draws, tolerance = 1e-6)
})

test_that("draws of nearly linear moments equal the formulas, and seldom call R", {
  model <- withr::with_seed(2, iv_moment_model(1000, exp, exp))
  calls <- 0
  counted <- reparametrised(model, function(theta) {
    calls <<- calls + 1
    theta
  })
  test <- fit_model(counted, draws = 199, threads = 2)
  expect_lt(calls, 10 * 199)
  for (b in c(1, which.min(test$draws), which.max(test$draws))) {
    rows <- resamples(test, b)$rows
    literal <- literal_gmm_draw(model, test$estimate, "standard", rows, cbind(c(0, 0)))
    expect_equal(test$draws[[b, 1]], literal, tolerance = 1e-6)
  }
  expect_identical(fit_model(model, draws = 4, threads = 1)$draws, test$draws[1:4, , drop = FALSE])
})

test_that("the start and the parameters' units do not matter", {
  for (model in list(linear, curved)) {
    test <- fit_model(model, draws = 5)
    expect_equal(fit_model(model, c(-8, 4), 5)$draws, test$draws, tolerance = 1e-6)
    scaled <- fit_model(reparametrised(model, function(theta) theta * c(1e9, 1e-9)), draws = 5)
    expect_equal(scaled$estimate * c(1e9, 1e-9), test$estimate, tolerance = 1e-6)
    expect_equal(scaled$draws, test$draws, tolerance = 1e-6)
  }
})

test_that("J settles as one instrument dwarfs the others and another dwindles", {
  for (model in list(linear, curved)) {
    scaled <- function(factor) {
      model$data[, 4:5] <- model$data[, 4:5] %*% diag(c(factor, 1 / factor))
      fit_model(model, draws = 3)[c("statistic", "draws")]
    }
    expect_equal(scaled(1e9), scaled(1e4), tolerance = 1e-6)
  }
})

test_that("a local minimum at the start is left for the global one", {
  waves <- list(
    moments = function(theta, d) cbind(d[, 1] - sin(3 * theta), d[, 2] - theta / 10),
    data = withr::with_seed(1, cbind(rnorm(100, sin(12), 0.1), rnorm(100, 0.4, 0.1)))
  )
  test <- fit_model(waves, -4, lower = -6, upper = 6)
  literal <- literal_gmm(function(theta) waves$moments(theta, waves$data), rbind(seq(-6, 6, 0.5)))
  expect_equal(c(test$estimate[[1]], test$statistic[[1]]), c(literal$theta, literal$J),
               tolerance = 1e-6)
})

test_that("bounds are matched by name, never crossed, and noted when they bind", {
  for (model in list(linear, curved)) {
    guarded <- reparametrised(model, function(theta) if (theta[["b"]] > 0.3) stop() else theta)
    test <- fit_model(guarded, c(a = 0, b = 0), 5, upper = c(b = 0.3, a = Inf))
    fixed <- fit_model(reparametrised(model, function(theta) c(theta, 0.3)), 0)
    expect_equal(test$estimate, c(a = fixed$estimate[[1]], b = 0.3), tolerance = 1e-6)
    expect_equal(test$statistic, fixed$statistic, tolerance = 1e-6)
    expect_output(print(test), "`b` is on a bound")
  }
  expect_identical(fit_model(linear, lower = -1e300, upper = 1e300)$degree, 1L)
})

test_that("a draw depends on neither B nor threads", {
  for (model in list(linear, curved)) {
    many <- fit_model(model, draws = 20, threads = 2)$draws
    expect_identical(fit_model(model, draws = 4, threads = 1)$draws, many[1:4, , drop = FALSE])
  }
})

test_that("the result records how it was made, and prints its assumption", {
  test <- fit_model(linear, c(a = 0, 0), 9)
  expect_named(test$estimate, c("a", "theta2"))
  expect_identical(test$procedure, "gmm_j_test")
  expect_named(test$options, c("bootstrap", "start", "lower", "upper"))
  expect_false(identical(test$fingerprint, fit_model(curved)$fingerprint))
  expect_output(print(test), "Jacobian of the moments has full rank")
  expect_output(print(fit_model(linear, bootstrap = "corrected")), "moments is zero")
})

test_that("the standard bootstrap has size and power when the Jacobian has full rank", {
  withr::local_seed(1)
  rejects <- function(count, invalid) {
    mean(replicate(count, {
      model <- iv_moment_model(200, invalid = invalid)
      gmm_j_test(model$moments, model$data, c(0, 0), B = 99)$p.value < 0.1
    }))
  }
  expect_lt(abs(rejects(40, 0) - 0.1), 3 * sqrt(0.1 * 0.9 / 40))
  expect_gt(rejects(10, 0.5), 0.8)
})

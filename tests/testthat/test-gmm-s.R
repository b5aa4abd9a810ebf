slope_data <- function(strength, leak = 0, n = 200) {
  withr::local_seed(2)
  d <- data.frame(z1 = rnorm(n), z2 = rnorm(n), v = rnorm(n), firm = rep_len(1:50, n))
  d$x <- strength * (d$z1 + d$z2) + d$v
  d$y <- 0.5 * d$x + leak * (d$z1 - d$z2) + 0.8 * d$v + 0.6 * rnorm(n)
  d
}

slope_moments <- function(theta, d) (d$y - theta * d$x) * cbind(d$z1, d$z2)

literal_s <- function(g, related = NULL) {
  variance <- if (is.null(related)) crossprod(g) else crossprod(g, related %*% g)
  sum(colSums(g) * solve(variance, colSums(g)))
}

# S is at its critical value at each finite end, and below it just where the set says.
expect_s_set <- function(set, statistic, critical, grid) {
  for (end in set[is.finite(set)]) expect_equal(statistic(end), critical, tolerance = 1e-6)
  inside <- vapply(grid, function(at) any(set[, 1] <= at & at <= set[, 2]), NA)
  expect_identical(inside, vapply(grid, statistic, 0) < critical)
}

test_that("S is its formula under every dependence", {
  d <- slope_data(1)
  g <- slope_moments(0.4, d)
  test <- gmm_s_test(slope_moments, d, c(slope = 0.4))
  expect_equal(test$statistic, c(S = literal_s(g)))
  expect_equal(test$p.value, pchisq(literal_s(g), 2, lower.tail = FALSE))
  expect_output(print(test), "slope\\s+=\\s+0.4")
  clustered <- gmm_s_test(slope_moments, d, 0.4, cluster = ~firm)
  expect_equal(clustered$statistic[[1]], literal_s(g, outer(d$firm, d$firm, `==`)))
  bartlett <- pmax(1 - abs(outer(1:200, 1:200, `-`)) / 4, 0)
  lagged <- as_one_series(gmm_s_test(slope_moments, d, 0.4, hac = 3))
  expect_equal(lagged$statistic[[1]], literal_s(g, bartlett))
  mixed <- function(theta, d) slope_moments(sum(theta), d) %*% cbind(c(1e4, 1), c(3, -1e-2))
  expect_equal(gmm_s_test(mixed, d, c(0.1, 0.1, 0.2))$statistic, test$statistic)
})

test_that("linear moments give the robust Anderson-Rubin test and its set, of any shape", {
  pieces <- integer()
  for (d in c(lapply(c(-0.1, -0.05, 0, 0.05, 0.1, 1), slope_data), list(slope_data(1, leak = 1)))) {
    test <- gmm_s_test(slope_moments, d, 40, cluster = ~firm)
    peer <- ar_test(y ~ 0 + x | 0 + z1 + z2, d, 40, bootstrap = "wild", B = 0, cluster = ~firm)
    expect_equal(test$p.value, peer$p.value)
    expect_equal(confint(test), confint(peer), tolerance = 1e-7)
    pieces <- c(pieces, nrow(confint(test)))
  }
  expect_setequal(pieces, 0:2)
})

test_that("the set of nonlinear moments has every piece, and keeps to its bounds", {
  d <- slope_data(30)
  squared <- function(theta, d) slope_moments(log1p(theta^2), d)
  statistic <- function(theta) literal_s(squared(theta, d))
  set <- confint(gmm_s_test(squared, d, 3), level = 0.9)
  expect_identical(nrow(set), 2L)
  expect_s_set(set, statistic, qchisq(0.9, 2), seq(-1, 1, by = 0.002))
  inside <- mean(set[2, ])
  bounded <- gmm_s_test(squared, d, 3, alpha = 0.1, lower = inside)
  expect_equal(confint(bounded), cbind(lower = inside, upper = set[[2, 2]]))
  withr::local_pdf(NULL)
  expect_silent(plot(gmm_s_test(slope_moments, d, 0.5), "p.value"))
  expect_silent(plot(bounded))
  overflowing <- gmm_s_test(function(theta, d) slope_moments(exp(theta), d), d, 0)
  expected <- log(log1p(set[2, , drop = FALSE]^2))
  expect_equal(confint(overflowing, level = 0.9), expected, tolerance = 1e-7)
})

test_that("a fit brings its data and dependence, and a record holds the null", {
  d <- slope_data(1)
  both <- function(theta, d) slope_moments(theta[["b"]], transform(d, y = y - theta[["a"]] * z1))
  fit <- gmm_fit(both, d, c(a = 0, b = 0), cluster = ~firm)
  test <- gmm_s_test(fit, theta0 = c(b = 0.5, a = 0))
  expect_equal(test$statistic, gmm_s_test(slope_moments, d, 0.5, cluster = ~firm)$statistic)
  path <- withr::local_tempfile(fileext = ".json")
  write_record(test, path)
  expect_true(check_record(gmm_s_test(both, d, c(a = 0, b = 0.5), cluster = d$firm), path))
  expect_refusal(check_record(gmm_s_test(fit, theta0 = c(0, 0.4)), path), "differs")
  expect_refusal(confint(test), "exactly one parameter")
  expect_refusal(gmm_s_test(fit), "`theta0` must be given")
  expect_refusal(gmm_s_test(fit, c(0, 0.5)), "Name the other arguments")
  expect_refusal(gmm_s_test(fit, theta0 = 0), "2 finite numbers")
  expect_refusal(gmm_s_test(fit, theta0 = c(a = 0, c = 1)), "names of `theta0`")
})

test_that("bad arguments are refused with the cause", {
  d <- slope_data(1)
  expect_refusal(gmm_s_test(slope_moments, d), "`theta0` must all be given")
  expect_refusal(gmm_s_test(slope_moments, d, NA), "`theta0`")
  expect_refusal(gmm_s_test(slope_moments, d, 0, alpha = 5), "`alpha`")
  expect_refusal(gmm_s_test(slope_moments, d, 0, lower = 1), "`theta0` must lie between")
  expect_refusal(gmm_s_test(slope_moments, rbind(d, NA), 0), "finite at `theta0`")
  expect_refusal(gmm_s_test(slope_moments, transform(d, z2 = z1), 0), "singular")
  expect_refusal(gmm_s_test(slope_moments, d, 0, cluster = rep(1:2, 100)), "more clusters")
  expect_match(gmm_s_test(slope_moments, d, 0, cluster = rep(1:8, 25))$notes[2], "little power")
})

test_that("the set for the weights of two assets inverts S", {
  returns <- stock_returns(2)
  for (instruments in list(returns^2, stock_returns(3)^2)) {
    test <- common_garch_test(returns, instruments, B = 0)
    moments <- garch_model(returns, instruments)$moments
    statistic <- function(weight) literal_s(moments(weight))
    set <- confint(test)
    expect_gt(sum(is.finite(set)), 0)
    expect_s_set(set, statistic, qchisq(0.95, ncol(instruments)), tan(seq(-1.57, 1.57, by = 0.02)))
    expect_equal(sort(1 - confint(test, "SMI", 0.95)), sort(set))
  }
  expect_refusal(confint(test, "CAC"), "`parm`")
  expect_refusal(confint(test, level = 95), "`level`")
  expect_refusal(confint(common_garch_test(stock_returns(3), B = 0)), "exactly two assets")
  expect_refusal(plot(test, "p.value"), "no plot of p-values")
  test$series <- NULL
  expect_refusal(confint(test), "saved without its returns")
})

linear_moments <- function(theta, d) {
  cbind(d$z1, d$z2, d$z3) * (d$y + d$w - theta[1] * d$x - theta[2] * d$x2)
}

count_data <- function() {
  withr::local_seed(1)
  d <- data.frame(z1 = rnorm(150), z2 = rnorm(150), shared = rnorm(150), firm = 1:30)
  d$x <- (d$z1 + d$z2 + d$shared) / 2
  transform(d, y = rpois(150, exp(1 + 0.4 * d$x + 0.3 * d$shared)))
}

count_moments <- function(theta, d) {
  cbind(1, d$z1, d$z2) * (d$y * exp(-theta[1] - theta[2] * d$x) - 1)
}

test_that("for linear moments the least S and its set are those of ar_test()", {
  d <- related_data()
  for (dependence in list(list(), list(cluster = ~firm), list(hac = lags_of(~day, 4)))) {
    run <- function(test, ...) suppressMessages(do.call(test, c(list(...), dependence)))
    s <- run(gmm_s_test, linear_moments, d, c(x = 0.8, x2 = 50), parm = "x")
    model <- I(y + w) ~ 0 + x + x2 | 0 + z1 + z2 + z3
    ar <- run(ar_test, model, d, 0.8, bootstrap = "wild", parm = "x")
    expect_equal(unname(c(s$statistic, s$parameter)), unname(c(ar$statistic, ar$parameter)))
    expect_equal(confint(s), confint(ar), tolerance = 1e-7)
  }
})

test_that("for other moments it equals the literal version, from any start", {
  d <- count_data()
  for (cluster in list(NULL, d$firm)) {
    variance <- function(g) crossprod(rowsum(g, cluster %||% seq_len(nrow(g))))
    at <- function(constant) brute_s(count_moments(c(constant, 0.3), d), variance)
    for (start in c(0, 8)) {
      test <- gmm_s_test(count_moments, d, c(a = start, b = 0.3), cluster = cluster, parm = "b")
      expect_equal(test$statistic, c(S = least_between(at, -10, 10)), tolerance = 1e-7)
      expect_equal(at(test$nuisance[["a"]]), test$statistic[[1]], tolerance = 1e-7)
      expect_equal(test$p.value, pchisq(test$statistic[[1]], 2, lower.tail = FALSE))
    }
  }
})

test_that("the set of such moments ends where the literal version crosses the critical value", {
  d <- count_data()
  test <- gmm_s_test(count_moments, d, c(1, 0), lower = -1, upper = 2, parm = "theta2")
  set <- confint(test)
  expect_identical(dim(set), 1:2)
  for (end in set) {
    at <- function(constant) brute_s(count_moments(c(constant, end), d))
    expect_equal(least_between(at, -1, 2), qchisq(0.95, 2), tolerance = 1e-6)
  }
})

test_that("bounds hold the search, and the result says when they bind", {
  d <- related_data()
  test <- gmm_s_test(linear_moments, d, c(x = 1, x2 = 1), lower = c(-Inf, 0.5), parm = "x")
  at <- function(other) brute_s(linear_moments(c(1, other), d))
  expect_equal(test$statistic, c(S = least_between(at, 0.5, 50)), tolerance = 1e-7)
  expect_match(test$notes, "`x2` is on a bound", all = FALSE)
})

test_that("with a fit, `theta0` needs only the values of `parm`", {
  fit <- gmm_fit(count_moments, count_data(), c(a = 0, b = 0))
  run <- function(theta0) gmm_s_test(fit, theta0 = theta0, parm = "b")[c("statistic", "null.value")]
  expect_equal(run(0.3), run(c(0, 0.3)), tolerance = 1e-7)
  expect_equal(run(c(b = 0.3)), run(c(b = 0.3, a = 2)), tolerance = 1e-7)
  expect_refusal_of(run(c(a = 0.3)), "names of `theta0` must be `b`")
  expect_refusal_of(run(1:3), "each name in `parm`")
})

test_that("two names give the joint set of ar_test()", {
  d <- related_data()
  s <- gmm_s_test(linear_moments, d, c(x = 1, x2 = 0), parm = c("x2", "x"))
  model <- I(y + w) ~ 0 + x + x2 | 0 + z1 + z2 + z3
  ar <- ar_test(model, d, 0:1, bootstrap = "wild", parm = c("x2", "x"))
  expect_equal(s$statistic[[1]], ar$statistic[[1]])
  expect_equal(joint_extent(s), joint_extent(ar), tolerance = 1e-7)
  expect_match(printout(s), "joint confidence set: bounded")
})

test_that("a `parm` that cannot be tested is refused with the cause", {
  refused <- function(text, parm, moments = linear_moments, theta0 = c(x = 1, x2 = 0)) {
    expect_refusal_of(gmm_s_test(moments, related_data(), theta0, parm = parm), text)
  }
  refused("It repeats `x`", c("x", "x"))
  refused("`w`, which is not among them", "w")
  refused("`parm`", 1)
  refused("more moments than parameters outside", "x", function(b, d) linear_moments(b, d)[, 1])
  refused("an effect of its own", "x", theta0 = c(x = 1, x2 = 0, idle = 0))
})

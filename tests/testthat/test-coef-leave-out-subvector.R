local_quiet()

literal_s <- function(design, b) {
  u <- design$y - design$x %*% b
  moments <- crossprod(design$a %*% design$x, u)
  drop(crossprod(moments, solve(literal_score_variance(design, "leave_out", u), moments)))
}

# From many starts; the tangent reaches every value of the other coefficients.
literal_least_s <- function(design, at, beta0) {
  others <- ncol(design$x) - 1
  s <- function(angles) literal_s(design, append(tan(angles), beta0, at - 1))
  starts <- as.matrix(expand.grid(rep(list(seq(-1.4, 1.4, length.out = 8 / others)), others)))
  min(apply(starts, 1, function(start) {
    steps <- list(reltol = 1e-14, ndeps = rep(1e-6, others), maxit = 1000)
    optim(start, s, method = "BFGS", control = steps)$value
  }))
}

for_each_judge_design("S is the least over the other coefficient", function(design) {
  for (at in 1:2) {
    test <- on_design(leave_out_t_test, design, parm = design$regressors[at], beta0 = 0.8)
    expect_equal(unname(test$statistic), literal_least_s(design, at, 0.8), tolerance = 1e-6)
    expect_equal(test$p.value, pchisq(test$statistic[[1]], 1, lower.tail = FALSE))
    expect_equal(test$estimate, literal_heterogeneous(design, "leave_out")$b[at])
  }
}, regressors = c("x", "x2"))

test_that("and over two others, one of them without instruments", {
  for (seed in 1:3) {
    d <- judge_cases(seed)
    d$x3 <- withr::with_seed(-seed, rnorm(96)) + 0.3 * d$y
    design <- judge_design(regressors = c("x", "x2", "x3"), d = d)
    test <- on_design(leave_out_t_test, design, parm = "x2", beta0 = 1)
    expect_equal(unname(test$statistic), literal_least_s(design, 2, 1), tolerance = 1e-5)
  }
})

test_that("the set ends where the test rejects, and follows the units", {
  d <- judge_cases()
  run <- function(data = d, ...) {
    leave_out_t_test(y ~ w | cell | x + x2 ~ judge + z, data, parm = "x", ...)
  }
  set <- confint(run())
  expect_true(all(is.finite(set)))
  expect_equal(vapply(set, function(end) run(beta0 = end)$p.value, 0), c(0.05, 0.05))
  expect_equal(confint(run(), level = 0.8), confint(run(alpha = 0.2)))
  moved <- transform(d, x = 1000 * x, x2 = x2 / 50 - 3 * w, y = y + 7 * x2)
  expect_equal(1000 * confint(run(moved)), set, tolerance = 1e-6)
})

test_that("it keeps its size if the other regressor is weak, and has power if that is strong", {
  withr::local_seed(1)
  z <- matrix(rnorm(200 * 8), 200)
  rate <- function(slope, beta0) {
    mean(replicate(100, {
      u <- rnorm(200) * (0.5 + abs(z[, 1]))
      x <- cbind(x1 = z[, 1] + z[, 2], x2 = slope * z[, 3]) + 0.6 * u + rnorm(400)
      leave_out_t_test(iv_matrices(u, x, z), parm = "x1", beta0 = beta0)$p.value < 0.05
    }))
  }
  expect_lt(rate(0.3, 0), 0.08)
  expect_gt(rate(1, -0.4), 0.5)
})

test_that("`parm` is checked, and changes nothing with one regressor", {
  design <- judge_design(regressors = c("x", "x2"))
  expect_refusal(on_design(leave_out_t_test, design, parm = "w"), "`parm`")
  expect_refusal(on_design(leave_out_t_test, design, parm = "x", estimator = "ujive"), "default")
  expect_refusal(on_design(leave_out_t_test, design, parm = "x", beta0 = c(x2 = 1)), "alone")
  one <- judge_design()
  expect_equal(on_design(leave_out_t_test, one, parm = "x"), on_design(leave_out_t_test, one))
})

three_regressors <- function(strength = 0.5, ...) {
  d <- related_data(strength)
  d$z4 <- d$z2 * d$w
  d$x3 <- d$z4 + d$u
  iv_fit(y ~ w | x + x2 + x3 | z1 + z2 + z3 + z4, d, ...)
}

test_that("a joint test is the least full test over the rest, in either order of `parm`", {
  for (bootstrap in c("residual", "wild")) {
    fit <- three_regressors()
    run <- function(beta0, ...) ar_test(fit, beta0 = beta0, bootstrap = bootstrap, B = 0, ...)
    test <- run(c(0.1, 0.9), parm = c("x2", "x"))
    least <- optimize(function(rest) run(c(0.9, 0.1, rest))$statistic, c(-1, 1), tol = 1e-5)
    expect_equal(test$statistic, least$objective, tolerance = 1e-6)
    expect_equal(test$parameter, c(df = 3))
    expect_equal(run(c(x2 = 0.1, x = 0.9), parm = c("x", "x2"))$statistic, test$statistic)
    expect_equal(run(1:3, parm = c("x", "x2", "x3"))$statistic, run(1:3)$statistic)
  }
})

test_that("a joint set reaches as far as a pair is not rejected", {
  fit <- three_regressors(cluster = ~firm)
  test <- ar_test(fit, parm = c("x", "x2"))
  for (end in joint_extent(test)$x) {
    along <- function(other) invert_test(test, "chisq", 0.05, 1, cbind(end, other))$statistics
    expect_equal(least_between(along, -1, 1, 20), qchisq(0.95, 3), tolerance = 1e-7)
  }
  expect_equal(
    invert_test(test, "chisq", 0.05, 1, cbind(0.9, 0.1))$statistics,
    ar_test(fit, beta0 = c(0.9, 0.1), parm = c("x", "x2"))$statistic[[1]]
  )
})

test_that("the printout and the plot say whether a joint set is bounded, unbounded or empty", {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  invalid <- transform(related_data(), y = y + 5 * (z1 - 2 * z2 + z3))
  fits <- list(
    bounded = three_regressors(), unbounded = three_regressors(0.01),
    empty = iv_fit(y ~ w | x + x2 | z1 + z2 + z3, invalid)
  )
  for (shape in names(fits)) {
    test <- ar_test(fits[[shape]], bootstrap = "wild", parm = c("x", "x2"))
    expect_match(printout(test), paste("95% joint confidence set:", shape))
    expect_no_warning(plot(test, points = 15))
    drawn <- unlist(lapply(grDevices::recordPlot()[[1]], function(step) {
      Filter(is.character, as.list(step[[2]]))
    }))
    expect_match(drawn, paste("joint confidence set is", shape), all = FALSE)
  }
  plot(test, xlim = c(-1, 3), ylim = c(0, 2), points = 5)
  expect_equal(graphics::par("usr"), c(-1, 3, 0, 2))
})

test_that("a joint test refuses what only one coefficient has", {
  withr::local_pdf(NULL)
  test <- ar_test(three_regressors(), parm = c("x", "x2"))
  expect_refusal_of(confint(test), "`plot\\(\\)` draws it")
  expect_refusal_of(plot(test, "p.value"), "`which`")
  expect_refusal_of(plot(test, xlim = c(1, 1)), "`xlim`")
  expect_refusal_of(plot(test, points = 2), "`points`")
  expect_refusal_of(plot(ar_test(three_regressors(), parm = "x"), "set"), "`which`")
})

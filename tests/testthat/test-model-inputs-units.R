# Columns in extreme units or far from their origin, and null values far from the estimate.

test_that("rounding does not set off the repair of a two-way variance", {
  d <- transform(ordinary_data(), gdp = exp(w + area))
  fit <- function(d) iv_fit(y ~ gdp | x ~ z + q, d, cluster = ~ id + year)
  expect_silent(large <- fit(transform(d, gdp = 1e9 * gdp)))
  expect_equal(errors_of(large) * c(1, 1, 1e9), errors_of(fit(d)))
  series <- function(d) partial_lm(y ~ x + gdp | z, d, degree = 1, cluster = ~ id + year)
  expect_silent(large <- series(transform(d, gdp = 1e9 * gdp)))
  expect_equal(errors_of(large) * c(1, 1e9), errors_of(series(d)))
})

test_that("a repair that is needed is made in any units, and keeps the digits of small variances", {
  d <- ordinary_data()
  errors <- function(unit) {
    formula <- y ~ gdp + z + q + factor(t)
    d$gdp <- unit * exp(d$w + d$area)
    expect_warning(fit <- iv_fit(formula, d, cluster = ~ id + year), "negative eigenvalue")
    unit * errors_of(fit)[["gdp"]]
  }
  # The repair is made in the regressors' units, and has a limit as one of them grows.
  expect_equal(errors(1e12), errors(1e4), tolerance = 1e-7)
})

test_that("the errors of two-step GMM follow the response's units", {
  d <- ordinary_data()
  errors <- function(unit) {
    errors_of(iv_fit(y ~ w | x ~ z + q, transform(d, y = unit * y), estimator = "gmm")) / unit
  }
  for (unit in c(1e-9, 1e9)) expect_equal(errors(unit), errors(1), tolerance = 1e-10)
})

test_that("the leave-out matrix is found for trends in a year of any origin", {
  d <- ordinary_data()
  statistics <- function(origin) {
    d$time <- d$t + origin
    fit <- iv_fit(y ~ factor(id):time | id | x ~ z + q, d, cluster = ~id)
    c(leave_out_ar_test(fit, B = 19, seed = 1)$statistic, iv_strength(fit)$leave_out_f)
  }
  expected <- statistics(0)
  expect_true(length(expected) == 2 && all(is.finite(expected)))
  for (origin in c(2000, 8000, 1e6)) expect_equal(statistics(origin), expected, tolerance = 1e-7)
})

test_that("a distant null value gives the statistic's limit, or is too large", {
  fit <- iv_fit(y ~ w | x ~ z + q, ordinary_data())
  for (name in c("ar_test", "k_test", "clr_test", "jackknife_ar_test", "leave_out_t_test")) {
    statistic <- function(beta0) call_linear(name, fit, beta0 = beta0, draws = 0)$statistic
    for (beta0 in c(1e20, 1e70)) expect_equal(statistic(beta0), statistic(1e9), tolerance = 1e-7)
    for (beta0 in c(1e153, 1e154, -1e200)) expect_refusal(statistic(beta0), "too large")
  }
  expect_equal(ar_test(fit, beta0 = 1e150, B = 0)$statistic[[1]], 72.45665, tolerance = 1e-7)
  expect_refusal(jackknife_ar_test(fit, beta0 = 1e100), "too large")
})

test_that("the name of a single null value is read", {
  d <- ordinary_data()
  f <- y ~ w | x ~ z + q
  for (name in c("ar_test", "k_test", "leave_out_t_test", "iv_diagnose", "size_check")) {
    expect_refusal(call_linear(name, f, d, beta0 = c(w = 1)), "must be `x`.*They are `w`")
  }
  expect_refusal(ar_test(f, d, beta0 = c(xx = 1)), "They are `xx`")
  expect_refusal(ar_test(y ~ 1 | x + w ~ z + q, d, beta0 = c(w = 1)), "`x`, `w`.*They are `w`")
  expected <- ar_test(f, d, beta0 = 1, B = 0)$statistic
  for (name in c("x", "fit_x", "2.5 %", "lower", "Estimate")) {
    expect_identical(ar_test(f, d, beta0 = setNames(1, name), B = 0)$statistic, expected)
  }
})

test_that("a homoskedastic test of a fit with robust errors says so when it is run", {
  fit <- iv_fit(y ~ w | x ~ z + q, ordinary_data(), vcov = "HC1")
  for (test in list(ar_test, k_test, clr_test, sargan_test)) {
    expect_message(test(fit, B = 0), "homoskedastic", class = "econboot_message")
  }
  expect_message(c_test(fit, suspect = "q", vcov = "classical"), "homoskedastic")
  expect_silent(ar_test(fit, B = 0, bootstrap = "wild"))
})

test_that("a checkpoint tells tiny null values apart", {
  path <- withr::local_tempfile()
  d <- transform(ordinary_data(), y = y / 1e12)
  run <- function(beta0) {
    size_check(
      y ~ w | x ~ z + q, d, reps = 2, B = 0, tests = "ar", beta0 = beta0, seed = 1,
      checkpoint = path
    )
  }
  first <- run(-5e-13)
  expect_equal(run(-5e-13), first)
  expect_refusal(run(5e-13), "another study: its `beta0`")
})

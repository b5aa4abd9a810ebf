d <- wage_data()[c("wage", "school", "rain", "dist")]
d$before <- c(NA, d$rain[-240])
expected <- iv_fit(wage ~ school | before + dist, d)
monthly <- function(x) stats::ts(x, start = 2000, frequency = 12)

for_each_function("a lag without times is refused", function(name) {
  expect_refusal(call_linear(name, wage ~ school | lag(rain, 1) + dist, d), "`lag\\(rain, 1\\)`")
})

test_that("a lag without times is refused wherever it is written", {
  refused <- function(call) expect_refusal(call, "A lag must come from a time series")
  refused(iv_fit(wage ~ school | I(rain - stats::lag(rain, -1)), d))
  refused(iv_fit(wage ~ school | rain, d, subset = lag(rain) > 0))
  refused(iv_fit(wage ~ school | idle, within(d, idle <- lag(rain, -1))))
  refused(partial_lm(wage ~ lag(school) | rain, d))
  refused(iv_matrices(d$wage, d$school, lag(d$rain, -1)))
  refused(iv_matrices(d$wage, d$school, cbind(d$dist, lag(d$rain, -1))))
  refused(iv_matrices(d$wage, d$school, lag(monthly(d$rain), -1)))
})

test_that("a lag in data that are a series follows the times, with the sign of its class", {
  back <- wage ~ school | lag(rain, -1) + dist
  expect_same_estimates(iv_fit(back, monthly(d[1:4])), expected)
  expect_same_estimates(
    partial_lm(wage ~ lag(rain, -1) | dist, monthly(d[1:4]), B = 0),
    partial_lm(wage ~ before | dist, d, B = 0)
  )
  skip_if_not_installed("xts")
  days <- as.Date("2020-01-01") + 1:240
  expect_same_estimates(iv_fit(back, zoo::zoo(d[1:4], days)), expected)
  series <- xts::xts(d[1:4], days)
  expect_same_estimates(iv_fit(wage ~ school | lag(rain, 1) + dist, series), expected)
  expect_same_estimates(iv_fit(wage ~ school | stats::lag(rain) + dist, series), expected)
  expect_same_estimates(
    iv_fit(wage ~ school | lag(rain, 1:2), series),
    iv_fit(wage ~ school | before + c(NA, before[-240]), d)
  )
  fit <- expect_silent(iv_fit(wage ~ lag(school) | school | rain, series))
  expect_equal(predict(fit, series)[-1], fitted(fit), ignore_attr = TRUE)
  expect_refusal(predict(fit, d), "A lag must")
  instruments <- cbind(lag(series$rain), series$dist)
  expect_same_estimates(iv_fit(iv_matrices(series$wage, series$school, instruments)), expected)
})

test_that("series are aligned with the response", {
  s <- lapply(d, monthly)
  s$moved <- lag(s$rain, -1)
  expect_same_estimates(iv_fit(wage ~ school | lag(rain, -1) + dist, s), expected)
  aligned <- function(model, ...) {
    expect_message(fit <- iv_fit(model, ...), "Aligned .* by time")
    expect_same_estimates(fit, expected)
  }
  aligned(wage ~ school | moved + dist, s)
  aligned(iv_matrices(s$wage, s$school, cbind(lag(s$rain, -1), s$dist)))
  aligned(iv_matrices(s$wage, s$school, data.frame(s$moved, s$dist)))
  expect_message(model <- iv_matrices(s$wage, s$school, lag(s$rain, -1)), "Aligned")
  expect_same_estimates(iv_fit(model), iv_fit(wage ~ school | before, d))
  expect_refusal(iv_matrices(d$wage, s$school, s$moved), "A lag must")
  quarterly <- ts(d$rain, start = 2000, frequency = 4)
  expect_refusal(iv_matrices(s$wage, s$school, quarterly), "one frequency")
})

test_that("series that were paired by position stay so", {
  s <- lapply(d, monthly)
  plain <- iv_fit(wage ~ school | rain, d)
  expect_same_estimates(iv_fit(iv_matrices(s$wage, s$school, ts(d$rain))), plain)
  model <- iv_matrices(
    window(s$wage, start = c(2000, 2)), d$school[-1], window(s$rain, end = c(2019, 11))
  )
  expect_same_estimates(iv_fit(model), iv_fit(wage ~ school | before, d))
})

test_that("a lag() that shifts rows itself is left alone", {
  lag <- function(x) c(NA, x[-length(x)])
  expect_same_estimates(iv_fit(wage ~ school | lag(rain) + dist, d), expected)
  expect_same_estimates(iv_fit(iv_matrices(d$wage, d$school, cbind(lag(d$rain), d$dist))), expected)
})

test_that("lags and differences in a pdata.frame stay within its units", {
  skip_if_not_installed("plm")
  panel <- plm::pdata.frame(firm_data()[-c(5, 30), ], c("firm", "year"))
  formulas <- c(
    diff(y) ~ diff(x) | diff(z), y ~ x + lag(w) | z + lag(w), y ~ x | lag(z, 0:1),
    diff(log(y)) ~ x + plm::lead(w) | z + plm::lead(w)
  )
  for (formula in formulas) {
    theirs <- plm::plm(formula, panel, model = "pooling")
    ours <- iv_fit(formula, panel)
    expect_equal(coef(ours), coef(theirs))
    expect_identical(nobs(ours), nobs(theirs))
  }
  lag <- function(x) c(NA, utils::head(x, -1))
  expect_identical(nobs(iv_fit(y ~ x | lag(z), panel)), 216L)
})

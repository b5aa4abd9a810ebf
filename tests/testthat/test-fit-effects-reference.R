# Values of fixest, ivreghdfe and ManyIV on public data.

expect_estimate <- function(fit, name, expected) {
  found <- c(coef(fit)[[name]], sqrt(vcov(fit)[name, name]))
  expect_equal(found / expected, c(1, 1), tolerance = 1e-6)
}

test_that("the cigarette panel gives fixest's estimates and errors", {
  d <- reference_data("cigar.csv.xz")
  for (absorb in c(TRUE, FALSE)) {
    states <- iv_fit(Sales ~ NDI | State | Price ~ Pimin, d, cluster = ~State, absorb = absorb)
    expect_estimate(states, "Price", c(-0.3216374944, 0.1893396))
    f <- Sales ~ NDI | State + Year | Price ~ Pimin
    both <- function(...) iv_fit(f, d, absorb = absorb, ...)
    expect_estimate(both(vcov = "HC1"), "Price", c(-0.9400224232, 0.2506427653))
    expect_estimate(both(cluster = ~State), "Price", c(-0.9400224232, 0.7013328044))
  }
})

test_that("a panel with two instruments has a J, although its effects outnumber its clusters", {
  d <- reference_data("cigar.csv.xz")
  f <- Sales ~ NDI | State + Year | Price ~ Pimin + CPI:Pop
  test <- hansen_test(f, d, cluster = ~State, B = 0)
  expect_equal(unname(test$parameter), 1)
})

test_that("the bail cases give fixest's 2SLS and ManyIV's UJIVE", {
  d <- reference_data("stevenson.csv.xz")
  fit <- function(...) {
    suppressMessages(iv_fit(
      guilt ~ black + white | bailDate | jail3 ~ factor(judge_pre), d, absorb = TRUE, ...
    ))
  }
  expect_estimate(fit(), "jail3", c(0.1524937705, 0.06836436361))
  expect_estimate(fit(vcov = "HC1"), "jail3", c(0.1524937705, 0.06852973803))
  expect_estimate(fit(cluster = ~bailDate), "jail3", c(0.1524937705, 0.08866631318))
  expect_estimate(fit("ujive", "heterogeneous"), "jail3", c(0.15885797, 0.07110671))
})

test_that("the patent examiners give ManyIV's 2SLS and UJIVE", {
  d <- reference_data("patent_examiners.csv.xz")
  f <- ln_total_patents_appl ~ 1 | ind_year | dallowed ~ factor(examiner)
  fit <- function(...) suppressMessages(iv_fit(f, d, absorb = TRUE, ...))
  expect_equal(coef(fit()), c(dallowed = 0.3775302), tolerance = 1e-6)
  expect_estimate(fit("ujive"), "dallowed", c(0.323179460, 0.080113614))
})

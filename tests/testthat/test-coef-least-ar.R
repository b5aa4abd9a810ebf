both <- c("x", "x2")

literal_least_ar <- function(case, beta0, form = "score") {
  case <- without_controls(case)
  statistic <- function(u) {
    sums <- crossprod(case$z, u)
    if (form == "wald") u <- left_by(case$z, u)
    sum(sums * solve(related_sum(case, case$z * u), sums))
  }
  least_in_span(statistic, case$y - beta0 * case$x[, "x"], case$x[, "x2"])
}

test_that("the robust subvector AR equals the literal version under every dependence", {
  within <- related_case(hac = lags_of(~year, 3), x = both)
  within$omega <- within$omega * outer(within$d$firm, within$d$firm, "==")
  within$arguments$hac$unit <- ~firm
  cases <- c(related_cases(x = both), list(within, conley_case("bartlett", x = both)))
  for (case in cases) {
    fit <- run_related(iv_fit, case)
    for (form in c("score", "wald")) {
      test <- ar_test(fit, beta0 = 0.8, bootstrap = "wild", form = form, parm = "x")
      expect_equal(test$statistic, c(AR = literal_least_ar(case, 0.8, form)), tolerance = 1e-7)
      expect_equal(test$p.value, pchisq(test$statistic[[1]], 2, lower.tail = FALSE))
      expect_equal(test$B, 0)
      expect_match(test$notes, "makes no draws", all = FALSE)
    }
  }
})

test_that("it equals the literal version for shift-share errors", {
  for (given in c(TRUE, FALSE)) {
    case <- sector_case(given, x = both)
    statistic <- function(u) {
      sums <- crossprod(case$z, u)
      sum(sums * solve(crossprod(case$scores(u)), sums))
    }
    least <- least_in_span(statistic, case$y - 0.8 * case$x[, 1], case$x[, 2])
    test <- ar_test(case$fit, beta0 = 0.8, parm = "x")
    expect_equal(test$statistic, c(AR = least), tolerance = 1e-7)
    expect_set_inverts(function(beta0) ar_test(case$fit, beta0 = beta0, parm = "x"), "chisq")
  }
})

test_that("it takes the model's automatic bandwidth, and its varying slopes", {
  d <- related_data()
  run <- function(model, ...) suppressMessages(ar_test(model, d, parm = "x", ...))[answers]
  answers <- c("statistic", "conf.set")
  model <- y ~ w | x + x2 | z1 + z2 + z3
  automatic <- lags_of(~day, "auto")
  chosen <- suppressMessages(iv_fit(model, d, hac = automatic))$bandwidth
  expect_equal(run(model, hac = automatic), run(model, hac = lags_of(~day, chosen)))
  expect_equal(
    run(model, absorb = ~ kind[year], cluster = ~firm),
    run(y ~ w + factor(kind) * year | x + x2 | z1 + z2 + z3, cluster = ~firm)
  )
})

test_that("it has the reference values on Card's data", {
  regions <- paste0("reg66", 2:9, collapse = " + ")
  fit <- iv_fit(stats::as.formula(paste(
    "lwage ~ black + smsa + south + smsa66 +", regions,
    "| educ + exper + expersq | nearc4 + nearc2 + age + I(age^2)"
  )), reference_data("card_full.csv.xz"))
  run <- function(beta0) ar_test(fit, beta0 = beta0, bootstrap = "wild", parm = "educ")
  expect_equal(c(run(0)$statistic, run(0)$parameter), c(AR = 10.231788, df = 2), tolerance = 1e-7)
  expect_equal(run(1e9)$statistic, c(AR = 11.95168), tolerance = 1e-6)
  expect_equal(c(confint(run(0))), c(0.0528620, 0.3529887), tolerance = 1e-6)
})

test_that("it does not change with units, or with a mixing of the other regressors", {
  d <- transform(related_data(), x3 = z2 * w + u, z4 = z2 * w)
  run <- function(data) {
    model <- y ~ w | x + x2 + x3 | z1 + z2 + z3 + z4
    ar_test(model, data, 0.8, cluster = ~firm, parm = "x")[c("statistic", "conf.set")]
  }
  changed <- transform(
    d, y = 1e6 * (y + 3 * x2), x = 1e6 * x + 5, x2 = (x2 - x3) / 1e5, z1 = 1e4 * (z1 + z2)
  )
  expect_equal(run(changed), run(d), tolerance = 1e-7)
})

test_that("an unbounded set says why, and a result's record checks", {
  weak <- related_case(~firm, x = both, d = related_data(0.02))
  test <- run_related(ar_test, weak, parm = "x")
  expect_match(printout(test), "The set is unbounded. This test is conservative")
  strong <- run_related(ar_test, related_case(~firm, x = both), parm = "x")
  expect_no_match(printout(strong), "unbounded")
  path <- withr::local_tempfile(fileext = ".json")
  write_record(strong, path)
  expect_no_error(suppressMessages(check_record(strong, path)))
  expect_error(check_record(test, path), class = "econboot_error")
})

test_that("under `hac` the Wald form says that it rejects too often, however long the series", {
  d <- related_data()
  run <- function(test, ...) test(y ~ w | x | z1, d[c("y", "w", "x", "z1")], hac = 1, B = 0, ...)
  for (test in list(ar_test, k_test, clr_test)) {
    expect_match(run(test, form = "wald")$notes, "`hac` the Wald form rejects too", all = FALSE)
    expect_no_match(printout(run(test)), "Wald form")
  }
  test <- run_related(ar_test, related_cases(x = both)$bartlett, parm = "x", form = "wald")
  expect_match(test$notes, "Wald form rejects too often", all = FALSE)
})

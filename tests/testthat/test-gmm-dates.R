returns <- unclass(diff(log(EuStockMarkets[1:121, 1:2])))
days <- seq(as.Date("2001-01-15"), by = "month", length.out = 120)
statistic <- function(...) common_garch_test(..., B = 0)$statistic
month <- month.abb[as.integer(format(days, "%m"))]

test_that("dates as row names must run forward", {
  formats <- c("%Y-%m-%d", "%Y%m%d", "%Y%m", "%m/%d/%Y", "%d.%m.%y", "%Y-%m-%d 16:00")
  spellings <- c(
    lapply(formats, format, x = days),
    list(
      paste(month, format(days, "%Y")), paste0("15", tolower(month), format(days, "%Y")),
      paste0(rep(1991:2020, each = 4), " Q", 1:4)
    )
  )
  for (dates in spellings) {
    rownames(returns) <- dates
    for (named in list(returns, as.data.frame(returns))) {
      expect_identical(statistic(named), statistic(unname(returns)))
      expect_refusal(statistic(named[120:1, ]), "`returns` must run from the oldest")
      expect_refusal(statistic(returns, named[120:1, ]^2), "`instruments` must run from the oldest")
    }
  }
  expect_refusal(statistic(returns[-1, ], returns[-120, ]^2), "same periods")
})

test_that("row numbers, and days that repeat in a matrix, say nothing against the order", {
  expected <- statistic(returns)
  sorted <- data.frame(returns[120:1, ])[120:1, ]
  expect_identical(statistic(sorted), expected)
  expect_identical(statistic(as.matrix(sorted)), expected)
  rownames(returns) <- format(rep(days[1:60], each = 2))
  expect_identical(statistic(returns), expected)
})

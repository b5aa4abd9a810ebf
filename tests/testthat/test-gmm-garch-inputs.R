returns <- stock_returns(2)[1:300, ]
days <- as.Date("2020-01-01") + 0:299

garch_fields <- function(...) {
  common_garch_test(..., B = 9, seed = 1)[c("statistic", "estimate", "draws", "fingerprint")]
}

expect_garch_error <- function(pattern, ...) {
  testthat::expect_error(common_garch_test(..., B = 0), pattern, class = "econboot_error")
}

test_that("every container of the same returns gives the same test", {
  for (package in c("zoo", "xts", "tibble", "haven")) skip_if_not_installed(package)
  containers <- list(
    as.data.frame(returns), ts(returns, start = 1990, frequency = 12), zoo::zoo(returns, days),
    xts::xts(returns, days), data.frame(when = days, returns),
    data.frame(returns, when = as.POSIXct(days)), data.frame(when = format(days), returns),
    data.frame(when = factor(format(days, "%m/%d/%Y")), returns),
    data.frame(when = format(days, "%d.%m.%Y"), returns),
    tibble::tibble(when = days, DAX = haven::labelled(returns[, 1]), SMI = returns[, 2])
  )
  plain <- garch_fields(returns)
  for (series in containers) expect_identical(expect_silent(garch_fields(series)), plain)
  plain <- garch_fields(returns, abs(returns))
  expect_identical(garch_fields(containers[[4]], data.frame(days, abs(returns))), plain)
  expect_identical(garch_fields(containers[[2]], abs(containers[[2]])), plain)
})

test_that("a column that only seems to be time is set aside with a message", {
  for (time in list(list(t = 1:300), list(Date = format(days, "%d %b %y")),
                    list(yyyymmdd = as.integer(format(days, "%Y%m%d"))))) {
    expect_message(fields <- garch_fields(data.frame(time, returns)), names(time))
    expect_identical(fields, garch_fields(returns))
  }
})

test_that("whole numbers of any type are read as numbers, and unnamed assets get names", {
  skip_if_not_installed("bit64")
  points <- unname(round(100 * returns))
  plain <- garch_fields(points)
  expect_named(plain$estimate, c("V1", "V2"))
  expect_identical(garch_fields(matrix(as.integer(points), 300)), plain)
  wide <- data.frame(V1 = bit64::as.integer64(points[, 1]), V2 = points[, 2])
  expect_identical(garch_fields(wide), plain)
})

test_that("prices and their logarithms draw a warning", {
  for (prices in list(EuStockMarkets[, 1:2], scale(log(EuStockMarkets[, 1:2])))) {
    expect_warning(common_garch_test(prices, B = 0), "prices: `DAX`, `SMI`",
                   class = "econboot_warning")
  }
})

test_that("rows out of order, and instruments from other periods, are refused", {
  for (time in list(rev(days), format(rev(days), "%m/%d/%Y"), 300:1, days[c(1, 1:299)])) {
    suppressMessages(expect_garch_error("oldest to the newest", data.frame(time, returns)))
  }
  expect_garch_error("299 and 300 rows", returns, returns[-1, ]^2)
  expect_garch_error("same periods", data.frame(days, returns), data.frame(days - 1, returns^2))
  expect_garch_error("same periods", ts(returns), stats::lag(ts(returns^2), -1))
})

test_that("bad returns and instruments are refused with the cause", {
  expect_garch_error("must be given")
  expect_garch_error("a numeric matrix", "DAX")
  expect_garch_error("neither: `ticker`", data.frame(ticker = "DAX", returns))
  expect_garch_error("from 2 to 20 numeric columns", returns[, 1])
  expect_garch_error("from 2 to 20 numeric columns", matrix(0, 300, 21))
  expect_garch_error("from 2 to 500 numeric columns", returns, matrix(0, 300, 501))
  expect_garch_error("from 2 to 500 numeric columns", returns, returns[, 1])
  expect_garch_error("some in `SMI`", replace(returns, 301, Inf))
  expect_garch_error("none in `CAC`", cbind(returns, CAC = NA))
  expect_garch_error("more observations than moments", returns[1:3, ])
  expect_garch_error("more observations than moments", returns[0, ])
  expect_garch_error("combination of the others", cbind(returns, rowMeans(returns)))
  expect_garch_error("Instrument 3 is constant", returns, cbind(returns^2, 1))
  expect_garch_error("singular", returns, cbind(returns^2, 5 - 2 * returns[, 1]^2))
  expect_garch_error("`bootstrap` must be one of", returns, bootstrap = c("standard", "wild"))
})

test_that("moments that cannot fit in the heap are refused with the remedy", {
  error <- in_new_process(
    before = options(java.parameters = "-Xmx512m"),
    tryCatch(common_garch_test(matrix(rnorm(4e5), ncol = 20)), error = identity)
  )
  expect_s3_class(error, "econboot_error")
  expect_match(conditionMessage(error), "moments of 20 assets.*needs about.*-Xmx")
})

test_that("a saved result works in a new process", {
  test <- common_garch_test(returns, bootstrap = gmm_kinds[3:1], B = 49, seed = 1)
  model <- withr::with_seed(1, iv_moment_model(100, exp))
  tests <- list(test, gmm_j_test(model$moments, model$data, c(0, 0), B = 9, seed = 1))
  path <- withr::local_tempfile()
  saveRDS(tests, path)
  use <- function(x) {
    grDevices::pdf(NULL)
    on.exit(grDevices::dev.off())
    plot(x, statistic = "standard")
    list(tidy(x), glance(x), resamples(x, 9), summary(x)$table, length(capture.output(x)))
  }
  environment(use) <- globalenv()
  seen <- in_new_process(lapply(readRDS(path), use), path = path, use = use)
  expect_equal(seen, lapply(tests, use))
  expect_identical(tidy(test)$reference, c("chisq", "mixture", "bound", gmm_kinds[3:1], "least_s"))
  expect_identical(glance(test)$reference, "continuous")
})

test_that("the result records how it was made, and prints its assumption", {
  test <- common_garch_test(returns, abs(returns), B = 9, seed = 1)
  expect_identical(test$procedure, "common_garch_test")
  expect_identical(test$options, list(bootstrap = "continuous"))
  expect_named(test$fingerprint, c("returns", "instruments"))
  expect_false(identical(garch_fields(returns[300:1, ])$fingerprint$returns,
                         test$fingerprint$returns))
  expect_output(print(test), "DAX = .*Jacobian of the moments is zero")
  expect_output(print(summary(test)), "mixture")
  expect_match(common_garch_test(returns, bootstrap = "standard", B = 0)$notes[2], "too small")
})

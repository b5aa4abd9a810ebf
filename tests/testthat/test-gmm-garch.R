quick_garch <- function(returns, ...) common_garch_test(returns, ..., B = 19, seed = 1)

expect_same_garch <- function(test, other) {
  fields <- c("statistic", "estimate", "draws", "nobs")
  testthat::expect_equal(test[fields], other[fields], tolerance = 1e-7)
}

test_that("DAX and SMI give the known J and weights, with the three asymptotic references", {
  test <- common_garch_test(diff(log(EuStockMarkets))[, c("DAX", "SMI")], B = 0)
  expect_equal(test$statistic, c(J = 7.568468), tolerance = 1e-7)
  expect_equal(test$estimate, c(DAX = 0.380798, SMI = 0.619202), tolerance = 1e-6)
  expect_identical(test$nobs, 1858L)
  tails <- pchisq(test$statistic[[1]], 1:2, lower.tail = FALSE)
  expect_identical(test$table$reference, c("chisq", "mixture", "bound", "least_s"))
  expect_equal(test$table$p.value[1:3], c(tails[1], mean(tails), tails[2]))
  expect_equal(mean(pchisq(table_row(test, "mixture")$critical, 1:2)), 0.95)
  expect_equal(test$p.value, mean(tails))
  expect_identical(common_garch_test(stock_returns(3), B = 0)$reference, "bound")
})

test_that("each kind of draw equals the formulas applied row by row", {
  returns <- stock_returns(2)[1:300, ]
  test <- common_garch_test(returns, bootstrap = gmm_kinds, B = 2, seed = 1)
  starts <- rbind(c(-3, 0, 1, 4))
  for (b in 1:2) {
    literal <- vapply(gmm_kinds, literal_gmm_draw, 0, model = garch_model(returns), starts = starts,
                      estimate = test$estimate[[1]], rows = resamples(test, b)$rows)
    expect_equal(test$draws[b, ], literal, tolerance = 1e-6)
  }
})

test_that("J and the draws are the global minima, for up to ten assets", {
  stocks <- stock_returns()
  ten <- cbind(stocks[1:600, ], stocks[601:1200, ], stocks[1201:1800, 1:2])
  for (returns in list(stocks[, 1:3], ten[, 1:6], ten)) {
    kinds <- if (ncol(returns) < 10) gmm_kinds else "continuous"
    test <- common_garch_test(returns, bootstrap = kinds, B = 1, seed = 1)
    search <- search_garch(test, returns, 200)
    expect_equal(test$statistic[[1]], search$J, tolerance = 1e-6)
    expect_equal(unname(test$estimate), search$weights, tolerance = 1e-6)
    expect_lt(max(abs(test$draws / search$draws - 1)), 1e-6)
  }
})

test_that("a draw whose minimum is far from the estimate, in a narrow valley, finds it", {
  returns <- stock_returns(3)
  test <- common_garch_test(returns, bootstrap = "standard", B = 35, seed = 1)
  far <- literal_garch(garch_model(returns), garch_starts(3, 200), test$estimate[1:2], "standard",
                       resamples(test, 35)$rows)
  expect_gt(max(abs(far$theta - test$estimate[1:2])), 5)
  expect_equal(test$draws[[35, 1]], far$J, tolerance = 1e-6)
})

test_that("row t of the instruments goes with row t + 1 of the returns", {
  returns <- stock_returns(2)
  expect_same_garch(quick_garch(returns, returns^2), quick_garch(returns))
  instruments <- abs(stock_returns())
  test <- common_garch_test(returns, instruments, bootstrap = gmm_kinds, B = 2, seed = 1)
  search <- search_garch(test, returns, 20, instruments)
  expect_equal(test$statistic[[1]], search$J, tolerance = 1e-6)
  expect_equal(test$draws, search$draws, tolerance = 1e-6)
  expect_identical(test$parameter, c(moments = 4L, parameters = 1L))
  returns[1, ] <- NA
  instruments[nrow(returns), ] <- NA
  expect_identical(quick_garch(returns, instruments)$statistic, test$statistic)
})

test_that("a missing period removes its two pairs, and joins no others", {
  returns <- stock_returns(2)
  returns[c(1, 100), 1] <- NA
  returns[500:502, 2] <- NaN
  expect_message(test <- quick_garch(returns), "Dropped 7 pairs", class = "econboot_message")
  today <- setdiff(1:1858, c(1, 99:100, 499:502))
  paired <- quick_garch(rbind(0, returns[today + 1, ]), rbind(returns[today, ]^2, 0))
  expect_same_garch(test, paired)
  expect_length(resamples(test, 1)$rows, 1851)
})

test_that("units, signs and the order of the assets do not matter", {
  returns <- stock_returns(3)
  test <- quick_garch(returns)
  expect_same_garch(quick_garch(returns * -1e-9), test)
  expect_same_garch(quick_garch(returns * 1e9, returns^2 + 1e4), test)
  turned <- quick_garch(returns[, 3:1])
  expect_equal(rev(turned$estimate), test$estimate)
  expect_equal(turned$draws, test$draws, tolerance = 1e-6)
})

test_that("the test settles as one instrument comes to dwarf the others", {
  returns <- stock_returns()
  scaled <- function(factor) quick_garch(returns, returns^2 %*% diag(c(1, factor, 1, 1)))
  expect_equal(scaled(1e12)$draws, scaled(3e4)$draws, tolerance = 1e-5)
})

test_that("kinds share resamples, and a draw depends on neither B nor threads", {
  for (assets in 2:3) {
    run <- function(...) common_garch_test(stock_returns(assets)[1:200, ], seed = 5, ...)
    all <- run(bootstrap = gmm_kinds, B = 600, threads = 2)
    expect_identical(run(B = 7, threads = 1)$draws, all$draws[1:7, "continuous", drop = FALSE])
    expect_identical(all$p.value, mean(all$draws[, "standard"] >= all$statistic))
  }
})

test_that("the continuous bootstrap keeps its size where the standard one fails, and has power", {
  withr::local_seed(1)
  p_values <- function(count, loadings) {
    replicate(count, {
      test <- common_garch_test(garch_returns(2000, loadings), bootstrap = gmm_kinds, B = 99)
      stats::setNames(test$table$p.value, test$table$reference)
    })
  }
  size <- rowMeans(p_values(100, cbind(c(1, 0.5))) < 0.1)
  expect_lt(abs(size[["continuous"]] - 0.1), 3 * sqrt(0.1 * 0.9 / 100))
  expect_gt(size[["standard"]], size[["continuous"]])
  expect_gt(size[["chisq"]], size[["mixture"]])
  expect_gt(mean(p_values(20, diag(2))["continuous", ] < 0.1), 0.4)
})

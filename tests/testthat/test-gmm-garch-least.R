least_s_of <- function(...) table_row(common_garch_test(..., B = 0), "least_s", "S")

portfolio_s <- function(returns, weights) {
  square <- drop(returns[-1, ] %*% weights)^2
  brute_s(scale(returns[-nrow(returns), ]^2, scale = FALSE) * (square - mean(square)))
}

exchange_returns <- function() diff(log(as.matrix(reference_data("fx_daily.csv")[c("bp", "dy")])))

test_that("the least S is the least over all portfolios, on as many degrees as instruments", {
  two <- stock_returns(2)
  least <- least_between(function(angle) portfolio_s(two, c(cos(angle), sin(angle))), 0, pi)
  row <- least_s_of(two)
  expect_equal(row$value, least, tolerance = 1e-8)
  expect_equal(row$value, 5.1130755, tolerance = 1e-7)
  expect_equal(row$p.value, pchisq(least, 2, lower.tail = FALSE))

  three <- stock_returns(3)[1:500, ]
  ends <- apply(rbind(diag(3), 1 - 2 * diag(3)), 1, function(start) {
    stats::nlminb(start, function(weights) portfolio_s(three, weights))$objective
  })
  expect_equal(least_s_of(three)$value, min(ends), tolerance = 1e-6)
})

test_that("the least S does not depend on the signs, units or order of the assets", {
  returns <- stock_returns(4)
  changed <- sweep(returns, 2, c(-1, 1e3, 1e-3, 1), `*`)[, c(3, 1, 4, 2)]
  expect_equal(least_s_of(changed)$value, least_s_of(returns)$value, tolerance = 1e-7)
})

test_that("quoting the pound the other way changes J's verdict, but not the least S", {
  returns <- exchange_returns()
  tests <- lapply(c(1, -1), function(sign) {
    common_garch_test(sweep(returns, 2, c(sign, 1), `*`), seed = 1)
  })
  expect_gt(tests[[1]]$p.value, 0.2)
  expect_lt(tests[[2]]$p.value, 0.02)
  for (test in tests) {
    expect_equal(table_row(test, "least_s", "S")$value, 4.485326, tolerance = 1e-6)
  }
})

test_that("the bound is printed beside the bootstrap, with a note only if they disagree", {
  run <- function(alpha) common_garch_test(stock_returns(2), B = 99, alpha = alpha, seed = 1)
  test <- run(0.05)
  expect_identical(test$p.value, table_row(test, "continuous")$p.value)
  expect_match(printout(test), "0.0227 \\(bound\\).*least S over all portfolios is 5.1131")
  between <- (test$p.value + table_row(test, "bound")$p.value) / 2
  expect_match(printout(run(between)), "bound holds for any Jacobian.*has little power")
  expect_no_match(printout(run(0.9)), "bound holds")
})

test_that("past the reach of its search the least S is left out, with the reason", {
  withr::local_seed(1)
  noise <- matrix(rnorm(300 * 51), 300)
  tests <- list(
    "over 12 assets" = common_garch_test(noise[, 1:13], B = 0),
    "over 50 instruments" = common_garch_test(noise[, 1:2], noise^2, B = 0)
  )
  for (reason in names(tests)) {
    expect_false("least_s" %in% tests[[reason]]$table$reference)
    expect_match(tests[[reason]]$notes, paste0("`least_s` is left out.*", reason), all = FALSE)
  }
})

test_that("a record holds the least S under `added`", {
  results <- record_of(common_garch_test(stock_returns(2), B = 0))$results
  expect_identical(results$table$reference, c("chisq", "mixture", "bound"))
  expect_identical(results$added$table$reference, "least_s")
})

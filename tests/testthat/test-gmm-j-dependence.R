series <- withr::with_seed(1, iv_moment_model(150, exp, exp))

test_series <- function(..., draws = 2) {
  gmm_j_test(series$moments, series$data, c(0, 0), B = draws, seed = 1, threads = 1, ...)
}

# `members` has a row for each block, with a one for each of its rows.
literal_block_draw <- function(moments, members, estimate, drawn, weight) {
  centre <- colMeans(members %*% moments(estimate))
  members <- members[drawn, ]
  root <- chol(weight)
  rows_at <- function(theta) sweep(members %*% moments(theta), 2, centre) %*% t(root)
  literal_gmm(rows_at, as.matrix(unname(estimate)))$J
}

run_members <- function(periods, length) {
  starts <- seq_len(max(periods) - length + 1)
  outer(starts, periods, function(start, period) period >= start & period < start + length) + 0
}

test_that("draws of blocks are their formula, with gaps and shared times too", {
  weight <- diag(4:1) + 0.5
  moments <- function(theta) series$moments(theta, series$data)
  for (time in list(1:150, rev(rep(setdiff(1:80, 31:35), 2)))) {
    hac <- list(bandwidth = 3.5, kernel = "parzen", time = time)
    test <- suppressMessages(test_series(weight = weight, hac = hac))
    members <- run_members(time, 4)
    for (b in 1:2) {
      drawn <- resamples(test, b)
      expect_length(drawn$blocks, max(time) %/% 4)
      expect_equal(tabulate(drawn$rows, 150), colSums(members[drawn$blocks, ]))
      literal <- literal_block_draw(moments, members, coef(test), drawn$blocks, weight)
      expect_equal(test$draws[[b]], literal, tolerance = 1e-5)
    }
  }
  expect_match(test$notes, "20 blocks of 4 periods", all = FALSE)
})

test_that("clusters give the test of their sums, and blocks of one row that of the rows", {
  labels <- withr::with_seed(1, sample(letters[-1], 150, TRUE))
  summed <- function(theta, d) rowsum(series$moments(theta, d), labels, reorder = FALSE)
  kinds <- c("standard", "corrected")
  expect_warning(
    test <- test_series(cluster = labels, bootstrap = kinds, gradient = series$gradient),
    "full rank"
  )
  expect_warning(
    peer <- gmm_j_test(summed, series$data, c(0, 0), bootstrap = kinds, B = 2, seed = 1),
    "full rank"
  )
  expect_equal(test[c("statistic", "draws")], peer[c("statistic", "draws")], tolerance = 1e-6)
  drawn <- resamples(test, 2)
  expect_identical(drawn$blocks, resamples(peer, 2)$rows)
  expect_identical(rle(labels[drawn$rows])$values, rle(unique(labels)[drawn$blocks])$values)
  expect_equal(test_series(hac = 0)$draws, test_series()$draws, tolerance = 1e-6)
  garch <- garch_model(stock_returns(2)[1:301, ])
  months <- rep(1:30, each = 10)
  summed <- function(theta, d) rowsum(garch$moments(theta), months)
  run <- function(moments, ...) {
    gmm_j_test(moments, NULL, 0, bootstrap = gmm_kinds, B = 9, seed = 1, ...)
  }
  expect_equal(run(garch$moments, cluster = months)$draws, run(summed)$draws, tolerance = 1e-6)
})

test_that("a fit brings its weight and dependence, and a record holds them", {
  fit <- gmm_fit(series$moments, series$data, c(0, 0), weight = diag(4:1), hac = 2)
  test <- gmm_j_test(fit, B = 2, seed = 1)
  expect_equal(coef(test), coef(fit), tolerance = 1e-6)
  # Between bounds the fit makes the test's search.
  bounded <- update(fit, lower = -9, upper = 9)
  expect_identical(coef(gmm_j_test(bounded, B = 0)), coef(bounded))
  expect_equal(test$statistic[["J"]], fit$j)
  path <- withr::local_tempfile(fileext = ".json")
  write_record(test, path)
  expect_true(check_record(test_series(weight = diag(4:1), hac = 2), path))
  expect_refusal(check_record(test_series(weight = diag(4:1), hac = 3), path), "differs")
  expect_match(gmm_j_test(gmm_fit(fit, estimator = "cue"), B = 0)$notes, "two-step", all = FALSE)
  expect_refusal(gmm_j_test(fit, weight = diag(4)), "`weight` applies only")
  garch <- common_garch_test(stock_returns(2), B = 0)
  expect_identical(coef(garch), garch$estimate)
})

test_that("what cannot be resampled is refused or said", {
  expect_refusal(test_series(hac = 2, bootstrap = "continuous"), "must be \"standard\"")
  expect_refusal(test_series(hac = 40), "blocks is 3, and that of moments 4")
  two_way <- test_series(cluster = list(rep(1:30, 5), rep(1:50, each = 3)))
  expect_identical(two_way$B, 0L)
  expect_match(two_way$notes, "cannot be resampled", all = FALSE)
  linear <- withr::with_seed(1, iv_moment_model(150))
  expect_warning(
    few <- gmm_j_test(linear$moments, linear$data, c(0, 0), B = 20, seed = 1, cluster = 1:150 %% 6),
    "could not be computed"
  )
  distinct <- vapply(1:20, function(b) length(unique(resamples(few, b)$blocks)), 0)
  expect_identical(is.na(few$draws[, 1]), distinct < 4)
  exact <- gmm_fit(function(theta, y) y - theta, cars$dist, 0)
  expect_refusal(gmm_j_test(exact), "more moments than parameters")
})

test_that("hansen_test() draws blocks of its partialled moments", {
  d <- transform(clean_data(), z3 = z1 * z2, size = 1 + g / 3, t = rev(c(1:30, 33:62)))
  hac <- list(bandwidth = 3, time = ~t)
  run <- function(...) suppressMessages(hansen_test(..., data = d, B = 3, seed = 1, hac = hac))
  test <- run(y ~ w | x | z1 + z2 + z3, weights = d$size)
  parts <- sqrt(d$size) * residuals(lm(cbind(y, x, z1, z2, z3) ~ w, d, weights = size))
  moments <- function(theta) (parts[, 1] - theta * parts[, 2]) * parts[, 3:5]
  for (b in 1:3) {
    literal <- literal_block_draw(
      moments, run_members(d$t, 3), test$estimate, resamples(test, b)$blocks,
      solve(crossprod(parts[, 3:5]))
    )
    expect_equal(test$draws[[b]], literal, tolerance = 1e-6)
  }
  dummies <- run(y ~ w + factor(g) | x | z1 + z2 + z3)
  expect_equal(run(I(9 * y - x) ~ w | x | z1 + I(z1 - z2) + z3, absorb = ~g)$draws, dummies$draws)
  expect_output(print(test), "20 blocks of 3 periods")
  expect_refusal(run(clean_formula, wild_weights = "webb"), "`wild_weights`")
  expect_refusal(as_one_series(hansen_test(clean_formula, clean_data(), hac = 25)),
                 "more blocks than moments")
})

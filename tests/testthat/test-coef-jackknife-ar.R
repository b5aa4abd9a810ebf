test_that("the jackknife AR statistic equals the literal version", {
  cases <- list(
    robust_case(instruments = 15), robust_case(controls = FALSE), robust_case(weighted = TRUE),
    robust_case(regressors = 2), dummy_case(), dummy_case(weighted = TRUE)
  )
  for (case in cases) {
    beta0 <- c(0.7, 1.2)[seq_len(ncol(case$x))]
    test <- run_case(jackknife_ar_test, case, beta0 = beta0)
    value <- as_ratio(literal_jackknife_ar(case, case$y - case$x %*% beta0))
    expect_equal(test$statistic, c(AR = value), tolerance = 1e-8)
    expect_equal(test$p.value, pnorm(value, lower.tail = FALSE))
    expect_identical(test$B, 0L)
  }
})

test_that("its set holds just the values that it does not reject, at any level", {
  for (case in list(robust_case(instruments = 15), robust_case(strength = 0.1), dummy_case())) {
    for (alpha in c(0.05, 0.6)) {
      run <- function(beta0) run_case(jackknife_ar_test, case, beta0 = beta0, alpha = alpha)
      expect_equal(expect_set_inverts(run, "normal"), run(1)$conf.set)
    }
  }
})

test_that("a negative cross-fit variance gives way to the plain one, with a note", {
  cases <- lapply(1:40, function(seed) {
    robust_case(controls = FALSE, n = 10, instruments = 5, strength = 1, seed = seed)
  })
  negative <- Filter(function(case) literal_jackknife_ar(case, case$y)[["variance"]] < 0, cases)
  expect_gt(length(negative), 0)
  for (case in utils::head(negative, 3)) {
    run <- function(beta0) run_case(jackknife_ar_test, case, beta0 = beta0)
    expect_equal(run(0)$statistic, c(AR = as_ratio(literal_jackknife_ar(case, case$y, FALSE))))
    expect_match(run(0)$notes, "not positive")
    grid <- seq(-3, 5, by = 0.01)
    p_values <- invert_test(run(0), "normal", 0.05, 1, grid)$p_values
    expect_identical(in_set(grid, run(0)$conf.set), p_values >= 0.05)
  }
})

test_that("a row of leverage one is dropped, with a message", {
  d <- clean_data()
  d$single <- as.numeric(seq_len(60) == 7)
  expect_message(test <- jackknife_ar_test(y ~ w | x | z1 + z2 + single, d), "leverage one")
  expect_equal(test$table, jackknife_ar_test(clean_formula, d[-7, ])$table)
  expect_identical(test$nobs, 59L)
})

test_that("clusters are refused, and many controls are warned of", {
  d <- clean_data()
  expect_error(jackknife_ar_test(clean_formula, d, cluster = ~g), "6 clusters",
               class = "econboot_error")
  d$block <- factor(rep_len(1:20, 60))
  expect_match(jackknife_ar_test(y ~ block | x | z1 + z2, d)$notes, "20 controls in 60 rows")
})

test_that("the size limit counts distinct rows", {
  withr::local_seed(1)
  z <- rnorm(20001)
  x <- z + rnorm(20001)
  y <- x + rnorm(20001)
  expect_error(jackknife_ar_test(y ~ x | z), "at most 20000", class = "econboot_error")
  expect_match(iv_strength(y ~ x | z)$skipped[["f_tilde"]], "at most 20000")
  expect_identical(jackknife_ar_test(y ~ x | round(z))$nobs, 20001L)
})

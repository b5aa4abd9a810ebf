test_that("a result is a plain htest with the documented fields", {
  test <- jackknife_j_test(clean_formula, clean_data(), B = 199, seed = 1)
  expect_s3_class(test, "htest")
  expect_named(test$table, c("statistic", "reference", "value", "critical", "p.value"))
  expect_equal(test$p.value, mean(test$draws[, "T"] >= test$statistic))
  expect_equal(table_row(test, "bootstrap")$critical, sort(test$draws[, "T"])[190])
  expect_equal(table_row(test, "chisq")$critical, qchisq(0.95, 1))
  expect_true(all(rapply(unclass(test), is.atomic)))
  expect_equal(tidy(test)$p.value, test$table$p.value)
  expect_equal(as.list(glance(test)[c("p.value", "B", "nobs")]), test[c("p.value", "B", "nobs")])
  expect_equal(summary(test)$table$mc.error[2], sqrt(test$p.value * (1 - test$p.value) / 199))
})

test_that("printouts end with what the result means", {
  d <- clean_data()
  expect_snapshot({
    jackknife_j_test(clean_formula, d, seed = 1)
    summary(ar_test(clean_formula, d, seed = 1))
    dwh_test(clean_formula, d, B = 0)
    summary(iv_fit(clean_formula, d, cluster = ~g), signif.stars = FALSE)
  })
})

test_that("a plot spans the observed value, for any statistic and without draws", {
  withr::local_pdf(NULL)
  d <- clean_data()
  spans <- function(value) findInterval(value, graphics::par("usr")[1:2]) == 1
  test <- jackknife_j_test(clean_formula, d, B = 99, seed = 1)
  plot(test, statistic = "Tu")
  expect_true(spans(table_row(test, "bootstrap", "Tu")$value))
  far <- ar_test(clean_formula, d, B = 0)
  plot(far)
  expect_true(spans(far$statistic))
  plot(far, "p.value")
  expect_identical(spans(confint(far)), c(TRUE, TRUE))
  expect_error(plot(test, "p.value"), "no confidence set", class = "econboot_error")
})

test_that("errors name the argument, the rule and what was found", {
  d <- clean_data()
  test <- sargan_test(clean_formula, d, B = 9, seed = 1)
  # Versions of testthat lay out an error in different ways, so only its text is kept.
  show <- function(code) writeLines(conditionMessage(expect_refusal(code, NULL)))
  expect_snapshot({
    show(sargan_test(clean_formula, d, B = -1))
    show(sargan_test(clean_formula, d, alpha = 5))
    show(sargan_test(clean_formula, d, seed = "a"))
    show(sargan_test(clean_formula, d, threads = 0))
    show(sargan_test(y ~ x | z1, d))
    show(resamples(test, 10))
  })
})

test_that("with every sign pattern used there is no Monte Carlo error, and no advice to raise B", {
  run <- function(...) wild_t_test(clean_formula, clean_data(), 1.8, ..., seed = 1, cluster = ~g)
  # Each test is run again at a level beside its own p-value.
  close_call <- function(...) run(..., alpha = run(...)$p.value + 0.001)
  exact <- close_call(B = 999)
  expect_identical(exact$B, 64L)
  expect_false(any(grepl("raise", capture.output(print(exact), print(summary(exact))))))
  expect_identical(tidy(exact)$mc.error[exact$simulated], 0)
  expect_output(print(close_call(B = 63)), "raise")
  expect_output(print(close_call(B = 64, wild_weights = "webb")), "raise")
})

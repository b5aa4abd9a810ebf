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
  expect_snapshot(error = TRUE, {
    sargan_test(clean_formula, d, B = -1)
    sargan_test(clean_formula, d, alpha = 5)
    sargan_test(clean_formula, d, seed = "a")
    sargan_test(clean_formula, d, threads = 0)
    sargan_test(y ~ x | z1, d)
    resamples(test, 10)
  })
})

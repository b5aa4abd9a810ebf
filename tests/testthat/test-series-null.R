test_that("a null value is the test of zero after it is taken out of the response", {
  d <- transform(clean_data(), twice = 2 * x)
  for (more in list(list(B = 19, seed = 1), list(vcov = "CJN"), list(cluster = ~g))) {
    run <- function(formula, ...) {
      suppressMessages(do.call(partial_lm, c(list(formula, d, degree = 2, ...), more)))
    }
    fit <- run(y ~ x + twice + w | z1, beta0 = c(w = -1, x = 2.4))
    moved <- run(I(y - 2.4 * x + w) ~ x + twice + w | z1)
    plain <- run(y ~ x + twice + w | z1)
    expect_equal(fit$table, moved$table)
    expect_identical(fit$draws, plain$draws)
    expect_identical(confint(fit), confint(plain))
    expect_equal(tidy(fit, vcov = vcov)$p.value, tidy(moved, vcov = vcov)$p.value)
  }
  expect_output(print(fit), "null: x = 2.4, twice = 0, w = -1.*the null value")
})

test_that("a null value is checked, and recorded unless it is zero", {
  run <- function(...) partial_lm(y ~ x + w | z1, clean_data(), degree = 2, B = 0, ...)
  for (bad in list(NA, "1", 1:3, c(z1 = 1), c(x = 1, x = 2), c(x = Inf), NULL)) {
    expect_refusal(run(beta0 = bad), "`beta0`")
  }
  path <- withr::local_tempfile(fileext = ".json")
  write_record(run(), path)
  expect_true(check_record(run(beta0 = c(0, 0)), path))
  expect_refusal(check_record(run(beta0 = 1), path), "beta0")
})

test_that("confint() follows the test's level and reference unless told otherwise", {
  test <- clr_test(clean_formula, clean_data(), alpha = 0.1, B = 100, seed = 1)
  expect_identical(confint(test), confint(test, "x", level = 0.9, reference = "bootstrap"))
  wide <- confint(test, 1, level = 0.99)
  expect_identical(colnames(wide), c("lower", "upper"))
  expect_true(wide[, "lower"] < confint(test)[, "lower"])
  exact <- clr_test(clean_formula, clean_data(), alpha = 0.1, B = 0)
  expect_equal(exact$conf.set, confint(test, reference = "conditional"))
})

test_that("an exact set keeps no data, and a bootstrap set survives serialising", {
  expect_null(k_test(clean_formula, clean_data(), B = 0)$inversion$inputs$model)
  test <- k_test(clean_formula, clean_data(), B = 50, seed = 1)
  expect_identical(confint(unserialize(serialize(test, NULL))), confint(test))
})

test_that("irrelevant instruments give the whole line, and invalid ones an empty set", {
  d <- clean_data()
  d$noise <- qr.resid(qr(cbind(1, d$x, d$y)), d$z1)
  for (test in list(k_test, clr_test)) {
    result <- test(y ~ x | noise, d, B = 50, seed = 1)
    for (reference in result$table$reference) {
      expect_identical(confint(result, reference = reference), cbind(lower = -Inf, upper = Inf))
    }
  }
  d$y <- d$y + 5 * d$z2
  expect_identical(dim(jackknife_ar_test(clean_formula, d)$conf.set), c(0L, 2L))
  expect_identical(dim(confint(ar_test(clean_formula, d, bootstrap = "wild", B = 99))), c(0L, 2L))
})

test_that("sets are described in words", {
  words <- function(...) describe_set(matrix(as.double(c(...)), ncol = 2, byrow = TRUE))
  expect_identical(words(), "empty")
  expect_identical(words(-Inf, Inf), "the whole line")
  expect_identical(words(0.123456, 2), "the interval [0.1235, 2]")
  expect_identical(words(1, Inf), "the ray [1, Inf)")
  expect_identical(words(-Inf, 1, 2, Inf), "the two rays (-Inf, 1] and [2, Inf)")
  expect_identical(words(-Inf, 1, 2, 3, 4, Inf), "the union of (-Inf, 1], [2, 3] and [4, Inf)")
})

test_that("confint() refuses with the reason", {
  d <- clean_data()
  refused <- function(call, text) expect_error(call, text, class = "econboot_error")
  test <- k_test(clean_formula, d, B = 0)
  refused(confint(test, "w"), "`parm` must be \"x\"")
  refused(confint(test, level = 95), "`level`")
  refused(confint(test, reference = "bootstrap"), "one of \"chisq\"")
  refused(confint(k_test(y ~ x + w | z1 + z2, d, B = 0)), "exactly one endogenous")
  refused(confint(hansen_test(clean_formula, d, B = 0)), "does not test the value")
})

test_that("the p-value plot crosses alpha at the ends of the set, whatever its shape", {
  withr::local_pdf(NULL)
  for (strength in c(0.4, 0.12, 0)) {
    test <- run_case(clr_test, robust_case(strength = strength), B = 0)
    curve <- plot_p_values(test, main = "")
    clear <- abs(curve$p.value - 0.05) > 1e-6
    expect_identical(in_set(curve$beta0, test$conf.set)[clear], curve$p.value[clear] > 0.05)
  }
  expect_identical(range(plot_p_values(test, xlim = c(-1, 2))$beta0), c(-1, 2))
  expect_error(plot_p_values(test, xlim = 1), "`xlim`", class = "econboot_error")
})

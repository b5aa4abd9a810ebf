# Awkward inputs whose right answers were computed in plain R.

d <- clean_data()
f <- clean_formula

sargan <- function(...) table_row(sargan_test(..., estimator = "2sls", B = 0), "chisq")$value

test_that("the clean model has its known results", {
  fit <- iv_fit(f, d)
  expect_equal(coef(fit)[["x"]], 1.9181538, tolerance = 1e-7)
  expect_equal(sqrt(vcov(fit)["x", "x"]), 0.1309411, tolerance = 1e-6)
  expect_equal(sargan(f, d), 0.2102165, tolerance = 1e-6)
  expect_equal(dwh_test(f, d, B = 0)$statistic[["T2"]], 6.8226827, tolerance = 1e-7)
})

test_that("a model without an intercept is not given one", {
  bare <- y ~ 0 + x | 0 + z1 + z2
  expect_equal(coef(iv_fit(bare, d)), c(x = 2.0905930), tolerance = 1e-7)
  expect_equal(coef(iv_fit(bare, d, "liml")), c(x = 2.087470), tolerance = 1e-6)
  expect_equal(sargan(bare, d), 0.5593815, tolerance = 1e-6)
})

test_that("rows of weight zero do not count", {
  expect_equal(sargan(f, d, weights = rep(0:1, c(20, 40))), 2.4209935, tolerance = 1e-7)
})

test_that("a redundant control has a missing coefficient", {
  fit <- suppressMessages(iv_fit(y ~ w + I(3 * w) | x | z1 + z2, d))
  expect_equal(coef(fit), c(coef(iv_fit(f, d)), `I(3 * w)` = NA))
})

test_that("with no endogenous regressor the fit is that of lm", {
  d$text <- letters[d$g]
  expected <- lm(y ~ x + text + I(w > 0), d)
  for (formula in c(y ~ x + text + I(w > 0), y ~ x + text + I(w > 0) | . + z1)) {
    expect_equal(coef(iv_fit(formula, d)), coef(expected))
    expect_equal(vcov(iv_fit(formula, d)), vcov(expected))
  }
})

test_that("a control left out of the instruments is shown as endogenous", {
  for (name in c("iv_fit", "ar_test", "dwh_test")) {
    expect_output(print(call_linear(name, y ~ x + w | z1 + z2, d)), "[Ee]ndogenous[^\n]*x`?, `?w")
  }
})

test_that("predict() needs no instruments, and remembers poly() and the offset", {
  fit <- iv_fit(y ~ poly(w, 2) + offset(g) | x | z1 + z2, d)
  expect_equal(predict(fit, d[5:7, c("x", "w", "g")]), fitted(fit)[5:7])
})

test_that("user-defined missing values of an SPSS column are missing", {
  skip_if_not_installed("haven")
  coded <- d
  coded$w <- haven::labelled_spss(replace(d$w, 1:2, c(-99, 500)), NULL, -99, c(100, Inf))
  expect_equal(coef(iv_fit(f, coded)), coef(iv_fit(f, d[-(1:2), ])))
})

test_that("with few clusters every sign pattern is used once", {
  test <- wild_t_test(f, d, cluster = ~g, seed = 1)
  expect_identical(test$B, 64L)
  signs <- vapply(1:64, function(b) resamples(test, b)$weights[1:6], double(6))
  expect_identical(nrow(unique(t(signs))), 64L)
  expect_setequal(signs, c(-1, 1))
})

test_that("names with accents are ordinary", {
  skip_if_not(l10n_info()[["UTF-8"]], "the locale is not UTF-8")
  names(d)[names(d) == "w"] <- "\u00e2ge"
  accented <- as.formula("y ~ x + \u00e2ge * g | z1 + z2 + g * \u00e2ge")
  expected <- iv_fit(y ~ x + w * g | z1 + z2 + w * g, clean_data())
  expect_equal(unname(coef(iv_fit(accented, d))), unname(coef(expected)))
})

test_that("an Anderson-Rubin set has its known ends, or its shape in words", {
  set <- function(test) c(t(confint(test, reference = "F")))
  expect_equal(set(ar_test(f, d, B = 0)), c(1.527682, 2.217371), tolerance = 1e-6)
  shapes <- list(
    "the two rays" = list(I(y - 2 * x) ~ x | w, c(TRUE, FALSE, FALSE, TRUE)),
    "the whole line" = list(y ~ x | sin(5 * g), c(TRUE, TRUE)),
    empty = list(y ~ x | z1 + z2 + w + u, logical())
  )
  for (words in names(shapes)) {
    test <- ar_test(shapes[[words]][[1]], d, B = 199, seed = 1)
    expect_identical(is.infinite(set(test)), shapes[[words]][[2]])
    expect_output(print(test), paste("confidence set:", words))
  }
})

skip_if_not_installed("nlme")

f <- y ~ w | x | z1 + z2

test_that("the effects rebuild the fit, and each later one starts at zero", {
  for (kind in effect_kinds) {
    d <- effects_data(kind)
    fit <- iv_fit(f, d, weights = wt, absorb = ~ a + b + c)
    effects <- nlme::fixef(fit)
    sums <- Reduce(`+`, lapply(c("a", "b", "c"), function(v) effects[[v]][as.character(d[[v]])]))
    slopes <- drop(as.matrix(d[c("x", "w")]) %*% coef(fit)[c("x", "w")])
    expect_equal(unname(sums + slopes), unname(fitted(fit)))
    expect_equal(c(effects$b[[1]], effects$c[[1]]), c(0, 0))
    expect_equal(predict(fit, d), fitted(fit))
  }
})

test_that("they are the coefficients of the dummies, absorbed or not", {
  d <- effects_data("crossed")
  dummies <- coef(iv_fit(y ~ 0 + factor(a) + factor(b) + w | x | z1 + z2, d))
  for (absorb in c(TRUE, FALSE)) {
    effects <- nlme::fixef(iv_fit(y ~ w | a + b | x ~ z1 + z2, d, absorb = absorb))
    expect_equal(effects$a, stats::setNames(dummies[paste0("factor(a)", 1:12)], 1:12))
    expect_equal(effects$b, stats::setNames(c(0, dummies[paste0("factor(b)", 2:6)]), 1:6))
  }
})

test_that("they are fixest's, with the levels of an interaction joined", {
  skip_if_not_installed("fixest")
  d <- effects_data("weighted")
  formula <- y ~ w | a + b^c | x ~ z1 + z2
  peer <- fixest::feols(formula, d, weights = ~wt, fixef.tol = 1e-10, nthreads = 1)
  fit <- iv_fit(formula, d, weights = wt, absorb = TRUE)
  theirs <- fixest::fixef(peer, fixef.tol = 1e-10, notes = FALSE)
  ours <- fixest::fixef(fit)
  expect_named(ours, names(theirs))
  for (name in names(ours)) {
    expect_equal(diff(ours[[name]]), diff(theirs[[name]][names(ours[[name]])]), tolerance = 1e-5)
  }
})

test_that("a prediction needs known levels whose sum is identified", {
  d <- effects_data("disconnected")
  fit <- iv_fit(f, d, absorb = ~ a + b)
  new <- data.frame(x = 1, w = 2, a = c(1, 1, NA), b = c(0, 4, 0))
  expect_warning(found <- predict(fit, new), "1 row of `newdata`")
  expect_identical(is.na(unname(found)), c(FALSE, TRUE, TRUE))
  dummies <- suppressMessages(iv_fit(y ~ w + factor(a) + factor(b) | x | z1 + z2, d))
  expect_equal(found[1], suppressWarnings(predict(dummies, new[1, ])))
  expect_refusal(predict(fit, transform(new, a = 99)), "`a` has `99`")
  expect_refusal(predict(fit, new[c("x", "w", "a")]), "`b`")
})

test_that("a jackknife fit has no effect for the singletons that it dropped", {
  d <- effects_data("singletons")
  expect_identical(nobs(iv_fit(f, d, absorb = ~a)), 150L)
  fit <- suppressMessages(iv_fit(f, d, "ujive", absorb = ~a))
  expect_identical(fit$dropped_rows, 1:4)
  expect_named(nlme::fixef(fit)$a, as.character(1:12))
  expect_equal(predict(fit, d[-(1:4), ]), fitted(fit))
})

test_that("a partially linear model has effects and predictions too", {
  d <- effects_data("crossed")
  fit <- partial_lm(y ~ x | z1, d, absorb = ~ a + b, B = 0)
  # As linear regressors the dummies would have a say in the size.
  dummies <- partial_lm(y ~ x + factor(a) + factor(b) | z1, d, B = 0, degree = fit$size)
  expect_equal(predict(fit, d[1:9, ]), predict(dummies, d[1:9, ]))
  expect_equal(unname(nlme::fixef(fit)$b[-1]), unname(coef(dummies)[paste0("factor(b)", 2:6)]))
  expect_refusal(nlme::fixef(iv_fit(f, d)), "no fixed effects")
})

test_that("an absorbed fit is updated, saved and recorded like any other", {
  d <- effects_data("crossed")
  fit <- iv_fit(f, d, absorb = ~ a + b, cluster = ~town)
  expect_same_estimates(update(fit, estimator = "liml"), iv_fit(fit, estimator = "liml"))
  expect_same_estimates(update(fit, absorb = ~a), iv_fit(f, d, absorb = ~a, cluster = ~town))
  expect_same_estimates(iv_fit(unserialize(serialize(fit, NULL))), fit)
  path <- withr::local_tempfile()
  write_record(fit, path)
  expect_true(check_record(fit, path))
  expect_refusal(check_record(update(fit, absorb = ~ a + c), path), "The result differs")
})

test_that("sandwich counts absorbed effects in its small-sample factors", {
  skip_if_not_installed("sandwich")
  d <- effects_data("weighted")
  absorbed <- iv_fit(f, d, weights = wt, absorb = ~ a + b)
  dummies <- iv_fit(y ~ w + factor(a) + factor(b) | x | z1 + z2, d, weights = wt)
  variances <- list(
    function(fit) sandwich::vcovCL(fit, d$town),
    function(fit) sandwich::vcovCL(fit, d[c("town", "c")], type = "HC1"),
    function(fit) sandwich::vcovHC(fit, "HC1"),
    function(fit) sandwich::sandwich(fit),
    function(fit) sandwich::sandwich(fit, adjust = TRUE),
    function(fit) sandwich::kernHAC(fit, bw = 3, prewhite = FALSE),
    function(fit) sandwich::vcovPL(fit, d$town, order.by = d$c, lag = 1)
  )
  for (variance in variances) {
    expect_equal(variance(absorbed)[c("x", "w"), "x"], variance(dummies)[c("x", "w"), "x"])
  }
  expect_refusal(sandwich::vcovHC(absorbed), "absorbed effects")
})

test_that("dummies predict no sum of effects that the fit does not identify", {
  d <- transform(firm_data(), p = year + 100 * (firm > 10))
  new <- data.frame(firm = c(1, 1, 15, 15), p = c(2101, 2001, 2112, 2012), w = 2, x = 5)
  absorbed <- iv_fit(y ~ w | firm + p | x ~ z, d, absorb = TRUE)
  expected <- suppressWarnings(predict(absorbed, new))
  expect_identical(unname(is.na(expected)), c(TRUE, FALSE, FALSE, TRUE))
  formulas <- c(
    y ~ w | firm + p | x ~ z, y ~ w | p + firm | x ~ z, y ~ w + factor(p) + factor(firm) | x | z
  )
  for (formula in formulas) {
    for (scale in c(1, 1e9)) {
      scaled <- function(rows) transform(rows, w = scale * (w + 2000))
      fit <- suppressMessages(iv_fit(formula, scaled(d)))
      expect_warning(predicted <- predict(fit, scaled(new)), "2 rows", class = "econboot_warning")
      expect_equal(predicted, expected)
      expect_equal(predict(fit, scaled(d)), fitted(fit))
    }
  }
})

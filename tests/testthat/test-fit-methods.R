test_that("a fit answers as ivreg does, with and without weights", {
  skip_if_not_installed("AER")
  d <- clean_data()
  for (wt in list(NULL, d$g)) {
    fit <- iv_fit(clean_formula, d, weights = wt)
    peer <- do.call(AER::ivreg, list(clean_formula, data = d, weights = wt))
    for (method in c(coef, vcov, residuals, fitted, nobs, df.residual)) {
      expect_equal(method(fit), method(peer))
    }
    expect_equal(coef(summary(fit)), coef(summary(peer)), ignore_attr = TRUE)
    expect_equal(summary(fit)$r.squared, summary(peer)$r.squared)
    expect_equal(glance(fit)$adj.r.squared, summary(peer)$adj.r.squared)
    expect_equal(predict(fit, d[1:3, c("x", "w")]), predict(peer, d[1:3, ]))
    expect_equal(model.matrix(fit), model.matrix(peer), ignore_attr = TRUE)
    for (type in c("HC0", "HC1")) {
      expected <- sandwich::vcovHC(peer, type = type)
      expect_equal(vcov(iv_fit(fit, vcov = type)), expected)
      expect_equal(sandwich::vcovHC(fit, type = type), expected)
    }
    clustered <- sandwich::vcovCL(peer, cluster = d$g, type = "HC1")
    expect_equal(vcov(iv_fit(clean_formula, d, weights = wt, cluster = ~g)), clustered)
    expect_equal(sandwich::vcovCL(fit, cluster = d$g, type = "HC1"), clustered)
  }
})

test_that("sandwich agrees with every estimator's own robust variance", {
  skip_if_not_installed("sandwich")
  model <- linear_case(2, controls = 3, weighted = TRUE)$model
  for (estimator in c("ols", "b2sls", "liml", "fuller", "jive", "ujive", "gmm")) {
    fit <- iv_fit(model, estimator = estimator, vcov = "HC0")
    expect_equal(sandwich::sandwich(fit), vcov(fit))
  }
})

test_that("sandwich takes HC3, collinear controls, missing values and a cluster formula", {
  skip_if_not_installed("sandwich")
  d <- clean_data()
  plain <- iv_fit(clean_formula, d)
  expect_equal(sandwich::vcovHC(plain), literal_hc3(plain))
  aliased <- suppressMessages(iv_fit(y ~ w + I(3 * w) | x | z1 + z2, d))
  expect_equal(sandwich::vcovHC(aliased), literal_hc3(plain))
  d$z1[3] <- NA
  fit <- iv_fit(y ~ x + w | z1 + z2 + w, d)
  expect_equal(sandwich::vcovCL(fit, cluster = ~g, type = "HC1"),
               vcov(iv_fit(clean_formula, d, cluster = ~g)))
})

test_that("lmtest, car and broom work on a fit", {
  for (package in c("lmtest", "car", "broom")) skip_if_not_installed(package)
  d <- clean_data()
  fit <- iv_fit(clean_formula, d, vcov = "HC1")
  table <- coef(summary(fit))
  expect_equal(lmtest::coeftest(fit)[, ], table)
  expect_equal(confint(fit, level = 0.9), lmtest::coefci(fit, level = 0.9))
  expect_equal(car::linearHypothesis(fit, "x = 0")$Chisq[2], table["x", "t value"]^2)
  expect_equal(broom::tidy(fit, conf.int = TRUE)$conf.low, unname(confint(fit)[, 1]))
  expect_equal(broom::augment(fit)$y, d$y)
  expect_equal(broom::augment(fit, data = d)$.resid, unname(residuals(fit)))
  expect_equal(broom::augment(fit, newdata = d[1:2, ])$.fitted, unname(fitted(fit)[1:2]))
})

test_that("update() changes the formula or an argument", {
  d <- clean_data()
  fit <- iv_fit(clean_formula, d)
  expect_equal(coef(update(fit, . ~ . - w | . - w)), coef(iv_fit(y ~ x | z1 + z2, d)))
  expect_equal(update(fit, estimator = "liml")$k, iv_fit(fit, estimator = "liml")$k)
})

test_that("summary() takes another variance, and says when clusters are left out of its own", {
  skip_if_not_installed("sandwich")
  fit <- iv_fit(clean_formula, clean_data(), cluster = ~g)
  robust <- summary(iv_fit(fit, vcov = "HC0"))
  expect_output(print(robust), "taking no account")
  expect_equal(coef(summary(fit, vcov = sandwich::sandwich)), coef(robust))
  expect_output(print(summary(fit, vcov(fit))), "as supplied")
})

test_that("arguments that would have no effect are refused", {
  d <- clean_data()
  fit <- iv_fit(clean_formula, d)
  refused <- function(call, text) expect_error(call, text, class = "econboot_error")
  refused(summary(fit, diagnostics = TRUE), "iv_diagnose")
  refused(summary(fit, "HC1"), "a matrix")
  refused(predict(fit, d, interval = "prediction"), "`interval` must be")
  refused(iv_fit(fit, fuller = 4), "Fuller's estimator")
  refused(dwh_test(fit, design = "resampled", bootstrap = "wild"), "residual bootstrap")
  refused(update(iv_fit(y ~ w | x ~ z1, d), y ~ x | z1), "cannot be updated")
  refused(hansen_test(fit, cluster = ~g), "give `data`")
})

test_that("model.frame() gives the fit's own variables", {
  d <- clean_data()
  fit <- iv_fit(y ~ x + w | z1 + z2 + w, d, subset = g > 1)
  expected <- d[d$g > 1, c("y", "x", "w")]
  d$y <- 0
  expect_equal(model.frame(fit), expected, ignore_attr = "row.names")
})

test_that("first stages are the regressions of lm", {
  d <- clean_data()
  stage <- first_stage(iv_fit(clean_formula, d, weights = g))$x
  peer <- lm(x ~ w + z1 + z2, d, weights = g)
  expect_equal(coef(summary(stage)), coef(summary(peer)))
  expect_equal(predict(stage, d), fitted(peer))
})

test_that("na.exclude lines residuals up with the data, dropped rows included", {
  d <- clean_data()
  d$z1[2] <- NA
  d$only <- seq_len(60) == 5
  expect_message(
    fit <- iv_fit(y ~ w | x | z1 + z2 + only, d, estimator = "hful", na.action = na.exclude),
    "1 row of leverage one"
  )
  expect_equal(which(is.na(residuals(fit))), c("2" = 2, "5" = 5))
  expect_output(print(fit), "1 with missing values, 1 of leverage one")
})

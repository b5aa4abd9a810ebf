d <- firm_data()
d$w[c(4, 50)] <- NA
d$size <- replace(d$firm %% 4 + 1, c(2, 9), 0)
d$rank <- ordered(d$year %% 3)

expect_as_lm <- function(theirs, ours = suppressMessages(iv_fit(theirs))) {
  testthat::expect_equal(coef(ours), coef(theirs))
  testthat::expect_equal(vcov(ours), vcov(theirs))
  testthat::expect_identical(nobs(ours), nobs(theirs))
  testthat::expect_equal(residuals(ours), residuals(theirs)[names(residuals(ours))])
}

test_that("a fit from lm() keeps its rows, weights, offset, contrasts and aliased columns", {
  fits <- list(
    lm(y ~ x + w, d), lm(y ~ 0 + g + x, d), lm(y ~ 1, d), lm(y ~ ., d[c("y", "x", "g")]),
    lm(y ~ x + w, d, subset = year > 2003, weights = size, offset = z),
    lm(log(y) ~ poly(x, 2) + offset(z) + g * w + rank + I(z > 0), d),
    lm(y ~ x + g, d, contrasts = list(g = "contr.sum")), lm(y ~ x + I(2 * x) + w, d),
    lm(y ~ x + w, d, weights = size, na.action = na.exclude), lm(d$y ~ d$x)
  )
  for (fit in fits) expect_as_lm(fit)
  for (fit in fits[5:7]) expect_equal(predict(iv_fit(fit), d[1:3, ]), predict(fit, d[1:3, ]))
  expect_equal(coef(iv_fit(aov(y ~ g, d))), coef(lm(y ~ g, d)))
  bare <- lm(y ~ x + w, d, weights = size, model = FALSE)
  expect_as_lm(bare, iv_fit(bare, d))
  expect_refusal(iv_fit(bare), "does not store its data")
})

test_that("it is the model of its formula, and takes clusters from its data", {
  theirs <- lm(y ~ x + w + g, d, weights = size, subset = year > 2002)
  written <- iv_fit(y ~ x + w + g, d, weights = size, subset = year > 2002, cluster = ~state)
  fits <- list(
    iv_fit(theirs, cluster = ~state), iv_fit(theirs, d, cluster = state),
    iv_fit(theirs, vcov = ~state), iv_fit(theirs, cluster = d$state)
  )
  for (fit in fits) expect_identical(fit$fingerprint, written$fingerprint)
  expect_equal(vcov(update(fits[[1]], . ~ . - g)), vcov(update(written, . ~ . - g)))
  d <- transform(d, y = rev(y))
  expect_refusal(iv_fit(theirs, cluster = ~state), "give `data` too")
  skip_if_not_installed("sandwich")
  plain <- lm(y ~ x + w, d)
  expect_equal(vcov(iv_fit(plain, cluster = ~state)), sandwich::vcovCL(plain, d$state))
})

test_that("other estimators of the class lm are refused by name", {
  expect_refusal(iv_fit(glm(y ~ x, data = d)), "`glm`")
  expect_refusal(iv_fit(lm(cbind(y, z) ~ x, d)), "`mlm`")
  robust <- structure(lm(y ~ x, d), class = c("rlm", "lm"))
  expect_refusal(iv_fit(robust), "`rlm`")
})

test_that("a fit from lm_robust() keeps its errors", {
  skip_if_not_installed("estimatr")
  d <- na.omit(d[d$size > 0, ])
  fits <- list(
    estimatr::lm_robust(y ~ x + g, d, se_type = "HC1", weights = size),
    estimatr::lm_robust(y ~ x + w, d, clusters = state, se_type = "stata", subset = year > 2002),
    estimatr::lm_robust(y ~ x + w, d, fixed_effects = ~firm, se_type = "HC0")
  )
  for (fit in fits) {
    ours <- expect_silent(iv_fit(fit, d))
    expect_equal(sqrt(diag(vcov(ours)))[names(coef(fit))], fit$std.error)
  }
  expect_message(iv_fit(estimatr::lm_robust(y ~ x, d), d), "HC2 errors")
})

test_that("estimatr's factor for nested effects is told", {
  skip_if_not_installed("estimatr")
  d <- firm_data()
  theirs <- estimatr::iv_robust(
    y ~ w + x | w + z, d, fixed_effects = ~firm, clusters = state, se_type = "stata"
  )
  expect_message(ours <- iv_fit(theirs, d), "0.9591 times that of `iv_robust\\(\\)`")
  expect_equal(x_error(vcov(ours)) / theirs$std.error[["x"]], 0.9591, tolerance = 1e-4)
  expect_silent(iv_fit(theirs, d, cluster = ~year))
})

test_that("a fit from feols() without instruments is least squares", {
  fits <- list(
    quiet_feols(y ~ x + w, d), quiet_feols(y ~ x + g | firm, d, ~state, weights = ~size),
    quiet_feols(y ~ x + w | firm + year, d, ~ state + year),
    quiet_feols(y ~ x | g^year, d, "hetero")
  )
  for (fit in fits) expect_length(expect_as_feols(fit)$endogenous, 0)
  expect_as_feols(summary(fits[[1]], ~firm), iv_fit(fits[[1]], cluster = ~firm))
  written <- iv_fit(y ~ x + g, d, weights = size, absorb = ~firm, cluster = ~state)
  expect_identical(iv_fit(fits[[2]])$fingerprint, written$fingerprint)
})

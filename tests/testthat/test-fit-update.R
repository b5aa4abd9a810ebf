d <- wage_data()

test_that("a formula in two parts updates one in three as in ivreg", {
  fit <- iv_fit(wage ~ age | school | rain + dist, d)
  updated <- update(fit, wage ~ school + age | tariff + age)
  expect_equal(coef(updated)[["school"]], 0.3402051, tolerance = 1e-6)
  expect_same_estimates(update(fit, . ~ . | . + tariff), iv_fit(wage_formula, d))
  expect_same_estimates(update(fit, . ~ . | . | . + tariff), iv_fit(wage_formula, d))
  controlled <- iv_fit(wage ~ age + pop | school | rain + dist, d)
  expect_same_estimates(update(fit, . ~ . + pop), controlled)
})

test_that("a formula of another form replaces the fit's whole, or is refused", {
  fit <- iv_fit(wage_formula, d)
  expected <- iv_fit(wage ~ age | school | tariff, d)
  expect_same_estimates(update(fit, wage ~ age | school | tariff), expected)
  expect_same_estimates(update(fit, wage ~ age | school ~ tariff), expected)
  expect_refusal(update(fit, . ~ . | . | . + pop), "three parts")
  expect_refusal(update(fit, . ~ . | . ~ tariff), "cannot be updated")
})

test_that("a fit made from a fit keeps its weights, subset and clusters", {
  d$dist[5] <- NA
  direct <- function(formula, data = d) {
    iv_fit(formula, data, weights = pop, subset = age > 25, cluster = ~town)
  }
  smaller <- wage ~ school + age | rain + tariff + age
  first <- iv_fit(wage_formula, d, weights = pop, subset = age > 25, cluster = ~town)
  for (second in list(iv_fit(first, d), iv_fit(first))) {
    expect_same_estimates(update(second, . ~ . | . - dist), direct(smaller))
    expect_same_estimates(update(second, data = d[1:200, ]), direct(wage_formula, d[1:200, ]))
    expect_same_estimates(update(second, estimator = "liml"), update(first, estimator = "liml"))
  }
  first <- iv_fit(first, d)
  expect_same_estimates(update(first, . ~ . | . - dist), direct(smaller, d[-5, ]))
  expect_refusal(update(first, data = d[1:200, ]), "its own rows only")
  d$wage <- rev(d$wage)
  expect_refusal(update(first, . ~ . | . - dist), "at hand")
})

test_that("a fit made from ivreg() or iv_robust() keeps what their calls gave", {
  for (package in c("AER", "estimatr")) skip_if_not_installed(package)
  smaller <- wage ~ school + age | rain + age
  peer <- AER::ivreg(wage_formula, data = d, weights = pop, subset = age > 25)
  expected <- iv_fit(smaller, d, weights = pop, subset = age > 25)
  fit <- iv_fit(peer, d)
  expect_same_estimates(update(fit, smaller), expected)
  rm(peer)
  expect_same_estimates(update(fit, smaller), expected)
  shifted <- iv_fit(AER::ivreg(wage_formula, data = d, offset = pop), d)
  expect_same_estimates(
    update(shifted, smaller), iv_fit(wage ~ school + age + offset(pop) | rain + age, d)
  )
  robust <- iv_fit(estimatr::iv_robust(wage_formula, d, se_type = "HC1"), d)
  expect_same_estimates(update(robust, smaller), iv_fit(smaller, d, vcov = "HC1"))
  peer <- estimatr::iv_robust(
    wage_formula, d, weights = pop, clusters = town, fixed_effects = ~region, se_type = "stata"
  )
  fit <- iv_fit(peer, d)
  expected <- iv_fit(wage ~ age | region | school ~ rain, d, weights = pop, cluster = ~town)
  expect_same_estimates(update(fit, smaller), expected)
  expect_same_estimates(update(update(fit, . ~ . | . - dist), . ~ . | . - tariff), expected)
})

test_that("a formula of fixest's form is updated part by part, as in fixest", {
  d <- firm_data()
  f <- y ~ w | firm | x ~ z
  changes <- list(
    c(. ~ . + g, y ~ w + g | firm | x ~ z), c(. ~ . | . + year, y ~ w | firm + year | x ~ z),
    c(log(.) ~ . - w, log(y) ~ 1 | firm | x ~ z), c(. ~ . | . - firm, y ~ w | x ~ z),
    c(. ~ . | g^year, y ~ w | g^year | x ~ z), c(~ . + w^2, y ~ w + w^2 | firm | x ~ z),
    c(. ~ . | . ~ . + z^2, y ~ w | firm | x ~ z + z^2)
  )
  fits <- list(iv_fit(f, d), iv_fit(f, d, absorb = TRUE))
  if (requireNamespace("fixest", quietly = TRUE)) fits[[3]] <- iv_fit(quiet_feols(f, d))
  for (fit in fits) {
    for (change in changes) {
      updated <- update(fit, change[[1]])
      expected <- iv_fit(change[[2]], d)
      expect_equal(coef(updated)[["x"]], coef(expected)[["x"]])
      expect_equal(x_error(vcov(updated)), x_error(vcov(expected)))
    }
  }
  expect_refusal(update(fits[[1]], y ~ x + w | z + w), "another form")
  expect_refusal(update(iv_fit(y ~ w | x ~ z, d), . ~ . | . + year), "needs some")
  expect_refusal(update(iv_fit(y ~ x, d, absorb = ~firm), . ~ . | . + year), "`absorb")
})

skip_if_not_installed("sandwich")
d <- wage_data()
fit <- iv_fit(wage_formula, d)
by_town <- function(fit, ...) sandwich::vcovCL(fit, ..., type = "HC1")

test_that("vcovCL() takes the fit's own clusters unless it is given others", {
  clustered <- iv_fit(wage_formula, d, cluster = ~town)
  expect_equal(by_town(clustered), vcov(clustered))
  expect_equal(by_town(clustered, ~region), vcov(iv_fit(wage_formula, d, cluster = ~region)))
  expect_equal(by_town(first_stage(clustered)$school), vcov(first_stage(clustered)$school))
  expect_equal(by_town(fit), vcov(iv_fit(fit, vcov = "HC1")))
  expect_refusal(sandwich::vcovCL(fit, clsuter = ~town), "`clsuter`")
  expect_refusal(sandwich::vcovHC(fit, cluster = ~town), "`cluster`")
})

test_that("vcovCL() reads a formula for every kind of fit", {
  padded <- rbind(d[1:9, ], d)
  padded$used <- rep(0:1, c(9, 240))
  padded$town[1:9] <- 25
  chosen <- iv_fit(wage_formula, padded, subset = used == 1)
  fits <- list(
    iv_fit(wage ~ age | school ~ rain + dist + tariff, d), iv_fit(fit), iv_fit(fit, d),
    iv_fit(wage_formula, padded, weights = used), iv_fit(chosen, padded), iv_fit(chosen)
  )
  for (one in fits) expect_equal(sqrt(by_town(one, ~town)[2, 2]), 0.0808694, tolerance = 1e-6)
  expect_equal(by_town(fits[[4]], padded$town), by_town(fit, d$town))
  text <- iv_fit(wage ~ school + region | rain + region, d)
  expect_equal(by_town(text, ~town), vcov(update(text, cluster = ~town)))
  stage <- lm(school ~ age + rain + dist + tariff, d)
  expect_equal(by_town(first_stage(fit)$school, ~ town + region), by_town(stage, ~ town + region))
})

test_that("vcovCL() refuses data that no longer hold the fit's rows", {
  own <- d
  fit <- iv_fit(wage_formula, own)
  own <- own[order(own$age), ]
  expect_equal(by_town(fit, ~town), by_town(fit, d$town))
  row.names(own) <- NULL
  expect_refusal(by_town(fit, ~town), "unchanged")
})

test_that("vcovBS() resamples the fit's clusters", {
  withr::local_package("sandwich")
  clustered <- iv_fit(wage ~ school | rain, d, cluster = ~region)
  draw <- function(...) withr::with_seed(1, sandwich::vcovBS(..., R = 3))
  expect_equal(draw(clustered), draw(update(clustered, cluster = NULL), d$region))
  older <- iv_fit(wage ~ school | rain, d[d$age > 30, ], cluster = ~region)
  expect_equal(draw(update(clustered, subset = age > 30)), draw(older))
  expect_refusal(draw(partial_lm(wage ~ school | dist, d, B = 0)), "own bootstrap")
})

test_that("resampling takes the rows that the fit stores, whatever became of its data", {
  d <- firm_data()
  formula <- y ~ w + x | w + z
  jackknife <- function(...) x_error(sandwich::vcovBS(..., type = "jackknife"))
  literal <- function(...) {
    each <- vapply(1:10, function(out) coef(iv_fit(..., data = d[d$state != out, ]))[["x"]], 0)
    sqrt(0.9 * sum((each - mean(each))^2))
  }
  draw <- function(fit, ...) withr::with_seed(1, sandwich::vcovBS(fit, ~state, R = 4, ...))
  fit <- iv_fit(formula, d)
  before <- draw(fit)
  tripled <- (function(d) iv_fit(formula, d))(transform(d, y = 3 * y))
  states <- d$state
  d <- d[order(d$z), ]
  expect_equal(draw(fit), before)
  skip_if_not_installed("sandwich", "3.1")
  expect_equal(jackknife(fit, ~state), literal(formula))
  expect_equal(jackknife(tripled, states), 3 * literal(formula))
  effects <- y ~ w + g | firm | x ~ z + I(z > 0)
  cases <- list(list(), list(absorb = TRUE), list(estimator = "gmm", absorb = TRUE))
  for (case in cases) {
    fit <- do.call(iv_fit, c(list(effects, d, weights = quote(w)), case))
    expect_equal(jackknife(fit, ~state), do.call(literal, c(effects, weights = ~w, case)))
  }
  peer <- withr::with_seed(1, sandwich::vcovBS(lm(y ~ x + g, d), cluster_codes(d$state), R = 4))
  expect_equal(draw(iv_fit(y ~ x + g, d)), peer)
})

test_that("sandwich's factors count absorbed effects as they would dummies", {
  d <- firm_data()
  absorbed <- iv_fit(y ~ w | firm | x ~ z, d, absorb = TRUE)
  dummies <- iv_fit(y ~ w | firm | x ~ z, d)
  variances <- list(
    function(fit) sandwich::sandwich(fit, meat. = sandwich::meatHC, type = "HC1"),
    function(fit) sandwich::vcovHC(fit, "HC1"), function(fit) sandwich::vcovHC(fit, "const"),
    function(fit) sandwich::sandwich(fit, adjust = TRUE), function(fit) by_town(fit, ~state),
    function(fit) sandwich::vcovPL(fit, ~ firm + year), sandwich::sandwich,
    function(fit) sandwich::vcovPC(fit, ~firm, order.by = ~year)
  )
  for (variance in variances) expect_equal(x_error(variance(absorbed)), x_error(variance(dummies)))
  expect_equal(sandwich::vcovOPG(absorbed, adjust = TRUE), sandwich::vcovOPG(absorbed) * 240 / 218)
})

test_that("the panel variances read a formula in the fit's rows, and keep the order of times", {
  d <- firm_data()
  d <- d[order(d$z), ]
  fit <- iv_fit(y ~ w | x ~ z, d, subset = year > 2002)
  index <- d[d$year > 2002, c("firm", "year")]
  expect_equal(sandwich::vcovPL(fit, ~ firm + year), sandwich::vcovPL(fit, index))
  expect_equal(sandwich::vcovPC(fit, ~ firm + year), sandwich::vcovPC(fit, index))
})

test_that("hat values are those of the second stage, and HC3 follows", {
  # From ivreg 0.6-6.
  expect_equal(sqrt(sandwich::vcovHC(fit)[2, 2]), 0.068415868)
  weighted <- iv_fit(wage ~ school | tariff, d, weights = pop)
  expect_equal(hatvalues(weighted), hatvalues(second_stage(weighted)))
  expect_equal(sandwich::vcovHC(weighted), literal_hc3(weighted))
  for (estimator in c("ols", "b2sls", "liml", "fuller", "gmm")) {
    values <- hatvalues(iv_fit(fit, estimator = estimator))
    expect_true(all(values >= 0 & values < 1))
    expect_equal(sum(values), 3)
  }
  skip_if_not_installed("ivreg")
  expect_equal(unname(hatvalues(fit)), ivreg::ivreg(wage_formula, data = d)$hatvalues[, "stage_2"])
})

test_that("HC3 is refused where it is not defined", {
  for (estimator in c("jive", "ujive", "hlim", "hful")) {
    jackknife <- iv_fit(fit, estimator = estimator)
    expect_refusal(hatvalues(jackknife), "not defined")
    expect_refusal(sandwich::vcovHC(jackknife), "not defined")
    expect_equal(sandwich::vcovHC(jackknife, type = "HC0"), sandwich::sandwich(jackknife))
  }
  d$first <- seq_len(240) == 1
  expect_refusal(sandwich::vcovHC(iv_fit(wage ~ first | school | rain, d)), "one in 1 row")
  series <- partial_lm(wage ~ school | dist, d, B = 0)
  expect_refusal(sandwich::vcovHC(series), "CJN")
  expect_refusal(sandwich::vcovCL(series, ~town), "CJN")
})

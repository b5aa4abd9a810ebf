d <- wage_data()

# How many pages a plot takes. It must leave the device's settings as they were.
count_pages <- function(drawing) {
  folder <- withr::local_tempdir()
  withr::with_pdf(file.path(folder, "%d.pdf"), onefile = FALSE, {
    before <- graphics::par("mfrow", "mai", "oma", "mgp")
    expect_silent(drawing)
    expect_equal(graphics::par("mfrow", "mai", "oma", "mgp"), before)
  })
  length(list.files(folder))
}

drawn_points <- function(...) withr::with_pdf(NULL, plot(...))

slopes <- function(points, weights = NULL) {
  unname(coef(lm(cbind(regressor, response) ~ instrument, points, weights = weights))[2, ])
}

test_that("every result plots on one page", {
  moments <- function(theta, d) cbind(1, d$rain) * (d$wage - theta)
  results <- c(fixture_results(), lapply(leave_out_tests, call_linear, wage_formula, d), list(
    gmm_fit(moments, d, c(mean = 8)), gmm_s_test(moments, d, 8), iv_fit(wage ~ age, d),
    c_test(wage_formula, d, suspect = ~rain), first_stage(iv_fit(wage_formula, d))$school,
    iv_strength(wage ~ 1 | school + age | rain + dist + tariff, d),
    iv_strength(wage ~ 1 | school | factor(town), d), call_linear("size_check", wage_formula, d),
    wild_t_test(wage_formula, d, tails = "equal", B = 19, seed = 1),
    rejection_rates("exogeneity", n = 40, lambda = 0:2, rho = 0:1 / 4, reps = 2, B = 9, seed = 1)
  ))
  for (result in results) {
    expect_identical(count_pages(plot(result)), 1L)
    expect_identical(count_pages(plot(result, main = "Mine", xlab = "x", las = 1)), 1L)
  }
})

test_that("a fit's two slopes are its first stage and reduced form", {
  lone <- iv_fit(wage ~ age | town | school ~ rain, d, weights = pop, absorb = TRUE)
  stages <- lm(cbind(school, wage) ~ rain + age + factor(town), d, weights = pop)
  points <- drawn_points(lone)
  expect_equal(slopes(points, d$pop), unname(coef(stages)["rain", ]))
  expect_equal(weighted.mean(points$instrument, d$pop), weighted.mean(d$rain, d$pop))
  fits <- list(
    iv_fit(wage_formula, d), iv_fit(wage ~ age | town | school ~ rain + dist, d, "leave_out"),
    iv_fit(wage_formula, d, "hful"), iv_fit(wage ~ 1 | age + school | rain + dist + tariff, d)
  )
  for (fit in fits) expect_equal(slopes(drawn_points(fit, "school")), c(1, coef(fit)[["school"]]))
  expect_equal(drawn_points(iv_fit(wage_formula, d, "gmm")), drawn_points(fits[[1]]))
  expect_refusal(drawn_points(fits[[1]], "age"), "`parm`")
  expect_refusal(drawn_points(fits[[1]], bins = -1), "`bins`")
})

test_that("many rows are drawn as the means of bins, and ties stay together", {
  fit <- iv_fit(wage_formula, d[rep(1:240, 3), ])
  rows <- drawn_points(fit, bins = 0)
  means <- aggregate(rows[order(rows$instrument), ], list(rep(1:20, each = 36)), mean)[-1]
  expect_equal(drawn_points(fit), means, ignore_attr = TRUE)
  binary <- drawn_points(iv_fit(wage ~ school | I(1 * (rain > 1)), d), bins = 20)
  expect_equal(binary$response, as.vector(tapply(d$wage, d$rain > 1, mean)))
})

test_that("a test's plot reaches its critical value", {
  test <- common_garch_test(diff(log(EuStockMarkets))[, 1:2], B = 199, seed = 1)
  right <- withr::with_pdf(NULL, {
    plot(test)
    graphics::par("usr")[2]
  })
  expect_gt(right, table_row(test, "continuous")$critical)
})

test_that("the band of a curve is that of a prediction at the mean of the rest", {
  at <- c(0.5, 2, 4.5)
  literal <- function(fit, variance, degrees) {
    rows <- matrix(apply(model.matrix(fit), 2, weighted.mean, d$pop), 3, length(coef(fit)), TRUE)
    rows[, 2:3] <- cbind(at, at^2)
    qt(0.975, degrees) * sqrt(rowSums(rows %*% variance * rows))
  }
  band <- function(...) {
    band_widths(partial_lm(wage ~ school | dist, d, degree = 2, weights = pop, ...), cbind(at))
  }
  plain <- lm(wage ~ dist + I(dist^2) + school, d, weights = pop)
  expect_equal(band(B = 0), literal(plain, vcov(plain), 236))
  effects <- update(plain, . ~ . + region)
  expect_equal(band(B = 0, absorb = ~region), literal(effects, vcov(effects), 233))
  skip_if_not_installed("sandwich")
  expect_equal(band(vcov = "CJN"), literal(plain, sandwich::vcovHC(plain, "HC1"), 236))
  expect_equal(band(cluster = ~town, absorb = ~region),
               literal(effects, sandwich::vcovCL(effects, d$town, "HC1"), 23))
})

test_that("a curve that was saved without the means for a band still plots", {
  fit <- partial_lm(wage ~ school | dist, d, degree = 2, B = 0)
  fit$band_inputs <- NULL
  expect_identical(count_pages(plot(fit)), 1L)
})

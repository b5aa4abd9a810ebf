skip_if_not_installed("marginaleffects")
d <- transform(panel_data(), region = factor(region))
curved <- wage ~ age + I(age^2) + region | log(school) ~ rain + dist

test_that("slopes, predictions and their errors are those of the coefficients", {
  fit <- iv_fit(curved, d, subset = year > 2002, cluster = ~unit)
  rows <- d[names(residuals(fit)), ]
  slopes <- marginaleffects::avg_slopes(fit, variables = c("age", "school"))
  gradient <- rbind(c(0, 0, 1, 2 * mean(rows$age), 0, 0, 0), c(0, mean(1 / rows$school), rep(0, 5)))
  expect_equal(slopes$estimate, drop(gradient %*% coef(fit)), tolerance = 1e-5)
  expect_equal(slopes$std.error, sqrt(diag(gradient %*% vcov(fit) %*% t(gradient))),
               tolerance = 1e-3)
  expect_equal(marginaleffects::predictions(fit)$estimate, unname(fitted(fit)))
  skip_if_not_installed("ivreg")
  peer <- ivreg::ivreg(wage ~ school + age + region | rain + dist + age + region, data = d)
  numbers <- function(fit) marginaleffects::avg_predictions(fit, by = "region")[2:3]
  # Both sets of errors come from forward differences.
  expect_equal(as.list(numbers(iv_fit(peer))), as.list(numbers(peer)), tolerance = 1e-4,
               ignore_attr = TRUE)
})

test_that("absorbed effects and a smooth curve leave the slopes' errors alone", {
  fits <- list(
    iv_fit(quiet_feols(wage ~ i(region) | town | school ~ rain, d, ~unit)),
    partial_lm(wage ~ school | dist, d, degree = 2, B = 0, absorb = ~town, subset = year > 2003)
  )
  for (fit in fits) {
    slope <- marginaleffects::avg_slopes(fit, variables = "school")
    expect_equal(c(slope$estimate, slope$std.error), c(coef(fit)[["school"]], school_error(fit)),
                 tolerance = 1e-3)
    expect_refusal(marginaleffects::predictions(fit), "`town`")
    expect_refusal(marginaleffects::avg_comparisons(fit, variables = list(town = 1:2)), "`town`")
    expect_equal(marginaleffects::predictions(fit, vcov = FALSE)$estimate, unname(fitted(fit)))
  }
  expect_refusal(marginaleffects::avg_slopes(fits[[2]]), "`dist`")
  expect_identical(marginaleffects::avg_slopes(fits[[1]])$term, c(rep("region", 3), "school"))
})

test_that("data that changed since the fit are not taken for its own", {
  rows <- d
  fit <- iv_fit(wage ~ age | school ~ rain, rows)
  rows$school <- 2 * rows$school
  expect_error(suppressWarnings(marginaleffects::avg_predictions(fit)), "newdata")
  expect_equal(marginaleffects::predictions(fit, d[1:2, ])$estimate, unname(fitted(fit)[1:2]))
})

test_that("hypotheses work for a GMM fit, and whichever package loads first", {
  fit <- gmm_fit(function(theta, d) cbind(d$wage - theta), d, c(m = 8))
  expect_equal(marginaleffects::hypotheses(fit, "2 * m = 0")$std.error, 2 * sqrt(vcov(fit)[1]),
               tolerance = 1e-5)
  skip_if_not_installed("callr")
  classes <- callr::r(function() {
    options(marginaleffects_model_classes = "mine")
    lapply(c("marginaleffects", "econboot"), loadNamespace)
    getOption("marginaleffects_model_classes")
  })
  expect_identical(classes, c("mine", "iv_fit", "partial_lm", "gmm_fit"))
})

test_that("a bootstrap resamples the fit's own rows, with its instruments and weights", {
  skip_if_not_installed("boot")
  d <- firm_data()
  z <- d$z
  size <- d$firm %% 3 + 1
  draws <- function(fit) {
    slope <- marginaleffects::avg_slopes(fit, variables = "x")
    marginaleffects::get_draws(withr::with_seed(1, marginaleffects::inferences(slope, "boot", 9)))
  }
  literal <- function(rows, formula, ...) {
    estimate <- function(rows, at) coef(iv_fit(formula, rows[at, ], weights = size, ...))[["x"]]
    withr::with_seed(1, boot::boot(rows, estimate, 9))$t[, 1]
  }
  fit <- iv_fit(y ~ w + x | w + z, d)
  expect_equal(draws(fit)$draw, literal(cbind(d, size = 1), formula(fit)), tolerance = 1e-6)
  fit <- iv_fit(y ~ w | firm | x ~ z, d, weights = size, subset = -(1:5), absorb = TRUE)
  expected <- literal(cbind(d, size)[-(1:5), ], formula(fit), absorb = TRUE)
  expect_equal(draws(fit)$draw, expected, tolerance = 1e-6)
})

test_that("a refit on some of the rows keeps the fit's clusters", {
  d <- firm_data()
  slope <- function(d) marginaleffects::avg_slopes(iv_fit(y ~ w | x ~ z, d, cluster = ~state))
  again <- marginaleffects::refit(slope(d), data = d[d$year > 2004, ])
  expect_equal(again$std.error, slope(d[d$year > 2004, ])$std.error, tolerance = 1e-3)
})

test_that("rows that only feed a lag are kept, and not averaged", {
  d <- firm_data()
  for (formula in c(y ~ l(w) | x ~ z, y ~ l(w, 1:2) | year | x ~ z)) {
    fit <- iv_fit(quiet_feols(formula, d, panel.id = ~ firm + year))
    expect_equal(marginaleffects::avg_predictions(fit, vcov = FALSE)$estimate, mean(fitted(fit)))
  }
})

test_that("effects are labels, and whatever needs their level has no standard error", {
  d <- firm_data()
  dummies <- iv_fit(y ~ w | firm | x ~ z, d)
  absorbed <- update(dummies, absorb = TRUE)
  slopes <- unname(coef(absorbed)[c("w", "x")])
  expect_equal(marginaleffects::avg_slopes(dummies)$estimate, slopes, tolerance = 1e-6)
  expect_equal(marginaleffects::slopes(absorbed, "mean")$estimate, slopes, tolerance = 1e-6)
  for (slope in c("eyex", "eydx")) {
    expect_refusal(marginaleffects::avg_slopes(absorbed, variables = "x", slope = slope), "`firm`")
  }
  for (comparison in list("ratio", "lnratioavg", "lift", function(hi, lo) hi / lo)) {
    expect_refusal(marginaleffects::comparisons(absorbed, comparison = comparison), "`firm`")
  }
  expect_equal(marginaleffects::avg_slopes(absorbed, variables = "x", slope = "dyex")$estimate,
               slopes[2] * mean(d$x), tolerance = 1e-6)
})

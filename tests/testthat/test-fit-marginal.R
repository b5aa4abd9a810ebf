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

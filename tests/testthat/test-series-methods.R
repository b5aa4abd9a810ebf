d <- series_data()

test_that("fitted values, residuals and predictions are those of lm", {
  d$y[3] <- NA
  new <- data.frame(x = 1:3, z = c(-0.5, NA, 0.7), s = c(0.2, 0, -0.4), g = c("2", "9", "1"))
  expect_like_lm <- function(formula, plain, ...) {
    fit <- partial_lm(formula, d, ..., B = 0, weights = size, na.action = na.exclude)
    peer <- lm(plain, d, weights = size, na.action = na.exclude)
    for (method in c(fitted, residuals, predict, weights, sigma, nobs, df.residual)) {
      expect_equal(method(fit), method(peer))
    }
    expect_equal(coef(fit), coef(peer)[names(coef(fit))])
    expect_equal(predict(fit, new), predict(peer, new))
    expect_equal(predict(fit, d[-3, ], "curve"), predict(fit, type = "curve")[-3])
  }
  expect_like_lm(y ~ x + g | z + s, y ~ x + g + polym(z, s, degree = 3, raw = TRUE), degree = 3)
  expect_like_lm(y ~ poly(x, 2) + offset(s) | z, y ~ poly(x, 2) + offset(s) + z, degree = 1)
  expect_like_lm(y ~ x | g * z + offset(s), y ~ x + g * z + offset(s), basis = "given")
  expect_like_lm(y ~ 0 + g | z, y ~ 0 + g + z, basis = "given")
  knots <- quantile(d$z[-3], 1:3 / 4)
  expect_like_lm(y ~ x | z, y ~ x + splines::bs(z, knots = knots), basis = "spline", df = 6)
})

test_that("a curve of high degree is evaluated stably, and warns outside the data", {
  fit <- partial_lm(y ~ x | z, d, degree = 25, B = 0)
  expect_equal(predict(fit, d), fitted(fit), tolerance = 1e-7)
  expect_warning(predict(fit, data.frame(x = 0, z = 2)), "`z` lies outside")
  expect_length(predict(fit, d[0, ]), 0)
  expect_refusal(predict(fit, data.frame(x = 0)), "`newdata`.*'z'")
})

test_that("print and summary give the numbers and their meaning", {
  fit <- partial_lm(y ~ x + w | z, d, degree = 3, B = 199, seed = 1, alpha = 0.1)
  expect_output(print(fit), "degree 3; rank 4.*199 draws, seed 1.*90% intervals.*At the 10% level")
  expect_output(print(summary(fit)), "x: estimate.*mc.error.*percentile_t.*w: estimate")
  expect_output(print(update(fit, B = 0)), "p-values: normal")
  expect_output(print(update(fit, bootstrap = "naive")), "for comparison")
  table <- summary(fit)$table
  for (reference in unique(table$reference)) {
    bounds <- as.matrix(table[table$reference == reference, c("lower", "upper")])
    expect_equal(bounds, confint(fit, level = 0.9, reference = reference), ignore_attr = TRUE)
  }
  p <- table$p.value
  expect_equal(table$mc.error, ifelse(fit$simulated, sqrt(p * (1 - p) / 199), NA))
})

test_that("tidy, glance and update follow their conventions", {
  fit <- partial_lm(y ~ x + w | z, d, degree = 3, B = 99, seed = 1)
  tidied <- tidy(fit, conf.int = TRUE, conf.level = 0.8)
  expect_identical(tidied$term, c("x", "w"))
  expect_equal(tidied$statistic, tidied$estimate / tidied$std.error)
  expect_equal(tidied$conf.high, unname(confint(fit, level = 0.8)[, 2]))
  expect_equal(tidied$p.value, fit$table$p.value[fit$table$reference == "percentile_t"])
  expect_equal(unlist(glance(fit)[c("size", "rank", "nobs")]), c(size = 3, rank = 4, nobs = 80))
  expect_equal(
    update(fit, . ~ . - w | . + s)$draws,
    partial_lm(y ~ x | z + s, d, degree = 3, B = 99, seed = 1)$draws
  )
  expect_refusal(confint(fit, "q"), "`parm`")
  expect_refusal(confint(update(fit, B = 0), reference = "percentile"), "`reference`")
})

test_that("a regressor that repeats another has NA in every method", {
  plain <- partial_lm(y ~ x + w | z, d, degree = 3, B = 19, seed = 1)
  expect_message(fit <- update(plain, . ~ x + I(2 * x) + w | .), "I(2 * x)", fixed = TRUE)
  expect_equal(fit$table, plain$table)
  expect_equal(confint(fit)[-2, ], confint(plain))
  expect_identical(is.na(tidy(fit)$p.value), c(FALSE, TRUE, FALSE))
  expect_equal(predict(fit, d), fitted(plain))
  expect_output(print(fit), "not estimated: `I\\(2 \\* x\\)`")
})

test_that("the plot lays the curve over the partial residuals", {
  withr::local_pdf(NULL)
  fit <- partial_lm(y ~ x | z, d, degree = 5, B = 49, seed = 1)
  panel <- curve_panel(fit, 1)
  expect_equal(panel$height + residuals(fit), d$y - coef(fit) * d$x, ignore_attr = TRUE)
  on_grid <- predict(fit, data.frame(z = panel$line$x), "curve")
  expect_equal(panel$line$y, on_grid, ignore_attr = TRUE)
  for (each in list(fit, update(fit, . ~ . + w | . + s), partial_lm(y ~ x | g, d, "given"))) {
    for (type in c("curve", "draws")) expect_invisible(plot(each, type, main = "", col = "grey"))
  }
  expect_identical(par("mfrow"), c(1L, 1L))
  expect_refusal(plot(update(fit, B = 0), "draws"), "no draws")
})

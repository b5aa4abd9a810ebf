spread_data <- function(rows = 120) {
  withr::with_seed(4, {
    d <- data.frame(z = runif(rows, -1, 1), w = rexp(rows), g = rep(1:15, length.out = rows))
    d$x <- d$z + rnorm(rows)
    d$p <- runif(rows, 0.5, 2)
    d$y <- sin(3 * d$z) + 0.2 * d$x + abs(d$x - d$z) * rnorm(rows)
    cbind(d, h = rep(1:4, each = rows / 4))
  })
}

test_that("the wild bootstrap is the least-squares wild t with the basis as controls", {
  d <- spread_data()
  designs <- list(list(), list(cluster = ~g), list(weights = ~p, absorb = ~h, cluster = ~g))
  for (design in designs) {
    shared <- c(list(data = d, B = 99, seed = 2, beta0 = 0.1), design)
    fit <- do.call(partial_lm, c(list(y ~ x + w | z, degree = 5, bootstrap = "wild"), shared))
    for (term in c("x", "w")) {
      test <- do.call(wild_t_test, c(
        list(y ~ x + w + poly(z, 5), parm = term, scores = "jackknife"), shared
      ))
      expect_equal(fit$t_draws[, term], test$draws[, "t"])
      expect_equal(fit$table$p.value[fit$table$statistic == term], test$table$p.value[-1])
      expect_equal(sqrt(vcov(fit)[term, term]), test$stderr)
      expect_equal(unname(confint(fit, term, 0.9)[1, ]), range(confint(test, level = 0.9)))
      expect_identical(resamples(fit, 7), resamples(test, 7))
    }
    own <- summary(fit)$table
    expect_equal(own$lower[own$reference == "wild"], unname(confint(fit)[, 1]))
  }
})

test_that("a wild draw equals a literal refit", {
  d <- spread_data(60)
  fit <- partial_lm(y ~ x | z, d, degree = 8, bootstrap = "wild", B = 19, seed = 1)
  restricted <- lm(y ~ poly(z, 8), d)
  for (b in c(1, 19)) {
    d$drawn <- residuals(restricted) / (1 - hatvalues(restricted)) * resamples(fit, b)$weights
    refit <- lm(drawn ~ x + poly(z, 8), d)
    ratio <- coef(refit)[["x"]] / sqrt(sandwich::vcovHC(refit, "HC1")["x", "x"])
    expect_equal(fit$t_draws[[b, "x"]], ratio)
  }
})

test_that("a wild fit has the methods of any other, and says whose method it is", {
  d <- transform(spread_data(), term1 = x, twice = 2 * x)
  fit <- suppressMessages(
    partial_lm(y ~ term1 + twice | z, d, bootstrap = "wild", B = 99, seed = 1)
  )
  expect_output(print(fit), "not\\s+that\\s+of\\s+Wang")
  expect_equal(tidy(fit, conf.int = TRUE)$conf.low, unname(confint(fit)[, 1]))
  expect_identical(is.na(confint(fit)[, 1]), c(term1 = FALSE, twice = TRUE))
  expect_identical(suppressMessages(update(fit, B = 0))$reference, "t")
  withr::local_pdf(NULL)
  expect_silent(plot(fit))
  expect_silent(plot(fit, type = "draws"))
  file <- withr::local_tempfile(fileext = ".json")
  write_record(fit, file)
  expect_true(check_record(suppressMessages(update(fit)), file))
  few <- partial_lm(y ~ x | z, d, bootstrap = "wild", cluster = ~h, seed = 1)
  expect_identical(few$B, 16L)
  expect_match(few$notes, "Few clusters carry `x`", all = FALSE)
})

test_that("the wild bootstrap refuses what it cannot use", {
  d <- spread_data()
  wild <- function(...) partial_lm(y ~ x | z, d, bootstrap = "wild", ...)
  expect_error(wild(vcov = "CJN"), "left out with", class = "econboot_error")
  expect_error(wild(cluster = ~ g + h), "one-way clusters", class = "econboot_error")
  expect_error(as_one_series(wild(hac = 3)), "one-way clusters", class = "econboot_error")
})

test_that("the paper's bootstrap says when the errors' variance is unequal", {
  d <- spread_data(400)
  expect_match(partial_lm(y ~ x + w | z, d, B = 0)$notes, "carry `x` their variance is")
  d$y <- withr::with_seed(1, rnorm(400))
  expect_null(partial_lm(y ~ x + w | z, d, B = 0)$notes)
})

test_that("predictions have the standard errors and intervals of lm()", {
  d <- spread_data()
  d$x[3] <- NA
  new <- transform(d[1:6, ], z = z / 2)
  peer <- lm(y ~ x + poly(z, 4), d, weights = p, na.action = na.exclude)
  dummies <- lm(y ~ x + factor(g) + z, d, weights = p, na.action = na.exclude)
  fits <- list(
    partial_lm(y ~ x | z, d, degree = 4, B = 0, weights = p, na.action = na.exclude),
    iv_fit(y ~ x + poly(z, 4), d, weights = p, na.action = na.exclude),
    partial_lm(y ~ x | factor(g) + z, d, "given", B = 0, weights = p, na.action = na.exclude)
  )
  for (k in 1:3) {
    own <- list(peer, peer, dummies)[[k]]
    expect_equal(
      predict(fits[[k]], new, se.fit = TRUE, interval = "conf", level = 0.9),
      predict(own, new, se.fit = TRUE, interval = "confidence", level = 0.9)
    )
    expect_equal(
      predict(fits[[k]], interval = "confidence"), predict(own, d, interval = "confidence")
    )
  }
  expect_equal(
    predict(fits[[1]], new, "curve", se.fit = TRUE)$se.fit,
    predict(peer, transform(new, x = 0), se.fit = TRUE)$se.fit
  )
})

test_that("predictions use the fit's own variance and degrees, or say why they cannot", {
  d <- spread_data()
  fit <- iv_fit(y ~ w | x ~ z, d, cluster = ~g)
  rows <- cbind("(Intercept)" = 1, w = d$w, x = d$x)[1:3, names(coef(fit))]
  found <- predict(fit, d[1:3, ], se.fit = TRUE)
  expect_equal(unname(found$se.fit), sqrt(diag(rows %*% vcov(fit) %*% t(rows))))
  expect_equal(found$df, 14)
  series <- partial_lm(y ~ x | z, d, degree = 3, cluster = ~g)
  expect_equal(
    predict(series, d[1:3, ], se.fit = TRUE),
    predict(iv_fit(y ~ x + poly(z, 3), d, cluster = ~g), d[1:3, ], se.fit = TRUE)
  )
  for (own in list(fit, series)) {
    expect_error(predict(own, interval = "prediction"), "new outcome", class = "econboot_error")
    expect_error(predict(update(own, absorb = ~h), se.fit = TRUE), "absorbed effects")
  }
})

test_that("size_check() of a partially linear fit shows unequal variances and a small basis", {
  fit <- partial_lm(y ~ x | z, spread_data(200), B = 0)
  check <- size_check(fit, reps = 300, B = 99, seed = 1)
  rate <- function(check, reference) check$rate[check$reference == reference]
  expect_gt(rate(check, "percentile_t"), 0.12)
  expect_lt(abs(rate(check, "wild") - 0.05), 0.04)
  expect_identical(check, size_check(fit, reps = 300, B = 99, seed = 1, threads = 1))
  expect_output(print(check), sprintf("basis of size %d", 2 * fit$size))
  withr::local_pdf(NULL)
  expect_silent(plot(check))

  d <- confounded_data()
  small <- size_check(partial_lm(y ~ x | z, d, degree = 3, B = 0), reps = 200, B = 0, seed = 1)
  chosen <- size_check(partial_lm(y ~ x | z, d, B = 0), reps = 200, B = 0, seed = 1)
  expect_gt(rate(small, "normal"), 0.2)
  expect_lt(rate(chosen, "normal"), 0.12)

  clustered <- size_check(update(fit, cluster = ~g, absorb = ~h), reps = 20, B = 19, seed = 1)
  expect_identical(clustered$reference, c("t", "wild"))
  expect_error(size_check(fit, cluster = ~g), "must be left out", class = "econboot_error")
  expect_error(size_check(fit, tests = "ar"), "rescaled", class = "econboot_error")
  serial <- as_one_series(update(fit, hac = 2))
  expect_error(size_check(serial), "one-way clusters", class = "econboot_error")
})

test_that("size_check() takes several levels, and keeps its p-values", {
  run <- function(...) {
    size_check(y ~ w | x ~ z, spread_data(), 40, 19, c("ar", "pretest_t"), seed = 1, ...)
  }
  both <- run(alpha = c(0.05, 0.2), keep = TRUE)
  expect_equal(both$rate[both$alpha == 0.2], run(alpha = 0.2)$rate)
  kept <- subset(attr(both, "p.values"), alpha == 0.2 & test == "ar" & reference == "bootstrap")
  expect_equal(
    mean(kept$p.value < 0.2),
    with(both, rate[alpha == 0.2 & test == "ar" & reference == "bootstrap"])
  )
  expect_output(print(both), "should reject 5%.*should reject 20%")
  expect_identical(tidy(both)$rate, both$rate)
  withr::local_pdf(NULL)
  expect_silent(plot(both))
  expect_silent(plot(both, type = "p.value"))
  expect_error(plot(run(), type = "p.value"), "keep = TRUE", class = "econboot_error")
})

test_that("a two-way variance with a negative eigenvalue is repaired, with a warning and a note", {
  set.seed(1)
  d <- data.frame(
    y = rnorm(60), x = rnorm(60), w = rnorm(60), v = rnorm(60), z = runif(60), a = rep(1:4, 15),
    b = rep(1:5, each = 12)
  )
  note <- "The two-way variance had a negative eigenvalue, which was set to zero."
  expect_warning(fit <- partial_lm(y ~ x + w + v | z, d, degree = 2, cluster = ~ a + b), note)
  expect_true(note %in% fit$notes)
  expect_gt(min(eigen(vcov(fit))$values), -1e-12)
})

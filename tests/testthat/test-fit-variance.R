d <- wage_data()
d$six <- d$town %% 6
fit <- iv_fit(wage_formula, d)
six <- iv_fit(wage_formula, d, cluster = ~six)

test_that("six clusters give t on five degrees, and leave df.residual alone", {
  expect_equal(round(unname(confint(six)["school", ]), 5), c(0.34891, 0.65739))
  expect_p_values(coef(summary(six))[, 4], t_p_values(six, 5))
  expect_p_values(tidy(six)$p.value, t_p_values(six, 5))
  expect_equal(tidy(six, conf.int = TRUE)$conf.low, t_bounds(six, 5)[, 1])
  expect_output(print(summary(six)), "clustered; t on 5 degrees")
  expect_equal(c(six$df.residual, df.residual(six), glance(six)$df.residual), rep(237, 3))
  stage <- first_stage(six)$school
  expect_equal(unname(confint(stage)), t_bounds(stage, 5))
  unclustered <- iv_fit(six, vcov = "HC1")
  expect_equal(unname(confint(unclustered)), t_bounds(unclustered, 237))
})

test_that("the diagnosis plots clustered estimates with t", {
  for (case in list(list(six, 5), list(fit, Inf))) {
    diagnosis <- iv_diagnose(case[[1]], B = 0)
    rows <- diagnosis$estimates
    bars <- diagnosis_bars(diagnosis)[seq_len(nrow(rows)), ]
    expect_equal(bars$upper, rows$estimate + qt(0.975, case[[2]]) * rows$std.error)
  }
})

test_that("`cluster` gives what the fit with those clusters gives", {
  for (cluster in list(~six, "six", ~ d$six, d$six, d["six"])) {
    expect_equal(vcov(fit, cluster = cluster), vcov(six))
    expect_equal(confint(fit, cluster = cluster), confint(six))
    expect_equal(coef(summary(fit, cluster = cluster)), coef(summary(six)))
    expect_equal(tidy(fit, TRUE, cluster = cluster), tidy(six, TRUE))
  }
  expect_equal(tidy(fit, vcov = ~six), tidy(six))
  expect_output(print(summary(fit, vcov = ~six)), "in 6 clusters.*t on 5 degrees")
  expect_equal(sqrt(vcov(six, cluster = ~town)[2, 2]), 0.0808694, tolerance = 1e-6)
  d$rain[4] <- NA
  part <- iv_fit(wage_formula, d, "liml", weights = pop, subset = age > 25)
  expect_equal(vcov(part, cluster = d$town), vcov(update(part, cluster = ~town)))
  expect_equal(vcov(part, cluster = ~town), vcov(update(part, cluster = ~town)))
})

test_that("clusters that cannot be used are refused", {
  expect_refusal(vcov(iv_fit(fit, estimator = "gmm"), cluster = ~six), "estimate depends")
  expect_refusal(vcov(iv_fit(fit, estimator = "hful"), cluster = ~six), "hful")
  expect_refusal(vcov(fit, cluster = replace(d$six, 1, NA)), "missing in 1 row")
  expect_refusal(vcov(fit, cluster = 1:7), "one entry for each")
  expect_refusal(vcov(fit, cluster = ~village), "village")
  expect_refusal(vcov(fit, cluster = village), "a formula")
  expect_refusal(summary(fit, vcov(six), cluster = ~six), "one of them")
  expect_refusal(confint(fit, df = -1), "`df`")
  expect_refusal(tidy(fit, vcov = -vcov(fit)), "negative")
})

test_that("a supplied variance is used, with the degrees that it is known to have", {
  skip_if_not_installed("sandwich")
  robust <- sandwich::vcovHC(fit)
  expect_equal(unname(confint(fit, vcov. = robust)), t_bounds(fit, 237, robust))
  expect_equal(unname(confint(six, vcov = sandwich::vcovHC)), t_bounds(fit, 237, robust))
  expect_equal(tidy(fit, vcov = robust[3:1, 3:1])$std.error, unname(sqrt(diag(robust))))
  clustered <- sandwich::vcovCL(fit, ~six)
  expected <- t_bounds(fit, 5, clustered)
  expect_equal(unname(confint(six, vcov. = clustered)), expected)
  expect_equal(unname(confint(iv_fit(six, vcov = "HC0"), vcov. = clustered)), expected)
  expect_equal(unname(confint(six, vcov. = sandwich::vcovCL)), expected)
  expect_equal(unname(confint(fit, vcov. = sandwich::vcovCL, cluster = ~six)), expected)
  expect_equal(unname(confint(fit, vcov. = clustered, df = 5)), expected)
})

test_that("tidy() of a partially linear fit takes a variance", {
  series <- partial_lm(wage ~ school + age | dist, d, degree = 2, B = 19, seed = 1)
  variance <- 4 * vcov(series)
  tidied <- tidy(series, conf.int = TRUE, vcov = variance)
  expect_equal(tidied$std.error, 2 * tidy(series)$std.error)
  expect_p_values(tidied$p.value, t_p_values(series, Inf, variance))
  expect_equal(tidied$conf.high, t_bounds(series, Inf, variance)[, 2])
  expect_refusal(tidy(series, reference = "percentile", vcov = variance), "`reference`")
  expect_refusal(tidy(series, vcov = ~town), "a matrix")
})

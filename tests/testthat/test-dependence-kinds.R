cases <- related_cases()
dependent <- cases[names(cases) != "rows"]
shown <- c("x", "w")

expect_literal_fit <- function(fit, literal, names = shown) {
  expect_equal(coef(fit)[names], literal$b[names], tolerance = 1e-8)
  expect_equal(vcov(fit)[names, names], literal$vcov[names, names], tolerance = 1e-8)
}

test_that("k-class fits and their degrees of freedom equal the literal version", {
  for (case in dependent) {
    fit <- run_related(iv_fit, case)
    expect_literal_fit(fit, related_k_class(case))
    degrees <- if (case$is_serial) 240 - 1 - ncol(case$w) else case$clusters - 1
    expect_equal(unname(confint(fit)), t_bounds(fit, degrees))
    for (estimator in c("liml", "fuller")) {
      fit <- run_related(iv_fit, case, estimator)
      expect_literal_fit(fit, related_k_class(case, related_k(case, estimator)))
    }
    expect_literal_fit(run_related(iv_fit, case, "kclass", k = 0.6), related_k_class(case, 0.6))
  }
})

test_that("two-step GMM and Hansen's J equal the literal version", {
  for (case in dependent) {
    x <- cbind(case$x, case$w)
    z <- cbind(case$z, case$w)
    first <- related_k_class(case)$e
    if (length(case$effects) > 0) {
      case$y <- left_by(case$w[, case$effects], case$y)
      x <- left_by(case$w[, case$effects], x[, shown])
      z <- left_by(case$w[, case$effects], z[, 1:4])
    }
    literal <- related_estimate(case, z %*% solve(related_sum(case, z * first), crossprod(z, x)), x)
    literal$vcov <- literal$vcov * related_factor(case, 1 + ncol(case$w)) /
      related_factor(case, ncol(x))
    expect_literal_fit(run_related(iv_fit, case, "gmm"), literal)
    test <- run_related(hansen_test, case, B = 0)
    expect_equal(test$statistic, c(J = related_hansen(case)$j), tolerance = 1e-8)
  }
})

test_that("first stages and partial_lm() have the model's dependence", {
  for (case in dependent) {
    stage <- suppressMessages(first_stage(run_related(iv_fit, case)))$x
    all <- cbind(case$z, case$w)
    literal <- related_estimate(replace(case, "y", list(case$x[, 1])), all, all)
    expect_literal_fit(stage, literal, c("z1", "z2", "z3", "w"))

    case$formula <- y ~ x + z1 | w
    fit <- run_related(partial_lm, case, degree = 2)
    all <- cbind(case$x, case$z[, 1, drop = FALSE], case$w, case$w[, "w"] * case$d$w)
    expect_literal_fit(fit, related_estimate(case, all, all), c("x", "z1"))
    degrees <- if (case$is_serial) 240 - ncol(all) else case$clusters - 1
    expect_equal(unname(confint(fit)), t_bounds(fit, degrees))
    expect_equal(tidy(fit)$p.value, t_p_values(fit, degrees))
    expect_identical(fit$B, 0L)
    expect_output(print(fit), "asymptotic")
  }
})

test_that("two-way draws of Hansen's J and of DWH flip the fewer clusters", {
  for (case in cases[c("two_way", "two_way_absorbed")]) {
    test <- run_related(hansen_test, case, B = 5, seed = 1)
    weights <- resamples(test, 1)$weights
    expect_true(all(tapply(weights, case$d$year, stats::sd) == 0))
    expect_setequal(weights, c(-1, 1))
    first <- related_k_class(case)$e
    v <- left_by(cbind(case$z, case$w), case$x)
    expect_literal_draws(test, function(weights) {
      case$x <- case$x - v + v * weights
      case$y <- drop(case$x) + first * weights
      related_hansen(case)$j
    })
  }
  wald <- function(case) {
    x <- cbind(left_by(cbind(case$z, case$w), case$x), case$x, case$w)
    fit <- related_estimate(case, x, x)
    fit$b[[1]]^2 / fit$vcov[1, 1]
  }
  for (case in dependent) {
    test <- run_related(dwh_test, case, B = 5, seed = 1)
    expect_equal(test$statistic, c(Wald = wald(case)), tolerance = 1e-8)
    u <- left_by(cbind(case$x, case$w), case$y)
    if (!case$is_serial) expect_literal_draws(test, function(s) wald(with_errors(case, u, s)))
  }
})

test_that("the variances are sandwich's", {
  d <- related_data()
  d <- d[order(d$day), ]
  formula <- y ~ x + w | z1 + z2 + z3 + w
  peer <- peer_ivreg(formula, d)
  ours <- function(...) suppressMessages(vcov(iv_fit(formula, d[names(d) != "year"], ...)))
  expect_equal(ours(hac = 4), sandwich::NeweyWest(peer, 4, prewhite = FALSE))
  for (kernel in list(c("parzen", "Parzen"), c("qs", "Quadratic Spectral"))) {
    expect_equal(
      ours(hac = list(bandwidth = 4.5, kernel = kernel[1])),
      sandwich::kernHAC(peer, kernel = kernel[2], bw = 4.5, prewhite = 0, adjust = FALSE, tol = 0)
    )
  }
  two_way <- sandwich::vcovCL(peer, d[c("firm", "year")], type = "HC0", cadjust = FALSE)
  expect_equal(ours(cluster = d[c("firm", "year")]), two_way * 22 / 21 * 239 / 237)
  period <- match(d$year, sort(unique(d$year)))
  expect_equal(
    ours(hac = list(bandwidth = 3, time = period)),
    sandwich::vcovPL(peer, d$firm, period, lag = 2, adjust = FALSE)
  )
})

test_that("two-way and Driscoll-Kraay errors are fixest's", {
  skip_if_not_installed("fixest")
  d <- related_data()
  d$period <- match(d$year, sort(unique(d$year)))
  formula <- y ~ w | firm + kind | x ~ z1 + z2 + z3
  peer <- fixest::feols(formula, d, weights = ~size)
  ours <- function(...) {
    fit <- suppressMessages(iv_fit(formula, d, weights = size, absorb = TRUE, ...))
    unname(vcov(fit)[shown, shown])
  }
  expect_equal(ours(cluster = ~ firm + year), matrix(vcov(peer, cluster = ~ firm + year), 2))
  unscaled <- fixest::ssc(FALSE, G.adj = FALSE)
  expect_equal(
    ours(hac = list(bandwidth = 3, time = ~period)),
    matrix(fixest::vcov_DK(peer, ~period, lag = 2, ssc = unscaled), 2)
  )
})

test_that("special cases of one dependence equal another", {
  d <- related_data()
  variance <- function(...) suppressMessages(vcov(iv_fit(cases$rows$formula, d, ...)))
  expect_equal(variance(hac = list(bandwidth = 1, time = ~day)), variance(vcov = "HC0"))
  expect_equal(
    variance(hac = list(bandwidth = 1, time = ~year)) * 22 / 21 * 239 / 237,
    variance(cluster = ~year)
  )
  expect_equal(variance(cluster = ~ firm + day), variance(cluster = ~firm))
  expect_equal(variance(cluster = ~ firm + year), variance(vcov = ~ year + firm))
})

test_that("an indefinite two-way sum is repaired in a fit, and refused in a test", {
  d <- transform(related_data(), third = firm %% 3, quarter = year %% 4)
  case <- related_case(~ third + quarter, d = d)
  literal <- eigen(related_k_class(case)$vcov)
  expect_lt(min(literal$values), 0)
  expect_warning(fit <- run_related(iv_fit, case), "negative eigenvalue")
  names <- c("x", "w", "(Intercept)")
  expect_equal(
    unname(vcov(fit)[names, names]),
    literal$vectors %*% (pmax(literal$values, 0) * t(literal$vectors))
  )
  expect_output(print(fit), "negative eigenvalue")

  case <- related_case(~ kind + sixth, d = transform(d, sixth = day %% 6))
  scores <- with(without_controls(case), z * drop(y - x))
  expect_lt(min(eigen(related_sum(case, scores))$values), 0)
  for (test in list(ar_test, k_test, clr_test)) {
    expect_refusal_of(run_related(test, case, B = 0, beta0 = 1), "indefinite")
  }
  expect_refusal_of(run_related(hansen_test, case), "indefinite")
  expect_refusal_of(run_related(c_test, case, suspect = ~z1), "indefinite")
})

test_that("times may be unsorted, dates, or have gaps, and none of that passes unnoticed", {
  d <- related_data()
  formula <- cases$rows$formula
  at <- function(time, data = d) iv_fit(formula, data, hac = list(bandwidth = 4, time = time))
  expect_message(expected <- vcov(at(~day)), "no row for")
  expect_match(capture_messages(at(~year)), "Driscoll", all = FALSE)
  months <- seq(as.Date("1990-01-01"), by = "month", length.out = 300)
  hours <- as.POSIXct("2020-03-01", "UTC") + 3600 * d$day
  for (time in list("day", 7 * d$day, round(1990 + d$day / 12, 3), months[d$day], hours)) {
    expect_equal(suppressMessages(vcov(at(time))), expected)
  }
  expect_equal(suppressMessages(vcov(at(~day, d[order(d$day), ]))), expected)

  expect_warning(iv_fit(formula, d, hac = 3), "repeats or is not sorted")
  holes <- d[c("y", "x", "w", "z1", "z2", "z3")][match(1:300, d$day), ]
  expect_message(fit <- iv_fit(formula, holes, hac = 3), "no row for")
  expect_equal(vcov(fit), expected)
  full <- stats::na.omit(holes)
  expect_message(iv_fit(formula, full, hac = 3, subset = w > 0), "as consecutive")
  expect_silent(iv_fit(formula, full, hac = 3, subset = 20:200))
})

test_that("a series that is short beside its bandwidth is noted", {
  expect_null(run_related(iv_fit, cases$bartlett)$notes)
  fit <- run_related(iv_fit, cases$panel)
  for (result in list(fit, k_test(fit), c_test(fit, suspect = ~z1))) {
    expect_match(result$notes, "fewer than ten bandwidths", all = FALSE)
  }
})

test_that("a bad `hac` or too many ways of clustering are refused", {
  d <- related_data()
  refused <- function(text, ...) expect_refusal_of(iv_fit(cases$rows$formula, d, ...), text)
  for (hac in list(-1, 1.5, NA, "four", 1:2, list(4), list(lags = 4), list(bandwidth = 0))) {
    refused("`hac", hac = hac)
  }
  refused("kernel", hac = list(bandwidth = 3, kernel = "tukey"))
  for (time in list(~ year + day, ~absent, ~ factor(year), 1:3, rep(1, 240), ~size)) {
    refused("hac\\$time", hac = list(bandwidth = 3, time = time))
  }
  refused("not both", hac = 2, cluster = ~firm)
  refused("one or two", cluster = ~ firm + year + kind)
  refused("needs the lags", vcov = "HAC")
})

test_that("under `hac` a test gives its asymptotic answer, and says so", {
  fit <- run_related(iv_fit, cases$bartlett)
  for (procedure in list(ar_test, k_test, clr_test, wild_t_test, dwh_test)) {
    test <- procedure(fit, B = 99, seed = 1)
    expect_identical(test$B, 0L)
    expect_match(test$method, "Autocorrelation-robust")
    expect_match(test$notes, "asymptotic", all = FALSE)
    expect_equal(test$table, run_related(procedure, cases$bartlett)$table)
    expect_refusal_of(resamples(test, 1), "`hac`")
  }
})

test_that("a procedure that cannot use the dependence refuses it", {
  procedures <- list(
    sargan_test, pretest_t_test, jackknife_j_test, jackknife_ar_test, leave_out_ar_test,
    leave_out_j_test, leave_out_t_test, function(fit) iv_fit(fit, estimator = "hful"),
    function(fit) iv_fit(fit, estimator = "ujive"), function(fit) iv_fit(fit, estimator = "ijive")
  )
  for (case in cases[c("two_way", "bartlett")]) {
    fit <- run_related(iv_fit, case)
    for (procedure in procedures) expect_refusal_of(procedure(fit), "cluster|hac|HAC")
    for (procedure in list(ar_test, k_test, clr_test, dwh_test)) {
      expect_refusal_of(procedure(fit, bootstrap = "residual"), "cluster|hac")
    }
  }
})

test_that("update() and records keep the dependence", {
  d <- related_data()
  formula <- cases$rows$formula
  fit <- iv_fit(formula, d, cluster = ~ firm + year)
  expect_equal(
    vcov(update(fit, estimator = "liml")), vcov(run_related(iv_fit, cases$two_way, "liml"))
  )
  expect_equal(vcov(iv_fit(formula, d), cluster = ~ firm + year), vcov(fit))
  serial <- suppressMessages(update(fit, cluster = NULL, hac = lags_of(~day, 5)))
  expect_equal(vcov(serial), vcov(run_related(iv_fit, cases$bartlett)))
  expect_output(print(summary(fit)), "26 by 22 two-way clusters")
  expect_output(print(summary(serial)), "Bartlett kernel with bandwidth 5")

  others <- list(
    iv_fit(formula, d, cluster = ~year), iv_fit(formula, d, cluster = ~ year + I(firm %/% 1.1)),
    suppressMessages(update(serial, hac = lags_of(~day, 6))),
    suppressMessages(update(serial, hac = lags_of(~day, 5, "parzen")))
  )
  prints <- lapply(c(list(fit, serial), others), `[[`, "fingerprint")
  expect_identical(anyDuplicated(prints), 0L)
})

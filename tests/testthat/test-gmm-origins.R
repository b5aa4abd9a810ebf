# Moments of regressors that are far from their origin, rare, or fit some rows exactly.

d <- ordinary_data()

fit_scores <- function(y, x, mean = identity, z = x, start = double(ncol(x)), ...) {
  gmm_fit(function(b, d) drop(y - mean(x %*% b)) * z, d, start, ...)
}

test_that("S does not depend on the origin of a year", {
  for (rows in list(d, d[d$t <= 5, ])) {
    statistic <- function(time, ...) {
      gmm_s_test(function(b, d) cbind(1, time, time^2) * (d$y - b), rows, 3, ...)$statistic
    }
    expect_equal(statistic(rows$year), statistic(rows$t))
    expect_equal(statistic(rows$year, cluster = ~id), statistic(rows$t, cluster = ~id))
  }
  repeated <- function(b, d) cbind(1, d$year, d$year^2, d$t^2) * (d$y - b)
  expect_refusal(gmm_s_test(repeated, d, 3), "4 moments have rank 3")
})

test_that("a logit and a Poisson model with a year are those of glm()", {
  outcomes <- list(binomial = d$y > 3, poisson = round(abs(d$y)))
  for (name in names(outcomes)) {
    family <- get(name)()
    peer <- glm(outcomes[[name]] ~ w + t, family, d, control = list(epsilon = 1e-14))
    expected <- c(coef(peer)[["w"]], sqrt(sandwich::sandwich(peer)["w", "w"]))
    for (time in list(d$year, d$t + 2e4, 1.7e9 + 1e7 * d$t)) {
      fit <- fit_scores(outcomes[[name]], cbind(1, d$w, time), family$linkinv)
      expect_equal(unname(c(coef(fit)[2], errors_of(fit)[2])), expected, tolerance = 1e-6)
    }
  }
})

test_that("a year goes with its square, with bounds, with a gradient and with further moments", {
  numbers <- function(time) {
    x <- cbind(1, d$w, time)
    gradient <- function(b, d) -crossprod(x, drop(dlogis(x %*% b)) * x) / nrow(x)
    logit <- function(x, ...) fit_scores(d$y > 3, x, plogis, ...)
    fits <- list(
      logit(cbind(x, time^2)), logit(x, lower = c(-Inf, 0, -Inf), upper = c(Inf, 5, Inf)),
      logit(x, gradient = gradient), logit(x, z = cbind(x, d$z), estimator = "cue")
    )
    vapply(fits, function(fit) c(coef(fit)[[2]], errors_of(fit)[[2]], fit$j), double(3))
  }
  expect_equal(numbers(d$year), numbers(d$t), tolerance = 1e-6)
})

test_that("a start where the moments are flat or huge is refused, and another is asked for", {
  x <- cbind(1, d$w)
  expect_refusal(fit_scores(d$y > 3, x, plogis, start = c(-1000, 0)), "another `start`")
  expect_refusal(fit_scores(round(abs(d$y)), x, exp, start = c(100, 50)), "another `start`")
})

test_that("a rare dummy casts no doubt on the rank, but a weak instrument beside it does", {
  x <- cbind(1, seq_len(300) <= 5)
  expect_silent(fit <- fit_scores(d$y, x))
  expect_equal(vcov(fit), sandwich::sandwich(lm(d$y ~ 0 + x)), ignore_attr = TRUE)
  expect_silent(fit_scores(d$y, cbind(x, d$w, d$x)))
  expect_silent(fit_scores(d$y, cbind(x, d$x), z = cbind(x, d$z, d$q)))
  expect_message(fit_scores(d$y, cbind(x, d$x), z = cbind(x, d$w)), "losing rank \\(strength")
})

test_that("a variance that is zero by construction is NA, and the others are right", {
  for (y in list(d$y, 1e-9 * d$x, 1e3 * d$w, d$q + 100)) {
    x <- cbind(1, seq_len(300) > 1)
    expect_warning(fit <- fit_scores(y, x), "`theta1` is zero by construction")
    expected <- sqrt(sandwich::sandwich(lm(y ~ 0 + x))[2, 2])
    expect_equal(unname(errors_of(fit)) / expected, c(NA, 1))
    expect_warning(fit <- fit_scores(y, cbind(1, d$id > 1), cluster = ~id), "by construction")
    expect_identical(unname(is.na(errors_of(fit))), c(TRUE, FALSE))
    expect_match(fit$notes, "zero by construction", all = FALSE)
  }
  hac <- list(bandwidth = 2, time = ~year)
  expect_warning(
    fit <- suppressMessages(fit_scores(d$y, model.matrix(~ factor(year), d), hac = hac)),
    "by construction"
  )
  expect_true(all(is.na(vcov(fit))))
})

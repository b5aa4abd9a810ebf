linear_data <- function(n = 160, strength = 2) {
  withr::local_seed(3)
  d <- data.frame(z1 = rnorm(n), z2 = rnorm(n), z3 = rnorm(n), w = rnorm(n), v = rnorm(n))
  d$x <- strength * (d$z1 + d$z2 + d$z3) + d$v
  d$y <- 1 + 0.5 * d$x - d$w + 0.5 * d$v + rnorm(n) * (1 + abs(d$z1)) / 2
  transform(d, firm = rep(seq_len(n / 4), each = 4), city = rep_len(seq_len(n / 5), n))
}

linear_instruments <- function(d) cbind(one = 1, w = d$w, z1 = d$z1, z2 = d$z2, z3 = d$z3)

linear_moments <- function(theta, d) {
  drop(d$y - cbind(1, d$x, d$w) %*% theta) * linear_instruments(d)
}

exponential <- withr::with_seed(1, iv_moment_model(400, exp, exp))

fit_exponential <- function(...) gmm_fit(exponential$moments, exponential$data, c(0, 0), ...)

# The three estimators and their sandwich as the help page states them.
literal_fit <- function(model, estimator, weight, variance) {
  rows_at <- function(theta) model$moments(theta, model$data)
  weight_at <- function(theta) solve(variance(rows_at(theta)))
  minimise <- function(weight_of, start) {
    criterion <- function(theta) {
      mean <- colMeans(rows_at(theta))
      sum(mean * (weight_of(theta) %*% mean))
    }
    gradient <- function(theta) drop(central_difference(criterion, theta))
    search_minimum(criterion, gradient, as.matrix(start))
  }
  last <- minimise(function(theta) weight, c(0.2, 0.5))
  for (step in seq_len(if (estimator == "iterated") 12 else 1)) {
    weight <- weight_at(last$theta)
    last <- minimise(function(theta) weight, last$theta)
  }
  if (estimator == "cue") {
    last <- minimise(weight_at, last$theta)
    weight <- weight_at(last$theta)
  }
  slopes <- model$gradient(last$theta, model$data)
  bread <- solve(t(slopes) %*% weight %*% slopes, t(slopes) %*% weight)
  rows <- nrow(model$data)
  vcov <- bread %*% variance(rows_at(last$theta)) %*% t(bread) / rows
  list(theta = last$theta, vcov = vcov, j = rows * last$value)
}

test_that("every estimator is its formula, under every dependence", {
  labels <- rep(1:80, 5)
  weight <- diag(4:1) + 0.5
  related <- list(
    rows = diag(400), cluster = outer(labels, labels, `==`),
    hac = pmax(1 - abs(outer(1:400, 1:400, `-`)) / 3, 0)
  )
  for (kind in names(related)) {
    smoother <- Matrix::Matrix(related[[kind]] + 0, sparse = TRUE)
    variance <- function(g) crossprod(g, as.matrix(smoother %*% g)) / 400
    for (estimator in names(gmm_estimators)) {
      fit <- fit_exponential(
        estimator, weight, cluster = if (kind == "cluster") labels, hac = if (kind == "hac") 2
      )
      literal <- literal_fit(exponential, estimator, weight, variance)
      expect_equal(unname(coef(fit)), literal$theta, tolerance = 1e-6)
      expect_equal(unname(vcov(fit)), literal$vcov, tolerance = 1e-6)
      expect_equal(fit$j, literal$j, tolerance = 1e-6)
    }
  }
})

test_that("the doctor visits model gives Stata's estimate, error and J", {
  d <- reference_data("docvis.csv.xz")
  x <- cbind(constant = 1, as.matrix(d[2:8]))
  z <- cbind(x[, colnames(x) != "private"], d$income, d$ssiratio)
  moments <- function(theta, d) (d$docvis / exp(drop(x %*% theta)) - 1) * z
  fit <- gmm_fit(moments, d, 0 * x[1, ], weight = solve(crossprod(z)))
  expect_null(fit$notes)
  expect_equal(coef(fit)[["private"]], 0.67815288, tolerance = 1e-6)
  expect_equal(sqrt(vcov(fit)["private", "private"]), 0.25053953, tolerance = 1e-6)
  expect_equal(fit$j, 0.9398480, tolerance = 1e-6)
})

test_that("fits equal those of the gmm package", {
  skip_if_not_installed("gmm")
  types <- c(two_step = "twoStep", iterated = "iterative", cue = "cue")
  for (estimator in names(types)) {
    for (hac in list(NULL, 3)) {
      peer <- gmm::gmm(
        exponential$moments, exponential$data, c(0.2, 0.5), exponential$gradient,
        type = types[[estimator]], vcov = if (is.null(hac)) "MDS" else "HAC", centeredVcov = FALSE,
        kernel = "Bartlett", bw = 4, prewhite = FALSE, crit = 1e-8, method = "BFGS",
        control = list(reltol = 1e-15, ndeps = c(1e-6, 1e-6))
      )
      fit <- fit_exponential(estimator, hac = hac)
      expect_equal(unname(coef(fit)), unname(coef(peer)), tolerance = 1e-5)
      expect_equal(fit$j, 400 * as.vector(peer$objective), tolerance = 1e-5)
      if (estimator != "two_step") {
        expect_equal(unname(vcov(fit)), unname(vcov(peer)), tolerance = 1e-5)
      }
    }
  }
})

test_that("linear moments give the GMM and CUE of iv_fit()", {
  d <- linear_data()
  weight <- solve(crossprod(linear_instruments(d)))
  dependences <- list(
    list(), list(cluster = ~firm), list(cluster = ~ firm + city), list(hac = 3),
    list(hac = list(bandwidth = 2.5, kernel = "qs", time = ~firm))
  )
  factors <- c(1, 40 / 39 * 159 / 157, 32 / 31 * 159 / 157, 1, 1)
  for (k in seq_along(dependences)) {
    for (estimator in c("gmm", "cue")) {
      arguments <- list(y ~ x + w | z1 + z2 + z3 + w, d, estimator, vcov = if (k == 1) "HC0")
      peer <- as_one_series(suppressMessages(do.call(iv_fit, c(arguments, dependences[[k]]))))
      own <- sub("gmm", "two_step", estimator)
      arguments <- list(linear_moments, d, 0 * coef(peer), own, weight)
      fit <- as_one_series(suppressMessages(do.call(gmm_fit, c(arguments, dependences[[k]]))))
      expect_equal(coef(fit), coef(peer), tolerance = 1e-6)
      expect_equal(factors[k] * vcov(fit), vcov(peer), tolerance = 1e-6)
      j <- peer$j %||% hansen_test(peer, B = 0)$statistic[["J"]]
      expect_equal(fit$j, j, tolerance = 1e-6)
    }
  }
})

test_that("as many moments as parameters give least squares and its robust variance", {
  skip_if_not_installed("sandwich")
  peer <- lm(dist ~ speed, cars)
  normal <- function(theta, d) (d$dist - theta[1] - theta[2] * d$speed) * cbind(1, d$speed)
  for (estimator in names(gmm_estimators)) {
    fit <- gmm_fit(normal, cars, 0 * coef(peer), estimator)
    expect_equal(coef(fit), coef(peer))
    expect_equal(vcov(fit), sandwich::vcovHC(peer, "HC0"))
    expect_identical(glance(fit)$j.p.value, NA_real_)
    expect_null(fit$notes)
  }
  rootless <- suppressMessages(gmm_fit(function(theta, y) y + theta^2, cars$dist, 1))
  expect_match(rootless$notes[1], "No parameters set the moments to zero")
})

test_that("units change nothing that they should not", {
  units <- c(1e-4, 1e3)
  rescaled <- function(theta, d) exponential$moments(theta / units, d) %*% diag(10^(0:3))
  for (estimator in c("iterated", "cue")) {
    fit <- fit_exponential(estimator, gradient = exponential$gradient)
    other <- gmm_fit(rescaled, exponential$data, c(0, 0), estimator)
    expect_equal(coef(other) / units, coef(fit), tolerance = 1e-6)
    expect_equal(vcov(other) / units %o% units, vcov(fit), tolerance = 1e-6)
    expect_equal(other[c("j", "strength")], fit[c("j", "strength")], tolerance = 1e-5)
  }
})

test_that("a sound fit takes few calls, and is that of the global search", {
  calls <- 0
  counted <- function(theta, d) {
    calls <<- calls + 1
    exponential$moments(theta, d)
  }
  fit <- gmm_fit(counted, exponential$data, c(0, 0))
  expect_lt(calls, 100)
  fields <- c("coefficients", "first_step", "vcov", "j", "strength", "turn")
  expect_equal(fit[fields], fit_exponential(lower = -9, upper = 9)[fields], tolerance = 1e-6)
  expect_no_match(gmm_j_test(fit, B = 0)$notes, "another minimum")
})

test_that("a local minimum is left if J rejects it, and otherwise the J test tells of it", {
  wells <- function(theta, d) cbind(d[, 1] - theta^3 + 3 * theta, d[, 2] - theta)
  d <- withr::with_seed(1, cbind(rnorm(200, 2.7^3 - 3 * 2.7), rnorm(200, 2.7)))
  expect_equal(coef(gmm_fit(wells, d, -1))[[1]], 2.7, tolerance = 0.02)
  # The first two moments hold at (0, 0) and, far off both axes, at (8, 8).
  twins <- function(theta, d) {
    cbind(d[, 1:2] - rep(1:2 * (theta - prod(theta) / 8), each = 200), d[, 3] - theta[1] / 80)
  }
  d <- withr::with_seed(1, matrix(rnorm(600), 200))
  d <- sweep(d, 2, colMeans(d) - c(0, 0, 0.1))
  fit <- gmm_fit(twins, d, c(0.1, 0.1))
  expect_lt(max(abs(coef(fit))), 0.01)
  test <- gmm_j_test(fit, B = 0)
  expect_equal(unname(coef(test)), c(8, 8))
  expect_match(test$notes, "another minimum", all = FALSE)
})

test_that("a Jacobian near a loss of rank is reported, and a sound one is not", {
  expect_silent(gmm_fit(linear_moments, linear_data(), c(0, 0, 0)))
  expect_silent(fit_exponential())
  expect_message(
    weak <- gmm_fit(linear_moments, linear_data(strength = 0.1), c(0, 0, 0)),
    "losing rank \\(strength.*gmm_s_test.*gmm_j_test", class = "econboot_message"
  )
  expect_output(print(weak), "do\\s+not\\s+hold")
  # The truth is zero, where the Jacobian is too; every row has the same derivative.
  square <- function(theta, y) y - theta^2
  noise <- withr::with_seed(1, scale(matrix(rnorm(800), 400), scale = FALSE))
  expect_message(turning <- gmm_fit(square, noise + 0.05, 1), "rank \\(a change of sign")
  expect_lte(abs(turning$turn - abs(coef(turning)) / sqrt(vcov(turning)[1])), 0.25)
  flat <- suppressMessages(gmm_fit(square, noise - 0.05, 1))
  expect_match(flat$notes, "losing rank")
  expect_output(print(summary(flat)), "theta1")
  expect_match(fit_exponential(upper = c(1, 0.4))$notes, "`theta2` is on a bound", all = FALSE)
  expect_match(fit_exponential(hac = 50)$notes, "ten bandwidths", all = FALSE)
  expect_match(fit_exponential(cluster = rep(1:20, 20))$notes, "With 20 clusters", all = FALSE)
})

test_that("the methods agree with the estimate and its variance", {
  d <- linear_data()
  fit <- gmm_fit(linear_moments, d, c(a = 0, b = 0, c = 0), cluster = "firm")
  errors <- sqrt(diag(vcov(fit)))
  table <- tidy(fit, conf.int = TRUE, conf.level = 0.9)
  expect_p_values(table$p.value, unname(2 * pnorm(-abs(coef(fit) / errors))))
  expect_equal(table$conf.low, unname(coef(fit) - qnorm(0.95) * errors))
  expect_equal(confint(fit, "b"), confint.default(fit, "b"))
  expect_equal(unname(coef(summary(fit))), unname(as.matrix(table[2:5])))
  expect_equal(glance(fit)$j.p.value, pchisq(fit$j, 2, lower.tail = FALSE))
  expect_identical(nobs(fit), 160L)
  expect_output(print(summary(fit)), "40 clusters\nHansen's J: .* on 2 degrees")
  expect_identical(vcov(update(fit, cluster = NULL)), vcov(gmm_fit(linear_moments, d, 0 * errors)))
  as_one_series({
    expect_identical(vcov(gmm_fit(fit, hac = 1)), vcov(update(fit, cluster = NULL, hac = 1)))
  })
  expect_refusal(residuals(fit), "no residuals")
  expect_refusal(confint(fit, "d"), "`parm`")
  for (package in c("lmtest", "car", "modelsummary")) skip_if_not_installed(package)
  expect_p_values(lmtest::coeftest(fit)[, 4], table$p.value)
  expect_equal(car::linearHypothesis(fit, "b = 0")$Chisq[2], table$statistic[2]^2)
  shown <- modelsummary::modelsummary(fit, "data.frame")
  expect_identical(shown[shown$term == "b", 4], sprintf(c("%.3f", "(%.3f)"), unlist(table[2, 2:3])))
})

test_that("a record holds the weight and the clusters", {
  path <- withr::local_tempfile(fileext = ".json")
  labels <- rep(1:80, 5)
  write_record(fit_exponential(weight = diag(4:1), cluster = labels), path)
  check <- function(...) check_record(fit_exponential(...), path)
  expect_true(check(weight = diag(4:1), cluster = labels))
  expect_refusal(check(cluster = labels), "`weight`")
  expect_refusal(check(weight = diag(4:1), cluster = sort(labels)), "clusters")
})

test_that("bad arguments are refused with the cause", {
  d <- linear_data()
  fit <- function(...) gmm_fit(linear_moments, d, c(0, 0, 0), ...)
  expect_refusal(gmm_fit(linear_moments, d), "must all be given")
  expect_refusal(gmm_fit(y ~ x, d, 0), "`moments` must be a function")
  expect_refusal(gmm_fit(function(theta, d) d$y - sum(theta), d, 1:2), "as many moments")
  expect_refusal(gmm_fit(fit(), d), "`data` applies only")
  expect_refusal(fit("liml"), "`estimator`")
  expect_refusal(fit(weight = d$w), "5 by 5")
  expect_refusal(fit(weight = diag(c(NA, 1:4))), "finite")
  expect_refusal(fit(weight = diag(c(-1, 1:4))), "positive definite")
  expect_refusal(fit(weight = matrix(1, 5, 5)), "positive definite")
  expect_refusal(fit(weight = diag(5) + upper.tri(diag(5))), "symmetric")
  expect_refusal(fit(weight = crossprod(linear_instruments(d)[, 5:1])), "order of the moments")
  expect_refusal(fit(cluster = 1:10), "each of the 160 rows")
  expect_refusal(fit(cluster = c(NA, 2:160)), "missing in 1 row")
  expect_refusal(fit(cluster = rep(1:5, 32)), "more clusters than moments")
  expect_refusal(fit(cluster = ~nowhere), "`cluster`")
  expect_refusal(fit(cluster = nowhere), "`cluster`")
  expect_refusal(fit(cluster = ~firm, hac = 2), "not both")
  expect_refusal(fit(hac = -1), "`hac`")
  expect_refusal(fit(hac = list(bandwidth = 2, time = 1:10)), "each of the 160 rows")
  twice <- function(theta, d) linear_moments(theta, d)[, c(1:5, 5)]
  expect_refusal(as_one_series(gmm_fit(twice, d, c(0, 0, 0), hac = 2)), "6 moments have rank 5")
})

# Newey and West's rule, for the residuals times the sum of some columns.
literal_bandwidth <- function(columns, residuals = 1, time = seq_len(NROW(columns))) {
  columns <- as.matrix(columns)
  scores <- residuals * drop(columns %*% (1 / sqrt(colSums(columns^2))))
  h <- vapply(min(time):max(time), function(t) sum(scores[time == t]), 0)
  n <- length(h)
  lags <- seq_len(floor(4 * (n / 100)^(2 / 9)))
  s <- vapply(lags, function(j) sum(head(h, -j) * tail(h, -j)), 0)
  ratio <- 2 * sum(lags * s) / (sum(h^2) + 2 * sum(s))
  min(floor(1.1447 * (n * ratio^2)^(1 / 3)) + 1, n)
}

persistent_data <- function(seed, n = 400) {
  withr::local_seed(seed)
  series <- function() as.vector(stats::arima.sim(list(ar = runif(1, 0, 0.9)), n))
  d <- data.frame(w = series(), z1 = series(), z2 = series(), z3 = series(), u = series())
  d$x <- 3 + d$z1 + d$z2 + d$w + d$u / 2 + series()
  d$x2 <- 100 * (d$z1 - d$z3 + series())
  d$y <- d$x + d$u
  transform(d, size = runif(n, 0.5, 2), t = sort(sample(n, n, TRUE)), kind = sample(4, n, TRUE))
}

one <- y ~ w | x | z1 + z2
linear_moments <- function(b, d) (d$y - b[1] - b[2] * d$x) * cbind(1, d$z1, d$z2)

test_that("the bandwidths of 2SLS and least squares are the literal ones", {
  hac <- list(bandwidth = "auto", time = ~t)
  for (d in lapply(1:6, persistent_data)) {
    chosen <- function(f, ...) suppressMessages(iv_fit(f, d, hac = hac, weights = size, ...))
    root <- sqrt(d$size)
    effects <- root * stats::model.matrix(~ factor(kind), d)
    w <- cbind(effects, root * d$w)
    fit <- chosen(y ~ w | x + x2 | z1 + z2 + z3, absorb = ~kind)
    x <- root * cbind(d$x, d$x2)
    fitted <- left_by(w, x) - left_by(cbind(w, root * as.matrix(d[c("z1", "z2", "z3")])), x)
    expect_identical(fit$bandwidth, literal_bandwidth(fitted, root * residuals(fit), d$t))

    fit <- chosen(y ~ x + x2)
    expect_equal(fit$bandwidth, literal_bandwidth(left_by(root, x), root * residuals(fit), d$t))
    fit <- chosen(y ~ x + x2, absorb = ~kind)
    expect_equal(fit$bandwidth, literal_bandwidth(left_by(effects, x), root * residuals(fit), d$t))
    expect_equal(iv_fit(y ~ 1, d, hac = "auto")$bandwidth, literal_bandwidth(d$y - mean(d$y)))
  }
})

test_that("so are those of partial_lm() and of GMM", {
  for (d in lapply(1:4, persistent_data)) {
    fit <- partial_lm(y ~ x + x2 | w, d, degree = 2, hac = "auto")
    left <- left_by(cbind(1, d$w, d$w^2), cbind(d$x, d$x2))
    expect_equal(fit$bandwidth, literal_bandwidth(left, residuals(fit)))
    given <- list(bandwidth = fit$bandwidth)
    expect_equal(vcov(fit), vcov(partial_lm(y ~ x + x2 | w, d, degree = 2, hac = given)))

    rows <- seq_len(nrow(d))
    within <- list(bandwidth = "auto", time = rows, unit = rows %% 2)
    expect_equal(partial_lm(y ~ x + x2 | w, d, degree = 2, hac = within)$bandwidth, fit$bandwidth)

    fit <- gmm_fit(linear_moments, d, c(0, 0), hac = "auto")
    expect_equal(fit$bandwidth, literal_bandwidth(linear_moments(fit$first_step, d)))
    given <- list(bandwidth = fit$bandwidth)
    expect_equal(vcov(fit), vcov(gmm_fit(linear_moments, d, c(0, 0), hac = given)))
  }
})

test_that("every test and null value of a model has the one bandwidth, and reports it", {
  d <- persistent_data(2)
  fit <- iv_fit(one, d, hac = "auto")
  given <- iv_fit(one, d, hac = list(bandwidth = fit$bandwidth))
  expect_identical(fit[c("vcov", "fingerprint")], given[c("vcov", "fingerprint")])
  expect_null(given$bandwidth)
  words <- sprintf("bandwidth %d (automatic)", fit$bandwidth)
  expect_output(print(summary(fit)), words, fixed = TRUE)
  matrices <- iv_matrices(d$y, d["x"], d[c("z1", "z2")], d["w"], hac = "auto")
  tests <- list(
    ar_test(fit, beta0 = 7), clr_test(one, d, beta0 = -3, hac = "auto"), k_test(matrices),
    hansen_test(iv_fit(one, d), B = 9, seed = 1, hac = "auto")
  )
  for (test in tests) {
    expect_identical(test$bandwidth, fit$bandwidth)
    expect_output(print(test), words, fixed = TRUE)
  }
  expect_identical(confint(tests[[1]]), confint(ar_test(given)))
  expect_identical(resamples(tests[[4]], 2), resamples(hansen_test(given, B = 9, seed = 1), 2))
  expect_identical(vcov(first_stage(fit)$x), vcov(first_stage(given)$x))

  fit <- gmm_fit(linear_moments, d, c(0, 0), hac = "auto")
  tests <- list(
    gmm_j_test(fit, B = 0), gmm_j_test(linear_moments, d, c(1, 1), B = 0, hac = "auto"),
    gmm_s_test(fit, theta0 = c(5, 5)), gmm_s_test(linear_moments, d, c(-9, 3), hac = "auto")
  )
  for (test in tests) expect_identical(test$bandwidth, fit$bandwidth)
  expect_output(print(summary(fit)), "(automatic)", fixed = TRUE)
})

test_that("units, origins and dummies do not move it, and update() chooses anew", {
  d <- persistent_data(2)
  chosen <- function(f, data = d, ...) iv_fit(f, data, hac = "auto", ...)$bandwidth
  moved <- transform(d, y = 1e6 * y + 5, x = x / 1e4 - 9, x2 = x2 + 1e3, z1 = 7 - z1)
  for (f in list(y ~ w | x + x2 | z1 + z2 + z3, y ~ x + x2)) {
    expect_identical(chosen(f, moved), chosen(f))
  }
  expect_identical(chosen(y ~ w | kind | x ~ z1), chosen(y ~ w | x | z1, absorb = ~kind))
  fit <- iv_fit(iv_fit(one, d, hac = "auto"), estimator = "liml")
  expect_false(chosen(z3 ~ w | x | z1 + z2) == fit$bandwidth)
  expect_identical(update(fit, z3 ~ .)$bandwidth, chosen(z3 ~ w | x | z1 + z2))
})

test_that("Ramey and Zubairy's multipliers have the reference errors and bandwidths", {
  d <- reference_data("ramey_zubairy.csv.xz")
  shift <- function(k, x) x[replace(seq_along(x) + k, seq_along(x) + k < 1, NA)]
  lags <- do.call(cbind, lapply(d[c("y", "g", "news")], function(x) sapply(-(1:4), shift, x)))
  expected <- list(
    c(0, 1.306459, 0.3516687, 14), c(7, 0.6637143, 0.0671140, 8), c(15, 0.7133606, 0.0435753, 12)
  )
  for (row in expected) {
    ahead <- function(x) rowSums(sapply(0:row[1], shift, x))
    model <- function(hac) iv_matrices(ahead(d$y), cbind(g = ahead(d$g)), d$news, lags, hac = hac)
    fit <- iv_fit(model(list(bandwidth = 29)))
    expect_equal(c(coef(fit)[["g"]], sqrt(vcov(fit)["g", "g"])), row[2:3], tolerance = 1e-6)
    expect_equal(as.vector(confint(ar_test(fit))), c(-Inf, Inf))
    expect_equal(iv_fit(model("auto"))$bandwidth, row[4])
  }
})

test_that("what has no automatic bandwidth is refused", {
  d <- persistent_data(1)
  expect_refusal_of(iv_fit(one, d, hac = list(bandwidth = "auto", kernel = "qs")), "Bartlett's")
  expect_refusal_of(iv_fit(one, d, hac = "andrews"), "a number of lags, \"auto\"")
  expect_refusal_of(iv_fit(one, d, hac = list(bandwidth = NA_real_)), "positive number")
  by_kind <- list(bandwidth = "auto", time = ~kind)
  expect_refusal_of(suppressMessages(iv_fit(y ~ factor(kind), d, hac = by_kind)), "every period")
  expect_refusal_of(
    gmm_s_test(function(b, d) cbind(d$y - b[1] - b[2] * d$x), d, c(0, 0), hac = "auto"),
    "needs a first estimate"
  )
})

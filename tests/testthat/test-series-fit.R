test_that("estimates, statistics and every draw equal the literal formulas", {
  for_each_series(function(run, y, x, m) {
    literal <- literal_series(y, x, m)
    for (bootstrap in c("rescaled", "naive")) {
      fit <- run(bootstrap = bootstrap, B = 3, seed = 2)
      expect_draws(
        fit, function(rows) literal_series_draw(y, x, m, rows), cbind(fit$draws, fit$t_draws)
      )
    }
    expect_equal(coef(fit), literal$b, tolerance = 1e-8)
    expect_equal(vcov(fit), literal$variance, tolerance = 1e-8)
    ratio <- literal$b / literal$se
    uncorrected <- literal$b / sqrt(diag(literal$bread) * mean(literal$e^2))
    expect_equal(fit$table$value, c(rbind(uncorrected, ratio, literal$b, ratio)), tolerance = 1e-8)
  })
})

test_that("p-values and intervals come from the draws", {
  fit <- partial_lm(y ~ w + x | z, series_data(), degree = 4, B = 200, seed = 1)
  b <- coef(fit)[["x"]]
  se <- sqrt(vcov(fit)["x", "x"])
  ratio <- abs(b / se)
  shrink <- sqrt(73 / 80)
  shifts <- abs(fit$draws[, "x"] - b)
  ratios <- abs(fit$t_draws[, "x"])
  expected <- list(
    normal_uncorrected = c(2 * pnorm(-ratio / shrink), qnorm(0.95) * se * shrink),
    normal = c(2 * pnorm(-ratio), qnorm(0.95) * se),
    percentile = c(mean(shifts >= abs(b)), sort(shifts)[181]),
    percentile_t = c(mean(ratios >= ratio), sort(ratios)[181] * se)
  )
  for (reference in names(expected)) {
    expect_equal(table_row(fit, reference, "x")$p.value, expected[[reference]][1])
    expect_equal(c(confint(fit, "x", 0.9, reference)), b + c(-1, 1) * expected[[reference]][2])
  }
  expect_identical(confint(fit), confint(fit, reference = "percentile_t"))
})

test_that("the robust variance equals its literal formula", {
  for_each_series(function(run, y, x, m) {
    literal <- literal_series(y, x, m)
    filling <- crossprod(literal$v, solve(m^2, literal$e^2) * literal$v)
    expect_equal(vcov(run(vcov = "CJN")), literal$bread %*% filling %*% literal$bread)
  })
})

test_that("the robust variance copes with groups of one and two rows", {
  d <- series_data()
  d$g <- factor(c(1, 2, 2, rep_len(3:9, 77)))
  fit <- partial_lm(y ~ x | g, d, "given", vcov = "CJN")
  m <- diag(80) - hat_matrix(model.matrix(~g, d))
  literal <- literal_series(d$y, cbind(x = d$x), m)
  variances <- qr.coef(qr(zapsmall(m^2, 15)), literal$e^2)
  expect_equal(vcov(fit), literal$bread^2 * sum(variances * literal$v^2, na.rm = TRUE))
  expect_output(print(fit), "2 rows a leverage of one half")
})

test_that("the growth and Engel curve estimates reproduce", {
  estimate <- function(fit) round(unname(c(coef(fit), sqrt(vcov(fit)))), 7)
  growth <- reference_data("barro_lee_growth.csv")
  fit <- suppressMessages(partial_lm(Outcome ~ gdpsh465 | ., growth, "given", B = 0))
  expect_equal(estimate(fit), c(-0.0093780, 0.0298877))
  fit <- partial_lm(food ~ nkids | logexp, reference_data("engel95.csv"), degree = 3, B = 0)
  expect_equal(estimate(fit), c(0.0557753, 0.0041325))
})

test_that("a polynomial of degree 70 on 100 points keeps its rank", {
  withr::local_seed(1)
  for (trial in 1:5) {
    expect_identical(partial_lm(y ~ x | z, simulated_series(), degree = 70, B = 0)$rank, 71L)
  }
  # At Chebyshev's points his polynomials are orthogonal, so lm() can check the span too.
  d <- transform(simulated_series(), z = cos(pi * (1:100 - 0.5) / 100))
  peer <- lm(y ~ x + cos(outer(acos(z), 1:70)), d)
  expect_equal(fitted(partial_lm(y ~ x | z, d, degree = 70, B = 0)), fitted(peer))
})

test_that("cross-validation picks the size that best predicts each row from the others", {
  d <- series_data(40)
  left_out <- function(basis) {
    x <- cbind(1, d$x, basis)
    predicted <- vapply(1:40, function(i) {
      sum(x[i, ] * lm.wfit(x[-i, ], d$y[-i], d$size[-i])$coefficients)
    }, 0)
    mean(d$size * (d$y - predicted)^2)
  }
  builders <- list(polynomial = poly, spline = splines::bs)
  for (basis in names(builders)) {
    fit <- partial_lm(y ~ x | z, d, basis, weights = size, B = 0)
    errors <- vapply(fit$cv$size[1:8], function(size) left_out(builders[[basis]](d$z, size)), 0)
    expect_equal(fit$cv$error[1:8], errors)
    expect_identical(max(fit$cv$size), 18L)
    expect_gte(fit$size, fit$cv$size[which.min(fit$cv$error)])
    chosen <- builders[[basis]](d$z, fit$size)
    peer <- lm(y ~ x + chosen, d, weights = size)
    expect_equal(coef(fit), coef(peer)["x"])
    expect_output(print(fit), paste0(fit$size, ", chosen by cross-validation"))
  }
})

test_that("the size is the largest that the response or a regressor asks for", {
  chosen <- function(values, z, others, scored) {
    which.min(vapply(1:20, function(degree) {
      fit <- lm(values ~ 0 + cbind(1, others, poly(z, degree)))
      mean((residuals(fit) / (1 - hatvalues(fit)))[scored]^2)
    }, 0))
  }
  sources <- vapply(1:6, function(seed) {
    d <- confounded_data(seed)
    inner <- rank(d$z) > 5 & rank(d$z) <= 195
    sizes <- c(
      y = chosen(d$y, d$z, d$x, TRUE), y = chosen(d$y, d$z, d$x, inner),
      x = chosen(d$x, d$z, NULL, inner)
    )
    fit <- partial_lm(y ~ x | z, d, B = 0)
    expect_identical(setNames(fit$size, fit$size_from), sizes[which.max(sizes)])
    expect_output(print(fit), sprintf("for\\s+`%s`", fit$size_from))
    fit$size_from
  }, "")
  expect_true("x" %in% sources)
})

test_that("a skewed variable's largest row does not hold the size down", {
  skip_if_not_installed("AER")
  data("CASchools", package = "AER", envir = environment())
  fit <- partial_lm(log(expenditure) ~ log(teachers) | students, CASchools, B = 0)
  expect_equal(coef(fit)[[1]], 0.756, tolerance = 1e-3)
})

test_that("cross-validation copes with a discrete variable and a row with its own dummy", {
  d <- transform(series_data(), z = round(z), mark = seq_along(z) == 7)
  d$y <- d$y + 5 * d$z^2
  fit <- partial_lm(y ~ x + mark | z, d, B = 0)
  expect_identical(c(fit$size, fit$rank), c(2L, 3L))
  expect_equal(coef(fit)[["x"]], coef(lm(y ~ x + factor(z), d[-7, ]))[["x"]])
})

test_that("a draw depends on its seed and number alone", {
  run <- function(...) partial_lm(y ~ x + w | z, series_data(), degree = 9, seed = 3, ...)$t_draws
  expect_identical(run(B = 600, threads = 2)[1:7, ], run(B = 7, threads = 1))
})

test_that("the bootstrap keeps its size with many terms, where the naive one does not", {
  withr::local_seed(1)
  rates <- function(reps, beta) {
    rejection_share(reps, function() {
      d <- simulated_series(beta = beta)
      run <- function(...) partial_lm(y ~ x | z, d, degree = 70, B = 99, threads = 1, ...)$table
      list(table = rbind(run(), transform(run(bootstrap = "naive"), statistic = "naive")))
    })
  }
  size <- rates(200, 0)
  for (line in c("x percentile", "x percentile_t", "x normal")) expect_rate(size[[line]], 0.05, 200)
  for (line in c("x normal_uncorrected", "naive percentile")) expect_rate(size[[line]], 0.3, 200)
  expect_gt(rates(25, 1.5)[["x percentile_t"]], 0.8)
})

test_that("the robust variance keeps its size under heteroskedasticity", {
  withr::local_seed(1)
  rates <- rejection_share(200, function() {
    d <- data.frame(x = rnorm(200), g = gl(50, 4))
    d$y <- rnorm(200) * abs(d$x)
    run <- function(...) partial_lm(y ~ x | g, d, "given", B = 0, threads = 1, ...)$table
    list(table = rbind(run(), transform(run(vcov = "CJN"), statistic = "robust")))
  })
  expect_rate(rates[["robust normal"]], 0.05, 200)
  expect_gt(rates[["x normal"]], 0.12)
})

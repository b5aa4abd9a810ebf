test_that("the statistic, its references and every draw equal the literal formulas", {
  for_each_case(function(case) {
    space <- partialled(case$w, case$z)
    beta0 <- c(0.9, 1.1)[seq_len(ncol(case$e))]
    statistic <- literal_ar(case$y - case$e %*% beta0, space)
    for (estimator in c("b2sls", "liml")) {
      test <- ar_test(case$model, beta0 = beta0, estimator = estimator, B = 4, seed = 2)
      residuals <- centre(literal_estimate(case$y, case$e, space, estimator)$residuals)
      expect_equal(test$statistic, c(AR = statistic), tolerance = 1e-8)
      expect_draws(test, function(draw) literal_ar(residuals[draw$rows], space))
    }
    l <- space$l
    free <- 1 - l / space$m
    chisq <- pchisq(statistic, l, lower.tail = FALSE)
    expected <- c(
      chisq, pf(statistic / l, l, space$m - l, lower.tail = FALSE),
      pnorm(-sqrt(l) * (statistic / l - 1) / sqrt(2 / free)), pnorm(sqrt(free) * qnorm(chisq)),
      mean(test$draws >= statistic)
    )
    expect_equal(test$table$reference, c("chisq", "F", "normal", "many", "bootstrap"))
    expect_equal(test$table$p.value, expected, tolerance = 1e-8)
  })
})

test_that("each confidence set ends where its test begins to reject", {
  model <- linear_case(weighted = TRUE)$model
  test <- ar_test(model, B = 199, seed = 4)
  for (reference in test$table$reference) {
    set <- confint(test, level = 0.99, reference = reference)
    p_at <- function(beta0) {
      table_row(ar_test(model, beta0 = beta0, B = 199, seed = 4), reference)$p.value
    }
    expect_identical(vapply(set + c(1e-6, -1e-6), p_at, 0) >= 0.01, c(TRUE, TRUE))
    expect_identical(vapply(set - c(1e-6, -1e-6), p_at, 0) < 0.01, c(TRUE, TRUE))
  }
  expect_equal(confint(test), test$conf.set)
})

test_that("Card's returns to schooling give the values of ivmodel", {
  card <- reference_data("card.csv")
  controls <- c("exper", "expersq", "black", "south", "smsa", "smsa66", paste0("reg66", 1:8))
  model <- iv_matrices(card$lwage, card["educ"], card[c("nearc4", "nearc2")], card[controls])
  test <- ar_test(model, B = 0)
  expect_equal(test$statistic[[1]] / 2, 5.243935, tolerance = 1e-7)
  expect_equal(c(confint(test, reference = "F")), c(0.0536003, 0.3619808), tolerance = 1e-6)
})

test_that("beta0 is matched by name, and arguments are checked", {
  d <- clean_data()
  f <- y ~ x + w | z1 + z2 + u
  named <- ar_test(f, d, beta0 = c(w = -0.5, x = 2), B = 0)
  expect_equal(named$statistic, ar_test(f, d, beta0 = c(2, -0.5), B = 0)$statistic)
  expect_error(ar_test(f, d, beta0 = c(2, -1)), "reproduce `y`", class = "econboot_error")
  expect_error(ar_test(f, d, beta0 = c(a = 1, b = 2)), "names of `beta0`", class = "econboot_error")
  expect_error(ar_test(f, d, beta0 = 1:3), "beta0", class = "econboot_error")
  expect_error(confint(named), "one endogenous", class = "econboot_error")
  expect_error(ar_test(f, d, wild_weights = "webb"), "wild", class = "econboot_error")
})

test_that("the bootstrap keeps its size with many instruments, and has power", {
  withr::local_seed(1)
  rates <- function(reps, beta0) {
    rejection_share(reps, function() {
      ar_test(simulated_model(100, 50, 0.2, 0.8), beta0 = beta0, B = 199, threads = 1)
    })
  }
  size <- rates(400, 1)
  expect_rate(size[["AR bootstrap"]], 0.05, 400)
  expect_rate(size[["AR chisq"]], 0.145, 400)
  expect_gt(rates(40, 2)[["AR bootstrap"]], 0.8)
})

test_that("an argument of the other bootstrap is refused, not ignored", {
  run <- function(...) ar_test(mpg ~ wt | hp + disp, mtcars, ...)
  expect_error(run(bootstrap = "wild", estimator = "liml"), "belongs to the residual")
  expect_error(run(wild_weights = "webb"), "belongs to the wild")
})

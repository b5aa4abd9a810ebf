test_that("draws with Mammen's and Webb's weights equal the n x n formulas", {
  for_each_case(function(case) {
    x <- cbind(case$e, case$w)
    p <- hat_matrix(cbind(case$w, case$z))
    fit <- literal_hful(case$y, x, p)
    for (law in c("mammen", "webb")) {
      test <- jackknife_j_test(case$model, B = 3, seed = 3, wild_weights = law)
      expect_length(unique(resamples(test, 1)$weights), c(mammen = 2, webb = 6)[[law]])
      expect_draws(test, function(draw) literal_jackknife(x %*% fit$d + fit$e * draw$weights, x, p))
    }
  })
})

test_that("they do so too where signs would be summed by cell", {
  withr::local_seed(1)
  cell <- rep_len(1:20, 6000)
  x <- cell / 10 + rnorm(6000)
  y <- x + rnorm(6000) * sqrt(cell)
  test <- jackknife_j_test(y ~ x | factor(cell), B = 2, seed = 1, wild_weights = "mammen")
  fitted <- predict(iv_fit(y ~ x | factor(cell), estimator = "hful"))
  expect_draws(test, function(draw) {
    drawn <- fitted + (y - fitted) * draw$weights
    unique(jackknife_j_test(drawn ~ x | factor(cell), B = 0)$statistic)
  }, test$draws[, "T", drop = FALSE])
})

test_that("draws do not depend on threads or their number, and only other weights are an option", {
  model <- linear_case()$model
  run <- function(...) jackknife_j_test(model, seed = 9, ...)
  many <- run(B = 600, threads = 2, wild_weights = "webb")
  expect_identical(run(B = 3, threads = 1, wild_weights = "webb")$draws, many$draws[1:3, ])
  expect_identical(many$options, list(wild_weights = "webb"))
  expect_identical(run(B = 3, wild_weights = "rademacher")$options, list())
  expect_refusal_of(run(wild_weights = "normal"), "`wild_weights` must be")
})

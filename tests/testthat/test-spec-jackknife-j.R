test_that("the statistics and every draw equal the n x n formulas", {
  for_each_case(function(case) {
    test <- jackknife_j_test(case$model, B = 5, seed = 3)
    x <- cbind(case$e, case$w)
    p <- hat_matrix(cbind(case$w, case$z))
    fit <- literal_hful(case$y, x, p)
    expect_equal(unique(test$table$value), literal_jackknife(case$y, x, p), tolerance = 1e-8)
    expect_equal(unname(test$estimate), fit$d[seq_len(ncol(case$e))], tolerance = 1e-8)
    expect_draws(test, function(draw) literal_jackknife(x %*% fit$d + fit$e * draw$weights, x, p))
  })
})

test_that("the labour supply model gives the reference values", {
  test <- jackknife_j_test(labour_formula, labour_data(), B = 0)
  expect_equal(test$statistic, c(T = 76.481859), tolerance = 1e-8)
  expect_equal(test$parameter, c(df = 85))
  expect_equal(test$p.value, 0.733984, tolerance = 1e-6)
  expect_equal(dim(test$draws), c(0, 2))
})

test_that("draws depend on the seed and their number alone", {
  for (form in c("dense", "sparse", "mixed")) {
    model <- linear_case(form = form)$model
    draws <- function(...) jackknife_j_test(model, seed = 9, ...)$draws
    many <- draws(B = 600, threads = 2)
    expect_identical(draws(B = 600, threads = 1), many)
    expect_identical(draws(B = 3, threads = 2), many[1:3, ])
  }
})

test_that("a seed leaves R's generator alone, and set.seed() works without one", {
  model <- linear_case()$model
  withr::local_seed(5)
  before <- .Random.seed
  jackknife_j_test(model, B = 9, seed = 1)
  expect_identical(.Random.seed, before)
  first <- jackknife_j_test(model, B = 9)
  expect_false(identical(jackknife_j_test(model, B = 9)$draws, first$draws))
  set.seed(5)
  expect_identical(jackknife_j_test(model, B = 9)$draws, first$draws)
})

test_that("rows of leverage one are dropped, and many controls are pointed out", {
  d <- reference_data("eminent_domain_loggdp.csv")
  columns <- function(stem) as.matrix(d[grep(stem, names(d))])
  model <- iv_matrices(d$y, d$d, columns("^z"), columns("^x"), intercept = FALSE)
  messages <- capture_messages(test <- jackknife_j_test(model, B = 19, seed = 1))
  expect_match(messages, "134 rows of leverage one", all = FALSE)
  expect_equal(c(test$nobs, test$sizes[["controls"]] + 1, round(test$statistic[[1]])),
               c(178, 78, -19))
  expect_length(resamples(test, 1)$weights, 178)
  expect_match(test$notes, "too many for the chi-squared")
})

test_that("the bootstrap keeps its size under heteroskedasticity, and has power", {
  withr::local_seed(1)
  rates <- function(reps, invalid) {
    rejection_share(reps, function() {
      model <- simulated_model(100, 10, 0.3, 0.5, invalid, heteroskedastic = TRUE)
      jackknife_j_test(model, B = 199, threads = 1)
    })
  }
  expect_rate(rates(400, 0)[["T bootstrap"]], 0.05, 400)
  expect_gt(rates(40, 0.8)[["T bootstrap"]], 0.8)
})

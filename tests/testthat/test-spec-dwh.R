literal_dwh_draw <- function(case, draw) {
  regression <- lm.fit(cbind(case$e, case$w), case$y)
  fitted <- hat_matrix(cbind(case$w, case$z)) %*% case$e
  w <- case$w[draw$z_rows, , drop = FALSE]
  e <- fitted[draw$z_rows, , drop = FALSE] + centre(case$e - fitted)[draw$v_rows, ]
  y <- cbind(e, w) %*% regression$coefficients + centre(regression$residuals)[draw$u_rows]
  literal_dwh(y, e, partialled(w, case$z[draw$z_rows, ]))
}

test_that("all six statistics and every draw equal the literal formulas", {
  for_each_case(function(case) {
    for (design in c("resampled", "fixed")) {
      test <- dwh_test(case$model, design = design, B = 3, seed = 2)
      expected <- literal_dwh(case$y, case$e, partialled(case$w, case$z))
      expect_equal(colnames(test$draws), names(expected))
      expect_equal(unique(test$table$value), unname(expected), tolerance = 1e-8)
      expect_draws(test, function(draw) literal_dwh_draw(case, draw))
    }
    expect_identical(resamples(test, 1)$z_rows, seq_len(case$n))
  })
})

test_that("a draw that loses a rare dummy carries on at its own rank", {
  case <- linear_case()
  case$w <- cbind(case$w, seq_len(case$n) == 1)
  case$z <- cbind(seq_len(case$n) == 2, case$z)
  model <- iv_matrices(case$y, case$e, case$z, case$w, intercept = FALSE)
  test <- dwh_test(model, B = 20, seed = 1)
  lost <- vapply(1:20, function(b) !1:2 %in% resamples(test, b)$z_rows, logical(2))
  expect_true(all(rowSums(lost) > 0))
  expect_draws(test, function(draw) literal_dwh_draw(case, draw))
})

test_that("Mroz's wage equation gives the reference values", {
  mroz <- reference_data("mroz.csv")
  f <- lwage ~ exper + expersq | educ | motheduc + fatheduc
  expected <- c(2.792592, 2.712908, 2.780835, 2.721091, 2.738502, 2.807069)
  expect_equal(dwh_test(f, mroz, B = 0, subset = inlf == 1)$table$value, expected, tolerance = 1e-6)
  sargan <- sargan_test(f, mroz, estimator = "2sls", B = 0, subset = inlf == 1)
  expect_equal(sargan$statistic, c(J = 0.3780713), tolerance = 1e-6)
})

test_that("statistics that are monotone in each other share a bootstrap p-value", {
  test <- dwh_test(simulated_model(80, 4, 0.1, 0), B = 499)
  p <- stats::setNames(test$table$p.value, test$table$statistic)[test$simulated]
  expect_length(unique(p[c("T2", "T4", "DW3")]), 1)
  expect_length(unique(p[c("T3", "DW1", "DW2")]), 1)
})

test_that("a combination that the instruments reproduce is tested as a control, draw by draw", {
  for_each_case(function(case) {
    root <- sqrt(case$model$weights %||% 1)
    spanned <- 3 * case$z[, 1] + case$z[, 2]
    x <- cbind(case$e, spanned - 2 * case$e[, 1])
    model <- iv_matrices(
      case$y / root, x / root, case$z / root, if (ncol(case$w) > 0) case$w / root,
      intercept = FALSE, weights = case$model$weights
    )
    case$w <- cbind(case$w, spanned)
    for (design in c("resampled", "fixed")) {
      test <- dwh_test(model, design = design, B = 3, seed = 2)
      expected <- literal_dwh(case$y, case$e, partialled(case$w, case$z))
      expect_equal(unique(test$table$value), unname(expected), tolerance = 1e-8)
      expect_draws(test, function(draw) literal_dwh_draw(case, draw))
    }
    expect_equal(test$parameter, c(df = ncol(case$e)))
    expect_match(test$notes, "reproduce 1 combination", all = FALSE)
  })
})

test_that("such a combination is found beside absorbed effects too", {
  d <- transform(related_data(), x2 = z3 - x)
  for (absorb in list(~firm, ~ firm + year)) {
    test <- function(f) dwh_test(f, d, B = 3, seed = 1, absorb = absorb, weights = size)
    expected <- test(y ~ w + z3 | x | z1 + z2)
    parts <- c("table", "draws", "parameter")
    expect_equal(test(y ~ w | x + x2 | z1 + z2 + z3)[parts], expected[parts], tolerance = 1e-7)
  }
})

test_that("Card's model, in which age gives schooling plus experience, has ivreg's F", {
  skip_if_not_installed("ivreg")
  schooling <- get(utils::data("SchoolingReturns", package = "ivreg", envir = environment()))
  f <- log(wage) ~ ethnicity + smsa + south | education + experience + I(experience^2) |
    nearcollege + nearcollege2 + age + I(age^2)
  test <- dwh_test(f, schooling, B = 0)
  expect_equal(test$statistic[["T2"]] / test$parameter[["df"]], 1.504633, tolerance = 1e-6)
  expect_equal(test$parameter, c(df = 2))
  expect_match(sargan_test(f, schooling, B = 0)$notes, "Cragg-Donald F = 2.53")
})

test_that("the bootstrap keeps its size, and has full power with strong instruments", {
  withr::local_seed(1)
  rates <- function(reps, rho) {
    rejection_share(reps, function() dwh_test(simulated_model(300, 5, 1, rho), B = 99, threads = 1))
  }
  expect_rate(rates(300, 0)[["T4 bootstrap"]], 0.05, 300)
  expect_equal(rates(20, 0.5)[["T4 bootstrap"]], 1)
})

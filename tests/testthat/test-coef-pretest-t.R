literal_two_stage <- function(y, x, space, beta0, pretest, critical = qchisq(0.95, 1)) {
  rejects <- literal_dwh(y, x, space)[[pretest]] > critical
  y <- space$leave %*% y
  x <- space$leave %*% x
  instrument <- if (rejects) space$p %*% x else x
  b <- sum(instrument * y) / sum(instrument * x)
  (b - beta0) / sqrt(mean((y - x * b)^2) / sum(instrument * x))
}

test_that("the statistic and every draw equal the literal formulas", {
  for_each_case(g = 1, function(case) {
    space <- partialled(case$w, case$z)
    x <- space$leave %*% case$e
    z <- space$leave %*% case$z
    u <- space$leave %*% (case$y - 0.9 * x)
    fitted <- z %*% lm.fit(cbind(z, u), x)$coefficients[seq_len(ncol(z))]
    for (pretest in c("T4", "DW1")) {
      test <- pretest_t_test(case$model, beta0 = 0.9, pretest = pretest, B = 6, seed = 2)
      expected <- literal_two_stage(case$y, x, space, 0.9, pretest)
      expect_equal(test$statistic, c(t = expected), tolerance = 1e-8)
      expect_equal(test$table$p.value,
                   c(2 * pnorm(-abs(expected)), mean(abs(test$draws) >= abs(expected))))
      expect_draws(test, function(draw) {
        drawn <- fitted + centre(x - fitted)[draw$rows]
        literal_two_stage(0.9 * drawn + centre(u)[draw$rows], drawn, space, 0.9, pretest)
      })
    }
    pretests <- dwh_test(case$model, B = 6, alpha = 0.5, seed = 2)
    critical <- table_row(pretests, "bootstrap", "T4")$critical
    test <- pretest_t_test(
      case$model, beta0 = 0.9, pretest_alpha = 0.5, B = 6, seed = 2, pretest_reference = "bootstrap"
    )
    expect_match(test$notes[1], paste("bootstrap critical value of", format(critical, digits = 4)))
    expect_equal(test$statistic[[1]], literal_two_stage(case$y, x, space, 0.9, "T4", critical))
    expect_draws(test, function(draw) {
      drawn <- fitted + centre(x - fitted)[draw$rows]
      literal_two_stage(0.9 * drawn + centre(u)[draw$rows], drawn, space, 0.9, "T4", critical)
    })
  })
})

test_that("the pretest's reference is checked, and recorded unless it is the default", {
  run <- function(...) pretest_t_test(clean_formula, clean_data(), seed = 1, ...)
  expect_refusal(run(pretest_reference = "F"), "`pretest_reference`")
  expect_refusal(run(B = 0, pretest_reference = "bootstrap"), "above zero")
  path <- withr::local_tempfile(fileext = ".json")
  write_record(run(B = 9, pretest_reference = "bootstrap"), path)
  expect_refusal(check_record(run(B = 9), path), "pretest_reference")
})

test_that("several endogenous regressors are refused", {
  expect_error(pretest_t_test(linear_case(2)$model), "exactly one", class = "econboot_error")
})

test_that("the bootstrap keeps its size where the usual practice fails, and has power", {
  withr::local_seed(1)
  rates <- function(reps, strength, beta0) {
    rejection_share(reps, function() {
      pretest_t_test(simulated_model(300, 5, strength, 0.5), beta0 = beta0, B = 99, threads = 1)
    })
  }
  weak <- rates(100, 0.02, 1)
  expect_gt(weak[["t normal"]], 0.8)
  expect_lt(weak[["t bootstrap"]], 0.1)
  expect_rate(rates(300, 1, 1)[["t bootstrap"]], 0.05, 300)
  expect_gt(rates(20, 1, 1.15)[["t bootstrap"]], 0.8)
})

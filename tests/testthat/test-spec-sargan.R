test_that("the statistic, its references and every draw equal the literal formulas", {
  for_each_case(function(case) {
    space <- partialled(case$w, case$z)
    e <- space$leave %*% case$e
    fitted <- space$p %*% e
    for (estimator in c("2sls", "liml", "b2sls")) {
      test <- sargan_test(case$model, estimator = estimator, B = 3, seed = 2)
      fit <- literal_estimate(case$y, e, space, estimator)
      statistic <- literal_sargan(case$y, e, space, estimator)
      expect_equal(test$statistic, c(J = statistic), tolerance = 1e-8)
      expect_draws(test, function(draw) {
        drawn <- fitted + centre(e - fitted)[draw$rows, ]
        literal_sargan(drawn %*% fit$b + centre(fit$residuals)[draw$rows], drawn, space, estimator)
      })
    }
    l <- space$l
    free <- 1 - l / space$m
    scaled <- statistic * space$m / case$n
    tail <- function(value) pchisq(value, l - ncol(e), lower.tail = FALSE)
    expected <- c(
      tail(statistic), pnorm(-sqrt(l) * (scaled / l - 1) / sqrt(2 * free)),
      pnorm(qnorm(tail(scaled)) / sqrt(free))
    )
    expect_equal(test$table$p.value[1:3], expected, tolerance = 1e-8)
  })
})

test_that("at 2SLS it is the Sargan test of ivreg, and T2 its Wu-Hausman test", {
  d <- labour_data()
  f <- log(wage) ~ education + experience + I(experience^2) |
    meducation + feducation + experience + I(experience^2)
  peer <- summary(peer_ivreg(f, d), diagnostics = TRUE)$diagnostics
  test <- sargan_test(f, d, estimator = "2sls", B = 0)
  expect_equal(c(test$statistic[[1]], test$p.value), unname(peer["Sargan", 3:4]))
  expect_equal(dwh_test(f, d, B = 0)$statistic[["T2"]], peer["Wu-Hausman", 3])
})

test_that("the bootstrap keeps its size with many instruments, and has power", {
  withr::local_seed(1)
  rates <- function(reps, invalid) {
    rejection_share(reps, function() {
      sargan_test(simulated_model(100, 30, 0.2, 0.5, invalid), B = 199, threads = 1)
    })
  }
  expect_rate(rates(400, 0)[["J bootstrap"]], 0.05, 400)
  expect_gt(rates(40, 1.2)[["J bootstrap"]], 0.8)
})

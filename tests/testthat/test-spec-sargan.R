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

test_that("a note says when the controls are over a tenth of the rows", {
  d <- related_data()
  notes <- function(test, levels) {
    d$group <- rep_len(seq_len(levels), 240)
    paste(test(y ~ 1 | x | z1 + z2 + z3, d, B = 0, absorb = ~group)$notes, collapse = " ")
  }
  for (test in list(sargan_test, dwh_test, pretest_t_test)) {
    expect_match(notes(test, 25), "25 controls in 240 rows are too many.*bootstrap.*too often")
    expect_no_match(notes(test, 24), "too many")
  }
})

test_that("weak instruments inflate J at B2SLS, and the result says so", {
  withr::local_seed(1)
  found <- replicate(150, {
    z <- matrix(rnorm(800), 200)
    x <- z[, 1:3] %*% diag(c(0.1, 1, 1)) + rnorm(600)
    model <- iv_matrices(rnorm(200), x, z)
    tests <- lapply(c("b2sls", "liml"), function(name) sargan_test(model, estimator = name, B = 0))
    c(vapply(tests, `[[`, 0, "p.value") < 0.05, lengths(lapply(tests, `[[`, "notes")))
  })
  expect_gt(mean(found[1, ]), 0.12)
  expect_lt(mean(found[2, ]), 0.05)
  expect_lt(mean(found[1, ] & !found[3, ]), 0.05)
  expect_true(all(found[4, ] == 0))
  expect_null(sargan_test(linear_case()$model, B = 0)$notes)
})

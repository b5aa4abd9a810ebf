test_that("cases reach cells and judges as the help page says", {
  d <- simulate_design("leniency", n = 96, cells = 4, judges = 3, cluster_size = 4, seed = 1)
  expect_named(d, c("y", "x", "judge", "cell", "cluster", "prior"))
  expect_setequal(c(d$x, d$prior), 0:1)
  expect_identical(d$cell, ceiling(d$judge / 3))
  expect_identical(as.vector(table(d$judge)), rep(8L, 12))
  cells_of <- function(d) as.vector(rowSums(table(d$cluster, d$cell) > 0))
  expect_identical(unique(cells_of(d)), 1)
  crossed <- simulate_design("leniency", cluster_size = 4, span = 3, controls = 2, seed = 1)
  expect_identical(unique(cells_of(crossed)), 3)
  expect_identical(names(crossed)[7:8], c("w1", "w2"))
})

test_that("each judge's outcomes have the stated mean and spread", {
  court <- function(...) {
    simulate_design("leniency", n = 40000, cells = 1, judges = 8, strength = 0.4, seed = 1, ...)
  }
  d <- court(unequal = 8, controls = 1)
  p <- tapply(d$x, d$judge, mean)
  rest <- tapply(d$y - d$x - 5 * d$w1, d$judge, mean)
  expect_gt(sd(p), 0.1)
  expect_lt(sd(rest - 4 * p * (p - 1)), 0.04)
  d <- court(hetero = 1)
  spread <- log(tapply(d$y - d$x, d$judge, sd))
  expect_lt(sd(spread - tapply(d$x, d$judge, mean) / 0.4), 0.04)
  d <- court(cluster_size = 2)
  expect_equal(cor(matrix(d$y - d$x, ncol = 2, byrow = TRUE))[1, 2], 0.5, tolerance = 0.04)
  d <- court(direct = 2)
  expect_gt(sd(tapply(d$y - d$x, d$judge, mean)), 1)
})

test_that("a replication is the package's own procedures on its data", {
  local_quiet()
  design <- list("leniency", n = 120, cells = 4, cluster_size = 2, span = 2, controls = 1, seed = 3)
  d <- do.call(simulate_design, c(design, distance = 0.2))
  f <- y ~ w1 | cell | x ~ factor(judge)
  fit <- function(...) iv_fit(f, d, ..., cluster = ~cluster, absorb = TRUE)
  model <- fit("leave_out")
  wald <- function(fit) 2 * pnorm(-abs(coef(fit)[["x"]] - 1.2) / sqrt(vcov(fit)["x", "x"]))
  t <- function(...) leave_out_t_test(model, beta0 = 1.2, ...)$p.value
  seed <- attr(d, "bootstrap_seed")
  p <- c(
    Q = leave_out_ar_test(model, beta0 = 1.2, B = 99, seed = seed)$p.value,
    J = leave_out_j_test(model, B = 99, seed = seed)$p.value,
    F = pnorm(2.5 - iv_strength(model)$leave_out_f), t = t(),
    t_corrected = t(variance = "corrected"), t_ujive = t(estimator = "ujive"),
    wald_leave_out = wald(model), wald_ujive = wald(fit("ujive")), wald_ijive = wald(fit("ijive")),
    wald_2sls = wald(fit("2sls", "heterogeneous"))
  )
  # A level on each side of a p-value pins it.
  for (alpha in c(p * (1 - 1e-7), p * (1 + 1e-7))) {
    rates <- do.call(rejection_rates, c(design, distance = 0.2, reps = 1, B = 99, alpha = alpha))
    expect_identical(stats::setNames(rates$rate, rates$statistic), 1 * (p < alpha))
  }
})

test_that("with effects that differ the t-tests keep their size, and Q does not", {
  rates <- rejection_rates(
    "leniency",
    n = 200, cells = 5, strength = 0.4, unequal = 2, direct = 0.7, reps = 200, B = 19, seed = 1
  )
  expect_rate(rate_of(rates, "t_corrected", "normal"), 0.05, 200)
  expect_lt(rate_of(rates, "t", "normal"), rate_of(rates, "t_corrected", "normal"))
  expect_gt(rate_of(rates, "Q", "bootstrap"), 0.5)
})

test_that("the study resumes from a checkpoint, plots, and runs without draws", {
  run <- function(..., draws = 19) {
    rejection_rates(
      "leniency",
      n = 40, cells = 3, judges = 3, distance = 0:1, reps = 8, B = draws, alpha = 0.5, seed = 1, ...
    )
  }
  whole <- run(threads = 2)
  path <- withr::local_tempfile()
  local({
    at_piece(2, function() stop("interrupted"))
    expect_error(run(checkpoint = path), "interrupted")
  })
  expect_true(saved_replications(path) %in% 1:15)
  expect_identical(run(checkpoint = path, threads = 1), whole)
  expect_refusal(run(checkpoint = path, unequal = 1), "unequal")
  withr::local_pdf(NULL)
  expect_identical(plot(whole), whole)
  expect_identical(expect_silent(run(draws = 0))$rate, whole$rate[whole$reference == "normal"])
})

test_that("a court that cannot sit is refused", {
  court <- function(...) simulate_design("leniency", ...)
  expect_refusal(court(n = 100), "two cases or clusters for each judge")
  expect_refusal(court(cluster_size = 8), "150 for 80 judges")
  expect_refusal(court(n = 200, controls = 150), "at most 197")
  expect_refusal(court(n = 1e5, cells = 1e4), "at most 20,000")
  expect_refusal(court(strength = 0.5), "`strength`")
  expect_refusal(court(hetero = -1), "`hetero`")
  expect_refusal(court(span = 0), "`span`")
})

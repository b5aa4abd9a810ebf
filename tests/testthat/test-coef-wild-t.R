for (name in names(cluster_designs)) {
  test_that(paste("a combination's draws are those of refitting:", name), {
    for (endogenous in list(NULL, "x", c("x", "x2"))) {
      case <- do.call(firm_case, c(list(endogenous), cluster_designs[[name]]))
      for (parm in c("x", "x - 2 * w")) {
        rows <- restriction_rows(case, c(x = 1, w = if (parm == "x") 0 else -2))
        test <- suppressWarnings(
          run_firms(wild_t_test, case, parm = parm, beta0 = 0.3, B = 40, seed = 1)
        )
        expect_refit_draws(test, case, rows)
      }
    }
  })
}

test_that("jackknife scores are those of refitting without each cluster or row", {
  for (design in cluster_designs[!startsWith(names(cluster_designs), "two")]) {
    case <- do.call(firm_case, design)
    test <- run_firms(
      wild_t_test, case, parm = "x + v", beta0 = 1, scores = "jackknife", wild_weights = "webb",
      B = 40, seed = 2
    )
    expect_refit_draws(test, case, restriction_rows(case, c(x = 1, v = 1)), "jackknife")
    expect_match(test$method, "OLS t-test, jackknife scores")
  }
})

test_that("jackknife scores are refused with instruments and with two ways", {
  run <- function(...) run_firms(wild_t_test, firm_case(...), parm = "x", scores = "jackknife")
  expect_error(run("x"), "belongs to least squares", class = "econboot_input_error")
  expect_error(run(ways = c("firm", "year")), "one-way clusters", class = "econboot_input_error")
})

test_that("a combination by LIML is a coefficient of the model written for it", {
  d <- unequal_firms()
  run <- function(formula, parm) {
    wild_t_test(formula, d, 0.4, cluster = ~firm, parm = parm, estimator = "liml", B = 99, seed = 1)
  }
  sum <- run(y ~ w + v | x | z1 + z2 + z3, "v + 2 * w")
  plain <- run(y ~ I(w - 2 * v) + v | x | z1 + z2 + z3, "v")
  expect_equal(sum$draws, plain$draws, tolerance = 1e-7)
  expect_equal(confint(sum), confint(plain), tolerance = 1e-6)
})

test_that("LIML's draws by cell are those of refitting, with crossed effects or two ways", {
  for (ways in list("firm", c("year", "firm"))) {
    case <- firm_case("x", ways, c("firm", "year"), data = unequal_firms(7, 400))
    test <- suppressWarnings(run_firms(wild_t_test, case, estimator = "liml", B = 20, seed = 1))
    others <- case$x[, colnames(case$x) != "x"]
    u <- qr.resid(qr(others), case$y)
    fits <- case$z %*% qr.coef(qr(cbind(case$z, u)), case$x[, "x"])[seq_len(ncol(case$z))]
    for (b in 1:3) {
      weights <- resamples(test, b)$weights
      drawn <- case$arguments[[2]]
      drawn[c("y", "x")] <- list(weights * u, drop(fits + weights * (case$x[, "x"] - fits)))
      again <- firm_case("x", ways, c("firm", "year"), data = drawn)
      refit <- run_firms(wild_t_test, again, estimator = "liml", B = 0)
      expect_equal(test$draws[[b, 1]], refit$statistic[[1]])
    }
  }
})

test_that("the insurance data give boottest's t-ratio, and count ties", {
  test <- wild_t_test(insurance_fit(), parm = "post_self", beta0 = 0.04, seed = 1)
  expect_equal(unname(test$statistic), 2.0194, tolerance = 3e-5)
  expect_identical(c(test$B, test$p.value), c(256, 20 / 256))
  expect_equal(as.vector(confint(test)), c(0.0380319, 0.0716314), tolerance = 1e-6)
  # Here the jackknife only rescales the scores.
  rescaled <- wild_t_test(insurance_fit(), parm = "post_self", beta0 = 0.04, scores = "jackknife")
  expect_identical(rescaled$p.value, 20 / 256)
})

test_that("the wages of young women give the reference sets", {
  run <- function(scores) {
    suppressMessages(wild_t_test(women_fit(), parm = "msp", B = 9999, scores = scores))
  }
  plain <- run("plain")
  expect_equal(c(plain$estimate[[1]], plain$stderr), c(-0.0269398, 0.0082478), tolerance = 1e-5)
  expect_identical(plain$p.value, 276 / 4096)
  expect_equal(as.vector(confint(plain)), c(-0.0437615, 0.0060431), tolerance = 1e-5)
  jackknife <- run("jackknife")
  expect_identical(jackknife$p.value, 336 / 4096)
  expect_equal(as.vector(confint(jackknife)), c(-0.0418276, 0.0094124), tolerance = 1e-5)
})

test_that("without draws least squares gives the fit's own t-test and interval", {
  fit <- iv_fit(y ~ x + w, unequal_firms(), cluster = ~firm)
  test <- wild_t_test(fit, parm = "w", B = 0)
  expect_equal(test$p.value, coef(summary(fit))["w", 4])
  expect_equal(as.vector(confint(test)), unname(confint(fit)["w", ]))
  expect_identical(test$parameter, c(df = 8L))
})

test_that("`estimator = \"ols\"` ignores the instruments, and a lone regressor needs no name", {
  d <- unequal_firms()
  ignored <- wild_t_test(y ~ 1 | x | z1, d, cluster = ~firm, estimator = "ols", seed = 1)
  plain <- wild_t_test(y ~ x, d, cluster = ~firm, seed = 1)
  fields <- c("draws", "conf.set", "estimate", "method")
  expect_equal(ignored[fields], plain[fields])
  expect_error(wild_t_test(y ~ x + w, d), "`parm` must name a coefficient")
  expect_error(wild_t_test(y ~ x + w, d, parm = c("x", "w")), "wild_wald_test")
})

test_that("equal signs tie at every null value, so five clusters reject none", {
  for (ways in list("firm", c("firm", "year"))) {
    case <- firm_case(ways = ways, effects = "year", data = unequal_firms(5, 200))
    for (beta0 in c(3, -1e4, 1e12, 1e200)) {
      test <- suppressWarnings(run_firms(wild_t_test, case, parm = "x", beta0 = beta0))
      expect_gte(test$p.value, 2 / 32)
    }
    expect_identical(as.vector(confint(test)), c(-Inf, Inf))
  }
})

test_that("a result keeps its sums and no rows, and threads change nothing", {
  case <- firm_case(effects = "year", data = unequal_firms(20, 20))
  tests <- lapply(1:2, function(threads) {
    run_firms(wild_t_test, case, parm = "x", seed = 1, B = 1500, threads = threads)
  })
  expect_identical(tests[[1]], tests[[2]])
  expect_null(tests[[1]]$inversion$inputs$model)
  fresh <- run_firms(wild_t_test, case, parm = "x", seed = 1, B = 1500, alpha = 0.2)
  expect_equal(confint(tests[[1]], level = 0.8), fresh$conf.set)
})

test_that("a test says when few clusters carry its coefficient, and names one that it needs", {
  notes <- function(treated, formula = y ~ treated + w, parm = "treated") {
    d <- treated_data(treated)
    wild_t_test(formula, d, parm = parm, cluster = ~firm, absorb = ~firm + year, seed = 1)$notes
  }
  expect_null(notes(8))
  expect_match(notes(2), "Few clusters carry `treated`: the effective number of clusters is 2.*CV2")
  expect_match(notes(1), "without the cluster `f11`, so no test here is valid")
  expect_null(notes(1, parm = "w"))
  expect_match(notes(1, y ~ w | x | treated, "x"), "`x` cannot be estimated without .* `f11`")
  rare <- transform(unequal_firms(), rare = row <= 3)
  expect_match(wild_t_test(y ~ rare, rare, B = 99)$notes, "Few rows carry")
})

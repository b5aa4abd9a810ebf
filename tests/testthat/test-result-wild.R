wild_cases <- list(
  rademacher = robust_case(), mammen = robust_case(controls = FALSE),
  webb = robust_case(weighted = TRUE, clusters = 14), rademacher = robust_case(clusters = 14),
  rademacher = dummy_case(), mammen = dummy_case(clusters = 40, weighted = TRUE)
)
joint_cases <- c(wild_cases, list(webb = robust_case(regressors = 2, clusters = 20)))

wild_ar <- function(...) ar_test(..., bootstrap = "wild")
wild_dwh <- function(...) dwh_test(..., bootstrap = "wild")

run_wild <- function(test, cases, index, ...) {
  run_case(test, cases[[index]], wild_weights = names(cases)[index], B = 20, seed = 4, ...)
}

test_that("the wild t and its draws equal the literal version", {
  for (index in seq_along(wild_cases)) {
    case <- wild_cases[[index]]
    test <- run_wild(wild_t_test, wild_cases, index, beta0 = 0.7)
    expect_equal(test$statistic, c(t = literal_wild_t(case, 0.7)), tolerance = 1e-8)
    expect_equal(test$p.value, mean(abs(test$draws) >= abs(test$statistic)))
    expect_literal_draws(test, function(weights) {
      literal_wild_t(restricted_draw(case, 0.7, function(errors) errors * weights), 0.7)
    })
  }
})

test_that("the robust AR and its draws equal the literal version", {
  for (index in seq_along(joint_cases)) {
    case <- joint_cases[[index]]
    beta0 <- c(0.7, 1.2)[seq_len(ncol(case$x))]
    test <- run_wild(wild_ar, joint_cases, index, beta0 = beta0)
    expect_equal(test$statistic, c(AR = literal_robust_ar(case, beta0)), tolerance = 1e-8)
    u <- with(without_controls(case), drop(y - x %*% beta0))
    expect_literal_draws(test, function(weights) {
      literal_robust_ar(with_errors(case, u, weights), beta0)
    })
  }
})

test_that("the robust DWH and its draws equal the literal version", {
  for (index in seq_along(joint_cases)) {
    case <- joint_cases[[index]]
    test <- run_wild(wild_dwh, joint_cases, index)
    expect_equal(test$statistic, c(Wald = literal_robust_dwh(case)), tolerance = 1e-8)
    u <- qr.resid(qr(cbind(case$x, case$w)), case$y)
    expect_literal_draws(test, function(weights) literal_robust_dwh(with_errors(case, u, weights)))
  }
})

test_that("Hansen's J, its estimate and its draws equal the literal version", {
  for (index in seq_along(joint_cases)) {
    case <- joint_cases[[index]]
    test <- run_wild(hansen_test, joint_cases, index)
    literal <- literal_hansen(case)
    v <- qr.resid(qr(cbind(case$z, case$w)), case$x)
    expect_equal(test$statistic, c(J = literal$j), tolerance = 1e-8)
    expect_equal(unname(test$estimate), unname(literal$estimate[seq_len(ncol(case$x))]))
    expect_literal_draws(test, function(weights) {
      case$x <- case$x - v + v * weights
      case$y <- drop(case$x %*% seq_len(ncol(v))) + literal$first * weights
      literal_hansen(case)$j
    })
  }
})

test_that("the t-ratio's error is sandwich's", {
  skip_if_not_installed("AER")
  d <- clean_data()
  fit <- peer_ivreg(clean_formula, d)
  expect_equal(
    wild_t_test(clean_formula, d, B = 0)$stderr,
    sqrt(sandwich::vcovHC(fit, type = "HC1")["x", "x"])
  )
  expect_equal(
    wild_t_test(clean_formula, d, B = 0, cluster = ~g)$stderr,
    sqrt(sandwich::vcovCL(fit, d$g, type = "HC1")["x", "x"])
  )
})

test_that("Hansen's J is the gmm package's", {
  skip_if_not_installed("gmm")
  d <- clean_data()
  peer <- gmm::gmm(y ~ x + w, ~ z1 + z2 + w, data = d, vcov = "MDS", centeredVcov = FALSE)
  test <- hansen_test(clean_formula, d, B = 0)
  expect_equal(test$estimate, coef(peer)["x"])
  expect_equal(unname(test$statistic), drop(peer$objective) * 60)
})

test_that("every wild set holds just the values that its test does not reject", {
  cases <- list(
    robust_case(), robust_case(strength = 0.1, clusters = 20), dummy_case(clusters = 40),
    robust_case(clusters = 6, instruments = 1)
  )
  for (case in cases) {
    t <- function(beta0) run_case(wild_t_test, case, beta0 = beta0, B = 99, seed = 1)
    ar <- function(beta0) run_case(wild_ar, case, beta0 = beta0, B = 99, seed = 1)
    expect_set_inverts(t, "normal")
    expect_set_inverts(t, "bootstrap")
    expect_set_inverts(ar, "chisq")
    expect_set_inverts(ar, "bootstrap")
  }
})

test_that("few clusters use every sign pattern once, whatever the seed", {
  d <- clean_data()
  for (test in list(wild_t_test, ar_test, dwh_test, hansen_test)) {
    result <- test(clean_formula, d, cluster = ~g, seed = 1)
    expect_identical(result$B, 64L)
    expect_identical(result$draws, test(clean_formula, d, cluster = ~g, seed = 2)$draws)
    expect_gte(result$p.value, 1 / 64)
    expect_match(result$notes[1], "each used once")
    expect_identical(test(clean_formula, d, cluster = ~g, wild_weights = "webb", B = 70)$B, 70L)
  }
})

test_that("printouts warn where the simulations show a test to fail", {
  d <- clean_data()
  expect_null(hansen_test(clean_formula, d, B = 0)$notes)
  expect_match(run_case(hansen_test, robust_case(strength = 0.05), B = 0)$notes, "too often")
  expect_match(ar_test(clean_formula, d, cluster = ~g, wild_weights = "mammen")$notes, "Mammen")
})

test_that("a control that marks one row leaves the weight regular", {
  d <- clean_data()
  d$single <- as.numeric(seq_len(60) == 7)
  marked <- hansen_test(y ~ w + single | x | z1 + z2, d, B = 0)
  expect_equal(marked$table, hansen_test(clean_formula, d[-7, ], B = 0)$table)
})

test_that("the wild tests refuse what they cannot test", {
  d <- clean_data()
  refused <- function(call, text) expect_error(call, text, class = "econboot_error")
  refused(hansen_test(clean_formula, d, cluster = d$g %% 3), "3 clusters and 4 moments")
  refused(ar_test(clean_formula, d, cluster = d$g %% 2), "2 clusters and 2 excluded")
  refused(dwh_test(y ~ x + w | z1 + z2, d, cluster = d$g %% 2), "2 clusters and 2 endogenous")
  refused(hansen_test(y ~ x | z1, d), "just identified")
  refused(wild_t_test(y ~ x + w | z1 + z2, d), "exactly one")
  d$local <- d$z1 * (d$g == 1)
  refused(wild_t_test(y ~ 0 + x | 0 + local, d, cluster = ~g), "standard error above zero")
  d$other <- d$z2 * (d$g == 1)
  refused(hansen_test(y ~ 0 + x | 0 + local + other + w, d, cluster = ~g), "has rank 2")
  for (test in list(wild_t_test, wild_ar, wild_dwh, hansen_test)) {
    refused(test(clean_formula, d, wild_weights = "normal"), "`wild_weights` must be one of")
    refused(test(y ~ w + z1 | w + z1, d), "no endogenous regressor")
  }
})

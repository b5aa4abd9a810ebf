homoskedastic_cases <- list(
  robust_case(), robust_case(controls = FALSE), robust_case(weighted = TRUE),
  robust_case(instruments = 1), dummy_case()
)

test_that("K and its draws equal the literal version", {
  for (case in c(homoskedastic_cases, list(robust_case(regressors = 2, weighted = TRUE)))) {
    beta0 <- c(0.7, 1.2)[seq_len(ncol(case$x))]
    test <- run_case(k_test, case, beta0 = beta0, B = 20, seed = 3)
    value <- literal_k_parts(case, beta0)[["k"]]
    expect_equal(test$statistic, c(K = value), tolerance = 1e-8)
    expect_equal(test$table$p.value[1], pchisq(value, length(beta0), lower.tail = FALSE))
    expect_literal_draws(test, function(rows) {
      literal_k_parts(restricted_row_draw(case, beta0, rows), beta0)[["k"]]
    })
  }
})

test_that("LR and its draws equal the literal version", {
  for (case in homoskedastic_cases) {
    test <- run_case(clr_test, case, beta0 = 0.7, B = 20, seed = 3)
    literal <- literal_clr(case, 0.7)
    expect_equal(unname(c(test$statistic, test$parameter)), unname(literal), tolerance = 1e-8)
    expect_literal_draws(test, function(rows) {
      parts <- literal_k_parts(restricted_row_draw(case, 0.7, rows), 0.7)
      literal_ratio(parts[["ar"]], parts[["k"]], literal[["strength"]])
    })
  }
})

test_that("the conditional p-value is that of LR's limit given T'T", {
  test <- run_case(clr_test, robust_case(strength = 0.1), beta0 = 0.5, B = 0)
  withr::local_seed(1)
  k <- rchisq(2e5, 1)
  limit <- literal_ratio(k + rchisq(2e5, 3), k, test$parameter)
  expect_lt(abs(mean(limit >= test$statistic) - test$p.value), 4 * sqrt(0.25 / 2e5))
  expect_lt(abs(mean(limit >= test$table$critical) - 0.05), 4 * sqrt(0.05 / 2e5))
})

test_that("Card's data give the values in ivmodel's tests", {
  test <- clr_test(card_formula, reference_data("card.csv"), B = 0)
  expect_equal(test$statistic, c(LR = 9.262454), tolerance = 1e-6)
  expect_equal(test$p.value, 0.00346296, tolerance = 1e-5)
  expect_equal(test$conf.set, cbind(lower = 0.0621200, upper = 0.3361809), tolerance = 1e-5)
})

test_that("every set holds just the values that its test does not reject", {
  cases <- list(robust_case(), robust_case(strength = 0.12), robust_case(instruments = 1))
  for (case in cases) {
    k <- function(beta0) run_case(k_test, case, beta0 = beta0, B = 99, seed = 1)
    clr <- function(beta0) run_case(clr_test, case, beta0 = beta0, B = 99, seed = 1)
    expect_set_inverts(k, "chisq")
    expect_set_inverts(k, "bootstrap")
    expect_set_inverts(clr, "conditional")
    expect_set_inverts(clr, "bootstrap")
  }
})

test_that("K's set finds the narrow piece where AR is largest", {
  test <- run_case(k_test, robust_case(strength = 5), B = 99, seed = 1)
  exact <- confint(test, reference = "chisq")
  expect_identical(nrow(exact), 2L)
  expect_true(all(in_set(rowMeans(exact), confint(test))))
})

test_that("with one instrument K and LR are the Anderson-Rubin statistic", {
  case <- robust_case(instruments = 1)
  k <- run_case(k_test, case, B = 50, seed = 1)
  clr <- run_case(clr_test, case, B = 50, seed = 1)
  expect_equal(unname(k$statistic), literal_k_parts(case, 0)[["ar"]])
  expect_equal(clr$table[-(1:2)], k$table[-(1:2)])
})

test_that("K and LR refuse what they cannot test", {
  d <- clean_data()
  for (test in list(k_test, clr_test)) {
    expect_refusal(test(clean_formula, d, cluster = ~g, bootstrap = "residual"), "clusters")
    expect_error(test(y ~ w | w, d), "no endogenous regressor", class = "econboot_error")
    expect_error(test(clean_formula, d, beta0 = NA), "`beta0`", class = "econboot_error")
  }
  expect_error(clr_test(y ~ x + w | z1 + z2, d), "exactly one", class = "econboot_error")
  d$y <- d$x + d$z1
  expect_error(clr_test(clean_formula, d), "collinear", class = "econboot_error")
})

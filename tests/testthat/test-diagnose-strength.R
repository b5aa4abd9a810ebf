test_that("partial F is the F test of each first stage", {
  case <- robust_case(regressors = 2, weighted = TRUE)
  strength <- run_case(iv_strength, case)
  for (column in 1:2) {
    x <- case$x[, column]
    test <- anova(lm(x ~ 0 + case$w), lm(x ~ 0 + case$w + case$z))
    expect_equal(strength$partial_f[[column]], test$F[2])
    expect_equal(strength$p.value[[column]], test$`Pr(>F)`[2])
    expect_equal(strength$partial_r_squared[[column]], 1 - test$RSS[2] / test$RSS[1])
  }
})

test_that("Cragg-Donald is the smallest eigenvalue of the matrix F", {
  case <- without_controls(robust_case(regressors = 2))
  left <- qr.resid(qr(case$z), case$x)
  ratio <- solve(crossprod(left) / (70 - 7), crossprod(case$x - left) / 4)
  strength <- run_case(iv_strength, case)
  expect_equal(strength$cragg_donald, min(eigen(ratio)$values))
  expect_named(strength$skipped, c("effective_f", "f_tilde", "leave_out_f", "effective_f_critical"))
  expect_output(print(strength), "one\\s+endogenous\\s+regressor\\s+only")
})

test_that("the effective F follows from sandwich's variance of the first stage", {
  skip_if_not_installed("sandwich")
  cases <- list(
    robust_case(), robust_case(clusters = 12, weighted = TRUE), dummy_case(clusters = 30)
  )
  for (case in cases) {
    fit <- lm(case$x[, 1] ~ 0 + case$z + case$w)
    tested <- seq_len(ncol(case$z))
    variance <- sandwich::vcovCL(fit, case$cluster, type = "HC1")[tested, tested]
    products <- crossprod(without_controls(case)$z)
    slopes <- coef(fit)[tested]
    expect_equal(
      run_case(iv_strength, case)$effective_f,
      sum(slopes * products %*% slopes) / sum(variance * products)
    )
  }
  expect_equal(strength_measures["effective_f", "threshold"], round(qchisq(0.95, 1, ncp = 10), 1))
})

test_that("F-tilde equals the literal version, and is skipped with clusters", {
  for (case in list(robust_case(instruments = 15, weighted = TRUE), dummy_case())) {
    expect_equal(run_case(iv_strength, case)$f_tilde, as_ratio(literal_jackknife_ar(case, case$x)))
  }
  strength <- run_case(iv_strength, robust_case(clusters = 12))
  expect_identical(strength$f_tilde, NA_real_)
  expect_match(tidy(strength)$note[4], "clusters")
  expect_output(print(strength), "take no account of the clusters")
})

test_that("Yogo's data give the known first-stage F", {
  d <- reference_data("yogo_us_quarterly.csv")
  strong <- iv_strength(dc ~ rrf | z1 + z2 + z3 + z4, d)
  weak <- iv_strength(rrf ~ dc | z1 + z2 + z3 + z4, d)
  expect_equal(strong$partial_f, c(rrf = 15.53296), tolerance = 1e-6)
  expect_equal(weak$partial_f, c(dc = 2.932473), tolerance = 1e-6)
})

test_that("the printout gives a verdict, and tidy() a row for each measure", {
  strength <- iv_strength(clean_formula, clean_data())
  expect_equal(strength$partial_f, c(x = 35.9122244))
  expect_identical(tidy(strength)$measure, rownames(strength_measures))
  expect_output(print(strength), "The instruments are strong")
  expect_output(print(run_case(iv_strength, robust_case(strength = 0.05))), "instruments are weak")
  expect_error(iv_strength(y ~ w | w, clean_data()), "no endogenous", class = "econboot_error")
})

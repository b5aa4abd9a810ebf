test_that("Windmeijer's variance is the literal one under every dependence", {
  further <- list(related_case(~firm, x = c("x", "x2")), conley_case("bartlett"))
  for (case in c(related_cases(), further)) {
    fit <- run_related(iv_fit, case, "gmm", "windmeijer")
    parts <- list(y = case$y, x = cbind(case$x, case$w), z = cbind(case$z, case$w))
    if (length(case$effects) > 0) {
      reported <- list(case$y, cbind(case$x, w = case$w[, 1]), cbind(case$z, case$w[, 1]))
      parts[] <- lapply(reported, left_by, columns = case$w[, case$effects])
    }
    own <- literal_two_steps(parts$y, parts$x, parts$z, function(a, b) related_sum(case, a, b))
    names <- colnames(parts$x)
    expect_equal(coef(fit)[names], own$b, tolerance = 1e-8)
    expect_equal(vcov(fit)[names, names], own$vcov, tolerance = 1e-7)
    usual <- summary(run_related(iv_fit, case, "gmm"))
    expect_equal(summary(fit)$df.t, usual$df.t)
    expect_no_match(capture_output(print(summary(fit))), "no account")
  }
})

test_that("it holds with many sparse controls and instruments", {
  d <- related_data()
  formula <- y ~ w + factor(firm) | x | z1 + z2 + factor(year)
  fit <- iv_fit(formula, d, "gmm", "windmeijer")
  x <- model.matrix(fit, "regressors")
  own <- literal_two_steps(d$y, x, model.matrix(fit, "instruments"), crossprod)
  expect_equal(vcov(fit), own$vcov, tolerance = 1e-7)
})

test_that("it follows units and origins, and allows a dummy for one row", {
  d <- related_data()
  error <- function(d, formula = y ~ w | x | z1 + z2 + z3) {
    sqrt(vcov(iv_fit(formula, d, "gmm", "windmeijer"))["x", "x"])
  }
  moved <- transform(d, y = 1e6 * y + 5e7, x = x / 1e3 - 4, z1 = z1 + 9 * z2 + w, w = w + 100)
  expect_equal(error(moved), 1e9 * error(d), tolerance = 1e-7)
  d$first <- seq_len(nrow(d)) == 1
  expect_equal(error(d, y ~ w + first | x | z1 + z2 + z3), error(d[-1, ]))
})

test_that("there is nothing to correct in a model that is just identified", {
  d <- related_data()
  for (formula in c(y ~ w | x | z1, y ~ w + x)) {
    corrected <- iv_fit(formula, d, "gmm", "windmeijer")
    expect_equal(vcov(corrected), vcov(iv_fit(formula, d, vcov = "HC0")))
  }
})

test_that("the stages of such a fit stay robust, and other estimators refuse it", {
  d <- related_data()
  fit <- iv_fit(y ~ w | x | z1 + z2, d, "gmm", "windmeijer")
  expect_equal(first_stage(fit)$x$vcov_type, "HC1")
  expect_equal(reduced_form(update(fit, cluster = ~firm))$vcov_type, "cluster")
  expect_refusal_of(vcov(fit, cluster = ~firm), "cannot take other clusters")
  for (estimator in c("2sls", "cue")) {
    expect_refusal_of(update(fit, estimator = estimator), "No theory supports")
  }
})

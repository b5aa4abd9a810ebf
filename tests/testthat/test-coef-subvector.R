joint_cases <- related_cases(x = c("x", "x2"))

subvector_roots <- function(case, parm, beta0) {
  null <- with_null(case, parm, beta0)
  freedom <- length(case$y) - ncol(case$w) - ncol(case$z)
  freedom * (liml_roots(cbind(null$y, null$x), case$w, case$z) - 1)
}

test_that("the subvector AR and its two p-values equal the literal version", {
  weak <- related_case(x = c("x", "x2"), d = related_data(0.1))
  for (case in list(joint_cases$rows, weak)) {
    for (parm in c("x", "x2")) {
      test <- run_related(ar_test, case, beta0 = 0.6, parm = parm)
      roots <- subvector_roots(case, parm, 0.6)
      mass <- function(from) {
        density <- function(t) dchisq(t, 2) * sqrt(roots[2] - t)
        integrate(density, from, roots[2], rel.tol = 1e-10, abs.tol = 0)$value
      }
      expect_equal(test$statistic, c(AR = roots[1]), tolerance = 1e-8)
      expect_equal(table_row(test, "chisq")$p.value, pchisq(roots[1], 2, lower.tail = FALSE))
      expect_equal(table_row(test, "conditional")$p.value / mass(roots[1]) * mass(0), 1,
                   tolerance = 1e-6)
    }
  }
})

test_that("the subvector AR is the least joint AR over the other coefficient", {
  fit <- run_related(iv_fit, joint_cases$rows)
  joint <- function(other) ar_test(fit, beta0 = c(0.6, other), B = 0)$statistic
  least <- optimize(joint, c(-2, 2), tol = 1e-4)$objective
  expect_equal(ar_test(fit, beta0 = 0.6, parm = "x")$statistic, least, tolerance = 1e-6)
})

test_that("the subvector AR's sets invert it", {
  for (strength in c(0.5, 0.12, 0.02)) {
    fit <- run_related(iv_fit, related_case(x = c("x", "x2"), d = related_data(strength)))
    for (reference in c("chisq", "conditional")) {
      expect_set_inverts(function(beta0) ar_test(fit, beta0 = beta0, parm = "x2"), reference)
    }
  }
})

test_that("the subvector AR refuses what it cannot use", {
  refused <- function(case, text, ...) expect_refusal_of(run_related(ar_test, case, ...), text)
  refused(joint_cases$two_way, "independent rows", parm = "x", bootstrap = "residual")
  refused(joint_cases$qs, "independent rows", parm = "x", bootstrap = "residual")
  refused(joint_cases$rows, "no bootstrap", parm = "x", estimator = "liml")
  refused(joint_cases$one_way, "no bootstrap", parm = "x", wild_weights = "webb")
  refused(joint_cases$rows, "`w`, which is not among them", parm = c("x", "w"))
  refused(joint_cases$rows, "It repeats `x`", parm = c("x", "x"))
  for (parm in list(1, NA_character_, character())) refused(joint_cases$rows, "`parm`", parm = parm)
  refused(related_case(x = c("x", "x2"), z = "z1"), "as many excluded instruments", parm = "x")
  expect_refusal_of(ar_test(y ~ x + w, related_data(), parm = "x"), "no endogenous regressor")
  refused(joint_cases$rows, "`beta0`", parm = "x", beta0 = 1:2)
  refused(joint_cases$rows, "`beta0`", parm = "x", beta0 = c(x2 = 1))
})

test_that("the wild t of any coefficient and its draws equal the literal version", {
  cases <- c(joint_cases[c(1:4, 8)], related_cases()[c("two_way_absorbed", "one_way", "qs")])
  for (index in seq_along(cases)) {
    case <- cases[[index]]
    estimator <- c("fuller", "liml", "2sls")[1 + index %% 3]
    for (parm in c(rev(colnames(case$x))[1], "w")) {
      test <- run_related(
        wild_t_test, case, beta0 = 0.3, parm = parm, estimator = estimator, B = 3, seed = 1
      )
      literal <- function(case) related_t(case, parm, 0.3, estimator)
      expect_equal(test$statistic, c(t = literal(case)), tolerance = 1e-8)
      if (case$is_serial) next
      expect_literal_draws(test, function(weights) {
        literal(related_t_draw(case, parm, 0.3, estimator, weights))
      })
    }
  }
})

test_that("equal tails double the smaller one, and sets invert the wild t", {
  fit <- run_related(iv_fit, joint_cases$one_way)
  single <- run_related(iv_fit, related_case(~firm))
  runs <- list(
    list(fit, parm = "x2", estimator = "liml", tails = "equal"), list(single, tails = "equal"),
    list(fit, parm = "w", estimator = "fuller")
  )
  for (arguments in runs) {
    run <- function(beta0) do.call(wild_t_test, c(arguments, beta0 = beta0, B = 79, seed = 1))
    expect_set_inverts(run, "bootstrap")
    expect_set_inverts(run, "normal")
  }
  test <- wild_t_test(single, beta0 = 1.1, tails = "equal", B = 199, seed = 1)
  share <- min(mean(test$draws <= test$statistic), mean(test$draws >= test$statistic))
  expect_equal(test$p.value, 2 * share)
  expect_equal(table_row(summary(test), "bootstrap")$mc.error, 2 * sqrt(share * (1 - share) / 199))
  expect_identical(test$draws, wild_t_test(single, beta0 = 1.1, B = 199, seed = 1)$draws)
})

test_that("strong instruments give a bounded set for LIML, whose distant draws all exist", {
  fit <- run_related(iv_fit, related_case(~firm))
  for (parm in c("x", "w")) {
    run <- function(...) wild_t_test(fit, parm = parm, estimator = "liml", B = 39, seed = 1, ...)
    expect_true(all(is.finite(confint(run()))))
    expect_identical(run(beta0 = 1e6)$failed, 0L)
  }
})

test_that("the wild t refuses a coefficient that the model does not have", {
  refused <- function(text, ...) {
    expect_refusal_of(run_related(wild_t_test, joint_cases$one_way, B = 0, ...), text)
  }
  refused("`parm` to name")
  for (parm in list("z1", 1, c("x", "w"), NA_character_, "(Intercept)")) {
    refused("`parm`", parm = parm)
  }
  refused("`beta0`", parm = "x", beta0 = c(w = 1))
  refused("`tails`", parm = "x", tails = "upper")
  refused("`estimator`", parm = "x", estimator = "gmm")
})

test_that("the tF interval takes its critical value from the first stage's own F", {
  for (case in related_cases(z = "z2", d = related_data(0.6))) {
    all <- cbind(case$z, case$w)
    stage <- related_estimate(replace(case, "y", list(case$x[, 1])), all, all)
    root <- abs(stage$b[[1]]) / sqrt(stage$vcov[1, 1])
    critical <- approx(seq(2, 10.3, 0.1), tf_critical_values, root, yleft = Inf, yright = 1.96)$y
    literal <- related_k_class(case)
    fit <- run_related(iv_fit, case, vcov = if (is.null(case$clusters) && !case$is_serial) "HC1")
    expect_equal(
      c(suppressMessages(confint(fit, method = "tF"))),
      literal$b[[1]] + c(-1, 1) * critical * sqrt(literal$vcov[1])
    )
  }
})

test_that("tF is 3.43 standard errors at an F of 10, the whole line below 4, and 1.96 in the end", {
  d <- related_data()
  at <- function(f) {
    z <- left_by(cbind(1, d$w), d$z1)
    v <- left_by(cbind(1, d$w, z), d$x)
    d$x <- v + z * sqrt(f * sum(v^2) / 237 / sum(z^2))
    fit <- iv_fit(y ~ w | x | z1, d)
    diff(c(confint(fit, "x", method = "tF"))) / 2 / sqrt(vcov(fit)["x", "x"])
  }
  expect_equal(at(10), 3.43, tolerance = 0.005)
  expect_identical(at(3.9), Inf)
  expect_equal(at(200), 1.96)

  fit <- iv_fit(y ~ w | x | z1, d)
  expect_message(bounds <- confint(fit, method = "tF", cluster = ~firm), "too short")
  expect_equal(bounds, suppressMessages(confint(update(fit, cluster = ~firm), method = "tF")))
  expect_refusal_of(confint(fit, method = "tF", level = 0.9), "0.95")
  expect_refusal_of(confint(fit, "w", method = "tF"), "endogenous")
  expect_refusal_of(confint(fit, method = "tF", df = 5), "`method`")
  expect_refusal_of(confint(update(fit, estimator = "ols"), method = "tF"), "needs 2SLS")
  expect_refusal_of(confint(iv_fit(y ~ w | x | z1 + z2, d), method = "tF"), "one excluded")
})

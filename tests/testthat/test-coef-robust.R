cases <- related_cases()
joint_cases <- related_cases(x = c("x", "x2"))

robust <- function(test, case, ..., draws = 3) {
  run_related(test, case, bootstrap = "wild", B = draws, seed = 2, ...)
}

test_that("the robust K and CLR and their draws equal the literal version in both forms", {
  for (case in cases) {
    for (form in c("score", "wald")) {
      literal <- function(weights = 1) related_scores(case, 0.8, form, weights)
      k <- robust(k_test, case, beta0 = 0.8, form = form)
      clr <- robust(clr_test, case, beta0 = 0.8, form = form, wild_weights = "webb")
      expect_equal(c(k$statistic, clr$parameter, clr$statistic), literal()[-1], tolerance = 1e-8)
      expect_equal(table_row(k, "chisq")$p.value, pchisq(literal()[["K"]], 1, lower.tail = FALSE))
      if (case$is_serial) next
      expect_literal_draws(k, function(weights) literal(weights)[["K"]])
      expect_literal_draws(clr, function(weights) literal(weights)[["LR"]])
    }
  }
})

test_that("the robust CLR's p-value is that of the ratio given rk", {
  test <- robust(clr_test, related_case(~firm, d = related_data(0.1)), draws = 0)
  strength <- test$parameter[["rk"]]
  ratio <- test$statistic[["LR"]]
  # Given K, the ratio exceeds its value if AR - K exceeds this bound.
  beyond <- function(k) {
    pchisq((ratio - k) * (ratio + strength) / ratio, 2, lower.tail = FALSE) * dchisq(k, 1)
  }
  expected <- integrate(beyond, 0, ratio, rel.tol = 1e-9)$value + 1 - pchisq(ratio, 1)
  expect_equal(test$p.value, expected, tolerance = 1e-7)
})

test_that("the robust K tests several coefficients together", {
  for (case in joint_cases[c("rows", "two_way_absorbed", "panel")]) {
    test <- robust(k_test, case, beta0 = c(0.8, 0.1))
    literal <- function(weights) related_scores(case, c(0.8, 0.1), weights = weights)[["K"]]
    expect_equal(test$statistic, c(K = literal(1)), tolerance = 1e-8)
    expect_equal(test$parameter, c(df = 2))
    if (!case$is_serial) expect_literal_draws(test, literal)
  }
  expect_refusal_of(robust(clr_test, joint_cases$two_way), "one endogenous")
})

test_that("the robust AR and its draws equal the literal version in both forms", {
  for (case in c(cases, joint_cases["two_way"])) {
    beta0 <- c(0.8, 0.1)[seq_len(ncol(case$x))]
    u <- with(without_controls(case), drop(y - x %*% beta0))
    for (form in c("score", "wald")) {
      test <- robust(ar_test, case, beta0 = beta0, form = form)
      expect_equal(test$statistic, related_scores(case, beta0, form)["AR"], tolerance = 1e-8)
      if (case$is_serial) next
      expect_literal_draws(test, function(weights) {
        related_scores(with_errors(case, u, weights), beta0, form)[["AR"]]
      })
    }
  }
})

test_that("with one instrument the three statistics are one", {
  case <- related_case(~ firm + year, z = "z1")
  values <- vapply(list(ar_test, k_test, clr_test), function(test) {
    result <- robust(test, case, draws = 0)
    c(result$statistic, result$p.value, confint(result))
  }, double(4))
  expect_equal(values[, 2], values[, 1], tolerance = 1e-7)
  expect_equal(values[, 3], values[, 1], tolerance = 1e-7)
})

test_that("the robust tests do not depend on units, or on how the instruments are mixed", {
  d <- related_data()
  other <- transform(d, y = 1e6 * (y + 2 * x + 3), x = -1e-3 * x, z1 = z1 + 5 * z2 - w)
  for (test in list(k_test, clr_test)) {
    first <- robust(test, related_case(~ firm + year, d = d), beta0 = 0.8)
    second <- robust(test, related_case(~ firm + year, d = other), beta0 = -2.8e9)
    expect_equal(second[c("table", "draws")], first[c("table", "draws")], tolerance = 1e-7)
  }
})

test_that("sets of any shape hold just the values that the robust tests do not reject", {
  weak <- function(seed, ...) related_case(..., d = related_data(0.04, seed))
  shapes <- NULL
  for (case in list(cases$one_way, weak(1, ~firm), weak(2), weak(3, hac = lags_of(~year, 3)))) {
    fit <- run_related(iv_fit, case)
    for (pair in list(list(k_test, "score"), list(clr_test, "score"), list(ar_test, "wald"))) {
      run <- function(beta0) {
        pair[[1]](fit, beta0 = beta0, bootstrap = "wild", form = pair[[2]], B = 99, seed = 1)
      }
      set <- expect_set_inverts(run, run(0)$reference)
      shapes <- c(shapes, sub(" [[(].*", "", describe_set(set)))
    }
  }
  expect_true(all(c("the interval", "the union of", "the whole line") %in% shapes))
})

test_that("a set keeps the values at which a two-way variance is indefinite", {
  case <- related_case(~ kind + sixth, d = transform(related_data(), sixth = day %% 6))
  left <- without_controls(case)
  lowest <- function(b) min(eigen(related_sum(case, left$z * drop(left$y - left$x * b)))$values)
  grid <- seq(-4, 4, 0.25)
  definite <- vapply(grid, lowest, 0) > 0
  expect_true(any(definite) && !all(definite))
  for (test in list(ar_test, k_test)) {
    result <- suppressWarnings(robust(test, case, beta0 = grid[definite][1], draws = 32))
    expect_true(all(in_set(grid[!definite], confint(result))))
  }
})

test_that("the robust tests are the default for dependent rows, and refuse what they cannot use", {
  for (test in list(ar_test, k_test, clr_test)) {
    expect_equal(
      run_related(test, cases$two_way, B = 3, seed = 2)$table, robust(test, cases$two_way)$table
    )
    expect_refusal_of(run_related(test, cases$rows, form = "wald"), "belongs to the robust")
    expect_refusal_of(robust(test, cases$rows, form = "lm"), "`form`")
    expect_refusal_of(robust(test, related_case(~ I(firm %% 3))), "3 clusters")
  }
  expect_refusal_of(robust(clr_test, related_case(~kind)), "5 clusters and 6 moments")
})

test_that("printouts warn where the simulations show a form to fail", {
  notes <- function(test, case, ...) toString(robust(test, case, ...)$notes)
  few <- related_case(~ I(firm %% 13))
  for (test in list(k_test, clr_test)) {
    expect_match(notes(test, few), "too rarely")
    expect_match(notes(test, cases$one_way, form = "wald"), "too often: prefer")
    expect_identical(notes(test, cases$one_way), "")
  }
  expect_match(notes(ar_test, few, form = "wald"), "rely on the bootstrap")
  expect_match(notes(ar_test, cases$bartlett, form = "wald"), "too often: prefer")
  expect_identical(notes(ar_test, related_case(z = "z1"), form = "wald"), "")
  expect_match(run_related(c_test, few, suspect = ~z1)$notes, "too rarely")
  weak <- related_case(d = related_data(0.05))
  expect_match(run_related(c_test, weak, suspect = ~z1)$notes, "weak")
  expect_output(print(run_related(iv_strength, few)), "so few clusters")
})

test_that("a test that assumes homoskedasticity says so of a fit with robust errors", {
  d <- related_data()
  plain <- iv_fit(cases$rows$formula, d)
  fit <- update(plain, vcov = "HC1")
  warns <- function(test) any(grepl("fit has robust errors", test$notes))
  for (test in list(ar_test, k_test, clr_test, sargan_test, dwh_test, pretest_t_test)) {
    expect_true(warns(test(fit, B = 0)))
    expect_false(warns(test(plain, B = 0)))
  }
  for (test in list(ar_test, k_test, clr_test, dwh_test)) {
    expect_false(warns(test(fit, bootstrap = "wild", B = 0)))
  }
  expect_true(warns(c_test(fit, suspect = ~z1, vcov = "classical")))
  expect_false(warns(c_test(fit, suspect = ~z1)))
  expect_true(warns(ar_test(iv_fit(joint_cases$rows$formula, d, vcov = "HC1"), parm = "x")))
})

test_that("the new results print, tidy, plot and agree with their records", {
  withr::local_pdf(NULL)
  path <- withr::local_tempfile(fileext = ".json")
  runs <- list(
    function() robust(k_test, cases$two_way, draws = 19),
    function() robust(clr_test, cases$panel, form = "wald"),
    function() run_related(ar_test, joint_cases$rows, parm = "x2"),
    function() {
      run_related(wild_t_test, cases$one_way, parm = "w", tails = "equal", B = 39, seed = 1)
    },
    function() run_related(c_test, cases$two_way, suspect = ~z1)
  )
  for (run in runs) {
    test <- run()
    expect_output(print(summary(test)), "the hypothesis that")
    expect_identical(tidy(test)$p.value, test$table$p.value)
    expect_identical(glance(test)$p.value, test$p.value)
    expect_no_error(plot(test))
    if (!is.null(test$null.value)) expect_gt(max(plot_p_values(test)$p.value), 0.5)
    unlink(path)
    write_record(test, path)
    expect_true(suppressMessages(check_record(run(), path)))
  }
})

test_that("draws from the clusters' own products are those of the rows", {
  withr::local_seed(4)
  d <- data.frame(g = sample(7, 280, TRUE), w = rnorm(280), z1 = rnorm(280), z2 = rnorm(280))
  d <- transform(d, f = 3 * g + sample(3, 280, TRUE), x = z1 + z2 + rnorm(280), size = runif(280))
  d$y <- d$x + d$w + d$f + rnorm(280)
  case <- matrix_case(d$y, d$x, cbind(d$z1, d$z2), model.matrix(~ w + factor(f), d), d$size, d$g)
  case$x <- as.matrix(case$x)
  run <- function(test, ...) {
    test(y ~ w | x | z1 + z2, d, beta0 = 1, cluster = ~g, absorb = ~f, weights = size, ...)
  }
  ar <- run(ar_test)
  u <- drop(without_controls(case)$y - without_controls(case)$x)
  expect_literal_draws(ar, function(weights) literal_robust_ar(with_errors(case, u, weights), 1))
  # Of the 128 sign patterns, the first is the data and the last their mirror.
  for (test in list(ar, run(wild_t_test), run(wild_t_test, estimator = "liml"))) {
    expect_equal(test$draws[1], test$statistic[[1]], tolerance = 1e-12, ignore_attr = TRUE)
  }
  expect_equal(ar$p.value, mean(ar$draws >= ar$draws[1]))
})

# leave_out_ar_test() and leave_out_t_test().

d <- judge_cases()
f <- judge_formula

for_each_judge_design("Q and each draw are literal", function(design) {
  expect_lt(max(abs(design$a[design$own]), abs(design$a %*% design$w)), 1e-9)
  test <- on_design(leave_out_ar_test, design, beta0 = 0.3, B = 9, seed = 2)
  u <- design$y - 0.3 * design$x
  expect_equal(test$statistic, c(Q = unname(form_of(design, u))))
  expect_draws(test, function(draw) form_of(design, draw$weights * design$rw %*% u))
  expect_equal(test$p.value, mean(test$draws >= test$statistic))
  signs <- resamples(test, 1)$weights
  expect_setequal(signs, c(-1, 1))
  expect_identical(signs, signs[match(design$unit, design$unit)])
})

test_that("Q takes several regressors, and t refuses them", {
  design <- judge_design("day", weighted = TRUE, regressors = c("x", "x2"))
  test <- on_design(leave_out_ar_test, design, beta0 = c(0.5, 0.1), B = 9, seed = 2)
  u <- design$y - design$x %*% c(0.5, 0.1)
  expect_equal(unname(test$statistic), form_of(design, u))
  expect_draws(test, function(draw) form_of(design, draw$weights * design$rw %*% u))
  expect_refusal(confint(test), "exactly one endogenous")
  expect_refusal(on_design(leave_out_t_test, design), "one endogenous")
})

for_each_judge_design("t is literal", function(design) {
  u <- design$y - 0.3 * design$x
  for (estimator in c("leave_out", "ujive")) {
    test <- on_design(leave_out_t_test, design, beta0 = 0.3, estimator = estimator)
    moment <- sum(u * moment_parts(design, estimator)$matrix %*% design$x)
    expected <- moment / sqrt(drop(literal_score_variance(design, estimator, u)))
    expect_equal(test$statistic, c(t = expected))
    expect_equal(test$p.value, 2 * pnorm(-abs(expected)))
    expect_equal(test$estimate, literal_heterogeneous(design, estimator)$b)
  }
})

test_that("the corrected t is literal, above and at its floor", {
  floored <- logical()
  for (data in list(d, transform(d, x = sin(seq_along(x)^2), y = cos(seq_along(y)^2)))) {
    for (cluster in list(NULL, "day")) {
      design <- judge_design(cluster, weighted = TRUE, d = data)
      u <- drop(design$y - 0.3 * design$x)
      signs <- fixed_signs(design)
      pairs <- form_of(design, signs * drop(design$r %*% design$x), signs * drop(design$rw %*% u))
      q <- mean(pairs^2)
      less <- drop(literal_score_variance(design, "leave_out", u)) - q
      test <- on_design(leave_out_t_test, design, beta0 = 0.3, variance = "corrected")
      expect_equal(test$statistic[[1]], form_of(design, design$x, u)[[1]] / sqrt(max(less, q)))
      floored <- c(floored, less < q)
    }
  }
  expect_setequal(floored, c(TRUE, FALSE))
})

test_that("the sets are exact, with strong and with weak instruments", {
  weak <- transform(d, x = sin(seq_along(x)^2), y = y - 0.5 * x)
  bounded <- logical()
  for (design in list(judge_design("batch", absorb = TRUE), judge_design(d = weak))) {
    sets <- list(
      expect_set_inverts(function(beta0) {
        on_design(leave_out_ar_test, design, beta0 = beta0, B = 99, seed = 1)
      }, "bootstrap")
    )
    for (form in list(list(), list(estimator = "ujive"), list(variance = "corrected"))) {
      run <- function(at) do.call(on_design, c(list(leave_out_t_test, design, beta0 = at), form))
      sets <- c(sets, list(expect_set_inverts(run, "normal")))
    }
    bounded <- c(bounded, vapply(sets, function(set) all(is.finite(set)), NA))
  }
  expect_identical(bounded, rep(c(TRUE, FALSE), each = 4))
})

test_that("a set at another level is that of the test at that level", {
  ar <- function(...) leave_out_ar_test(f, d, B = 199, seed = 1, ...)
  t <- function(...) leave_out_t_test(f, d, variance = "corrected", ...)
  for (run in c(ar, t)) {
    expect_equal(confint(run(beta0 = 7), level = 0.8), run(alpha = 0.2)$conf.set)
  }
})

test_that("adding controls to y or x changes nothing", {
  moved <- transform(d, y = y + 40 * w - 9 * cell^2, x = x - 25 * w + 100 * (cell == 4))
  for (cluster in list(NULL, "day")) {
    numbers <- function(data) {
      fit <- iv_fit(f, data, "leave_out", weights = size, cluster = cluster, absorb = TRUE)
      tests <- list(
        leave_out_ar_test(fit, B = 9, seed = 1), leave_out_j_test(fit, B = 9, seed = 1),
        leave_out_t_test(fit), leave_out_t_test(fit, variance = "corrected")
      )
      list(
        coef(fit)["x"], vcov(fit)["x", "x"], iv_strength(fit)$leave_out_f,
        lapply(tests, `[`, c("table", "draws", "conf.set"))
      )
    }
    expect_equal(numbers(moved), numbers(d), tolerance = 1e-7)
  }
})

test_that("the order of the rows changes no statistic", {
  for (procedure in c(leave_out_ar_test, leave_out_j_test)) {
    statistic <- function(data) procedure(f, data, B = 1, seed = 1, cluster = ~day)$statistic
    expect_equal(statistic(d[order(d$z), ]), statistic(d))
  }
})

test_that("a dropped row leaves the signs of the others in step with the data", {
  lone <- rbind(transform(d[1, ], cell = 9, day = 0), d)
  for (procedure in c(leave_out_ar_test, leave_out_j_test)) {
    expect_message(
      test <- procedure(f, lone, B = 9, seed = 1, cluster = ~day), "1 row of leverage one"
    )
    plain <- procedure(f, d, B = 9, seed = 1, cluster = ~day)
    expect_equal(test$draws, plain$draws)
    expect_identical(resamples(test, 4), resamples(plain, 4))
  }
})

test_that("few clusters give every pattern once, and a warning", {
  test <- leave_out_ar_test(f, d, seed = 1, cluster = d$day %% 5)
  expect_identical(test$B, 32L)
  expect_length(unique(lapply(1:32, resamples, result = test)), 32)
  expect_match(test$notes, "With 5 clusters the leave-out tests are not reliable", all = FALSE)
})

test_that("what the leave-out procedures cannot use is refused", {
  fit <- function(...) iv_fit(..., estimator = "leave_out")
  ujive <- function(...) iv_fit(..., estimator = "ujive")
  ijive <- function(...) iv_fit(..., estimator = "ijive")
  for (run in c(leave_out_ar_test, leave_out_t_test, leave_out_j_test, fit, ujive, ijive)) {
    expect_refusal(run(f, d, cluster = ~ day + batch), "one-way clusters")
    expect_refusal(run(f, d[names(d) != "day"], hac = 2), "hac|HAC")
    expect_refusal(run(y ~ 1 | x | judge, d, cluster = ~judge), "never (cluster )?by judge")
  }
  expect_refusal(leave_out_ar_test(f, d, B = 0), "`B` above zero")
  expect_refusal(leave_out_j_test(f, d, B = 0), "`B` above zero")
  expect_refusal(leave_out_t_test(f, d, estimator = "2sls"), "`estimator`")
  expect_refusal(leave_out_t_test(f, d, variance = "HC1"), "`variance`")
  expect_refusal(leave_out_t_test(f, d, 0, "ujive", variance = "corrected"), "belongs to")
})

test_that("a design that a test does not suit gets a note", {
  few <- y ~ w | x | z + x2
  expect_match(leave_out_ar_test(few, d, seed = 1)$notes, "so few instruments")
  expect_match(leave_out_t_test(few, d, variance = "corrected")$notes, "so few instruments")
  many <- y ~ poly(w, 5) | cell | x ~ judge + z
  expect_match(leave_out_t_test(many, d, estimator = "ujive")$notes, "UJIVE.*leave_out")
  expect_null(leave_out_t_test(many, d)$notes)
})

test_that("the three tests have the methods and records of the others", {
  withr::local_pdf(NULL)
  tests <- list(
    leave_out_ar_test(f, d, B = 99, seed = 1, cluster = ~day),
    leave_out_j_test(f, d, B = 99, seed = 1), leave_out_t_test(f, d),
    leave_out_t_test(f, d, variance = "corrected")
  )
  for (k in seq_along(tests)) {
    test <- tests[[k]]
    expect_identical(tidy(test)$p.value, test$p.value)
    expect_identical(glance(test)$statistic, test$statistic[[1]])
    expect_output(print(summary(test)), "Leave-out.*critical")
    expect_no_error(plot(test))
    if (!is.null(test$conf.set)) expect_no_error(plot(test, which = "p.value"))
    path <- withr::local_tempfile(fileext = ".json")
    write_record(test, path)
    expect_true(check_record(test, path))
  }
  expect_refusal(check_record(tests[[3]], path), "variance")
  expect_refusal(resamples(tests[[3]], 1), "bootstrap")
})

test_that("size_check() runs them on request", {
  wanted <- c("leave_out_ar", "leave_out_t", "leave_out_j")
  rates <- size_check(f, d, reps = 200, B = 19, tests = wanted, seed = 1, cluster = ~day)
  expect_identical(rates$test, wanted)
  expect_identical(rates$reps, rep(200L, 3))
  expect_rate(rate_of(rates, "Q", "bootstrap"), 0.05, 200)
  expect_output(print(rates), "leave_out_j +J +bootstrap")
  expect_refusal(size_check(f, d, B = 0, tests = "leave_out_ar"), "`B` above zero")
  expect_refusal(size_check(f, d, cluster = ~ day + batch), "one-way clusters")
  expect_refusal(size_check(f, d[names(d) != "day"], hac = 2), "`hac`")
})

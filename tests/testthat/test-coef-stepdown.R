# Three models that differ in their rows, order, clusters and estimator.
step_cases <- function() {
  d <- unequal_firms(8, 30)
  parts <- list(d[d$firm != "f3", ], d[rev(seq_len(200)), ], d[d$firm != "f1" & d$year > 2, ])
  parts[[2]]$firm <- factor(parts[[2]]$firm)
  list(
    firm_case(data = parts[[1]]), firm_case("x", effects = "year", data = parts[[2]]),
    firm_case(weighted = TRUE, data = parts[[3]])
  )
}

step_fits <- function(cases = step_cases()) lapply(cases, run_firms, procedure = iv_fit)

test_that("a cluster has one weight in every model, and the steps are Romano and Wolf's", {
  cases <- step_cases()
  parm <- c("x", "x", "w")
  beta0 <- c(0.7, 0.3, 0)
  for (draws in c(60, 999)) {
    test <- stepdown_test(step_fits(cases), parm, beta0, B = draws, seed = 1)
    expect_identical(test$B, as.integer(min(draws, 2^8)))
    weights <- lapply(seq_len(test$B), function(b) resamples(test, b)$weights)
    drawn <- vapply(1:3, function(k) {
      rows <- restriction_rows(cases[[k]], setNames(1, parm[k]))
      expect_equal(test$table$statistic[k], refit_statistic(cases[[k]], rows, beta0[k]))
      draw <- refit_draws(cases[[k]], rows, beta0[k])
      vapply(weights, function(own) draw(own[as.character(cases[[k]]$labels[[1]])]), 0)
    }, double(test$B))
    expect_equal(unname(test$draws), drawn, tolerance = 1e-7)
    sizes <- abs(test$table$statistic)
    reaches <- function(k, among) {
      mean(apply(abs(drawn[, among, drop = FALSE]), 1, max) >= sizes[k] * (1 - 1e-9))
    }
    steps <- vapply(1:3, function(k) reaches(k, sizes <= sizes[k]), 0)
    expect_equal(test$table$p.value, vapply(1:3, function(k) reaches(k, k), 0))
    expect_equal(test$table$p.adjusted, vapply(sizes, function(size) max(steps[sizes >= size]), 0))
  }
})

test_that("one model, or copies of it, give the wild t-test's p-value", {
  fit <- iv_fit(y ~ w | x | z1 + z2, unequal_firms(15), cluster = ~firm, estimator = "liml")
  alone <- wild_t_test(fit, beta0 = 0.4, estimator = "liml", B = 199, seed = 3)
  copies <- stepdown_test(list(fit, fit), beta0 = 0.4, B = 199, seed = 3)
  expect_equal(copies$table$p.adjusted, rep(alone$p.value, 2))
  expect_identical(stepdown_test(fit, c("x", "w", "x - w"))$table$term, c("x", "w", "x - w"))
})

test_that("labels are matched as text, however they are stored or combined", {
  d <- transform(unequal_firms(), id = 100000L * as.integer(factor(firm)), late = year > 6)
  other <- transform(d[rev(d$row), ], id = as.double(id), firm = factor(firm))
  for (cluster in list(~id, ~firm, ~firm^late, ~year + firm)) {
    fits <- lapply(list(d, other), function(own) iv_fit(y ~ x, own, cluster = cluster))
    test <- suppressWarnings(stepdown_test(fits, B = 49, seed = 1))
    expect_equal(test$draws[, 1], test$draws[, 2], label = deparse(cluster))
  }
})

test_that("formulas and fits without clusters take them from the call", {
  d <- unequal_firms()
  expected <- stepdown_test(
    list(iv_fit(y ~ x, d, cluster = ~firm), iv_fit(w ~ x, d, cluster = ~firm)), seed = 1
  )
  found <- stepdown_test(list(y ~ x, iv_fit(w ~ x, d)), data = d, cluster = ~firm, seed = 1)
  expect_identical(found$table, expected$table)
})

test_that("values that are named after the models are matched to them", {
  fit <- iv_fit(y ~ x + w, unequal_firms(), cluster = ~firm)
  run <- function(...) stepdown_test(list(a = fit, b = fit), ..., seed = 1)$table
  expect_identical(run(c(b = "w", a = "x"), c(b = 0, a = 1)), run(c("x", "w"), 1:0))
  expect_error(run(c(a = "x")), "named after all of `models`")
  expect_error(run(c("x", "w"), c(w = 0, x = 1)), "The names of `beta0` must be `x`")
})

test_that("a model that cannot be linked to the others is refused by name", {
  d <- unequal_firms()
  fit <- iv_fit(y ~ x, d, cluster = ~firm)
  saved <- fit
  saved$design$cluster_labels <- NULL
  expect_error(stepdown_test(list(fit, wage = iv_fit(y ~ x, d))), "needs clusters.*`wage`")
  expect_error(stepdown_test(list(fit, saved)), "saved without them.*`\\(2\\)`")
  expect_error(stepdown_test(list(fit, fit), "w"), "names no coefficient.*`\\(1\\)`")
  expect_error(stepdown_test(list(fit, fit), beta0 = 1:3), "one for each of the 2 tests")
  expect_error(stepdown_test(list(fit, 3)), "`model` must be")
  expect_error(stepdown_test(list()), "`models` must be a list")
  expect_error(stepdown_test(list(fit), B = 0), "`B` must be")
})

test_that("a step-down test prints, plots, tidies and is recorded", {
  fits <- setNames(step_fits(), c("a", "b", "c"))
  test <- stepdown_test(fits, "x", seed = 1)
  expect_output(print(test), "3 tests in 8 clusters.*p.adjusted.*for the tests together")
  expect_identical(tidy(test)$model, c("a", "b", "c"))
  withr::local_pdf(NULL)
  expect_no_error(plot(test))
  path <- withr::local_tempfile(fileext = ".json")
  write_record(test, path)
  expect_no_error(suppressMessages(check_record(stepdown_test(fits, "x", seed = 1), path)))
  expect_error(check_record(stepdown_test(fits[c(1, 3, 2)], "x", seed = 1), path), "differ")
})

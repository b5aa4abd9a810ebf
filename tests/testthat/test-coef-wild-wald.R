for (name in names(cluster_designs)) {
  test_that(paste("the Wald test's draws are those of refitting:", name), {
    for (endogenous in list(NULL, "x", c("x", "x2"))) {
      case <- do.call(firm_case, c(list(endogenous), cluster_designs[[name]]))
      rows <- restriction_rows(case, c(x = 1, v = -1), c(w = 1))
      run <- function() {
        run_firms(wild_wald_test, case, parm = c("x - v", "w"), beta0 = 1:0, B = 40, seed = 1)
      }
      if (is.na(refit_statistic(case, rows, 1:0))) {
        expect_error(run(), "two-way variance is indefinite")
      } else {
        expect_refit_draws(suppressWarnings(run()), case, rows)
      }
    }
  })
}

test_that("its jackknife scores are those of refitting", {
  for (design in one_way_designs) {
    case <- do.call(firm_case, design)
    test <- run_firms(
      wild_wald_test, case, parm = c("x", "w + v"), scores = "jackknife", B = 40, seed = 1
    )
    expect_refit_draws(test, case, restriction_rows(case, c(x = 1), c(w = 1, v = 1)), "jackknife")
  }
})

test_that("the insurance data give boottest's F", {
  test <- wild_wald_test(insurance_fit(), parm = c("post_self", "post"), beta0 = c(0.04, 0))
  expect_equal(unname(test$statistic), 26.6776, tolerance = 2e-6)
  expect_identical(test$p.value, 2 / 256)
  far <- wild_wald_test(insurance_fit(), parm = c("post_self", "post"), beta0 = 10)
  expect_identical(far$p.value, 2 / 256)
})

test_that("one restriction gives the square of the t-test, and any basis of several one test", {
  for (endogenous in list(NULL, "x")) {
    run <- function(test, ...) run_firms(test, firm_case(endogenous), ..., B = 99, seed = 1)
    expect_equal(
      as.vector(run(wild_wald_test, parm = "x - w", beta0 = 0.2)$draws),
      as.vector(run(wild_t_test, parm = "x - w", beta0 = 0.2)$draws)^2
    )
    plain <- run(wild_wald_test, parm = c("x", "w"), beta0 = c(w = 0.1, x = 0.5))
    mixed <- run(wild_wald_test, parm = c("1000 * (x + w)", "x - w"), beta0 = c(600, 0.4))
    expect_equal(plain[c("table", "draws")], mixed[c("table", "draws")])
  }
})

test_that("its F reference is car's test with the fit's variance", {
  skip_if_not_installed("car")
  fit <- iv_fit(y ~ w + v | x | z1 + z2, unequal_firms(), cluster = ~firm)
  theirs <- car::linearHypothesis(fit, c("x = 0.5", "w - v = 0"), test = "F")
  ours <- wild_wald_test(fit, parm = c("x", "w - v"), beta0 = c(0.5, 0), B = 0)
  expect_equal(c(ours$statistic[[1]], ours$p.value), c(theirs$F[2], theirs$`Pr(>F)`[2]))
})

test_that("restrictions that cannot be tested are refused with the cause", {
  d <- transform(unequal_firms(), three = factor(row %% 3), twice = 2 * w)
  expect_refused <- function(text, formula, ...) {
    expect_error(
      suppressMessages(wild_wald_test(formula, d, ...)), text, class = "econboot_input_error"
    )
  }
  expect_refused("must give the restrictions", y ~ x)
  expect_refused("Number 3 is a combination", y ~ x + w, parm = c("x", "w", "x - w"))
  expect_refused("`twice` is a fixed effect, or is collinear", y ~ w + twice, parm = "w - twice")
  expect_refused("more clusters than", y ~ x + w + v, parm = c("x", "w", "v"), cluster = ~three)
  expect_refused("not singular", y ~ firm, parm = c("firmf2", "firmf3"), cluster = ~firm)
  expect_refused("`beta0` must be", y ~ x + w, parm = c("x", "w"), beta0 = 1:3)
  expect_error(wild_wald_test(iv_fit(y ~ x | z1, d, "liml"), parm = "x"), "It is by LIML")
  expect_error(confint(wild_wald_test(y ~ x + w, d, c("x", "w"), B = 9)), "no confidence set")
})

test_that("a fit by OLS is tested by OLS", {
  d <- unequal_firms()
  ignored <- wild_wald_test(iv_fit(y ~ w | x | z1, d, "ols"), parm = c("x", "w"), B = 9, seed = 1)
  expect_equal(ignored$draws, wild_wald_test(y ~ x + w, d, c("x", "w"), B = 9, seed = 1)$draws)
})

test_that("the first stage and the reduced form are fits that the tests take", {
  d <- unequal_firms()
  fit <- iv_fit(y ~ w | x | z1 + z2, d, weights = size, cluster = ~firm, absorb = ~year)
  stages <- list(x = first_stage(fit)$x, y = reduced_form(fit))
  for (name in names(stages)) {
    formula <- reformulate(c("w", "z1", "z2"), name)
    direct <- iv_fit(formula, d, weights = size, cluster = ~firm, absorb = ~year)
    expect_equal(coef(summary(stages[[name]])), coef(summary(direct)))
    tests <- lapply(list(stages[[name]], direct), wild_wald_test, parm = c("z1", "z2"), seed = 1)
    expect_equal(tests[[1]]$table, tests[[2]]$table)
  }
  expect_identical(reduced_form(fit, "CV3")$vcov_type, "CV3")
  expect_error(reduced_form(lm(y ~ x, d)), "`fit` must be")
})

test_that("a Wald test prints, plots, tidies and is recorded", {
  test <- wild_wald_test(y ~ x + w, unequal_firms(), c("x - w", "w"), cluster = ~firm, seed = 1)
  expect_output(print(test), "x - w is 0 and\\s+the\\s+coefficient\\s+of\\s+w\\s+is\\s+0")
  expect_identical(tidy(test)$reference, c("chisq", "F", "bootstrap"))
  withr::local_pdf(NULL)
  expect_no_error(plot(test))
  path <- withr::local_tempfile(fileext = ".json")
  write_record(test, path)
  expect_no_error(suppressMessages(check_record(test, path)))
})

quick_check <- function(..., reps = 20) {
  size_check(..., reps = reps, B = 9, alpha = 0.5, seed = 1)
}

test_that("every test is checked, under the labels of its own table", {
  d <- clean_data()
  check <- quick_check(clean_formula, d, reps = 100)
  expect_named(check, c("test", "statistic", "reference", "rate", "se", "reps"))
  usual <- with(test_catalogue(), test[!on_request & !names_columns])
  expect_identical(unique(check$test), usual)
  for (name in c("wild_t", "ar", "clr", "sargan", "jackknife_j", "hansen", "dwh")) {
    table <- call_linear(paste0(name, "_test"), clean_formula, d)$table
    own <- check[check$test == name, ]
    expect_identical(paste(own$statistic, own$reference), paste(table$statistic, table$reference))
  }
  # The model is easy, so a false null hypothesis anywhere would stand out.
  expect_lt(max(abs(check$rate[check$reference == "bootstrap"] - 0.5)), 0.2)
})

test_that("the design reports HFUL and keeps the real first-stage F", {
  d <- clean_data()
  design <- attr(quick_check(clean_formula, d, tests = "ar"), "design")
  expect_equal(design$coefficient, coef(iv_fit(clean_formula, d, estimator = "hful"))[["x"]])
  expect_equal(c(design$real_f, design$simulated_f), rep(35.9122244, 2))
  endogeneity <- function(beta0) {
    attr(quick_check(clean_formula, d, tests = "ar", beta0 = beta0), "design")$endogeneity
  }
  expect_true(endogeneity(1) > design$endogeneity && endogeneity(4) < 0)
})

# One sample's residuals move these rates by about a point, so the check is right on average.
test_that("it finds the sizes of a design in which they are known", {
  checks <- lapply(1:20, function(seed) {
    d <- simulate_design("many_instruments", n = 200, l = 100, rho = 0.8, seed = seed)
    size_check(design_model(d), reps = 75, B = 0, seed = seed, tests = "ar")
  })
  rates <- do.call(rbind, checks)
  expect_rate(mean(rate_of(rates, "AR", "F")), 0.05, 1500)
  expect_rate(mean(rate_of(rates, "AR", "chisq")), 1 - pf(qchisq(0.95, 100) / 100, 100, 100), 1500)
})

test_that("heteroskedasticity and clusters carry over", {
  withr::local_seed(1)
  d <- data.frame(z = rep(rnorm(100), 4), g = rep(1:100, 4), e = rep(rnorm(100), 4))
  d$x <- d$z + rnorm(400)
  d$y <- d$z * rnorm(400)
  run <- function(...) size_check(y ~ x | z, d, reps = 400, B = 39, seed = 1, ...)
  check <- run(tests = c("ar", "wild_ar"))
  expect_gt(min(check$rate[check$test == "ar"]), 0.12)
  expect_rate(rate_of(check, "AR", "bootstrap", "wild_ar"), 0.05, 400)
  expect_output(print(check), "F [0-9.]+\\+.*too\\s+often")
  d$y <- d$e + rnorm(400)
  check <- run(cluster = ~g)
  expect_identical(unique(check$test), c("wild_t", "wild_ar", "wild_dwh"))
  expect_rate(check$rate[check$reference == "bootstrap"], 0.05, 400)
  expect_match(attr(check, "skipped")[["ar"]], "cannot use clusters")
  expect_output(print(check), "100 clusters.*do not apply")
})

test_that("rates depend on neither units, weighting by hand, threads nor the other tests", {
  d <- clean_data()
  all <- quick_check(clean_formula, d, threads = 1)
  rescaled <- transform(d, y = 100 * y + 3 * x - w, x = x / 50 + 7, z1 = 1e4 * z1 + z2)
  expect_identical(quick_check(clean_formula, rescaled, threads = 2)$rate, all$rate)
  some <- quick_check(iv_fit(clean_formula, d), tests = c("dwh_test", "k"))
  expect_identical(some$rate, all$rate[all$test %in% c("k", "dwh")])
  root <- sqrt(d$g)
  by_hand <- with(d, iv_matrices(
    root * y, root * x, root * cbind(z1, z2), root * cbind(1, w), intercept = FALSE
  ))
  weighted <- size_check(clean_formula, d, 20, 9, alpha = 0.5, seed = 1, weights = g)
  expect_identical(weighted$rate, quick_check(by_hand)$rate)
})

test_that("two regressors and rows of leverage one are handled", {
  d <- transform(clean_data(), x2 = z2 + sin(1:60), z3 = cos(1:60), lone = 1:60 == 1)
  check <- expect_silent(quick_check(y ~ w | x + x2 | z1 + z2 + z3 + lone, d))
  expect_identical(row.names(attr(check, "design")), c("x", "x2"))
  expect_named(attr(check, "skipped"), c("wild_t", "pretest_t", "clr"))
  expect_identical(unique(check$reps), 20L)
})

test_that("a checkpoint belongs to its data", {
  path <- withr::local_tempfile()
  d <- clean_data()
  first <- quick_check(clean_formula, d, checkpoint = path)
  expect_identical(quick_check(clean_formula, d, checkpoint = path), first)
  d$z1[7] <- 0
  expect_error(
    quick_check(clean_formula, d, checkpoint = path), "model differs",
    class = "econboot_error"
  )
})

test_that("what cannot be checked is refused", {
  refused <- function(pattern, model, ...) {
    expect_error(quick_check(model, clean_data(), ...), pattern, class = "econboot_error")
  }
  refused("no endogenous regressor", y ~ w | w + z1)
  refused("\"sargan\" must apply.*just identified", y ~ x | z1, tests = c("ar", "sargan"))
  refused("`tests` must be one of", clean_formula, tests = "t")
  refused("`beta0`", clean_formula, beta0 = 1:2)
})

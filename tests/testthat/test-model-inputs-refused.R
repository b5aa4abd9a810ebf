# Ordinary inputs that have no answer, and must get an error that names the cause.

d <- clean_data()
f <- clean_formula

for_each_function("a degenerate model is refused with its cause", function(name) {
  refused <- function(cause, ...) expect_refusal(suppressMessages(call_linear(name, ...)), cause)
  refused("instruments reproduce `x`", y ~ x + w | z1 + rest + w, transform(d, rest = x - z1))
  refused("1 excluded instrument.* 2 endogenous", y ~ x + w | z1, d)
  refused("`x` is constant", f, transform(d, x = 3))
  refused("`z2` is zero", f, transform(d, z2 = 0))
  refused("fit `y` perfectly", f, transform(d, y = 1 + 2 * x - w))
  refused("no rows", f, d[0, ])
  refused("no rows", f, d, subset = g > 6)
  refused("more rows than instruments", f, d[1:4, ])
  refused("`factor\\(z1\\)` has one for each of the 60 rows", y ~ x | factor(z1), d)
})

for_each_function("an infinite value is refused with its column", function(name) {
  for (column in c("y", "x", "w", "z2")) {
    d[5, column] <- -Inf
    expect_refusal(call_linear(name, f, d), sprintf("infinite value in `%s`", column))
    d[5, column] <- 1
  }
  expect_refusal(call_linear(name, y ~ x | z1 + log(g - 1), d), "log\\(g - 1\\)")
  expect_refusal(call_linear(name, y ~ x | poly(z1, 2), transform(d, z1 = 1 / (g - 1))), "`z1`")
  expect_refusal(call_linear(name, f, d, weights = 1 / (g - 1)), "`weights` must be finite")
})

for_each_function(
  "a model with no endogenous regressor has nothing to test",
  function(name) {
    # The diagnosis takes least squares.
    for (formula in c(if (name != "iv_diagnose") y ~ x + w, y ~ x + w | x + w + z1)) {
      expect_refusal(call_linear(name, formula, d), "no endogenous regressor")
    }
  },
  setdiff(linear_functions, "iv_fit")
)

for_each_function(
  "a just-identified model has no restriction to test",
  function(name) {
    for (formula in c(y ~ w | x | z1, y ~ w | x | z1 + I(2 * z1))) {
      expect_refusal(call_linear(name, formula, d), "just identified")
    }
  },
  overidentification_tests
)

for_each_function("clusters are used or refused, never ignored", function(name) {
  d$id <- replace(rep(1:20, 3), 4, NA)
  d$z1[8] <- NA
  kept <- na.omit(d[d$g != 1, ])
  attempt <- function(...) tryCatch(linear_numbers(name, ...), econboot_error = conditionMessage)
  direct <- attempt(f, d, subset = g != 1, weights = abs(u), cluster = ~id)
  expect_equal(attempt(iv_fit(f, kept, weights = abs(u), cluster = ~id)), direct)
  needs_rows <- c("jackknife_j_test", "sargan_test", "pretest_t_test", "jackknife_ar_test")
  if (name %in% needs_rows) {
    expect_match(direct, "cannot use clusters")
  } else {
    expect_type(direct, "double")
    expect_false(isTRUE(all.equal(direct, attempt(f, kept, weights = abs(u)))))
  }
})

test_that("fewer clusters than moments are refused with both counts", {
  many <- y ~ w | x | poly(z1, 4) + poly(z2, 4)
  expect_refusal(hansen_test(many, d, cluster = ~g), "6 clusters.* (8|10) |(8|10) .*6 clusters")
  expect_refusal(iv_fit(many, d, "gmm", cluster = ~g), "6 clusters.* (8|10) |(8|10) .*6 clusters")
})

for_each_function(
  "too many draws are refused before the data are read",
  function(name) expect_refusal(call_linear(name, f, stop(), draws = 1e12), "`B`.*10,000,000"),
  setdiff(linear_functions, c("iv_fit", "iv_strength", "jackknife_ar_test", "leave_out_t_test"))
)

test_that("a continuous variable made into a factor is refused", {
  withr::local_seed(1)
  big <- data.frame(y = rnorm(3e4), x = rnorm(3e4), z = runif(3e4), g = gl(300, 100))
  expect_refusal(iv_fit(y ~ x | as.character(z + x), big), "fewer levels than")
  big$level <- factor(round(big$z, 5))
  big$text <- as.character(big$level)
  expect_refusal(iv_fit(y ~ x | text, big), "at most 20,000 columns.*text`")
  for (formula in c(y ~ x | level, y ~ level | x | z, y ~ level | z, y ~ x | g:level)) {
    expect_refusal(iv_fit(formula, big), "at most 20,000 columns.*level`")
  }
  wide <- Matrix::sparseMatrix(1, 1, dims = c(3e4, 1e6))
  expect_refusal(iv_matrices(big$y, big$x, wide), "at most 20,000 columns")
})

# Ordinary inputs that must give the same answer as their plain equivalent, in every function.

d <- clean_data()
f <- clean_formula

clean <- lapply(stats::setNames(nm = linear_functions), linear_numbers, f, d)

expect_clean <- function(name, ...) {
  expect_equal(linear_numbers(name, ...), clean[[name]], tolerance = 1e-8)
}

expect_alike <- function(name, object, expected, tolerance = 1e-8) {
  numbers <- function(arguments) do.call(linear_numbers, c(name, arguments))
  expect_equal(numbers(object), numbers(expected), tolerance = tolerance)
}

for_each_function("a redundant instrument is dropped by name", function(name) {
  redundant <- y ~ x + w | z1 + z2 + w + I(z1 - 2 * z2 + 5)
  expect_message(call_linear(name, redundant, d), "I(z1 - 2 * z2 + 5)", fixed = TRUE)
  expect_clean(name, redundant, d)
})

for_each_function("an instrument that the controls span is dropped", function(name) {
  spanned <- y ~ w + factor(g) | x | z1 + z2 + sqrt(g)
  expect_message(call_linear(name, spanned, d), "sqrt(g)", fixed = TRUE)
  expect_alike(name, list(spanned, d), list(y ~ w + factor(g) | x | z1 + z2, d))
})

for_each_function("a redundant control changes nothing", function(name) {
  expect_clean(name, y ~ w + I(3 * w) | x | z1 + z2, d)
})

for_each_function("units do not matter", function(name) {
  expect_clean(name, f, transform(d, z1 = z1 * 1e9, z2 = z2 * 1e-9))
  expect_clean(name, f, transform(d, x = x + 1e4))
  d$year <- 1980 + seq_len(60) %% 21
  expect_alike(
    name, list(y ~ w + year + I(year^2) + I(year^3) | x | z1 + z2, d),
    list(y ~ w + poly(year, 3) | x | z1 + z2, d),
    tolerance = 1e-6
  )
})

for_each_function("a dummy that marks one row gives no NaN", function(name) {
  d$mark <- seq_len(60) == 7
  for (formula in c(y ~ w | x | z1 + z2 + mark, y ~ w + mark | x | z1 + z2)) {
    numbers <- linear_numbers(name, formula, d)
    # Such an instrument changes the advice, and with it the diagnosis's last lines.
    if (name != "iv_diagnose") expect_identical(is.na(numbers), is.na(clean[[name]]))
    expect_false(any(is.nan(numbers)))
  }
})

for_each_function(
  "a row of leverage one is dropped, with a message",
  function(name) {
    marked <- y ~ w | x | z1 + z2 + I(seq_len(60) == 7)
    said <- capture_messages(call_linear(name, marked, d))
    expect_match(said, "1 row of leverage one", all = FALSE)
    expect_alike(name, list(marked, d), list(f, d[-7, ]))
  },
  c("jackknife_j_test", "jackknife_ar_test", leave_out_tests)
)

for_each_function("the order within an interaction does not matter", function(name) {
  swapped <- y ~ x + w * g | z1 + z2 + g * w
  expect_silent(call_linear(name, swapped, d))
  expect_alike(name, list(swapped, d), list(y ~ w * g | x | z1 + z2, d))
})

for_each_function("unused levels, text and logicals are read as lm reads them", function(name) {
  d$level <- factor(d$g %% 3, -1:4)
  d$text <- c("b", "a")[1 + (d$g > 3)]
  d$flag <- d$z2 > 0
  plain <- y ~ w + I(1 * (g %% 3 == 1)) + I(1 * (g %% 3 == 2)) | x | z1 + I(1 * (g <= 3)) + I(+flag)
  expect_silent(call_linear(name, y ~ w + level | x | z1 + text + flag, d))
  expect_alike(name, list(y ~ w + level | x | z1 + text + flag, d), list(plain, d))
})

for_each_function("a missing instrument drops its row from every stage", function(name) {
  d$z2[c(3, 9)] <- NA
  expect_alike(name, list(f, d), list(f, d[-c(3, 9), ]))
  expect_output(print(call_linear(name, f, d)), "2 (\\w+ )*(missing|incomplete)")
})

for_each_function("subset with weights and missing values is filtering first", function(name) {
  d$size <- replace(abs(d$u), 5, NA)
  d$z1[8] <- NA
  expect_equal(
    linear_numbers(name, f, d, subset = g != 1, weights = size),
    linear_numbers(name, f, na.omit(d[d$g != 1, ]), weights = size)
  )
})

for_each_function("a weight of zero deletes its row", function(name) {
  expect_alike(name, list(f, d, weights = rep(0:1, c(20, 40))), list(f, d[-(1:20), ]))
})

for_each_function("names in backticks, tibbles and labelled columns are ordinary", function(name) {
  skip_if_not_installed("haven")
  odd <- stats::setNames(d, c("z 1", "z-2", "2 w", "u", "g", "x", "log y"))
  expect_clean(name, `log y` ~ x + `2 w` | `z 1` + `z-2` + `2 w`, odd)
  expect_clean(name, f, tibble::as_tibble(lapply(d, haven::labelled, c(none = 0))))
})

for_each_function("an integer64 column is its value", function(name) {
  skip_if_not_installed("bit64")
  whole <- round(10 * d)
  long <- list2DF(lapply(whole, bit64::as.integer64))
  formula <- y ~ x + I(w / 3) | z1 + I(z2 * 0.5) + I(w / 3)
  expect_equal(
    linear_numbers(name, formula, long, weights = g / 7),
    linear_numbers(name, formula, whole, weights = g / 7)
  )
})

for_each_function("an offset is subtracted from the response", function(name) {
  expect_alike(name, list(y ~ w + offset(g) | x | z1 + z2, d), list(f, transform(d, y = y - g)))
})

for_each_function("a fit brings its own data", function(name) {
  fit <- local({
    d <- clean_data()
    fit <- iv_fit(y ~ x + w | z1 + z2 + w, d)
    d <- d[1:10, ]
    fit
  })
  expect_clean(name, fit)
})

for_each_function("matrices and other packages' fits are the same model", function(name) {
  skip_if_not_installed("AER")
  sparse <- Matrix::Matrix(cbind(d$z1, d$z2), sparse = TRUE)
  expect_clean(name, iv_matrices(d$y, d$x, sparse, d$w))
  expect_clean(name, AER::ivreg(f, data = d))
})

for_each_function("integers and a single regressor are ordinary", function(name) {
  whole <- round(10 * d)
  single <- y ~ 0 + x | 0 + z1 + z2
  expect_alike(name, list(single, list2DF(lapply(whole, as.integer))), list(single, whole))
})

d <- series_data()
f <- y ~ x + w | z

fit_series <- function(..., degree = 3) partial_lm(..., degree = degree, B = 19, seed = 1)
fit_given <- function(...) fit_series(..., basis = "given", degree = NULL)

expect_same_fit <- function(object, expected, tolerance = 1e-8) {
  numbers <- function(fit) c(fit$table$value, fit$table$p.value, fit$draws, fit$nobs, fit$rank)
  expect_equal(numbers(object), numbers(expected), tolerance = tolerance)
}

test_that("units and the order of rows do not matter", {
  for (basis in c("polynomial", "spline")) {
    run <- function(data, ...) partial_lm(y ~ x + w | z + s, data, basis, seed = 1, ...)
    moved <- transform(d, z = 1e9 * (z + 2000), s = -1e-9 * s, x = x + 1e4, y = y - 1e4)
    expect_same_fit(run(moved, B = 19), run(d, B = 19))
    expect_equal(run(d[80:1, ], B = 0)$table, run(d, B = 0)$table)
  }
  scaled <- fit_series(f, transform(d, x = 1e9 * x, w = 1e-9 * w))
  expect_equal(scaled$t_draws, fit_series(f, d)$t_draws)
  d$year <- 1980 + seq_len(80) %% 21
  raw <- fit_given(y ~ x | year + I(year^2) + I(year^3), d)
  expect_same_fit(raw, fit_series(y ~ x | year, d), tolerance = 1e-6)
})

test_that("redundant terms are dropped", {
  expect_message(fit <- fit_given(y ~ x | g + z + sqrt(as.integer(g)), d), "sqrt")
  expect_same_fit(fit, fit_given(y ~ x | g + z, d))
  expect_same_fit(fit_series(y ~ x + w | z + I(3 * z), d), fit_series(f, d))
  d$dummy <- as.double(d$s > 0)
  spanned <- y ~ x | dummy * (z + I(z^2)) + I(z^3)
  expect_same_fit(fit_series(y ~ x | dummy + z, d), fit_given(spanned, d))
})

test_that("rows are chosen as lm chooses them", {
  d$size[c(5, 11:20)] <- c(NA, double(10))
  d$z[8] <- NA
  fit <- partial_lm(f, d, B = 19, seed = 1, subset = g != 1, weights = size)
  kept <- na.omit(d[d$g != 1 & !d$size %in% 0, ])
  expect_same_fit(fit, partial_lm(f, kept, B = 19, seed = 1, weights = size))
  expect_output(print(fit), "2 with missing values")
  expect_length(resamples(fit, 1)$v_rows, nrow(kept))
})

test_that("columns of every ordinary kind are read as their values", {
  skip_if_not_installed("haven")
  skip_if_not_installed("bit64")
  whole <- round(100 * d[c("y", "x", "w", "z")])
  labelled <- function(column) haven::labelled(column, c(none = 0))
  for (convert in c(as.integer, bit64::as.integer64, labelled)) {
    expect_same_fit(fit_series(f, tibble::as_tibble(lapply(whole, convert))), fit_series(f, whole))
  }
  odd <- stats::setNames(whole, c("log y", "x 1", "2 w", "z-1"))
  expect_same_fit(fit_series(`log y` ~ `x 1` + `2 w` | `z-1`, odd), fit_series(f, whole))
  d$level <- factor(d$g, 0:12)
  d$text <- letters[d$g]
  expect_same_fit(expect_silent(fit_given(y ~ x | level, d)), fit_given(y ~ x | text, d))
  expect_same_fit(fit_series(y ~ I(s > 0) | z, d), fit_series(y ~ I(1 * (s > 0)) | z, d))
  expect_same_fit(fit_series(y ~ x + offset(s) | z, d), fit_series(I(y - s) ~ x | z, d))
})

test_that("a control that marks one row removes it from the estimate", {
  fit <- fit_given(y ~ x | z + I(seq_along(z) == 7), d)
  expect_equal(vcov(fit), vcov(fit_given(y ~ x | z, d[-7, ])))
  expect_false(anyNA(fit$t_draws))
})

test_that("a model with no answer is refused with its cause", {
  expect_refusal(fit_series(f, d, degree = 78), "degrees of freedom.*80 rows.*rank 79")
  expect_refusal(fit_given(y ~ x | factor(z), d), "fewer levels than")
  expect_refusal(fit_series(f, d[1, ]), "degrees of freedom")
  expect_refusal(fit_series(y ~ x + I(z^2) | z, d), "reproduces `I\\(z\\^2\\)`")
  for (value in c(0, 3)) {
    expect_refusal(fit_series(y ~ x | z, transform(d, x = value)), "reproduces `x`")
  }
  expect_refusal(fit_series(f, transform(d, y = x + z^3)), "fit `y` perfectly")
  expect_refusal(fit_series(f, transform(d, y = 2)), "fit `y` perfectly")
  expect_refusal(fit_series(f, d[0, ]), "no rows")
  expect_refusal(fit_series(f, transform(d, z = replace(z, 2, Inf))), "infinite value in `z`")
  expect_refusal(fit_series(y ~ 1 | z, d), "at least one linear regressor")
  expect_refusal(fit_series(y ~ x | 1, d), "at least one variable after the bar")
  expect_refusal(fit_series(y ~ x | g, d), "`g` is categorical")
})

test_that("bad arguments are refused by name", {
  for (formula in c(y ~ x + z, y ~ x | z | s, ~ x | z)) {
    expect_refusal(partial_lm(formula, d), "with one bar")
  }
  expect_refusal(partial_lm(d), "`formula` must be a formula")
  expect_refusal(partial_lm(y ~ . | ., d), "one part")
  expect_refusal(partial_lm(y ~ x | nowhere, d), "nowhere")
  expect_refusal(partial_lm(f, d, "fourier"), "`basis` must be one of")
  expect_refusal(partial_lm(f, d, degree = 2.5), "`degree` must be a whole number")
  expect_refusal(partial_lm(f, d, "spline", df = 2), "`df` must be a whole number from 3")
  expect_refusal(partial_lm(f, d, "spline", degree = 2), "`degree` applies only")
  expect_refusal(partial_lm(f, d, vcov = "CJN", cluster = ~g), "cluster")
  expect_refusal(partial_lm(f, d, vcov = "CJN", B = 99), "has no bootstrap")
})

test_that("work past a limit is refused", {
  d$ten <- outer(d$z, 1:10, function(z, k) sin(k * z))
  expect_refusal(partial_lm(y ~ x | ten, d, degree = 50), "at most 2,?000 terms.*75,?394,?027,?566")
  expect_refusal(partial_lm(y ~ x | ten, d, "spline", df = 200), "at most 2,?000 terms")
  expect_refusal(partial_lm(f, d, degree = 1e9), "`degree`.*2,000")
  expect_refusal(partial_lm(f, d, B = 1e12), "`B`.*10,000,000")
  big <- series_data(30000)
  expect_refusal(partial_lm(f, big, vcov = "CJN"), "at most 5,?000 rows")
  expect_refusal(partial_lm(y ~ x | factor(round(z, 5)), big, "given"), "at most 20,000 columns")
})

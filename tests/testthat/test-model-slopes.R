# Absorbed varying slopes give the answer of the same columns written as controls.

f <- y ~ w | x | z1 + z2 + z3

test_that("estimates and errors are those of the controls", {
  expect_as_slopes(function(...) slope_numbers(iv_fit(..., vcov = "HC1")))
  for (estimator in c("liml", "ujive", "hful", "leave_out")) {
    expect_as_slopes(
      function(...) slope_numbers(iv_fit(..., estimator = estimator)), c("two", "alone"),
      instruments = "judge + z1"
    )
  }
})

for_each_function("statistics and draws are those of the controls", function(name) {
  expect_as_slopes(function(...) linear_numbers(name, ...), c("two", "alone"))
}, setdiff(linear_functions, c("hansen_test", "iv_diagnose", "size_check")))

test_that("so are CV2, CV3 and the leave-out fit, for slopes within clusters and across them", {
  numbers <- function(...) {
    cv2 <- iv_fit(..., vcov = "CV2")
    list(
      slope_numbers(cv2), cv2$degrees[["x"]], slope_numbers(iv_fit(..., vcov = "CV3")),
      coef(iv_fit(..., estimator = "leave_out"))[["x"]]
    )
  }
  expect_as_slopes(numbers, c("trends", "two", "crossed"), cluster = ~region)
  expect_as_slopes(numbers, "pairs", cluster = ~town)
})

test_that("so is the wild bootstrap by clusters, and nested slopes count in full", {
  wild <- function(...) linear_numbers("wild_t_test", ...)
  expect_as_slopes(wild, c("trends", "crossed"), cluster = ~town)
  expect_as_slopes(wild, c("alone", "pairs"), cluster = ~a)
  d <- slopes_data()
  absorbed <- iv_fit(f, d, absorb = ~ a[v], cluster = ~a)
  controls <- suppressMessages(
    iv_fit(y ~ w + factor(a):v | x | z1 + z2 + z3, d, absorb = ~a, cluster = ~a)
  )
  expect_equal(slope_numbers(absorbed), slope_numbers(controls))
  expect_match(absorbed$notes, "fit 3 rows exactly", all = FALSE)
})

test_that("every way to write slopes gives one model", {
  d <- slopes_data()
  fit <- iv_fit(f, d, absorb = ~ a[year] + b)
  same <- function(other) expect_equal(slope_numbers(other), slope_numbers(fit))
  same(iv_fit(y ~ w | a[year] + b | x ~ z1 + z2 + z3, d))
  same(iv_fit(y ~ w | b | x ~ z1 + z2 + z3, d, absorb = ~ (a[[t]]) + a))
  same(iv_fit(f, d, absorb = ~ a + b + a[year, 3 * t + 1]))
  same(iv_fit(f, transform(d, day = as.POSIXct("2020-01-01", "UTC") + t), absorb = ~ a[day] + b))
  same(iv_fit(with(d, iv_matrices(y, x, cbind(z1, z2, z3), w, absorb = ~ a[year] + b))))
  expect_output(print(fit), "a \\(15\\), a\\[\\[year\\]\\] \\(15\\), b \\(6\\)")
  expect_identical(glance(fit)[["FE: a[[year]]"]], 15L)
})

test_that("slopes alone leave the model its constant, or its lack of one", {
  d <- slopes_data()
  for (constant in c("1", "0")) {
    model <- function(more) stats::as.formula(paste("y ~", constant, "+ w", more, "| x | z1"))
    absorbed <- iv_fit(model(""), d, absorb = ~ b[[v]])
    controls <- iv_fit(model("+ factor(b):v"), d)
    expect_identical("(Intercept)" %in% names(coef(absorbed)), constant == "1")
    expect_equal(coef(absorbed), coef(controls)[names(coef(absorbed))])
    expect_equal(glance(absorbed)$r.squared, glance(controls)$r.squared)
    expect_equal(predict(absorbed, transform(d, v = -v)), predict(controls, transform(d, v = -v)))
  }
})

test_that("fixef() gives the slopes, and predict() only what they identify", {
  d <- slopes_data()
  fit <- iv_fit(f, d, absorb = ~ b[year, v], weights = wt)
  own <- y ~ 0 + factor(b) + factor(b):year + factor(b):v + w | x | z1 + z2 + z3
  controls <- coef(iv_fit(own, d, weights = wt))
  expect_named(fixef.iv_fit(fit), c("b", "b[[year]]", "b[[v]]"))
  expect_equal(
    unname(unlist(fixef.iv_fit(fit))), unname(controls[startsWith(names(controls), "factor")])
  )
  expect_as_slopes(function(...) {
    predict(iv_fit(...), transform(d, v = v + 1, t = rev(t), year = rev(year))[-(1:7), ])
  })
  trends <- iv_fit(f, d, absorb = ~ a[year] + year)
  expect_equal(expect_silent(predict(trends, d)), fitted(trends))
  expect_warning(moved <- predict(trends, transform(d, year = 2000)[1:8, ]), "does not identify")
  expect_identical(unname(is.na(moved)), c(d$year[1] != 2000, FALSE, FALSE, rep(TRUE, 4), FALSE))
  expect_refusal(predict(fit, d[names(d) != "v"]), "`v` of a varying slope")
  expect_refusal(predict(iv_fit(f, d, absorb = ~ b[scale(v)]), d), "scaled anew")
})

test_that("the partially linear model absorbs them", {
  d <- slopes_data()
  series <- function(...) suppressMessages(partial_lm(..., data = d, B = 19, seed = 1))
  for (written in slope_designs[c("two", "alone")]) {
    absorbed <- series(y ~ x + w | z1, degree = 3, absorb = stats::reformulate(written[1]))
    controls <- stats::as.formula(paste("y ~ x + w | poly(z1, 3) +", written[2]))
    controls <- series(controls, basis = "given")
    expect_equal(slope_numbers(absorbed), slope_numbers(controls))
    expect_equal(absorbed$draws, controls$draws)
    expect_equal(predict(absorbed, d), fitted(absorbed))
  }
})

test_that("update(), anova(), records and missing values follow the slopes", {
  d <- slopes_data()
  fit <- iv_fit(y ~ w | a[v] + b | x ~ z1, d)
  same <- function(changed, absorb) {
    expect_equal(slope_numbers(changed), slope_numbers(iv_fit(y ~ w | x | z1, d, absorb = absorb)))
  }
  same(update(fit, . ~ . | . - a[[v]]), ~ a + b)
  same(update(fit, . ~ . | . - a[v] + b^c[t]), ~ b^c[t])
  other <- iv_fit(y ~ w | a[v] + b | x ~ z1, transform(d, v = v^3))
  expect_refusal(anova(update(fit, . ~ . - w), other), "different absorbed effects")
  path <- withr::local_tempfile()
  write_record(fit, path)
  expect_no_error(suppressMessages(check_record(update(fit), path)))
  expect_refusal(check_record(other, path), "effects")
  d$v[20] <- NA
  expect_equal(slope_numbers(update(fit, data = d)), slope_numbers(update(fit, data = d[-20, ])))
})

test_that("bad slopes are refused", {
  d <- transform(slopes_data(), far = replace(v, 9, Inf), text = letters[b])
  refused <- function(absorb, pattern) expect_refusal(iv_fit(f, d, absorb = absorb), pattern)
  for (absorb in c(~ a[judge], ~ a[text], ~ a[poly(v, 2)])) refused(absorb, "one numeric variable")
  for (absorb in c(~ a[], ~ a[1], ~ d[["a"]], ~ d[, "a"])) {
    refused(absorb, "must hold the variables")
  }
  for (absorb in c(~ a[v]^b, ~ a[v][t], ~ a[v]:b)) refused(absorb, "must be a variable")
  refused(~ a[far], "infinite value in `far`")
  refused(~ a[nowhere], "`nowhere` of a varying slope")
  expect_refusal(iv_fit(y ~ w | t | z1, d, absorb = ~ a[year]), "`t`")
})

test_that("large panels are swept, with the exact rank, or iterated, with a bound", {
  withr::local_seed(3)
  n <- 24000
  d <- data.frame(id = rep(1:4000, each = 6), year = 2001:2006, firm = sample(4000, n, TRUE))
  d[c("z", "x", "y")] <- replicate(3, stats::rnorm(n), simplify = FALSE)
  d$x <- d$x + d$z
  detrended <- function(v) as.vector(qr.resid(qr(cbind(1, 1:6)), matrix(v, 6)))
  left <- lapply(d[c("y", "x", "z")], function(v) detrended(v - stats::ave(v, d$year)))
  fit <- iv_fit(y ~ 1 | id[year] + year | x ~ z, d)
  expect_equal(coef(fit), c(x = sum(left$z * left$y) / sum(left$z * left$x)))
  expect_equal(df.residual(fit), n - 8004 - 1)
  expect_null(fit$notes)
  fit <- iv_fit(y ~ 1 | id[year] + firm | x ~ z, d)
  expect_match(fit$notes, "upper bound")
  expect_equal(detrended(residuals(fit)), unname(residuals(fit)))
  expect_lt(max(abs(rowsum(residuals(fit), d$firm))), 1e-7)
  expect_equal(predict(fit, d[1:9, ]), fitted(fit)[1:9])
})

test_that("the cigarette panel gives the reference values", {
  d <- reference_data("cigar.csv.xz")
  numbers <- function(absorb) {
    model <- log(Sales) ~ log(NDI / CPI) | log(Price / CPI) | log(Pimin / CPI)
    fit <- iv_fit(model, d, absorb = absorb, cluster = ~State)
    c(coef(fit)[[1]], sqrt(vcov(fit)[1, 1]), nobs(fit) - df.residual(fit))
  }
  expect_equal(numbers(~ State[Year]) / c(-0.5943245037, 0.02766009029, 94), rep(1, 3))
  expect_equal(numbers(~ State[Year] + Year) / c(-0.1347456677, 0.8790734493, 122), rep(1, 3))
})

# The leave-out estimator, UJIVE, IJIVE, their variances and the leave-out F.

expect_heterogeneous <- function(design) {
  own <- design$regressors
  for (estimator in c("leave_out", "ujive", "2sls")) {
    fit <- on_design(iv_fit, design, estimator = estimator, vcov = "heterogeneous")
    expected <- literal_heterogeneous(design, estimator)
    expect_equal(coef(fit)[own], expected$b)
    expect_equal(vcov(fit)[own, own, drop = FALSE], expected$vcov)
    # The controls' coefficients are those of y - x b on them.
    expect_equal(coef(fit)[["w"]], qr.coef(qr(design$w), design$y - design$x %*% expected$b)[2])
  }
}

# Every kind but the heterogeneous is that of IV with the estimator's instrument.
expect_usual_variances <- function(design) {
  own <- design$regressors
  n <- length(design$y)
  clusters <- length(unique(design$unit))
  clustered <- clusters < n
  kind <- if (clustered) "cluster" else "HC0"
  factor <- clusters / (clusters - 1) * (n - 1) / (n - ncol(design$w) - length(own))
  matrices <- list(leave_out = design$a, ujive = design$g, ijive = design$mw %*% design$ijive)
  for (estimator in names(matrices)) {
    instruments <- matrices[[estimator]] %*% design$x
    bread <- solve(crossprod(instruments, design$x))
    b <- drop(bread %*% crossprod(instruments, design$y))
    scores <- instruments * drop(design$mw %*% (design$y - design$x %*% b))
    expected <- bread %*% crossprod(rowsum(scores, design$unit)) %*% t(bread)
    fit <- on_design(iv_fit, design, estimator = estimator, vcov = kind)
    expect_equal(coef(fit)[own], b)
    expect_equal(vcov(fit)[own, own, drop = FALSE], expected * if (clustered) factor else 1)
  }
}

for_each_judge_design("the heterogeneous variances are literal", expect_heterogeneous)
for_each_judge_design("the usual variances are literal", expect_usual_variances)

test_that("the estimators take several regressors", {
  for (cluster in list(NULL, "day")) {
    design <- judge_design(cluster, weighted = TRUE, absorb = TRUE, regressors = c("x", "x2"))
    expect_heterogeneous(design)
    expect_usual_variances(design)
  }
  expect_match(on_design(iv_strength, design)$skipped[["leave_out_f"]], "one endogenous")
})

for_each_judge_design("the leave-out F is literal", function(design) {
  draws <- form_of(design, fixed_signs(design) * drop(design$r %*% design$x))
  expected <- form_of(design, design$x)[[1]] / sqrt(mean(draws^2))
  expect_equal(on_design(iv_strength, design)$leave_out_f, expected)
})

test_that("UJIVE's instrument is the fit of the first stage without the cluster", {
  d <- judge_cases()
  design <- judge_design("day", d = d)
  columns <- model.matrix(~ w + factor(cell) + judge + z, d)
  instrument <- numeric(nrow(d))
  for (own in split(seq_len(nrow(d)), d$day)) {
    without <- columns[own, ] %*% qr.coef(qr(columns[-own, ]), d$x[-own])
    instrument[own] <- (design$mw %*% d$x)[own] - design$mw[own, own] %*% (d$x[own] - without)
  }
  expected <- sum(instrument * d$y) / sum(instrument * d$x)
  expect_equal(coef(on_design(iv_fit, design, estimator = "ujive"))[["x"]], expected)
})

test_that("the defaults are as documented, and other variances are refused", {
  d <- judge_cases()
  kind <- function(...) iv_fit(judge_formula, d, ...)$vcov_type
  expect_identical(c(kind("leave_out"), kind("ujive")), c("heterogeneous", "HC0"))
  expect_identical(
    vapply(c("leave_out", "ujive", "ijive"), kind, "", cluster = ~day, USE.NAMES = FALSE),
    c("heterogeneous", "heterogeneous", "cluster")
  )
  expect_refusal(kind("ijive", "heterogeneous"), "No theory")
  expect_refusal(kind("leave_out", "classical"), "No theory")
  expect_refusal(kind("2sls", "heterogeneous", cluster = ~ day + batch), "one-way clusters")
  d$day <- NULL
  expect_refusal(kind("2sls", "heterogeneous", hac = 2), "`hac`")
})

test_that("a judge within one cluster gets no weight, and UJIVE refuses it", {
  d <- judge_cases()
  d$judge <- factor(ifelse(d$batch == 7, 10, d$judge))
  design <- judge_design("batch", d = d)
  fit <- on_design(iv_fit, design, estimator = "leave_out")
  expect_equal(coef(fit)["x"], literal_heterogeneous(design, "leave_out")$b)
  expect_refusal(on_design(iv_fit, design, estimator = "ujive"), "more than one cluster")
})

estimate_and_error <- function(name, ...) {
  fit <- suppressMessages(iv_fit(..., absorb = TRUE))
  c(coef(fit)[[name]], sqrt(vcov(fit)[name, name]))
}

# UJIVE, IJIVE and 2SLS are from the R package ManyIV; the leave-out values are our own.
test_that("the patent examiners reproduce", {
  d <- reference_data("patent_examiners.csv.xz")
  f <- ln_total_patents_appl ~ 1 | ind_year | dallowed ~ factor(examiner)
  found <- function(...) estimate_and_error("dallowed", f, ...)
  ujive <- suppressMessages(iv_fit(f, d, "ujive", absorb = TRUE))
  expect_equal(ujive$sizes[c("rows", "controls", "instruments")], c(32515, 2401, 4238),
               ignore_attr = TRUE)
  expect_equal(sqrt(vcov(ujive)[[1]]), 0.080113614, tolerance = 1e-7)
  expect_equal(found(d, "ujive", "heterogeneous"), c(0.323179460, 0.099592762), tolerance = 1e-7)
  expect_equal(found(d, "ijive"), c(0.330128686, 0.059374153), tolerance = 1e-7)
  expect_equal(found(d, "leave_out"), c(0.315652885, 0.094451082), tolerance = 1e-7)
  expect_equal(
    found(d[-ujive$dropped_rows, ], "2sls", "heterogeneous"), c(0.373573830, 0.027259647),
    tolerance = 1e-7
  )
  test <- suppressMessages(leave_out_ar_test(ujive, B = 1, seed = 1))
  expect_equal(test$statistic[[1]], 169.6632533, tolerance = 1e-8)
})

# From ManyIV. test-fit-effects-reference.R has the whole sample.
test_that("the early bail cases reproduce", {
  d <- subset(reference_data("stevenson.csv.xz"), bailDate < "2007")
  f <- guilt ~ black + white | bailDate | jail3 ~ factor(judge_pre)
  found <- function(...) estimate_and_error("jail3", f, d, "ujive", ...)
  expect_equal(found("heterogeneous"), c(0.1351158061, 0.1806232375), tolerance = 1e-7)
  expect_equal(found()[2], 0.1698830199, tolerance = 1e-7)
})

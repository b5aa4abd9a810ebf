within_firms <- function(bandwidth = 3, kernel = "bartlett") {
  c(lags_of(~year, bandwidth, kernel), unit = ~firm)
}

# The factor is that of clusters by period, with no allowance for nested effects.
panel_case <- function(hac = within_firms(), ...) {
  case <- related_case(hac = hac, ...)
  case$omega <- case$omega * outer(case$d$firm, case$d$firm, "==")
  replace(case, c("is_serial", "clusters"), list(FALSE, length(unique(case$d$year))))
}

cases <- list(
  panel_case(), panel_case(within_firms(4.5, "parzen"), absorb = ~firm, weighted = TRUE),
  panel_case(
    within_firms(2, "qs"), absorb = ~kind, d = transform(related_data(), firm = firm %/% 3)
  )
)
shown <- c("x", "w")
f <- cases[[1]]$formula

test_that("fits, first stages and partial_lm() equal the literal version", {
  expect_literal <- function(fit, literal, names) {
    expect_equal(vcov(fit)[names, names], literal$vcov[names, names], tolerance = 1e-8)
    expect_equal(unname(confint(fit)), t_bounds(fit, 21))
  }
  for (case in cases) {
    fit <- run_related(iv_fit, case)
    expect_literal(fit, related_k_class(case), shown)
    all <- cbind(case$z, case$w)
    literal <- related_estimate(replace(case, "y", list(case$x[, 1])), all, all)
    expect_literal(suppressMessages(first_stage(fit))$x, literal, c("z1", "w"))
    literal <- related_k_class(case, related_k(case, "liml"))
    expect_literal(run_related(iv_fit, case, "liml"), literal, shown)
    case$formula <- y ~ x + z1 | w
    all <- cbind(case$x, case$z[, 1, drop = FALSE], case$w)
    literal <- related_estimate(case, all, all)
    expect_literal(run_related(partial_lm, case, degree = 1), literal, c("x", "z1"))
  }
})

test_that("tests and the effective F equal the literal version, and make no draws", {
  for (case in cases) {
    tests <- lapply(list(ar_test, k_test, clr_test), run_related, case, beta0 = 0.8)
    tests[[4]] <- run_related(hansen_test, case)
    expected <- c(related_scores(case, 0.8)[c("AR", "K", "LR")], J = related_hansen(case)$j)
    expect_equal(unlist(lapply(tests, `[[`, "statistic")), expected, tolerance = 1e-8)
    for (test in tests) {
      expect_identical(test$B, 0L)
      expect_match(test$notes, "answer is asymptotic", all = FALSE)
    }
    q <- basis_of(left_by(case$w, case$z))
    v <- drop(left_by(cbind(case$z, case$w), case$x))
    expected <- sum(crossprod(q, case$x)^2) / sum(diag(related_sum(case, q * v)))
    found <- run_related(iv_strength, case)$effective_f
    expect_equal(unname(found), expected * related_f_factor(case), tolerance = 1e-8)
  }
})

test_that("GMM uses it, without draws", {
  case <- cases[[1]]
  moments <- function(b, d) (d$y - b * d$x) * cbind(d$z1, d$z2)
  g <- moments(1, case$d)
  run <- function(test) suppressMessages(test(moments, case$d, 1, hac = within_firms()))
  expected <- sum(colSums(g) * solve(related_sum(case, g), colSums(g)))
  expect_equal(run(gmm_s_test)$statistic, c(S = expected))
  test <- run(gmm_j_test)
  expect_identical(test$B, 0L)
  expect_equal(test$statistic[[1]], run(gmm_fit)$j, tolerance = 1e-6)
  expect_no_match(test$notes, "Two-way")
})

test_that("every way to give the units, and to pass a fit on, gives one variance", {
  d <- transform(related_data(), name = paste("firm", firm), a = firm %/% 5, b = firm %% 5)
  fit <- function(unit, data = d, ...) {
    suppressMessages(iv_fit(f, data, hac = list(bandwidth = 3, time = ~year, unit = unit), ...))
  }
  expected <- fit(~firm)
  matrices <- suppressMessages(iv_matrices(
    d$y, d["x"], d[c("z1", "z2", "z3")], d["w"],
    hac = list(bandwidth = 3, time = d$year, unit = factor(d$name))
  ))
  # Without `lags`, update() must rebuild the argument from the fit.
  lags <- within_firms()
  direct <- suppressMessages(iv_fit(f, d, hac = lags))
  rm(lags)
  again <- suppressMessages(list(
    fit("name"), fit(d$name), fit(~ a^b), fit(~firm, d[240:1, ]), iv_fit(matrices),
    iv_fit(iv_fit(f, d), d, hac = within_firms()), update(iv_fit(direct), . ~ .)
  ))
  for (other in again) expect_equal(vcov(other)[shown, shown], vcov(expected)[shown, shown])
  expect_identical(again[[1]]$fingerprint, expected$fingerprint)
  expect_false(identical(fit(~a)$fingerprint, expected$fingerprint))

  holes <- transform(d, firm = replace(firm, 5, NA), year = replace(year, 9, NA))
  expect_equal(vcov(fit(~firm, holes)), vcov(fit(~firm, d[-c(5, 9), ])))
  rows <- d$kind > 1
  expect_equal(
    vcov(suppressMessages(iv_fit(f, d, subset = kind > 1, hac = within_firms()))),
    vcov(fit(~firm, d[rows, ]))
  )
})

test_that("one unit is a series, and the automatic bandwidth is that of the periods' sums", {
  d <- transform(related_data(), all = 1)
  fit <- function(...) suppressMessages(iv_fit(f, d, hac = list(...)))
  expect_equal(
    vcov(fit(bandwidth = 4, time = ~day, unit = ~all)),
    vcov(fit(bandwidth = 4, time = ~day)) * 240 / 237
  )
  expect_identical(
    fit(bandwidth = "auto", time = ~year, unit = ~firm)$bandwidth,
    fit(bandwidth = "auto", time = ~year)$bandwidth
  )
})

test_that("a fit from feols() brings NW() along, with fixest's calendar", {
  skip_if_not_installed("fixest")
  NW <- fixest::NW # nolint: object_name_linter.
  d <- related_data()
  formula <- y ~ w | firm + kind | x ~ z1 + z2 + z3
  fits <- list(
    quiet_feols(formula, d, NW(2) ~ firm + year, weights = ~size),
    quiet_feols(formula, d, "NW", panel.id = ~ firm + year),
    quiet_feols(y ~ x + w, d, NW(3) ~ year, panel.id = ~ firm + year, subset = ~ kind > 1),
    quiet_feols(formula, d, fixest::vcov_NW("firm", "year", 1))
  )
  for (theirs in fits) {
    ours <- expect_as_feols(theirs)
    expect_equal(confint(ours)["w", ], unlist(confint(theirs)["w", ]), tolerance = 1e-6)
    expect_output(print(ar_test(fits[[1]])), "within 26 units, Bartlett kernel with bandwidth 3")
  }
})

test_that("the demand for cigarettes has the reference errors", {
  d <- reference_data("cigar.csv.xz")
  demand <- log(Sales) ~ log(NDI / CPI) | State + Year | log(Price / CPI) ~ log(Pimin / CPI)
  fit <- iv_fit(demand, d, absorb = TRUE, hac = list(bandwidth = 3, time = ~Year, unit = ~State))
  expect_equal(unname(coef(summary(fit))[1, 1:2]), c(-1.717074578, 0.5179804914), tolerance = 1e-9)
  expect_output(print(summary(fit)), "t on 29 degrees")
  expect_match(fit$notes, "With 46 units, `cluster` by the unit is safer")
})

test_that("bad panels are refused, and doubtful ones get a word", {
  d <- related_data()
  d$year <- match(d$year, sort(unique(d$year)))
  fit <- function(..., data = d) iv_fit(f, data, hac = list(bandwidth = 3, ...))
  expect_refusal_of(fit(unit = ~firm), "needs `hac\\$time`")
  expect_refusal_of(fit(time = ~year, unit = ~ firm + kind), "`hac\\$unit` must be a formula with")
  expect_refusal_of(fit(time = ~year, unit = ~absent), "`hac\\$unit` could not be evaluated")
  expect_refusal_of(fit(time = ~year, unit = 1:3), "`hac\\$unit` must be a vector")
  expect_refusal_of(iv_fit(f, d, hac = within_firms(), cluster = ~firm), "not both")
  missing <- list(bandwidth = 3, time = d$year, unit = replace(d$firm, 1, NA))
  expect_refusal_of(iv_fit(iv_fit(f, d), hac = missing), "must label every row")
  expect_warning(fit(time = ~year, unit = ~day), "No unit has two times")
  expect_message(fit(time = ~year, unit = ~kind), "share both unit and time")
  few <- suppressMessages(fit(time = ~year, unit = ~firm, data = d[d$firm < 3, ]))
  expect_match(few$notes, "fewer than ten bandwidths")
  panel <- expect_silent(fit(time = ~year, unit = ~firm))
  for (test in list(sargan_test, jackknife_j_test, leave_out_ar_test, size_check)) {
    expect_refusal_of(test(panel), "within units")
  }
})

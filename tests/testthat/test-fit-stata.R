# Output of Stata's ivreg2, as the tests of the R package ivreg2r record it, unless another source
# is named. Stata's data are in single precision, so a few values agree to five digits, not six.

expect_recorded <- function(found, recorded) {
  expect_length(found, length(recorded))
  expect_lt(max(abs(unlist(found) / recorded - 1)), 1e-6)
}

# `factor` is the small-sample one that Stata leaves out without its option `small`.
estimate_of <- function(fit, name, factor = 1) {
  c(coef(fit)[[name]], sqrt(vcov(fit)[name, name] / factor))
}

robust_value <- function(test, ...) test(..., bootstrap = "wild", B = 0)$statistic

test_that("two-way clusters reproduce Baltagi and Levin's cigarette demand", {
  d <- reference_data("cigar.csv.xz")
  for (absorb in c(TRUE, FALSE)) {
    fit <- suppressMessages(iv_fit(
      Sales ~ NDI | State + Year | Price ~ Pimin, d, cluster = ~ State + Year, absorb = absorb
    ))
    expect_recorded(estimate_of(fit, "Price"), c(-0.9400224232, 0.6714455062)) # From fixest.
  }
  d$price <- log(d$Price / d$CPI)
  d$before <- ave(d$price, d$State, FUN = function(x) c(NA, head(x, -1)))
  formula <- log(Sales) ~ log(NDI / CPI) | price | log(Pimin / CPI) + before
  tests <- function(fit) {
    c(
      hansen_test(fit, B = 0)$statistic, iv_strength(fit)[c("kp_lm", "kp_f")],
      c_test(fit, suspect = ~price)$statistic
    )
  }
  fit <- iv_fit(formula, d, cluster = ~ State + Year)
  expect_recorded(estimate_of(fit, "price"), c(-0.8488642506, 0.1165366496))
  expect_recorded(tests(fit), c(0.9390146012, 12.14402532, 275.6340237, 0.09044877763))

  fit <- update(fit, weights = State %% 4 + 1)
  expect_recorded(estimate_of(fit, "price", 29 / 28 * 1333 / 1331), c(-0.8573815153, 0.1152231144))
  expect_recorded(tests(fit), c(0.8547731376, 11.48873576, 301.9582162, 0.2932883859))
  expect_recorded(robust_value(ar_test, fit, form = "wald"), 58.19398622)
})

test_that("Griliches's wage equation reproduces", {
  d <- reference_data("griliches.csv.xz")
  formula <- lw ~ expr + tenure + rns + smsa + factor(year) | s + iq | med + kww + age + mrt
  expect_recorded(iv_strength(formula, d)[c("kp_lm", "kp_f")], c(40.92698220, 11.46142789))
  expect_recorded(ar_test(formula, d, parm = "s")$statistic, 62.53422807) # From linearmodels.
  expect_recorded(c_test(formula, d, ~s, "classical")$statistic, 69.82477730)
  formula <- lw ~ s + expr + tenure + rns + smsa + factor(year) | iq | med + kww + age + mrt
  expect_recorded(c_test(formula, d, ~ age + mrt, "classical")$statistic, 86.61881840)
  cue <- iv_fit(formula, d, "cue")
  expect_equal(round(coef(cue)[["iq"]], 4), -0.2726)
  expect_recorded(cue$j, 40.07530585)
})

test_that("Arellano and Bond's employment equation reproduces", {
  d <- reference_data("abdata.csv.xz")
  formula <- n ~ 1 | w + k + ys | dw + dk + dys + d2w + d2k + d2ys
  fit <- iv_fit(formula, d, cluster = ~id)
  expect_recorded(
    unlist(iv_strength(fit)[c("kp_lm", "kp_f", "sw_f")]),
    c(29.78650263, 10.72610385, 27.04417801, 11.42791153, 16.94221971)
  )
  conditional <- function(...) iv_strength(formula, d, ...)$sw_f
  expect_recorded(conditional(), c(3.248209746, 5.268642389, 3.224761798))
  expect_recorded(conditional(vcov = "classical"), c(2.503847297, 4.765818474, 2.907955948))
  expect_recorded(
    conditional(cluster = ~id, weights = d$year %% 3 + 1), c(28.81249734, 5.951685069, 16.70969906)
  )
  expect_recorded(c_test(fit, suspect = ~d2w)$statistic, 0.08991908712)
  expect_recorded(c_test(fit, suspect = ~w)$statistic, 0.3591424019)
  expect_recorded(robust_value(ar_test, fit, form = "wald"), 75.68573866)
  cue <- update(fit, estimator = "cue")
  expect_recorded(
    c(estimate_of(cue, "w", 140 / 139 * 750 / 747), cue$j),
    c(-0.2937983934, 0.2362186650, 7.836504080)
  )
  # Their errors follow other conventions, which vignette("stata-fixest") shows.
  expect_recorded(coef(update(fit, estimator = "liml"))["w"], 0.8986293027)
  expect_recorded(coef(update(fit, estimator = "gmm"))["w"], -0.3349210924)
})

test_that("HAC reproduces Stock and Watson's Phillips curve", {
  d <- reference_data("stockwatson_macro.csv.xz")
  formula <- dinf ~ 1 | UR | ggdp_2 + TBILL_1 + ER_1 + TBON_1
  fit <- iv_fit(formula, d, hac = 4)
  # From linearmodels.
  expect_recorded(estimate_of(fit, "UR"), c(-0.1550089902, 0.0728358526))
  expect_recorded(hansen_test(fit)[c("estimate", "statistic")], c(-0.1002373671, 3.569067738))

  cue <- update(fit, estimator = "cue")
  expect_recorded(c(estimate_of(cue, "UR"), cue$j), c(-0.0483118516, 0.0644743117, 2.793180288))
  expect_recorded(iv_strength(fit)[c("kp_lm", "kp_f")], c(7.953944895, 7.362227413))
  cue <- iv_fit(formula, d, "cue", weights = date %% 4 + 1)
  expect_recorded(estimate_of(cue, "UR"), c(-0.09372461114, 0.04941364909))
  expect_recorded(c_test(formula, d, ~UR)$statistic, 2.107540550)
})

test_that("Card's returns to schooling reproduce", {
  d <- reference_data("card.csv")
  formula <- lwage ~ exper + expersq + black + south | educ | nearc2 + nearc4
  fit <- function(...) iv_fit(formula, d, ...)
  expect_recorded(estimate_of(fit("kclass", k = 0.5), "educ"), c(0.08030344677, 0.004978474261))
  expect_recorded(coef(fit("liml", "HC1"))["educ"], 0.2482702406)
  cue <- iv_fit(formula, d, "cue", weights = age)
  expect_equal(signif(c(estimate_of(cue, "educ"), cue$j), 5), c(0.24617, 0.040077, 1.5100))
  cue <- fit("cue", cluster = ~age)
  expect_equal(signif(c(estimate_of(cue, "educ"), cue$j), 5), c(0.24080, 0.022503, 2.1814))
  expect_recorded(iv_strength(cue)[c("kp_lm", "kp_f")], c(8.684664430, 15.48759693))
})

test_that("Mroz's wage and hours equations reproduce", {
  d <- labour_data()
  fit <- iv_fit(log(wage) ~ experience + I(experience^2) | education | age + youngkids + oldkids, d)
  expect_recorded(robust_value(ar_test, fit, form = "wald"), 1.763407964)
  expect_recorded(iv_strength(fit, vcov = "classical")$kp_lm, 12.81582311)
  exogeneity <- c_test(fit, suspect = ~education, vcov = "classical")
  expect_equal(signif(exogeneity$statistic, 5), c(C = 0.019147))
  strength <- iv_strength(fit)
  expect_recorded(strength[c("kp_lm", "kp_f")], c(11.23055884, 5.021219249))
  # From weakivtest.
  expect_equal(round(strength$effective_f, 3), 4.552)
  expect_equal(
    unname(round(strength$effective_f_critical[c("2sls", "liml"), ], 3)),
    rbind(c(15.711, 9.957, 6.749, 5.560), c(15.406, 9.789, 6.654, 5.491))
  )

  # Our own values, from a separate literal computation.
  formula <- hours ~ nwifeinc + education + age + youngkids + oldkids | log(wage) |
    experience + I(experience^2) + feducation + meducation
  tests <- list(ar_test, k_test, clr_test)
  values <- function(form) lapply(tests, robust_value, formula, d, form = form)
  expect_recorded(values("wald"), c(32.61056, 21.22495, 27.27341))
  expect_recorded(values("score"), c(26.94558, 17.29984, 22.88511))
})

test_that("the robust CLR of rents is near that of Stata's estat weakrobust", {
  test <- clr_test(
    rent ~ pcturban | hsngval | region, reference_data("housing.csv"),
    bootstrap = "wild", form = "wald", B = 0
  )
  # Stata shows 0.0253, and the difference is unexplained.
  expect_equal(round(test$p.value, 5), 0.02595)
})

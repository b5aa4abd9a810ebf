skip_if_not_installed("fixest")
d <- panel_data()
f <- wage ~ age | town | school ~ rain + dist
DK <- fixest::DK # nolint: object_name_linter.
NW <- fixest::NW # nolint: object_name_linter.

test_that("a fit keeps its effects, weights, offset and rows", {
  fits <- list(
    quiet_feols(wage ~ age | school ~ rain + dist, d), quiet_feols(f, d),
    quiet_feols(wage ~ 0 + age | school ~ rain, d), quiet_feols(wage ~ 1 | school ~ rain, d),
    quiet_feols(wage ~ 1 | town + year | school ~ rain, d, fixef.rm = "none"),
    quiet_feols(wage ~ age | region^year | school + dist ~ rain + tariff + rain^2, d),
    quiet_feols(f, d, weights = ~pop, subset = ~ year > 2002, offset = ~tariff),
    quiet_feols(f, d, weights = d$pop, subset = 200:11, offset = d$tariff),
    quiet_feols(wage ~ age + offset(tariff) | year | school ~ rain, d),
    quiet_feols(wage ~ scale(dist) + region + age^2 | school ~ rain, d, subset = ~ year > 2004),
    quiet_feols(wage ~ log(pop) + dist:tariff | school ~ rain * tariff, d),
    quiet_feols(wage ~ age | school ~ rain, d, fixef = "town"),
    quiet_feols(wage ~ school + age | town, d), quiet_feols(f, tibble::as_tibble(d)),
    quiet_feols(wage ~ .[c("age", "dist")] | school ~ rain, as.matrix(Filter(is.numeric, d)))
  )
  for (fit in fits) expect_as_feols(fit)
  expect_named(coef(expect_silent(iv_fit(fits[[2]]))), c("school", "age"))
  expect_identical(c(nobs(iv_fit(fits[[2]])), nobs(iv_fit(fits[[5]]))), c(236L, 240L))
  for (fit in fits[c(7, 9)]) {
    rows <- d[fixest::obs(fit), ]
    expect_equal(unname(predict(iv_fit(fit), rows)), rows$wage - unname(residuals(fit)))
  }
})

test_that("names that need backticks, and collinear controls, do no harm", {
  d$`home town` <- d$town
  d$size <- d$town^2
  fit <- quiet_feols(wage ~ age | `home town` | school ~ rain, d, cluster = ~`home town`)
  expect_equal(school_error(iv_fit(fit)), fixest::se(fit)[[1]])
  expect_as_feols(quiet_feols(wage ~ size + age + I(2 * age) | town | school ~ rain, d))
})

test_that("each of several estimations is a fit", {
  several <- list(
    quiet_feols(c(wage, pop) ~ csw(dist, age) | sw0(town) | school ~ rain, d),
    quiet_feols(wage ~ age | year | school ~ rain, d, fsplit = ~region, cluster = ~town),
    quiet_feols(f, d, split = ~ year > 2006, subset = ~ dist > 1, weights = ~pop)
  )
  for (fits in several) for (k in seq_along(fits)) expect_as_feols(fits[[k]])
  expect_refusal(iv_fit(several[[1]]), "holds 8 of them.*fits\\[\\[1\\]\\]")
})

test_that("clusters and the kind of errors are kept, however they were asked for", {
  plain <- quiet_feols(f, d)
  fits <- list(
    quiet_feols(f, d, "hetero"), quiet_feols(f, d, "cluster"), quiet_feols(f, d, ~unit),
    quiet_feols(f, d, cluster = "unit"), quiet_feols(f, d, cluster = d$unit),
    quiet_feols(f, d, cluster = ~ region^year), quiet_feols(f, d, cluster = ~ town + unit),
    quiet_feols(f, d, cluster = d[c("town", "unit")]), summary(plain, cluster = ~ I(unit %% 9)),
    quiet_feols(wage ~ age | town + unit | school ~ rain, d, "twoway"),
    quiet_feols(f, d, "cluster", panel.id = ~ unit + year), summary(plain, "hetero"),
    summary(plain, ~unit), summary(quiet_feols(f, d, ~unit), "iid"),
    quiet_feols(f, transform(d, unit = replace(unit, 20:24, NA)), ~unit)
  )
  for (fit in fits) expect_as_feols(fit, expect_silent(iv_fit(fit)))
  expect_equal(unname(confint(iv_fit(fits[[3]]))), unname(as.matrix(confint(fits[[3]]))))
  expect_as_feols(fits[[3]], iv_fit(plain, cluster = ~unit))
  expect_as_feols(fits[[3]], iv_fit(fits[[2]], vcov = ~unit))
  expect_as_feols(plain, iv_fit(fits[[3]], vcov = "iid"))
  expect_equal(vcov(iv_fit(plain), cluster = ~unit), vcov(iv_fit(fits[[3]])))
  expect_match(sargan_test(fits[[1]], B = 0)$notes, "robust errors", all = FALSE)
  expect_message(iv_fit(quiet_feols(wage ~ school, d, "hc3")), "HC3 errors.*nearest")
  unadjusted <- quiet_feols(f, d, ~town, ssc = fixest::ssc(G.adj = FALSE))
  expect_message(iv_fit(unadjusted), paste(format(sqrt(24 / 23), digits = 4), "times"))
})

test_that("Newey-West and Driscoll-Kraay errors are fixest's, with its factor and degrees", {
  d$day <- rev(seq_len(240))^2
  fits <- list(
    quiet_feols(f, d, DK(2) ~ year), quiet_feols(f, d, "DK", panel.id = ~ unit + year),
    quiet_feols(f, d, fixest::vcov_DK(time = "year", lag = 3)), quiet_feols(f, d, NW(4) ~ day),
    summary(quiet_feols(wage ~ age | school ~ rain, d), NW ~ day)
  )
  for (fit in fits) {
    ours <- expect_as_feols(fit, expect_silent(iv_fit(fit)))
    expect_equal(unname(confint(ours)), unname(as.matrix(confint(fit))))
  }
  wider <- wage ~ age + tariff | town | school ~ rain + dist
  expect_as_feols(quiet_feols(wider, d, DK(2) ~ year),
                  suppressMessages(update(iv_fit(fits[[1]]), wider)))
})

test_that("clusters may be any expression, and rows any index, in saved data too", {
  fits <- list(
    quiet_feols(f, d, cluster = ~ I(unit > 3 & year > 2005 | unit > 20)),
    quiet_feols(f, d, cluster = ~ paste(region, " & ", year) + town),
    quiet_feols(f, d, subset = -(1:5)), quiet_feols(f, d, ~unit, subset = -(20:50)),
    quiet_feols(f, d, subset = ~ year > 2003, data.save = TRUE),
    quiet_feols(f, d, "hetero", subset = 240:1, data.save = TRUE),
    quiet_feols(f, d, subset = -(1:15), weights = ~pop, data.save = TRUE)
  )
  for (fit in fits) expect_as_feols(fit, suppressWarnings(iv_fit(fit)))
})

test_that("fixest's name for an endogenous regressor stands for ours", {
  fit <- iv_fit(quiet_feols(f, d))
  expect_identical(confint(fit, c("age", "fit_school")), confint(fit, c("age", "school")))
  expect_refusal(confint(fit, "fit_age"), "`parm`")
  expect_identical(without_fit_prefix("fit_x", c("x", "fit_x")), "fit_x")
})

test_that("errors without a counterpart are refused, unless others take their place", {
  plain <- quiet_feols(f, d)
  fits <- list(
    "two ways at most" = suppressWarnings(summary(plain, ~ town + unit + year)),
    "pixel" = suppressWarnings(summary(plain, fixest::vcov_conley(~dist, ~rain, 50, pixel = 5))),
    "no counterpart" = summary(plain, vcov = diag(2))
  )
  for (reason in names(fits)) {
    expect_refusal(iv_fit(fits[[reason]]), reason)
    expect_as_feols(summary(plain, ~unit), iv_fit(fits[[reason]], cluster = ~unit))
    expect_as_feols(summary(plain, "hetero"), iv_fit(summary(fits[[reason]], vcov = "hetero")))
  }
})

test_that("lags in a panel are fixest's, in new rows too", {
  shuffled <- d[order(d$rain), ][-(1:7), ]
  lagged <- d(wage) ~ l(age, 0:1) | unit | school ~ l(rain, 1:2) + f(dist)
  fits <- list(
    quiet_feols(lagged, shuffled, panel.id = ~ unit + year),
    quiet_feols(wage ~ l(age, fill = 0) | l(school) ~ l(rain), fixest::panel(d, ~ unit + year)),
    quiet_feols(wage ~ l(age) | school ~ rain, d[d$year != 2005, ], panel.id = ~ unit + year,
                panel.time.step = "consecutive")
  )
  for (fit in fits) expect_as_feols(fit)
  ours <- iv_fit(fits[[1]])
  expect_equal(predict(ours, shuffled)[names(fitted(ours))], fitted(ours))
})

test_that("varying slopes are absorbed, with fixest's errors", {
  formulas <- c(
    wage ~ age | unit[year] | school ~ rain, wage ~ age | region + unit[[dist]] | school ~ rain,
    wage ~ age | region[dist, tariff] + year | school ~ rain,
    wage ~ age | region^year[dist] | school ~ rain, wage ~ age | unit[[dist]],
    wage ~ 0 + age | unit[[dist]], wage ~ age | unit[dist^2]
  )
  for (formula in formulas) {
    fit <- quiet_feols(formula, d, cluster = ~unit, weights = ~pop, fixef.tol = 1e-10)
    ours <- expect_as_feols(fit)
    expect_length(coef(ours), length(coef(fit)))
    expect_setequal(names(fixef.iv_fit(ours)), fit$fixef_terms)
  }
  fit <- quiet_feols(wage ~ age | unit[dist] | school ~ rain, d)
  ours <- expect_as_feols(fit)
  expect_equal(fixef.iv_fit(ours), lapply(fixest::fixef(fit), c), tolerance = 1e-6)
  expect_equal(coef(update(iv_fit(fit), . ~ . | . - unit[dist] + town)),
               coef(iv_fit(wage ~ age | school | rain, d, absorb = ~town)))
})

test_that("a trend that fixest counts twice is counted once, and a message says so", {
  fit <- quiet_feols(wage ~ age | unit[year] + year | school ~ rain, d, vcov = "hetero")
  expect_message(ours <- iv_fit(fit), "times")
  expect_as_feols(fit, ours, factor = df.residual(ours) / (df.residual(ours) - 1))
})

test_that("a fit that fixest gets wrong is refused with the cause", {
  fits <- list(
    quiet_feols(wage ~ age | school ~ rain, d, offset = ~tariff),
    quiet_feols(wage ~ age | region[[dist]] | school ~ rain, d)
  )
  right <- list(
    quiet_feols(I(wage - tariff) ~ age | school ~ rain, d),
    quiet_feols(wage ~ age + region:dist | school ~ rain, d)
  )
  for (k in 1:2) {
    skip_if(isTRUE(all.equal(residuals(fits[[k]]), residuals(right[[k]]))), "fixest is mended")
    expect_refusal(suppressMessages(iv_fit(fits[[k]])), "no fixed effect")
  }
})

test_that("a fit that has not converged is refused with the cause", {
  withr::local_seed(1)
  chain <- data.frame(worker = rep(1:300, each = 3), z = rnorm(900))
  chain$firm <- chain$worker + c(0, 0, 1)
  chain$x <- chain$z + rnorm(900) + chain$firm / 10
  chain$y <- chain$x + rnorm(900) - chain$worker
  early <- suppressWarnings(quiet_feols(y ~ 1 | worker + firm | x ~ z, chain, fixef.iter = 2))
  expect_refusal(iv_fit(early), "stop too early")
})

test_that("data that changed since the fit are refused, and the right ones may be given", {
  original <- d
  fit <- quiet_feols(f, d, ~unit)
  saved <- quiet_feols(f, d, ~unit, data.save = TRUE)
  serial <- quiet_feols(f, d, DK(2) ~ year)
  changes <- list(
    "must reproduce the fit" = transform(original, school = school + (year == 2003)),
    "coefficient of `age`" = transform(original, age = age / 10),
    "must reproduce" = transform(original, rain = rev(rain)),
    "240 rows, and the data have 239" = original[-1, ],
    "fit's residuals" = original[c(1:100, 240:101), ],
    "standard errors" = transform(original, unit = c(unit[-1], 1)),
    "no longer where" = "gone"
  )
  for (reason in names(changes)) {
    d <- changes[[reason]]
    expect_refusal(ar_test(fit, B = 0), reason)
  }
  d <- transform(original, year = c(year[-1], 2001))
  expect_refusal(iv_fit(serial), "standard errors")
  expect_as_feols(fit, iv_fit(fit, original))
  expect_as_feols(fit, iv_fit(saved))
})

test_that("what is no whole linear fit is refused", {
  expect_refusal(iv_fit(quiet_feols(f, d, lean = TRUE)), "lean = FALSE")
  expect_refusal(iv_fit(quiet_feols(f, d)$iv_first_stage$school), "a first stage")
  expect_refusal(iv_fit(summary(quiet_feols(f, d), stage = 1)), "a first stage")
  expect_refusal(iv_fit(fixest::fepois(pop ~ dist, d)), "fepois")
  expect_refusal(iv_fit(fixest::feols.fit(d$wage, cbind(d$dist))), "feols.fit")
  expect_refusal(iv_fit(quiet_feols(wage ~ 1 | town, d)), "no coefficients")
  expect_refusal(iv_fit(quiet_feols(y ~ sunab(year_treated, year), fixest::base_stagg)), "sunab")
  expect_refusal(iv_fit(quiet_feols(f, d), weights = pop), "only when `model` is a formula")
})

test_that("every test of a fit is that of its formula", {
  d <- na.omit(d[d$town < 90, ])
  fit <- quiet_feols(f, d, ~town)
  for (name in c("wild_ar_test", "wild_t_test", "hansen_test", "leave_out_ar_test")) {
    expect_equal(linear_numbers(name, fit), linear_numbers(name, f, d, cluster = ~town))
  }
  expect_equal(coef(update(iv_fit(fit), estimator = "liml")),
               coef(iv_fit(f, d, "liml", absorb = TRUE)))
  wider <- wage ~ age + tariff | town | school ~ rain + dist
  expect_as_feols(quiet_feols(wider, d, ~town), update(iv_fit(fit), wider))
  record <- withr::local_tempfile(fileext = ".json")
  write_record(ar_test(fit, B = 19, seed = 1), record)
  expect_no_error(suppressMessages(check_record(ar_test(fit, B = 19, seed = 1), record)))
})

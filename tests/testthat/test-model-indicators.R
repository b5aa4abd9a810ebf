skip_if_not_installed("fixest")
d <- panel_data()
d$late <- d$year > 2005
terms <- expression(
  i(year), i(year, ref = 2004), i(year, 2004), i(region, dist), i(region, dist, "N"), i(late),
  i(year, keep = 2003:2004), i(year, late, keep = 2007), i(late, region), i(region, i.late),
  i(year, bin = list(early = 2001:2003)), i(dist, bin = "cut::3"), i(region) + i(year),
  0 + i(region) + i(year), i(region):tariff, i(region) * tariff, 0 + tariff * i(region),
  (i(region) + dist) - 1 + i(late)
)

test_that("i() in a fit from feols() has fixest's columns and names", {
  for (term in terms) {
    expect_as_feols(quiet_feols(eval(bquote(wage ~ .(term) | school ~ rain)), d))
  }
  expect_as_feols(quiet_feols(wage ~ i(year) | town | school ~ i(region), d, subset = ~late))
  expect_as_feols(quiet_feols(wage ~ age | i(late, school) ~ i(late, rain), d))
})

test_that("predict() gives i() the fit's columns, whichever levels the new rows have", {
  i <- fixest::i
  rows <- c(27, 8, 14)
  for (term in terms) {
    formula <- eval(bquote(wage ~ .(term) | school ~ rain))
    for (fit in suppressMessages(list(iv_fit(formula, d), iv_fit(quiet_feols(formula, d))))) {
      expect_equal(predict(fit, d[rows, ]), fitted(fit)[rows])
      expect_equal(predict(fit, d[8, ]), fitted(fit)[8])
    }
  }
  fit <- iv_fit(wage ~ fixest::i(region, ref = "N") | school ~ rain, d)
  expect_equal(predict(fit, d[rows, ]), fitted(fit)[rows])
  expect_identical(unname(predict(fit, data.frame(region = NA, school = 9))), NA_real_)
  expect_refusal(predict(fit, data.frame(region = "X", school = 9)), "levels that the fit saw.*`X`")
})

test_that("another function called i() is left alone", {
  i <- function(x) cbind(x, x^2)
  fit <- iv_fit(wage ~ i(dist) | school ~ rain, d)
  expect_equal(unname(predict(fit, data.frame(dist = 9, school = 0))),
               sum(coef(fit)[-2] * c(1, 9, 81)))
})

test_that("i() in a formula leaves out the level that it does in feols()", {
  i <- fixest::i
  d <- firm_data()
  theirs <- coef(quiet_feols(y ~ i(g) * w | x ~ z, d))
  formulas <- c(
    y ~ i(g) * w | x ~ z, y ~ i(g) * w | x | z, y ~ x + i(g) * w | z + i(g) * w
  )
  for (formula in formulas) {
    fit <- suppressMessages(iv_fit(formula, d))
    expect_equal(coef(fit)[c("g::b", "g::c", "w")], theirs[c("g::b", "g::c", "w")])
    expect_identical(formula(fit), formula)
  }
  theirs <- coef(quiet_feols(y ~ i(year) + i(g), d, subset = ~ year > 2008 & g != "a"))
  ours <- suppressMessages(iv_fit(y ~ i(year) + i(g), d, subset = year > 2008 & g != "a"))
  expect_equal(coef(ours, complete = FALSE), theirs)
  for (formula in c(y ~ i(g) + w^2 | firm | x ~ i(year) * z, y ~ fixest::i(g) | firm | x ~ z)) {
    ours <- suppressMessages(iv_fit(formula, d, absorb = TRUE))
    expect_false("g::a" %in% names(coef(ours)))
    expect_equal(coef(ours)[["x"]], coef(quiet_feols(formula, d))[["fit_x"]])
  }
})

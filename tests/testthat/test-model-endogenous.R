d <- wage_data()

for_each_function("a variable in two roles is refused by name", function(name) {
  expect_refusal(call_linear(name, wage ~ school + age | school ~ rain, d), "`school` has both")
  expect_refusal(call_linear(name, wage ~ age | school | school + rain, d), "`school` has both")
})

test_that("two roles are found however the terms are written", {
  formulas <- c(
    wage ~ school + age | school | rain, wage ~ age | school ~ school + rain,
    wage ~ school * age | school | rain, wage ~ age | (school + dist) | school + rain + tariff,
    wage ~ age | town | dist + school ~ rain + school, wage ~ age | school | rain + school:region
  )
  for (formula in formulas) expect_refusal(iv_fit(formula, d), "`school` has both roles")
  expect_refusal(iv_fit(wage ~ age:dist | school + dist:age | rain, d), "`dist:age` has both")
  expect_refusal(iv_fit(wage ~ age^2 | school + age^2 ~ rain + dist, d), "`I\\(age\\^2\\)` has")
  expect_refusal(iv_fit(wage ~ age | school | school ~ rain, d), "school")
})

test_that("a control may be repeated among the instruments, or crossed with a regressor", {
  expect_equal(coef(iv_fit(wage ~ age | school | rain + age, d))[["school"]], 0.5391095)
  crossed <- expect_silent(iv_fit(wage ~ age | school * age | rain * age, d))
  expect_equal(coef(crossed)[["school"]], 0.369220611)
})

for_each_function("a control made from an endogenous regressor gets a warning", function(name) {
  expect_warning(
    call_linear(name, wage ~ age + school:age | school | rain + dist, d),
    "endogenous `school`: `school:age`", class = "econboot_warning"
  )
})

test_that("the warning names the term, in any form, and comes once", {
  warns <- function(formula, term) expect_warning(iv_fit(formula, d), term, fixed = TRUE)
  warns(wage ~ I(school^2) | school | rain, "`I(school^2)`")
  warns(wage ~ school^2 | school ~ rain, "`I(school^2)`")
  warns(wage ~ school + school:age | rain + school:age, "`school:age`")
  warns(wage ~ I(school > 10) | log(school) | rain, "`I(school > 10)`")
  warns(wage ~ age | school | rain + school:dist, "`school:dist`")
  expect_silent(iv_fit(suppressWarnings(iv_fit(wage ~ I(school^2) | school | rain, d))))
  skip_if_not_installed("AER")
  warns(AER::ivreg(wage ~ school + school:age | rain + school:age, data = d), "`school:age`")
})

test_that("terms that only share an exogenous variable get no warning", {
  expect_silent(iv_fit(wage ~ age + I(age^2) | school + school:age | rain + rain:age, d))
  expect_silent(iv_fit(wage ~ age + I(age^2) | I(age > 40) | I(age > 38), d))
  expect_silent(iv_fit(d$wage ~ d$age | d$school | d$rain))
})

# Formulas and arguments as the users of other packages type them.

d <- wage_data()
f <- wage_formula

test_that("in fixest's form a power is a power, in every part", {
  expect_equal(coef(iv_fit(wage ~ age | school ~ rain + rain^2, d))[["school"]], 0.57452969)
  school <- function(formula) coef(iv_fit(formula, d))[["school"]]
  expect_equal(school(wage ~ age + age^2 | school ~ rain), 0.5394533, tolerance = 1e-7)
  expect_equal(school(wage ~ age | school + school^2 ~ rain + dist), 2.2748688)
  expect_equal(school(wage^2 ~ age | school ~ rain), 9.0421605)
  expect_equal(school(wage ~ (age + dist^2):tariff | school ~ rain), 0.523487794)
  expect_equal(school(wage ~ age^0.5 | school ~ rain), 0.5401457, tolerance = 1e-7)
  expect_message(value <- school(wage ~ age | school ~ (rain + dist)^2), "power of a sum")
  expect_equal(value, 2.31879896)
  fit <- iv_fit(wage ~ age^2 + log(dist^2) | town | school ~ rain, d)
  expect_identical(names(coef(fit))[3:4], c("I(age^2)", "log(dist^2)"))
  expect_equal(predict(fit, d), fitted(fit))
  expect_identical(fit$design$effects, list(quote(factor(town))))
})

test_that("in the other forms `^` crosses terms", {
  expect_same_model(
    model_of(wage ~ age | school | (rain + dist)^2, d),
    model_of(wage ~ age | school ~ rain * dist, d)
  )
})

test_that("in fixest's form only the controls remove the intercept", {
  for (formula in c(wage ~ age | school ~ rain + dist - 1, wage ~ age | 0 + school ~ rain + dist)) {
    expect_equal(unname(coef(iv_fit(formula, d))), c(1.61223904, 0.52146044, 0.03623757))
  }
  expect_equal(unname(coef(iv_fit(wage ~ age - 1 | school ~ rain, d))), c(0.56437544, 0.06376665))
  expect_identical(
    model_of(wage ~ 0 + age | school ~ region, d)$instruments$names,
    paste0("region", c("N", "S", "W"))
  )
})

for_each_function("a Formula object is its formula", function(name) {
  clean <- clean_data()
  expect_equal(
    linear_numbers(name, Formula::Formula(y ~ w | x | z1 + z2), clean),
    linear_numbers(name, clean_formula, clean)
  )
})

test_that("lfe's form is refused with the same model in fixest's", {
  shows <- function(formula, text) expect_error(iv_fit(formula, d), text, fixed = TRUE)
  shows(wage ~ age | region | (school ~ rain), "`wage ~ age | region | school ~ rain`.")
  shows(wage ~ age | 0 | (school | dist ~ rain + tariff) | 0, "0 | school + dist ~ rain + tariff`.")
  shows(wage ~ age | region | (school ~ rain) | town, "school ~ rain`, with `cluster = ~town`.")
})

test_that("clusters, weights and subsets may be written as in fixest", {
  expect_town_error(iv_fit(f, d, cluster = "town"))
  expect_town_error(iv_fit(iv_fit(f, d), d, cluster = "town"))
  weighted <- model_of(f, d, weights = pop)
  expect_same_model(model_of(f, d, weights = ~pop), weighted)
  expect_same_model(model_of(f, d, weights = "pop"), weighted)
  expect_same_model(model_of(f, d, weights = ~ 1 / pop^2), model_of(f, d, weights = 1 / pop^2))
  expect_same_model(model_of(f, d, subset = ~ age > 30), model_of(f, d[d$age > 30, ]))
  expect_same_model(
    model_of(f, d, cluster = ~ town^region), model_of(f, d, cluster = paste(town, region))
  )
  series <- function(...) partial_lm(wage ~ school | age, d, B = 0, ...)
  expect_same_estimates(series(weights = ~pop, vcov = "iid"), series(weights = pop))
  expect_same_estimates(series(cluster = "town"), series(cluster = town))
  expect_refusal(iv_matrices(d$wage, d$school, d$rain, weights = "pop"), "`data` is not given")
})

test_that("a variance may be named as in fixest", {
  fit <- iv_fit(f, d)
  expect_town_error(iv_fit(f, d, vcov = ~town))
  expect_town_error(iv_fit(f, d, vcov = cluster ~ town, cluster = town))
  expect_town_error(iv_fit(fit, d, vcov = ~town))
  expect_equal(school_error(iv_fit(f, d, vcov = "hetero")), 0.067383849)
  expect_same_estimates(iv_fit(f, d, vcov = "iid", cluster = ~town), fit)
  expect_same_estimates(first_stage(fit, "hetero")$school, first_stage(fit, "HC1")$school)
  expect_refusal(iv_fit(f, d, vcov = ~town, cluster = ~region), "different clusters")
  expect_refusal(iv_fit(f, d, vcov = NW ~ town), "must name the clusters")
  expect_refusal(first_stage(fit, ~town), "clusters of its fit")
  expect_same_estimates(
    partial_lm(wage ~ school | age, d, vcov = ~town),
    partial_lm(wage ~ school | age, d, cluster = ~town)
  )
  expect_refusal(partial_lm(wage ~ school | age, d, vcov = "hetero"), "or `vcov = \"CJN\"`")
})

d <- wage_data()
d$six <- d$town %% 6
fit <- iv_fit(wage_formula, d)
six <- iv_fit(wage_formula, d, cluster = ~six)

test_that("lmtest has t and F on the clusters less one", {
  for (package in c("lmtest", "sandwich")) skip_if_not_installed(package)
  expect_p_values(lmtest::coeftest(six)[, 4], t_p_values(six, 5))
  expect_equal(lmtest::coefci(six), confint(six))
  expect_equal(lmtest::coefci(fit, vcov. = sandwich::vcovCL, cluster = ~six, type = "HC1"),
               confint(six))
  expect_equal(lmtest::coefci(fit, cluster = ~six), confint(six))
  expect_p_values(lmtest::coeftest(six, df = Inf)[, 4], t_p_values(six, Inf))
  expect_p_values(lmtest::coeftest(six, sandwich::vcovHC, type = "HC1")[, 4],
                  t_p_values(iv_fit(fit, vcov = "HC1"), 237))
  expect_refusal(lmtest::coeftest(six, type = "HC1"), "`type`")
  small <- update(six, . ~ . - age | .)
  tables <- list(
    lmtest::waldtest(six, "age", test = "F"), lmtest::waldtest(six, small, test = "F"),
    lmtest::waldtest(small, six, test = "F"), lmtest::waldtest(small, . ~ . + age, test = "F"),
    lmtest::waldtest(six, small, vcov = vcov(six), test = "F")
  )
  for (table in tables) expect_p_values(table[2, "Pr(>F)"], t_p_values(six, 5)[3])
  expect_p_values(lmtest::waldtest(fit, "age", test = "F")[2, 4], t_p_values(fit, 237)[3])
  expect_p_values(lmtest::waldtest(six, "age")[2, 4], t_p_values(six, Inf)[3])
})

test_that("car has F on the clusters less one", {
  skip_if_not_installed("car")
  p_value <- function(...) car::linearHypothesis(..., "age = 0", test = "F")[2, "Pr(>F)"]
  expect_p_values(p_value(six), t_p_values(six, 5)[3])
  expect_p_values(p_value(fit), t_p_values(fit, 237)[3])
  expect_p_values(p_value(six, vcov. = vcov(fit)), t_p_values(fit, 237)[3])
  expect_p_values(car::Anova(six, test.statistic = "F")[1:2, "Pr(>F)"], t_p_values(six, 5)[2:3])
  expect_refusal(p_value(fit, white.adjust = TRUE), "`white.adjust`")
})

test_that("car::vif() knows the terms", {
  skip_if_not_installed("car")
  # From ivreg 0.6-6.
  expect_equal(car::vif(fit), c(school = 1.103081, age = 1.103081), tolerance = 1e-6)
  ordinary <- wage ~ school * region + poly(age, 2) + I(dist > 2)
  peer <- suppressMessages(car::vif(lm(ordinary, d)))
  expect_equal(car::vif(iv_fit(ordinary, d)), peer)
  skip_if_not_installed("ivreg")
  formula <- wage ~ region + poly(age, 2) | school | rain + dist
  expect_equal(car::vif(iv_fit(formula, d)), car::vif(ivreg::ivreg(formula, data = d)))
})

test_that("modelsummary prints the variance that it names, with its degrees", {
  for (package in c("modelsummary", "broom", "sandwich")) skip_if_not_installed(package)
  cell <- function(model, ...) {
    table <- modelsummary::modelsummary(model, "data.frame", fmt = 5, ...)
    table[table$term == "school", 4][2]
  }
  expect_identical(cell(fit, vcov = ~town), "(0.08087)")
  expect_identical(cell(iv_fit(wage ~ age | school ~ rain + dist + tariff, d), vcov = ~town),
                   "(0.08087)")
  expect_identical(cell(fit, vcov = ~town, booktabs = TRUE), "(0.08087)")
  expect_identical(cell(fit, vcov = "HC3"), "(0.06842)")
  expect_identical(cell(six, statistic = "conf.int"), "[0.34891, 0.65739]")
  expect_p_values(modelsummary::get_estimates(fit, vcov = ~six)$p.value,
                  t_p_values(six, 5))
  by_function <- modelsummary::get_estimates(fit, vcov = sandwich::vcovCL, cluster = ~six)
  expect_p_values(by_function$p.value, t_p_values(fit, 5, sandwich::vcovCL(six)))
  absorbed <- iv_fit(wage_formula, d, absorb = ~town)
  for (cluster in c(~town, ~region)) {
    expect_equal(modelsummary::get_estimates(absorbed, vcov = cluster)$std.error,
                 tidy(absorbed, cluster = cluster)$std.error)
  }
  expect_warning(cell(six, vcov = "iid"), "own: clustered", class = "econboot_warning")
  series <- partial_lm(wage ~ school | dist, d, degree = 2, B = 0)
  variance <- matrix(0.25, dimnames = list("school", "school"))
  expect_identical(cell(series, vcov = variance), "(0.50000)")
  expect_error(cell(series, vcov = ~town), "do not\\s+apply")
})

test_that("marginaleffects' joint F has the clusters less one", {
  skip_if_not_installed("marginaleffects")
  expect_equal(marginaleffects::hypotheses(six, joint = c("school", "age"))$df2, 5)
})

test_that("the methods are found whichever package loads first", {
  for (package in c("lmtest", "callr")) skip_if_not_installed(package)
  for (packages in list(c("econboot", "lmtest"), c("lmtest", "econboot"))) {
    degrees <- callr::r(function(packages, fit) {
      lapply(packages, loadNamespace)
      attr(lmtest::coeftest(fit), "df")
    }, list(packages, six))
    expect_equal(degrees, 5)
  }
})

test_that("mice pools fits by Rubin's rules", {
  skip_if_not_installed("mice")
  fits <- list(fit, iv_fit(wage_formula, transform(d, wage = wage + dist / 10)))
  estimates <- vapply(fits, function(fit) coef(fit)[["school"]], 0)
  total <- mean(vapply(fits, school_error, 0)^2) + 1.5 * var(estimates)
  pooled <- summary(mice::pool(fits))[2, ]
  expect_equal(c(pooled$estimate, pooled$std.error), c(mean(estimates), sqrt(total)))
})

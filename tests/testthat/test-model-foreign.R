d <- wage_data()
f <- wage_formula

test_that("a fit from estimatr keeps its kind of errors", {
  skip_if_not_installed("estimatr")
  fits <- list(
    estimatr::iv_robust(f, d, se_type = "classical"), estimatr::iv_robust(f, d, se_type = "HC0"),
    estimatr::iv_robust(f, d, se_type = "stata"),
    estimatr::iv_robust(f, d, clusters = town, weights = pop, se_type = "stata")
  )
  for (fit in fits) expect_equal(vcov(expect_silent(iv_fit(fit, d))), vcov(fit))
  expect_same_estimates(iv_fit(fits[[2]], d, vcov = "classical"), iv_fit(f, d))
  expect_same_estimates(iv_fit(fits[[1]], d, "hful"), iv_fit(f, d, "hful"))
  expect_town_error(iv_fit(fits[[2]], d, cluster = ~town))
  expect_same_estimates(iv_fit(estimatr::iv_robust(f, d, se_type = "none"), d), iv_fit(f, d))
})

test_that("errors that are not offered become the nearest, with a message", {
  skip_if_not_installed("estimatr")
  expect_message(fit <- iv_fit(estimatr::iv_robust(f, d), d), "HC2 errors.*nearest, HC1")
  expect_equal(school_error(fit), 0.067383849)
  for (kind in c("CR0", "CR2")) {
    theirs <- estimatr::iv_robust(f, d, clusters = town, se_type = kind)
    expect_message(fit <- iv_fit(theirs, d), paste(kind, "errors.*clustered"))
    expect_town_error(fit)
  }
})

test_that("clusters that changed since a fit from estimatr are refused", {
  skip_if_not_installed("estimatr")
  fit <- estimatr::iv_robust(f, d, clusters = town, se_type = "stata")
  expect_refusal(iv_fit(fit, transform(d, town = town %% 6)), "24 clusters, but `data` gives 6")
  expect_refusal(ar_test(fit, transform(d, town = town %% 6)), "24 clusters")
  expect_refusal(iv_fit(fit, transform(d, town = rev(town))), "as many")
  d$place <- factor(d$town, 0:30)
  fit <- estimatr::iv_robust(f, d, clusters = place, subset = town > 4, se_type = "stata")
  expect_equal(vcov(iv_fit(fit, d)), vcov(fit))
  fit <- estimatr::iv_robust(f, d, clusters = town, weights = 1 * (town > 4), se_type = "stata")
  expect_identical(iv_fit(fit, d)$sizes[["clusters"]] + 0, 20)
})

for (package in c("AER", "ivreg")) {
  test_that(paste("the offset of a fit from", package, "is kept for new data"), {
    skip_if_not_installed(package)
    ivreg <- getExportedValue(package, "ivreg")
    expected <- fitted(iv_fit(wage ~ age + offset(log(pop)) | school | rain + dist + tariff, d))
    for (stored in c(TRUE, FALSE)) {
      fit <- iv_fit(ivreg(f, data = d, offset = log(pop), model = stored), d)
      expect_equal(fitted(fit), expected)
      expect_equal(predict(fit, d[9:1, ]), expected[9:1])
    }
    expect_refusal(predict(fit, d[c("school", "age")]), "variables of the fit's `offset`")
    environment(f) <- environment()
    tied <- iv_fit(ivreg(f, data = d, offset = log(d$pop)))
    expect_equal(predict(tied, d), expected)
    expect_refusal(predict(tied, d[240:1, ]), "does not come from it")
  })

  test_that(paste("a control that the instruments of a fit from", package, "span is exogenous"), {
    skip_if_not_installed(package)
    formulas <- c(
      wage ~ school + age | rain + dist + poly(age, 2), wage ~ town + school | rain + factor(town),
      wage ~ school + age + dist | rain + I(age + dist) + I(age - dist)
    )
    for (formula in formulas) {
      theirs <- getExportedValue(package, "ivreg")(formula, data = d)
      fit <- expect_no_warning(suppressMessages(iv_fit(theirs)))
      expect_identical(fit$endogenous, "school")
      expect_equal(coef(fit), coef(theirs))
      expect_equal(sqrt(diag(vcov(fit))), theirs$sigma * sqrt(diag(theirs$cov.unscaled)))
      expect_equal(predict(fit, d), fitted(fit))
    }
  })
}

d <- wage_data()
f <- wage_formula

test_that("value labels are there for terms, subsets, weights and clusters", {
  skip_if_not_installed("haven")
  d$code <- 1 + d$town %% 3
  d$word <- factor(d$code, 1:3, c("m", "f", "x"))
  d$sex <- haven::labelled(d$code, c(m = 1, f = 2, x = 3))
  expected <- iv_fit(f, d[d$code < 3, ])
  expect_same_estimates(iv_fit(f, d, subset = haven::as_factor(sex) != "x"), expected)
  expect_same_estimates(iv_fit(f, d, weights = 1 * (haven::as_factor(sex) != "x")), expected)
  series <- partial_lm(wage ~ school | age, d, B = 0, subset = haven::as_factor(sex) != "x")
  expect_identical(nobs(series), nobs(expected))
  expect_identical(model_of(f, d, cluster = ~ I(haven::as_factor(sex) == "x"))$cluster,
                   cluster_codes(d$code == 3))
  fit <- iv_fit(wage ~ haven::as_factor(sex) + sex:age | school | rain, d)
  expect_identical(names(coef(fit))[3:4], paste0("haven::as_factor(sex)", c("f", "x")))
  expect_same_estimates(fit, iv_fit(wage ~ word + code:age | school | rain, d))
  expect_equal(predict(fit, d), fitted(fit))
})

test_that("a function that cannot take labels gets the values", {
  skip_if_not_installed("haven")
  labelled <- transform(d, age = haven::labelled(age, c(young = 20L)))
  formula <- wage ~ pmin(age, 40.5) + poly(age, 2) | school | rain
  expect_same_estimates(iv_fit(formula, labelled), iv_fit(formula, d))
})

test_that("long identifiers keep every digit as clusters and as factors", {
  skip_if_not_installed("bit64")
  effects <- iv_fit(wage ~ age | town | school ~ rain, d)
  for (start in c("123456789012345000", "1234567890123000", "-123456789012345000")) {
    d$id <- bit64::as.integer64(start) + d$town
    expect_town_error(expect_silent(iv_fit(f, d, cluster = ~id)))
    expect_town_error(iv_fit(f, d, cluster = id))
    expect_town_error(iv_fit(f, d, cluster = d["id"]))
    expect_town_error(iv_fit(f, d, vcov = ~id))
    expect_town_error(iv_fit(iv_fit(f, d), cluster = d$id))
    expect_town_error(iv_fit(with(d, iv_matrices(wage, school, d[1:3], age, cluster = id))))
    for (formula in c(wage ~ age | id | school ~ rain, wage ~ age + factor(id) | school | rain)) {
      expect_equal(fitted(iv_fit(formula, d)), fitted(effects))
      expect_equal(predict(iv_fit(formula, d), d[1:3, ]), fitted(effects)[1:3])
    }
    expect_identical(nobs(iv_fit(f, d, subset = id != id[1])), sum(d$town != d$town[1]))
    d$id[1:2] <- NA
    expect_identical(nobs(iv_fit(f, d, cluster = ~id)), 238L)
  }
})

test_that("long identifiers in a double never merge in silence", {
  d$id <- 1234567890123000 + d$town
  expect_town_error(expect_silent(iv_fit(f, d, cluster = ~id)))
  expect_warning(iv_fit(f, d, cluster = 1.2e17 + town), "clusters may have merged")
  d$id <- 1 + d$town %% 2 * 2^-52 + 1e15 + d$town / 8
  expect_refusal(iv_fit(wage ~ age | id | school ~ rain, d), "`id`.*would merge")
})

d <- wage_data()
renumbered <- function(data) `row.names<-`(data, NULL)

expect_own_rows <- function(fit, data) {
  augmented <- augment(fit, data = data)
  testthat::expect_equal(augmented$.resid, unname(fit$residuals))
  testthat::expect_equal(augmented$.fitted + augmented$.resid, augmented$wage)
}

test_that("augment() finds the fit's rows", {
  d$rain[7] <- NA
  fit <- iv_fit(wage_formula, d, subset = age > 25)
  expect_own_rows(fit, d)
  expect_own_rows(fit, d[order(d$town), ])
  expect_own_rows(fit, renumbered(d[names(residuals(fit)), ]))
  expect_own_rows(iv_fit(wage_formula, d[d$age > 25, ]), d)
  expect_own_rows(iv_fit(with(d, iv_matrices(wage, school, rain))), d)
  expect_equal(augment(fit, data = d["town"])$town, d[names(residuals(fit)), "town"])
  d$only <- seq_len(240) == 5
  expect_own_rows(suppressMessages(iv_fit(wage ~ school | rain + only, d, "jive")), d)
})

test_that("augment() refuses renumbered rows that are not the fit's", {
  fit <- iv_fit(wage_formula, d)
  sorted <- renumbered(d[order(d$town), ])
  filtered <- iv_fit(wage_formula, renumbered(d[d$age > 25, ]))
  expect_refusal(augment(fit, data = sorted), "data of the fit")
  expect_refusal(augment(fit, data = sorted[c("town", "age")]), "data of the fit")
  expect_refusal(augment(first_stage(fit)$school, data = sorted), "data of the fit")
  expect_refusal(augment(filtered, data = d), "data of the fit")
  expect_refusal(augment(filtered, data = d["town"]), "data of the fit")
  skip_if_not_installed("tibble")
  expect_refusal(augment(fit, data = tibble::as_tibble(d)[order(d$town), ]), "data of the fit")
})

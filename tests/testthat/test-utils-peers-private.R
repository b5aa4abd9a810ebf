# Each private part of a peer that R/utils-peers-private.R relies on.

test_that("sandwich asks for the scores before it reads its clusters, and names its factors so", {
  skip_if_not_installed("sandwich")
  code <- deparse(body(sandwich::meatCL))
  expect_lt(grep("estfun(", code, fixed = TRUE)[1], grep("is.null(cluster)", code, fixed = TRUE)[1])
  expect_true(all(c("cluster", "type", "cadjust") %in% names(formals(sandwich::meatCL))))
  for (meat in list(sandwich::meatPL, sandwich::meatPC)) {
    code <- deparse(body(meat))
    expect_lt(grep("estfun(", code, fixed = TRUE)[1], grep("(cluster", code, fixed = TRUE)[1])
  }
  expect_true(all(c("type", "omega") %in% names(formals(sandwich::meatHC))))
  for (meat in list(sandwich::meat, sandwich::meatHAC, sandwich::meatPL, sandwich::vcovOPG)) {
    expect_true("adjust" %in% names(formals(meat)))
  }
})

test_that("modelsummary sends `coef_rename` to tidy(), from its own namespace", {
  skip_if_not_installed("modelsummary")
  seen <- NULL
  registerS3method("tidy", "probe", envir = asNamespace("generics"), function(x, ...) {
    seen <<- c(is_tabled(environment()), is_relayed())
    data.frame(term = "a", estimate = 1, std.error = 1)
  })
  modelsummary::modelsummary(structure(list(), class = "probe"), "data.frame", gof_map = NA)
  expect_identical(seen, c(TRUE, TRUE))
  expect_false(is_relayed())
})

test_that("marginaleffects has its request in the frame that asks for the variance", {
  skip_if_not_installed("marginaleffects")
  seen <- NULL
  registerS3method("get_vcov", "probe", envir = asNamespace("marginaleffects"), function(...) {
    seen <<- marginal_request(parent.frame())
    NextMethod()
  })
  fit <- lm(mpg ~ wt + hp, mtcars)
  class(fit) <- c("probe", "lm")
  marginaleffects::avg_slopes(fit, variables = "wt")
  expect_identical(seen$variables, "wt")
  expect_match(seen$comparison, "^dydx")
  expect_match(seen$kind, "comparisons|slopes")
})

test_that("fixest keeps its subset, the saved rows of it and the request for a variance", {
  d <- firm_data()
  fit <- quiet_feols(y ~ x, d, subset = -(1:5), data.save = TRUE)
  expect_identical(feols_subset(fit), 6:240)
  expect_identical(feols_saved_data(fit)$y, replace(d$y, 1:5, NA))
  expect_identical(feols_request(quiet_feols(y ~ x, d, ~ firm + year))$terms, alist(firm, year))
  expect_length(feols_request(quiet_feols(y ~ x, d, cluster = d$firm))$values, 1)
})

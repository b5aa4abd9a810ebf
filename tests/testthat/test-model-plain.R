test_that("a sum of numeric variables gives the model that the general steps give", {
  d <- transform(mtcars, count = as.integer(carb), rare = c(1, rep(0, 31)))
  d$gap <- replace(d$qsec, 3, NA)
  d$`odd name` <- d$drat
  formulas <- c(
    mpg ~ wt, mpg ~ 1, mpg ~ wt + count | hp + count + rare, mpg ~ 0 + wt | hp,
    mpg ~ wt | 0 + hp + vs, mpg ~ count | wt | hp + `odd name`, mpg ~ 0 + count | wt ~ hp,
    mpg ~ gap | log(wt) | hp + I(hp^2),
    mpg ~ wt + offset(vs) | hp, mpg ~ wt | . - wt + hp, mpg ~ I(wt^2) | wt | hp, mpg ~ wt | wt | hp
  )
  build <- function(formula) {
    tryCatch(caution_derived(formula_model(formula, d, list())), condition = conditionMessage)
  }
  quick <- lapply(formulas, build)
  # A class of its own keeps a column off the quick way, and changes nothing else.
  d[] <- lapply(d, structure, class = "numeric")
  expect_equal(quick, lapply(formulas, build))
})

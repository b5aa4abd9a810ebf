d <- wage_data()

# A formula made where other values have the names that the wrappers use.
f <- local({
  cl <- d$region
  size <- d$age
  keep <- d$age > 50
  only_here <- 3
  wage ~ school + age | rain + dist + tariff + age
})

for_each_function("a wrapper's arguments come before the formula's variables", function(name) {
  clean <- clean_data()
  formula <- local({
    size <- clean$g
    keep <- clean$g > 3
    y ~ x + w | z1 + z2 + w
  })
  wrapper <- function(size, keep) {
    linear_numbers(name, formula, clean, weights = size, subset = keep)
  }
  expect_equal(
    wrapper(abs(clean$u), clean$g > 1),
    linear_numbers(name, formula, clean, weights = abs(u), subset = g > 1)
  )
})

test_that("a wrapper's clusters are found through dots, loops and any kind of data", {
  dots <- function(...) iv_fit(...)
  deeper <- function(...) (function() dots(...))()
  wrappers <- list(
    function(cl) iv_fit(f, d, cluster = cl),
    function(cl) deeper(f, d, cluster = cl),
    function(cl) lapply(list(f), iv_fit, d, cluster = cl)[[1]],
    function(cl) sapply(1, function(k) list(iv_fit(f, d, cluster = cl)))[[1]],
    function(cl) do.call(iv_fit, list(f, d, cluster = quote(cl))),
    function(cl) iv_fit(f, list2env(d, parent = environment(f)), cluster = cl),
    function(cl) iv_fit(iv_fit(f, d), d, cluster = cl)
  )
  for (wrapper in wrappers) {
    for (clusters in list(d$town, ~town, "town")) expect_town_error(wrapper(clusters))
  }
})

test_that("a global variable does not hide a wrapper's argument", {
  assign("cl", d$region, globalenv())
  withr::defer(rm("cl", envir = globalenv()))
  environment(f) <- globalenv()
  expect_town_error((function(cl) iv_fit(f, d, cluster = cl))(d$town))
})

test_that("a column comes first, and the formula's variable last", {
  expect_town_error((function(town) iv_fit(f, d, cluster = town))(d$region))
  expect_same_model(model_of(f, d, cluster = cl), model_of(f, d, cluster = region))
  mixed <- function(keep) model_of(f, d, subset = age > keep & town > only_here)
  expect_same_model(mixed(30), model_of(f, d[d$age > 30 & d$town > 3, ]))
  series <- function(size) partial_lm(f, d, "given", B = 0, weights = size)
  f[[3]] <- quote(school | age)
  expect_equal(weights(series(d$pop)), d$pop)
})

test_that("an argument that fails is not replaced by the formula's variable", {
  wrapper <- function(cl) iv_fit(f, d, cluster = cl)
  expect_refusal(suppressWarnings(wrapper(absent)), "`cluster` could not be evaluated.*absent")
})

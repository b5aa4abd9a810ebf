awkward <- c(
  "(Intercept)", "a", "a2", "b", "a:b", "I(a^2)", "log(a + 1)", "factor(g)2", "`my var`",
  "gnorth-east", "e5", "year::2001", "\u00e9"
)

weights_of <- function(text) read_combinations(text, awkward)[, 1, drop = FALSE]

test_that("a combination is read whatever its coefficients are called", {
  expected <- list(
    "a - 2 * b" = c(a = 1, b = -2), "-(a + b) / 2" = c(a = -0.5, b = -0.5),
    "a2*3-a" = c(a = -1, a2 = 3), "a:b + I(a^2)" = c("a:b" = 1, "I(a^2)" = 1),
    "log(a + 1) - a" = c(a = -1, "log(a + 1)" = 1), "1e5 * e5" = c(e5 = 1e5),
    "(Intercept)+factor(g)2" = c("(Intercept)" = 1, "factor(g)2" = 1),
    "`factor(g)2` - `my var`" = c("factor(g)2" = 1, "`my var`" = -1),
    "gnorth-east - b" = c(b = -1, "gnorth-east" = 1), "(1 + 1) * 2 * +a" = c(a = 4),
    "year::2001 + a + 1 - 1" = c(a = 1, "year::2001" = 1), "fit_a - b" = c(a = 1, b = -1)
  )
  for (text in names(expected)) {
    found <- weights_of(text)
    expect_identical(setNames(found[, 1], rownames(found)), expected[[text]], label = text)
  }
  expect_identical(rownames(weights_of(paste(awkward[13], "- a"))), awkward[c(2, 13)])
})

test_that("any other text is refused by name", {
  causes <- c(
    "a * b" = "not linear", "a / b" = "not linear", "a^2" = "not linear", "exp(a)" = "not linear",
    "a - c" = "names no coefficient with `c`", "a3" = "names no coefficient", "2" = "names no",
    "a - a" = "cancel", "a + 1" = "constant term", "a = b" = "equation", "a == 1" = "equation",
    "a / 0" = "not finite", "a +" = "names no", "a; b" = "names no", "2 a" = "names no",
    "'a'" = "names no", "a + NA" = "names no", "a + NULL" = "names no", " " = "names no"
  )
  for (text in names(causes)) {
    error <- expect_error(weights_of(text), causes[[text]], class = "econboot_input_error")
    expect_match(conditionMessage(error), text, fixed = TRUE)
  }
  for (parm in list(1, NA_character_, character(), quote(a - b))) {
    expect_error(weights_of(parm), "`parm` must be", class = "econboot_input_error")
  }
})

test_that("the text is never evaluated", {
  path <- withr::local_tempfile()
  expect_error(weights_of(sprintf("a * file.create(%s)", deparse(path))), "not linear")
  expect_false(file.exists(path))
})

test_that("every `parm` takes fixest's name of an endogenous regressor", {
  fit <- iv_fit(y ~ w | x + x2 | z1 + z2 + z3, unequal_firms())
  expect_identical(wild_t_test(fit, parm = "fit_x", B = 0), wild_t_test(fit, parm = "x", B = 0))
  for (test in list(ar_test, leave_out_t_test)) {
    expect_identical(test(fit, parm = "fit_x")$table, test(fit, parm = "x")$table)
  }
})

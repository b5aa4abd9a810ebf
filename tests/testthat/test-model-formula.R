roles <- function(formula) {
  model <- model_of(formula, varied_data())
  unname(lapply(model[c("endogenous", "controls", "instruments")], `[[`, "names"))
}

test_that("every form of formula gives the same model", {
  d <- clean_data()
  expected <- model_of(clean_formula, d)
  expect_identical(expected$regressors, c("(Intercept)", "x", "w"))
  forms <- c(
    y ~ w | x | z1 + z2, y ~ w | x ~ z1 + z2, y ~ w | 0 | x ~ z1 + z2,
    y ~ x + w | . - x + z1 + z2, update(clean_formula, . ~ .)
  )
  for (form in forms) expect_same_model(model_of(form, d), expected)
  expect_same_model(model_of(y ~ . - z1 - z2 | . - x, d[c("y", "x", "w", "z1", "z2")]), expected)
  expect_same_model(with(d, model_of(y ~ x + w | z1 + z2 + w)), expected)
  for (data in list(as.list(d), list2env(d), as.matrix(d))) {
    expect_same_model(model_of(clean_formula, data), expected)
  }
})

test_that("fixed effects are factors, and `^` interacts them", {
  d <- varied_data()
  expect_same_model(
    model_of(y ~ w | g + text | x ~ z1, d), model_of(y ~ w + f + text | x | z1, d), names = FALSE
  )
  d$cell <- interaction(d$g, d$flag, drop = TRUE)
  expect_same_model(
    model_of(y ~ 1 | g^flag | x ~ z1, d), model_of(y ~ cell | x | z1, d), names = FALSE
  )
  expect_refusal(model_of(y ~ 1 | g:w | x ~ z1, d), "fixed effect.*g:w")
})

test_that("controls are the terms on both sides, however they are written or coded", {
  dummies <- paste0("f", 1:6)
  expect_identical(
    roles(y ~ x + w * u | u * w + z1), list("x", c("(Intercept)", "w", "u", "w:u"), "z1")
  )
  expect_identical(roles(y ~ 0 + f + x | f + z1), list("x", dummies, "z1"))
  expect_identical(roles(y ~ f + x | 0 + f + z1), list("x", c("(Intercept)", dummies[-1]), "z1"))
  expect_identical(roles(y ~ x + flag | text:flag)[1:2], list("x", c("(Intercept)", "flagTRUE")))
  expect_identical(roles(y ~ x * flag | z1 * flag)[[1]], c("x", "x:flagTRUE"))
  expect_identical(roles(y ~ x + w), list(character(), c("(Intercept)", "x", "w"), character()))
})

test_that("an intercept on one side only is what ivreg makes of it", {
  skip_if_not_installed("AER")
  d <- varied_data()
  expect_identical(roles(y ~ 0 + x | z1), list("x", character(), c("(Intercept)", "z1")))
  formulas <- c(
    y ~ 0 + x | z1, y ~ x | 0 + z1 + z2, y ~ x | 0 + f, y ~ 0 + f + x | f + z1,
    y ~ x + w:f | z1 + w * f, y ~ x + w * f | z1 + f + w:f, y ~ x + flag | text:flag
  )
  for (formula in formulas) {
    expect_equal(coef(suppressMessages(iv_fit(formula, d))), coef(AER::ivreg(formula, data = d)))
  }
})

test_that("a formula that cannot be read is refused with the valid forms", {
  d <- clean_data()
  for (formula in c(~ x | z1, y ~ w | x | z1 | z2, y ~ x ~ z1, y | u ~ x | z1, y ~ . | x | z1)) {
    expect_refusal(model_of(formula, d), "y ~ w \\| x \\| z")
  }
  expect_refusal(model_of("y ~ x | z1", d), "`model` must be a formula")
  expect_refusal(model_of(loess(y ~ x, d)), "class loess")
  expect_refusal(model_of(y ~ x | absent, d), "absent")
  expect_refusal(model_of(y ~ x | y + z1, d), "`y` is on both sides")
  expect_refusal(model_of(y ~ x | z1 + offset(w), d), "offset")
  expect_refusal(model_of(factor(g) ~ x | z1, d), "one numeric variable")
  expect_refusal(model_of(cbind(y, w) ~ x | z1, d), "one numeric variable")
  expect_refusal(model_of(y ~ x | factor(g), d, subset = g == 1), "two levels.*factor\\(g\\)")
  expect_refusal(model_of(clean_formula, 3), "`data` must be a data frame")
})

test_that("subset, weights and cluster are found through wrappers", {
  d <- clean_data()
  expected <- model_of(clean_formula, d[d$g > 1, ], weights = abs(u), cluster = ~g)
  dots <- function(...) model_of(...)
  named <- function(data, keep, weights, cluster) {
    model_of(clean_formula, data, subset = keep, weights = weights, cluster = cluster)
  }
  local_values <- function() {
    size <- abs(d$u)
    dots(clean_formula, d, subset = g > 1, weights = size, cluster = g)
  }
  values <- list(clean_formula, d, subset = -which(d$g == 1), weights = abs(d$u), cluster = d["g"])
  expect_same_model(dots(clean_formula, d, g > 1, weights = abs(u), cluster = ~g), expected)
  expect_same_model(named(d, d$g > 1, abs(d$u), letters[d$g]), expected)
  expect_same_model(local_values(), expected)
  expect_same_model(do.call(model_of, values), expected)
  expect_same_model(named(d), model_of(clean_formula, d))
})

test_that("bad subsets, weights and clusters are refused by name", {
  d <- clean_data()
  refused <- function(pattern, ...) expect_refusal(model_of(clean_formula, d, ...), pattern)
  refused("`subset` must be a vector with one entry", subset = c(TRUE, FALSE))
  refused("`subset` must select rows", subset = 61)
  refused("`weights` could not be evaluated", weights = absent)
  refused("`weights` must be numeric", weights = letters[g])
  refused("`weights` must be finite and not negative", weights = u)
  refused("`weights` must be a vector with one entry", weights = 1:3)
  refused("two", cluster = ~ g + w + u)
  refused("clusters by the pair", cluster = ~ g:w)
  refused("formula such as `~id`", cluster = 1)
  refused("`cluster` must name a column.*\"absent\"", cluster = "absent")
  refused("`weights` must name a column.*\"absent\"", weights = "absent")
  refused("two", cluster = c("g", "w", "u"))
  refused("absent", cluster = ~absent)
})

test_that("na.action is followed, and missing values never pass", {
  d <- clean_data()
  d$z1[3] <- NA
  expect_s3_class(model_of(clean_formula, d, na.action = na.exclude)$na.action, "exclude")
  expect_identical(model_of(clean_formula, d, na.action = "na.omit")$row_names, c(1:2, 4:60))
  expect_refusal(model_of(clean_formula, d, na.action = na.fail), "missing in `z1`")
  expect_refusal(model_of(clean_formula, d, na.action = na.pass), "missing in `z1`")
  d$z1 <- NA
  expect_refusal(model_of(clean_formula, d), "no rows.*`z1`")
})

test_that("new data are coded as the fit's were", {
  d <- varied_data()
  model <- model_of(y ~ x + poly(w, 2) + rank * text + offset(u) | . - x + z1, d)
  all <- block_matrix(bind_blocks(model[c("endogenous", "controls")]))[, model$regressors]
  new <- droplevels(d[c(2, 30, 31), c("x", "w", "rank", "text", "u")])
  expect_equal(block_matrix(regressor_block(model, new)$block), all[c(2, 30, 31), ])
  expect_identical(regressor_block(model, new)$offset, new$u)
  new$text[1] <- NA
  new$x[3] <- NA
  product <- block_times(regressor_block(model, new)$block, rep(1, ncol(all)))
  expect_equal(product, c(NA, sum(all[30, ]), NA))
  expect_refusal(regressor_block(model, transform(new, text = "new")), "`text` has `new`")
  expect_refusal(regressor_block(model, transform(new, x = "1")), "types")
})

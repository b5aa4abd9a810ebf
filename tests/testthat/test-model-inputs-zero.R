# What is zero by construction, or is only rounding, must be seen to be so in any units.

test_that("a control that the effects reproduce is dropped, and their dummies stay", {
  d <- ordinary_data()
  formula <- y ~ area + w | id | x ~ z + q
  expect_message(fit <- iv_fit(formula, d, cluster = ~id), "Dropped 1 control.*`area`")
  absorbed <- suppressMessages(iv_fit(formula, d, cluster = ~id, absorb = TRUE))
  expect_identical(names(which(is.na(coef(fit)))), "area")
  expect_equal(errors_of(fit)[c("x", "area", "w")], errors_of(absorbed))
  expect_equal(predict(fit, d), fitted(fit))
  stage <- suppressMessages(first_stage(fit))$x
  expect_identical(names(which(is.na(coef(stage)))), "area")
  # One more level than the effects have columns for.
  nested <- suppressMessages(iv_fit(y ~ factor(r) + I(w + area) + w | id | x ~ z + q, d))
  expect_setequal(names(which(is.na(coef(nested)))), c(paste0("factor(r)", 2:5), "w"))
})

test_that("the rounding of single precision is no variation", {
  d <- transform(ordinary_data(), s = as_single(100 + area + log(t)))
  for (absorb in c(TRUE, FALSE)) {
    for (weights in list(NULL, d$w)) {
      fit <- function(formula) iv_fit(formula, d, absorb = absorb, weights = weights)
      expect_refusal(fit(y ~ w | id + year | x ~ s), "`s` is all zero, constant or collinear")
      expect_refusal(fit(y ~ w | id + year | s ~ z), "`s` is constant, or collinear")
      expect_message(with_s <- fit(y ~ w + s | id + year | x ~ z), "Dropped 1 control.*`s`")
      expect_equal(coef(with_s)[["x"]], coef(fit(y ~ w | id + year | x ~ z))[["x"]])
    }
  }
  expect_refusal(partial_lm(y ~ s | w, d, absorb = ~ id + year, B = 0), "reproduces `s`")
})

test_that("singles that vary, and whole numbers, keep their rank", {
  d <- ordinary_data()
  d <- transform(d, s = as_single(1e4 + q), count = 1e7 + (t > 5))
  fit <- iv_fit(y ~ s + count + year + I(year^2) | x ~ z, d)
  expect_false(anyNA(coef(fit)))
})

test_that("a variance that is zero by construction is NA, with a note", {
  d <- transform(ordinary_data(), row = factor(pmin(seq_along(y), 2)))
  for (unit in c(1e-9, 1, 1e9)) {
    fit <- function(formula, ...) {
      expect_warning(
        found <- suppressMessages(iv_fit(formula, transform(d, y = unit * (y + 100)), ...)),
        "zero by construction", class = "econboot_warning"
      )
      expect_match(found$notes, "zero by construction", all = FALSE)
      unname(is.na(tidy(found)$p.value))
    }
    expect_identical(fit(y ~ factor(id), cluster = ~id), rep(TRUE, 30))
    expect_identical(fit(y ~ factor(year), hac = list(bandwidth = 2, time = ~year)), rep(TRUE, 10))
    expect_identical(fit(y ~ 0 + factor(id), cluster = ~ id + year), rep(TRUE, 30))
    expect_identical(fit(y ~ row, vcov = "HC1"), c(TRUE, FALSE))
    expect_identical(fit(y ~ I(id > 1), cluster = ~id), c(TRUE, FALSE))
  }
})

test_that("a small variance is not taken for zero", {
  d <- transform(ordinary_data(), y = ifelse(t > 5, y, y / 1e4))
  expect_silent(fit <- iv_fit(y ~ I(t > 5), d, vcov = "HC0"))
  expect_equal(vcov(fit), sandwich::sandwich(lm(y ~ I(t > 5), d)), tolerance = 1e-7)
})

test_that("clusters that hold only singletons are counted in a note", {
  d <- subset(ordinary_data(), id <= 10 | t == 1)
  formula <- y ~ w | id | x ~ z + q
  note <- "20 rows exactly \\(singletons\\), so only 10 of the 30 clusters"
  for (absorb in c(TRUE, FALSE)) {
    expect_message(fit <- iv_fit(formula, d, absorb = absorb, cluster = ~id), note)
    expect_match(fit$notes, note)
  }
  expect_message(test <- wild_t_test(fit, B = 0), note)
  expect_match(test$notes, note, all = FALSE)
  expect_message(partial_lm(y ~ x | w, d, degree = 2, absorb = ~id, cluster = ~id), note)
  expect_null(suppressMessages(iv_fit(formula, d, "leave_out", cluster = ~id))$notes)
  expect_silent(iv_fit(formula, d, cluster = ~r))
  expect_silent(iv_fit(formula, d))
})

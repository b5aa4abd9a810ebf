test_that("labels after a lone bar are instruments, with a message that shows `absorb`", {
  d <- transform(ordinary_data(), firm = letters[r], treated = as.double(z > 0))
  expect_message(fit <- iv_fit(y ~ x | id, d), "`y ~ x` with `absorb = ~id`")
  expect_equal(coef(fit)[["x"]], cov(d$y, d$id) / cov(d$x, d$id))
  expect_message(ar_test(y ~ x | firm + year, d, B = 0), "absorb = ~firm \\+ year")
  for (formula in c(y ~ x | z, y ~ x | treated, y ~ x | factor(r), y ~ x + w | id + w)) {
    expect_silent(iv_fit(formula, d))
  }
  expect_silent(iv_fit(mpg ~ wt | hp, mtcars))
})

test_that("the dummies of a pair keep apart cells whose labels join alike", {
  d <- ordinary_data()
  formula <- y ~ w | a^b | x ~ z + q
  fit <- iv_fit(formula, d)
  absorbed <- iv_fit(formula, d, absorb = TRUE)
  expect_equal(coef(fit)[c("x", "w")], coef(absorbed))
  expect_equal(predict(fit, d[c(1, 20), ]), fitted(fit)[c(1, 20)])
  expect_equal(ar_test(formula, d, B = 0)$statistic, ar_test(absorbed, B = 0)$statistic)
  plain <- iv_fit(y ~ w | a^r | x ~ z + q, d)
  expect_true("interaction(a, r, drop = TRUE)1.5.1" %in% names(coef(plain)))
})

test_that("an effect takes no operator that a formula reads in another way", {
  d <- ordinary_data()
  for (effect in c("r/t", "(r * t)", "t %in% r", "r:t", "(r + t)^a", "a^(r/t)", "-r", "(r | t)")) {
    rule <- "variables joined by `\\^`"
    expect_refusal(iv_fit(y ~ w | x ~ z, d, absorb = as.formula(paste("~", effect))), rule)
    expect_refusal(iv_fit(as.formula(paste("y ~ w |", effect, "| x ~ z")), d), rule)
  }
  slope <- function(absorb) coef(iv_fit(y ~ w | x ~ z, d, absorb = absorb))[["x"]]
  expect_equal(slope(~ a + (r + t)), slope(~ a + r + t))
  expect_equal(slope(~ ((r^t))), slope(~ r^t))
  for (absorb in c(~ t > 5, ~ t %/% 6, ~ t %in% 1:5, ~ I(b / 2), ~ d$b)) {
    expect_equal(slope(absorb), slope(~b))
  }
})

test_that("varying slopes after a lone bar are refused, with their place", {
  d <- ordinary_data()
  expect_refusal(ar_test(y ~ x | t + id[year], d), "`absorb = ~id\\[year\\]`")
  expect_refusal(partial_lm(y ~ x | w + id[t], d), "varying slopes")
})

test_that("an absorbed effect with more digits than a double holds brings a warning", {
  d <- transform(ordinary_data(), big = 1e17 + id)
  expect_warning(iv_fit(y ~ w | x ~ z, d, absorb = ~big), "`big` have more digits")
  expect_warning(iv_fit(y ~ w | x ~ z, d, absorb = ~ big^t), "more digits")
  expect_warning(iv_matrices(d$y, d$x, d$z, absorb = d$big), "more digits")
})

test_that("fixest's syntax for several models or variables is refused by name", {
  d <- ordinary_data()
  for (formula in c(y ~ 1 | c(x, w) ~ z + q, c(y, w) ~ 1 | x ~ z, c(y, w) ~ x)) {
    expect_refusal(iv_fit(formula, d), "fixest's syntax.*`x \\+ w ~.*one model at a time")
  }
  for (formula in c(y ~ sw(w, t) | x ~ z, y ~ w | csw(id, year) | x ~ z, y ~ x + csw0(w))) {
    expect_refusal(iv_fit(formula, d), "fixest's syntax.*one model at a time")
  }
  expect_refusal(iv_fit(y ~ .[controls] | x ~ z, d), "fixest's syntax.*`feols\\(\\)`")
  expect_refusal(iv_fit(y ~ x, d, absorb = ~ sw(id, t)), "fixest's syntax")
  expect_refusal(partial_lm(y ~ sw(x, z) | w, d), "fixest's syntax")
  sw <- function(x) x^2
  formula <- y ~ sw(w) + c(0, diff(z))
  expect_equal(coef(iv_fit(formula, d)), coef(lm(formula, d)))
})

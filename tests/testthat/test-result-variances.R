spread_data <- function(spread) {
  withr::local_seed(1)
  d <- data.frame(z1 = rnorm(2000), z2 = rnorm(2000), w = rnorm(2000), v = rnorm(2000))
  d$x <- 0.6 * d$z1 + 0.3 * d$z2 + d$v
  d$y <- 3 * d$x + rnorm(2000) * spread(d)
  d
}

f <- y ~ w | x | z1 + z2

stated_ratio <- function(test) {
  note <- grep("errors of one variance", test$notes, value = TRUE)
  as.numeric(sub(".* is ([0-9.]+) times.*", "\\1", note))
}

test_that("each homoskedastic test gives the variance in the rows that carry it", {
  d <- spread_data(function(d) abs(d$z1))
  ratio <- function(shares, e) signif(weighted.mean(e^2, shares) / mean(e^2), 2)
  first <- lm(x ~ w + z1 + z2, d)
  leverage <- hatvalues(first) - hatvalues(lm(x ~ w, d))
  two_stage <- ratio(leverage, residuals(iv_fit(f, d)))
  expect_equal(stated_ratio(ar_test(f, d, B = 0)), two_stage)
  expect_equal(stated_ratio(sargan_test(f, d, B = 0)), two_stage)
  v <- residuals(first)
  added <- ratio(residuals(lm(v ~ x + w, d))^2, residuals(lm(y ~ x + w + v, d)))
  expect_equal(stated_ratio(dwh_test(f, d, B = 0)), added)
  expect_equal(
    stated_ratio(pretest_t_test(f, d, B = 0, pretest_alpha = 1e-9)),
    ratio(residuals(lm(x ~ w, d))^2, residuals(lm(y ~ x + w, d)))
  )
  expect_equal(
    stated_ratio(pretest_t_test(f, d, B = 0, pretest_alpha = 1 - 1e-9)),
    ratio(residuals(lm(fitted(first) ~ d$w))^2, residuals(iv_fit(f, d)))
  )
  expect_length(stated_ratio(ar_test(f, d, bootstrap = "wild", B = 0)), 0)
})

test_that("a false null, singletons and spreads that do no harm get no such note", {
  d <- spread_data(function(d) exp(d$w / 2))
  d$group <- pmax(1000, seq_len(2000))
  for (test in list(ar_test, sargan_test, dwh_test, pretest_t_test)) {
    expect_length(stated_ratio(test(f, d, B = 0)), 0)
    expect_length(stated_ratio(suppressMessages(test(f, d, B = 0, absorb = ~group))), 0)
  }
})

test_that("in a large model the first stage stands for the instruments", {
  withr::local_seed(1)
  judge <- rep(1:100, 60)
  d <- data.frame(judge = factor(judge), x = 3 * (judge <= 10) + rnorm(6000))
  d$y <- rnorm(6000, sd = 1 + (judge <= 10))
  e <- residuals(iv_fit(y ~ 1 | x | judge, d))
  ratio <- weighted.mean(e^2, (ave(d$x, judge) - mean(d$x))^2) / mean(e^2)
  expect_equal(stated_ratio(ar_test(y ~ 1 | x | judge, d, B = 0)), signif(ratio, 2))
})

test_that("partial_lm() says when too few rows carry a coefficient to check their variance", {
  d <- spread_data(function(d) 1)
  d$rare <- seq_len(2000) <= 5
  notes <- function(formula) partial_lm(formula, d, degree = 1, B = 0)$notes
  expect_match(notes(y ~ x + rare | w), "Few rows carry `rareTRUE`, too few")
  expect_null(notes(y ~ x | w))
})

test_that("Pearson and deviance residuals carry the weights, as in lm", {
  d <- wage_data()
  d$age[3] <- NA
  peer <- lm(wage ~ school + age, d, weights = pop, na.action = na.exclude)
  fits <- list(
    iv_fit(wage ~ school + age, d, weights = pop, na.action = na.exclude),
    partial_lm(wage ~ school | age, d, "given", B = 0, weights = pop, na.action = na.exclude)
  )
  for (fit in fits) {
    for (type in c("response", "working", "pearson", "deviance", "pear")) {
      expect_equal(residuals(fit, type), residuals(peer, type))
    }
    expect_equal(weights(fit), weights(peer))
    expect_equal(fitted(fit), fitted(peer))
  }
})

test_that("`complete` leaves collinear regressors out", {
  d <- wage_data()
  d$twice <- 2 * d$age
  fits <- suppressMessages(list(
    iv_fit(wage ~ 0 + school + age + twice, d),
    partial_lm(wage ~ school + age + twice | dist, d, B = 0)
  ))
  for (fit in fits) {
    expect_named(coef(fit), c("school", "age", "twice"))
    expect_identical(coef(fit, complete = FALSE), coef(fit)[1:2])
    expect_identical(vcov(fit, complete = FALSE), vcov(fit)[1:2, 1:2])
  }
})

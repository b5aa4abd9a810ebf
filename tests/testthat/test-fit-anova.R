d <- wage_data()
small <- iv_fit(wage ~ age | school | rain + dist, d)
large <- iv_fit(wage ~ age + region | school | rain + dist, d)

wald_f <- function(fit, variance = vcov(fit)) {
  tested <- grep("region", names(coef(fit)))
  drop(coef(fit)[tested] %*% solve(variance[tested, tested], coef(fit)[tested])) / 3
}

test_that("anova() is the Wald test of what the larger fit adds", {
  table <- anova(small, large)
  expect_equal(unlist(table[2, ], use.names = FALSE),
               c(234, 3, 234, wald_f(large), pf(wald_f(large), 3, 234, lower.tail = FALSE)))
  expect_equal(anova(large, small)[2, -1], replace(table[2, -1], "Df", -3))
  expect_equal(anova(small, large, test = "Chisq")$Chisq[2], 3 * wald_f(large))
  expect_output(print(table), "Model 2: wage ~ age \\+ region")
  ordinary <- c(wage ~ 1, wage ~ age, wage ~ age + region)
  expect_equal(do.call(anova, lapply(ordinary, iv_fit, d))[3, "Pr(>F)"],
               do.call(anova, lapply(ordinary, lm, d))[3, "Pr(>F)"])
  peers <- c(wage ~ school + age | rain + dist + age,
             wage ~ school + age + region | rain + dist + age + region)
  expect_equal(table$F[2], do.call(anova, lapply(peers, peer_ivreg, d))$F[2])
})

test_that("clusters give the variance and the degrees of freedom", {
  clustered <- iv_fit(large, d, cluster = ~town)
  tables <- list(
    anova(small, clustered), anova(small, large, cluster = ~town), anova(small, large, vcov = ~town)
  )
  for (table in tables) {
    expect_equal(table[2, "Pr(>F)"], pf(wald_f(clustered), 3, 23, lower.tail = FALSE))
  }
  expect_refusal(anova(small, large, cluster = d$town %% 3), "too few clusters")
})

test_that("fits that are not nested are refused", {
  expect_refusal(anova(small), "two or more")
  expect_refusal(anova(small, lm(wage ~ age, d)), "results of `iv_fit\\(\\)`")
  expect_refusal(anova(small, update(large, subset = age > 30)), "responses or rows")
  expect_refusal(anova(small, update(large, weights = pop)), "weights")
  expect_refusal(anova(small, update(large, absorb = ~town)), "absorbed effects")
  expect_refusal(anova(small, update(large, . ~ . - age | . | .)), "Only one has `age`")
  expect_refusal(anova(small, update(small, . ~ . | . | . + tariff)), "same regressors")
  expect_refusal(anova(small, update(large, data = transform(d, age = rev(age)))), "same name")
})

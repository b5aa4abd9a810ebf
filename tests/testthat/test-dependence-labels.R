d <- wage_data()
f <- wage_formula

test_that("blank cluster labels are missing, and counted", {
  labels <- replace(paste0("t", d$town), 1:5, c("", "", " ", "\t", NA))
  expected <- iv_fit(f, d[-(1:5), ], cluster = ~town)
  for (id in list(labels, factor(labels))) {
    d$id <- id
    fit <- iv_fit(f, d, cluster = ~id)
    expect_same_estimates(fit, expected)
    expect_output(print(fit), "24 clusters \\(dropped: 5 with missing values")
    expect_same_estimates(iv_fit(f, d, cluster = id), expected)
    matrices <- iv_matrices(d$wage, d$school, d[1:3], d$age, cluster = id)
    expect_same_estimates(iv_fit(matrices), expected)
    expect_identical(nobs(iv_fit(f, d, cluster = ~ id^region)), 235L)
    expect_refusal(iv_fit(iv_fit(f, d), d, cluster = ~id), "missing in 5 rows")
  }
})

test_that("many numeric labels are numbered as they first appear", {
  set.seed(1)
  labels <- sample(3000, 20000, TRUE)
  kinds <- list(labels, labels + 0, labels / 2, labels - 5L, labels * 1e6, replace(labels, 7, NA))
  for (own in c(kinds, list(sort(labels)))) {
    expect_identical(cluster_codes(own), match(own, unique(own)))
  }
})

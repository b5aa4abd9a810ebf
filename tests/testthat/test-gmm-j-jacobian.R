two_means <- function(link, bootstrap, ...) {
  withr::local_seed(1)
  values <- matrix(rnorm(600), 300)
  moments <- function(theta, d) d - link(theta)
  gmm_j_test(moments, values, 0.5, ..., bootstrap = bootstrap, B = 19, seed = 1)
}

test_that("for linear moments a corrected bootstrap cannot give the p-value", {
  for (kind in c("corrected", "continuous")) {
    expect_refusal_of(two_means(identity, c(kind, "standard")), "must be \"standard\"")
  }
  expect_warning(two_means(identity, "corrected", -1, 1), "linear in theta.*is not valid")
})

test_that("as a further kind it is NA, and leaves the standard one as it was", {
  expect_warning(test <- two_means(identity, gmm_kinds), "linear in theta.*is NA")
  alone <- two_means(identity, "standard")
  expect_identical(test$draws[, "standard"], alone$draws[, "standard"])
  expect_identical(test[c("p.value", "failed")], alone[c("p.value", "failed")])
  expect_identical(tidy(test)$p.value[test$table$reference %in% gmm_kinds[-1]], rep(NA_real_, 2))
  expect_match(printout(test), "NA \\(corrected\\), NA \\(continuous\\)")
  expect_refusal_of(plot(test, statistic = "corrected"), "no draws of `corrected`")
})

test_that("the corrected bootstraps warn at a Jacobian of full rank, and not at one of zero", {
  expect_warning(test <- two_means(function(theta) theta + theta^3, "continuous"), "of full rank")
  expect_match(test$notes, "of full rank", all = FALSE)
  expect_no_warning(two_means(function(theta) theta + theta^3, "standard"))
  expect_no_warning(two_means(function(theta) theta^2, "corrected"))
})

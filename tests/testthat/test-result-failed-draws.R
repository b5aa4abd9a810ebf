# The result as if so many of its draws had failed, with this p-value from the rest.
with_failures <- function(result, failed, p_value) {
  result$draws[seq_len(failed), ] <- NA
  result$failed <- failed
  result$table$p.value[] <- p_value
  if (inherits(result, "htest")) result$p.value <- p_value
  if (inherits(result, "stepdown_test")) result$table$p.adjusted <- p_value
  result
}

test_that("a printout bounds the p-value, and gives a verdict only if both ends agree", {
  d <- unequal_firms(15)
  results <- list(
    "no verdict" = wild_t_test(y ~ x, d, B = 100, seed = 1),
    "too many failed draws" = partial_lm(y ~ x | w, d, degree = 1, B = 100, seed = 1),
    "0 of 1 reject. Too many" = stepdown_test(y ~ x, data = d, cluster = ~firm, B = 100, seed = 1)
  )
  for (words in names(results)) {
    shown <- function(...) printout(with_failures(results[[words]], ...))
    expect_match(shown(20, 0.025), paste0("between 0.02 and 0.22.*", words))
    expect_match(shown(20, 0.5), "between 0.4 and 0.6.*(does not reject|0 of 1 reject.$)")
    expect_no_match(shown(10, 0), paste0("between|", words))
  }
})

test_that("with equal tails a failed draw counts twice", {
  test <- wild_t_test(y ~ x, unequal_firms(), B = 100, seed = 1, tails = "equal")
  expect_match(printout(with_failures(test, 20, 0.025)), "between 0.02 and 0.42")
})

test_that("every test that draws gives the range and withholds its verdict", {
  d <- transform(related_data(), z4 = z1 * z2)
  drawing <- Filter(function(name) "B" %in% names(formals(name)), setdiff(
    grep("_test$", getNamespaceExports("econboot"), value = TRUE), "stepdown_test"
  ))
  given <- list(
    gmm_j_test = list(function(theta, d) cbind(d$z1, d$z2) - theta, d, 0),
    common_garch_test = list(stock_returns(2)),
    wild_wald_test = list(y ~ x + w, d, parm = c("x", "w"))
  )
  expect_gt(length(drawing), 10)
  for (name in drawing) {
    arguments <- given[[name]] %||% list(y ~ w | x | z1 + z2 + z3, d)
    test <- with_failures(do.call(name, c(arguments, B = 100, seed = 1)), 20, 0.025)
    for (shown in list(test, summary(test))) {
      words <- printout(print(shown, set = FALSE))
      expect_match(words, "between 0.02 and 0.22.*no verdict", label = name)
    }
  }
})

test_that("a further bootstrap gets its own range, which leaves the verdict alone", {
  test <- common_garch_test(stock_returns(2), bootstrap = gmm_kinds, B = 100, seed = 1)
  test$draws[1:50, "corrected"] <- NA
  test$table$p.value[test$table$reference == "corrected"] <- 0.02
  expect_match(printout(test), "p-value of `corrected` would be between 0.01 and 0.51.*At the 5%")
  expect_no_match(printout(test), "of `standard` would")
})

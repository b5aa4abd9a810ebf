# The result as if so many of its draws had failed, with this p-value from the rest.
with_failures <- function(result, failed, p_value) {
  result$draws[seq_len(failed), ] <- NA
  result$failed <- failed
  result$table$p.value[] <- p_value
  if (inherits(result, "htest")) result$p.value <- p_value
  if (inherits(result, "stepdown_test")) result$table$p.adjusted <- p_value
  result
}

printout <- function(result) gsub("\\s+", " ", paste(capture.output(result), collapse = " "))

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

# The note of a test that assumes errors of one variance, from the engine's UnequalVariances.

# `inflation` has an entry for each of the `carried` terms, and is one where all is well.
unequal_variances_note <- function(inflation, carried, instead) {
  if (any(inflation > 1)) {
    paste0(
      "This test assumes errors of one variance, but in the rows that carry ",
      if (is.null(carried)) "the instruments" else quote_names(carried[inflation > 1]),
      " their variance is ", format_each(max(inflation), 2), " times the average, so it may ",
      "reject too often. Use ", instead, "."
    )
  }
}

# The note of a test that assumes errors of one variance, from the engine's UnequalVariances.

# `inflation` is one where all is well, and `carried` names what its other entries belong to.
unequal_variances_note <- function(inflation, carried, instead) {
  if (any(inflation > 1)) {
    paste0(
      "This test assumes errors of one variance, but in the rows that carry ", carried,
      " their variance is ", format_each(max(inflation), 2), " times the average, so it may ",
      "reject too often. Use ", instead, "."
    )
  }
}

# The residuals of a handful of rows cannot show their variance. The bounds are from the page
# ordinary.md of the simulations.
series_spread_note <- function(output, rows) {
  instead <- "`bootstrap = \"wild\"` or `vcov = \"CJN\"`"
  unequal <- output[["inflation"]] > 1
  few <- !unequal & output[["carrying_rows"]] < min(10, rows / 20)
  c(
    unequal_variances_note(output[["inflation"]], quote_names(output$draw_names[unequal]), instead),
    if (any(few)) {
      paste0(
        "Few rows carry ", quote_names(output$draw_names[few]), ", too few to check that their ",
        "errors have the same variance as the rest. If it is larger, this test rejects too often: ",
        "compare `bootstrap = \"wild\"`."
      )
    }
  )
}

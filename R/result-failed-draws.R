# No verdict that the draws cannot bear: what a p-value would be if its failed draws counted.

# The least and the greatest p-value of each line of a table, or NA if at most a tenth of its draws
# failed.
p_value_bounds <- function(x, p_values = x$table$p.value, valid = valid_draws(x)) {
  failed <- ifelse(x$B - valid > x$B / 10, 1 - valid / x$B, NA)
  tails <- if (identical(x$options[["tails"]], "equal")) 2 else 1
  least <- p_values * (1 - failed)
  cbind(least, pmin(1, least + tails * failed))
}

is_undecided <- function(bounds, alpha) (bounds[, 1] < alpha & bounds[, 2] >= alpha) %in% TRUE

# `terms` name the lines, if there are several.
failed_draws_note <- function(bounds, terms = NULL) {
  shown <- !is.na(bounds[, 1])
  sprintf(
    "Over a tenth of the draws failed. Had they counted, the p-value%s would be between %s and %s.",
    if (is.null(terms)) "" else sprintf(" of `%s`", terms[shown]),
    format_each(bounds[shown, 1], 3), format_each(bounds[shown, 2], 3)
  )
}

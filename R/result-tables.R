#' Regression tables and marginal effects
#'
#' To make a regression table, pass any list of fits, tests and [partial_lm()] results to
#' `modelsummary::modelsummary()`, alone or beside models from other packages. This needs the broom
#' package. The texreg package also shows fits and tests, but only their numeric lines.
#'
#' @section What a column shows:
#' | Result | Body of the table | Foot of the table |
#' |---|---|---|
#' | [iv_fit()] | coefficients | instruments, first-stage F, effective F, clusters, each effect |
#' | a test | any estimate; the statistic | p-value, confidence set, draws, clusters, each effect |
#' | [partial_lm()] | coefficients | the basis, draws, clusters, each effect |
#' | [gmm_fit()] | parameters | moments, J and its p-value, clusters |
#' | [iv_diagnose()] | the advised estimate | its estimator, the advised set, effective F, draws |
#' | [iv_strength()] | each measure | instruments, clusters |
#'
#' * The first-stage F is the partial F of [iv_strength()], which assumes homoskedastic errors.
#'   Beside robust standard errors it is labelled `First-stage F (homoskedastic)`, or else its cell
#'   says so. The effective F is robust, and allows for the fit's dependence or for the clusters in
#'   `vcov = ~id`.
#' * `vcov = ~id` gives the standard errors of `vcov(fit, cluster = ~id)`.
#' * A test's confidence set is shown at the test's own `alpha`, with all its pieces. With
#'   `statistic = "conf.int"`, a set that is one bounded interval also appears in its coefficient's
#'   row, at `conf_level`.
#' * `reference = "chisq"` takes the p-value, stars and confidence set from the chi-squared
#'   distribution. Any other `reference` in a test's `table` works too, provided that every test
#'   shown has it. `reference = "all"` gives a row for each statistic under each of its references.
#' * A bootstrap p-value of zero is shown in the form `< 1/999`. Where the table needs a number, as
#'   for stars, it uses `1 / (B + 1)`. The results themselves, `tidy()` and `glance()` keep the
#'   zero.
#' * `gof_map` chooses and orders the lines of the foot, by their labels or by the names of the
#'   columns of `glance()`.
#' * Under a parallel `future::plan()`, set `options(modelsummary_future = FALSE)`, because the
#'   workers do not load this package's methods.
#'
#' @section Marginal effects:
#' The slopes, comparisons, predictions and hypotheses of the marginaleffects package work for
#' [iv_fit()] and [partial_lm()], and its hypotheses work for [gmm_fit()]. They use the delta
#' method, so they need strong instruments. They use the fit's observations, taken from the data
#' that its call names. If those data have changed, give `newdata`.
#'
#' We estimate no variance for absorbed effects or for the curve of [partial_lm()]. For such fits,
#' predictions, ratios, elasticities, and slopes in a variable after the bar are therefore refused
#' unless `vcov = FALSE`. `inferences(method = "boot")` resamples the rows that the fit stores.
#'
#' @examplesIf all(vapply(c("modelsummary", "broom"), requireNamespace, NA, quietly = TRUE))
#' fit <- iv_fit(mpg ~ qsec | cyl | wt ~ disp + drat, mtcars, absorb = TRUE, vcov = "HC1")
#' test <- ar_test(fit, bootstrap = "wild", seed = 1)
#' modelsummary::modelsummary(list("2SLS" = fit, "AR" = test), "markdown", statistic = "conf.int")
#' @name econboot_tables
NULL

# What glance() returns: its `columns` or, to modelsummary, those that its `gof_map` names and the
# finished `lines`. It would print any other under its own name, with every digit.
as_glance <- function(columns, lines, ...) {
  if (is.list(list(...)[["gof_map"]]) && is_relayed()) {
    columns <- columns[names(columns) %in% mapped_lines(...)]
    columns[names(lines)] <- lines
  }
  as_tidy(list2DF(Filter(length, columns)))
}

mapped_lines <- function(...) {
  map <- list(...)[["gof_map"]]
  if (is.list(map) && is_relayed()) unlist(lapply(map, `[[`, "raw"))
}

# Text for a table, or nothing for a value that is missing.
table_number <- function(values, decimals = 0) {
  if (!anyNA(values)) formatC(values, decimals, format = "f")
}

nonzero_or_na <- function(count) if (isTRUE(count > 0)) as.integer(count) else NA_integer_

# Named as modelsummary names those of fixest, so that the lines of both join.
effect_levels <- function(sizes) stats::setNames(as.list(sizes), sprintf("FE: %s", names(sizes)))

effect_lines <- function(sizes) lapply(effect_levels(sizes), function(size) "X")

draws_line <- function(x) list("Bootstrap draws" = table_number(nonzero_or_na(x$B)))

# Two-way clusters show both counts.
cluster_line <- function(ways) if (!is.null(ways)) list(nclusters = describe_ways(ways))

# A table prints zero as "<0.001", which few draws cannot show.
table_p_values <- function(x) {
  p <- x$table$p.value
  ifelse(x$simulated & p == 0, 1 / (valid_draws(x) + 1), p)
}

headline_row <- function(test) {
  which(test$table$statistic == names(test$statistic) & test$table$reference == test$reference)
}

# The test with the `reference` that modelsummary relays in `...` as its own.
with_table_reference <- function(test, ...) {
  reference <- list(...)[["reference"]] %||% test$reference
  if (identical(reference, "all")) {
    return(replace(test, "tabled_lines", list(seq_len(nrow(test$table)))))
  }
  if (identical(reference, test$reference)) {
    return(test)
  }
  offered <- test$table$reference[test$table$statistic == names(test$statistic)]
  test$reference <- check_choice(reference, "reference", offered)
  test$p.value <- test$table$p.value[headline_row(test)]
  test$statistic[] <- test$table$value[headline_row(test)]
  test$conf.set <- NULL
  test
}

# A row for each estimate or coefficient under test, and one for the statistic.
test_rows <- function(test, intervals, level) {
  lines <- test[["tabled_lines"]] %||% headline_row(test)
  shown <- test$table[lines, ]
  label <- if (is.null(test[["tabled_lines"]])) "statistic" else sprintf("(%s)", shown$reference)
  terms <- union(names(test[["estimate"]]), names(test[["null.value"]]))
  rows <- data.frame(
    term = c(terms, paste(shown$statistic, label)),
    estimate = c(unname(c(test[["estimate"]], NA)[terms]), shown$value),
    p.value = c(rep(NA, length(terms)), table_p_values(test)[lines]),
    conf.low = NA_real_, conf.high = NA_real_
  )
  set <- if (intervals) set_or_reason(test, level)
  if (is.matrix(set) && nrow(set) == 1 && all(is.finite(set))) {
    rows[rows$term == names(test$null.value), c("conf.low", "conf.high")] <- set
  }
  as_tidy(rows)
}

test_lines <- function(test) {
  p_value <- format_p(test$p.value, draws = valid_draws(test)[headline_row(test)])
  null <- test[["null.value"]]
  set <- set_or_reason(test)
  set <- if (is.matrix(set)) table_set(set) else if (!is.null(set)) "not found"
  lines <- list(
    p.value = p_value, "Estimated by" = unname(estimator_labels[test[["estimator"]]]),
    "Null value" = if (any(null != 0)) toString(format_each(null, 4))
  )
  lines[[sprintf("p-value (%s)", test$reference)]] <- p_value
  lines[[paste(format_percent(1 - test$alpha), "confidence set")]] <- set
  c(lines, draws_line(test), cluster_line(test[["ways"]]), effect_lines(test[["effects"]]))
}

table_set <- function(set) {
  if (nrow(set) == 0) "empty" else paste(format_pieces(set, 3, nsmall = 3), collapse = " U ")
}

# Its method for any htest would answer first, with a table that has no terms.
model_parameters.econboot_test <- function(model, ...) { # nolint: object_name_linter.
  refuse_unused(c("ci", "verbose", "alternative"))
  if (is_relayed()) refuse("A test's table comes from `tidy()`.")
  NextMethod()
}

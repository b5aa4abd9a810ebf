#' The result of a test
#'
#' Every test returns a plain list of class `htest`, which you can save and read in another R
#' process. `print()` says what the result means. `summary()` shows every bootstrap and asymptotic
#' p-value side by side, with the Monte Carlo error of each bootstrap p-value. `plot()` draws the
#' bootstrap distribution, the asymptotic densities, the critical value and the observed statistic.
#'
#' @section Fields:
#' A *reference* is a distribution with which a statistic is compared, such as `chisq` or
#' `bootstrap`. A *draw* is one bootstrap replication.
#'
#' * `statistic` is the first statistic, and `p.value` is its bootstrap p-value. Without draws it is
#'   the most robust asymptotic p-value. `reference` says which one it is.
#' * `table` has a row for each statistic and reference. It gives the statistic's `value`, the
#'   `critical` value at `alpha` on the same scale, and the `p.value`.
#' * `draws` is a matrix with `B` rows, and `failed` counts those with an `NA`. See [resamples()].
#' * Every result also has `B`, `seed`, `alpha`, `nobs`, `method` and `data.name`. It has
#'   `parameter`, `estimate` and `null.value` where they apply.
#'
#' Any other field is internal, and may change.
#'
#' @section Bootstrap p-values:
#' A bootstrap p-value is the share of draws that are at least as large as the statistic, and the
#' test rejects when it is below `alpha`. When the draws are all the sign patterns of a few
#' clusters, its Monte Carlo error is zero.
#'
#' A draw that cannot be computed is `NA`, and is left out with a warning. If over a tenth of the
#' draws fail, the printout gives the range that the p-value could have had, and a conclusion only
#' if both ends of that range agree.
#'
#' @param x,object A test.
#' @param digits The number of significant digits.
#' @param set Whether to print the confidence set of a test that has one. Finding it may take a
#'   search; see [confint.econboot_test()].
#' @param conf.int,conf.level Whether `tidy()` gives that confidence set, and its level. The default
#'   level is one minus the test's `alpha`.
#' @param which What to plot: `"distribution"`, or `"p.value"` for the p-value against the
#'   coefficient in a test that has a confidence set. For a test of two names in `parm` the default
#'   is `"set"`, which shades their joint confidence set and marks the null value. That plot takes
#'   `xlim`, `ylim` and `points`, the number of values on each axis, which you should raise for a
#'   very thin set.
#' @param statistic The column of `draws` to plot; by default the first.
#' @param ... Graphical parameters for `plot()`. The other methods take no further arguments.
#' @return `tidy()` returns a data frame with a row for each line of `table`. With `conf.int` it has
#'   a row for each piece of the set, whose `term` is the coefficient; an empty set has one row,
#'   with `NA` ends. `glance()` returns a single row.
#' @seealso [confint.econboot_test()], [econboot_tables], [write_record()]
#' @examples
#' test <- sargan_test(mpg ~ wt | hp + disp + drat, mtcars, seed = 1)
#' summary(test)
#' tidy(test)
#' plot(test)
#' @name econboot_test
NULL

#' @rdname econboot_test
#' @export
print.econboot_test <- function(x, digits = 4, ..., set = TRUE) {
  refuse_unused(print_arguments)
  print_test_heading(x)
  shown <- x$table$statistic == names(x$statistic)
  beside <- c(x$asymptotic, if (inherits(x, "common_garch_test")) "bound")
  if (x$B > 0) shown <- shown & (x$simulated | x$table$reference %in% beside)
  values <- c(x$statistic, x$parameter)
  say(paste(names(values), "=", format_each(values, digits + 1), collapse = ", "))
  say(
    "p-value: ",
    paste0(format_table_p(x, digits)[shown], " (", x$table$reference[shown], ")", collapse = ", ")
  )
  print_test_ending(x, digits, set)
  invisible(x)
}

#' @rdname econboot_test
#' @export
summary.econboot_test <- function(object, ...) {
  refuse_unused()
  table <- object$table
  table$mc.error <- monte_carlo_error(object)
  structure(list(test = object, table = table), class = "summary.econboot_test")
}

#' @export
print.summary.econboot_test <- function(x, digits = 4, ..., set = TRUE) {
  refuse_unused(print_arguments)
  test <- x$test
  print_test_heading(test)
  cat("\n")
  shown <- data.frame(
    statistic = x$table$statistic, reference = x$table$reference,
    value = format_each(x$table$value, digits + 1),
    critical = format_each(x$table$critical, digits + 1), p.value = format_table_p(test, digits)
  )
  if (test$B > 0) {
    shown$mc.error <- ifelse(test$simulated, format_each(x$table$mc.error, 2), "")
  }
  print(shown, row.names = FALSE)
  cat("\n")
  say(
    "Critical values are at the ", format_percent(test$alpha), " level",
    if (!is.null(test$parameter)) {
      paste0("; ", paste(names(test$parameter), "=", format_each(test$parameter, digits)),
             collapse = "")
    }, "."
  )
  print_test_ending(test, digits, set)
  invisible(x)
}

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' @rdname econboot_test
#' @export
tidy.econboot_test <- function(x, ..., conf.int = FALSE, # nolint: object_name_linter.
                               conf.level = NULL) { # nolint: object_name_linter.
  refuse_unused(tidy_arguments, idle_in_test_tables())
  check_flag(conf.int, "conf.int")
  if (!is.null(conf.level)) check_probability(conf.level, "conf.level")
  if (is_tabled(environment())) {
    return(test_rows(with_table_reference(x, ...), conf.int, conf.level))
  }
  rows <- data.frame(
    term = x$table$statistic, reference = x$table$reference, statistic = x$table$value,
    critical = x$table$critical, p.value = x$table$p.value, mc.error = monte_carlo_error(x)
  )
  if (conf.int) {
    set <- own_set(x, conf.level)
    if (nrow(set) == 0) set <- matrix(NA_real_, 1, 2)
    rows <- rows[rep(headline_row(x), nrow(set)), ]
    rows[c("term", "conf.low", "conf.high")] <- list(names(x$null.value), set[, 1], set[, 2])
  }
  as_tidy(rows)
}

#' @rdname econboot_test
#' @export
glance.econboot_test <- function(x, ...) {
  refuse_unused(glance_arguments)
  columns <- list(
    statistic = unname(x$statistic), p.value = x$p.value,
    parameter = unname(x$parameter[1] %||% NA_real_), method = x$method, reference = x$reference,
    B = x$B, seed = x$seed, nobs = x$nobs,
    nclusters = nonzero_or_na(as.list(x[["sizes"]])[["clusters"]])
  )
  as_glance(columns, test_lines(with_table_reference(up_to_date(x), ...)), ...)
}

print_test_heading <- function(x) {
  cat("\n", paste0("\t", strwrap(x$method), "\n"), "\n", sep = "")
  say("data: ", x$data.name)
  if (is.null(x$sizes)) say(count_of(x$nobs, "observation")) else say_sizes(x)
  say_draws(x)
}

say_draws <- function(x) {
  if (x$B > 0) {
    failed <- if (x$failed > 0) sprintf(", of which %s failed", format_count(x$failed))
    say("bootstrap: ", count_of(x$B, "draw"), failed, ", seed ", x$seed)
  }
}

print_test_ending <- function(x, digits, set) {
  if (!is.null(x[["estimate"]])) {
    label <- if (!is.null(x$estimator)) paste0(estimator_labels[[x$estimator]], " ")
    say(
      label, "estimate: ",
      paste(names(x$estimate), "=", format_each(x$estimate, digits), collapse = ", ")
    )
  }
  if (check_flag(set, "set")) {
    if (is.null(x[["joint"]])) print_set(x, set_or_reason(x)) else print_joint_set(x)
  }
  failures <- failed_draws_note(p_value_bounds(x), if (sum(x$simulated) > 1) draw_columns(x))
  for (note in c(x$notes, failures)) say("Note: ", note)
  cat("\n")
  say(conclusion(x), exdent = 0)
}

print_set <- function(x, set) {
  if (!is.null(set)) {
    found <- if (is.matrix(set)) describe_set(set) else paste("not found.", set)
    say(format_percent(1 - x$alpha), " confidence set: ", found)
    if (identical(nrow(set), 0L) && !is.null(x[["sizes"]])) say(empty_set_note)
    if (any(is.infinite(set)) && !is.null(x[["unbounded_note"]])) say(x$unbounded_note)
  }
}

conclusion <- function(x) {
  bounds <- p_value_bounds(x)[headline_row(x), , drop = FALSE]
  if (is_undecided(bounds, x$alpha)) {
    return(sprintf("So many draws failed that there is no verdict on whether %s.", x$hypothesis))
  }
  rejects <- x$p.value < x$alpha
  verdict <- sprintf(
    "At the %s level the test %s the hypothesis that %s.", format_percent(x$alpha),
    if (rejects) "rejects" else "does not reject", x$hypothesis
  )
  error <- monte_carlo_error(x)[x$table$reference == x$reference][1]
  close <- isTRUE(abs(x$p.value - x$alpha) < 2 * error)
  paste(c(verdict, if (rejects) x$rejection, if (close) "It is a close call: raise `B`."),
        collapse = " ")
}

# The column of draws for each line of the table, which is named by its statistic or its reference.
draw_columns <- function(x) {
  ifelse(x$table$reference %in% colnames(x$draws), x$table$reference, x$table$statistic)
}

# How many draws stand behind each line.
valid_draws <- function(x) ifelse(x$simulated, colSums(!is.na(x$draws))[draw_columns(x)], NA_real_)

monte_carlo_error <- function(x) {
  tails <- if (identical(x$options[["tails"]], "equal")) 2 else 1
  error <- sqrt(x$table$p.value * (tails - x$table$p.value) / valid_draws(x))
  if (uses_every_pattern(x)) 0 * error else error
}

# One for each line of the table.
format_table_p <- function(x, digits) {
  replace(format_p(x$table$p.value, digits - 1, valid_draws(x)), is.na(x$table$p.value), "NA")
}

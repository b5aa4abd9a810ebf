# Evaluates what a user wrote, a formula's variables or an argument, in the data.

check_data <- function(data) {
  if (is.null(data) || is.list(data) || is.environment(data)) {
    return(data)
  }
  check_that(length(dim(data)) == 2, "data", "a data frame", data)
  load_series_methods(data)
  frame <- or_refuse(as.data.frame(data), "`data` must be a data frame.")
  structure(frame, econboot_series = if (is_series(data)) data[, 1])
}

# The values of `names`, from the data or else from `home`; NULL for one that is in neither.
find_variables <- function(names, data, home) {
  if (is.environment(data)) home <- data
  lapply(stats::setNames(nm = names), function(name) {
    if (is.list(data) && name %in% names(data)) data[[name]] else look_up(name, home)
  })
}

# The values of the variables that a call takes directly.
operands <- function(call, data, home) {
  find_variables(vapply(Filter(is.symbol, as.list(call)[-1]), as.character, ""), data, home)
}

look_up <- function(name, home) tryCatch(get0(name, home), error = function(error) NULL)

# With `as_labels`, long integers keep all their digits.
evaluate_expression <- function(expression, data, home, as_labels = FALSE) {
  check_operands(expression, data, home)
  shifted <- with_time_lags(expression, data, home)
  tryCatch(
    eval(shifted, plain_data(data, list(shifted), home, as_labels), home),
    error = function(error) {
      check_text_inputs(expression, data, home)
      stop(error)
    }
  )
}

check_operands <- function(expression, data, home) {
  if (is.call(expression)) {
    check_text_operands(expression, data, home)
    check_factor_digits(expression, data, home)
  }
}

# The model frame of `terms`, with every row.
evaluate_variables <- function(terms, data, rule = "The model's variables could not be found.") {
  home <- environment(terms)
  written <- as.list(attr(terms, "predvars") %||% attr(terms, "variables"))[-1]
  for (variable in written) check_operands(variable, data, home)
  if (is.null(attr(terms, "predvars"))) written <- lapply(written, with_distinct_cells, data, home)
  shifted <- lapply(written, with_time_lags, data, home)
  data <- plain_data(data, shifted, home)
  values <- tryCatch(lapply(shifted, eval, data, home), error = function(error) {
    explain_failure(shifted, data, home)
    or_refuse(stop(error), rule)
  })
  names(values) <- variable_names(terms)
  check_not_several(written, values)
  frame <- or_refuse(frame_of_values(terms, align_series(values, written), data), rule)
  if (is.null(attr(terms, "predvars"))) {
    written <- Map(predict_call, values, written, MoreArgs = list(data, home))
  }
  attr(attr(frame, "terms"), "predvars") <- as.call(c(quote(list), unname(written)))
  plain_columns(frame)
}

# model.frame() checks the values' types and lengths, and names the rows.
frame_of_values <- function(terms, values, data) {
  attr(terms, "predvars") <- as.call(list(function() unname(values)))
  stats::model.frame(terms, data, na.action = stats::na.pass)
}

# Functions such as poly() fail on text or an infinite value without saying where it is.
explain_failure <- function(variables, data, home) {
  failed <- Filter(function(variable) is.null(try_in(variable, data, home)), variables)
  for (variable in failed) {
    check_text_inputs(variable, data, home)
    check_finite(find_variables(all.vars(variable), data, home))
  }
}

# The calls to any of `functions` within an expression, itself included.
calls_to <- function(expression, functions) {
  if (!is.call(expression) || !any(functions %in% all.names(expression))) {
    return(list())
  }
  inner <- lapply(Filter(is.call, as.list(expression)), calls_to, functions)
  c(if (is_call_to(expression, functions)) list(expression), unlist(inner, recursive = FALSE))
}

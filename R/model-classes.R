# Columns whose stored numbers are not their values, or whose arithmetic is their own: bit64's
# integers and haven's labelled vectors.

is_disguised <- function(x) inherits(x, c("integer64", "haven_labelled"))

plain_variable <- function(x) {
  if (!is_disguised(x)) {
    return(x)
  }
  if (inherits(x, "integer64")) {
    or_refuse(loadNamespace("bit64"), "An `integer64` column needs the bit64 package.")
    # The digits that bit64 warns of matter to labels alone, which do not come this way.
    return(structure(suppressWarnings(as.double(x)), dim = dim(x), dimnames = dimnames(x)))
  }
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range")
  values[values %in% attr(x, "na_values")] <- NA
  if (!is.null(range)) values[which(values >= range[1] & values <= range[2])] <- NA
  values
}

plain_columns <- function(frame) {
  for (k in which(vapply(frame, is_disguised, NA))) frame[[k]] <- plain_variable(frame[[k]])
  frame
}

# factor() tells doubles apart by fifteen digits.
has_long_numbers <- function(x) {
  x <- plain_variable(x)
  is.double(x) && !is.object(x) && max(x, -min(x, 0, na.rm = TRUE), na.rm = TRUE) >= 1e15
}

is_long_integer <- function(x) inherits(x, "integer64") && has_long_numbers(x)

# The data for `expressions`, with plain copies of their disguised variables, wherever those are
# found. A variable stays as it is if an expression needs its value labels or all of its digits.
plain_data <- function(data, expressions, home, as_labels = FALSE) {
  found <- Filter(is_disguised, find_variables(all.vars(as.expression(expressions)), data, home))
  if (length(found) == 0) {
    return(data)
  }
  plain <- with_columns(data, lapply(found, plain_variable))
  long <- Filter(is_long_integer, found)
  labelled <- Filter(function(x) inherits(x, "haven_labelled"), found)
  for (expression in expressions) {
    own <- function(variables) variables[names(variables) %in% all.vars(expression)]
    plain <- with_digits(plain, own(long), expression, home, as_labels)
    if (is.call(expression)) plain <- with_value_labels(plain, own(labelled), expression, home)
  }
  plain
}

with_digits <- function(data, long, expression, home, as_labels) {
  exact <- with_columns(data, long)
  needed <- length(long) > 0 && (as_labels || is_categorical(try_in(expression, exact, home)))
  if (needed) exact else data
}

# Some functions fail on labelled vectors, so the labels stay only where they change the result.
with_value_labels <- function(data, labelled, expression, home) {
  if (length(labelled) == 0) {
    return(data)
  }
  restored <- with_columns(data, lapply(labelled, function(x) {
    `attributes<-`(plain_variable(x), attributes(x))
  }))
  value <- plain_variable(try_in(expression, restored, home))
  same <- is.null(value) || identical(value, plain_variable(try_in(expression, data, home)))
  if (same) data else restored
}

# NULL if the expression fails.
try_in <- function(expression, data, home) {
  tryCatch(suppressWarnings(eval(expression, data, home)), error = function(error) NULL)
}

with_columns <- function(data, columns) {
  if (length(columns) > 0) {
    data <- if (is.environment(data)) new.env(parent = data) else as_plain_list(data)
    for (name in names(columns)) data[[name]] <- columns[[name]]
  }
  data
}

as_plain_list <- function(data) if (is.data.frame(data)) as.data.frame(data) else as.list(data)

# Refuses `factor(id)` where it would merge identifiers that a double still tells apart.
check_factor_digits <- function(expression, data, home) {
  for (call in calls_to(expression, label_functions)) {
    values <- operands(call, data, home)
    for (name in names(Filter(Negate(is_disguised), Filter(has_long_numbers, values)))) {
      if (anyDuplicated(as.character(unique(values[[name]])))) {
        refuse(
          "Numbers that label groups must differ within their first 15 digits.",
          sprintf("Some in %s do not, so `factor()` would merge them.", quote_names(name)),
          "Read the column as text or as `integer64`."
        )
      }
    }
  }
}

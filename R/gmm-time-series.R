# Turns the usual containers of time series into a numeric matrix and the times of its rows.

read_series <- function(series, name, fewest, most) {
  parts <- if (is.data.frame(series)) split_dates(series, name) else split_index(series, name)
  columns <- NCOL(parts$values)
  if (columns < fewest || columns > most) {
    refuse(
      sprintf("`%s` must have from %d to %d numeric columns.", name, fewest, most),
      sprintf("It has %s.", format_count(columns))
    )
  }
  check_time_order(parts$times, name)
  named <- if (is.null(parts$times)) row_name_times(series)
  # A matrix may name several rows after one day.
  check_time_order(named, name, ties = TRUE)
  values <- series_matrix(parts$values)
  check_series_values(values, name)
  list(values = values, times = parts$times, named = named)
}

check_series_values <- function(values, name) {
  empty <- if (anyNA(values)) colSums(!is.na(values)) == 0
  if (any(empty)) {
    refuse(
      sprintf("Every column of `%s` must have values.", name),
      sprintf("There are none in %s.", quote_names(colnames(values)[empty]))
    )
  }
  infinite <- colSums(is.infinite(values)) > 0
  if (any(infinite)) {
    refuse(
      sprintf("`%s` must not have infinite values.", name),
      sprintf("There are some in %s.", quote_names(colnames(values)[infinite])),
      "Correct them, or set them to NA."
    )
  }
}

series_matrix <- function(values) {
  names <- fill_names(colnames(values), NCOL(values), "V")
  numbers <- if (is.data.frame(values)) unlist(lapply(values, as.double), FALSE, FALSE) else values
  matrix(as.double(numbers), NROW(values), NCOL(values), dimnames = list(NULL, names))
}

split_index <- function(series, name) {
  holds <- (is.numeric(series) || is.logical(series)) && length(dim(series)) <= 2
  check_matrix_text(series, name)
  check_that(holds, name, "a numeric matrix, a data frame or a time series", series)
  if (inherits(series, "zoo")) {
    load_series_methods(series)
    return(list(values = zoo::coredata(series), times = zoo::index(series)))
  }
  list(values = series, times = if (stats::is.ts(series)) as.double(stats::time(series)))
}

split_dates <- function(frame, name) {
  frame <- do.call(data.frame, c(as.list(frame), check.names = FALSE))
  dated <- vapply(seq_along(frame), function(j) is_date_column(frame[[j]], names(frame)[j]), NA)
  usable <- vapply(frame, function(column) is.numeric(column) || is.logical(column), NA)
  if (any(!dated & !usable)) {
    for (j in which(!dated & !usable)) check_not_text(frame[[j]], names(frame)[j])
    refuse(
      sprintf("The columns of `%s` must be numbers or dates.", name),
      sprintf("These are neither: %s.", quote_names(names(frame)[!dated & !usable])),
      "Remove them, or convert them with `as.numeric()` or `as.Date()`."
    )
  }
  times <- Filter(Negate(is.null), lapply(frame[dated], as_times))
  sure <- names(Filter(function(column) is.null(attr(column, "guessed")), times))
  guessed <- dated & (usable | !names(frame) %in% sure)
  if (any(guessed)) {
    inform("Set aside ", quote_names(names(frame)[guessed]), " in `", name, "` as time; ",
           "the first row must be the oldest.")
  }
  # A year or a weekday repeats, and says too little about the order.
  finest <- Filter(function(column) !is.numeric(column) || !anyDuplicated(column), times)
  list(values = frame[!dated], times = if (length(finest) > 0) finest[[1]])
}

date_classes <- c("Date", "POSIXt", "yearmon", "yearqtr")
date_names <- "^(dates?|time|datetime|timestamp|day|week|month|quarter|year|period)$"

is_date_column <- function(column, name) {
  if (inherits(column, date_classes) || grepl(date_names, name, ignore.case = TRUE)) {
    return(TRUE)
  }
  if (!is.numeric(column)) {
    return(!is.null(as_times(column)))
  }
  column <- as.double(column)
  steady <- all(diff(column) > 0) || all(diff(column) < 0)
  length(column) > 10 && isTRUE(steady && all(column == round(column)))
}

check_time_order <- function(times, name, ties = FALSE) {
  ranks <- if (is.character(times)) match(times, sort(times, method = "radix")) else xtfrm(times)
  steps <- diff(as.double(ranks))
  wrong <- which(if (ties) steps < 0 else steps <= 0)
  if (length(wrong) > 0) {
    refuse(
      sprintf("The rows of `%s` must run from the oldest to the newest, each time once.", name),
      sprintf("Row %d has %s, after %s.", wrong[1] + 1, format(times[wrong[1] + 1]),
              format(times[wrong[1]])),
      "Sort the rows by time, and remove repeats."
    )
  }
}

check_same_periods <- function(instruments, returns) {
  rule <- "`instruments` must have the same periods as `returns`."
  remedy <- "Give the values known at the end of each period; the test lags them itself."
  rows <- c(nrow(instruments$values), nrow(returns$values))
  if (rows[1] != rows[2]) {
    refuse(rule, sprintf("They have %s and %s rows.", format_count(rows[1]), format_count(rows[2])),
           remedy)
  }
  field <- if (is.null(returns$times)) "named" else "times"
  times <- lapply(list(instruments[[field]], returns[[field]]), comparable_times)
  if (!is.null(times[[1]]) && identical(typeof(times[[1]]), typeof(times[[2]]))) {
    wrong <- which(times[[1]] != times[[2]])[1]
    if (!is.na(wrong)) {
      found <- paste(times[[1]][wrong], "and", times[[2]][wrong])
      refuse(rule, sprintf("Row %d has the times %s.", wrong, found), remedy)
    }
  }
}

# The times of a `ts` are fractions that carry rounding.
comparable_times <- function(times) {
  if (is.numeric(times)) round(as.double(times), 6) else if (!is.null(times)) as.character(times)
}

# Reads the order of dates that are written as text.

# Values that sort as the dates do, or NULL for text whose order cannot be told.
as_times <- function(column) {
  if (inherits(column, date_classes) || is.numeric(column)) {
    return(column)
  }
  text <- as.character(column)
  if (!all(grepl("^[ -~]{5,40}$", text, useBytes = TRUE))) {
    return(NULL)
  }
  text <- gsub("[/.]", "-", sub("([0-9])T([0-9])", "\\1 \\2", text))
  if (all(grepl("^[0-9]{4}-[0-9]{2}(-[0-9]{2}( .*)?)?$", text))) {
    return(text)
  }
  read_dates(text)
}

read_dates <- function(text) {
  text <- with_month_numbers(tolower(text))
  all_match <- function(pattern) all(grepl(pattern, text))
  if (all_match("^[0-9]{4}[- :]?[qm][0-9]{1,2}$")) {
    return(sprintf("%s-%02d", substr(text, 1, 4), as.integer(sub(".*[qm]", "", text))))
  }
  if (all_match("^(1[6-9]|20)[0-9]{2}(0[1-9]|1[0-2])([0-3][0-9])?$")) {
    return(text)
  }
  if (all_match("^[0-9]{1,2}-[0-9]{4}$")) text <- paste0("1-", text)
  if (all_match("^[0-9]{1,2}-[0-9]{1,2}-[0-9]{4}$")) {
    return(best_reading(text, c("%d-%m-%Y", "%m-%d-%Y")))
  }
  if (all_match("^[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}$")) {
    return(best_reading(text, "%Y-%m-%d"))
  }
  if (all_match("^[0-9]{1,2}-[0-9]{1,2}-[0-9]{2}$")) read_short_years(text)
}

# "31jan2020", "Jan 31, 2020" and "Jan 2020" alike, in any locale.
with_month_numbers <- function(text) {
  month <- sprintf("(%s)[a-z]*", paste(tolower(month.abb), collapse = "|"))
  if (!all(grepl(month, text))) {
    return(text)
  }
  number <- match(regmatches(text, regexpr("[a-z]{3}", text)), tolower(month.abb))
  parts <- strsplit(trimws(gsub("[^0-9]+", " ", text)), " ")
  vapply(seq_along(text), function(k) {
    paste(append(parts[[k]], number[k], max(length(parts[[k]]) - 1, 0)), collapse = "-")
  }, "")
}

# The day may come before the month or after it; a reading that runs forward is preferred.
best_reading <- function(text, formats) {
  readings <- Filter(Negate(anyNA), lapply(formats, as.Date, x = text))
  c(Filter(Negate(is.unsorted), readings), readings, list(NULL))[[1]]
}

# The century is a guess, so a single step against the run of the dates proves nothing.
read_short_years <- function(text) {
  dates <- best_reading(text, c("%d-%m-%y", "%m-%d-%y", "%y-%m-%d"))
  telling <- !is.null(dates) && (!is.unsorted(dates) || mean(diff(dates) < 0) > 0.5)
  if (telling) structure(dates, guessed = TRUE)
}

# Row names that are dates. R's own row numbers say nothing, for sorting by date reorders them.
row_name_times <- function(series) {
  names <- if (is.data.frame(series)) attr(series, "row.names") else rownames(series)
  if (is.integer(names) && min(names, Inf) < 160001) names <- NULL
  if (length(names) > 12 && !is.null(as_times(as.character(names[1])))) {
    as_times(as.character(names))
  }
}

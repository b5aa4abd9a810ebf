# Tells numbers that were read as text from labels, so that no measurement becomes dummies.

# Patterns are matched by bytes, since a file may be in any encoding.
text_patterns <- local({
  currency <- "(\\$|\\xc2?[\\xa3\\xa5]|\\xe2\\x82\\xac)"
  grouped <- "\\d{1,3}(([,.' ]|\\xc2?\\xa0|\\xe2\\x80\\xaf)\\d{3})+"
  digits <- sprintf("((\\d+|%s)([.,]\\d*)?|[.,]\\d+)(e[-+]\\d+)?", grouped)
  # Where two match, the earlier counts.
  c(
    code = "0\\d.*",
    whole = "[-+]?\\d+",
    decimal = "[-+]?(\\d+\\.?\\d*|\\.\\d+)(e[-+]\\d+)?",
    formatted = sprintf(
      "([-+(]|\\xe2\\x88\\x92)?(%s ?)?-?%s( ?(%%|%s))?\\)?", currency, digits, currency
    ),
    missing = "[-.?*:_]*|\\xe2\\x80[\\x93\\x94\\xa6]|\\.[a-z]|n[./]?[ad]\\.?|<na>|nan|null|#\\D.*",
    remark = "missing|unknown|refused|none|don.?t know|dk|not \\D+|-?inf|[<>]=? ?[\\d.,]+|\\d+\\+",
    code = ".*\\d.*"
  )
})

plain_kinds <- c("whole", "decimal")
number_kinds <- c(plain_kinds, "formatted")

# Up to this many numbers may well be the names of groups, such as doses.
few_numbers <- 10

is_text <- function(x) is.character(x) || is.factor(x)

distinct_entries <- function(x) {
  entries <- if (is.factor(x)) levels(x)[tabulate(x, nlevels(x)) > 0] else unique(as.vector(x))
  entries[!is.na(entries)]
}

entry_kinds <- function(entries) {
  kinds <- rep("word", length(entries))
  for (k in seq_along(text_patterns)) {
    open <- which(kinds == "word")
    pattern <- sprintf("(?i)^\\s*(%s)\\s*$", text_patterns[[k]])
    found <- grepl(pattern, entries[open], perl = TRUE, useBytes = TRUE)
    kinds[open[found]] <- names(text_patterns)[k]
  }
  kinds
}

# Refuses text that must be numbers, such as a response. Other text is left to the caller's check.
check_not_text <- function(x, name, harmless = if (is.factor(x)) plain_kinds) {
  if (is_text(x)) {
    entries <- distinct_entries(x)
    kinds <- entry_kinds(entries)
    if (any(kinds %in% number_kinds) && !all(kinds %in% harmless)) refuse_text(name, entries, kinds)
  }
}

# Refuses text that would become dummies but holds measurements. `rows` are those in use.
check_labels <- function(x, name, rows = NULL, quiet = FALSE) {
  entries <- if (all(is_text(x), !is.ordered(x))) distinct_entries(x)
  if (!has_numbers(utils::head(entries, 100))) {
    return(invisible())
  }
  kinds <- entry_kinds(entries)
  if (sum(kinds %in% number_kinds) <= few_numbers && !is.null(rows)) {
    return(check_labels(x[rows], name, quiet = quiet))
  }
  tally <- count_kinds(entries, kinds)
  if (holds_measurements(tally, is.factor(x))) {
    # With no entry to blame, the count says more.
    if (all(kinds %in% plain_kinds)) check_columns(length(entries) - 1, name)
    refuse_text(name, entries, kinds, "If its entries are labels, wrap it in `factor()`.")
  }
  if (all(!quiet, is.character(x), may_hold_measurements(tally))) {
    inform(
      quote_names(name), " is text, so its numbers are taken as ",
      count_of(length(entries), "label"), "; `as.numeric()` or `factor()` says which is meant."
    )
  }
}

has_numbers <- function(entries) {
  any(grepl("[0-9]", entries, useBytes = TRUE)) && any(entry_kinds(entries) %in% number_kinds)
}

count_kinds <- function(entries, kinds) {
  tally <- as.list(table(factor(kinds, unique(c(names(text_patterns), "word")))))
  tally$numbers <- sum(kinds %in% number_kinds)
  tally$padded <- any(grepl("^\\s*0\\d", entries[kinds == "code"], perl = TRUE, useBytes = TRUE))
  tally
}

# A factor may have been made on purpose, so it takes more to doubt one.
holds_measurements <- function(tally, is_factor) {
  others <- tally$code + tally$word
  if (tally$padded || others > max(3, tally$numbers / 10)) {
    return(FALSE)
  }
  if (tally$numbers <= few_numbers) {
    return(all(!is_factor, tally$numbers > 1, tally$missing > 0, others + tally$remark == 0))
  }
  spoilt <- tally$missing + tally$formatted > 0
  if (tally$whole < tally$numbers / 2) {
    return(any(!is_factor, spoilt, others + tally$remark > 0))
  }
  tally$code == 0 && (spoilt || (!is_factor && tally$remark + tally$decimal > 0))
}

may_hold_measurements <- function(tally) {
  tally$code == 0 && tally$word <= 1 && (tally$numbers > few_numbers || tally$whole < tally$numbers)
}

refuse_text <- function(name, entries, kinds, way_out = NULL) {
  blame <- c("missing", "remark", "word", "code", "formatted", "decimal", "whole")
  entry <- entries[which.min(match(kinds, blame))]
  refuse(
    "A variable of numbers must be numeric, not text.",
    sprintf("%s is text, with the entry %s.", quote_names(name), encodeString(entry, quote = "\"")),
    "Convert it, or read the file again with the right `na.strings` and `dec`.", way_out
  )
}

# A term such as `factor(x)` or `paste(x)` says that labels are meant; a column by itself does not.
check_frame_text <- function(frame, rows) {
  variables <- as.list(attr(attr(frame, "terms"), "variables"))[-1]
  for (k in seq_along(variables)[-1]) {
    column <- if (is_text(.subset2(frame, k))) bare_column(variables[[k]])
    if (!is.null(column)) check_labels(frame[[k]], deparse1(column), rows)
  }
}

bare_column <- function(expression) {
  if (is_call_to(expression, c("I", "(", "offset", "trimws")) && length(expression) > 1) {
    return(bare_column(expression[[2]]))
  }
  if (is.symbol(expression) || is_call_to(expression, c("$", "[[", "["))) expression
}

# R compares text by the alphabet, and takes a factor's codes for its numbers, without a word.
check_text_operands <- function(expression, data, home) {
  comparisons <- c("<", ">", "<=", ">=")
  uses_codes <- c("as.numeric", "as.double", "as.integer", "poly", "bs", "ns", "cbind")
  for (call in calls_to(expression, c(comparisons, uses_codes))) {
    values <- Filter(if (is_call_to(call, comparisons)) is_text else is.factor,
                     operands(call, data, home))
    for (name in names(values)) check_labels(values[[name]], name, quiet = TRUE)
  }
}

# For an expression that failed, as `log(x)` does on text.
check_text_inputs <- function(expression, data, home) {
  labels <- unlist(lapply(calls_to(expression, label_functions), all.vars))
  values <- find_variables(setdiff(all.vars(expression), labels), data, home)
  for (name in names(values)) check_not_text(values[[name]], name)
}

label_functions <- c("factor", "as.factor", "ordered", "interaction")

# One column of text turns a whole matrix into text; that column is the one to name.
check_matrix_text <- function(x, label) {
  if (is.character(x) && is.matrix(x)) {
    names <- column_names(x, label)
    unread <- colSums(matrix(!is.na(x) & is.na(suppressWarnings(as.double(x))), nrow(x)))
    for (j in utils::head(order(unread == 0), 1)) check_not_text(x[, j], names[j])
  }
}

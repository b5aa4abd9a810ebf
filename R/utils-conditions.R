# Every error has a first line with the rule, then lines for what was found and a way out. Its
# `cause` is "input", "memory" or "internal"; only the first says anything about the data.
refuse <- function(..., cause = "input", trace = NULL) {
  lines <- unname(c(...))
  text <- paste(c(lines[1], sprintf("* %s", lines[-1])), collapse = "\n")
  class <- c(sprintf("econboot_%s_error", cause), "econboot_error")
  stop(errorCondition(text, lines = lines, java_trace = trace, class = class))
}

caution <- function(...) {
  warning(warningCondition(paste(c(...), collapse = "\n"), class = "econboot_warning"))
}

inform <- function(...) {
  condition <- simpleMessage(paste0(..., "\n"))
  class(condition) <- c("econboot_message", class(condition))
  message(condition)
}

# Turns an error raised by other code, such as model.frame(), into one of ours.
or_refuse <- function(expression, rule) {
  tryCatch(expression, error = function(error) {
    if (inherits(error, "econboot_error")) stop(error)
    refuse(rule, conditionMessage(error))
  })
}

quote_names <- function(names, most = 5) {
  shown <- paste0("`", gsub("^`([^`]*)`$", "\\1", utils::head(names, most)), "`", collapse = ", ")
  if (length(names) > most) paste(shown, "and", length(names) - most, "more") else shown
}

format_count <- function(count) {
  # Most counts need no commas, and formatC() would be a tenth of a small call.
  if (length(count) == 1 && isTRUE(abs(count) < 999)) {
    return(sprintf("%.0f", count))
  }
  formatC(count, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
}

count_of <- function(count, noun) {
  paste0(format_count(count), " ", noun, if (count != 1) "s")
}

describe_value <- function(value) {
  if (is.null(value) || (is.atomic(value) && !is.object(value) && length(value) == 1)) {
    return(deparse1(unname(value)))
  }
  sprintf("of class %s and length %s", class(value)[1], format_count(length(value)))
}

join_words <- function(words) {
  last <- length(words)
  if (last == 1) words else paste(toString(words[-last]), "and", words[last])
}

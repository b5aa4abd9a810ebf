check_that <- function(holds, name, rule, value) {
  if (!isTRUE(holds)) {
    refuse(sprintf("`%s` must be %s.", name, rule), sprintf("It is %s.", describe_value(value)))
  }
  invisible(value)
}

is_number <- function(value) {
  is.numeric(value) && length(value) == 1 && is.finite(value)
}

check_whole <- function(value, name, lowest, highest) {
  holds <- is_number(value) && value == round(value) && value >= lowest && value <= highest
  # The rule is worded only on failure: formatting it would cost a tenth of a small call.
  rule <- function() paste("a whole number from", format_count(lowest), "to", format_count(highest))
  as.integer(check_that(holds, name, rule(), value))
}

check_probability <- function(value, name) {
  holds <- is_number(value) && value > 0 && value < 1
  as.double(check_that(holds, name, "a number between 0 and 1", value))
}

check_flag <- function(value, name) {
  check_that(isTRUE(value) || isFALSE(value), name, "TRUE or FALSE", value)
}

# Case is ignored, and the choice is returned as `choices` spells it.
check_choice <- function(value, name, choices) {
  at <- if (is.character(value) && length(value) == 1) match(tolower(value), tolower(choices))
  rule <- paste("one of", paste0("\"", choices, "\"", collapse = ", "))
  check_that(length(at) == 1 && !is.na(at), name, rule, value)
  choices[at]
}

# NA stands for every core, which count_threads() finds only when the work is worth it.
check_threads <- function(threads) {
  threads <- threads %||% getOption("econboot.threads")
  if (is.null(threads)) NA_integer_ else check_whole(threads, "threads", 1, limits$threads)
}

count_threads <- function(threads) {
  if (is.na(threads)) min(unname(parallelly::availableCores()), limits$threads) else threads
}

check_seed <- function(seed) {
  if (is.null(seed)) {
    return(sample.int(.Machine$integer.max, 1))
  }
  check_whole(seed, "seed", -.Machine$integer.max, .Machine$integer.max)
}

# The arguments that every bootstrap takes. Without draws, R's generator is left alone.
bootstrap_settings <- function(draws, alpha, seed, threads, progress) {
  draws <- check_whole(draws, "B", 0, limits$draws)
  list(
    B = draws,
    alpha = check_probability(alpha, "alpha"),
    threads = check_threads(threads),
    progress = check_flag(progress, "progress"),
    seed = if (draws == 0 && is.null(seed)) NA_integer_ else check_seed(seed)
  )
}

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

# A list without those of its `optional` fields that are NULL.
without_absent <- function(fields, optional) {
  fields[!(names(fields) %in% optional & vapply(fields, is.null, NA))]
}

#' Combine and tidy rejection rates
#'
#' `rbind()` combines several results of [rejection_rates()] into one table, which you can plot and
#' record like any of them. `tidy()` gives the table alone, without the attributes that record the
#' call.
#'
#' If `study`, `B`, `alpha` or `seed` differs between the results, it becomes a column. A parameter
#' that a study does not have is `NA` in that study's rows, except that `distance` is zero for the
#' designs of Wang's papers. Any p-values that were kept are combined too.
#'
#' @param ... For `rbind()`, results of [rejection_rates()]. If any is another kind of table, they
#'   are all bound as plain data frames are.
#' @param deparse.level As in [rbind()].
#' @param x The result of [rejection_rates()].
#' @return `rbind()` returns a result like that of [rejection_rates()], and `tidy()` a tibble.
#' @examples
#' few <- rejection_rates("series", reps = 50, B = 19, seed = 1)
#' more <- rejection_rates("series", reps = 50, B = 99, seed = 1)
#' rbind(few, more)
#' @export
rbind.rejection_rates <- function(..., deparse.level = 1) { # nolint: object_name_linter.
  parts <- Filter(Negate(is.null), list(...))
  is_option <- (names(parts) %||% character(length(parts))) %in% argument_names(rbind.data.frame)
  options <- c(parts[is_option], deparse.level = deparse.level)
  parts <- parts[!is_option]
  if (!all(vapply(parts, inherits, NA, "rejection_rates"))) {
    is_row <- vapply(parts, is.list, NA) | lengths(parts) == length(parts[[1]])
    for (name in setdiff(names(parts)[!is_row], "")) refuse_argument(name, c("", "deparse.level"))
    return(do.call(rbind.data.frame, c(parts, options)))
  }
  columns <- Filter(function(name) {
    has_column <- vapply(parts, function(part) name %in% names(part), NA)
    any(has_column) || length(unique(lapply(parts, attr, name, exact = TRUE))) > 1
  }, study_settings_names)
  rates <- bind_tables(parts, parts, columns, options)
  attached <- function(name, settings) {
    bind_tables(lapply(parts, attached_rows, name), parts, settings, list(make.row.names = FALSE))
  }
  for (name in setdiff(names(attributes(parts[[1]])), names(attributes(rates)))) {
    attr(rates, name) <- attr(parts[[1]], name)
  }
  for (name in columns) attr(rates, name) <- unique(rates[[name]])
  structure(
    rates,
    class = class(parts[[1]]), parameters = unique(unlist(lapply(parts, attr, "parameters"))),
    p.values = attached("p.values", columns),
    problems = attached("problems", setdiff(columns, "alpha"))
  )
}

study_settings_names <- c("study", "B", "alpha", "seed")

# A choice of rows keeps the whole of an attached table, whose other rows must not be bound.
attached_rows <- function(rates, name) {
  table <- attr(rates, name)
  if (is.null(table)) {
    return(NULL)
  }
  labels <- intersect(names(table), names(rates))
  if (name == "problems") labels <- setdiff(labels, "test")
  if (length(labels) == 0) {
    return(table)
  }
  table[rate_keys(table, labels) %in% rate_keys(rates, labels), ]
}

# Binds a table from each of the `parts`, with the `settings` of its part as columns.
bind_tables <- function(tables, parts, settings, options) {
  present <- !vapply(tables, is.null, NA)
  if (!any(present)) {
    return(NULL)
  }
  known <- unique(unlist(lapply(tables, names)))
  tables <- Map(function(table, part) {
    table <- structure(as.list(table)[names(table)], row.names = .row_names_info(table, 0L))
    class(table) <- "data.frame"
    for (name in setdiff(c(settings, known), names(table))) {
      table <- with_setting(table, name, absent_values(part, name))
    }
    table
  }, tables[present], parts[present])
  bound <- do.call(rbind.data.frame, c(tables, options))
  # A record takes the columns before `statistic` for the design.
  ahead <- lapply(parts, function(part) {
    utils::head(names(part), match("statistic", names(part), 1) - 1)
  })
  bound[order(!names(bound) %in% c(unlist(ahead), setdiff(settings, "alpha")))]
}

absent_values <- function(rates, name) {
  if (name %in% study_settings_names) {
    return(unique(rates[[name]] %||% attr(rates, name, exact = TRUE) %||% NA))
  }
  if (name == "distance" && all(attr(rates, "study") %in% studies_with_distance)) 0 else NA
}

# P-values that served several levels are repeated for each.
with_setting <- function(table, name, values) {
  rows <- nrow(table)
  if (length(values) > 1) table <- table[rep(seq_len(rows), length(values)), ]
  table[[name]] <- rep(values, each = rows)
  table
}

#' @rdname rbind.rejection_rates
#' @export
tidy.rejection_rates <- function(x, ...) {
  refuse_unused()
  as_tidy(list2DF(as.list(x)[names(x)]))
}

# `subset()` would lose the attributes that record the call.
#' @export
`[.rejection_rates` <- function(x, ...) {
  refuse_unused(c("", "i", "j", "drop"))
  keep_call_attributes(NextMethod(), x)
}

keep_call_attributes <- function(part, whole) {
  if (is.data.frame(part)) {
    lost <- setdiff(names(attributes(whole)), names(attributes(part)))
    attributes(part)[lost] <- attributes(whole)[lost]
  }
  part
}

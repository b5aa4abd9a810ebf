# The kinds that only iv_fit() and iv_matrices() take, each as an argument named after its `field`.
# Beside `describe`, such a kind has:
#   read(value, data)    the argument, checked: a list with `rows`, a vector or matrix with an entry
#                        for each row of the data that is NA where a row is to count as missing
#   attach(model, given) what the model stores, once `rows` has been cut down to the model's own
#   restate(stored, at)  the argument again, for the stored rows at these positions, or NA for none
#   rows_name            the part of the argument that has the rows, for messages

given_fields <- function() {
  vapply(Filter(function(kind) !is.null(kind$read), dependence_kinds), `[[`, "", "field")
}

# From the environment of an exported function; NULL if its call gave none.
given_dependence <- function(frame, data) {
  values <- given_values(frame)
  check_one_kind(names(values))
  if (length(values) > 0) read_given(names(values), values[[1]], data)
}

given_values <- function(frame) {
  values <- lapply(given_fields(), function(field) {
    or_refuse(get0(field, frame, inherits = FALSE), sprintf("`%s` could not be evaluated.", field))
  })
  Filter(Negate(is.null), values)
}

read_given <- function(field, value, data) {
  given <- dependence_kinds[[field]]$read(value, data)
  c(list(field = field, restated = attr(value, "restated")), given)
}

check_one_kind <- function(fields) {
  if (length(fields) > 1) {
    refuse(
      sprintf("`%s` and `%s` must not both be given.", fields[1], fields[2]),
      "A model has one kind of dependence."
    )
  }
}

check_given_alone <- function(given, labels, hac) {
  check_one_kind(c(if (!is.null(labels)) "cluster", if (!is.null(hac)) "hac", given$field))
}

# A list whose first part needs no name, or that part alone.
named_parts <- function(value, name, parts) {
  if (!is.list(value) || is.object(value)) value <- list(value)
  names <- names(value) %||% character(length(value))
  if (length(value) > 0 && !nzchar(names[1])) names[1] <- parts[1]
  if (!all(names %in% parts) || anyDuplicated(names) || !parts[1] %in% names) {
    refuse(
      sprintf(
        "`%s` must be a list of `%s` and, if wanted, %s.", name, parts[1],
        join_words(sprintf("`%s`", parts[-1]))
      ),
      sprintf("It has %s.", if (length(names) == 0) "no parts" else describe_parts(names))
    )
  }
  stats::setNames(value, names)
}

describe_parts <- function(names) {
  join_words(ifelse(nzchar(names), sprintf("`%s`", names), "a part without a name"))
}

check_given_rows <- function(given, counts) {
  if (!NROW(given$rows) %in% counts) {
    refuse(
      sprintf("%s must cover each row of the data, before `subset`.", given_rows_name(given)),
      sprintf(
        "The data have %s, and there are %s.", count_of(counts[1], "row"),
        format_count(NROW(given$rows))
      )
    )
  }
}

given_rows_name <- function(given) dependence_kinds[[given$field]]$rows_name

# The frame with a column that is missing wherever the argument is.
with_given_marks <- function(frame, given) {
  if (is.null(given)) {
    return(frame)
  }
  check_given_rows(given, nrow(frame))
  if (anyNA(given$rows)) {
    # A restated argument lacks only the rows that its model had left out.
    if (is.null(given$restated)) {
      inform(given_rows_name(given), " must be known: rows without them count as missing, and ",
             "the data have ", count_unlabelled(given$rows), " like that.")
    }
    frame[[sprintf("(%s)", given$field)]] <- ifelse(stats::complete.cases(given$rows), 0, NA)
  }
  frame
}

# The model with this dependence in place of any other. `rows` are its rows among those given.
with_given_dependence <- function(model, given, rows = given_rows(model, given)) {
  if (is.null(given)) {
    return(model)
  }
  given$rows <- label_rows(given$rows, rows)
  if (anyNA(given$rows)) {
    refuse(
      sprintf("%s must be known in every row that the model uses.", given_rows_name(given)),
      sprintf("They are missing in %s.", count_unlabelled(given$rows)),
      sprintf("Give `%s` when the model is built, so that those rows are dropped.", given$field)
    )
  }
  model <- without_dependence(model)
  model[[given$field]] <- dependence_kinds[[given$field]]$attach(model, given)
  model
}

# As for clusters, the argument may cover the data or just the rows used. `named` are the model's
# rows in `data`, which a user may give with a fit.
given_rows <- function(model, given, named = NULL, data = NULL) {
  if (!is.null(named) && NROW(given$rows) == nrow(data)) {
    return(named)
  }
  check_given_rows(given, c(model$source$count, length(model$y)))
  if (NROW(given$rows) == model$source$count) model$source$rows else seq_along(model$y)
}

# The model's own argument, if it has one, in a named list: for other rows, which are at `at` in it.
restated_dependence <- function(model, at) {
  fields <- Filter(function(field) !is.null(model[[field]]), given_fields())
  lapply(fields, function(field) {
    structure(dependence_kinds[[field]]$restate(model[[field]], at), restated = TRUE)
  })
}

# `design` holds these `rows` of the model that it was, which may repeat.
with_dependence_of_rows <- function(design, rows) {
  restated <- restated_dependence(design, rows)
  if (length(restated) == 0) {
    return(design)
  }
  with_given_dependence(design, read_given(names(restated), restated[[1]], NULL), seq_along(rows))
}

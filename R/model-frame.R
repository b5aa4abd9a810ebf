# From a formula and data to the rows that a model uses.

# The model frame of `formula`, an ordinary one without bars. An exported function gets
# `arguments` from `row_arguments(environment(), parent.frame())`.
# The frame holds only the rows used, so no missing or infinite value, zero weight or unused level.
# Weights and clusters, if given, are the columns "(weights)" and "(cluster)"; absorbed `effects`
# and times have such columns too. Its attributes are
# "terms" (with predvars), "na.action", and "source": the rows' positions in the data, and the
# data's number of rows. See also frame_response(), frame_levels() and frame_contrasts().
build_frame <- function(formula, data, arguments = list(), effects = NULL) {
  data <- check_data(data)
  terms <- or_refuse(stats::terms(formula, data = data), "The formula could not be read.")
  frame <- evaluate_variables(terms, data)
  read <- function(name) read_argument(arguments, name, data, environment(terms))
  frame <- with_given(frame, "(weights)", check_weights(read("weights"), nrow(frame)))
  frame <- with_given(frame, "(offset)", read("offset"))
  labels <- cluster_labels(read("cluster"), data)
  if (!is.null(labels)) frame[["(cluster)"]] <- check_labels_length(labels, nrow(frame))
  check_one_dependence(labels, arguments[["hac"]])
  check_given_alone(arguments[["given"]], labels, arguments[["hac"]])
  frame <- with_given_marks(frame, arguments[["given"]])
  if (length(effects) > 0 || !is.null(arguments[["hac"]])) {
    frame <- with_label_columns(frame, c(
      effect_columns(effects, data, environment(arguments[["absorb"]]) %||% environment(terms)),
      list("(time)" = hac_periods(arguments[["hac"]], data))
    ))
  }
  usable_rows(frame, read("subset"), read("na.action"))
}

with_given <- function(frame, name, column) {
  if (!is.null(column)) frame[[name]] <- column
  frame
}

with_label_columns <- function(frame, columns) {
  for (name in names(Filter(Negate(is.null), columns))) {
    argument <- if (name == "(time)") "hac$time" else "absorb"
    frame[[name]] <- check_length(columns[[name]], argument, nrow(frame))
  }
  frame
}

# Clusters and absorbed effects are labels, to which no rule for variables applies.
is_label_column <- function(names) names == "(cluster)" | startsWith(names, "(absorb ")

usable_rows <- function(frame, subset = NULL, na_action = NULL) {
  source <- list(rows = seq_len(nrow(frame)), count = nrow(frame))
  if (!is.null(subset)) source$rows <- subset_rows(subset, frame)
  check_not_text(.subset2(frame, 1), names(frame)[1])
  check_frame_text(frame, if (!is.null(subset)) source$rows)
  weights <- .subset2(frame, "(weights)")[source$rows]
  check_weight_values(weights)
  if (any(weights == 0, na.rm = TRUE)) source$rows <- source$rows[!weights %in% 0]
  is_whole <- length(source$rows) == nrow(frame) && !is.unsorted(source$rows, strictly = TRUE)
  if (!isTRUE(is_whole)) frame <- frame[source$rows, , drop = FALSE]
  frame <- drop_missing(frame, na_action %||% getOption("na.action", "na.omit"))
  if (length(attr(frame, "na.action")) > 0) source$rows <- source$rows[-attr(frame, "na.action")]
  check_some_rows(nrow(frame))
  variables <- unclass(frame)[!is_label_column(names(frame))]
  check_finite(variables)
  if (any(vapply(variables, is_categorical, NA))) {
    check_levels(variables[-1])
    frame <- settle_levels(frame)
  }
  attr(frame, "source") <- source
  frame
}

# Before text is sorted into levels, or the engine spends minutes on finding a rank of n.
check_levels <- function(variables) {
  for (name in names(Filter(is_categorical, variables))) {
    x <- variables[[name]]
    if (length(x) > 2 && !anyDuplicated(x)) {
      refuse(
        "A factor must have fewer levels than the model has rows.",
        sprintf("%s has one for each of the %s.", quote_names(name), count_of(length(x), "row")),
        factor_hint
      )
    }
    if (is.character(x)) check_columns(length(unique(x)) - 1, name)
  }
}

factor_hint <- "Check that no continuous variable was made into a factor or read as text."

drop_missing <- function(frame, na_action) {
  if (!identical(na_action, "na.omit")) na_action <- check_na_action(na_action)
  incomplete <- names(frame)[vapply(unclass(frame), anyNA, NA)]
  if (length(incomplete) == 0) {
    return(frame)
  }
  kept <- tryCatch(check_na_action(na_action)(frame), error = function(error) frame)
  found <- sprintf("Values are missing in %s.", quote_names(incomplete))
  if (!is.data.frame(kept) || anyNA(kept)) {
    refuse("The rows used must have no missing values.", found, "Use `na.action = na.omit`.")
  }
  check_some_rows(nrow(kept), found)
  structure(kept, terms = attr(frame, "terms"))
}

check_na_action <- function(na_action) {
  or_refuse(match.fun(na_action), "`na.action` must be a function such as `na.omit`.")
}

check_some_rows <- function(rows, found = NULL) {
  if (rows == 0) {
    refuse("The model has no rows.", found, "Check `subset`, `weights` and missing values.")
  }
}

check_finite <- function(variables) {
  is_infinite <- function(x) is.double(x) && !is.finite(sum(unclass(x))) && any(is.infinite(x))
  refuse_infinite(names(Filter(is_infinite, variables)))
}

refuse_infinite <- function(names) {
  if (length(names) > 0) {
    refuse(
      "Every variable must be finite.",
      sprintf("There is an infinite value in %s.", quote_names(names)),
      "Correct it, or make it `NA` to drop the row."
    )
  }
}

# Makes text into factors, and drops the levels that no row has.
settle_levels <- function(frame) {
  for (name in names(frame)[!is_label_column(names(frame))]) {
    x <- frame[[name]]
    if (is.character(x) && NCOL(x) == 1) {
      frame[[name]] <- factor(x)
    } else if (is.factor(x) && any(tabulate(x, nlevels(x)) == 0)) {
      frame[[name]] <- drop_levels(x, name)
    }
  }
  frame
}

drop_levels <- function(x, name) {
  contrasts <- attr(x, "contrasts")
  if (!is.null(dim(contrasts))) {
    caution(sprintf("The contrasts of %s were dropped with its unused levels.", quote_names(name)))
  }
  structure(droplevels(x), contrasts = if (is.character(contrasts)) contrasts)
}

# The response with any offset taken off, its name, and the offset.
frame_response <- function(frame) {
  has_offset <- "(offset)" %in% names(frame) || !is.null(attr(attr(frame, "terms"), "offset"))
  offset <- if (has_offset) or_refuse(stats::model.offset(frame), "An offset must be numeric.")
  if (!is.null(offset)) offset <- as.double(check_length(offset, "offset", nrow(frame)))
  y <- response_values(.subset2(frame, 1), names(frame)[1])
  list(y = if (is.null(offset)) y else y - offset, response = names(frame)[1], offset = offset)
}

response_values <- function(y, name) {
  holds <- (is.numeric(y) || is.logical(y) || inherits(y, "difftime")) && NCOL(y) == 1
  if (!holds) {
    check_not_text(y, name)
    refuse(
      "The response must be one numeric variable.",
      sprintf("%s is %s.", quote_names(name), describe_value(y))
    )
  }
  as.double(y)
}

frame_levels <- function(frame) lapply(Filter(is.factor, as.list(frame)), levels)

# The frame of new data for predict(): every row is kept, and factors get the fit's `levels`.
new_data_frame <- function(terms, newdata, levels) {
  terms <- stats::delete.response(terms)
  rule <- "`newdata` must hold the regressors' variables."
  frame <- evaluate_variables(terms, check_data(newdata), rule)
  for (name in intersect(names(levels), names(frame))) {
    values <- as.character(frame[[name]])
    unknown <- setdiff(values, c(levels[[name]], NA))
    if (length(unknown) > 0) {
      refuse(
        "`newdata` must have only the levels that the fit saw.",
        sprintf("%s has %s.", quote_names(name), quote_names(unknown))
      )
    }
    frame[[name]] <- factor(values, levels[[name]], exclude = NULL)
  }
  classes <- attr(terms, "dataClasses")
  for (name in setdiff(names(frame), names(levels))) {
    check_not_text(frame[[name]], name, harmless = plain_kinds)
  }
  or_refuse(stats::.checkMFClasses(classes, frame), "`newdata` must have the fit's types.")
  frame
}

# The arguments `subset`, `weights`, `na.action` and `cluster`, which may name columns of the data.

# A reader for each of them that the call gave. `frame` is the exported function's environment.
row_arguments <- function(frame, caller) {
  names <- intersect(c("subset", "weights", "na.action", "cluster"), names(frame))
  given <- Filter(function(name) !eval(call("missing", as.name(name)), frame), names)
  lapply(stats::setNames(nm = given), function(name) {
    expression <- do.call(substitute, list(as.name(name), frame))
    argument_reader(name, expression, caller, function() get(name, frame))
  })
}

# The reader looks in the data and then in `home`, the formula's environment, as lm() does. So that
# wrappers work, it falls back on the caller, and last on the argument's ordinary value.
argument_reader <- function(name, expression, caller, ordinary = NULL) {
  function(data, home = caller) {
    data <- plain_data(data, all.vars(as.expression(list(expression))), home)
    attempt <- function(value) tryCatch(value, error = identity)
    failed <- function(value) {
      inherits(value, "error") || (is.function(value) && name != "na.action")
    }
    value <- attempt(eval(expression, data, home))
    if (failed(value)) value <- attempt(eval(expression, data, caller))
    if (failed(value) && !is.null(ordinary)) value <- attempt(ordinary())
    if (inherits(value, "error")) {
      refuse(sprintf("`%s` could not be evaluated.", name), conditionMessage(value))
    }
    plain_variable(value)
  }
}

read_argument <- function(arguments, name, ...) {
  if (!is.null(arguments[[name]])) arguments[[name]](...)
}

check_length <- function(value, name, rows) {
  holds <- is.atomic(value) && NCOL(value) == 1 && length(value) == rows
  rule <- function() sprintf("a vector with one entry for each of the %s", count_of(rows, "row"))
  check_that(holds, name, rule(), value)
}

subset_rows <- function(subset, frame) {
  rows <- seq_len(nrow(frame))
  if (is.logical(subset)) {
    return(which(check_length(subset, "subset", nrow(frame))))
  }
  check_that(is.numeric(subset) || is.character(subset), "subset", "logical or row numbers", subset)
  subset <- subset[!is.na(subset)]
  rule <- "`subset` must select rows of the data."
  rows <- if (is.numeric(subset)) or_refuse(rows[subset], rule) else match(subset, rownames(frame))
  if (anyNA(rows)) refuse(rule, sprintf("It names rows that are not among the %d.", nrow(frame)))
  rows
}

check_weights <- function(weights, rows) {
  if (is.null(weights)) {
    return(NULL)
  }
  check_that(is.numeric(weights) || is.logical(weights), "weights", "numeric", weights)
  as.double(check_length(weights, "weights", rows))
}

check_weight_values <- function(weights) {
  bad <- weights[which(weights < 0 | is.infinite(weights))]
  if (length(bad) > 0) {
    refuse("`weights` must be finite and not negative.", sprintf("One is %s.", deparse1(bad[1])))
  }
}

# The labels that `cluster`, a one-sided formula or a vector, stands for.
cluster_labels <- function(cluster, data) {
  if (is.data.frame(cluster) && ncol(cluster) == 1) cluster <- cluster[[1]]
  if (!inherits(cluster, "formula")) {
    holds <- is.null(cluster) || (is.atomic(cluster) && length(cluster) != 1)
    check_that(holds, "cluster", "a formula such as `~id`, or a label for each row", cluster)
    return(plain_variable(cluster))
  }
  rule <- "`cluster` must be a one-sided formula with one variable, such as `~id`."
  terms <- or_refuse(stats::terms(cluster), rule)
  if (length(cluster) != 2 || length(variable_names(terms)) != 1) {
    refuse(
      rule, sprintf("It is `%s`.", deparse1(cluster)),
      "Multi-way clustering is not offered; `~interaction(a, b)` clusters by the pair."
    )
  }
  rule <- "`cluster` could not be evaluated."
  if (is.null(data)) rule <- paste(rule, "If it names a column, give `data` too.")
  evaluate_variables(terms, data, rule)[[1]]
}

# Numbered as they first appear, so that draws do not depend on the labels or the locale.
cluster_codes <- function(labels) {
  if (is.null(labels)) {
    return(NULL)
  }
  labels <- as.vector(unclass(labels))
  match(labels, unique(labels))
}

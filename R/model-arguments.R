# The arguments `subset`, `weights`, `na.action` and `cluster`, which may name columns of the data.

# A reader for each of them that the call gave, and the values of `absorb` and `hac`. `frame` is the
# exported function's environment.
row_arguments <- function(frame, caller) {
  given <- character()
  for (name in c("subset", "weights", "na.action", "cluster")) {
    has <- exists(name, frame, inherits = FALSE) && !eval(call("missing", as.name(name)), frame)
    if (has) given <- c(given, name)
  }
  readers <- lapply(stats::setNames(nm = given), function(name) {
    expression <- do.call(substitute, list(as.name(name), frame))
    argument_reader(name, expression, written_in(expression, frame, caller))
  })
  value <- function(name, example) {
    or_refuse(get0(name, frame, inherits = FALSE), sprintf("`%s` must be as in %s.", name, example))
  }
  absorb <- value("absorb", "`absorb = ~firm + year`")
  hac <- check_hac(value("hac", "`hac = 4`"))
  c(readers, list(absorb = if (!isFALSE(absorb)) absorb, hac = hac))
}

# The reader looks in the data, then among the caller's variables, then in `home`, the formula's
# environment. lm() skips the caller, so that a global there hides the argument of a wrapper.
argument_reader <- function(name, expression, caller) {
  force(caller)
  written <- as.expression(list(expression))
  variables <- if (name != "na.action") all.vars(written)
  function(data, home = caller) {
    if (is.environment(data)) {
      home <- data
      data <- mget(intersect(variables, names(data)), data)
    }
    wanted <- setdiff(all.names(written), intersect(variables, names(data)))
    scope <- argument_scope(wanted, variables, caller, home)
    rule <- sprintf("`%s` could not be evaluated.", name)
    value <- or_refuse(evaluate_expression(expression, data, scope, name == "cluster"), rule)
    if (name == "weights") check_weights_text(value, expression)
    if (name == "cluster") value else plain_variable(or_refuse(in_data(value, name, data), rule))
  }
}

# What fixest's `weights = ~pop`, `weights = "pop"` and `subset = ~age > 30` stand for.
in_data <- function(value, name, data) {
  if (name == "weights" && names_columns(value, data)) value <- columns_formula(value, name, data)
  if (!name %in% c("weights", "subset") || !inherits(value, "formula") || length(value) != 2) {
    return(value)
  }
  found <- evaluate_expression(value[[2]], data, environment(value))
  if (name == "weights") check_weights_text(found, value[[2]])
  found
}

check_weights_text <- function(weights, expression) {
  if (length(weights) > 1) check_not_text(weights, argument_label(expression, "weights"))
}

names_columns <- function(value, data) {
  several <- length(value) == 2 || (length(value) > 2 && length(value) < NROW(data))
  is.character(value) && (length(value) == 1 || (several && all(value %in% names(data))))
}

columns_formula <- function(columns, name, data) {
  if (!all(columns %in% names(data))) {
    refuse(
      sprintf("`%s` must name a column of `data`, or have an entry for each row.", name),
      sprintf("It is %s, and %s.", describe_value(columns),
              if (is.null(data)) "`data` is not given" else "there is no such column")
    )
  }
  one_sided(sum_terms(lapply(columns, as.name)))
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

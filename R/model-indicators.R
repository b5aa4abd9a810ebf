# fixest's i(), whose columns depend on the values that it is given.

# What makepredictcall() does, and for i() too.
predict_call <- function(value, call, data, home) {
  if (!is.matrix(value) || !is_indicator_call(call, home)) {
    return(stats::makepredictcall(value, call))
  }
  inputs <- indicator_inputs(call, data, home)
  keys <- indicator_keys(lapply(inputs$factors, eval, data, home))
  known <- stats::complete.cases(value)
  # A level that was left out, or whose slope is zero in every row, has no column.
  totals <- rowsum(abs(value[known, , drop = FALSE]), keys[known])
  columns <- stats::setNames(max.col(totals, "first") * (rowSums(totals) > 0), rownames(totals))
  layout <- list(columns = columns, names = colnames(value), label = deparse1(call))
  as.call(c(list(known_indicators, layout, inputs$slope %||% 1), inputs$factors))
}

is_indicator_call <- function(call, home) {
  if (!is_call_to(call, "i")) {
    return(FALSE)
  }
  called <- if (is.symbol(call[[1]])) get0("i", home, mode = "function") else eval(call[[1]])
  identical(called, named_indicators) || environmentName(environment(called)) == "fixest"
}

# The expressions of the `factors` and of any numeric `slope`. `i.g` makes g a factor.
indicator_inputs <- function(call, data, home) {
  call <- match.call(fixest::i, call)
  second <- call[["var"]]
  if (startsWith(deparse1(second), "i.")) {
    return(list(factors = c(call[["factor_var"]], str2lang(substring(deparse1(second), 3)))))
  }
  value <- try_in(second, data, home)
  # One or two values in the second place are the reference.
  if (length(value) <= 2) {
    return(list(factors = list(call[["factor_var"]]), has_reference = length(value) > 0))
  }
  is_slope <- is.numeric(value) || is.logical(value)
  list(factors = c(call[["factor_var"]], if (!is_slope) second), slope = if (is_slope) second)
}

indicator_keys <- function(factors) {
  texts <- lapply(factors, function(x) as.character(if (is.numeric(x)) as.double(x) else x))
  replace(do.call(paste, c(texts, sep = ":")), Reduce(`|`, lapply(texts, is.na)), NA)
}

# The columns that i() gave in the fit, for the factors `...` of new rows.
known_indicators <- function(layout, slope, ...) {
  keys <- indicator_keys(list(...))
  column <- layout$columns[match(keys, names(layout$columns))]
  unknown <- unique(keys[is.na(column) & !is.na(keys)])
  if (length(unknown) > 0) {
    refuse(
      "`newdata` must have only the levels that the fit saw.",
      sprintf("%s has %s.", quote_names(layout$label), quote_names(unknown))
    )
  }
  values <- outer(unname(column), seq_along(layout$names), `==`) * as.double(slope)
  structure(values, dimnames = list(NULL, layout$names))
}

# Starts the name of a matrix's column that is to stand without the name of its term.
whole_name <- "<whole>"

# i() with the names that it gives inside feols(), such as `year::2001`.
named_indicators <- function(...) {
  call <- sys.call()
  call[[1]] <- quote(fixest::i)
  values <- eval(call, parent.frame())
  if (is.matrix(values)) colnames(values) <- sub("^__CLEAN__", whole_name, colnames(values))
  values
}

# Beside a constant, feols() leaves out the first level of an i() that is a term of its own.
with_references <- function(part, constant, data, home) {
  terms <- split_at(part, "+")
  alone <- which(vapply(terms, is_call_to, NA, "i"))
  for (at in if (constant) alone else alone[-1]) {
    inputs <- indicator_inputs(terms[[at]], data, home)
    chosen <- any(c("ref", "keep", "ref2", "keep2") %in% names(match.call(fixest::i, terms[[at]])))
    if (!chosen && is.null(inputs$slope) && !isTRUE(inputs$has_reference)) terms[[at]]$ref <- TRUE
  }
  sum_terms(terms)
}

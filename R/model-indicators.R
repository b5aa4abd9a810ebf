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
with_references <- function(part, constant, data, home, subset = NULL) {
  terms <- indicator_terms(part)
  alone <- which(vapply(terms, is_indicator_call, NA, home))
  open <- Filter(function(at) {
    inputs <- indicator_inputs(terms[[at]], data, home)
    chosen <- any(c("ref", "keep", "ref2", "keep2") %in% names(match.call(fixest::i, terms[[at]])))
    !chosen && is.null(inputs$slope) && !isTRUE(inputs$has_reference)
  }, if (constant) alone else alone[-1])
  for (at in open) {
    terms[[at]]$ref <- first_level(terms[[at]], data, home, subset)
    terms[[at]][[1]] <- quote(i)
  }
  if (length(open) > 0) sum_terms(terms) else part
}

# To i(), TRUE is the first level in all the rows, which `subset` may have left out.
first_level <- function(call, data, home, subset) {
  if (!(is.logical(subset) || is.numeric(subset)) || length(call) != 2) {
    return(TRUE)
  }
  values <- plain_variable(try_in(call[[2]], data, home))
  first <- function(values) as.vector(sort(unique(values))[1])
  kept <- first(or_refuse(values[subset], "`subset` must select rows of the data."))
  if (length(kept) == 0 || is.na(kept) || identical(kept, first(values))) TRUE else kept
}

# The terms of a part with i(), which `i(g) * w` hides. A `.` cannot be expanded here.
indicator_terms <- function(part) {
  terms <- split_at(part, "+")
  hides <- function(term) !is_call_to(term, "i") && length(calls_to(term, "i")) > 0
  if (!any(vapply(terms, hides, NA)) || "." %in% all.vars(part)) {
    return(terms)
  }
  expanded <- or_refuse(stats::terms(one_sided(part)), "The formula could not be read.")
  offsets <- as.list(attr(expanded, "variables"))[attr(expanded, "offset") + 1]
  c(if (attr(expanded, "intercept") == 0) 0, lapply(labels(expanded), str2lang), offsets)
}

# The model of a user's formula, in which i() leaves out the level that it would in feols().
written_model <- function(formula, data, arguments, reported) {
  calls <- if ("i" %in% all.names(formula)) calls_to(plain_formula(formula), "i")
  if (!any(vapply(calls, is_indicator_call, NA, environment(formula)))) {
    return(formula_model(formula, data, arguments, reported = reported))
  }
  formula <- plain_formula(formula)
  subset <- read_argument(arguments, "subset", data, environment(formula))
  arguments$subset <- function(...) subset
  referenced <- referenced_formula(formula, data, arguments[["absorb"]], subset)
  model <- formula_model(referenced, data, arguments, reported = reported)
  model[c("formula", "data.name")] <- list(formula, gsub(" +", " ", deparse1(formula)))
  model
}

# The formula with those references and fixest's names. One that needs none keeps R's names.
referenced_formula <- function(formula, data, absorb, subset) {
  home <- environment(formula)
  form <- formula_parts(formula)
  fixest <- isTRUE(form$fixest)
  parts <- c(if (fixest) split_at(formula[[2]][[3]], "|"), split_at(formula[[3]], "|"))
  effects <- absorbed_effects(absorb, form$effects) %||% form$effects
  constant <- part_constants(parts, fixest, spans_constant(effects))
  at <- which(!is.na(constant) & lengths(lapply(parts, calls_to, "i")) > 0)
  if (fixest) parts[at] <- lapply(parts[at], with_powers)
  changed <- Map(with_references, parts[at], constant[at], MoreArgs = list(data, home, subset))
  if (identical(changed, parts[at])) {
    return(formula)
  }
  scope <- list2env(list(i = named_indicators), parent = home)
  joined_formula(form$response, replace(parts, at, changed), fixest, scope)
}

# Whether each part has a constant beside it. NA leaves a part alone: without a constant, regressors
# and instruments might not agree on which i() keeps all its levels.
part_constants <- function(parts, fixest, absorbs) {
  has_constant <- function(part) {
    terms <- or_refuse(
      stats::terms(one_sided(part), allowDotAsName = TRUE), "The formula could not be read."
    )
    absorbs || attr(terms, "intercept") == 1
  }
  if (fixest || length(parts) == 1) {
    return(c(has_constant(parts[[1]]), rep(TRUE, length(parts) - 1)))
  }
  rep(if (all(vapply(parts, has_constant, NA))) TRUE else NA, length(parts))
}

# In fixest's form, the last of the `parts` follows a second `~`.
joined_formula <- function(response, parts, fixest, home) {
  before <- parts[seq_len(length(parts) - fixest)]
  barred <- Reduce(function(left, right) call("|", left, right), before)
  if (!fixest) {
    return(new_formula(response, barred, home))
  }
  new_formula(call("~", response, barred), parts[[length(parts)]], home)
}

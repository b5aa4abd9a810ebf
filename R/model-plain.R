# The commonest formula is a sum of numeric variables. Each is one column and has the role of its
# label, so it can do without the general steps, which take longer than a small fit. Such a
# fit gains 1.5 times.

is_plain <- function(x) is.numeric(x) && is.null(attributes(x))

is_plain_sum <- function(sides, columns) {
  all(attr(sides[[1]], "order") == 1, attr(sides[[2]], "order") == 1) &&
    length(columns) < limits$columns && all(vapply(columns, is_plain, NA))
}

# As role_blocks().
plain_blocks <- function(sides, frame, contrasts) {
  regressors <- plain_terms(sides$regressors)
  instruments <- plain_terms(sides$instruments)
  exogenous <- regressors %in% instruments
  excluded <- instruments[!instruments %in% regressors]
  if (attr(sides, "fixest") %||% FALSE) excluded <- excluded[nzchar(excluded)]
  roles <- list(
    endogenous = regressors[!exogenous], controls = regressors[exogenous], instruments = excluded
  )
  if (any(unlist(attr(sides, "endogenous")) %in% roles$controls)) {
    check_one_role(attr(sides, "endogenous"), plain_layout(roles$controls))
  }
  columns <- unclass(frame)
  check_not_zero(columns[excluded[nzchar(excluded)]])
  has_calls <- !all(c(regressors, instruments) %in% c("", all.vars(attr(frame, "terms"))))
  c(lapply(roles, plain_block, columns, nrow(frame)), list(
    is_control = exogenous,
    derived = if (has_calls) derived_terms(lapply(roles, plain_layout), sides),
    column_terms = names(c(excluded, roles$endogenous)) %||% character()
  ))
}

# Each term's variable under the term's label; the intercept has none.
plain_terms <- function(terms) {
  labels <- attr(terms, "term.labels")
  variables <- variable_names(terms)[match(labels, rownames(attr(terms, "factors")))]
  names(variables) <- labels
  if (attr(terms, "intercept") == 1) c("(Intercept)" = "", variables) else variables
}

plain_layout <- function(variables) {
  term <- function(label, variable) list(label = label, variables = variable[nzchar(variable)])
  unname(Map(term, names(variables), variables))
}

plain_block <- function(variables, columns, rows) {
  if (length(variables) == 0) {
    return(new_block(character(), rows))
  }
  reserve_heap(length(variables) * rows)
  columns <- columns[variables]
  if (!nzchar(variables[1])) columns[[1]] <- rep(1, rows)
  x <- as.double(unlist(columns, use.names = FALSE))
  dim(x) <- c(rows, length(variables))
  matrix_block(x, names(variables))
}

# What a fresh result shows of how it was made, for the predicates of record-corrections.R.
# A function that asks what it "may" be is true where the result does not say.

column_roles <- c("endogenous", "controls", "instruments")

differs_only_in <- function(differs, places) {
  !"numbers" %in% differs$kinds && all(differs$places %in% places)
}

fields_of <- function(result) if (is.data.frame(result)) attributes(result) else result

has_clusters <- function(result) isTRUE(fields_of(result)[["sizes"]]["clusters"] > 0)

# Only results from a user's formula or matrices have a response.
is_of_model <- function(result) !is.null(fields_of(result)[["fingerprint"]][["response"]])

# Whether incomplete rows may have been dropped. A size check does not say.
lacks_rows <- function(result) {
  omitted <- result[["na.action"]] %||% result[["design"]][["na.action"]]
  inherits(result, "size_check") || length(omitted) > 0
}

# The formula as a call; NULL for matrices and for results of no model.
result_formula <- function(result) {
  text <- result[["data.name"]] %||% result[["design"]][["data.name"]]
  formula <- result[["formula"]] %||% tryCatch(str2lang(text), error = function(error) NULL)
  if (is_of_model(result) && is_call_to(formula, "~")) formula
}

formula_may <- function(result, holds) {
  formula <- result_formula(result)
  inherits(result, "size_check") || (!is.null(formula) && holds(formula))
}

fit_call <- function(result) {
  if (inherits(result, c("iv_fit", "partial_lm"))) result[["call"]]
}

# Whether the argument's expression may be one for which `holds` is true. Tests keep no call, and
# a call without `data` may be that of a fit of a fit.
call_may <- function(result, argument, holds) {
  call <- fit_call(result)
  if (is.null(call[["data"]])) {
    return(formula_may(result, is.call) || (argument == "cluster" && is_of_model(result)))
  }
  holds(call[[argument]])
}

names_variable <- function(expression) length(all.vars(as.expression(list(expression)))) > 0

# The controls, any fixed effects, the endogenous regressors and the instruments; else NULL.
fixest_sides <- function(formula) {
  if (is_call_to(formula[[2]], "~")) c(split_at(formula[[2]][[3]], "|"), formula[[3]])
}

# Whether `holds` is true of the part or of anything that its formula operators join.
any_term <- function(part, holds) {
  joins <- is_call_to(part, c("+", "-", "*", "/", ":", "%in%", "("))
  holds(part) || (joins && any(vapply(as.list(part)[-1], any_term, NA, holds)))
}

has_fixest_power <- function(formula) {
  is_power <- function(term) is_call_to(term, "^") && is.numeric(term[[3]])
  any(vapply(fixest_sides(formula), any_term, NA, is_power))
}

drops_fixest_constant <- function(formula) {
  drops <- function(term) {
    identical(term, 0) || (is_call_to(term, "-") && identical(term[[length(term)]], 1))
  }
  any(vapply(fixest_sides(formula), any_term, NA, drops))
}

# A fit names its dummies after the labels; of a test only the formula is known.
has_long_levels <- function(result) {
  if (inherits(result, "iv_fit")) {
    names <- unlist(lapply(result$design[column_roles], `[[`, "names"))
    return(any(grepl("[0-9]{16}", names)))
  }
  formula_may(result, function(formula) {
    length(fixest_sides(formula)) > 3 || any(c("factor", "as.factor") %in% all.names(formula))
  })
}

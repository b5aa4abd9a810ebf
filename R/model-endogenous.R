# Catches an endogenous variable that a formula also treats as exogenous.

# For each summand of a formula's endogenous part, the variables of its terms of lowest order.
# In `x * w` one of those must be endogenous, while the other may be a control.
declared_endogenous <- function(part) {
  summands <- split_at(part, "+")
  if (length(summands) > 1) {
    return(unlist(lapply(summands, declared_endogenous), recursive = FALSE))
  }
  terms <- stats::terms(one_sided(part))
  order <- attr(terms, "order")
  lowest <- lapply(which(order == min(order, Inf)), function(k) {
    variable_names(terms)[attr(terms, "factors")[, k] > 0]
  })
  if (is_call_to(part, "-")) lapply(lowest, list) else if (length(lowest) > 0) list(lowest)
}

check_one_role <- function(declared, controls) {
  is_control <- function(variables) {
    any(vapply(controls, function(term) setequal(term$variables, variables), NA))
  }
  for (terms in Filter(function(terms) all(vapply(terms, is_control, NA)), declared)) {
    refuse(
      "An endogenous regressor must not be a control or an instrument as well.",
      sprintf("%s has both roles.", quote_names(vapply(terms, paste, "", collapse = ":"))),
      "Name it in the endogenous part alone, or remove it from there if it is exogenous."
    )
  }
}

# The exogenous terms that are made from an endogenous regressor, named by that regressor.
derived_terms <- function(layouts, sides) {
  expressions <- unlist(lapply(unname(sides), function(terms) {
    stats::setNames(as.list(attr(terms, "variables"))[-1], variable_names(terms))
  }))
  exogenous <- c(layouts$controls, layouts$instruments)
  is_single <- function(term) length(term$variables) == 1
  variables <- unique(unlist(lapply(exogenous, `[[`, "variables")))
  alone <- unlist(lapply(Filter(is_single, exogenous), `[[`, "variables"))
  unlist(lapply(Filter(is_single, layouts$endogenous), function(regressor) {
    source <- source_of(expressions[[regressor$variables]], alone)
    made <- variables[vapply(expressions[variables], is_made_from, NA, source)]
    derived <- Filter(function(term) any(term$variables %in% made), exogenous)
    stats::setNames(vapply(derived, `[[`, "", "label"), rep(regressor$label, length(derived)))
  }))
}

# If `log(x)` is endogenous then so is x, unless the formula says that x itself is exogenous.
source_of <- function(expression, exogenous) {
  inputs <- all.vars(expression)
  own <- length(inputs) == 1 && !inputs %in% exogenous && !is_call_to(expression, c("$", "[", "[["))
  if (own && !any(lag_functions %in% all.names(expression))) as.name(inputs) else expression
}

# Earlier values of an endogenous variable are ordinary controls and instruments.
lag_functions <- c("lag", "shift", "flag", "L", "l", "head")

is_made_from <- function(expression, source) {
  if (identical(expression, source)) {
    return(TRUE)
  }
  is.call(expression) && !is_call_to(expression, c(lag_functions, "$", "[")) &&
    any(vapply(as.list(expression)[-1], is_made_from, NA, source))
}

# Warns once, when the model is first built and its roles are final.
caution_derived <- function(model) {
  derived <- model$derived
  model$derived <- NULL
  holds <- function(label) any(startsWith(model$endogenous$names, label))
  derived <- derived[vapply(names(derived), holds, NA)]
  if (length(derived) > 0) {
    caution(
      sprintf("Taken as exogenous, though made from the endogenous %s: %s.",
              quote_names(unique(names(derived))), quote_names(unique(derived))),
      "Such a term is usually endogenous too, and needs an instrument of its own."
    )
  }
  model
}

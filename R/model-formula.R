# Reads each form of an instrumental-variable formula.

formula_forms <- "Write `y ~ x + w | z + w`, `y ~ w | x | z` or `y ~ w | fe | x ~ z`."

# The terms of the regressors and of the instruments, each with the controls and the response.
formula_sides <- function(formula, data, effects = NULL) {
  parts <- formula_parts(formula)
  if (!is.null(effects)) parts[-1] <- lapply(parts[-1], add_terms, fixed_effects(effects))
  if (!"." %in% all.vars(parts$regressors)) {
    regressors <- list(. = call("(", parts$regressors))
    parts$instruments <- do.call(substitute, list(parts$instruments, regressors))
  }
  lapply(parts[-1], function(side) {
    side <- new_formula(parts$response, side, environment(formula))
    or_refuse(stats::terms(side, data = data), "The formula could not be read.")
  })
}

new_formula <- function(left, right, home) {
  structure(call("~", left, right), class = "formula", .Environment = home %||% globalenv())
}

formula_parts <- function(formula) {
  if (length(formula) != 3) refuse_formula(formula, "The formula must have a response.")
  if (is_call_to(formula[[2]], "~")) {
    return(fixest_parts(formula))
  }
  parts <- split_at(formula[[3]], "|")
  if (length(parts) > 3 || is_call_to(formula[[2]], "|")) {
    refuse_formula(formula, "The formula must have one response and at most three parts.")
  }
  if (length(parts) == 3) {
    return(three_parts(formula[[2]], parts[[1]], parts[[2]], parts[[3]]))
  }
  list(response = formula[[2]], regressors = parts[[1]], instruments = parts[[length(parts)]])
}

# R reads `y ~ w | fe | x ~ z` as `(y ~ w | fe | x) ~ z`.
fixest_parts <- function(formula) {
  left <- formula[[2]]
  parts <- if (length(left) == 3 && !is_call_to(left[[2]], "~")) split_at(left[[3]], "|")
  if (!length(parts) %in% 2:3 || is_call_to(formula[[3]], "|")) {
    refuse_formula(formula, "A formula with two `~` must end in `| x ~ z`.")
  }
  controls <- parts[[1]]
  if (length(parts) == 3) controls <- add_terms(controls, fixed_effects(parts[[2]]))
  three_parts(left[[2]], controls, parts[[length(parts)]], formula[[3]])
}

three_parts <- function(response, controls, endogenous, instruments) {
  if ("." %in% all.vars(add_terms(controls, endogenous, instruments))) {
    refuse("A formula in three parts must name its variables, without `.`.", formula_forms)
  }
  list(
    response = response, regressors = add_terms(endogenous, controls),
    instruments = add_terms(instruments, controls)
  )
}

fixed_effects <- function(part) {
  effects <- lapply(Filter(Negate(is.numeric), split_at(part, "+")), function(effect) {
    if (any(vapply(c("[", "[[", "*", ":", "-"), is_call_to, NA, expression = effect))) {
      refuse(
        "A fixed effect must be a variable, or variables joined by `^`.",
        sprintf("One is `%s`.", deparse1(effect)),
        "Put slopes among the controls, as `factor(g):w`."
      )
    }
    variables <- split_at(effect, "^")
    if (length(variables) == 1) {
      return(call("factor", effect))
    }
    as.call(c(quote(interaction), variables, drop = TRUE))
  })
  do.call(add_terms, effects, quote = TRUE)
}

add_terms <- function(...) {
  Reduce(function(left, right) call("+", left, right), Filter(Negate(is.null), list(...)))
}

is_call_to <- function(expression, name) {
  is.call(expression) && identical(expression[[1]], as.name(name))
}

# update() leaves parentheses around a right-hand side with bars.
split_at <- function(expression, operator) {
  if (is_call_to(expression, "(") && is_call_to(expression[[2]], operator)) {
    expression <- expression[[2]]
  }
  if (!is_call_to(expression, operator) || length(expression) != 3) {
    return(list(expression))
  }
  Reduce(c, lapply(as.list(expression)[-1], split_part, operator))
}

split_part <- function(expression, operator) {
  if (is_call_to(expression, "(")) list(expression) else split_at(expression, operator)
}

refuse_formula <- function(formula, rule) {
  refuse(rule, sprintf("It is `%s`.", deparse1(formula)), formula_forms)
}

# One formula with every variable of both sides, so that all stages share their rows.
joint_formula <- function(sides) {
  variables <- lapply(sides, function(terms) as.list(attr(terms, "variables"))[-1])
  variables <- unique(unlist(variables, use.names = FALSE))
  right <- do.call(add_terms, c(1, variables[-1]), quote = TRUE)
  new_formula(variables[[1]], right, environment(sides$regressors))
}

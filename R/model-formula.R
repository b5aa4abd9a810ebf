# Reads each form of an instrumental-variable formula.

formula_forms <- "Write `y ~ x + w | z + w`, `y ~ w | x | z` or `y ~ w | fe | x ~ z`."

# The terms of the regressors and of the instruments, each with the controls and the response.
# The attribute "effects" has the fixed effects among the controls, as a list of calls;
# "endogenous" has what a formula in three parts declares; "fixest" marks that package's form.
# `.` leaves out the variables of the effects that are `taken` by `absorb`.
formula_sides <- function(formula, data, effects = NULL, taken = NULL) {
  if (is.list(data) && "." %in% all.vars(formula)) {
    data <- as.list(data)[!names(data) %in% all.vars(as.expression(taken))]
  }
  parts <- formula_parts(formula)
  sides <- parts[c("regressors", "instruments")]
  if (!is.null(effects)) {
    parts$effects <- fixed_effects(effects)
    sides <- lapply(sides, add_terms, sum_terms(parts$effects))
  }
  if (!"." %in% all.vars(sides$regressors)) {
    regressors <- list(. = call("(", sides$regressors))
    sides$instruments <- do.call(substitute, list(sides$instruments, regressors))
  }
  sides <- lapply(sides, function(side) {
    side <- new_formula(parts$response, side, environment(formula))
    or_refuse(stats::terms(side, data = data), "The formula could not be read.")
  })
  declared <- if (!is.null(parts$endogenous)) declared_endogenous(parts$endogenous)
  structure(sides, effects = parts$effects, endogenous = declared, fixest = parts$fixest)
}

# The class Formula changes what length() and `[` mean.
plain_formula <- function(formula) {
  if (!inherits(formula, "Formula")) {
    return(formula)
  }
  `attributes<-`(formula, list(class = "formula", .Environment = environment(formula)))
}

new_formula <- function(left, right, home) {
  formula <- call("~", left, right)
  attributes(formula) <- list(class = "formula", .Environment = home %||% globalenv())
  formula
}

one_sided <- function(right, home = NULL) new_formula(NULL, right, home)[-2]

formula_parts <- function(formula) {
  if (length(formula) != 3) refuse_formula(formula, "The formula must have a response.")
  check_not_fixest_syntax(formula, environment(formula))
  if (is_call_to(formula[[2]], "~")) {
    return(fixest_parts(formula))
  }
  parts <- split_at(formula[[3]], "|")
  check_not_lfe(formula, parts)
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
  effects <- if (length(parts) == 3) fixed_effects(parts[[2]])
  controls <- add_terms(with_powers(parts[[1]]), sum_terms(effects))
  endogenous <- with_intercept(with_powers(parts[[length(parts)]]))
  instruments <- with_intercept(with_powers(formula[[3]]))
  parts <- three_parts(left[[2]], controls, endogenous, instruments)
  c(parts, list(effects = effects, fixest = TRUE))
}

without_effects <- function(formula) {
  parts <- if (is_call_to(formula[[2]], "~")) split_at(formula[[2]][[3]], "|")
  if (length(parts) == 3) formula[[2]][[3]] <- call("|", parts[[1]], parts[[3]])
  formula
}

# Outside its fixed effects, fixest reads `^` as arithmetic where R would cross terms.
with_powers <- function(part) {
  if (is_call_to(part, "^")) {
    if (is_call_to(part[[2]], "(") && is_call_to(part[[2]][[2]], "+")) {
      inform("As in fixest, `", deparse1(part), "` is the power of a sum; `*` gives interactions.")
    }
    return(call("I", part))
  }
  if (is_call_to(part, c("+", "-", "*", "/", ":", "%in%", "("))) {
    part[-1] <- lapply(as.list(part)[-1], with_powers)
  }
  part
}

# In fixest, only the controls can remove the intercept.
with_intercept <- function(part) {
  terms <- or_refuse(
    stats::terms(one_sided(part), allowDotAsName = TRUE),
    "The formula could not be read."
  )
  if (attr(terms, "intercept") == 1) part else add_terms(part, 1)
}

# lfe writes `y ~ w | fe | (x ~ z) | cluster`. The refusal shows the same model in fixest's form.
check_not_lfe <- function(formula, parts) {
  at <- Position(function(part) is_call_to(part, "(") && is_call_to(part[[2]], "~"), parts)
  if (is.na(at)) {
    return(invisible())
  }
  stage <- parts[[at]][[2]]
  before <- c(parts[seq_len(at - 1)], sum_terms(split_at(stage[[2]], "|")))
  accepted <- sprintf(
    "`%s ~ %s ~ %s`", deparse1(formula[[2]]), paste(vapply(before, deparse1, ""), collapse = " | "),
    deparse1(stage[[length(stage)]])
  )
  clusters <- vapply(Filter(Negate(is.numeric), parts[-seq_len(at)]), deparse1, "")
  refuse(
    "A formula must not have a first stage in parentheses, as in lfe.",
    paste0("Write ", toString(c(accepted, sprintf("with `cluster = ~%s`", clusters))), "."),
    sub("^Write", "The forms are", formula_forms)
  )
}

three_parts <- function(response, controls, endogenous, instruments) {
  if ("." %in% all.vars(add_terms(controls, endogenous, instruments))) {
    refuse("A formula in three parts must name its variables, without `.`.", formula_forms)
  }
  list(
    response = response, regressors = add_terms(endogenous, controls),
    instruments = add_terms(instruments, controls), endogenous = endogenous
  )
}

# `a^b[x, y]` is three effects: the intercepts and two slopes. Double brackets have no intercepts.
fixed_effects <- function(part) {
  check_not_fixest_syntax(part)
  effects <- lapply(Filter(Negate(is.numeric), split_nested(part, "+")), function(effect) {
    written <- split_slopes(effect)
    variables <- split_nested(written$factor, "^")
    for (variable in variables) check_effect(without_parentheses(variable), effect)
    factor <- if (length(variables) == 1) {
      call("factor", written$factor)
    } else {
      as.call(c(quote(interaction), variables, drop = TRUE))
    }
    c(if (written$intercept) list(factor), lapply(written$slopes, slope_effect, factor))
  })
  as.list(unlist(effects))
}

sum_terms <- function(terms) do.call(add_terms, as.list(terms), quote = TRUE)

add_terms <- function(...) {
  sum <- NULL
  for (term in list(...)) {
    if (!is.null(term)) sum <- if (is.null(sum)) term else call("+", sum, term)
  }
  sum
}

# Whether the call is to any of `names`, with or without its package.
is_call_to <- function(expression, names) {
  if (!is.call(expression)) {
    return(FALSE)
  }
  called <- expression[[1]]
  if (is.call(called) && identical(called[[1]], quote(`::`))) called <- called[[3]]
  is.symbol(called) && any(as.character(called) == names)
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

# As split_at(), through any parentheses.
split_nested <- function(expression, operator) {
  inner <- without_parentheses(expression)
  if (!is_call_to(inner, operator) || length(inner) != 3) {
    return(list(expression))
  }
  c(split_nested(inner[[2]], operator), split_nested(inner[[3]], operator))
}

without_parentheses <- function(expression) {
  if (is_call_to(expression, "(")) without_parentheses(expression[[2]]) else expression
}

refuse_formula <- function(formula, rule) {
  refuse(rule, sprintf("It is `%s`.", deparse1(formula)), formula_forms)
}

# One formula with every variable of both sides, so that all stages share their rows.
joint_formula <- function(sides) {
  variables <- lapply(sides, function(terms) as.list(attr(terms, "variables"))[-1])
  variables <- unique(unlist(variables, use.names = FALSE))
  right <- sum_terms(c(1, variables[-1]))
  new_formula(variables[[1]], right, environment(sides$regressors))
}

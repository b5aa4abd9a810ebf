# Sorts a formula's terms into endogenous regressors, controls and excluded instruments.

# With `reported`, the formula's fixed effects keep their dummies unless `absorb` is given or
# some are slopes.
formula_model <- function(formula, data, arguments, effects = NULL, reported = TRUE) {
  data <- check_data(data)
  formula <- plain_formula(formula)
  if (is.null(arguments[["absorb"]]) && is.null(effects)) check_lone_bar(formula, data)
  sides <- formula_sides(formula, data, effects)
  own <- attr(sides, "effects")
  if (has_slopes(own)) arguments$absorb <- arguments[["absorb"]] %||% TRUE
  absorbed <- absorbed_effects(arguments[["absorb"]], own)
  if (!is.null(absorbed)) {
    return(absorbed_model(formula, data, arguments, absorbed))
  }
  if (!reported && has_too_many_levels(own, data, environment(formula))) {
    model <- absorbed_model(formula, data, arguments, own)
    if (sum(effect_sizes(model) - 1) >= limits$columns) {
      return(model)
    }
  }
  frame <- build_frame(joint_formula(sides), data, arguments)
  model <- frame_model(frame, sides, formula)
  if (length(own) > 0) {
    model <- mark_dummies(model, own, function(label, columns) as.integer(frame[[label]]))
  }
  with_hac(model, arguments[["hac"]], frame[["(time)"]], data)
}

absorbed_model <- function(formula, data, arguments, effects) {
  sides <- with_constant(formula_sides(without_effects(formula), data, taken = effects), effects)
  frame <- build_frame(joint_formula(sides), data, arguments, effects)
  model <- frame_model(frame, sides, formula)
  model <- absorb_effects(model, frame_effects(effects, frame, model$cluster))
  with_hac(model, arguments[["hac"]], frame[["(time)"]], data)
}

# A test needs no dummies, but they are in its record's fingerprint for as long as they fit.
has_too_many_levels <- function(effects, data, home) {
  if (length(effects) == 0 || (is.data.frame(data) && nrow(data) <= limits$columns)) {
    return(FALSE)
  }
  count <- function(effect) {
    labels <- lapply(effect_variables(effect), effect_label, data, home)
    length(unique(Reduce(pair_labels, labels)))
  }
  sum(vapply(effects, count, 0)) > limits$columns
}

frame_model <- function(frame, sides, formula, contrasts = NULL) {
  check_sides(sides, names(frame)[1])
  response <- frame_response(frame)
  variables <- unique(c(variable_names(sides[[1]])[-1], variable_names(sides[[2]])[-1]))
  columns <- unclass(frame)[variables]
  contrasts <- utils::modifyList(frame_contrasts(columns), as.list(contrasts))
  blocks <- if (is_plain_sum(sides, columns)) plain_blocks else role_blocks
  model <- new_model(
    response, blocks(sides, frame, contrasts),
    weights = .subset2(frame, "(weights)"), cluster = NULL,
    row_names = attr(frame, "row.names"), source = attr(frame, "source"),
    na.action = attr(frame, "na.action"), data.name = gsub(" +", " ", deparse1(formula)),
    formula = formula, terms = lapply(sides, with_predvars, attr(frame, "terms")),
    xlevels = frame_levels(columns), contrasts = contrasts,
    effects = attr(sides, "effects")
  )
  if ("(cluster)" %in% names(frame)) with_clusters(model, frame[["(cluster)"]]) else model
}

check_sides <- function(sides, response) {
  for (pattern in lapply(sides, attr, "factors")) {
    if (length(pattern) > 0 && any(pattern[1, ] > 0)) {
      refuse(
        "The response must not be a regressor or an instrument.",
        sprintf("%s is on both sides of `~`.", quote_names(response))
      )
    }
  }
  if (is.null(attr(sides$instruments, "offset"))) {
    return(invisible())
  }
  offsets <- lapply(sides, function(terms) variable_names(terms)[attr(terms, "offset")])
  stray <- setdiff(offsets$instruments, offsets$regressors)
  if (length(stray) > 0) {
    refuse(
      "An offset belongs among the regressors.",
      sprintf("%s is among the instruments alone.", quote_names(stray))
    )
  }
}

# What poly() and its like learnt from the data, and the variables' types, for predict().
with_predvars <- function(terms, joint) {
  at <- match(variable_names(terms), variable_names(joint))
  predvars <- attr(joint, "predvars") %||% attr(joint, "variables")
  attr(terms, "predvars") <- predvars[c(1, at + 1)]
  attr(terms, "dataClasses") <- attr(joint, "dataClasses")[at] # nolint: object_name_linter.
  terms
}

role_blocks <- function(sides, frame, contrasts) {
  regressors <- model_layout(sides$regressors, frame, contrasts)
  instruments <- instrument_layout(sides$instruments, frame, contrasts)
  exogenous <- related(regressors, instruments, is_spanned_by)
  controls <- regressors[exogenous]
  check_one_role(attr(sides, "endogenous"), controls)
  excluded <- instruments[!related(instruments, controls, is_covered_by)]
  if (attr(sides, "fixest") %||% FALSE) excluded <- without_constant(excluded, regressors)
  layouts <- list(endogenous = regressors[!exogenous], controls = controls, instruments = excluded)
  for (layout in layouts) check_layout(layout, frame)
  alone <- Filter(function(term) length(term$variables) == 1, excluded)
  check_not_zero(frame[vapply(alone, `[[`, "", "variables")])
  blocks <- lapply(layouts, layout_block, frame)
  widths <- vapply(regressors, term_width, 0, frame)
  c(blocks, list(
    is_control = rep(exogenous, widths), derived = derived_terms(layouts, sides),
    column_terms = column_terms(c(excluded, layouts$endogenous), frame)
  ))
}

# The term of each column, which its name need not tell: `q10` may belong to `q` or to `q1`.
column_terms <- function(layout, frame) {
  rep(vapply(layout, `[[`, "", "label"), vapply(layout, term_width, 0, frame))
}

# Instruments with a factor span the constant either way. Giving them an intercept codes their
# factors as regressors usually are.
instrument_layout <- function(terms, frame, contrasts) {
  layout <- model_layout(terms, frame, contrasts)
  if (any(vapply(layout, is_whole_factor, NA))) {
    attr(terms, "intercept") <- 1L
    layout <- model_layout(terms, frame, contrasts)
  }
  layout
}

is_whole_factor <- function(term) length(term$variables) == 1 && term$full

# In fixest a factor among the instruments does not bring back a constant that the regressors lack.
without_constant <- function(excluded, regressors) {
  if (any(vapply(regressors, is_whole_factor, NA))) {
    return(excluded)
  }
  Filter(function(term) length(term$variables) > 0, excluded)
}

# For each of `terms`, whether `relation` holds with any of `others`. Only a term with the same
# variables, or one that keeps every level of a factor, can be related.
related <- function(terms, others, relation) {
  variables <- unique(unlist(lapply(c(terms, others), `[[`, "variables")))
  key <- function(term) paste(which(variables %in% term$variables), collapse = " ")
  keys <- vapply(others, key, "")
  has_full <- vapply(others, function(other) any(other$full), NA)
  vapply(terms, function(term) {
    any(vapply(others[has_full | keys == key(term)], relation, NA, term = term))
  }, NA)
}

# The same variables, or `other` splits them further by every level of some factors.
is_spanned_by <- function(term, other) {
  all(term$variables %in% other$variables) && all(other$full[!other$variables %in% term$variables])
}

# Spanned by the columns of `other` alone, without help from the terms marginal to it.
is_covered_by <- function(term, other) {
  is_spanned_by(term, other) && all(term$variables[term$full] %in% other$variables[other$full])
}

# Zero columns of a matrix or an interaction are ordinary; a whole variable of zeros is a mistake.
check_not_zero <- function(instruments) {
  is_zero <- function(x) {
    is.numeric(x) && is.null(dim(x)) && !isTRUE(x[1] != 0) && all(x == 0, na.rm = TRUE)
  }
  zero <- names(instruments)[vapply(instruments, is_zero, NA)]
  if (length(zero) > 0) {
    refuse(
      "An instrument must not be all zero.",
      sprintf("%s is zero in every row used.", quote_names(zero)), "Correct it or remove it."
    )
  }
}

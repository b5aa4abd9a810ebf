# Fixed effects: reading `absorb`, and the codes that go to the engine.
#
# A model's `fixed` has an entry for each effect: its `variables` as expressions, each row's
# `codes`, and for each variable the `values` that the codes stand for. If the effects are not
# absorbed, `dummies` gives the positions of the controls that span them. A varying slope is an
# effect of its own; see model-slopes.R.

# The effects that `absorb` adds to a formula's own, as calls; NULL if nothing is to be absorbed.
absorbed_effects <- function(absorb, own) {
  if (is.null(absorb) || isFALSE(absorb)) {
    return(NULL)
  }
  effects <- unique(c(own, if (!isTRUE(absorb)) named_effects(absorb)))
  if (length(effects) == 0 || "." %in% all.vars(as.expression(effects))) {
    refuse(
      "`absorb` must name some fixed effects.",
      if (isTRUE(absorb)) "`TRUE` takes those of a formula such as `y ~ w | fe | x ~ z`.",
      "Give them as in `absorb = ~firm + year`."
    )
  }
  effects
}

named_effects <- function(absorb) {
  if (is.character(absorb) && length(absorb) > 0 && !anyNA(absorb)) {
    absorb <- one_sided(sum_terms(lapply(absorb, as.name)))
  }
  holds <- inherits(absorb, "formula") && length(absorb) == 2
  check_that(holds, "absorb", "a formula such as `~firm + year`, or TRUE", absorb)
  fixed_effects(absorb[[2]])
}

# `factor(a)` has the variable a, and `interaction(a, b, drop = TRUE)` has a and b.
effect_variables <- function(effect) {
  if (!is.null(effect_slope(effect))) effect <- effect[[2]]
  arguments <- as.list(effect)[-1]
  unname(arguments[!nzchar(names(arguments) %||% character(length(arguments)))])
}

effect_name <- function(variables) paste(vapply(variables, deparse1, ""), collapse = "^")

# As fixest names them: `a^b`, or `a^b[[year]]` for a slope.
effect_names <- function(effects) {
  vapply(effects, function(effect) {
    slope <- effect_slope(effect)
    suffix <- if (!is.null(slope)) sprintf("[[%s]]", deparse1(slope, backtick = TRUE))
    paste0(effect_name(effect_variables(effect)), suffix)
  }, "")
}

effect_label <- function(variable, data, home) {
  rule <- sprintf("The fixed effect %s could not be evaluated.", quote_names(deparse1(variable)))
  labels <- or_refuse(evaluate_expression(variable, data, home, TRUE), rule)
  if (is_long_integer(labels)) as.character(labels) else plain_variable(labels)
}

# Columns for a model frame, so that the effects follow its rules for rows.
effect_columns <- function(effects, data, home) {
  variables <- unique(unlist(lapply(effects, effect_variables)))
  slopes <- unique(unlist(lapply(effects, effect_slope)))
  stats::setNames(
    c(lapply(variables, effect_label, data, home), lapply(slopes, slope_values, data, home)),
    c(effect_column_names(variables), slope_column_names(slopes))
  )
}

effect_column_names <- function(variables) sprintf("(absorb %s)", vapply(variables, deparse1, ""))

# `cluster` has the codes of the frame's clusters, which are often those of an effect too.
frame_effects <- function(effects, frame, cluster = NULL) {
  variables <- lapply(effects, effect_variables)
  distinct <- unique(variables)
  factors <- lapply(distinct, function(own) {
    labels <- frame[effect_column_names(own)]
    same <- length(labels) == 1 && identical(labels[[1]], frame[["(cluster)"]])
    new_effect(own, labels, if (same) cluster)
  })
  at <- match(vapply(variables, effect_name, ""), vapply(distinct, effect_name, ""))
  stats::setNames(Map(with_slope, factors[at], effects, list(frame)), effect_names(effects))
}

new_effect <- function(variables, labels, codes = NULL) {
  labels <- unname(as.list(labels))
  codes <- codes %||% cluster_codes(Reduce(pair_labels, labels))
  first <- a_row_of_each(codes)
  if (length(first) == length(codes) && length(codes) > 2) {
    refuse(
      "A fixed effect must have fewer levels than the model has rows.",
      sprintf("%s has one for each of the %s.", quote_names(effect_name(variables)),
              count_of(length(codes), "row")),
      factor_hint
    )
  }
  values <- lapply(labels, `[`, first)
  for (own in values) caution_digits(own, quote_names(effect_name(variables)), "its levels")
  list(variables = variables, codes = codes, values = values)
}

is_absorbed <- function(model) !is.null(model[["fixed"]]) && is.null(model[["dummies"]])

# Slopes alone leave the model its constant.
absorbs_constant <- function(model) is_absorbed(model) && !all(are_slopes(model$fixed))

spans_constant <- function(effects) any(vapply(lapply(effects, effect_slope), is.null, NA))

# The effects give every factor its constant, so the others are coded as with an intercept.
with_constant <- function(sides, effects) {
  if (spans_constant(effects)) sides[] <- lapply(sides, structure, intercept = 1L)
  sides
}

absorb_effects <- function(model, fixed) {
  model$fixed <- fixed
  if (absorbs_constant(model)) {
    model$controls <- without_intercept(model$controls)
    model$regressors <- setdiff(model$regressors, "(Intercept)")
  }
  model
}

without_intercept <- function(block) select_columns(block, which(block$names != "(Intercept)"))

# A fixest formula's dummies stay in a fit, and are marked so that tests can absorb them. Without a
# constant among the controls they would span less than the effects do.
mark_dummies <- function(model, effects, codes_of) {
  labels <- vapply(effects, deparse1, "")
  names <- model$controls$names
  dummies <- lapply(labels, function(label) {
    suffixes <- substring(names, nchar(label) + 1)
    which(startsWith(names, label) & is_own_column(suffixes, model, label))
  })
  levels <- model$xlevels[labels]
  constant <- which(names == "(Intercept)")
  spanned <- lengths(levels) - lengths(dummies)
  if (any(spanned > 1) || (length(constant) == 0 && all(spanned > 0))) {
    return(model)
  }
  model$dummies <- sort(c(constant, unlist(dummies)))
  model$fixed <- Map(function(effect, label, columns) {
    list(
      variables = effect_variables(effect), codes = codes_of(label, columns),
      values = list(factor(levels[[label]], levels[[label]]))
    )
  }, effects, labels, dummies)
  names(model$fixed) <- vapply(model$fixed, function(own) effect_name(own$variables), "")
  model
}

# Contrasts other than dummies number their columns; an interaction's name goes on after a colon.
is_own_column <- function(suffixes, model, label) {
  suffixes %in% model$xlevels[[label]] | grepl("^([0-9]+|[.][LQC]|\\^[0-9]+)$", suffixes)
}

effect_inputs <- function(model) {
  fixed <- stats::setNames(as.list(model[["fixed"]]), seq_along(model[["fixed"]]))
  list(
    effects = lapply(fixed, `[[`, "codes"), dummies = model[["dummies"]],
    slopes = lapply(fixed[are_slopes(fixed)], `[[`, "along")
  )
}

# The number of levels of each effect, or NULL.
effect_sizes <- function(model) {
  if (!is.null(model[["fixed"]])) vapply(model$fixed, function(own) length(own$values[[1]]), 0L)
}

describe_effects <- function(sizes) {
  if (length(sizes) > 0) {
    say("fixed effects: ", toString(paste0(names(sizes), " (", format_count(sizes), ")")))
  }
}

rank_bound_note <- function(output) {
  if (isTRUE(output$rank_is_bound == 1)) {
    paste(
      "The effects were absorbed by iteration, so their rank is an upper bound. If three or more",
      "of them are collinear together, or slopes with other effects, the degrees of freedom are",
      "too few."
    )
  }
}

# A row that is alone in its level has no residual, so a cluster of such rows has no score.
singleton_note <- function(fixed, cluster) {
  if (length(fixed) == 0 || is.null(cluster)) {
    return(NULL)
  }
  by_factor <- split(fixed, vapply(lapply(fixed, `[[`, "variables"), effect_name, ""))
  alone <- unique(unlist(lapply(by_factor, rows_fitted_exactly), use.names = FALSE))
  if (length(alone) == 0) {
    return(NULL)
  }
  ways <- if (is.matrix(cluster)) list(cluster[, 1], cluster[, 2]) else list(cluster)
  sizes <- lapply(ways, tabulate)
  left <- Map(function(codes, size) sum(size > tabulate(codes[alone], length(size))), ways, sizes)
  counted <- min(lengths(sizes))
  scored <- min(unlist(left))
  if (scored < counted) {
    sprintf(paste(
      "The fixed effects fit %s exactly (singletons), so only %s of the %s carry information.",
      "All count in the degrees of freedom and the small-sample factor; drop those rows with",
      "`subset` to count only the others."
    ), count_of(length(alone), "row"), format_count(scored), count_of(counted, "cluster"))
  }
}

# A procedure that drops the rows of leverage one has dropped the singletons.
counted_singletons <- function(model, output) {
  if (length(output$dropped_rows) == 0) singleton_note(model[["fixed"]], model$cluster)
}

# From the formula of partial_lm() to its two blocks of columns.

series_model <- function(formula, data, basis, arguments) {
  data <- check_data(or_refuse(data, "`data` could not be evaluated."))
  formula <- plain_formula(or_refuse(formula, "`formula` could not be evaluated."))
  effects <- absorbed_effects(arguments[["absorb"]], NULL)
  taken <- all.vars(as.expression(effects))
  others <- if (is.list(data)) as.list(data)[!names(data) %in% taken] else data
  sides <- series_sides(formula, others)
  sides <- with_constant(sides, effects)
  frame <- build_frame(joint_formula(sides), data, arguments, effects)
  check_sides(sides, names(frame)[1])
  variables <- frame[unique(unlist(lapply(sides, function(terms) variable_names(terms)[-1])))]
  design <- list(
    terms = lapply(settle_constant(sides, frame, basis), with_predvars, attr(frame, "terms")),
    xlevels = frame_levels(variables), contrasts = frame_contrasts(variables)
  )
  design$fixed <- if (!is.null(effects)) frame_effects(effects, frame)
  model <- c(frame_response(frame), list(
    linear = series_block(design$terms$regressors, frame, design$contrasts, constant = FALSE),
    smooth = series_block(design$terms$basis, frame, design$contrasts, basis == "given"),
    weights = frame[["(weights)"]], na.action = attr(frame, "na.action"),
    row_names = attr(frame, "row.names"), design = design, formula = formula,
    cluster = cluster_codes(frame[["(cluster)"]]), source = attr(frame, "source")
  ))
  with_hac(model, arguments[["hac"]], frame[["(time)"]], data)
}

series_sides <- function(formula, data) {
  rule <- "`formula` must have the form `y ~ x | z`"
  check_that(inherits(formula, "formula"), "formula", "a formula such as `y ~ x | z`", formula)
  check_not_fixest_syntax(formula, environment(formula))
  parts <- if (length(formula) == 3) split_at(formula[[3]], "|")
  if (length(parts) != 2 || is_call_to(formula[[2]], "~")) {
    refuse(
      paste0(rule, ", with one bar."), sprintf("It is `%s`.", deparse1(formula)),
      "Put the linear regressors before the bar, and the smooth variables or controls after it."
    )
  }
  for (term in split_nested(parts[[2]], "+")) {
    if (is_slope(term, data)) refuse_slopes(term)
  }
  lapply(list(regressors = 1, basis = 2), function(k) {
    part <- expand_dot(parts[[k]], c(all.vars(formula[[2]]), all.vars(parts[[3 - k]])), data)
    side <- new_formula(formula[[2]], part, environment(formula))
    or_refuse(stats::terms(side), "The formula could not be read.")
  })
}

expand_dot <- function(part, used, data) {
  if (!"." %in% all.vars(part)) {
    return(part)
  }
  if (!is.list(data) || "." %in% used) {
    refuse("`.` may stand in one part of the formula only, and needs `data`.")
  }
  rest <- sum_terms(lapply(setdiff(names(data), used), as.name))
  do.call(substitute, list(part, list(. = call("(", rest %||% 1))))
}

# The constant belongs to the basis. Where that spans one, factors before the bar lose a level.
settle_constant <- function(sides, frame, basis) {
  if (basis != "given") check_smooth(model_layout(sides$basis, frame))
  constant <- basis != "given" || all(vapply(sides, attr, 0, "intercept") == 1)
  attr(sides$basis, "intercept") <- as.integer(constant)
  spans <- vapply(model_layout(sides$basis, frame), function(term) all(term$full), NA)
  attr(sides$regressors, "intercept") <- as.integer(any(spans))
  sides
}

check_smooth <- function(layout) {
  factors <- unique(unlist(lapply(layout, function(term) term$variables[term$is_factor])))
  if (length(factors) > 0) {
    refuse(
      "A polynomial or spline basis needs numeric variables after the bar.",
      sprintf("%s is categorical.", quote_names(factors)),
      "Move it before the bar, or use `basis = \"given\"`."
    )
  }
}

series_block <- function(terms, frame, contrasts, constant) {
  layout <- model_layout(terms, frame, contrasts)
  if (!constant) layout <- Filter(function(term) length(term$variables) > 0, layout)
  block <- layout_block(layout, frame)
  block$names <- make.unique(block$names)
  block
}

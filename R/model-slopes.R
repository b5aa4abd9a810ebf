# Varying slopes among the fixed effects: `id[year]` and `id[[year]]`.
#
# A slope is the effect `factor(id):year`. Its entry in a model's `fixed` is that of the factor,
# with the expression as `slope` and each row's value of it as `along`.

slope_effect <- function(slope, factor) call(":", factor, slope)

effect_slope <- function(effect) if (is_call_to(effect, ":")) effect[[3]]

has_slopes <- function(effects) any(vapply(effects, is_call_to, NA, ":"))

are_slopes <- function(fixed) vapply(fixed, function(own) !is.null(own[["slope"]]), NA)

# An effect as it is written: its `factor`, its `slopes`, and whether it has an `intercept`.
# R binds the brackets of `a^b[x]` to b alone.
split_slopes <- function(effect) {
  variables <- split_nested(effect, "^")
  last <- without_parentheses(variables[[length(variables)]])
  if (!is_call_to(last, c("[", "[["))) {
    return(list(factor = effect, slopes = list(), intercept = TRUE))
  }
  slopes <- as.list(last)[-(1:2)]
  named <- vapply(seq_along(slopes), function(k) length(all.vars(last[c(1, k + 2)])) > 0, NA)
  if (length(slopes) == 0 || !all(named) || !is.null(names(last))) {
    refuse(
      "The brackets of a fixed effect must hold the variables whose slopes vary.",
      sprintf("One is `%s`.", deparse1(effect)),
      "Write `id[year]` or `id[a, b]` for slopes, and `d$id` for a column of a data frame."
    )
  }
  variables[[length(variables)]] <- last[[2]]
  list(
    factor = Reduce(function(left, right) call("^", left, right), variables), slopes = slopes,
    intercept = is_call_to(last, "[")
  )
}

# `id[a]` as `(id + id[[a]])`, so that update() can take away either spelling, or a part.
with_slopes_apart <- function(part) {
  if (is_call_to(part, c("+", "-", "("))) {
    part[-1] <- lapply(as.list(part)[-1], with_slopes_apart)
    return(part)
  }
  if (length(split_slopes(part)$slopes) == 0) {
    return(part)
  }
  call("(", sum_terms(lapply(effect_names(fixed_effects(part)), str2lang)))
}

slope_column_names <- function(slopes) sprintf("(absorb [%s])", vapply(slopes, deparse1, ""))

slope_values <- function(slope, data, home) {
  name <- quote_names(deparse1(slope))
  rule <- sprintf("The variable %s of a varying slope could not be evaluated.", name)
  values <- plain_variable(or_refuse(evaluate_expression(slope, data, home), rule))
  numeric <- typeof(values) %in% c("double", "integer", "logical") && !is.factor(values)
  if (!numeric || NCOL(values) != 1) {
    refuse(
      "A varying slope must be in one numeric variable.",
      sprintf("%s is %s.", name, describe_value(values)),
      "Write `id[a, b]` for several slopes, and `id^g` for an effect of each pair of levels."
    )
  }
  as.double(values)
}

# The entry of the effect's `factor`, with its slope if it is one.
with_slope <- function(factor, effect, frame) {
  slope <- effect_slope(effect)
  if (is.null(slope)) {
    return(factor)
  }
  along <- frame[[slope_column_names(list(slope))]]
  check_finite(stats::setNames(list(along), deparse1(slope)))
  c(factor, list(slope = slope, along = along))
}

# What multiplies an effect in new rows.
new_slope_values <- function(effect, newdata, home) {
  slope <- effect[["slope"]]
  if (is.null(slope)) {
    return(1)
  }
  if (length(calls_to(slope, c("scale", "poly", "ns", "bs"))) > 0) {
    refuse(
      "A varying slope can be used in `newdata` only if its variable depends on each row alone.",
      sprintf("`%s` would be scaled anew.", deparse1(slope)), "Make it a column of the data."
    )
  }
  values <- slope_values(slope, newdata, home)
  if (is.data.frame(newdata)) check_length(values, "newdata", nrow(newdata)) else values
}

# The rows of each level that has as many independent columns as rows. `terms` are the entries of
# one factor: its intercepts, its slopes, or both.
rows_fitted_exactly <- function(terms) {
  codes <- terms[[1]]$codes
  few <- tabulate(codes) <= length(terms)
  rows <- if (any(few)) which(few[codes])
  if (length(rows) == 0 || !any(are_slopes(terms))) {
    return(rows)
  }
  level <- match(codes[rows], unique(codes[rows]))
  total <- function(values) rowsum(values, level)[level]
  basis <- list()
  for (term in terms) {
    rest <- term[["along"]][rows] %||% rep(1, length(rows))
    floor <- 1e-24 * total(rest^2)
    for (column in c(basis, basis)) rest <- rest - column * total(column * rest)
    squares <- total(rest^2)
    basis <- c(basis, list(ifelse(squares > floor, rest / sqrt(squares), 0)))
  }
  rows[Reduce(`+`, lapply(basis, `^`, 2)) > 1 - 1e-8]
}

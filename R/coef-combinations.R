# Reads linear combinations of the coefficients, such as "a - 2 * b". The text is parsed, and its
# sums and products are worked out here: nothing in it is ever evaluated.

# A matrix with a column of weights for each entry of `parm`, and a row for each name that they use.
read_combinations <- function(parm, names) {
  holds <- is.character(parm) && length(parm) > 0 && !anyNA(parm)
  check_that(holds, "parm", "the names of coefficients, or sums such as \"a - b\"", parm)
  weights <- matrix(
    vapply(parm, read_combination, double(length(names)), names),
    length(names), dimnames = list(names, unname(parm))
  )
  weights[rowSums(weights != 0) > 0, , drop = FALSE]
}

# The text of each combination or, if that is one coefficient alone, its name as the fit has it.
plain_name <- function(weights) {
  alone <- colSums(weights != 0) == 1 & colSums(weights) == 1
  unname(ifelse(alone, rownames(weights)[apply(weights, 2, which.max)], colnames(weights)))
}

# What the engine reads of them.
combination_inputs <- function(weights) {
  list(parm = rownames(weights), combinations = unname(weights))
}

read_combination <- function(text, names) {
  if (text %in% names) {
    return(as.double(names == text))
  }
  reject <- function(found, ...) {
    refuse(
      "`parm` must be the name of a coefficient, or a linear combination such as \"a - 2 * b\".",
      paste(describe_value(text), found), ...
    )
  }
  unknown <- function(name) {
    reject(
      paste0("names no coefficient", if (name != text) paste(" with", quote_names(name)), "."),
      sprintf("The coefficients are %s.", quote_names(names, 10))
    )
  }
  # Names such as `factor(year)2001` are no syntax of R, so each stands in as its number.
  spellings <- coefficient_spellings(names)
  parsed <- tryCatch(str2lang(with_numbered_names(text, spellings)), error = function(error) {
    unknown(text)
  })
  if (is_call_to(parsed, c("=", "=="))) reject("is an equation.", "Give its value as `beta0`.")
  sum <- linear_sum(parsed, length(names), unknown, function() reject("is not linear."))
  if (!all(is.finite(sum))) reject("has a weight that is not finite.")
  if (all(sum[-1] == 0)) reject("names no coefficient, or only ones that cancel.")
  if (sum[1] != 0) reject("has a constant term.", "Move it to `beta0`.")
  sum[-1]
}

# The number of each coefficient, named by the ways to write it. The last is fixest's.
coefficient_spellings <- function(names) {
  spellings <- c(names, sprintf("`%s`", names), gsub("`", "", names), paste0("fit_", names))
  stats::setNames(rep(seq_along(names), 4), spellings)[!duplicated(spellings)]
}

with_numbered_names <- function(text, spellings) {
  spellings <- spellings[vapply(names(spellings), grepl, NA, text, fixed = TRUE)]
  if (length(spellings) == 0) {
    return(text)
  }
  longest_first <- names(spellings)[order(-nchar(names(spellings)))]
  escaped <- paste(gsub("([[:punct:]])", "\\\\\\1", longest_first), collapse = "|")
  found <- gregexpr(sprintf("(*UCP)(?<![\\w.`])(%s)(?![\\w.`(])", escaped), text, perl = TRUE)
  regmatches(text, found) <- list(sprintf(" `#%d` ", spellings[regmatches(text, found)[[1]]]))
  text
}

# The constant, and then the weight of each of `count` coefficients.
linear_sum <- function(node, count, unknown, not_linear) {
  if (is.numeric(node)) {
    return(c(node, double(count)))
  }
  if (!is.call(node)) {
    at <- match(as.character(node)[1], paste0("#", seq_len(count)))
    if (!is.name(node) || is.na(at)) unknown(deparse1(node))
    return(replace(double(count + 1), at + 1, 1))
  }
  if (!is_call_to(node, c("(", "+", "-", "*", "/"))) not_linear()
  sides <- lapply(as.list(node)[-1], linear_sum, count, unknown, not_linear)
  combine_sums(as.character(node[[1]]), sides) %||% not_linear()
}

combine_sums <- function(operator, sides) {
  if (length(sides) == 1) sides <- c(list(0 * sides[[1]]), sides)
  is_constant <- vapply(sides, function(side) isTRUE(all(side[-1] == 0)), NA)
  if (length(sides) == 2) {
    switch(operator,
      "-" = sides[[1]] - sides[[2]],
      "*" = if (any(is_constant)) sides[[1]][1] * sides[[2]] + c(0, sides[[2]][1] * sides[[1]][-1]),
      "/" = if (is_constant[2]) sides[[1]] / sides[[2]][1],
      sides[[1]] + sides[[2]]
    )
  }
}

# `parm`, or the coefficient that a model is plainly about.
tested_coefficient <- function(parm, model) {
  if (!is.null(parm)) {
    holds <- is.character(parm) && length(parm) == 1
    rule <- "one name or combination; `wild_wald_test()` tests several together"
    return(check_that(holds, "parm", rule, parm))
  }
  names <- model$endogenous$names
  # A model with too few instruments has a graver fault, which the engine names.
  if (length(names) > 1 && length(model$instruments$names) >= length(names)) {
    refuse(
      "The wild t-test needs exactly one endogenous regressor, or `parm` to name a coefficient.",
      sprintf("The model has %d: %s.", length(names), quote_names(names)),
      "`ar_test()` tests them together."
    )
  }
  if (length(names) > 0) names[1] else sole_slope(model)
}

slopes_of <- function(model) {
  setdiff(model$regressors, c("(Intercept)", model$controls$names[model[["dummies"]]]))
}

sole_slope <- function(model) {
  names <- slopes_of(model)
  if (length(names) > 1) {
    refuse(
      "`parm` must name a coefficient, since the model has no endogenous regressor.",
      sprintf("Its regressors are %s.", quote_names(names))
    )
  }
  c(names, model$regressors)[1]
}

describe_restrictions <- function(beta0, model) {
  subjects <- names(beta0)
  is_name <- subjects %in% model$regressors
  subjects[is_name] <- paste("the coefficient of", subjects[is_name])
  paste(subjects, "is", format_each(beta0, 4), collapse = " and ")
}

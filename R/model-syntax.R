# Syntax that means one thing to R and another to fixest, or to the reader of a formula.

# The operators that give a label for each row, and mean nothing else in a formula.
label_operators <- c("$", "@", "%%", "%/%", "<", "<=", ">", ">=", "==", "!=", "&", "!")

# `variable` is one of those that `^` joins in `effect`.
check_effect <- function(variable, effect) {
  if (!is_label(variable)) {
    refuse(
      "A fixed effect must be a variable, or variables joined by `^`.",
      sprintf("One is `%s`.", deparse1(effect)),
      "Write `a^b` for an effect of each pair, and put arithmetic within `I()`.",
      "Write `g[w]` or `a^b[w]` for a slope in `w` for each level."
    )
  }
}

is_label <- function(variable) {
  if (!is.call(variable) || !is.symbol(variable[[1]])) {
    return(is.language(variable))
  }
  called <- as.character(variable[[1]])
  # Between two variables these nest one in the other; with a constant they cannot.
  nests <- called %in% c("/", "%in%")
  called == make.names(called) || called %in% label_operators ||
    (nests && length(all.vars(variable[[3]])) == 0)
}

refuse_slopes <- function(effect) {
  refuse(
    "Varying slopes belong among the fixed effects.",
    sprintf("`%s` asks for varying slopes after the formula's only bar.", deparse1(effect)),
    sprintf("Give them as `absorb = ~%s`.", deparse1(effect))
  )
}

stepwise_functions <- c("sw", "sw0", "csw", "csw0", "mvsw")

# A function of the user's own may have one of those names.
check_not_fixest_syntax <- function(expression, home = NULL) {
  if (!any(c(stepwise_functions, "[", "..") %in% all.names(expression))) {
    return(invisible())
  }
  is_own <- function(call) {
    found <- get0(deparse1(call[[1]]), home %||% emptyenv(), mode = "function")
    !is.null(found) && environmentName(environment(found)) != "fixest"
  }
  for (call in Filter(Negate(is_own), calls_to(expression, stepwise_functions))) {
    refuse_fixest_syntax(call, "several models", "Fit one model at a time.")
  }
  pasted <- Filter(function(call) identical(call[[2]], quote(.)), calls_to(expression, "["))
  for (call in c(pasted, calls_to(expression, ".."))) {
    refuse_fixest_syntax(
      call, "filling in variables", "Write the variables out, or pass the fit from `feols()`."
    )
  }
}

# `c(0, diff(y))` is one variable, so only its length shows that a call holds several.
check_not_several <- function(variables, values) {
  rows <- vapply(values, NROW, 0)
  for (variable in variables[rows >= 2 * min(rows, Inf)]) {
    if (is_call_to(variable, "c") && length(variable) > 2) {
      refuse_fixest_syntax(
        variable, "several variables",
        "Join regressors by `+`, as in `x + w ~ z + q`, and fit one model at a time for responses."
      )
    }
  }
}

refuse_fixest_syntax <- function(call, purpose, remedy) {
  refuse(
    sprintf("A formula must not use fixest's syntax for %s.", purpose),
    sprintf("It has `%s`.", deparse1(call)), remedy
  )
}

# `y ~ x | id` has an instrument here, and in fixest a fixed effect.
check_lone_bar <- function(formula, data) {
  parts <- if (length(formula) == 3 && !is_call_to(formula[[2]], "~")) split_at(formula[[3]], "|")
  if (length(parts) != 2 || any(all.vars(parts[[2]]) %in% c(".", all.vars(parts[[1]])))) {
    return(invisible())
  }
  terms <- unlist(lapply(split_nested(parts[[2]], "+"), split_nested, "^"))
  for (term in terms) {
    if (is_slope(term, data)) refuse_slopes(term)
  }
  if (are_labels(terms, data, environment(formula))) {
    inform(
      "What follows the bar is taken as instruments, not as fixed effects as in fixest. For ",
      "effects, write `", deparse1(formula[[2]]), " ~ ", deparse1(parts[[1]]), "` with `absorb = ~",
      deparse1(parts[[2]]), "`."
    )
  }
}

is_slope <- function(term, data) {
  is_call_to(term, c("[", "[[")) && all(vapply(as.list(term)[-1], is.symbol, NA)) &&
    all(all.vars(term) %in% names(data))
}

# Variables of two values alone are the usual instruments.
are_labels <- function(terms, data, home) {
  if (!all(vapply(terms, is.symbol, NA))) {
    return(FALSE)
  }
  counts <- vapply(find_variables(vapply(terms, as.character, ""), data, home), count_labels, 0)
  !anyNA(counts) && any(counts > 2)
}

# NA unless the values are text, a factor, dates or whole numbers, and repeat. Numbers need two
# rows each on average, which a measurement in whole units seldom has.
count_labels <- function(x) {
  x <- plain_variable(x)
  if (!is.atomic(x) || !is.null(dim(x))) {
    return(NA_real_)
  }
  is_whole <- function(x) all(unclass(x) %% 1 == 0, na.rm = TRUE)
  count <- if (!is.double(x) || (is_whole(utils::head(x)) && is_whole(x))) length(unique(x))
  if (isTRUE(count <= if (is.numeric(x)) length(x) / 2 else length(x) - 1)) count else NA_real_
}

# interaction() names the cells (1, 5.5) and (1.5, 5) alike, and then merges them. Such an effect
# gets a separator that keeps its cells apart.
with_distinct_cells <- function(variable, data, home) {
  if (!is_call_to(variable, "interaction") || !identical(setdiff(names(variable), ""), "drop")) {
    return(variable)
  }
  labels <- lapply(effect_variables(variable), try_in, data, home)
  dotted <- function(x) any(grepl(".", unique(x), fixed = TRUE))
  if (sum(vapply(labels, dotted, NA)) < 2 || length(unique(lengths(labels))) > 1) {
    return(variable)
  }
  cells <- unique(list2DF(lapply(labels, as.character)))
  keeps_apart <- function(mark) !anyDuplicated(do.call(paste, c(unname(cells), sep = mark)))
  mark <- Find(keeps_apart, c(".", "_", "^", "\037"))
  if (!identical(mark, ".")) variable$sep <- mark
  variable
}

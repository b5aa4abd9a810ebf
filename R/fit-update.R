# update() for fits. The default method would put a new formula in an argument that iv_fit() does
# not have, and would lose whatever a fit took over from another.

#' @rdname iv_fit_methods
#' @importFrom stats update
#' @export
update.iv_fit <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name_linter.
  home <- parent.frame()
  maker <- if ("fit" %in% names(object$call)) first_stage else iv_fit
  changes <- check_changes(match.call(expand.dots = FALSE)$..., maker)
  resampled <- if (nargs() == 2 && identical(names(changes), "data")) resampled_fit(object, ..1)
  if (!is.null(resampled)) {
    return(resampled)
  }
  call <- updated_call(object, if (!missing(formula.)) formula., changes, home)
  if (check_flag(evaluate, "evaluate")) eval(call, home) else call
}

updated_call <- function(fit, new, changes, home) {
  call <- fit$call
  reshaped <- !is.null(new) || any(names(changes) %in% row_argument_names)
  if (reshaped && !is.null(fit$design$terms) && !"model" %in% names(changes)) {
    call <- call_with_formula(fit, names(changes), home)
  }
  if (!is.null(new)) {
    new <- or_refuse(stats::formula(new), "`formula.` must be a formula.")
    call$model <- with_extras(updated_formula(fit, new), fit$design)
    call <- without_removed_effects(call, fit$design, new)
  }
  call[names(changes)] <- changes
  call
}

#' @export
update.partial_lm <- function(object, formula., ..., # nolint: object_name_linter.
                              evaluate = TRUE) {
  call <- object$call
  changes <- check_changes(match.call(expand.dots = FALSE)$..., partial_lm)
  if (!missing(formula.)) call$formula <- stats::update(formula(object), formula.)
  # As in the default method, NULL takes an argument out of the call.
  call[names(changes)] <- changes
  call <- call[!vapply(call, is.null, NA)]
  if (check_flag(evaluate, "evaluate")) eval(call, parent.frame()) else call
}

row_argument_names <- c("data", "subset", "weights", "na.action", "absorb")

# The changes under the full names of `maker`'s arguments.
check_changes <- function(changes, maker) {
  given <- names(changes) %||% character(length(changes))
  offered <- argument_names(maker)
  full <- offered[pmatch(given, offered)]
  if (anyNA(full)) refuse_argument(given[is.na(full)][1], c("object", offered))
  stats::setNames(as.list(changes), full)
}

updated_formula <- function(fit, new) {
  old <- formula(fit)
  if (count_parts(new) == "fixest" || count_parts(old) == "fixest") {
    return(updated_fixest_formula(old, new))
  }
  check_not_effects(fit, new)
  if (count_parts(new) == 2 && count_parts(old) == 3) old <- two_part_formula(old)
  if (count_parts(new) == 3 && count_parts(old) < 3 && "." %in% all.vars(new[[length(new)]])) {
    refuse(
      "A formula in three parts can use `.` only to update another in three parts.",
      sprintf("The fit's formula is `%s`.", deparse1(old)), "Write it in two parts, or without `.`."
    )
  }
  stats::formula(stats::update(Formula::as.Formula(old), new))
}

count_parts <- function(formula) {
  if (is_call_to(formula[[2]], "~")) "fixest" else length(split_at(formula[[length(formula)]], "|"))
}

# fixest's `. ~ . | . + year` would make an instrument of the effect.
check_not_effects <- function(fit, new) {
  later <- split_at(new[[length(new)]], "|")[-1]
  one_part <- count_parts(formula(fit)) == 1
  if (one_part && is_absorbed(fit$design) && "." %in% all.vars(as.expression(later))) {
    refuse(
      "A `.` after a bar needs that part in the fit's formula.",
      "To change the fixed effects, give them all, as in `absorb = ~firm + year`."
    )
  }
}

# As in fixest, a part that `new` lacks stays as it was. Without any `.`, two `~` replace the whole.
updated_fixest_formula <- function(old, new) {
  has_dot <- "." %in% all.vars(new)
  if (count_parts(new) == "fixest" && !has_dot) {
    return(structure(new, .Environment = environment(old)))
  }
  if (count_parts(old) != "fixest" || !count_parts(new) %in% c("fixest", 1, if (has_dot) 2)) {
    refuse(
      "A formula cannot be updated by one of another form.",
      sprintf("The fit's formula is `%s`.", deparse1(old)), "Give the whole new one as `model`."
    )
  }
  parts <- fixest_pieces(old)
  changes <- Filter(Negate(is.null), fixest_pieces(new))
  parts[names(changes)] <- Map(updated_piece, names(changes), parts[names(changes)], changes)
  if (is.numeric(parts$effects)) parts$effects <- NULL
  joined_formula(parts$response, Filter(Negate(is.null), parts[-1]), TRUE, environment(old))
}

fixest_pieces <- function(formula) {
  staged <- is_call_to(formula[[2]], "~")
  main <- if (staged) formula[[2]] else formula
  parts <- split_at(main[[length(main)]], "|")
  if (length(parts) > 3) refuse_formula(formula, "A formula may have at most three parts.")
  list(
    response = if (length(main) == 3) main[[2]], controls = parts[[1]],
    effects = if (length(parts) - staged == 2) parts[[2]],
    endogenous = if (staged) parts[[length(parts)]], instruments = if (staged) formula[[3]]
  )
}

# update() would cross the terms of `a^b`, so powers and joined effects are shielded from it.
updated_piece <- function(name, old, new) {
  if (name == "response") {
    return(do.call(substitute, list(new, list(. = old))))
  }
  if (is.null(old) && "." %in% all.vars(new)) {
    refuse(
      "A `.` among the fixed effects needs some in the fit's formula.",
      "Add effects as in `. ~ . | firm`, or instruments as in `. ~ . | . ~ . + z`."
    )
  }
  sides <- list(old %||% 1, new)
  if (name == "effects") sides <- lapply(sides, with_slopes_apart)
  sides <- lapply(sides, function(part) one_sided(with_powers(part)))
  part <- or_refuse(stats::update(sides[[1]], sides[[2]]), "The formula could not be read.")[[2]]
  if (name != "effects") {
    return(part)
  }
  effects <- lapply(labels(stats::terms(one_sided(part))), str2lang)
  sum_terms(lapply(effects, function(effect) {
    if (is_call_to(effect, "I") && is_call_to(effect[[2]], "^")) effect[[2]] else effect
  })) %||% 0
}

# An effect that a `.` formula takes away must leave `absorb` too.
without_removed_effects <- function(call, design, new) {
  if (!is_absorbed(design) || count_parts(design$formula) != "fixest" || !"." %in% all.vars(new)) {
    return(call)
  }
  effects <- function(formula) effect_names(fixest_parts(formula)$effects)
  removed <- setdiff(effects(design$formula), effects(call$model))
  if (length(removed) > 0) {
    kept <- union(setdiff(names(design$fixed), removed), effects(call$model))
    call["absorb"] <- list(if (length(kept) > 0) one_sided(sum_terms(lapply(kept, str2lang))))
  }
  call
}

# Regressors and instruments, which is how ivreg keeps a formula of three parts.
two_part_formula <- function(formula) {
  parts <- formula_parts(formula)
  new_formula(parts$response, call("|", parts$regressors, parts$instruments), environment(formula))
}

# The formula with the fixed effects and offset that another package's fit had as arguments.
with_extras <- function(formula, design) {
  extras <- extra_terms(design)
  if (is.null(extras) || count_parts(formula) == "fixest") {
    return(formula)
  }
  parts <- split_at(formula[[3]], "|")
  shared <- if (length(parts) == 2) 1:2 else 1
  parts[shared] <- lapply(parts[shared], add_terms, extras)
  formula[[3]] <- Reduce(function(left, right) call("|", left, right), parts)
  formula
}

extra_terms <- function(design) {
  formula <- design$formula
  if (count_parts(formula) == "fixest") {
    return(NULL)
  }
  variables <- as.list(attr(design$terms$regressors, "variables"))[-(1:2)]
  effects <- Filter(function(variable) {
    is_call_to(variable, c("factor", "interaction"))
  }, variables)
  offset <- if (!is.null(design$given_offset)) call("offset", design$given_offset)
  unwritten <- Filter(function(term) !has_term(formula, term), effects)
  sum_terms(c(unwritten, offset))
}

has_term <- function(expression, term) {
  identical(expression, term) ||
    (is.call(expression) && any(vapply(as.list(expression)[-1], has_term, NA, term)))
}

# A call that makes the fit from a formula. One made from a fit gets the arguments of that fit's
# call or, where those are gone or have changed, their values.
call_with_formula <- function(fit, changed, home) {
  call <- fit$call
  if (inherits(try_quietly(call$model, home), "formula")) {
    return(call)
  }
  source <- find_source(fit, list(home))
  written <- inherited_arguments(fit, home)
  values <- inherited_values(fit, source)
  call$model <- with_extras(formula(fit), fit$design)
  if (length(c(written, values, extra_terms(fit$design), fit$design$se_type)) == 0) {
    return(call)
  }
  restated <- reproducing_call(fit, call, written, home)
  if (is.null(restated)) {
    check_values_apply(setdiff(names(values), c(changed, "na.action")), changed)
    restated <- reproducing_call(fit, call, c(list(data = source$expression), values), home)
  }
  restated %||% refuse(
    "A fit made from a fit can take a new formula or rows only while its data are at hand.",
    "No data that reproduce it were found.", "Call `iv_fit()` with the formula and `data`."
  )
}

inherited_arguments <- function(fit, home) {
  arguments <- do.call(c, lapply(ancestral_calls(fit, home), function(call) as.list(call)[-1]))
  names(arguments)[names(arguments) == "clusters"] <- "cluster"
  wanted <- setdiff(c(row_argument_names, dependence_fields()), names(fit$call))
  arguments[intersect(wanted, names(arguments))]
}

# What the design has and the call does not account for, with an entry for each row of the data.
inherited_values <- function(fit, source) {
  design <- fit$design
  call <- fit$call
  rows <- source$rows %||% design$source$rows
  count <- nrow(source$data) %||% design$source$count
  spread <- function(values) if (!is.null(values)) label_rows(values, match(seq_len(count), rows))
  absorbed <- if (is_absorbed(design)) one_sided(sum_terms(lapply(names(design$fixed), str2lang)))
  hac <- design[["hac"]]
  chosen <- length(rows) + length(design$na.action) < count || is.unsorted(rows)
  values <- list(
    subset = if (chosen && is.null(call$weights)) rows, weights = spread(design$weights),
    na.action = if (inherits(design$na.action, "exclude")) quote(stats::na.exclude),
    cluster = if (!is_call_to(call$vcov, "~")) spread(design$cluster), absorb = absorbed,
    hac = if (!is.null(hac)) hac_argument(hac, spread)
  )
  values <- c(values, restated_dependence(design, match(seq_len(count), rows)))
  Filter(Negate(is.null), values[setdiff(names(values), names(call))])
}

check_values_apply <- function(inherited, changed) {
  if (length(inherited) > 0 && any(c("data", "subset") %in% changed)) {
    refuse(
      "A fit that was made from a fit cannot move to other rows without that fit's arguments.",
      sprintf("It knows %s for its own rows only.", quote_names(inherited)), "Give them too."
    )
  }
}

# `call` with `arguments`, if it gives the fit's data again; otherwise NULL.
reproducing_call <- function(fit, call, arguments, home) {
  arguments <- Filter(Negate(is.null), arguments)
  call[names(arguments)] <- arguments
  again <- try_quietly(call, home)
  if (!is.null(again) && identical(again$fingerprint, fit$fingerprint)) {
    if (again$vcov_type != fit$vcov_type) call$vcov <- fit$vcov_type
    call
  }
}

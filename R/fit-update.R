# update() for fits. The default method would put a new formula in an argument that iv_fit() does
# not have, and would lose whatever a fit took over from another.

#' @rdname iv_fit_methods
#' @importFrom stats update
#' @export
update.iv_fit <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name_linter.
  home <- parent.frame()
  call <- object$call
  maker <- if ("fit" %in% names(call)) first_stage else iv_fit
  changes <- check_changes(match.call(expand.dots = FALSE)$..., maker)
  reshaped <- !missing(formula.) || any(names(changes) %in% row_argument_names)
  if (reshaped && !is.null(object$design$terms) && !"model" %in% names(changes)) {
    call <- call_with_formula(object, names(changes), home)
  }
  if (!missing(formula.)) {
    call$model <- with_extras(updated_formula(object, formula.), object$design)
  }
  call[names(changes)] <- changes
  if (check_flag(evaluate, "evaluate")) eval(call, home) else call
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
  new <- or_refuse(stats::formula(new), "`formula.` must be a formula.")
  if (count_parts(new) == "fixest" || count_parts(old) == "fixest") {
    return(replacing_formula(old, new))
  }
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

replacing_formula <- function(old, new) {
  if (count_parts(new) != "fixest" || "." %in% all.vars(new)) {
    refuse("A formula with two `~` cannot be updated.", "Give the whole new one as `model`.")
  }
  structure(new, .Environment = environment(old))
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
  wanted <- setdiff(c(row_argument_names, "cluster", "hac"), names(fit$call))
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
    hac = if (!is.null(hac)) replace(hac, "time", list(spread(hac$time)))
  )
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

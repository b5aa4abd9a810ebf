# Rebuilds the model behind a fit from fixest::feols().

# Refuses what is no such fit, and gives the data: the user's, or else those that the fit names.
feols_data <- function(fit, data) {
  check_feols(fit)
  or_refuse(loadNamespace("fixest"), "A fit from `feols()` needs the fixest package.")
  data <- data %||% feols_saved_data(fit) %||% try_quietly(fit$call[["data"]], fit[["call_env"]])
  if (length(dim(data)) != 2) {
    refuse(
      "This fit does not store its data, and they are no longer where it was made.",
      "Give the data it was made from as `data`."
    )
  }
  if (nrow(data) != fit$nobs_origin) {
    refuse_other_data(sprintf(
      "The fit was made from %s, and the data have %s.", count_of(fit$nobs_origin, "row"),
      format_count(nrow(data))
    ))
  }
  as.data.frame(data)
}

check_feols <- function(fit) {
  objection <- if (inherits(fit, "fixest_multi")) {
    c(sprintf("This holds %d of them.", length(fit)), "Take one, as in `fits[[1]]`.")
  } else if (!identical(fit[["method"]], "feols") || isTRUE(fit[["is_fit"]])) {
    sprintf("This one is from `%s()`.", short_name(fit$call[[1]]))
  } else if (isTRUE(fit[["iv_stage"]] == 1)) {
    c("This is a first stage.", "Pass the whole fit; `first_stage()` gives its first stages.")
  } else if (isTRUE(fit[["lean"]])) {
    c("This one is lean, and has lost its rows and weights.", "Fit it again with `lean = FALSE`.")
  } else if (all(is.na(fit[["coefficients"]]))) {
    "This one has no coefficients."
  } else if ("sunab" %in% all.names(fit$fml)) {
    c("This one has `sunab()`, whose coefficients are averaged.", "Write the dummies with `i()`.")
  }
  if (!is.null(objection)) refuse("A fit from fixest must be a whole one by `feols()`.", objection)
}

refuse_other_data <- function(found) {
  refuse(
    "The data must be those that the fit was made from, in the same order.", found,
    "Give those as `data`, or fit it again."
  )
}

# Unless `dependent`, the caller has clusters or `hac` to put in place of the fit's.
feols_model <- function(fit, data, dependent) {
  # fixest looks here before it looks where the fit was made.
  fit$data <- data
  model <- feols_variables(fit, data)
  ours <- quiet_fit(model)
  tryCatch(econboot_input_error = function(error) refuse_with_cause(error, fit, model), {
    check_same_fit(ours, comparable_estimates(fit, ours), feols_tolerance(fit))
    check_same_residuals(ours, fit)
  })
  caution_derived(if (dependent) with_feols_errors(model, fit, data) else model)
}

# As in feols(), terms such as poly() see only the `subset`.
feols_variables <- function(fit, data) {
  rows <- fixest::obs(fit)
  seen <- feols_subset(fit)
  effects <- feols_effects(fit)
  part <- if (identical(seen, seq_len(nrow(data)))) data else data[seen, , drop = FALSE]
  used <- match(rows, seen)
  spread <- function(values) if (!is.null(values)) values[match(seq_along(seen), used)]
  formula <- feols_formula(fit, effects, part)
  written <- length(calls_to(formula, "offset")) > 0
  values <- list(subset = used, weights = spread(fit[["weights"]]))
  if (!written) values$offset <- spread(fit[["offset"]])
  arguments <- lapply(values, function(value) function(...) value)
  if (length(effects) > 0) {
    arguments$absorb <- one_sided(sum_terms(effects), environment(formula))
  }
  model <- formula_model(formula, part, arguments)
  model$source <- list(rows = seen[model$source$rows], count = nrow(data))
  if (length(calls_to(formula, c("l", "f", "d"))) > 0) model$panel <- fit[["panel.id"]]
  if (!is.null(values$offset)) {
    # fixest keeps the start of the expression, which for a long vector is no code.
    text <- fit$model_info[["offset"]]
    model$given_offset <- tryCatch(str2lang(text), error = function(error) quote(offset))
  }
  model
}

# fixest has already split `firm[year]` into `firm` and `firm[[year]]`.
feols_effects <- function(fit) lapply(fit[["fixef_terms"]] %||% fit[["fixef_vars"]], str2lang)

feols_formula <- function(fit, effects, data) {
  home <- feols_scope(fit)
  linear <- fit$fml_all$linear
  stage <- fit$fml_all[["iv"]]
  constant <- attr(stats::terms(linear), "intercept") == 1 ||
    spans_constant(unlist(lapply(effects, fixed_effects)))
  right <- with_references(linear[[3]], constant, data, home)
  if (is.null(stage)) {
    return(new_formula(linear[[2]], right, home))
  }
  sides <- lapply(as.list(stage)[-1], with_references, TRUE, data, home)
  parts <- Filter(Negate(is.null), c(list(right, sum_terms(effects)), sides))
  joined_formula(linear[[2]], parts, TRUE, home)
}

# Where the fit was made, with those of fixest's functions that its formula calls. No others are
# added, as `d` and `f` are common names for data and formulas.
feols_scope <- function(fit) {
  lag <- panel_lag(
    lapply(fit[["panel.id"]], str2lang), fit[["panel.time.step"]] %||% fit$panel.info$time.step,
    fit[["panel.duplicate.method"]] %||% "none"
  )
  functions <- c(lag, i = named_indicators, bin = fixest::bin, ref = fixest::ref)
  parts <- as.call(c(quote(list), fit$fml_all))
  called <- vapply(names(functions), function(name) length(calls_to(parts, name)) > 0, NA)
  list2env(functions[called], parent = fit[["call_env"]] %||% globalenv())
}

# fixest's l(), f() and d() work only inside its own functions. These find the panel's `index`
# among the variables of the rows that they are called on.
panel_lag <- function(index, step, duplicates) {
  # Evaluated now, so that the functions do not keep the whole fit alive.
  list(index, step, duplicates)
  shift <- function(x, k, fill, variables) {
    panel <- data.frame(
      row = seq_along(x), unit = eval(index[[1]], variables), time = eval(index[[2]], variables)
    )
    from <- fixest::lag_fml(row ~ unit + time, k, panel, step, duplicate.method = duplicates)
    replace(x[from], is.na(from), fill)
  }
  list(
    l = function(x, k = 1, fill = NA) shift(x, k, fill, parent.frame()),
    f = function(x, k = 1, fill = NA) shift(x, -k, fill, parent.frame()),
    d = function(x, k = 1, fill = NA) x - shift(x, k, fill, parent.frame())
  )
}

# Where controls are collinear, each package may leave out others, and only the endogenous
# regressors' coefficients mean the same in both.
comparable_estimates <- function(fit, ours) {
  theirs <- with_regressor_names(fit$coefficients, fit)
  if (setequal(names(theirs), estimated(ours))) {
    return(theirs)
  }
  theirs[names(theirs) %in% ours$endogenous]
}

with_regressor_names <- function(values, fit) {
  names <- names(fit$coefficients)
  instrumented <- names %in% fit[["iv_endo_names_fit"]]
  names[instrumented] <- sub("^fit_", "", names[instrumented])
  stats::setNames(as.vector(values), names)
}

# fixest prints an `endogenous` regressor x as `fit_x`. That stands for x in `parm`, unless it is
# itself among the coefficients' `names`. Anything else in `parm` stays as it is.
without_fit_prefix <- function(parm, names, endogenous = names) {
  if (!is.character(parm)) {
    return(parm)
  }
  prefixed <- parm %in% setdiff(sprintf("fit_%s", endogenous), names)
  replace(parm, prefixed, substring(parm[prefixed], 5))
}

# fixest absorbs several effects, or slopes, by iterating only so far.
feols_iterates <- function(fit) length(fit[["fixef_terms"]] %||% fit[["fixef_vars"]]) > 1

feols_tolerance <- function(fit) if (feols_iterates(fit)) 1e-4 else 1e-6

# This needs no names, and notices sorted rows, to which the fit's clusters no longer belong.
check_same_residuals <- function(ours, fit) {
  theirs <- fit$residuals
  same <- length(theirs) == ours$nobs &&
    sum((ours$residuals - theirs)^2) <= feols_tolerance(fit) * sum(theirs^2)
  if (!same) refuse_other_data("They do not give the fit's residuals.")
}

# Adds to a refusal the causes that lie in the fit, not in the data.
refuse_with_cause <- function(error, fit, model) {
  extra <- if (!is.null(model$offset)) "an offset" else if (length(fit$fixef_terms) > 0) "slopes"
  cause <- if (!is.null(fit$fml_all[["iv"]]) && !absorbs_constant(model) && !is.null(extra)) {
    sprintf("With instruments and %s but no fixed effect, fixest 0.14 is itself wrong.", extra)
  } else if (feols_iterates(fit)) {
    "Where few rows link the effects, `feols()` may stop too early: try `fixef.tol = 1e-11`."
  }
  refuse(error$lines, cause)
}

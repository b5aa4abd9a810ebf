# Turns every kind of `model` argument into one plain object that holds only the rows used.

# `frame` is the environment of the exported function, and `caller` that of its caller.
# `clusters` is a formula that another argument gave in place of `cluster`.
# `reported` says that the caller reports every coefficient, and `dynamic` that it takes a dynamic
# panel, as the one that reports them does.
resolve_model <- function(frame, caller, clusters = NULL, reported = FALSE, dynamic = reported) {
  model <- or_refuse(get("model", frame), model_rule)
  data <- check_data(or_refuse(get("data", frame), "`data` could not be evaluated."))
  arguments <- row_arguments(frame, caller)
  if (!is.null(clusters)) arguments$cluster <- sole_clusters(clusters, arguments$cluster)
  if (inherits(model, "formula")) {
    arguments$given <- given_dependence(frame, data)
    model <- caution_derived(written_model(model, data, arguments, reported))
    return(with_given_dependence(model, arguments[["given"]]))
  }
  if (is_dynamic(model)) {
    if (!dynamic) refuse_dynamic(model, running_in(frame))
    return(dynamic_design(model, data, c(arguments, given_values(frame))))
  }
  fitted_model(model, data, arguments, frame, caller, reported)
}

model_rule <- "`model` must be a formula, `iv_matrices()`, or a fit such as from `feols()`."

fitted_model <- function(model, data, arguments, frame, caller, reported) {
  if (!inherits(model, c("econboot_model", "fixest_multi", fit_classes))) {
    refuse(model_rule, sprintf("It is %s.", describe_value(model)), formula_forms)
  }
  check_rows_are_fixed(arguments, data)
  if (inherits(model, c("fixest", "fixest_multi"))) data <- feols_data(model, data)
  if (inherits(model, "lm") && !inherits(model, "ivreg")) {
    call <- model$call
    model <- foreign_model(model, data, caller)
    data <- data %||% labelling_data(model, call, c(arguments, given_values(frame)), caller)
  }
  labels <- cluster_labels(read_argument(arguments, "cluster", data), data)
  own <- given_dependence(frame, data)
  design <- fit_design(model, data, caller, length(c(labels[1], arguments[["hac"]], own)) == 0)
  design$robust_errors <- if (!reported && has_robust_errors(model, design)) TRUE
  with_dependence(design, labels, arguments[["hac"]], data, own)
}

fit_classes <- c("iv_fit", "ivreg", "iv_robust", "fixest", "lm", "lm_robust")

# The fits of other packages that have a kind of errors to pass on.
classes_with_errors <- c("iv_robust", "lm_robust", "fixest")

# lm() keeps only its own variables. Clusters and times may name other columns of the data in its
# `call`, if those still hold its rows.
labelling_data <- function(design, call, arguments, caller) {
  if (any(dependence_fields() %in% names(Filter(Negate(is.null), arguments)))) {
    homes <- list(environment(design$formula), caller)
    find_source(list(design = design, call = call), homes)$data
  }
}

fit_design <- function(fit, data, caller, dependent) {
  if (inherits(fit, "iv_fit")) {
    up_to_date(fit)$design
  } else if (inherits(fit, "fixest")) {
    feols_model(fit, data, dependent)
  } else if (inherits(fit, "econboot_model")) {
    fit
  } else {
    foreign_model(fit, data, caller, dependent)
  }
}

has_robust_errors <- function(fit, design) {
  if (!inherits(fit, "iv_fit")) {
    return(!all(design[["se_type"]] %in% c("classical", "none")))
  }
  !fit$vcov_type %in% c("classical", "bekker", "many") || fit$estimator %in% c("hlim", "hful")
}

sole_clusters <- function(clusters, reader) {
  force(reader)
  function(data, ...) {
    others <- if (!is.null(reader)) cluster_labels(reader(data, ...), data)
    codes <- function() cluster_codes(cluster_labels(clusters, data))
    if (!is.null(others) && !identical(cluster_codes(others), codes())) {
      refuse(
        "`vcov` and `cluster` must not name different clusters.",
        sprintf("`vcov` is `%s`.", deparse1(clusters)), "Give the clusters in one of them."
      )
    }
    clusters
  }
}

# `columns` has the three blocks, and `is_control` for each regressor in the order of the
# coefficients. Names become unique across the blocks.
new_model <- function(response, columns, ...) {
  is_control <- columns$is_control
  names <- character(length(is_control))
  names[is_control] <- columns$controls$names
  names[!is_control] <- columns$endogenous$names
  names <- make.unique(c(names, columns$instruments$names))
  regressors <- names[seq_along(is_control)]
  columns$controls$names <- regressors[is_control]
  columns$endogenous$names <- regressors[!is_control]
  columns$instruments$names <- names[seq_along(names) > length(regressors)]
  columns$is_control <- NULL
  structure(c(response, columns, list(regressors = regressors, ...)), class = "econboot_model")
}

check_rows_are_fixed <- function(arguments, data) {
  given <- Filter(function(name) {
    !is.null(tryCatch(read_argument(arguments, name, data), error = identity))
  }, setdiff(names(arguments), c("cluster", "absorb", "hac")))
  for (name in c(given, if (!is.null(arguments[["absorb"]])) "absorb")) {
    refuse(
      sprintf("`%s` applies only when `model` is a formula.", name),
      "A fit or `iv_matrices()` already has its rows, weights and fixed effects.",
      "Build the model again with them, or pass the formula and `data`."
    )
  }
}

# Clusters or `hac` take the place of whichever the model had.
with_dependence <- function(model, labels, hac, data, given = NULL) {
  check_one_dependence(labels, hac)
  check_given_alone(given, labels, hac)
  named <- rows_in_data(model, data)
  if (!is.null(given)) {
    return(with_given_dependence(model, given, given_rows(model, given, named, data)))
  }
  if (is.null(labels) && is.null(hac)) {
    if (is.null(model$terms)) check_that(is.null(data), "data", "NULL with matrices", data)
    return(model)
  }
  used <- function(values, name) {
    in_data <- !is.null(named) && NROW(values) == nrow(data)
    values <- label_rows(values, if (in_data) named else rows_among(model, values, name))
    if (anyNA(values)) {
      refuse(
        sprintf("`%s` must label every row that the model uses.", name),
        sprintf("It is missing in %s.", count_unlabelled(values)),
        sprintf("Give `%s` when the model is built, so that those rows are dropped.", name)
      )
    }
    values
  }
  model <- with_clusters(model, if (!is.null(labels)) used(labels, "cluster"))
  periods <- hac_periods(hac, data)
  with_hac(model, hac, if (!is.null(periods)) used(periods, periods_name(hac)), data)
}

rows_in_data <- function(model, data) {
  if (is.data.frame(data) && !is.null(model$terms)) {
    locate_rows(model, data) %||% refuse(
      "`data` must be the data that the fit was made from.", "Its rows do not match the fit's.",
      "A fit carries its own data; to use other data, pass the formula."
    )
  }
}

# A vector may cover the data that the model came from, or just the rows used.
rows_among <- function(model, labels, name = "cluster") {
  if (NROW(labels) == model$source$count) {
    return(model$source$rows)
  }
  seq_len(NROW(check_labels_length(labels, length(model$y), name)))
}

# The regressors of new rows in the order of the coefficients, and their offset or NULL.
regressor_block <- function(model, newdata) {
  refuse_dynamic(model, "A call with `newdata`", "`fitted()` has the rows that plm transformed.")
  if (is.null(model$terms)) {
    return(list(block = named_regressors(model, newdata), offset = NULL))
  }
  frame <- new_data_frame(model$terms$regressors, newdata, model$xlevels)
  block <- model_block(attr(frame, "terms"), frame, model$contrasts)
  if (absorbs_constant(model)) block <- without_intercept(block)
  block$names <- model$regressors
  offset <- as.vector(stats::model.offset(frame))
  if (!is.null(model$given_offset)) offset <- (offset %||% 0) + new_offset(model, newdata, block)
  list(block = block, offset = offset)
}

# ivreg's argument `offset` in new rows. One such as `d$pop` is tied to the rows of the fit.
new_offset <- function(model, newdata, block) {
  newdata <- check_data(newdata)
  rule <- "`newdata` must hold the variables of the fit's `offset`."
  offset <- model$given_offset
  home <- environment(model$terms$regressors)
  values <- plain_variable(or_refuse(evaluate_expression(offset, newdata, home), rule))
  follows <- any(all.vars(offset) %in% names(newdata)) && length(calls_to(offset, "$")) == 0
  if (length(values) != block_rows(block) || !(follows || has_own_rows(model, block))) {
    refuse(
      rule, sprintf("`%s` does not come from it.", short_name(offset)),
      "Fit again with `offset()` of a column in the formula."
    )
  }
  as.double(values)
}

has_own_rows <- function(model, block) {
  own <- block_matrix(model$endogenous)
  new <- block_matrix(select_columns(block, colnames(own)))
  if (nrow(new) == model$source$count) new <- new[model$source$rows, , drop = FALSE]
  isTRUE(all.equal(new, own))
}

named_regressors <- function(model, newdata) {
  block <- as_block(newdata, "newdata")
  block <- bind_blocks(list(block, intercept_block(block_rows(block))))
  absent <- setdiff(model$regressors, block$names)
  if (length(absent) > 0) {
    refuse(
      "`newdata` must have a named column for each regressor.",
      sprintf("It lacks %s.", quote_names(absent))
    )
  }
  select_columns(block, model$regressors)
}

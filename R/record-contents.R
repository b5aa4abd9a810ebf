# What a record keeps of each kind of result. Stored records must go on agreeing, so a change here
# needs a new version of the format.

record_of <- function(result) {
  kind <- Find(function(class) inherits(result, class), names(recorded_results))
  x <- if (is.data.frame(result)) simulation_fields(result) else result
  holds <- !is.null(kind) && is.list(x) && is.character(x[["procedure"]])
  check_that(holds, "result", "a whole test, fit, diagnosis or simulation from econboot", result)
  unseeded <- isTRUE(x[["B"]] == 0) && !is.data.frame(result)
  list(
    package_version = installed_version("econboot"), procedure = x[["procedure"]],
    options = as_object(c(x[["options"]], x["B"], x["alpha"])),
    seed = if (unseeded) NA else x[["seed"]] %||% NA,
    data = as_object(list(rows = x[["nobs"]], fingerprint = x[["fingerprint"]])),
    results = as_object(recorded_results[[kind]](x))
  )
}

# A simulation is a data frame with its settings in attributes, which a choice of columns loses.
simulation_fields <- function(rates) {
  fields <- attributes(rates)
  own <- intersect(study_settings_names, names(rates))
  if (inherits(rates, "rejection_rates")) fields[own] <- lapply(as.list(rates)[own], unique)
  if (is.null(fields[["seed"]]) || !all(c("statistic", "reps") %in% names(rates))) {
    return(NULL)
  }
  if (!is.null(fields[["study"]])) {
    grid <- as.list(rates)[seq_len(match("statistic", names(rates)) - 1)]
    fields$options <- c(fields["study"], lapply(grid[!names(grid) %in% own], unique))
  }
  fields$options$reps <- max(0L, rates$reps)
  c(list(procedure = class(rates)[1], rates = as.data.frame(rates)), fields)
}

recorded_results <- list(
  econboot_test = function(x) {
    set <- if (!is.null(x$conf.set)) as.data.frame(x$conf.set)
    # Before release 0.3.0 the wild t did not carry its bootstrap's set.
    is_added <- x$procedure == "wild_t_test" && x$B > 0
    is_new <- x$table$reference == "least_s"
    added <- list(conf.set = if (is_added) set, table = if (any(is_new)) x$table[is_new, ])
    list(
      table = x$table[!is_new, ], estimate = named_rows(estimate = x[["estimate"]]),
      parameter = as.list(x[["parameter"]]), failed_draws = x$failed,
      conf.set = if (!is_added) set, added = as_object(added)
    )
  },
  iv_fit = function(x) c(recorded_fit(x), k = x[["k"]], j = x[["j"]]),
  gmm_fit = function(x) c(recorded_fit(x), j = x[["j"]]),
  leniency_checks = function(x) x["table"],
  stepdown_test = function(x) list(table = x$table, failed_draws = x$failed),
  partial_lm = function(x) {
    c(recorded_fit(x), list(size = x$size, rank = x$rank, table = x$table, failed_draws = x$failed))
  },
  iv_strength = function(x) recorded_strength(x),
  iv_diagnose = function(x) recorded_diagnosis(x),
  iv_table = function(x) recorded_table(x),
  rejection_rates = function(x) x["rates"],
  size_check = function(x) x["rates"]
)

# A record of release 0.1.0 lacks these, and the engine compares `added` only if a record has it.
added_measures <- c("leave_out_f", "kp_lm", "kp_f", "sw_f", "effective_f_critical")

recorded_strength <- function(x) {
  first_stages <- do.call(named_rows, x[c("partial_f", "p.value", "partial_r_squared")])
  released <- x[c("df", "cragg_donald", "effective_f", "f_tilde")]
  added <- lapply(x[intersect(added_measures, names(x))], as.vector)
  c(list(first_stages = first_stages), released, if (length(added) > 0) list(added = added))
}

# Which answers to trust is advice, which a later release may improve. The lines that the advice
# brought are `added`.
recorded_diagnosis <- function(x) {
  tables <- x[c("estimates", "table", "sets")]
  is_usual <- lapply(tables, function(rows) (rows[["test"]] %||% rows$estimator) %in% usual_steps)
  left_out <- list("trusted", c("trusted", "term", "draws"), c("trusted", "term"))
  part <- function(rows, own, columns) rows[own, !names(rows) %in% columns]
  usual <- Map(part, tables, is_usual, left_out)
  added <- Map(part, tables, lapply(is_usual, `!`), list(c("trusted", "draws")))
  c(
    usual, if (!is.null(x[["strength"]])) list(strength = recorded_strength(x$strength)),
    if (!all(unlist(is_usual))) list(added = added)
  )
}

# The verdict on strength is advice too, and the estimators are among the options.
recorded_table <- function(x) {
  foot <- table_foot(x)
  columns <- lapply(unname(x$columns), function(column) {
    sets <- if (!is.null(column$sets)) as.data.frame(column_set(column), row.names = FALSE)
    as_object(list(conf.set = sets, first_stages = named_rows(f = column[["f"]])))
  })
  list(table = x$table, foot = foot[!names(foot) %in% c("estimator", "strength")], columns = columns)
}

recorded_fit <- function(x) {
  list(
    coefficients = named_rows(estimate = x$coefficients, std.error = sqrt(diag(x$vcov))),
    sigma = x$sigma, df.residual = x$df.residual
  )
}

# Names are values and not keys, so that any name is safe.
named_rows <- function(...) {
  if (length(..1) > 0) list2DF(c(list(term = names(..1)), lapply(list(...), unname)))
}

as_object <- function(entries) {
  entries <- entries[lengths(entries) > 0 | vapply(entries, is.data.frame, NA)]
  stats::setNames(entries, as.character(names(entries)))
}

# The nodes that the engine's Tree reads. A named list is an object, a data frame an array of rows,
# and a vector an array unless it has one entry.
record_nodes <- function(value, name = "") {
  if (is.data.frame(value)) {
    columns <- lapply(value, as.vector)
    value <- lapply(seq_len(nrow(value)), function(row) lapply(columns, `[[`, row))
  }
  if (!is.list(value) && length(value) == 1) {
    return(leaf_node(as.vector(value), name))
  }
  keys <- if (is.list(value)) names(value)
  own <- list(
    kind = if (is.null(keys)) "array" else "object", name = name, text = "",
    number = as.double(length(value))
  )
  children <- Map(record_nodes, unname(as.list(value)), keys %||% character(length(value)))
  do.call(Map, c(list(c, own), children))
}

leaf_node <- function(value, name) {
  is_text <- is.character(value) && !is.na(value)
  list(
    kind = if (is.na(value)) "missing" else typeof(value), name = name,
    text = if (is_text) value else "", number = if (is_text) 0 else as.double(value)
  )
}

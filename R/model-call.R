# What every function of a linear model does around its call of the engine.

# Runs a procedure on a model from resolve_model(), and tells the user what the engine dropped.
run_iv <- function(procedure, model, inputs, settings) {
  inputs$bootstrap <- NULL
  output <- run_bootstrap(procedure, c(list(model = model_inputs(model)), inputs), settings)
  report_dropped(output)
  # The engine's Dependence.NORMAL.
  if (isTRUE(output[["degrees"]] == .Machine$integer.max)) output$degrees <- Inf
  output$notes <- c(
    announced(homoskedastic_note(procedure, model)), rank_bound_note(output),
    announced(counted_singletons(model, output))
  )
  output
}

# A note that confint() and tidy() would not show is also a message.
announced <- function(note) {
  if (!is.null(note)) inform(note)
  note
}

homoskedastic_note <- function(procedure, model) {
  if (isTRUE(model$robust_errors)) {
    entry <- test_catalogue()[match(sub("_test$", "", procedure), test_catalogue()$test), ]
    if (isTRUE(entry$heteroskedasticity == 0)) homoskedastic_warning
  }
}

homoskedastic_warning <- "The fit has robust errors, but this test assumes homoskedastic ones."

model_inputs <- function(model) {
  variables <- model[c("y", "response", "endogenous", "controls", "instruments", "weights")]
  variables$first_weight <- model[["first_weight"]]
  c(variables, dependence_inputs(model), effect_inputs(model))
}

report_dropped <- function(output, roles = c("control", "instrument")) {
  for (role in roles) {
    names <- output[[paste0("dropped_", role, "s")]]
    if (length(names) > 0) {
      inform(
        "Dropped ", count_of(length(names), role), " collinear with earlier columns: ",
        quote_names(names), "."
      )
    }
  }
  if (length(output$dropped_rows) > 0) {
    inform(
      "Dropped ", count_of(length(output$dropped_rows), "row"),
      " of leverage one, which no leave-one-out fit can predict."
    )
  }
}

# new_test() for a linear model, whose sizes and roles the printout shows.
new_iv_test <- function(procedure, output, settings, model, about, resampling, ...) {
  about$data.name <- model$data.name
  about$notes <- c(about$notes, output$notes)
  new_test(
    procedure, output, settings, about, output$sizes$rows, resampling, ...,
    sizes = unlist(output$sizes), endogenous = model$endogenous$names,
    na.action = model$na.action, dropped_rows = output$dropped_rows,
    effects = effect_sizes(model), dependence = describe_dependence(model),
    ways = cluster_ways_of(model), bandwidth = chosen_bandwidth(model)
  )
}

# One null value for each endogenous regressor, in their order; names are matched.
check_null_value <- function(beta0, model, names = model$endogenous$names) {
  rule <- sprintf("one finite number, or one for each of %s", quote_names(names))
  fits <- length(beta0) %in% c(1, length(names)) || length(names) == 0
  check_that(is.numeric(beta0) && all(is.finite(beta0)) && fits, "beta0", rule, beta0)
  if (length(beta0) == 1 && !names_coefficient(names(beta0), names, model)) beta0 <- unname(beta0)
  if (length(names) > 0 && !is.null(names(beta0))) {
    if (!setequal(names(beta0), names)) {
      refuse(
        sprintf("The names of `beta0` must be %s.", quote_names(names)),
        sprintf("They are %s.", quote_names(names(beta0)))
      )
    }
    beta0 <- beta0[names]
  }
  stats::setNames(rep_len(as.double(beta0), length(names)), names)
}

# A lone value may bring a name from its source: "2.5 %" from confint(), or fixest's "fit_x".
names_coefficient <- function(name, wanted, model) {
  if (is.null(name) || name %in% c(model$regressors, model$instruments$names)) {
    return(!is.null(name))
  }
  label <- "^$|^[0-9. ]+%$|^(lower|upper|estimate|conf[.]low|conf[.]high)$"
  !grepl(label, name, ignore.case = TRUE) && !identical(name, paste0("fit_", wanted))
}

# The name of one coefficient among `names`; NULL stays.
check_parameter <- function(parm, names, kind) {
  parm <- without_fit_prefix(parm, names)
  holds <- is.null(parm) || (is.character(parm) && length(parm) == 1 && parm %in% names)
  check_that(holds, "parm", sprintf("the name of one %s: %s", kind, quote_names(names)), parm)
}

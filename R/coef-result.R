# What the tests of a coefficient's value share.

# Runs the catalogue's test `name`. For one coefficient, the output's `inversion` is the way to its
# set: the sums of the prepared test where they are small, and otherwise the model. Some tests have
# always had that model as a field, and say so by `keeps_model`.
run_coefficient_test <- function(name, model, options, settings, keeps_model = FALSE,
                                 has_set = length(options$beta0) == 1) {
  output <- run_iv(paste0(name, "_test"), model, options, settings)
  sums <- output[["prepared"]]
  kept <- if (keeps_model || is.null(sums)) model_inputs(model)
  if (has_set) {
    output$inversion <- new_inversion(paste0(name, "_set"), sums, options, kept)
  }
  output
}

new_inversion <- function(procedure, sums, options, model) {
  inputs <- c(sums, options[names(options) != "bootstrap"])
  inputs$model <- model
  list(procedure = procedure, inputs = inputs, sums = as.character(names(sums)))
}

# new_iv_test() with the null value, and the set if the engine found it at once.
new_coefficient_test <- function(procedure, output, settings, model, method, beta0, resampling,
                                 notes = NULL, ...) {
  about <- list(
    method = method, null = describe_restrictions(beta0, model), notes = notes,
    rejection = if (!is_least_squares(model)) {
      "The coefficient has another value, or some instrument is invalid."
    }
  )
  new_iv_test(
    procedure, output, settings, model, about, resampling, ...,
    null.value = beta0, alternative = "two.sided", conf.set = as_set(output[["set"]]),
    inversion = output[["inversion"]]
  )
}

# The robust form of ar_test(), k_test() or clr_test(). `parameter` reads it from the output.
wild_coefficient_test <- function(name, method, model, beta0, wild_weights, form, settings,
                                  parameter) {
  resampling <- wild_resampling(wild_weights, model)
  settings <- wild_settings(settings, model, name == "ar" && is.null(form))
  options <- c(list(beta0 = unname(beta0), bootstrap = "wild"), resampling["wild_weights"], form)
  output <- run_coefficient_test(paste0("wild_", name), model, options, settings, TRUE)
  method <- paste0(robust_method(method, model), if (!is.null(form)) ", Wald form")
  new_coefficient_test(
    paste0(name, "_test"), output, settings, model, method, beta0, resampling,
    notes = c(wild_notes(output, resampling, model), robust_form_note(name, form, output, model)),
    options = options, parameter = parameter(output)
  )
}

# In a series the Wald form rejects too often even with hundreds of periods.
robust_form_note <- function(name, form, output, model) {
  in_series <- !is.null(form) && !is.null(dependence_of(model)$periods)
  form_note(name, form, output, model) %||%
    if (in_series) "Under `hac` the Wald form rejects too often: prefer `form = \"score\"`."
}

# A null value that is named after another regressor than `parm` was meant for that one.
check_null_name <- function(beta0, model, parm) {
  others <- intersect(names(beta0), setdiff(model$regressors, parm))
  if (!is.null(parm) && length(others) > 0) {
    found <- sprintf("It names %s.", quote_names(others))
    refuse("`beta0` must be the value of `parm` alone.", found)
  }
}

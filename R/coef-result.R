# What the tests of a coefficient's value share.

# new_iv_test() with the null value and, for one endogenous regressor, the means to invert the test.
# The engine writes the set at once only where it is cheap and no bootstrap takes its place.
new_coefficient_test <- function(procedure, output, settings, model, method, beta0, resampling,
                                 inversion, notes = NULL, ...) {
  about <- list(
    method = method, null = describe_null_value(beta0), notes = notes,
    rejection = "The coefficient has another value, or some instrument is invalid."
  )
  new_iv_test(
    procedure, output, settings, model, about, resampling, ...,
    null.value = beta0, alternative = "two.sided", conf.set = as_set(output[["set"]]),
    inversion = if (length(beta0) == 1) inversion
  )
}

# An exact set needs a few summaries; one whose draws depend on the null value needs the model too.
new_inversion <- function(procedure, summaries, model = NULL) {
  if (!is.null(model)) summaries$model <- model_inputs(model)
  list(procedure = procedure, inputs = summaries)
}

# The robust form of ar_test(), k_test() or clr_test(). `parameter` reads it from the output.
wild_coefficient_test <- function(name, method, model, beta0, wild_weights, form, settings,
                                  parameter) {
  resampling <- wild_resampling(wild_weights, model)
  settings <- wild_settings(settings, model)
  kept <- c(resampling["wild_weights"], form)
  options <- c(list(beta0 = unname(beta0), bootstrap = "wild"), kept)
  output <- run_iv(sprintf("wild_%s_test", name), model, options, settings)
  method <- paste0(robust_method(method, model), if (!is.null(form)) ", Wald form")
  new_coefficient_test(
    paste0(name, "_test"), output, settings, model, method, beta0, resampling,
    inversion = new_inversion(sprintf("wild_%s_set", name), kept, model),
    notes = c(wild_notes(output, resampling, model), form_note(name, form, output, model)),
    options = options, parameter = parameter(output)
  )
}

# A null value that is named after another regressor than `parm` was meant for that one.
check_null_name <- function(beta0, model, parm) {
  others <- intersect(names(beta0), setdiff(model$regressors, parm))
  if (!is.null(parm) && length(others) > 0) {
    found <- sprintf("It names %s.", quote_names(others))
    refuse("`beta0` must be the value of `parm` alone.", found)
  }
}

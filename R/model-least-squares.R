# Least squares is the model whose instruments are its regressors.

is_least_squares <- function(model) length(model$endogenous$names) == 0

# The model for an estimator: by "ols" every regressor is a control.
model_for <- function(estimator, model) {
  if (estimator == "ols" && !is_least_squares(model)) {
    model$controls <- bind_blocks(model[c("controls", "endogenous")])
    model$endogenous <- model$instruments <- new_block(character(), length(model$y))
  }
  model
}

# The estimator of a fit of ours, if it is one of those `offered`; other models are fitted by 2SLS.
own_estimator <- function(fit, offered, name) {
  own <- if (inherits(fit, "iv_fit") && length(fit$endogenous) > 0) fit$estimator else "2sls"
  if (!own %in% offered || (own == "fuller" && fit$options$fuller != 1)) {
    other <- " with another constant than 1"
    refuse(
      sprintf("`%s` must be fitted by %s.", name, toString(estimator_labels[offered])),
      sprintf("It is by %s%s.", estimator_labels[[own]], if (own %in% offered) other else ""),
      "`iv_fit(fit)` fits it again by 2SLS."
    )
  }
  own
}

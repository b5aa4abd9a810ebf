# Rebuilds the models behind other packages' fits.

foreign_model <- function(fit, data, caller) {
  model <- if (inherits(fit, "ivreg")) ivreg_model(fit, data, caller) else refit(fit, data, caller)
  check_same_fit(model, fit)
  model
}

# AER and ivreg share a class but not its model.matrix() method, so only stored fields are read.
ivreg_model <- function(fit, data, caller) {
  if (inherits(fit, "rivreg") || !identical(fit[["method"]] %||% "OLS", "OLS")) {
    refuse(
      "A fit from `ivreg()` must be by two-stage least squares.",
      sprintf("Its method is %s.", describe_value(fit[["method"]])), "Pass its formula and `data`."
    )
  }
  if (is.null(fit[["model"]])) {
    return(refit(fit, data, caller))
  }
  frame <- usable_rows(plain_columns(structure(fit[["model"]], na.action = NULL)))
  attr(frame, "source") <- source_before(fit[["na.action"]], attr(frame, "source"))
  response <- attr(attr(frame, "terms"), "variables")[[2]]
  sides <- list(regressors = fit$terms$regressors, instruments = fit$terms$instruments)
  sides <- lapply(sides, function(terms) {
    terms <- terms %||% fit$terms$regressors
    stats::terms(new_formula(response, terms[[length(terms)]], environment(terms)))
  })
  model <- frame_model(frame, sides, fit$formula, ivreg_contrasts(fit, frame))
  model$na.action <- fit[["na.action"]]
  model
}

# A matrix of contrasts no longer fits a factor that lost levels with its rows of weight zero.
ivreg_contrasts <- function(fit, frame) {
  contrasts <- c(fit$contrasts$regressors, fit$contrasts$instruments)
  fits <- function(name) {
    is.character(contrasts[[name]]) || nrow(contrasts[[name]]) == nlevels(as_levels(frame[[name]]))
  }
  contrasts[Filter(fits, unique(names(contrasts)))]
}

# Counts the rows as they were before the fit omitted the incomplete ones.
source_before <- function(omitted, source) {
  count <- source$count + length(omitted)
  list(rows = setdiff(seq_len(count), omitted)[source$rows], count = count)
}

# For a fit that stores no data, its call is read again in `data`.
refit <- function(fit, data, caller) {
  if (is.null(data)) {
    refuse("This fit does not store its data.", "Give the data it was made from as `data`.")
  }
  call <- as.list(fit$call)
  given <- list(
    subset = call[["subset"]], weights = call[["weights"]], cluster = call[["clusters"]]
  )
  given <- Filter(Negate(is.null), given)
  arguments <- Map(argument_reader, names(given), given, list(caller))
  formula <- fit$formula
  effects <- argument_reader("fixed_effects", call[["fixed_effects"]], caller)(
    NULL, environment(formula)
  )
  formula_model(formula, data, arguments, effects[[length(effects)]])
}

check_same_fit <- function(model, fit) {
  theirs <- fit$coefficients
  ours <- suppressMessages(iv_fit(model))$coefficients[names(theirs)]
  known <- !is.na(theirs)
  # A coefficient that is zero but for rounding is judged against its standard error.
  scale <- abs(theirs) + foreign_errors(fit)[names(theirs)]
  differs <- known & !((abs(ours - theirs) <= 1e-6 * scale) %in% TRUE)
  if (any(differs)) {
    first <- which(differs)[1]
    refuse(
      "Two-stage least squares on the fit's data must reproduce the fit.",
      sprintf(
        "The coefficient of %s is %.8g in the fit, but %.8g here.",
        quote_names(names(theirs)[first]), theirs[first], ours[first]
      ),
      "Check that the data are the fit's, or pass the formula and `data`."
    )
  }
}

foreign_errors <- function(fit) {
  errors <- fit[["std.error"]] %||% (fit[["sigma"]] * sqrt(diag(fit[["cov.unscaled"]])))
  replace(errors, !is.finite(errors), 0)
}

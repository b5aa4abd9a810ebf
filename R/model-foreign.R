# Rebuilds the models behind other packages' fits.

foreign_model <- function(fit, data, caller) {
  model <- if (inherits(fit, "ivreg")) ivreg_model(fit, data, caller) else refit(fit, data, caller)
  if (!is.null(model$offset)) model$given_offset <- fit$call[["offset"]]
  model$se_type <- fit[["se_type"]]
  check_cluster_count(model, fit)
  ours <- tryCatch(quiet_fit(model), econboot_input_error = function(error) NULL)
  if (is.null(ours)) {
    model <- with_spanned_controls(model)
    ours <- quiet_fit(model)
  }
  check_same_fit(ours, fit)
  check_same_clusters(ours, fit)
  caution_derived(model)
}

quiet_fit <- function(model) suppressMessages(iv_fit(model))

# To ivreg a regressor that the instruments reproduce is exogenous, whether or not they name it.
# Dense algebra costs no more here than the fit itself did.
with_spanned_controls <- function(model) {
  regressors <- block_matrix(model$endogenous)
  left <- qr.resid(qr(block_matrix(bind_blocks(model[c("controls", "instruments")]))), regressors)
  spread <- colSums(scale(regressors, scale = FALSE)^2)
  spanned <- colSums(left^2) <= 1e-14 * spread + 1e-24 * colSums(regressors^2)
  controls <- bind_blocks(list(model$controls, select_columns(model$endogenous, which(spanned))))
  model$controls <- select_columns(controls, intersect(model$regressors, controls$names))
  model$endogenous <- select_columns(model$endogenous, which(!spanned))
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
    subset = call[["subset"]], weights = call[["weights"]], cluster = call[["clusters"]],
    offset = call[["offset"]], fixed_effects = call[["fixed_effects"]]
  )
  formula <- fit$formula
  # The call was made elsewhere, so here the formula's variables come before the caller's.
  arguments <- Map(function(name, expression) {
    reader <- argument_reader(name, expression, argument_home(expression, formula, caller))
    function(data, home) reader(data)
  }, names(given), given)
  effects <- arguments$fixed_effects(NULL)
  holds <- is.null(effects) || inherits(effects, "formula")
  check_that(holds, "fixed_effects", "a formula", effects)
  formula_model(formula, data, arguments, effects[[length(effects)]])
}

argument_home <- function(expression, formula, caller) {
  home <- environment(formula) %||% caller
  absent <- Filter(function(name) {
    value <- look_up(name, home)
    is.null(value) || is.function(value)
  }, all.vars(as.expression(list(expression))))
  list2env(Filter(Negate(is.null), find_variables(absent, NULL, caller)), parent = home)
}

# Clusters leave the coefficients alone, so they need checks of their own.
check_cluster_count <- function(model, fit) {
  theirs <- fit[["nclusters"]]
  ours <- cluster_count(model)
  # estimatr also counts the clusters whose weights are all zero.
  if (!is.null(theirs) && (ours > theirs || ours < theirs - sum(fit[["weights"]] == 0))) {
    refuse_clusters(sprintf(
      "The fit has %s, but `data` gives %s.", count_of(theirs, "cluster"), format_count(ours)
    ))
  }
}

# These kinds of errors are ours up to a factor.
check_same_clusters <- function(ours, fit) {
  if (isTRUE(fit[["clustered"]]) && fit[["se_type"]] %in% c("stata", "CR0")) {
    ratios <- fit$std.error / sqrt(diag(ours$vcov))[names(fit$std.error)]
    ratios <- ratios[is.finite(ratios)]
    if (any(abs(ratios / ratios[1] - 1) > 1e-4, na.rm = TRUE)) {
      refuse_clusters("There are as many, but they do not give the fit's standard errors.")
    }
  }
}

refuse_clusters <- function(found) {
  refuse(
    "The clusters in `data` must be those of the fit.", found,
    "Check that the data are the fit's, or pass the formula, `data` and `cluster`."
  )
}

check_same_fit <- function(ours, fit, tolerance = 1e-6) {
  theirs <- fit$coefficients
  ours <- ours$coefficients[names(theirs)]
  known <- !is.na(theirs)
  # A coefficient that is zero but for rounding is judged against its standard error.
  scale <- abs(theirs) + foreign_errors(fit)[names(theirs)]
  differs <- known & !((abs(ours - theirs) <= tolerance * scale) %in% TRUE)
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

# With `se_type = "none"` there are no errors, and the other coefficients give the scale.
foreign_errors <- function(fit) {
  if (identical(fit[["se_type"]], "none")) {
    return(0 * fit$coefficients + 1e-4 * max(abs(fit$coefficients), na.rm = TRUE))
  }
  errors <- fit[["std.error"]] %||% (fit[["sigma"]] * sqrt(diag(fit[["cov.unscaled"]])))
  replace(errors, !is.finite(errors), 0)
}

# Rebuilds the models behind other packages' fits.

# Unless `dependent`, the caller has clusters or `hac` to put in place of the fit's.
foreign_model <- function(fit, data, caller, dependent = TRUE) {
  check_least_squares(fit)
  model <- if (is.null(fit[["model"]])) refit(fit, data, caller) else stored_model(fit)
  if (!is.null(model$offset)) model$given_offset <- fit$call[["offset"]]
  model$se_type <- fit[["se_type"]]
  if (dependent && !is.null(model$se_type)) {
    model$peer <- list(maker = class(fit)[1], errors = fit[["std.error"]])
  }
  check_cluster_count(model, fit)
  ours <- tryCatch(quiet_fit(model), econboot_input_error = function(error) NULL)
  if (is.null(ours)) {
    if (length(model$endogenous$names) > 0) model <- with_spanned_controls(model)
    ours <- quiet_fit(model)
  }
  check_same_fit(ours, fit$coefficients)
  check_same_clusters(ours, fit)
  caution_derived(model)
}

# Many other estimators inherit from the class lm.
check_least_squares <- function(fit) {
  if (inherits(fit, "lm") && !inherits(fit, "ivreg") && !all(class(fit) %in% c("lm", "aov"))) {
    refuse(
      "A fit of class `lm` must be by plain least squares, with one response.",
      sprintf("This one is of class `%s`.", setdiff(class(fit), c("lm", "aov"))[1]),
      "For a linear model, pass a fit from `lm()` of one response, or the formula and `data`."
    )
  }
  is_robust <- inherits(fit, "rivreg") || !identical(fit[["method"]] %||% "OLS", "OLS")
  if (inherits(fit, "ivreg") && is_robust) {
    refuse(
      "A fit from `ivreg()` must be by two-stage least squares.",
      sprintf("Its method is %s.", describe_value(fit[["method"]])), "Pass its formula and `data`."
    )
  }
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

fit_formula <- function(fit) fit[["formula"]] %||% stats::formula(fit$terms)

# AER and ivreg share a class but not its model.matrix() method, so only stored fields are read.
# To lm() the regressors are their own instruments.
stored_model <- function(fit) {
  if (!inherits(fit, "ivreg")) {
    fit$formula <- fit_formula(fit)
    fit[c("terms", "contrasts")] <- list(
      list(regressors = fit$terms), list(regressors = fit[["contrasts"]])
    )
  }
  frame <- usable_rows(plain_columns(structure(fit[["model"]], na.action = NULL)))
  omitted <- fit[["na.action"]]
  attr(frame, "source") <- source_before(omitted, attr(frame, "source"))
  response <- attr(attr(frame, "terms"), "variables")[[2]]
  sides <- list(regressors = fit$terms$regressors, instruments = fit$terms$instruments)
  sides <- lapply(sides, function(terms) {
    terms <- terms %||% fit$terms$regressors
    stats::terms(new_formula(response, terms[[length(terms)]], environment(terms)))
  })
  model <- frame_model(frame, sides, fit$formula, stored_contrasts(fit, frame))
  # Here rows of weight zero leave before the incomplete ones are counted.
  if (!is.null(omitted)) omitted[] <- match(omitted, sort(c(model$source$rows, omitted)))
  model$na.action <- omitted
  model
}

# A matrix of contrasts no longer fits a factor that lost levels with its rows of weight zero.
stored_contrasts <- function(fit, frame) {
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
  formula <- fit_formula(fit)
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

check_same_fit <- function(ours, theirs, tolerance = 1e-6, advice = NULL) {
  # A coefficient that is zero but for rounding is judged against its standard error.
  errors <- sqrt(diag(ours$vcov))[names(theirs)]
  scale <- abs(theirs) + replace(errors, !is.finite(errors), 0)
  ours <- ours$coefficients[names(theirs)]
  differs <- !is.na(theirs) & !((abs(ours - theirs) <= tolerance * scale) %in% TRUE)
  if (any(differs)) {
    first <- which(differs)[1]
    refuse(
      "The model that is built from the fit's data must reproduce the fit.",
      sprintf(
        "The coefficient of %s is %.8g in the fit, but %.8g here.",
        quote_names(names(theirs)[first]), theirs[first], ours[first]
      ),
      advice %||% "Check that the data are the fit's, or pass the formula and `data`."
    )
  }
}

# Said only of the same estimator with the same kind of errors.
report_other_factor <- function(ours) {
  peer <- ours$design[["peer"]]
  kinds <- c(classical = "classical", HC0 = "HC0", HC1 = "HC1", stata = "cluster", HAC = "HAC")
  name <- c(ours$endogenous, rev(intersect(estimated(ours), names(peer$errors))))[1]
  same_kind <- ours$estimator == "2sls" && ours$vcov_type %in% kinds[ours$design$se_type]
  ratio <- if (same_kind) sqrt(diag(ours$vcov))[name] / peer$errors[name]
  if (isTRUE(abs(ratio - 1) > 1e-4)) {
    inform(
      "The standard error of ", quote_names(name), " is ", format(ratio, digits = 4),
      " times that of `", peer$maker, "()`, which has another small-sample factor."
    )
  }
}

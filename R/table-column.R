# One column of iv_table(): its fits, and the numbers of its panels. Every number comes from an
# exported function, so that a user can repeat it.

table_panels <- c("OLS", "First stage", "Reduced form", "IV")

# A judge design has hundreds of instruments, whose coefficients no paper prints.
most_tabled_instruments <- 5

dynamic_reason <- "A dynamic panel has no single first stage, and no advised set."

estimate_columns <- list(
  model = "", panel = "", response = "", term = "", estimate = 0, std.error = 0, statistic = 0,
  p.value = 0, p.adjusted = 0, conf.low = 0, conf.high = 0, p.advised = 0, draws = 0L
)

# The result of a step, or why the design does not allow it. What it would announce is in its notes.
attempt_step <- function(step) {
  tryCatch(
    suppressWarnings(suppressMessages(step, "econboot_message"), "econboot_warning"),
    econboot_input_error = function(error) paste(error$lines, collapse = " ")
  )
}

is_refused <- is.character

takes_data <- function(model) inherits(model, setdiff(fit_classes, "iv_fit"))

# Reads a model once. Its errors become robust, as its p-values and sets are.
column_fit <- function(model, data, caller, threads) {
  rule <- "a fit, such as from `iv_fit()` or `feols()`, or a list of fits"
  check_that(inherits(model, c(fit_classes, "pgmm", "econboot_model")), "models", rule, model)
  fit <- if (inherits(model, "iv_fit")) {
    up_to_date(model)
  } else {
    # A peer's data are looked for where the user stands.
    given <- list(.fit = model, .data = if (takes_data(model)) data)
    eval(as.call(list(iv_fit, quote(.fit), quote(.data), threads = threads)), given, caller)
  }
  robust <- robust_variance(fit)
  if (fit$vcov_type %in% c("classical", "HC0", "HC1") && fit$vcov_type != robust) {
    options <- replace(fit$options, "vcov", robust)
    fit <- suppressMessages(fit_model(fit$design, options, check_threads(threads), fit$call))
  }
  fit
}

# The kind of errors of the least-squares panels: the fit's own, if it allows for the dependence.
robust_variance <- function(fit) {
  usual <- dependence_of(fit$design)$vcov %||% "HC1"
  others <- switch(usual, HC1 = "HC0", cluster = c("CV2", "CV3"))
  c(intersect(fit$vcov_type, others), usual)[1]
}

# The coefficients of each column. Least squares follows the instrumented columns where it can.
tabled_terms <- function(fits, models, parm) {
  known <- unique(unlist(lapply(fits, estimated)))
  holds <- is.null(parm) || (is.character(parm) && length(parm) > 0 && all(parm %in% known))
  check_that(holds, "parm", paste("names of coefficients, such as", quote_names(known)), parm)
  own <- Map(function(fit, model) {
    periods <- if (inherits(model, "pgmm")) model$args$namest
    setdiff(fit$endogenous, c("(Intercept)", periods))
  }, fits, models)
  Map(function(fit, endogenous) {
    first <- intersect(c(slopes_of(fit$design), fit$design$regressors), estimated(fit))[1]
    choices <- lapply(list(parm, endogenous, unlist(own), first), intersect, estimated(fit))
    Find(function(choice) length(choice) > 0, choices)
  }, fits, own)
}

# A column is joined from parts: `rows` of estimates, `skipped` with the reason for each line that
# it cannot have, `notes`, and the advice. `drawn` runs a bootstrap with the table's settings.
table_column <- function(fit, terms, drawn, threads) {
  panel <- if (is_instrumented(fit)) "IV" else "OLS"
  main <- panel_part(fit, panel, terms, drawn)
  advice <- advice_part(fit, terms, drawn)
  main$rows <- lapply(main$rows, with_advised_set, advice)
  facts <- list(
    panel = panel, terms = terms, response = fit$design$response, nobs = fit$nobs,
    estimator = estimator_name(fit), fit_sentences = fit_sentences(fit),
    clusters = dependence_of(fit$design)$clusters, effects = names(effect_sizes(fit$design)),
    instruments = if (panel == "IV") fit$sizes[["instruments"]]
  )
  stages <- if (panel == "IV") stage_parts(fit, terms, drawn, threads)
  do.call(joined_parts, c(stages, list(main, advice, facts)))
}

joined_parts <- function(...) {
  parts <- list(...)
  fields <- stats::setNames(nm = unique(unlist(lapply(parts, names))))
  lapply(fields, function(field) do.call(c, lapply(parts, `[[`, field)))
}

stage_parts <- function(fit, terms, drawn, threads) {
  if (is_dynamic(fit)) {
    return(list(skipped_part(table_panels[1:3], dynamic_reason)))
  }
  vcov <- robust_variance(fit)
  ols <- attempt_step(iv_fit(fit, estimator = "ols", vcov = vcov, threads = threads))
  parts <- list(panel_part(ols, "OLS", terms, drawn))
  count <- fit$sizes[["instruments"]]
  if (count > most_tabled_instruments) {
    reason <- sprintf("The coefficients of %s are too many to show.", count_of(count, "instrument"))
    return(c(parts, list(skipped_part(table_panels[2:3], reason))))
  }
  instruments <- fit$design$instruments$names
  first <- attempt_step(first_stage(fit, vcov, threads))
  reduced <- attempt_step(reduced_form(fit, vcov, threads))
  c(
    parts, lapply(unname(first), panel_part, "First stage", instruments, drawn),
    list(panel_part(reduced, "Reduced form", instruments, drawn))
  )
}

skipped_part <- function(lines, reason) {
  list(skipped = stats::setNames(rep(reason, length(lines)), lines))
}

panel_part <- function(fit, panel, terms, drawn) {
  if (is_refused(fit)) {
    return(skipped_part(panel, fit))
  }
  terms <- intersect(terms, estimated(fit))
  coefficients <- as.data.frame(tidy.iv_fit(fit))
  coefficients <- coefficients[match(terms, coefficients$term), ]
  tests <- lapply(terms, coefficient_p_value, fit, drawn)
  reasons <- unlist(lapply(tests, `[[`, "reason"))
  rows <- lapply(seq_along(terms), function(at) {
    row <- c(
      list(panel = panel, response = fit$design$response), coefficients[at, ], list(draws = 0L)
    )
    utils::modifyList(row, tests[[at]][intersect(c("p.value", "draws"), names(tests[[at]]))])
  })
  list(
    rows = rows, notes = c(fit$notes, unlist(lapply(tests, `[[`, "notes"))),
    skipped = if (length(reasons) > 0) stats::setNames(reasons[1], paste(panel, "p"))
  )
}

# Without a wild t-test for the estimator, the p-value of the fit's own t-ratio stands.
coefficient_p_value <- function(term, fit, drawn) {
  estimator <- attempt_step(list(own_estimator(fit, wild_estimators, "fit")))
  if (is_refused(estimator)) {
    return(list())
  }
  test <- attempt_step(drawn(wild_t_test, fit, parm = term, estimator = estimator[[1]]))
  if (is_refused(test)) list(p.value = NA_real_, reason = test) else tested_p_value(test)
}

tested_p_value <- function(test) {
  # The table has no such argument.
  notes <- gsub(" `wild_weights = \"webb\"` gives", " In `wild_t_test()`, Webb's weights give",
                test$notes, fixed = TRUE)
  list(p.value = test$p.value, draws = as.integer(test$B), notes = notes)
}

# The ends of a set stand in its row only if it is one piece.
with_advised_set <- function(row, advice) {
  set <- advice$sets[[row$term]]
  if (NROW(set) == 1) row[c("conf.low", "conf.high")] <- as.list(set)
  row$p.advised <- advice$tests[[row$term]]$p.value
  row
}

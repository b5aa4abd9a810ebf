# Brings a result that an earlier release saved up to date. A function calls up_to_date() as the
# result enters it, and the code behind it knows today's fields alone.

up_to_date <- function(x) {
  if (inherits(x, "iv_fit")) x$design <- with_marked_dummies(x$design)
  if (inherits(x, c("iv_diagnose", "summary.iv_diagnose"))) x <- with_terms(x)
  if (!is.null(x[["inversion"]][["inputs"]])) x$inversion <- with_sums(x$inversion, x)
  if (!is.null(x[["cv"]])) x$size_from <- x[["size_from"]] %||% deparse1(x$formula[[2]])
  if (inherits(x, c("econboot_test", "partial_lm"))) x$ways <- x[["ways"]] %||% ways_in_words(x)
  x
}

# A fit of release 0.1.0 has its effects only as dummies, from which the codes are read back.
with_marked_dummies <- function(model) {
  old <- is.null(model[["fixed"]]) && is.null(model[["effects"]]) && !is.null(model[["formula"]])
  effects <- if (old && is_call_to(model$formula[[2]], "~")) fixest_parts(model$formula)$effects
  contrasts <- model$contrasts[vapply(effects, deparse1, "")]
  if (length(effects) == 0 || !all(vapply(contrasts, identical, NA, "contr.treatment"))) {
    return(model)
  }
  mark_dummies(model, effects, function(label, columns) {
    skipped <- length(model$xlevels[[label]]) - length(columns)
    as.integer(block_times(select_columns(model$controls, columns), seq_along(columns))) + skipped
  })
}

# A diagnosis of release 0.1.0 has sets for one regressor only, and tests all of them together.
with_terms <- function(x) {
  x$sets$term <- x$sets[["term"]] %||% rep(x$endogenous[1], nrow(x$sets))
  x$table$term <- x$table[["term"]] %||% rep(NA_character_, nrow(x$table))
  x
}

# Before release 0.3.0 a test kept either its model or some sums, and the draws only in `draws`.
with_sums <- function(inversion, test) {
  inputs <- inversion$inputs
  if (!is.null(inversion[["sums"]])) {
    return(inversion)
  }
  if (inversion$procedure == "ar_set") inputs$draws <- as.vector(test$draws)
  sums <- if (is.null(inputs[["model"]])) inputs[!names(inputs) %in% names(test$options)]
  new_inversion(inversion$procedure, sums, test$options, inputs[["model"]])
}

# Release 0.2.0 kept the counts of two-way clusters only as words.
ways_in_words <- function(x) {
  if (isTRUE(endsWith(x[["dependence"]] %||% "", "two-way clusters"))) {
    as.integer(gsub("[^0-9]", "", strsplit(x$dependence, " by ", fixed = TRUE)[[1]]))
  }
}

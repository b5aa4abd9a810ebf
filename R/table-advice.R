# What a column of iv_table() takes from iv_diagnose(): its sets, and the tests of its foot.

advice_part <- function(fit, terms, drawn) {
  if (is_dynamic(fit)) {
    return(unadvised_part(fit, dynamic_reason, drawn))
  }
  if (!is_instrumented(fit)) {
    model <- model_for("ols", fit$design)
    parts <- lapply(terms, function(term) {
      diagnosis <- attempt_step(drawn(iv_diagnose, model, tests = "advised", parm = term))
      if (is_refused(diagnosis)) skipped_part("set", diagnosis) else set_part(diagnosis, model)
    })
    return(do.call(joined_parts, parts))
  }
  diagnosis <- attempt_step(drawn(iv_diagnose, fit, tests = "advised"))
  if (is_refused(diagnosis)) {
    return(unadvised_part(fit, diagnosis, drawn))
  }
  joined_parts(
    set_part(diagnosis, fit$design), strength_part(diagnosis, fit),
    validity_part(diagnosis, fit, drawn)
  )
}

unadvised_part <- function(fit, reason, drawn) {
  joined_parts(skipped_part(c("set", "F"), reason), validity_part(NULL, fit, drawn))
}

set_part <- function(diagnosis, model) {
  verdict <- verdict_words(diagnosis$features, model)
  if (is.na(diagnosis$advised[["coefficient"]])) {
    why <- if (diagnosis$features$too_few) verdict else advise_instead(diagnosis)
    return(skipped_part("set", paste(c(no_valid_set, why), collapse = " ")))
  }
  terms <- stats::setNames(nm = diagnosis$endogenous)
  sets <- lapply(terms, trusted_set, x = diagnosis)
  rows <- diagnosis$table[diagnosis$table$test == diagnosis$advised[["coefficient"]], ]
  tests <- lapply(terms, function(term) diagnosed_p_value(rows[rows$term %in% c(term, NA), ]))
  list(
    sets = sets, tests = tests,
    sentences = c(diagnosis$sentence, stats::na.omit(advised_sets[[diagnosis$rule]][3])),
    notes = c(
      diagnosis$notes, if (!is.null(diagnosis$features[["persistence"]])) verdict,
      if (any(vapply(sets, NROW, 0L) == 0)) empty_set_note
    )
  )
}

diagnosed_p_value <- function(row) {
  draws <- if (is.na(row$p.bootstrap)) 0L else row$draws
  list(p.value = headline_p_values(row), draws = draws)
}

strength_part <- function(diagnosis, fit) {
  strength <- diagnosis$strength
  several <- length(fit$endogenous) > 1
  f <- if (several) strength$sw_f else stats::setNames(strength$effective_f, fit$endogenous)
  reason <- strength$skipped[if (several) "sw_f" else "effective_f"]
  list(
    f = f, leave_out_f = strength$leave_out_f, verdict = strength$verdict,
    skipped = if (anyNA(f)) c(F = unname(c(reason[!is.na(reason)], strength$reason)[1])),
    notes = estimator_note(diagnosis, fit)
  )
}

# The column keeps the user's estimator, so it must say when the advice is another, or none.
estimator_note <- function(diagnosis, fit) {
  advised <- diagnosis$advised[["estimate"]]
  if (diagnosis$strength$verdict == "weak") {
    "The instruments are weak, so rely on the set, not on the IV estimate, its error or its t-test."
  } else if (advised %in% jackknife_estimators && advised != fit$estimator) {
    paste(
      "In this design another estimator is advised.", advise_estimate(diagnosis),
      sprintf("A fit with `estimator = \"%s\"` puts it in the table.", advised)
    )
  }
}

# The diagnosis tests no weak instruments. Readers expect a test, so a few get Hansen's.
validity_part <- function(diagnosis, fit, drawn) {
  count <- fit$sizes[["instruments"]]
  if (count == length(fit$endogenous)) {
    return(list())
  }
  row <- diagnosis$table[diagnosis$table$question == "overidentification", ]
  if (NROW(row) > 0) {
    return(list(
      validity = c(list(test = row$test[1], statistic = row$value[1]), diagnosed_p_value(row[1, ])),
      notes = if (diagnosis$features$dummies) {
        "The instruments mark groups, so the overidentification test also rejects if effects differ."
      }
    ))
  }
  if (!is.null(diagnosis) && (count >= many_instruments || diagnosis$features$too_few)) {
    reason <- "No overidentification test is known to be reliable for this design."
    return(skipped_part("validity", paste(reason, diagnosis$strength$reason)))
  }
  test <- attempt_step(drawn(hansen_test, fit))
  if (is_refused(test)) {
    return(skipped_part("validity", test))
  }
  own <- list(test = "hansen", statistic = unname(test$statistic))
  list(
    validity = c(own, tested_p_value(test)[c("p.value", "draws")]),
    notes = if (is.null(diagnosis)) test$notes else unadvised_hansen_note
  )
}

unadvised_hansen_note <- paste(
  "The instruments are not known to be strong, so the overidentification test may reject too often."
)

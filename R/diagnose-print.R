# The short and the long printout of iv_diagnose().

#' @rdname iv_diagnose
#' @export
print.iv_diagnose <- function(x, digits = 3, ...) {
  refuse_unused(print_arguments)
  if (is.null(x[["advised"]])) {
    print(summary.iv_diagnose(x), digits = digits)
    return(invisible(x))
  }
  print_advice(x)
  rows <- x$table[x$table$test %in% x$advised[["coefficient"]], ]
  print_null_values(up_to_date(x), rows, digits)
  cat("\n")
  say_diagnosed_sizes(x)
  drawn <- if (!all(is.na(rows$p.bootstrap))) describe_draws(x, "; ")
  say(drawn, "`summary()` has the other estimates and tests.")
  invisible(x)
}

print_advice <- function(x) {
  old <- if (is.null(x[["rule"]])) earlier_advice
  say(paste(c(old, x$advice), collapse = " "), exdent = 0)
  for (note in x[["notes"]]) say("Note: ", note)
  if (!is.null(x[["sentence"]])) {
    cat("\n")
    say("For a paper: ", x$sentence)
  }
}

say_diagnosed_sizes <- function(x) {
  say_sizes(x)
  features <- x[["features"]]
  if (isTRUE(features$clusters > 0)) {
    units <- count_of(features$clusters, features[["unit"]] %||% "unit")
    say(sprintf("The %s are worth %s equal ones.", units, format(round(features$units, 1))))
  }
}

#' @rdname iv_diagnose
#' @export
summary.iv_diagnose <- function(object, ...) {
  refuse_unused()
  structure(unclass(object), class = "summary.iv_diagnose")
}

#' @export
print.summary.iv_diagnose <- function(x, digits = 3, ...) {
  refuse_unused(print_arguments)
  x <- up_to_date(x)
  print_advice(x)
  cat("\n")
  say_diagnosed_sizes(x)
  if (x$B > 0) say(describe_draws(x))
  if (!is.null(x[["strength"]])) say("strength: ", describe_measures(x, digits))
  print_diagnosed_estimates(x$estimates, digits)
  print_diagnosed_tests(x, digits)
  print_diagnosed_sets(x, digits)
  cat("\n")
  say("Trust the lines marked *, and the bootstrap where there is one.")
  for (note in diagnosis_notes(x)) say(note)
  invisible(x)
}

earlier_advice <- "This is the advice of an earlier release, which can err. Run it again."

describe_draws <- function(x, ending = "") {
  if (x$B > 0) paste0("bootstrap: ", count_of(x$B, "draw"), ", seed ", x$seed, ending)
}

describe_measures <- function(x, digits) {
  strength <- stats::na.omit(as.data.frame(tidy.iv_strength(x$strength))[c("measure", "statistic")])
  brief <- c("partial_f", "cragg_donald", "effective_f", "f_tilde", "leave_out_f")
  strength <- strength[strength$measure %in% c(brief, if (length(x$endogenous) > 1) "kp_f"), ]
  labels <- strength_measures[strength$measure, "label"]
  toString(paste(labels, format_each(strength$statistic, digits)))
}

# Prints columns of text under their names. The first `left` are words, and the others numbers.
print_columns <- function(columns, left) {
  justify <- ifelse(seq_along(columns) <= left, "left", "right")
  cells <- Map(function(name, column, side) format(c(name, column), justify = side),
               names(columns), columns, justify)
  writeLines(c("", do.call(paste, c(unname(cells), sep = "  "))))
}

print_marked <- function(heading, labels, trusted, columns) {
  labels <- stats::setNames(list(paste(ifelse(trusted, "*", " "), labels)), heading)
  print_columns(c(labels, columns), left = 1)
}

print_null_values <- function(x, rows, digits) {
  terms <- ifelse(is.na(rows[["term"]] %||% NA), x$endogenous[1], rows$term)
  p_values <- format_p(headline_p_values(rows), digits, drawn_in(x, rows))
  for (k in seq_len(nrow(rows))) {
    value <- format_each(x$null.value[terms[k]], digits)
    say("p-value of ", terms[k], " = ", value, ": ", p_values[k])
  }
}

drawn_in <- function(x, rows) {
  ifelse(is.na(rows$p.bootstrap), NA, (rows[["draws"]] %||% x$B) - rows$failed)
}

estimate_labels <- function(estimates) {
  labels <- sub("^leave", "Leave", unname(estimator_labels[estimates$estimator]))
  if (length(unique(estimates$term)) > 1) paste(labels, estimates$term) else labels
}

# For rows of `table` or `sets`.
diagnosed_labels <- function(x, rows) {
  term <- rows$term
  paste0(
    catalogue_entry(rows$test, "label"), ifelse(endsWith(rows$test, "_blocks"), " in blocks", ""),
    ifelse(length(x$endogenous) > 1 & !is.na(term), paste0(" of ", term), ""),
    recycle0 = TRUE
  )
}

print_diagnosed_estimates <- function(estimates, digits) {
  print_marked("Estimates", estimate_labels(estimates), estimates$trusted, list(
    estimate = format_each(estimates$estimate, digits + 1),
    std.error = format_each(estimates$std.error, digits + 1),
    errors = unname(variance_labels[estimates$vcov])
  ))
}

print_diagnosed_tests <- function(x, digits) {
  questions <- c("exogeneity", "overidentification", "coefficient")
  table <- x$table[order(match(x$table$question, questions)), ]
  if (nrow(table) == 0) {
    return()
  }
  values <- lapply(table$term, function(term) {
    format_each(if (is.na(term)) x$null.value else x$null.value[[term]], digits)
  })
  null <- c(exogeneity = "exogenous", overidentification = "valid")[table$question]
  columns <- list(
    null = ifelse(is.na(null), paste("beta =", vapply(values, toString, "", 12)), null),
    value = format_each(table$value, digits + 1),
    "p asymptotic" = format_p(table$p.asymptotic, digits)
  )
  if (x$B > 0) columns[["p bootstrap"]] <- format_p(table$p.bootstrap, digits, drawn_in(x, table))
  print_marked("Tests", diagnosed_labels(x, table), table$trusted, columns)
}

print_diagnosed_sets <- function(x, digits) {
  labels <- diagnosed_labels(x, x$sets)
  if (length(labels) == 0) {
    return()
  }
  column <- function(reference) {
    vapply(unique(labels), FUN.VALUE = "", function(label) {
      set <- set_of(x$sets[labels == label & x$sets$reference == reference, ])
      pieces <- if (NROW(set) > 0) format_pieces(set, digits) else if (!is.null(set)) "empty"
      paste(pieces, collapse = " U ")
    })
  }
  print_marked(
    paste(format_percent(1 - x$alpha), "confidence sets"), unique(labels),
    unique(labels) %in% labels[x$sets$trusted],
    lapply(stats::setNames(nm = sort(unique(x$sets$reference))), column)
  )
}

# Steps that were skipped for one reason share a line, which leaves out the refusal's way out.
diagnosis_notes <- function(x) {
  tests <- test_catalogue()
  questions <- stats::setNames(paste("the advised test of", tests$question), tests$question)
  labels <- c(estimator_labels, stats::setNames(tests$label, tests$test), questions)
  reasons <- without_remedy(x$skipped)
  skipped <- split(labels[names(x$skipped)], factor(reasons, unique(reasons)))
  failed <- x$table[x$table$failed > 0, ]
  c(
    sprintf("Skipped %s: %s", vapply(skipped, toString, ""), names(skipped)),
    sprintf("%s: %d of the draws failed.", diagnosed_labels(x, failed), failed$failed),
    other_questions_notes(x),
    if (length(x$jackknife_dropped) > 0) {
      rows <- count_of(length(x$jackknife_dropped), "row")
      paste("Jackknife and leave-out methods drop", rows, "of leverage one.")
    }
  )
}

other_questions_notes <- function(x) {
  if (is.null(x[["rule"]]) || is.null(x[["strength"]])) {
    return(NULL)
  }
  c(
    if (x$sizes[["instruments"]] == x$sizes[["endogenous"]]) {
      "The model is just identified, so the instruments' validity cannot be tested."
    } else if (is.na(x$advised[["overidentification"]])) {
      "No test of the instruments' validity is reliable here."
    },
    if (is.na(x$advised[["exogeneity"]])) {
      "No test of exogeneity is reliable here."
    } else {
      "A test that does not reject exogeneity is no licence for OLS."
    },
    if (x$features$dummies) {
      "Tests of validity and exogeneity also reject if effects differ; see `leniency_checks()`."
    }
  )
}

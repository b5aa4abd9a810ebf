# The short and the long printout of iv_diagnose().

#' @rdname iv_diagnose
#' @export
print.iv_diagnose <- function(x, digits = 3, ...) {
  refuse_unused(print_arguments)
  if (is.null(x[["advised"]])) {
    print(summary.iv_diagnose(x), digits = digits)
    return(invisible(x))
  }
  say(paste(conclusion_of(x), collapse = " "), exdent = 0)
  print_advised_tests(x, digits)
  cat("\n")
  say(paste(c(reasons_of(x), x[["notes"]]), collapse = " "), exdent = 0)
  cat("\n")
  say_sizes(x)
  say("strength: ", describe_strength(x$features, digits))
  say(describe_draws(x, "; "), "`summary()` has the other estimates and tests.")
  invisible(x)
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
  say(paste(c(if (is.null(x[["advised"]])) earlier_advice, x$advice), collapse = " "), exdent = 0)
  cat("\n")
  say_sizes(x)
  if (x$B > 0) say(describe_draws(x))
  say("strength: ", describe_measures(x, digits))
  if (!is.null(x[["features"]])) say("design: ", describe_design(x))
  print_diagnosed_estimates(x$estimates, digits)
  print_diagnosed_tests(x, digits)
  print_diagnosed_sets(x, digits)
  cat("\n")
  say("Trust the lines marked *, and the bootstrap where there is one.")
  for (note in diagnosis_notes(x)) say(note)
  invisible(x)
}

earlier_advice <- "This is the advice of release 0.1.0, which can err: run the diagnosis again."

describe_draws <- function(x, ending = "") {
  if (x$B > 0) paste0("bootstrap: ", count_of(x$B, "draw"), ", seed ", x$seed, ending)
}

describe_strength <- function(features, digits) {
  values <- c(
    "effective F" = features$effective_f %||% NA, "leave-out F" = features$leave_out_f %||% NA
  )
  bounds <- c(features$strong_above, strength_measures["leave_out_f", "threshold"])
  words <- sprintf(
    "%s %s (%s above %s)", names(values), format_each(values, digits),
    c("strong", "together"), format_each(bounds, 3)
  )
  shown <- !is.na(values) & c(TRUE, features$strength != "strong")
  if (any(shown)) toString(words[shown]) else "not known"
}

describe_measures <- function(x, digits) {
  strength <- stats::na.omit(as.data.frame(tidy.iv_strength(x$strength))[c("measure", "statistic")])
  brief <- c("partial_f", "cragg_donald", "effective_f", "f_tilde", "leave_out_f")
  strength <- strength[strength$measure %in% c(brief, if (length(x$endogenous) > 1) "kp_f"), ]
  labels <- strength_measures[strength$measure, "label"]
  toString(paste(labels, format_each(strength$statistic, digits)))
}

describe_design <- function(x) {
  features <- x$features
  sprintf(
    "%s effective %s; the controls take %s out of the moments' variance",
    format_count(features$units), if (features$clusters > 0) "clusters" else "rows",
    format_percent(round(features$shrinkage, 3))
  )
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

print_advised_tests <- function(x, digits) {
  rows <- x$table[order(match(x$table$test, x$advised), na.last = NA), ]
  if (nrow(rows) == 0) {
    return()
  }
  terms <- ifelse(is.na(rows$term), x$endogenous[1], rows$term)
  short <- function(text) vapply(text, toString, "", width = 24)
  subject <- if (length(x$endogenous) > 1) "All are" else paste(short(terms[1]), "is")
  null <- c(
    overidentification = "The instruments are valid", exogeneity = paste(subject, "exogenous")
  )[rows$question]
  effect <- paste("The effect of", short(terms), "is", format_each(x$null.value[terms], digits))
  draws <- ifelse(is.na(rows$p.bootstrap), NA, x$B - rows$failed)
  p_values <- format_p(headline_p_values(rows), digits, draws)
  print_columns(left = 2, list(
    "Null hypothesis" = ifelse(is.na(null), effect, null),
    Test = catalogue_entry(rows$test, "label"), "p-value" = p_values
  ))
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
  if (x$B > 0) columns[["p bootstrap"]] <- format_p(table$p.bootstrap, digits, x$B - table$failed)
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
  labels <- c(estimator_labels, stats::setNames(tests$label, tests$test))
  reasons <- sub("^([^\n]*)\n([^\n]*).*", "\\1 \\2", x$skipped)
  skipped <- split(labels[names(x$skipped)], factor(reasons, unique(reasons)))
  failed <- x$table[x$table$failed > 0, ]
  c(
    sprintf("Skipped %s: %s", vapply(skipped, toString, ""), names(skipped)), x[["notes"]],
    sprintf("%s: %d of the draws failed.", diagnosed_labels(x, failed), failed$failed),
    if (length(x$jackknife_dropped) > 0) {
      rows <- count_of(length(x$jackknife_dropped), "row")
      paste("Jackknife and leave-out methods drop", rows, "of leverage one.")
    }
  )
}

#' @rdname partial_lm_methods
#' @export
print.partial_lm <- function(x, digits = 4, ...) {
  refuse_unused(print_arguments)
  print_series_heading(x)
  own <- x$table$reference == x$reference
  rows <- series_comparison(x)[own, ]
  shown <- cbind(
    estimate = x$coefficients, std.error = sqrt(diag(x$vcov))
  )[rows$statistic, , drop = FALSE]
  shown <- cbind(shown, lower = rows$lower, upper = rows$upper)
  shown[] <- format_each(shown, digits)
  print(cbind(shown, p.value = format_table_p(x, digits)[own]), quote = FALSE, right = TRUE)
  cat("\n")
  say(format_percent(1 - x$alpha), " intervals and p-values: ", x$reference)
  print_series_ending(x)
  invisible(x)
}

#' @rdname partial_lm_methods
#' @export
summary.partial_lm <- function(object, ...) {
  refuse_unused(idle = idle_in_summaries)
  structure(list(fit = object, table = series_comparison(object)), class = "summary.partial_lm")
}

#' @export
print.summary.partial_lm <- function(x, digits = 4, ...) {
  refuse_unused(print_arguments)
  fit <- x$fit
  print_series_heading(fit)
  shown <- data.frame(
    reference = x$table$reference,
    lapply(x$table[c("value", "critical", "lower", "upper")], format_each, digits),
    p.value = format_table_p(fit, digits)
  )
  if (fit$B > 0) shown$mc.error <- ifelse(fit$simulated, format_each(x$table$mc.error, 2), "")
  for (term in unique(x$table$statistic)) {
    say(
      term, ": estimate ", format(fit$coefficients[[term]], digits = digits), ", standard error ",
      format(sqrt(fit$vcov[term, term]), digits = digits)
    )
    print(shown[x$table$statistic == term, ], row.names = FALSE)
    cat("\n")
  }
  say(
    "Intervals are at ", format_percent(1 - fit$alpha), ". Residual standard error: ",
    format(fit$sigma, digits = digits), " on ", count_of(fit$df.residual, "degree"), " of freedom."
  )
  print_series_ending(fit)
  invisible(x)
}

# The table, with the interval of each line and the Monte Carlo error of its p-value.
series_comparison <- function(fit) {
  table <- fit$table
  table$lower <- table$upper <- NA_real_
  for (reference in unique(table$reference)) {
    own <- table$reference == reference
    bounds <- if (reference == "wild") {
      wild_bounds(fit)
    } else {
      symmetric_bounds(fit, reference, table$critical[own])
    }
    table[own, c("lower", "upper")] <- bounds[!is.na(fit$coefficients), , drop = FALSE]
  }
  cbind(table[c(names(fit$table), "lower", "upper")], mc.error = monte_carlo_error(fit))
}

print_series_heading <- function(x) {
  cat("\n\tPartially linear model\n\n")
  say("data: ", deparse1(x$formula))
  missing <- length(x$na.action)
  say(
    count_of(x$nobs, "row"),
    if (missing > 0) sprintf(" (dropped: %s with missing values)", format_count(missing))
  )
  say("basis: ", describe_basis(x))
  describe_effects(effect_sizes(x$design))
  if (!is.null(x[["dependence"]])) say("errors: ", x$dependence)
  if (x$B > 0) {
    failed <- if (x$failed > 0) sprintf(", of which %s failed", format_count(x$failed))
    say(x$options$bootstrap, " bootstrap: ", count_of(x$B, "draw"), failed, ", seed ", x$seed)
  }
  null <- x[["null.value"]]
  if (!is.null(null)) say("null: ", paste(names(null), "=", format_each(null, 6), collapse = ", "))
  if (x$options$vcov == "CJN") say("variance: Cattaneo-Jansson-Newey, robust to heteroskedasticity")
  cat("\n")
}

describe_basis <- function(x) {
  chosen <- if (!is.null(x$cv)) {
    paste0(
      sprintf(", chosen by cross-validation from %d to %d", min(x$cv$size), max(x$cv$size)),
      paste(" for", quote_names(up_to_date(x)$size_from))
    )
  }
  kind <- switch(x$options$basis,
    polynomial = paste("polynomial of degree", x$size),
    spline = paste("cubic splines with df", x$size),
    given = "the terms as given"
  )
  paste0(kind, chosen, "; rank ", format_count(x$rank))
}

print_series_ending <- function(x) {
  aliased <- names(x$coefficients)[is.na(x$coefficients)]
  if (length(aliased) > 0) say("Collinear, so not estimated: ", quote_names(aliased))
  for (note in series_notes(x)) say("Note: ", note)
  cat("\n")
  say(series_conclusion(x), exdent = 0)
}

series_notes <- function(x) {
  c(
    x[["notes"]], failed_draws_note(series_bounds(x), colnames(x$draws)),
    if (!is.null(x[["dependence"]]) && x$B == 0) {
      paste(
        "These tests are asymptotic. They reject too often with few clusters or periods, or with a",
        "basis that is large beside the sample. One-way clusters allow `bootstrap = \"wild\"`."
      )
    },
    if (x$B > 0 && x$options$bootstrap == "wild") {
      "This is the wild bootstrap of least squares with jackknife scores, not that of Wang (2021)."
    },
    if (x$B > 0 && x$options$bootstrap == "naive") {
      "The naive bootstrap is for comparison: with many terms its percentile test over-rejects."
    },
    if (isTRUE(x$high_leverage > 0)) {
      paste(
        "The basis gives", count_of(x$high_leverage, "row"), "a leverage of one half or more,",
        "which the theory of this variance excludes. A smaller basis is safer."
      )
    },
    if (NROW(x$cv) > 1 && x$size == max(x$cv$size)) {
      paste(
        "Cross-validation chose the largest size that it tried, so the basis may still be too",
        "small. Compare", if (x$options$basis == "polynomial") "splines," else "a larger `df`,",
        "or the logarithm of a skewed variable."
      )
    }
  )
}

series_bounds <- function(x) p_value_bounds(x)[x$table$reference == x$reference, , drop = FALSE]

series_conclusion <- function(x) {
  rows <- series_comparison(x)[x$table$reference == x$reference, ]
  undecided <- is_undecided(series_bounds(x), x$alpha)
  rejects <- rows$p.value < x$alpha
  clause <- function(verb, terms) {
    null <- if (is.null(x[["null.value"]])) "a zero coefficient for" else "the null value for"
    if (length(terms) > 0) paste(verb, null, quote_names(terms))
  }
  clauses <- c(
    clause("rejects", rows$statistic[rejects & !undecided]),
    clause("does not reject", rows$statistic[!rejects & !undecided]),
    clause("has too many failed draws to judge", rows$statistic[undecided])
  )
  close <- which(abs(rows$p.value - x$alpha) < 2 * rows$mc.error)
  paste0(
    "At the ", format_percent(x$alpha), " level the test ", paste(clauses, collapse = ", and "),
    ".",
    if (length(close) > 0) {
      sprintf(" It is a close call for %s: raise `B`.", quote_names(rows$statistic[close]))
    }
  )
}

# The advice of iv_diagnose() in words. The engine's Rule chooses it.

# What to report, after anything that would overturn it.
conclusion_of <- function(x) {
  c(advise_rejection(x), advise_estimate(x), advise_set(x))
}

reasons_of <- function(x) {
  c(
    advise_groups(x), advise_validity(x), advise_exogeneity(x), advise_clusters(x),
    if (x$B == 0 && nrow(x$table) > 0 && !x$features$dummies) {
      "Without draws the tests are asymptotic, and less reliable than the simulated advice."
    }
  )
}

advise_rejection <- function(x) {
  test <- x$advised[["overidentification"]]
  if (rejects(x, test)) {
    paste0(
      "The ", test_label(test), " test rejects: some instrument is invalid",
      if (x$features$dummies) {
        ", or the effect differs between groups. What follows allows for the latter only."
      } else {
        ", or they measure different effects. Doubt all that follows."
      }
    )
  }
}

advise_estimate <- function(x) {
  estimator <- x$advised[["estimate"]]
  strength <- x$features$strength
  if (is.na(estimator)) {
    reason <- if (strength == "weak") "The instruments are weak" else "No estimator suits this"
    return(paste0(reason, ": trust no estimate and no standard error."))
  }
  rows <- x$estimates[x$estimates$trusted, ]
  name <- sub("^leave-out$", "the leave-out estimator", estimator_labels[[estimator]])
  paste0(
    "The instruments are ", if (strength == "strong") "strong" else "strong only together",
    ": trust ", name, if (estimator != "2sls") ", not 2SLS", ". It gives ",
    join_words(paste(format_each(rows$estimate, 4), "for", rows$term)), "."
  )
}

advise_set <- function(x) {
  test <- x$advised[["coefficient"]]
  if (is.na(test)) {
    return(no_valid_set)
  }
  sets <- lapply(x$endogenous, trusted_set, x = x)
  words <- vapply(sets, describe_set, "")
  if (length(sets) > 1) words <- paste(words, "for", x$endogenous)
  c(
    sprintf(
      "By the %s test the %s set is %s.", test_label(test), format_percent(1 - x$alpha),
      join_words(words)
    ),
    if (any(vapply(sets, nrow, 0L) == 0)) empty_set_note
  )
}

no_valid_set <- "No confidence set is known to be valid for this design, bar the whole line."

advise_groups <- function(x) {
  if (x$features$dummies) {
    paste(
      "The instruments mark groups, so the effect is a weighted average of theirs. Tests of",
      "validity and exogeneity also reject if those differ; see `leniency_checks()`."
    )
  }
}

advise_validity <- function(x) {
  if (x$sizes[["instruments"]] == x$sizes[["endogenous"]]) {
    return("The model is just identified, so the instruments' validity cannot be tested.")
  }
  if (is.na(x$advised[["overidentification"]])) {
    paste(
      "No test of the instruments' validity is reliable",
      if (x$features$strength == "weak") "when they are this weak." else "for this design."
    )
  }
}

advise_exogeneity <- function(x) {
  test <- x$advised[["exogeneity"]]
  if (is.na(test)) {
    "No test of exogeneity is reliable for this design."
  } else if (x$features$dummies) {
    NULL
  } else if (rejects(x, test)) {
    "Exogeneity is rejected: OLS is inconsistent."
  } else {
    "Exogeneity is not rejected, which is no licence for OLS."
  }
}

advise_clusters <- function(x) {
  clusters <- x$features$clusters
  in_blocks <- !is.null(x[["blocks"]])
  c(
    if (in_blocks) sprintf("The series is cut into %s as clusters.", count_of(clusters, "block")),
    if (!in_blocks && x$sizes[["clusters"]] > 0 && x$features$units < 30) {
      sprintf(
        "With %s, worth %s equal ones, standard errors are too small: %s",
        count_of(clusters, "cluster"), format_count(x$features$units),
        "use the set, and `wild_t_test()` for other coefficients."
      )
    }
  )
}

# As in the middle of a sentence.
test_label <- function(test) {
  label <- sub("CLR", "conditional likelihood ratio (CLR)", catalogue_entry(test, "label"))
  sub("^(Robust|Jackknife|Leave|Wild)", "\\L\\1", label, perl = TRUE)
}

headline_p_values <- function(rows) {
  ifelse(is.na(rows$p.bootstrap), rows$p.asymptotic, rows$p.bootstrap)
}

rejects <- function(x, test) isTRUE(headline_p_values(x$table)[x$table$test %in% test] < x$alpha)

trusted_set <- function(x, term) {
  own <- x$sets$trusted & x$sets$term == term
  set_of(list(lower = x$sets$lower[own], upper = x$sets$upper[own]))
}

# Some rows of `sets` as the matrix of confint(), or NULL if there are none.
set_of <- function(rows) {
  if (length(rows$lower) > 0) as_set(c(stats::na.omit(rows$lower), stats::na.omit(rows$upper)))
}

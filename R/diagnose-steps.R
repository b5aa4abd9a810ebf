# The three tables of a diagnosis, from the engine's steps.

# Binds lists of equal columns, of which the first says how many rows each has.
stack_rows <- function(parts, none) {
  columns <- lapply(stats::setNames(nm = names(none)), function(name) {
    entries <- lapply(parts, function(part) rep_len(part[[name]], length(part[[1]])))
    c(none[[name]][0], unlist(entries, use.names = FALSE))
  })
  list2DF(columns)
}

diagnosed_estimates <- function(steps, terms, advised) {
  rows <- function(name, step) {
    list(
      term = terms, estimator = name, estimate = step$estimate, vcov = step$vcov,
      std.error = sqrt(replace(step$variance, step$variance < 0, NA)), trusted = name %in% advised
    )
  }
  none <- list(estimator = "", term = "", estimate = 0, std.error = 0, vcov = "", trusted = NA)
  stack_rows(Map(rows, names(steps), steps), none)
}

diagnosed_table <- function(steps, terms) {
  row <- function(step) {
    test <- step$test
    list(
      test = test, question = catalogue_entry(test, "question"), statistic = step$statistic,
      value = step$value, p.asymptotic = step$references$asymptotic$p_value %||% NA,
      p.bootstrap = step$references$bootstrap$p_value %||% NA, failed = step$failed,
      trusted = step$trusted == 1, term = terms[step[["term"]] %||% NA_integer_], draws = step$draws
    )
  }
  none <- list(
    question = "", test = "", statistic = "", value = 0, p.asymptotic = 0, p.bootstrap = 0,
    failed = 0L, trusted = NA, term = "", draws = 0L
  )
  stack_rows(lapply(steps, row), none)
}

diagnosed_sets <- function(steps, terms) {
  pieces <- function(step) {
    sets <- Filter(Negate(is.null), lapply(step$references, `[[`, "set"))
    references <- names(sets)
    lapply(references, function(reference) {
      set <- as_set(if (length(sets[[reference]]) > 0) sets[[reference]] else c(NA, NA))
      list(
        lower = set[, 1], upper = set[, 2], test = step$test, reference = reference,
        trusted = step$trusted == 1 && reference == rev(references)[1],
        term = terms[step[["term"]] %||% 1]
      )
    })
  }
  none <- list(test = "", reference = "", lower = 0, upper = 0, trusted = NA, term = "")
  stack_rows(do.call(c, unname(lapply(steps, pieces))), none)
}

# A test on the blocks of a series has the entry of the test itself.
catalogue_entry <- function(test, column) {
  catalogue <- test_catalogue()
  catalogue[[column]][match(sub("_blocks$", "", test), catalogue$test)]
}

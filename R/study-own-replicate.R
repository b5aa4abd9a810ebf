# Runs a piece of a user's study, and returns its p-values in the form that the engine's have.

own_p_values <- function(task, threads) {
  local_generator()
  if (!is.null(task$threads)) {
    old <- options(econboot.threads = task$threads)
    on.exit(options(old), add = TRUE)
  }
  range <- task$inputs
  streams <- replication_streams(range$seed, task$design, range$first, range$count)
  log <- problem_log(range$first)
  results <- matrix(list(), length(task$tests), range$count)
  withCallingHandlers(
    for (r in seq_len(range$count)) results[, r] <- replicate_own(task, streams[[r]], r, log),
    warning = function(condition) {
      log$note("warning", condition)
      tryInvokeRestart("muffleWarning")
    },
    message = function(condition) tryInvokeRestart("muffleMessage")
  )
  list(c(own_lines(results, names(task$tests)), list(failure = "", problems = log$problems())))
}

# Every test starts from the state that the sample left, so that none depends on the others.
replicate_own <- function(task, stream, r, log) {
  set_generator(stream)
  sample <- log$attempt(do.call(task$generator, task$design), r, NA_character_)
  if (is.null(sample)) {
    return(list(NULL))
  }
  stream <- generator_state()
  lapply(names(task$tests), function(name) {
    set_generator(stream)
    result <- log$attempt(task$tests[[name]](sample[[1]]), r, name)
    if (!is.null(result)) read_p_values(result[[1]], name)
  })
}

# `attempt()` returns its work's value in a list, or NULL after an error.
problem_log <- function(first) {
  notes <- list()
  replication <- running <- NULL
  note <- function(kind, condition) {
    notes[[length(notes) + 1]] <<- list(
      test = running, kind = kind, count = 1L, replication = first - 1L + replication,
      message = paste(conditionMessage(condition), collapse = "\n")
    )
    NULL
  }
  # These say nothing about the sample, and no rate may depend on the heap.
  on_error <- function(error) {
    if (inherits(error, c("econboot_memory_error", "econboot_internal_error"))) stop(error)
    note("error", error)
  }
  attempt <- function(work, r, test) {
    replication <<- r
    running <<- test
    tryCatch(list(work), error = on_error)
  }
  problems <- function() if (length(notes) > 0) join_columns(notes)
  list(attempt = attempt, note = note, problems = problems)
}

# The statistics, references and p-values of whatever the test `name` returned.
read_p_values <- function(result, name) {
  if (inherits(result, c("econboot_test", "partial_lm"))) {
    return(.subset(result$table, c("statistic", "reference", "p.value")))
  }
  reference <- NA_character_
  p <- result
  if (inherits(result, c("iv_fit", "gmm_fit"))) {
    terms <- generics::tidy(result)
    p <- stats::setNames(terms$p.value, terms$term)
    reference <- "wald"
  } else if (inherits(result, "htest")) {
    p <- result$p.value
    if (length(p) == 1) names(p) <- names(result$statistic)[1]
  }
  check_p_values(p, name)
  labels <- names(p)
  if (is.null(labels) || anyNA(labels) || !nzchar(labels[1])) labels <- name
  list(statistic = labels, reference = rep(reference, length(p)), p.value = as.double(p))
}

check_p_values <- function(p, name) {
  is_numeric <- length(p) > 0 && (is.numeric(p) || (is.logical(p) && all(is.na(p))))
  finding <- if (!is_numeric) {
    sprintf("Its result is %s.", describe_value(p))
  } else if (any(p < 0 | p > 1, na.rm = TRUE)) {
    sprintf("It returned %s, which is not between 0 and 1.", format(p[which(p < 0 | p > 1)[1]]))
  } else if (length(p) > 1 && !has_own_names(p)) {
    "Of its several p-values, a name is missing or repeated."
  }
  if (!is.null(finding)) {
    refuse(
      sprintf("`tests$%s` must return a test, a fit of econboot's, or p-values.", name), finding,
      "Take the p-values out of any other result, as in `c(first = 0.03, second = 0.4)`."
    )
  }
}

# `results` has a row for each test and a column for each replication. Each test also gets a line
# without a statistic, so that one that always fails is not lost.
own_lines <- function(results, tests) {
  column <- function(name) unlist(lapply(results, `[[`, name), use.names = FALSE)
  sizes <- lengths(lapply(results, `[[`, "p.value"))
  none <- rep(NA_character_, length(tests))
  test <- c(seq_along(tests), rep(row(results), sizes))
  lines <- list(
    position = 1e6 * test + c(integer(length(tests)), sequence(sizes)), test = tests[test],
    statistic = c(none, column("statistic")), reference = c(none, column("reference"))
  )
  lines$key <- paste(test, is.na(lines$statistic), lines$statistic, lines$reference, sep = "\r")
  sorted <- order(lines$position)
  first <- sorted[!duplicated(lines$key[sorted])]
  p_values <- matrix(NA_real_, ncol(results), length(first))
  line <- match(lines$key, lines$key[first])[-seq_along(tests)]
  p_values[cbind(rep(col(results), sizes), line)] <- as.double(column("p.value"))
  list(lines = lapply(lines, `[`, first), p_values = p_values)
}

own_sample <- function(generator, design, seed, replication) {
  local_generator()
  set_generator(replication_streams(seed, design, replication, 1)[[1]])
  do.call(generator, design)
}

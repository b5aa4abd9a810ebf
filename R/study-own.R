# A study of the user's own generator and tests: its arguments, and its table.

# R gives `study` any argument whose name starts it, such as a generator's `s`.
is_own_study <- function(study, given) {
  if (missing(study)) {
    return(FALSE)
  }
  unnamed <- given[!nzchar(names(given) %||% character(length(given)))]
  if (!is.function(study) && any(vapply(unnamed, is.function, NA))) {
    refuse(
      "`study` must be the function that simulates a sample.",
      sprintf("It is %s, perhaps from a parameter such as `s`.", describe_value(study)),
      "Give the function by name, as in `study = generator`."
    )
  }
  is.function(study)
}

# A generator's parameter never gets a value that the calling function, in `frame`, takes itself.
check_not_swallowed <- function(generator, arguments, frame) {
  for (name in intersect(names(formals(args(generator))), arguments)) {
    if (!eval(call("missing", as.name(name)), frame)) refuse_parameter_name(name)
  }
}

refuse_parameter_name <- function(name) {
  refuse(
    "A parameter of `study` must not share its name with a setting or a column of the result.",
    sprintf("One is called `%s`.", name), "Rename it in your function."
  )
}

own_study_columns <- c(
  "test", "statistic", "reference", "rate", "se", "pretest", "replication", "p.value", "kind",
  "count", "message"
)

own_grid <- function(generator, given) {
  known <- names(formals(args(generator)))
  if ("..." %in% known) known <- setdiff(c(known, names(given)), c("...", ""))
  check_parameter_names(given, known, "The function `study`")
  for (name in intersect(names(given), own_study_columns)) refuse_parameter_name(name)
  design_grid(Map(check_own_values, given, names(given)))
}

check_own_values <- function(values, name) {
  is_plain <- is.vector(values) && mode(values) %in% c("numeric", "character", "logical")
  if (!is_plain || length(values) == 0 || anyNA(values)) {
    refuse(
      sprintf("`%s` must be one or more numbers, strings or logical values, with no NA.", name),
      sprintf("It is %s.", describe_value(values)),
      "To vary anything else, give names, and let your function look them up."
    )
  }
  unique(values)
}

check_own_tests <- function(tests) {
  are_functions <- is.list(tests) && length(tests) > 0 && all(vapply(tests, is.function, NA))
  if (!are_functions || !has_own_names(tests)) {
    refuse(
      "`tests` must be a list of functions of the sample, each with a name of its own.",
      if (are_functions) "A name is missing or repeated.",
      if (!are_functions) sprintf("It is %s.", describe_value(tests)),
      "One example is `tests = list(ar = function(d) ar_test(y ~ x | z, d, B = 199))`."
    )
  }
}

has_own_names <- function(values) {
  names <- names(values)
  !is.null(names) && !anyNA(names) && all(nzchar(names)) && !anyDuplicated(names)
}

own_rates <- function(generator, tests, grid, settings) {
  settings["B"] <- list(NULL)
  functions <- c(list(study = generator), stats::setNames(tests, paste0("tests$", names(tests))))
  settings$needs <- needs_of(functions)
  about <- list(
    study = "own", grid = lapply(grid, function(values) as_compared(unique(values))),
    tests = names(tests)
  )
  if (!is.null(settings$checkpoint)) {
    about$functions <- object_digests(c(functions, settings$needs$decisive))
  }
  task <- function(design, range) {
    list(
      find = own_p_values, generator = generator, tests = tests, design = design,
      inputs = c(settings["seed"], range), threads = settings$worker_threads
    )
  }
  state <- run_designs(task, grid_rows(grid), about, settings)
  counts <- all_counts(state)
  # A test's line without a statistic shows only where it has no other.
  own <- paste(counts$design, counts$test)
  counts <- counts[!is.na(counts$statistic) | !own %in% own[!is.na(counts$statistic)], ]
  in_designs <- function(design, columns) list2DF(c(lapply(grid, `[`, design), columns))
  rates <- in_designs(counts$design, c(counts["test"], rate_columns(counts, settings$alpha)))
  problems <- if (!is.null(state$problems)) in_designs(state$problems$design, state$problems[-1])
  report_problems(problems, rates$reps, settings$reps)
  new_rates(
    rates, "rejection_rates", settings,
    study = "own", parameters = as.character(names(grid)), problems = problems,
    p.values = kept_p_values(state, counts, rates)
  )
}

as_compared <- function(values) if (is.numeric(values)) as.double(values) else values

# One row for each design, test and kind of problem, with the message of its first replication.
add_problems <- function(old, new, design) {
  if (is.null(new)) {
    return(old)
  }
  both <- rbind(old, data.frame(design = design, new))
  both <- both[order(both$design, both$test, both$kind, both$replication, method = "radix"), ]
  first <- !duplicated(both[c("design", "test", "kind")])
  problems <- list2DF(lapply(both, `[`, first))
  problems$count <- as.vector(rowsum(both$count, cumsum(first)))
  problems
}

report_problems <- function(problems, tested, reps) {
  findings <- unlist(lapply(c("error", "warning"), function(kind) {
    own <- problems[problems$kind == kind, ]
    if (NROW(own) > 0) {
      sprintf(
        "Your functions gave %s. In replication %d, %s said: %s", count_of(sum(own$count), kind),
        own$replication[1], quote_names(if (is.na(own$test[1])) "study" else own$test[1]),
        own$message[1]
      )
    }
  }))
  if (all(tested == 0)) refuse("At least one test must give a p-value.", "None did.", findings)
  lines <- c(
    if (any(tested < reps)) {
      c(
        "Some tests could not be computed in some replications, which their rates leave out.",
        "The column `reps` counts the others."
      )
    },
    findings, if (!is.null(problems)) "The attribute `problems` has the counts for each design."
  )
  if (length(lines) > 0) caution(lines)
}

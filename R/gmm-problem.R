# From a user's moments and their arguments to a plain list that the GMM functions share.

# `frame` is the environment of the exported function, and `first` the name of its argument with
# the parameters. There must be `spare` more moments than parameters.
gmm_problem <- function(frame, first, spare) {
  given <- Filter(function(name) !eval(call("missing", as.name(name)), frame), intersect(
    c("moments", "data", first, "lower", "upper", "gradient", "weight"), names(frame)
  ))
  read <- function(name) or_refuse(frame[[name]], sprintf("`%s` could not be evaluated.", name))
  if ("moments" %in% given && inherits(read("moments"), "gmm_fit")) {
    problem <- fitted_problem(read("moments"), setdiff(given, "moments"), read, first)
  } else {
    if (!all(c("moments", "data", first) %in% given)) {
      refuse(sprintf("`moments`, `data` and `%s` must all be given.", first))
    }
    problem <- list(
      moments = check_function(read("moments"), "moments", "a function of theta and data"),
      gradient = if (!is.null(read("gradient"))) {
        check_function(read("gradient"), "gradient", "a function or NULL")
      },
      data = read("data"), data.name = short_name(substitute(data, frame)), weight = read("weight"),
      region = check_region(read(first), read("lower"), read("upper"), first)
    )
  }
  start <- problem$region$start
  user <- user_functions(problem$moments, problem$gradient, problem[["data"]], start)
  check_at_start(user, first, spare)
  problem$shapes <- user$shapes
  problem$labels <- make.unique(fill_names(names(start), length(start), "theta"))
  problem$weight <- check_weight(problem$weight, user$shapes$moments[2], user$labels)
  dependence <- moment_dependence(
    read("cluster"), read("hac"), problem[["data"]], user$shapes$moments[1]
  )
  if (length(dependence) > 0) problem[dependence_fields()] <- NULL
  with_bandwidth(c(problem, dependence), moment_bandwidth)
}

check_function <- function(value, name, rule) check_that(is.function(value), name, rule, value)

# A fit's own problem; a null value takes the place of its start.
fitted_problem <- function(fit, given, read, first) {
  for (name in setdiff(given, "theta0")) {
    refuse(
      sprintf("`%s` applies only when `moments` is a function.", name),
      "A fit already has its data, start, bounds, gradient and weight.",
      "Name the other arguments, or fit again."
    )
  }
  problem <- fit$problem
  if (first == "theta0") {
    if (!first %in% given) refuse("`theta0` must be given.")
    start <- problem$region$start
    theta0 <- with_free_estimates(read(first), read("parm"), fit)
    holds <- is.numeric(theta0) && length(theta0) == length(start) && all(is.finite(theta0))
    check_that(holds, first, count_of(length(start), "finite number"), theta0)
    start[] <- check_bound(theta0, first, fit$coefficients)
    problem$region <- check_region(start, problem$region$lower, problem$region$upper, first)
  }
  problem
}

# A fit's estimates start the search over the parameters outside `parm`, if `theta0` omits them.
with_free_estimates <- function(theta0, parm, fit) {
  estimates <- fit$coefficients
  parm <- check_parameters(parm, names(estimates), "parameter")
  if (is.null(parm) || length(theta0) == length(estimates)) {
    return(theta0)
  }
  holds <- is.numeric(theta0) && length(theta0) == length(parm) && all(is.finite(theta0))
  check_that(holds, "theta0", "a finite number for each name in `parm`, or each parameter", theta0)
  replace(estimates, parm, check_bound(theta0, "theta0", estimates[parm]))
}

# Runs a procedure that asks for the problem's moments.
run_gmm <- function(procedure, problem, inputs, threads = 1L, progress = FALSE) {
  start <- problem$region$start
  user <- user_functions(problem$moments, problem$gradient, problem[["data"]], start)
  user$shapes <- problem$shapes
  on.exit(report_warnings(user))
  inputs <- c(inputs, lapply(problem$region, unname), dependence_inputs(problem), list(
    gradient = !is.null(problem$gradient), rows = problem$shapes$moments[1], weight = problem$weight
  ))
  run_engine(procedure, inputs, threads, progress, function(asked) answer_user(user, asked))
}

# What a record keeps of the problem; the clusters and times are in the fingerprint.
problem_options <- function(problem) {
  c(problem$region, if (!is.null(problem$weight)) list(weight = as.vector(problem$weight)))
}

check_weight <- function(weight, size, labels) {
  if (is.null(weight)) {
    return(NULL)
  }
  plain <- numeric_matrix_or_null(weight)
  if (!identical(dim(plain), c(size, size)) || !all(is.finite(plain))) {
    refuse(
      sprintf("`weight` must be a finite matrix of %d by %d, as there are so many moments.",
              size, size),
      sprintf("It is %s.", (if (is.matrix(weight)) describe_shape else describe_value)(weight)),
      "It weights the moments in the first step. Weight the rows inside `moments`."
    )
  }
  named <- colnames(plain)
  if (setequal(named, labels) && !identical(named, labels)) {
    refuse(
      "The columns of `weight` must be in the order of the moments.",
      sprintf("They are %s, and the moments %s.", quote_names(named), quote_names(labels))
    )
  }
  # solve() leaves the two triangles a little apart.
  scales <- sqrt(abs(diag(plain)))
  if (any(abs(plain - t(plain)) > 1e-6 * scales %o% scales)) {
    refuse("`weight` must be symmetric.", "It differs from its transpose.")
  }
  unname(plain + t(plain)) / 2
}

# `cluster` and `hac` as a linear model holds them, for the rows that the moments have.
moment_dependence <- function(cluster, hac, data, rows) {
  if (is.null(cluster) && is.null(hac)) {
    return(list())
  }
  columns <- if (is.list(data) || is.environment(data) || length(dim(data)) == 2) check_data(data)
  hac <- check_hac(hac)
  labels <- cluster_labels(cluster, columns)
  check_one_dependence(labels, hac)
  if (is.null(hac)) {
    return(list(cluster = cluster_codes(check_row_labels(labels, "cluster", rows))))
  }
  periods <- hac_periods(hac, columns)
  if (!is.null(periods)) check_row_labels(periods, periods_name(hac), rows)
  model <- list(y = seq_len(rows), source = list(rows = seq_len(rows)))
  with_hac(model, hac, periods, if (NROW(columns) >= rows) columns)["hac"]
}

check_row_labels <- function(labels, name, rows) {
  if (NROW(labels) != rows || anyNA(labels)) {
    refuse(
      sprintf("`%s` must label each of the %s of the moments.", name, count_of(rows, "row")),
      if (anyNA(labels)) {
        sprintf("It is missing in %s.", count_unlabelled(labels))
      } else {
        sprintf("It labels %s.", count_of(NROW(labels), "row"))
      },
      "Remove incomplete rows from `data`, or give a vector for the rows that `moments` keeps."
    )
  }
  labels
}

note_dependence <- function(problem) {
  dependence <- dependence_of(problem)$words
  c(
    if (!is.null(dependence)) sprintf("The variance allows for dependent rows: %s.", dependence),
    dependence_of(problem)$variance_note
  )
}

check_region <- function(start, lower, upper, name) {
  holds <- is.numeric(start) && length(start) %in% seq_len(limits$parameters)
  rule <- sprintf("from 1 to %d finite numbers", limits$parameters)
  check_that(holds && all(is.finite(start)), name, rule, start)
  start <- stats::setNames(as.double(start), names(start))
  lower <- check_bound(lower, "lower", start)
  upper <- check_bound(upper, "upper", start)
  wrong <- which(!(lower < upper & lower <= start & start <= upper))[1]
  if (!is.na(wrong)) {
    refuse(
      sprintf("`%s` must lie between `lower` and `upper`, and `lower` below `upper`.", name),
      sprintf("Parameter %d starts at %g, with bounds %g and %g.", wrong, start[wrong],
              lower[wrong], upper[wrong])
    )
  }
  list(start = start, lower = lower, upper = upper)
}

# Names are matched to those of `start`, so that a bound never lands on the wrong parameter.
check_bound <- function(bound, name, start) {
  holds <- is.numeric(bound) && length(bound) %in% c(1, length(start)) && !anyNA(bound)
  check_that(holds, name, "one number, or one for each parameter", bound)
  if (!is.null(names(bound)) && !is.null(names(start)) && !identical(names(bound), names(start))) {
    at <- match(names(start), names(bound))
    if (anyNA(at) || anyDuplicated(at)) {
      refuse(
        sprintf("The names of `%s` must be %s.", name, quote_names(names(start))),
        sprintf("They are %s.", quote_names(names(bound)))
      )
    }
    bound <- bound[at]
  }
  rep_len(as.double(bound), length(start))
}

note_bounds <- function(estimate, problem, effect) {
  region <- problem$region
  gap <- pmin(estimate - region$lower, region$upper - estimate)
  bound <- gap <= 1e-10 * pmax(abs(estimate), abs(region$start))
  if (any(bound)) {
    sprintf("The estimate of %s is on a bound, %s.", quote_names(problem$labels[bound]), effect)
  }
}

# Lags and time series among a model's variables. stats::lag() moves a series' times and leaves its
# values in place, so a model that went by position would see no lag at all.

is_series <- function(x) inherits(x, c("ts", "zoo"))

# An object read from a file arrives without its methods.
load_series_methods <- function(x) {
  if (inherits(x, "zoo")) loadNamespace(if (inherits(x, "xts")) "xts" else "zoo")
}

# Other functions of that name, such as dplyr's, shift the values themselves.
is_stats_lag <- function(call, home) {
  is_call_to(call, "lag") && identical(stats::lag, if (is.symbol(call[[1]])) {
    get0("lag", home, mode = "function")
  } else {
    try_in(call[[1]], NULL, home)
  })
}

# The expression with lags that shift values. check_data() keeps the times of the data.
with_time_lags <- function(expression, data, home) {
  if (inherits(data, "pdata.frame") && length(calls_to(expression, panel_functions)) > 0) {
    return(as.call(list(function() panel_values(expression, data, home))))
  }
  if (!is.call(expression) || !"lag" %in% all.names(expression)) {
    return(expression)
  }
  written <- expression
  for (k in which(vapply(as.list(expression), is.call, NA))) {
    expression[[k]] <- with_time_lags(expression[[k]], data, home)
  }
  if (is_stats_lag(written, home)) {
    expression[[1]] <- function(x, ...) shift_values(x, attr(data, "econboot_series"), written, ...)
  }
  expression
}

panel_functions <- c("lag", "lead", "diff", "Within", "Between", "Sum")

# The columns of a pdata.frame know their units and times only when plm takes them out. The
# functions are plm's too, since dplyr's would shift values from one unit to the next.
panel_values <- function(expression, data, home) {
  or_refuse(loadNamespace("plm"), "Lags and differences in a `pdata.frame` need the plm package.")
  used <- stats::setNames(nm = intersect(all.vars(expression), names(data)))
  scope <- list2env(list(lag = plm::lag, lead = plm::lead), parent = home)
  values <- eval(expression, lapply(used, function(name) data[[name]]), scope)
  structure(values, index = NULL, names = NULL, class = if (is.factor(values)) {
    setdiff(class(values), "pseries")
  })
}

# Each class keeps its own sign: one period back is k = 1 for xts, and k = -1 for ts and zoo.
shift_values <- function(x, series, written, ...) {
  load_series_methods(x)
  if (is_series(x)) {
    return(at_times_of(stats::lag(x, ...), x))
  }
  if (has_lag_method(x)) {
    return(stats::lag(x, ...))
  }
  if (is.null(series) || NROW(x) != NROW(series)) refuse_lag(deparse1(written))
  series[] <- seq_len(NROW(series))
  rows <- at_times_of(stats::lag(series, ...), series)
  shifted <- take_rows(x, as.vector(rows))
  if (NCOL(rows) > 1) matrix(shifted, NROW(rows)) else shifted
}

has_lag_method <- function(x) {
  is.object(x) && any(vapply(class(x), function(class) {
    !is.null(utils::getS3method("lag", class, optional = TRUE, envir = asNamespace("stats")))
  }, NA))
}

refuse_lag <- function(name) {
  refuse(
    "A lag must come from a time series, and meet others by their times.",
    sprintf("%s would not be shifted against the other variables.", quote_names(name)),
    "Give the data as `ts`, `zoo` or `xts`, or make the lagged column first: `c(NA, head(x, -1))`."
  )
}

take_rows <- function(x, rows) if (is.null(dim(x))) x[rows] else x[rows, , drop = FALSE]

series_times <- function(x) {
  load_series_methods(x)
  times <- if (stats::is.ts(x)) stats::time(x) else zoo::index(x)
  if (is.character(times)) times else round(as.double(times), 6)
}

# The series `x` in the periods of `target`, with NA where it has no value.
at_times_of <- function(x, target) {
  times <- lapply(list(x, target), series_times)
  if (identical(times[[1]], times[[2]])) {
    return(x)
  }
  values <- take_rows(if (stats::is.ts(x)) unclass(x) else zoo::coredata(x),
                      match(times[[2]], times[[1]]))
  if (!stats::is.ts(target)) {
    return(zoo::zoo(values, zoo::index(target)))
  }
  stats::ts(values, start = stats::tsp(target)[1], frequency = stats::frequency(target))
}

# Puts named `values` in the periods of the first, the response. `written` has their expressions.
align_series <- function(values, written) {
  check_no_idle_lag(values)
  timed <- which(vapply(values, is_series, NA))
  times <- lapply(values[timed], series_times)
  moved <- timed[!vapply(times, identical, NA, times[1][[1]])]
  if (length(moved) == 0 || is_paired_by_position(values[timed], times, written)) {
    return(values)
  }
  if (timed[1] != 1) refuse_lag(names(values)[moved[1]])
  check_frequencies(values[timed])
  inform(
    "Aligned ", quote_names(names(values)[moved]), " by time with ", quote_names(names(values)[1]),
    "."
  )
  replace(values, moved, lapply(values[moved], at_times_of, values[[1]]))
}

# stats::lag() leaves this mark on a vector that had no times.
check_no_idle_lag <- function(values) {
  is_idle <- function(x) !is_series(x) && isTRUE(attr(x, "tsp")[1] != 1)
  for (name in names(Filter(is_idle, values))) refuse_lag(name)
}

# Series of one length that were cut to lag one another, or whose clocks have nothing in common.
is_paired_by_position <- function(series, times, written) {
  called <- all.names(as.expression(written))
  shared <- vapply(times, function(own) identical(own, times[[1]]) || !any(own %in% times[[1]]), NA)
  length(unique(vapply(series, NROW, 0))) == 1 && !"lag" %in% called &&
    (all(shared) || any(c("[", "window", "head", "tail") %in% called))
}

check_frequencies <- function(series) {
  frequencies <- vapply(Filter(stats::is.ts, series), stats::frequency, 0)
  other <- which(frequencies != frequencies[1])[1]
  if (!is.na(other)) {
    refuse(
      "The time series of a model must have one frequency.",
      sprintf("%s has %g, and %s has %g.", quote_names(names(frequencies)[1]), frequencies[1],
              quote_names(names(frequencies)[other]), frequencies[other]),
      "Convert them with `aggregate()`."
    )
  }
}

# The arguments of iv_matrices() arrive evaluated, so only their expressions show a lost lag.
check_lags_kept <- function(values, written, caller) {
  for (name in names(written)) {
    meets <- is_series(values[[1]]) & has_times(values[[name]])
    for (call in calls_to(written[[name]], "lag")) check_lag_kept(call, meets, caller)
  }
}

check_lag_kept <- function(call, meets, caller) {
  lagged <- if (is_stats_lag(call, caller)) try_in(call, NULL, caller)
  unmoved <- !is.null(attr(lagged, "tsp"))
  if (unmoved && !(meets && is_series(lagged))) refuse_lag(deparse1(call))
}

has_times <- function(x) if (is.data.frame(x)) any(vapply(x, is_series, NA)) else is_series(x)

# align_series() for values of which some are data frames, with a series in any column.
align_parts <- function(values, written) {
  values <- align_series(values, written)
  for (k in which(vapply(values, is.data.frame, NA))) {
    columns <- c(values[1], as.list(values[[k]]))
    aligned <- align_series(columns, written)
    if (!identical(aligned, columns)) {
      values[[k]] <- or_refuse(list2DF(aligned[-1]), "Columns must cover the same periods.")
    }
  }
  values
}

# Errors that are related over time: reading `hac`, and each row's period.

lag_kernels <- c(bartlett = "Bartlett", parzen = "Parzen", qs = "quadratic spectral")

dependence_kinds$hac <- list(field = "hac", describe = function(hac, model) {
  if (!is.null(hac[["unit"]])) {
    return(NULL)
  }
  counts <- tabulate(hac$time + 1L)
  words <- describe_lags(if (any(counts > 1)) "Driscoll-Kraay" else "HAC", hac)
  # The variance rests on stretches of one bandwidth, much as another does on clusters.
  units <- sum(counts > 0) / max(1, hac$bandwidth)
  list(
    inputs = hac_inputs(hac), abilities = "resample_blocks", vcov = "HAC",
    adjective = "Autocorrelation-robust", words = words, detail = words, units = units,
    block_length = min(length(counts), ceiling(hac$bandwidth)), periods = length(counts),
    unit = "block", robust_to = paste0("serial correlation (", words, ")"),
    source = if (any(counts > 1)) "Driscoll and Kraay 1998" else "Newey and West 1987",
    degrees = if (isTRUE(hac[["adjusted"]])) sum(counts > 0) - 1,
    variance_note = if (isTRUE(units < 10)) {
      paste(
        "The periods are fewer than ten bandwidths, so the variance is unreliable and likely too",
        "small."
      )
    },
    undrawn_note = paste(
      "No bootstrap here is valid under `hac`, so the answer is asymptotic.",
      "It is unreliable if the series is short or very persistent."
    )
  )
})

describe_lags <- function(kind, hac) {
  paste0(
    kind, ", ", lag_kernels[[hac$kernel]], " kernel with bandwidth ",
    format(hac$bandwidth, digits = 4), if (is_automatic(hac)) " (automatic)"
  )
}

hac_inputs <- function(hac) list(cluster = NULL, hac = hac[names(hac) != "automatic"])

# A list of `bandwidth`, `kernel` and perhaps `time` and `unit`; or NULL. A bandwidth that is still
# to be chosen is NA. The lags of a fit from feols() are also `adjusted`: they keep its small-sample
# factor and degrees, which update() passes on as an attribute.
check_hac <- function(hac) {
  if (is.null(hac)) {
    return(NULL)
  }
  if (is.character(hac)) {
    rule <- "a number of lags, \"auto\" or a list"
    hac <- list(bandwidth = check_that(asks_automatic(hac), "hac", rule, hac))
  }
  if (!is.list(hac)) {
    lags <- check_whole(hac, "hac", 0, limits$rows)
    return(list(bandwidth = lags + 1, kernel = "bartlett"))
  }
  parts <- c("bandwidth", "kernel", "time", "unit")
  holds <- all(names(hac) %in% parts) && !anyDuplicated(names(hac)) && "bandwidth" %in% names(hac)
  rule <- "a number of lags, or a list of `bandwidth` and, if wanted, `kernel`, `time` and `unit`"
  check_that(holds, "hac", rule, hac)
  kernel <- check_choice(hac[["kernel"]] %||% "bartlett", "hac$kernel", names(lag_kernels))
  checked <- list(
    bandwidth = check_bandwidth(hac$bandwidth, kernel), kernel = kernel, time = hac[["time"]]
  )
  checked$unit <- check_panel_unit(hac)
  c(checked, adjusted = attr(hac, "adjusted"))
}

# The argument that gives a model's `hac` again; `spread` moves a vector to the rows of the data.
hac_argument <- function(hac, spread) {
  bandwidth <- if (is_automatic(hac)) "auto" else hac$bandwidth
  given <- list(time = spread(hac$time), kernel = hac$kernel, bandwidth = bandwidth)
  given$unit <- spread(hac[["unit"]])
  structure(given, adjusted = hac[["adjusted"]])
}

hac_of_rows <- function(hac, rows) {
  by_row <- intersect(c("time", "unit"), names(hac))
  replace(hac, by_row, lapply(hac[by_row], `[`, rows))
}

# The period of every row of the data, or NULL if `hac` gives no times. See also panel_periods().
hac_periods <- function(hac, data) {
  time <- dependence_variable(hac[["time"]], "hac$time", "`~year`", data)
  periods <- if (!is.null(time)) as_periods(time_numbers(plain_variable(time)))
  if (is.null(hac[["unit"]])) periods else panel_periods(periods, hac_units(hac, data))
}

periods_name <- function(hac) if (is.null(hac[["unit"]])) "hac$time" else "hac"

time_numbers <- function(time) {
  if (inherits(time, "POSIXt")) {
    parts <- as.POSIXlt(time)
    midnight <- all(parts$hour == 0 & parts$min == 0 & parts$sec == 0, na.rm = TRUE)
    time <- if (midnight) as.Date(parts) else as.double(as.POSIXct(time))
  }
  if (inherits(time, "Date")) {
    return(calendar_numbers(time))
  }
  holds <- is.numeric(unclass(time)) && !is.factor(time) && !any(is.infinite(time))
  check_that(holds, "hac$time", "finite numbers or dates; convert text with `as.Date()`", time)
  as.double(unclass(time))
}

# Months differ in length, so dates that lie four weeks or more apart count in months.
calendar_numbers <- function(dates) {
  distinct <- sort(unique(dates))
  months <- 12 * as.POSIXlt(distinct)$year + as.POSIXlt(distinct)$mon
  monthly <- !anyDuplicated(months) && all(diff(as.double(distinct)) >= 25)
  if (monthly) months[match(dates, distinct)] else as.double(dates)
}

# One period is the longest step that divides every difference between times.
as_periods <- function(time) {
  distinct <- sort(unique(time))
  gaps <- unique(diff(distinct))
  if (length(gaps) == 0) refuse("`hac$time` must have at least two different times.")
  # Fractions such as 1990.083 come rounded.
  whole <- all(gaps == round(gaps))
  step <- if (whole) Reduce(common_divisor, gaps) else min(gaps)
  steps <- diff(distinct) / step
  if (any(abs(steps - round(steps)) > 0.15) || sum(steps) > limits$rows) {
    refuse(
      "`hac$time` must count periods of one length, and at most ten million of them.",
      sprintf("Its steps run from %g to %g.", min(gaps), max(gaps)),
      "Give the periods' numbers, such as `12 * year + month`."
    )
  }
  as.integer(cumsum(c(0, round(steps))))[match(time, distinct)]
}

common_divisor <- function(a, b) if (b == 0) a else common_divisor(b, a %% b)

# `periods` are those of the model's rows. Without them the rows follow each other, but one with a
# missing value leaves a gap.
with_hac <- function(model, hac, periods, data) {
  if (is.null(hac)) {
    return(model)
  }
  if (is.null(periods)) {
    caution_row_order(data, model$source$rows)
    periods <- setdiff(seq_len(length(model$y) + length(model$na.action)), model$na.action)
    if (any(diff(model$source$rows) > diff(periods))) {
      inform("`hac` takes the rows that are left as consecutive; give `time` to keep their gaps.")
    }
  }
  if (is.null(hac[["unit"]])) {
    periods <- periods - min(periods)
    shared <- "Some rows share a time, and are summed first as Driscoll and Kraay do."
    report_periods(periods, periods, shared)
    model$hac <- list(time = periods, kernel = hac$kernel, bandwidth = hac$bandwidth)
    model$hac$adjusted <- hac[["adjusted"]]
    caution_idle_bandwidth(model$hac)
  } else {
    model$hac <- panel_hac(hac, periods)
  }
  # Other kinds of model need more than they hold here, and choose their bandwidth themselves.
  if (inherits(model, "econboot_model")) with_bandwidth(model, linear_bandwidth) else model
}

# A bandwidth of one or less asks for no lags.
caution_idle_bandwidth <- function(hac) {
  nearest <- min(diff(sort(unique(hac$time))))
  if (isTRUE(hac$bandwidth > 1) && nearest >= hac$bandwidth) {
    kind <- if (anyDuplicated(hac$time)) "clustered by time" else "HC0"
    caution(
      sprintf(
        "No two times lie within the bandwidth of %s periods, so the errors are %s%s.",
        format(hac$bandwidth, digits = 4), if (hac$kernel == "qs") "nearly " else "", kind
      ),
      sprintf(
        "The nearest are %s apart; dates at uneven steps count in days.",
        count_of(nearest, "period")
      ),
      "Widen the bandwidth, or number the times 1, 2, 3 to count lags in observations."
    )
  }
}

report_periods <- function(periods, cells, shared) {
  counts <- tabulate(periods + 1L)
  if (length(counts) < 2) refuse("`hac` needs at least two periods.", "The rows used have one.")
  if (anyDuplicated(cells)) inform(shared)
  if (any(counts == 0)) {
    inform(
      "There is no row for ", format_count(sum(counts == 0)), " of ",
      count_of(length(counts), "period"), "; lags count every period."
    )
  }
}

# Columns that look like times, from the coarsest to the finest, must put the rows in order.
caution_row_order <- function(data, rows) {
  if (!is.data.frame(data)) {
    return(invisible())
  }
  dated <- vapply(data, inherits, NA, date_classes) | grepl(date_names, names(data), TRUE)
  columns <- Filter(Negate(is.null), lapply(data[dated], as_times))
  if (length(columns) == 0) {
    return(caution_restarts(data, rows))
  }
  rank <- match(tolower(names(columns)), c("year", "quarter", "month", "week"), nomatch = 5)
  columns <- lapply(columns[order(rank)], `[`, rows)
  in_order <- function(columns) {
    sorted <- do.call(order, c(unname(columns), method = "radix"))
    !is.unsorted(sorted) && !anyDuplicated(list2DF(columns))
  }
  alone <- vapply(seq_along(columns), function(k) in_order(columns[k]), NA)
  if (!any(alone) && !in_order(columns)) {
    caution(
      sprintf("`hac` takes the rows in their order, but %s repeats or is not sorted.",
              quote_names(names(columns))),
      sprintf("Give the times, as in `hac = list(bandwidth = 5, time = ~%s)`.", names(columns)[1])
    )
  }
}

# Without a column that is known as a time, a panel shows in one that counts through its periods.
caution_restarts <- function(data, rows) {
  found <- names(Filter(function(column) restarts(column, rows), as.list(data)))
  if (length(found) > 0) {
    caution(
      sprintf(
        "`hac` takes the rows as one series, but %s rises and starts again, as in a panel.",
        quote_names(found)
      ),
      sprintf("If it holds the times, use `hac = list(bandwidth = 5, time = ~%s)`.", found[1])
    )
  }
}

# Most rows go on to the next value, none repeats the last, and the values come round again.
restarts <- function(column, rows) {
  values <- if (NCOL(column) == 1) unclass(plain_variable(column))
  values <- if (is.numeric(values)) as.vector(stats::na.omit(values[rows]))
  distinct <- unique(values)
  if (length(distinct) > length(values) / 1.5 || all(distinct %in% 0:1)) {
    return(FALSE)
  }
  steps <- diff(match(values, sort(distinct)))
  all(steps != 0) && mean(steps == 1) >= 0.5
}

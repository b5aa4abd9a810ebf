#' Newey-West errors within the units of a panel
#'
#' What if each unit's errors are correlated over time, and different units are unrelated?
#' `hac = list(bandwidth = 3, time = ~year, unit = ~state)` allows for that, with two lags. It is
#' `NW(2) ~ state + year` of fixest, and a fit from `feols()` brings those errors along.
#'
#' # When it is valid
#'
#' The units must be independent, and each unit's errors must be nearly unrelated beyond the
#' bandwidth. Both often fail.
#'
#' * **Persistent errors** make the standard errors too small, however many units there are. In our
#'   simulations with 50 units, their fixed effects and an autocorrelation of 0.7, the t-test
#'   rejected 4 to 11% of true nulls at the 5% level, against 3 to 6% with `cluster` by the unit.
#'   With thirty units or more, prefer clusters; a result then says so. This kind is for a few long
#'   series.
#' * **Shocks that are common to the units** took that rate to about 60%, as they did for clusters.
#'   Time effects remove such a shock only if it moves all units alike. Otherwise leave `unit` out,
#'   which gives the errors of Driscoll and Kraay, and needs many periods.
#'
#' See `lags.md` in `system.file("simulations", package = "econboot")`.
#'
#' # What uses it
#'
#' Fits, first stages, the measures of [iv_strength()], [hansen_test()], [c_test()], the robust
#' [ar_test()], [k_test()], [clr_test()] and [dwh_test()], [partial_lm()] and the GMM functions all
#' use it. No bootstrap here keeps this dependence, so tests make no draws, give their asymptotic
#' answer and say so. The leave-out, jackknife and homoskedastic procedures refuse it.
#'
#' # Conventions
#'
#' The variance is the sum of each unit's own sum over pairs of periods, with `bandwidth`, `kernel`
#' and `time` as in [econboot_dependence]. `unit` is a formula, a column's name or a vector, and
#' `~a^b` makes a unit of each pair. The panel may be unbalanced and in any order. Rows that share
#' both unit and time are summed first, with a message.
#'
#' With n rows, T periods that have a row, and k coefficients and fixed effects, a fit's variance is
#' multiplied by T / (T - 1) times (n - 1) / (n - k), and its t-ratios have T - 1 degrees of
#' freedom, as in fixest. A period in which no unit has a row counts as a lag, except in a fit from
#' `feols()`, which keeps fixest's calendar.
#'
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("Grunfeld", package = "AER")
#' lags <- list(bandwidth = 3, time = ~year, unit = ~firm)
#' summary(iv_fit(invest ~ value + capital, Grunfeld, absorb = ~firm, hac = lags))
#' @name econboot_panels
NULL

dependence_kinds$panel <- list(field = "hac", describe = function(hac, model) {
  if (is.null(hac[["unit"]])) {
    return(NULL)
  }
  periods <- tabulate(hac$unit[!duplicated(panel_key(hac$time, hac$unit))])
  periods <- periods[periods > 0]
  words <- describe_lags(paste("HAC within", count_of(length(periods), "unit")), hac)
  # The variance rests on each unit's stretches of one bandwidth.
  stretches <- sum(pmax(1, periods / max(1, hac$bandwidth)))
  list(
    inputs = hac_inputs(hac), abilities = character(), vcov = "HAC",
    adjective = "Autocorrelation-robust", words = words, detail = words, units = stretches,
    unit = "unit", robust_to = paste0("serial correlation (", words, ")"),
    source = "Newey and West 1987",
    degrees = length(unique(hac$time)) - 1, variance_note = panel_note(periods, stretches),
    undrawn_note = paste(
      "No bootstrap here is valid under `hac` with `unit`, so the answer is asymptotic.",
      "It needs units that share no shocks."
    )
  )
})

# The bounds are from inst/simulations/lags.md.
panel_note <- function(periods, stretches) {
  if (isTRUE(stretches < 10)) {
    paste(
      "The units' periods are fewer than ten bandwidths in all, so the variance is unreliable and",
      "likely too small."
    )
  } else if (length(periods) >= 30) {
    sprintf(
      "The variance is too small if errors persist beyond the bandwidth. With %s, %s.",
      count_of(length(periods), "unit"), "`cluster` by the unit is safer"
    )
  }
}

check_panel_unit <- function(hac) {
  if (!is.null(hac[["unit"]]) && is.null(hac[["time"]])) {
    refuse(
      "`hac$unit` needs `hac$time`.",
      "Give both, as in `hac = list(bandwidth = 3, time = ~year, unit = ~state)`."
    )
  }
  hac[["unit"]]
}

hac_units <- function(hac, data) {
  hac_variable(hac, "unit", "`~state`", data, function(expression, data, home) {
    parts <- lapply(split_at(expression, "^"), evaluate_expression, data, home, TRUE)
    if (length(parts) > 1) Reduce(pair_labels, lapply(parts, plain_labels)) else parts[[1]]
  })
}

# One number for each row's period and unit, so that the two pass through the choice of rows as the
# periods of a series do. It is missing if either is.
panel_periods <- function(periods, units) {
  units <- plain_labels(check_length(units, "hac$unit", length(periods)))
  panel_key(periods, replace(cluster_codes(units), is.na(units), NA))
}

panel_key <- function(periods, codes) periods + unit_stride * codes

# More than there can be periods.
unit_stride <- 2^24

# What a model stores, from the panel_periods() of its rows.
panel_hac <- function(hac, keys) {
  time <- as.integer(keys %% unit_stride)
  time <- time - min(time)
  report_periods(time, keys, "Some rows share both unit and time, and are summed first.")
  if (isTRUE(hac$bandwidth > 1) && !any(diff(sort(unique(keys))) < hac$bandwidth)) {
    caution(
      sprintf(
        "No unit has two times within the bandwidth of %s periods, so its lags count for %s.",
        format(hac$bandwidth, digits = 4), if (hac$kernel == "qs") "little" else "nothing"
      ),
      "Check `unit`, widen the bandwidth, or number the times 1, 2, 3."
    )
  }
  c(list(unit = cluster_codes(keys %/% unit_stride), time = time), hac[c("kernel", "bandwidth")])
}

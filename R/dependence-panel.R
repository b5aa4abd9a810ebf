#' Newey-West errors within the units of a panel
#'
#' How precise is an estimate if each unit's errors are correlated over time, and different units
#' are independent? `hac = list(bandwidth = 3, time = ~year, unit = ~state)` gives panel Newey-West
#' standard errors with two lags. They equal `NW(2) ~ state + year` in fixest, and a fit from
#' `feols()` keeps such errors.
#'
#' @section When it is valid:
#' The units must be independent, and each unit's errors must be nearly uncorrelated beyond the
#' bandwidth. Both conditions often fail.
#'
#' * **Persistent errors** make the standard errors too small, however many units there are. We
#'   simulated 50 units with fixed effects and an autocorrelation of 0.7. At the 5% level the t-test
#'   rejected 4 to 11% of true null hypotheses, against 3 to 6% when clustered by unit. With thirty
#'   units or more, cluster by unit instead, as the printout then advises. Panel Newey-West errors
#'   are meant for a few long series.
#' * **Shocks that are common to the units** raised that rate to about 60%, with clustered errors
#'   too. Time effects remove such a shock only if it moves all units alike. Otherwise leave `unit`
#'   out, which gives Driscoll-Kraay errors and needs many periods.
#'
#' These simulations are in `lags.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section Which functions allow it:
#' These errors work with fits, first stages, [iv_strength()], [hansen_test()], [c_test()],
#' [partial_lm()] and the GMM functions, and with the robust forms of [ar_test()], [k_test()],
#' [clr_test()] and [dwh_test()]. None of our bootstraps preserves this dependence, so each test
#' gives its asymptotic p-value and says so. The leave-out, jackknife and homoskedastic procedures
#' refuse it.
#'
#' @section Conventions:
#' The variance adds up each unit's own Newey-West sum, with `bandwidth`, `kernel` and `time` as in
#' [econboot_dependence]. `unit` is a formula, a column's name or a vector, and `~a^b` makes a unit
#' of each pair. The panel may be unbalanced and in any order. Observations that share both unit and
#' time are summed first, with a message.
#'
#' Let there be n observations, T periods with an observation, and k coefficients and fixed effects.
#' As in fixest, the variance of a fit is multiplied by `T / (T - 1)` and by `(n - 1) / (n - k)`,
#' and its t-ratios have `T - 1` degrees of freedom. A period in which no unit is observed still
#' counts as a lag, except in a fit from `feols()`, which keeps fixest's way of counting periods.
#'
#' @references
#' Newey, W. K. and West, K. D. (1987). A simple, positive semi-definite, heteroskedasticity and
#' autocorrelation consistent covariance matrix. *Econometrica* 55, 703-708.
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
  evaluate <- function(expression, data, home) {
    parts <- lapply(split_at(expression, "^"), evaluate_expression, data, home, TRUE)
    if (length(parts) > 1) Reduce(pair_labels, lapply(parts, plain_labels)) else parts[[1]]
  }
  dependence_variable(hac[["unit"]], "hac$unit", "`~state`", data, evaluate)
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

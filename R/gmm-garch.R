#' Test for common GARCH features
#'
#' Does some portfolio of these assets have a constant conditional variance, although the volatility
#' of each asset moves over time? It does when the volatilities are driven by fewer factors than
#' there are assets. The null hypothesis is that such a portfolio exists. The test is Hansen's J
#' with a corrected bootstrap, because here the chi-squared test and the standard bootstrap reject
#' too often.
#'
#' @section When it is valid:
#' The returns must be stationary, with a conditional mean of zero and finite eighth moments. They
#' are used as given, so if they are predictable, pass the residuals of a model for the mean. The
#' portfolio weights converge only at the fourth root of the sample size, so the test needs
#' thousands of periods. When several portfolios have a constant variance, the corrected bootstraps
#' are conservative and the weights mean little.
#'
#' Power falls quickly as assets are added, because a wide portfolio dilutes the volatility of each.
#' With ten assets, expect the test to reject very seldom. Our simulations of size and power are in
#' `gmm.md` and `ordinary.md` in the folder `system.file("simulations", package = "econboot")`.
#'
#' @section Which p-value to read:
#' The default bootstrap keeps its size. In our simulations, however, it mostly has less power than
#' even the conservative chi-squared test labelled `bound`, which is valid for any Jacobian. The
#' printout therefore gives both, with a note when they disagree. A rejection by the bound stands,
#' whatever the bootstrap says.
#'
#' Because the weights sum to one, J changes with the sign and the units of an asset. Quoting one of
#' two exchange rates the other way round can move the p-value from 0.25 to 0.005. The last line of
#' `table`, labelled `least_s`, avoids this when the instruments are the default ones. It minimises
#' the S statistic of [gmm_s_test()] over all portfolios, whatever their weights sum to, and
#' compares it with the chi-squared distribution with one degree of freedom for each instrument. It
#' has less power than the bound. The line is left out, with a note, beyond 12 assets, where its
#' search is unreliable, and beyond 50 instruments, where it is slow.
#'
#' @section What to cite:
#' Cite Dovonon and Goncalves (2014). The use of `least_s` here is our own proposal.
#'
#' @section Timing and missing values:
#' Row t of `instruments` must be known at the end of period t. The function pairs it with the next
#' row of `returns`, so **do not lag the instruments yourself**. For example, `returns^2` gives the
#' default. The last row of `instruments` and the first row of `returns` have no partner.
#'
#' The pairs are formed first, and those with a missing value are then left out, so no return is
#' matched with the wrong lag. Adjacent rows count as consecutive periods, so keep a missing period
#' as a row of `NA`. `nobs` is the number of pairs used, and the `rows` of [resamples()] refer to
#' them.
#'
#' @section The moments:
#' Each moment is an instrument, minus its mean, times the portfolio's squared return in the next
#' period, minus its mean. The portfolio weights sum to one. Under the null hypothesis the Jacobian
#' of these moments is zero at the true weights, which is why J is not chi-squared. A bootstrap draw
#' resamples the pairs of instruments and returns, and keeps both means at their sample values.
#'
#' With two assets each minimum is found exactly. With more, the sample and every draw are searched
#' from many starting values, and beyond about ten assets this may miss the global minimum in some
#' draws. There may be up to 20 assets and 500 instruments.
#'
#' @inheritSection gmm_j_test The statistic and its p-values
#' @param returns Returns, not prices, with a column for each asset and the oldest row first. They
#'   may be a matrix, data frame, `ts`, `zoo` or `xts`. A data frame's date column is set aside. If
#'   that column, or dates as row names, show the rows to be out of order, they are refused.
#' @param instruments Optional instruments in any of those forms, with the same rows as `returns`
#'   and at least as many columns. The default is the squared returns.
#' @inheritParams gmm_j_test
#' @return An [econboot_test]. Its `estimate`, which `coef()` returns, holds the portfolio weights,
#'   named by asset, and `first_step` holds those of the first step. `draws` has a column for each
#'   kind of `bootstrap`.
#' @references Dovonon, P. and Goncalves, S. (2014). Bootstrapping the GMM overidentification test
#'   under first-order underidentification. CIRANO Scientific Series 2014s-25.
#' @seealso [confint.common_garch_test()] for the weights of two assets, and [gmm_j_test()] for
#'   other moments.
#' @examples
#' returns <- diff(log(EuStockMarkets))
#' common_garch_test(returns[, c("DAX", "SMI")], seed = 1)
#'
#' # Absolute returns as instruments, and all three bootstraps on the same resamples
#' common_garch_test(
#'   returns[, 1:3], abs(returns),
#'   bootstrap = c("continuous", "corrected", "standard"), B = 199, seed = 1
#' )$table
#' @export
common_garch_test <- function(returns, instruments = NULL, bootstrap = "continuous",
                              B = 999, # nolint: object_name_linter.
                              alpha = 0.05, seed = NULL, threads = NULL,
                              progress = interactive()) {
  if (missing(returns)) refuse("`returns` must be given.")
  name <- short_name(substitute(returns))
  bootstrap <- check_recentring(bootstrap)
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  returns <- read_series(returns, "returns", 2, limits$assets)
  assets <- colnames(returns$values)
  inputs <- list(returns = returns$values, bootstrap = bootstrap)
  if (!is.null(instruments)) {
    instruments <- read_series(instruments, "instruments", length(assets), limits$moments)
    check_same_periods(instruments, returns)
    inputs$instruments <- instruments$values
  }
  caution_prices(returns$values)
  output <- run_bootstrap("common_garch_test", inputs, settings)
  dropped <- nrow(returns$values) - 1 - output$sizes$rows
  if (dropped > 0) {
    inform("Dropped ", count_of(dropped, "pair"), " of successive periods with a missing value.")
  }
  about <- list(
    method = "Test for common GARCH features", data.name = name,
    null = "some portfolio of the assets has a constant conditional variance",
    rejection = "The assets' volatilities do not come from fewer factors than there are assets.",
    notes = c(
      if (bootstrap[1] == "standard") {
        "Here the Jacobian is zero under the null hypothesis, so this p-value is too small."
      },
      note_bound(output$table, bootstrap[1], settings$alpha),
      note_least_s(output, is.null(instruments))
    )
  )
  new_gmm_test(
    "common_garch_test", output, settings, about, assets, list(bootstrap = bootstrap),
    series = if (length(assets) == 2) inputs[names(inputs) != "bootstrap"]
  )
}

note_bound <- function(table, kind, alpha) {
  rejects <- table$p_value[match(c("bound", kind), table$reference)] < alpha
  if (!anyNA(rejects) && rejects[1] != rejects[2]) {
    paste0(
      "The bound ", if (rejects[1]) "rejects and the bootstrap does not" else "does not reject",
      ". The bound holds for any Jacobian, though it is conservative",
      if (rejects[1] || kind == "continuous") ", and this bootstrap has little power", "."
    )
  }
}

note_least_s <- function(output, default_instruments) {
  at <- match("least_s", output$table$reference)
  if (is.na(at)) {
    return(sprintf("The reference `least_s` is left out, because %s.", output$without_least_s))
  }
  paste0(
    sprintf(
      "The least S over all portfolios is %s, with a conservative p-value of %s (least_s).",
      format_each(output$table$value[at], 5), format_p(output$table$p_value[at], 3)
    ),
    if (default_instruments) " Unlike J, it does not depend on the assets' signs or units."
  )
}

# Prices never change sign, and logarithms of prices stay close to their last value.
caution_prices <- function(returns) {
  suspect <- vapply(seq_len(ncol(returns)), function(j) {
    series <- returns[, j]
    if (anyNA(series)) series <- series[!is.na(series)]
    length(series) > 10 && (min(series) > 0 || stats::var(diff(series)) < stats::var(series) / 5)
  }, NA)
  if (any(suspect)) {
    caution(
      sprintf("`returns` seems to hold prices: %s.", quote_names(colnames(returns)[suspect])),
      "The test needs returns, such as `diff(log(prices))`."
    )
  }
}

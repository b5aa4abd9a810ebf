#' The automatic bandwidth
#'
#' How many lags should Newey-West standard errors allow for? With `hac = "auto"` the data choose,
#' by the rule of Newey and West (1994). If you also give the times, write
#' `hac = list(bandwidth = "auto", time = ~quarter)`. The summary reports the chosen bandwidth, and
#' the fit or test holds it as `bandwidth`. The number of lags is the bandwidth minus one.
#'
#' @section Which bandwidth and test to use:
#' Use [ar_test()] in its default score form, with `hac = "auto"`. If there is one instrument, and
#' both it and the errors are very persistent, use a bandwidth of 1.3 times the square root of the
#' number of periods instead. With several instruments so long a bandwidth leaves little power.
#'
#' We simulated 200 periods of instruments and errors with an autocorrelation of 0.5. At the 5%
#' level, the score form with the automatic bandwidth rejected 6 to 7% of true null hypotheses. With
#' an autocorrelation of 0.85 it rejected 8 to 11%, against 18 to 20% with four lags. The Wald form
#' rejected up to 34% even with the automatic bandwidth, and the t-ratios of a fit are Wald
#' statistics too. See `lags.md` in the folder `system.file("simulations", package = "econboot")`.
#'
#' @section The rule:
#' The rule is for the Bartlett kernel, and other kernels are refused. There is no prewhitening. The
#' rule looks at one series h over T periods, in which the observations of each period are summed,
#' even in a panel with `unit`. Let m be the integer part of `4 (T / 100)^(2/9)`, and let `s_j` be
#' the sum of the products of h with its own lag j. Summing over j from 1 to m, let
#' `q = 2 sum(j s_j) / (s_0 + 2 sum(s_j))`. The bandwidth is one plus the integer part of
#' `1.1447 (T q^2)^(1/3)`, and is at most T.
#'
#' The choice of h is our own. Each term of its sum is first scaled to length one, so the units of
#' the variables do not matter. Their signs do matter when there are several terms.
#'
#' | Model | h is |
#' |---|---|
#' | Instrumental variables | the 2SLS residual times the sum of the fitted endogenous regressors |
#' | Least squares | the residual times the sum of the regressors, other than the constant |
#' | [partial_lm()] | the residual times the sum of the linear regressors |
#' | [gmm_fit()] and its tests | the sum of the moments at the first estimate |
#'
#' For instrumental variables, the controls are first partialled out of the fitted regressors. For
#' least squares the constant and any fixed effects are partialled out of the regressors, and for
#' [partial_lm()] the basis is.
#'
#' The bandwidth is chosen once for a model. Every estimator, test, null value and first stage then
#' uses the same one, and `update()` chooses again. For this reason [gmm_s_test()], which otherwise
#' needs no estimate, searches for one from `theta0`. If it finds none, give the bandwidth as a
#' number.
#'
#' @references
#' Newey, W. K. and West, K. D. (1994). Automatic lag selection in covariance matrix estimation.
#' *Review of Economic Studies* 61, 631-653.
#' @seealso [econboot_dependence]
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("USMacroG", package = "AER")
#' macro <- as.data.frame(diff(log(USMacroG[, c("consumption", "gdp", "government", "invest")])))
#' fit <- iv_fit(consumption ~ gdp | government + invest, macro, hac = "auto")
#' fit$bandwidth
#' ar_test(fit)
#' @name econboot_bandwidth
NULL

asks_automatic <- function(value) identical(unname(value), "auto")

is_automatic <- function(hac) isTRUE(hac[["automatic"]])

# For a result to report; NULL if the user gave it.
chosen_bandwidth <- function(model) if (is_automatic(model[["hac"]])) model$hac$bandwidth

check_bandwidth <- function(bandwidth, kernel) {
  if (!asks_automatic(bandwidth)) {
    holds <- is_number(bandwidth) && bandwidth > 0
    rule <- "a positive number, or \"auto\""
    return(as.double(check_that(holds, "hac$bandwidth", rule, bandwidth)))
  }
  if (kernel != "bartlett") {
    refuse(
      "The automatic bandwidth is for Bartlett's kernel only.",
      sprintf("`hac$kernel` is \"%s\".", kernel), "Leave `kernel` out, or give a number."
    )
  }
  NA_real_
}

# Settles a bandwidth that is still to be chosen. `run` calls the engine on a pilot model, whose
# `hac` gives the periods alone.
with_bandwidth <- function(model, run) {
  if (!anyNA(model[["hac"]]$bandwidth)) {
    return(model)
  }
  pilot <- model
  pilot$hac <- list(time = model$hac$time, kernel = "bartlett", bandwidth = 1)
  model$hac[c("bandwidth", "automatic")] <- list(run(pilot)$bandwidth, TRUE)
  model
}

linear_bandwidth <- function(pilot) run_engine("iv_bandwidth", list(model = model_inputs(pilot)))

# The procedure itself will report what the user's moments warn of.
moment_bandwidth <- function(pilot) {
  tryCatch(
    suppressWarnings(run_gmm("gmm_bandwidth", pilot, list()), classes = "econboot_warning"),
    econboot_input_error = function(error) {
      refuse(error$lines, "The automatic bandwidth needs a first estimate; a number needs none.")
    }
  )
}

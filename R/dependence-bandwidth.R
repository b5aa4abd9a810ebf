#' The automatic bandwidth
#'
#' How many lags should errors that are robust to autocorrelation allow for? `hac = "auto"` lets the
#' data choose, by the rule of Newey and West (1994). With times, write
#' `hac = list(bandwidth = "auto", time = ~quarter)`. A summary gives the bandwidth that was
#' taken, and the fit or test holds it as `bandwidth`; the lags are one fewer.
#'
#' # Which bandwidth and test to use
#'
#' Use the score form of [ar_test()], which is its default, with `hac = "auto"`. With one instrument
#' that is very persistent, as are the errors, take a bandwidth of 1.3 times the square root of the
#' number of periods instead. With several instruments that bandwidth leaves little power.
#'
#' In our simulations of 200 periods, with instruments and errors whose autocorrelation is 0.5, the
#' score form at the automatic bandwidth rejected about 6% of true nulls at the 5% level. With an
#' autocorrelation of 0.85 it rejected 8 to 11%, where four lags gave about 20%. No bandwidth
#' repairs the Wald form, which rejected up to 34%, and a fit's t-ratios are Wald statistics too.
#' See `lags.md` in `system.file("simulations", package = "econboot")`.
#'
#' # The rule
#'
#' The rule is for Bartlett's kernel, and other kernels are refused. Nothing is prewhitened. It
#' looks at one series h over T periods, in which the rows of one period are summed, also in a panel
#' with `unit`. With m the whole part of \eqn{4 (T / 100)^{2/9}} and \eqn{s_j} the sum of
#' \eqn{h_t h_{t+j}}, let \eqn{r = 2 \sum_{j=1}^m j s_j / (s_0 + 2 \sum_{j=1}^m s_j)}. The bandwidth
#' is one more than the whole part of \eqn{1.1447 (T r^2)^{1/3}}, and at most T.
#'
#' The choice of h is our own. Each term of its sum is first scaled to length one, so that the units
#' of the variables do not matter. Where there are several terms, their signs do.
#'
#' | Model | h is |
#' |---|---|
#' | Instrumental variables | the 2SLS residual times the sum of the fitted endogenous regressors |
#' | Least squares | the residual times the sum of the regressors, other than the constant |
#' | [partial_lm()] | the residual times the sum of the linear regressors |
#' | [gmm_fit()] and its tests | the sum of the moments at the first estimate |
#'
#' The controls are first partialled out of the fitted regressors, the constant and any fixed
#' effects out of those of least squares, and the basis out of those of [partial_lm()].
#'
#' The bandwidth is chosen once for a model. Every estimator, test, null value and first stage then
#' uses the same one, and `update()` chooses anew. So [gmm_s_test()], which otherwise needs no
#' estimate, searches for one from `theta0`; if there is none, give the bandwidth as a number.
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

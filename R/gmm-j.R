#' Bootstrap Hansen's J test for any moments
#'
#' Tests the overidentifying restrictions of a model estimated by two-step GMM. The corrected
#' bootstraps of Dovonon and Goncalves (2014) stay valid when the Jacobian of the moments is zero at
#' the true parameters, where the chi-squared test and the standard bootstrap reject too often.
#'
#' @details
#' The rows must be independent, or their moments a martingale difference sequence, unless `cluster`
#' or `hac` is given. The moments must be smooth in the parameters, and must identify them globally.
#' If the Jacobian has lost only part of its rank, use the conservative reference `bound`. No
#' reference is valid when the moments identify the parameters only weakly; for a linear model with
#' weak instruments see [ar_test()], and with many [jackknife_j_test()].
#'
#' The corrected bootstraps are not valid unless the Jacobian is zero. They warn if it is clearly of
#' full rank, by the measures that [gmm_fit()] uses. From moments that are linear in `theta` they
#' would take out all that depends on it. For such moments they are refused as the first kind in
#' `bootstrap`, and are `NA` after `"standard"`, with a warning. Only when every parameter has two
#' finite bounds, so that each draw has an estimate, does the first kind run, and it then warns too.
#'
#' `moments` always receives the original `data`; a draw resamples the rows of what it returns, and
#' [resamples()] gives those `rows`. Anything that it computes from the whole sample, such as a
#' mean, therefore keeps its sample value in every draw. It must give the same answer for the same
#' `theta`.
#'
#' There may be up to 50 parameters and 500 moments.
#'
#' @section Dependent rows:
#' The second step's weight then allows for the dependence, as in [gmm_fit()]; `weight` replaces the
#' first step's, in the sample and in every draw.
#'
#' Clusters are drawn whole, and the test is that of one row of sums for each. They must be many
#' beside the moments, or it has little power. Two-way clusters get no draws.
#'
#' Under `hac` a draw takes overlapping blocks of periods, after Inoue and Shintani (2006). A block
#' is as long as the bandwidth, rounded up, and a draw has as many as fit in the series. Their
#' moments are recentred at the mean over all blocks, and the weight inverts the sum of their outer
#' products. Theory covers only the `standard` bootstrap, so the others are refused. The series must
#' be stationary, and the bandwidth must cover most of its memory. [resamples()] gives the `blocks`.
#'
#' Simulated size and power are in `system.file("simulations", "gmm.md", package = "econboot")`.
#'
#' @section The statistic and its references:
#' The first step weights the \eqn{H} moments equally. The second weights them by the inverse of
#' their uncentred mean outer product at the first estimate, and J is the number of rows times its
#' minimum. Because of the first step, J depends a little on the units of the moments. Where
#' one moment is over 100,000 times the size of the next, the first step narrows that gap, since
#' rounding would hide the smaller ones; the estimate changes in about its tenth digit.
#'
#' Let \eqn{\bar g} be the sample mean of the moments, \eqn{D} its Jacobian and \eqn{t_0} the
#' estimate of the \eqn{p} parameters. A draw subtracts a term from the resampled moments and
#' repeats both steps. It builds its weight from the recentred moments, which departs from Remark 1
#' of the paper but has the same limit.
#'
#' | Reference | Is, or subtracts | Valid when the Jacobian |
#' |---|---|---|
#' | `chisq` | chi-squared with \eqn{H - p} degrees | has full rank |
#' | `mixture` | half \eqn{H - 1} degrees and half \eqn{H}; only for \eqn{p = 1} | is zero |
#' | `bound` | chi-squared with \eqn{H} degrees | has any rank, conservatively |
#' | `standard` | \eqn{\bar g(t_0)} | has full rank |
#' | `corrected` | \eqn{\bar g(t_0) + D(t_0)(t - t_0)} | is zero |
#' | `continuous` | \eqn{\bar g(t_0) + D(t)(t - t_0)} | is zero; the best size |
#'
#' The continuous bootstrap also needs the paper's Assumption 8: the true \eqn{\theta_0} must be the
#' only \eqn{t} at which \eqn{\bar g(t) - D(t)(t - \theta_0)} has an expectation of zero. That holds
#' for quadratic moments that identify \eqn{\theta_0} with a zero Jacobian, such as those of common
#' GARCH features. For other moments nothing checks it; if in doubt, use `corrected`.
#'
#' With `B = 0` the p-value rests on the same assumption as the first kind in `bootstrap`: it is
#' that of `chisq` for `"standard"`, and otherwise of `mixture` or, for \eqn{p > 1}, of `bound`.
#'
#' @section The search:
#' A local minimum inflates J, so the sample and every draw are searched from several starts.
#'
#' Moments that are polynomials in `theta`, of degree four at most, are recognised from their values
#' and verified at further points. The draws then never call `moments`, run on all threads and, with
#' one parameter, are minimised exactly. This needs at most 250 terms in a polynomial, and at most
#' 30 million coefficients over all rows and moments.
#'
#' Other moments are surveyed at fixed points around the estimate and between finite bounds, and the
#' lowest valleys are then followed. Each step costs \eqn{1 + p + p^2} calls of `moments`, which R
#' makes on one thread. What follows depends on the moments within five standard errors:
#'
#' * If they are nearly linear there, the `standard` draws step on a polynomial that has reproduced
#'   every row to a millionth of a standard error, and seldom call `moments`. This needs few
#'   parameters: at most 500 terms, and 10 million coefficients over all rows and moments.
#' * If they are not, and in the corrected bootstraps, distant minima are common. With up to four
#'   parameters, quadratic models at about \eqn{64 p^2} points then give further starts, and a draw
#'   takes several hundred calls.
#'
#' A distant minimum can still be missed; `system.file("simulations", "gmm.md", package =
#' "econboot")` says how often. Give `lower` and `upper` to have the whole range surveyed, and to
#' keep the search where the moments are defined. Points at which they are not finite are avoided. A
#' draw without a minimum, or with a singular weight matrix, is `NA`, and is counted in a warning.
#' The search is our own.
#'
#' @param moments A function of `theta` and `data` that returns a numeric matrix, with a row for
#'   each observation and a column for each moment, as in the gmm package. `theta` has the names of
#'   `start`. Values of class `integer64` are refused, because their arithmetic rounds. Or a fit
#'   from [gmm_fit()], which brings its data, start, bounds, gradient, weight and dependence.
#' @param data Anything that `moments` needs; it is passed on untouched.
#' @param start A first guess of the parameters, at which the moments are finite.
#' @param lower,upper Bounds on the parameters: one number, or one for each. The references assume
#'   that the true parameters lie strictly inside.
#' @param gradient An optional function of `theta` and `data` that returns \eqn{D}, with a row for
#'   each moment and a column for each parameter. It is checked at the estimate, and replaces
#'   numerical derivatives in the corrected bootstraps. It does not make them faster.
#' @param bootstrap One or more of `"standard"`, `"corrected"` and `"continuous"`. They share their
#'   resamples, and the first gives the p-value.
#' @param weight The first step's weight: a positive definite matrix with a row and a column for
#'   each moment. The default is the identity, under which a two-step estimate depends a little on
#'   the units of the moments.
#' @param cluster Clusters of the rows that `moments` returns: a formula such as `~id` or
#'   `~firm + year`, which is read in `data`; a column's name; or a label for each row.
#' @param hac For rows that are related over time, a number of Newey-West lags, `"auto"` or a list
#'   of `bandwidth`, `kernel`, `time` and `unit`, as in [iv_fit()].
#' @inheritParams jackknife_j_test
#' @return A test; see [econboot_test]. `estimate`, which `coef()` gives, and `first_step` are the
#'   estimates of the two steps, and `degree` that of the moments in `theta`, or `NA` if they were
#'   not taken for polynomials. `draws` has a column for each kind of `bootstrap`.
#' @references Dovonon, P. and Goncalves, S. (2014). Bootstrapping the GMM overidentification test
#'   under first-order underidentification. CIRANO Scientific Series 2014s-25.
#'
#'   Inoue, A. and Shintani, M. (2006). Bootstrapping GMM estimators for time series. *Journal of
#'   Econometrics* 133, 531-555.
#' @seealso [gmm_fit()] for standard errors, and [common_garch_test()], whose Jacobian is zero by
#'   construction.
#' @examples
#' # Are the speeds of light normal? Four moments for two parameters
#' normal <- function(theta, speed) {
#'   e <- speed - theta[["mean"]]
#'   cbind(e, e^2 - theta[["variance"]], e^3, e^4 - 3 * theta[["variance"]]^2)
#' }
#' gmm_j_test(normal, morley$Speed / 100, c(mean = 8, variance = 1), lower = 0, B = 199, seed = 1)
#'
#' # Is the mean stopping distance a power of the speed?
#' z <- cbind(1, poly(cars$speed, 2))
#' power <- function(theta, d) (d$dist / exp(theta[1] + theta[2] * log(d$speed)) - 1) * z
#' gmm_j_test(power, cars, c(0, 1), B = 49, seed = 1)
#' @export
gmm_j_test <- function(moments, data, start, lower = -Inf, upper = Inf, gradient = NULL,
                       bootstrap = "standard",
                       B = 999, # nolint: object_name_linter.
                       alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                       weight = NULL, cluster = NULL, hac = NULL) {
  options <- list(bootstrap = check_recentring(bootstrap))
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  problem <- gmm_problem(environment(), "start", spare = 1)
  resampled <- can(problem, "resample_blocks")
  if (!resampled) settings <- without_draws(settings)
  inputs <- c(options, settings[c("B", "alpha", "seed")])
  output <- run_gmm("gmm_j_test", problem, inputs, settings$threads, settings$progress)
  about <- list(
    method = "Hansen's J test of overidentifying restrictions", data.name = problem$data.name,
    null = "all the moment conditions hold",
    rejection = "No value of the parameters satisfies all the moment conditions.",
    notes = c(
      note_bounds(output$estimate, problem, "which may inflate J"), note_other_estimator(moments),
      note_other_minimum(moments, problem, output),
      note_dependence(problem), note_few_clusters(problem, "the test has little power"),
      if (!resampled) dependence_of(problem)$undrawn_note %||%
        "Two-way clusters cannot be resampled, so there is no draw.",
      block_notes(problem, output$sizes$moments, settings$B),
      caution_jacobian(options$bootstrap, output)
    )
  )
  test <- new_gmm_test(
    "gmm_j_test", output, settings, about, problem$labels, c(options, problem_options(problem)),
    degree = if (output$degree > 0) output$degree else NA_integer_,
    bandwidth = chosen_bandwidth(problem),
    resampling = if (is_dependent(problem)) block_resampling(problem) else list(fields = "rows")
  )
  with_undrawn_kinds(test)
}

# The corrected bootstraps need a Jacobian of zero. The warning is also the result's note.
caution_jacobian <- function(kinds, output) {
  corrected <- setdiff(kinds, "standard")
  if (length(corrected) == 0 || NROW(output$draws) == 0) {
    return(NULL)
  }
  found <- if (output$degree == 1) {
    "The moments are linear in theta"
  } else if (output$full_rank == 1) {
    "The Jacobian of the moments is clearly of full rank"
  }
  if (!is.null(found)) {
    effect <- if (all(corrected %in% output$draw_names)) "not valid" else "NA"
    note <- sprintf(
      "%s, but the corrected bootstraps need a Jacobian of zero. The p-value of %s is %s: use %s.",
      found, quote_names(corrected), effect, "`bootstrap = \"standard\"`"
    )
    caution(note)
    note
  }
}

# A kind that was asked for keeps its line and its column, although the engine left it out.
with_undrawn_kinds <- function(test) {
  for (kind in if (test$B > 0) setdiff(test$options$bootstrap, colnames(test$draws))) {
    test$table[nrow(test$table) + 1, ] <- list("J", kind, test$statistic, NA_real_, NA_real_)
    test$simulated <- c(test$simulated, TRUE)
    test$draws <- cbind(test$draws, matrix(NA_real_, test$B, dimnames = list(NULL, kind)))
  }
  test
}

note_other_estimator <- function(fit) {
  if (inherits(fit, "gmm_fit") && fit$estimator != "two_step") {
    sprintf(
      "The fit is by %s, but this J and estimate are those of two-step GMM.",
      gmm_estimators[[fit$estimator]]
    )
  }
}

# A fit that met no sign of trouble has not searched as far as the test.
note_other_minimum <- function(fit, problem, output) {
  is_fit <- inherits(fit, "gmm_fit")
  if (is_fit && identical(dependence_inputs(fit$problem), dependence_inputs(problem))) {
    moved <- abs(output$first_step - fit$first_step) + abs(output$estimate - fit$coefficients)
    if (fit$estimator == "two_step" && any(moved > sqrt(diag(fit$vcov)) / 10, na.rm = TRUE)) {
      "The search found another minimum than the fit's, so the parameters may not be identified."
    }
  }
}

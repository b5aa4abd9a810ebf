#' Bootstrap Hansen's J test for any moment conditions
#'
#' Do all the moment conditions of a model hold? This is Hansen's J test of the overidentifying
#' restrictions, after two-step GMM, with a bootstrap. Its two corrected bootstraps are for models
#' whose moments have a Jacobian of zero at the true parameters, where the chi-squared test and the
#' standard bootstrap reject too often.
#'
#' @section When it is valid:
#' The observations must be independent, or their moments a martingale difference sequence, unless
#' `cluster` or `hac` is given. The moments must be smooth in the parameters, and must identify them
#' globally. The right p-value depends on the Jacobian:
#'
#' * If it has full rank, which is the usual case, use the default `bootstrap = "standard"`.
#' * If it is zero, use `"continuous"` or `"corrected"`. They are not valid otherwise, and they warn
#'   if the Jacobian clearly has full rank by the checks of [gmm_fit()].
#' * If it has lost only part of its rank, use the conservative p-value labelled `bound`.
#'
#' No p-value here is valid when the parameters are only weakly identified. For a linear model, see
#' [ar_test()] with weak instruments and [jackknife_j_test()] with many. Our simulations of size and
#' power are in `gmm.md` in the folder `system.file("simulations", package = "econboot")`.
#'
#' @section Clusters and time series:
#' With `cluster` or `hac`, the weight matrix of the second step allows for the dependence, as in
#' [gmm_fit()]. The bootstrap resamples whole clusters, so the test is that of one row of sums for
#' each cluster. It has little power unless the clusters are many relative to the moments. There is
#' no bootstrap with two-way clusters, or under `hac` with `unit`.
#'
#' Otherwise `hac` gives an overlapping block bootstrap. The series must be stationary, and the
#' bandwidth must cover most of its autocorrelation. Theory covers only the `standard` bootstrap
#' here, so the others are refused. A block is as long as the bandwidth, rounded up, and a draw has
#' as many blocks as fit in the series. Their moments are recentred at the mean over all blocks, and
#' the weight matrix is the inverse of the sum of their outer products. [resamples()] gives the
#' `blocks`.
#'
#' @section What to cite:
#' Cite Hansen (1982) for the test, Dovonon and Goncalves (2014) for the corrected bootstraps, and
#' Inoue and Shintani (2006) for the block bootstrap. The search for the minimum is our own.
#'
#' @section The statistic and its p-values:
#' By default the first step weights the H moments equally, so J depends a little on their units.
#' The second step weights them by the inverse of their uncentred mean outer product at the first
#' estimate. J is the number of observations times the minimum of the second step.
#'
#' Let `g(t)` be the sample mean of the moments at the parameters t, let `D(t)` be its Jacobian, and
#' let `t0` be the estimate of the p parameters. A bootstrap draw subtracts a term from the
#' resampled moments, and repeats both steps. The result's `table` has three asymptotic p-values and
#' up to three from bootstraps:
#'
#' | `reference` | The distribution, or the term subtracted | Valid when the Jacobian |
#' |---|---|---|
#' | `chisq` | chi-squared with H - p degrees of freedom | has full rank |
#' | `mixture` | an equal mixture of H - 1 and H degrees; only for p = 1 | is zero |
#' | `bound` | chi-squared with H degrees of freedom | has any rank, but conservative |
#' | `standard` | `g(t0)` | has full rank |
#' | `corrected` | `g(t0) + D(t0) (t - t0)` | is zero |
#' | `continuous` | `g(t0) + D(t) (t - t0)` | is zero; its size is the most accurate |
#'
#' The continuous bootstrap also needs Assumption 8 of Dovonon and Goncalves (2014): the true value
#' `theta0` must be the only t at which `g(t) - D(t) (t - theta0)` has an expectation of zero. This
#' holds for quadratic moments that identify the parameters with a zero Jacobian, such as those of
#' common GARCH features. Nothing checks it for other moments, so use `corrected` if in doubt.
#'
#' With `B = 0`, the reported p-value makes the same assumption as the first entry of `bootstrap`.
#' It is `chisq` for `"standard"`, and otherwise `mixture` or, with several parameters, `bound`.
#'
#' A draw builds its weight matrix from the recentred moments, which departs from the paper's Remark
#' 1 but has the same limit. If one moment is over 100,000 times the size of the next, the first
#' step narrows that gap, because rounding would hide the smaller ones. This changes the estimate in
#' about its tenth digit.
#'
#' @section The search for the minimum:
#' A local minimum inflates J, so the sample and every draw are searched from several starting
#' values. A distant minimum can still be missed, and `gmm.md` says how often. Give `lower` and
#' `upper` to have the whole range scanned, and to keep the search where the moments are defined.
#' Points at which they are not finite are avoided. A draw without a minimum, or with a singular
#' weight matrix, is `NA`, and a warning counts such draws.
#'
#' Moments that are polynomials in `theta`, of degree four at most, are recognised from their values
#' and verified at further points. The draws then never call `moments` and run on all threads, and
#' with one parameter they are minimised exactly. A polynomial may have up to 250 terms, with up to
#' 30 million coefficients over all observations and moments.
#'
#' Other moments are scanned at fixed points around the estimate and between finite bounds, and the
#' search descends from the lowest of them. Each step costs `1 + p + p^2` calls of `moments`, which
#' R makes on one thread. The rest depends on how the moments behave within five standard errors of
#' the estimate:
#'
#' * If they are nearly linear there, the `standard` draws seldom call `moments`. They use a
#'   polynomial that has reproduced every observation to a millionth of a standard error. This needs
#'   few parameters, since it allows at most 500 terms and 10 million coefficients in all.
#' * If they are not, and always in the corrected bootstraps, distant minima are common. With up to
#'   four parameters, quadratic approximations at about `64 p^2` points then give further starting
#'   values, and a draw takes several hundred calls.
#'
#' @section Conventions:
#' `moments` always receives the original `data`, and must give the same answer for the same
#' `theta`. A draw resamples the rows of the matrix that it returns, and [resamples()] gives those
#' `rows`. Anything that it computes from the whole sample, such as a mean, therefore keeps its
#' sample value in every draw. There may be up to 50 parameters and 500 moments.
#'
#' If the moments are linear in `theta`, the corrected bootstraps would remove everything that
#' depends on it. They are then refused as the first entry of `bootstrap`, and give `NA` with a
#' warning when they follow `"standard"`. The exception is when every parameter has two finite
#' bounds, so that each draw has an estimate. A corrected bootstrap then runs as the first entry,
#' but still warns.
#'
#' @param moments A function of `theta` and `data` that returns a numeric matrix, with a row for
#'   each observation and a column for each moment, as in the gmm package. `theta` has the names of
#'   `start`. Values of class `integer64` are refused, because their arithmetic rounds. You may
#'   instead give a fit from [gmm_fit()], which supplies its data, starting values, bounds,
#'   gradient, weight and dependence.
#' @param data Anything that `moments` needs; it is passed on untouched.
#' @param start A first guess of the parameters, at which the moments are finite.
#' @param lower,upper Bounds on the parameters: one number, or one for each. Inference assumes that
#'   the true parameters lie strictly inside them.
#' @param gradient An optional function of `theta` and `data` that returns the Jacobian of the mean
#'   moments, with a row for each moment and a column for each parameter. It is checked at the
#'   estimate, and replaces numerical derivatives in the corrected bootstraps. It does not make them
#'   faster.
#' @param bootstrap One or more of `"standard"`, `"corrected"` and `"continuous"`. They share their
#'   resamples, and the first gives the p-value.
#' @param weight The weight matrix of the first step, in the sample and in any bootstrap draws. It
#'   must be positive definite, with a row and a column for each moment. The default is the
#'   identity, under which a two-step estimate depends a little on the units of the moments.
#' @param cluster Clusters of the rows that `moments` returns: a formula such as `~id` or
#'   `~firm + year`, which is read in `data`; a column's name; or a label for each row.
#' @param hac For rows that are related over time, a number of Newey-West lags, `"auto"` or a list
#'   of `bandwidth`, `kernel`, `time` and `unit`, as in [iv_fit()].
#' @inheritParams jackknife_j_test
#' @return An [econboot_test]. `estimate`, which `coef()` returns, is the two-step estimate, and
#'   `first_step` is that of the first step. `degree` is the polynomial degree of the moments in
#'   `theta`, or `NA` if they were not recognised as polynomials. `draws` has a column for each kind
#'   of `bootstrap`.
#' @references
#' Dovonon, P. and Goncalves, S. (2014). Bootstrapping the GMM overidentification test under
#' first-order underidentification. CIRANO Scientific Series 2014s-25.
#'
#' Hansen, L. P. (1982). Large sample properties of generalized method of moments estimators.
#' *Econometrica* 50, 1029-1054.
#'
#' Inoue, A. and Shintani, M. (2006). Bootstrapping GMM estimators for time series. *Journal of
#' Econometrics* 133, 531-555.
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

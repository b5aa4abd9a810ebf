#' Fit any moment conditions by GMM
#'
#' Estimates the parameters of a model from its moment conditions, by two-step, iterated or
#' continuously updated GMM. The standard errors allow for independent, clustered or autocorrelated
#' observations. For a linear model [iv_fit()] is quicker, and takes a formula.
#'
#' @section When it is valid:
#' The moments must be smooth in the parameters, and few relative to the observations or clusters.
#' Their Jacobian must have full rank at the true parameters, which must lie strictly inside the
#' bounds. Under `hac` the series must be long relative to its persistence.
#'
#' The fit checks the Jacobian with two measures:
#'
#' * `strength` resembles a first-stage F, and should be above 10. It is the Wald statistic for a
#'   zero derivative in the weakest direction, divided by the number of overidentifying restrictions
#'   plus one. It skips any direction in which the observations' derivatives cannot cancel, as in
#'   least squares or for a rare dummy among the controls, and is `Inf` if no other direction is
#'   left.
#' * `turn` should be `Inf`. It is the distance from the estimate, in standard errors, at which the
#'   derivative changes sign, or `Inf` if that does not happen within six. It detects a Jacobian
#'   that is zero at the true parameters but not at the estimate, as with common GARCH features.
#'
#' If either check fails, a message and the printout say that the standard errors are not reliable.
#' Then test the parameters with [gmm_s_test()], and the moments with [gmm_j_test()], which has
#' p-values that do not assume full rank. The thresholds are rules of thumb, and passing them is no
#' guarantee. Our simulations of size are in `gmm.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Hansen (1982) for GMM, and Hansen, Heaton and Yaron (1996) for the iterated and continuously
#' updated estimators. The two checks of the Jacobian and the rule for the search are our own.
#'
#' @section How it is computed:
#' Let g be the mean of the moments over the n observations, and D its Jacobian in the parameters.
#' Let S be the uncentred variance of `sqrt(n) g`, allowing for `cluster` or `hac`. Every step
#' minimises `g'Wg`, and the first step uses `weight` as W.
#'
#' | `estimator` | The last W is the inverse of S |
#' |---|---|
#' | `"two_step"` | at the first estimate |
#' | `"iterated"` | at the previous estimate, once a step is below 1e-7 standard errors |
#' | `"cue"` | at the same parameters as g |
#'
#' The variance is `(D'WD)^-1 D'WSWD (D'WD)^-1 / n`, with the last W and with D and S at the
#' estimate. As in Stata's `gmm`, it has no small-sample factor. P-values and intervals use the
#' normal distribution. Hansen's J is n times the last minimum. There may be up to 50 parameters and
#' 500 moments.
#'
#' @section The search for the minimum:
#' The first two steps descend from `start`. We accept that fit if J does not reject at 5%, the
#' Jacobian passes both checks, and the moments do not return towards zero farther out along any
#' principal axis of the variance. A lower minimum would then have to be a second value of the
#' parameters that fits the data. Otherwise, and whenever a parameter has two finite bounds, both
#' steps are searched from many starting values, as they always are in [gmm_j_test()].
#'
#' Further iterations follow the nearest minimum. The continuously updated estimator is searched
#' from the estimates of both steps, and from the four best points of a scan around them. Its
#' criterion can have distant minima that this misses.
#'
#' @section Other software:
#' `gmm::gmm()` gives the same estimates with `vcov = "MDS", centeredVcov = FALSE`. Its two-step
#' variance replaces W by the inverse of S at the estimate, and so differs a little. Linear moments
#' with `weight = solve(crossprod(Z))` give the `"gmm"` and `"cue"` estimates of [iv_fit()], whose
#' clustered variance has a small-sample factor.
#'
#' @inheritParams gmm_j_test
#' @param moments A function of `theta` and `data` that returns a numeric matrix, with a row for
#'   each observation and a column for each moment, as in the gmm package. `theta` has the names of
#'   `start`. You may instead give a fit, to fit it again with another `estimator`, `cluster` or
#'   `hac`.
#' @param estimator `"two_step"`, `"iterated"` or `"cue"`.
#' @param gradient An optional function of `theta` and `data` that returns the Jacobian of the mean
#'   moments, with a row for each moment and a column for each parameter. It is checked at the
#'   estimate, and replaces numerical derivatives in the variance.
#' @return A list of class `gmm_fit`; see [gmm_fit_methods]. It has `coefficients`, `vcov`,
#'   `first_step`, Hansen's J as `j` with its degrees of freedom `df`, `strength`, `turn`, `nobs`
#'   and `notes`, and it keeps `moments` and `data`. If the Jacobian is singular, `vcov` is `NA`. So
#'   is a variance that is zero by construction, such as that of the mean of one cluster.
#' @references
#' Hansen, L. P. (1982). Large sample properties of generalized method of moments estimators.
#' *Econometrica* 50, 1029-1054.
#'
#' Hansen, L. P., Heaton, J. and Yaron, A. (1996). Finite-sample properties of some alternative GMM
#' estimators. *Journal of Business and Economic Statistics* 14, 262-280.
#' @examples
#' # The mean stopping distance as a power of the speed
#' power <- function(theta, d) {
#'   (d$dist / exp(theta[["level"]] + theta[["power"]] * log(d$speed)) - 1) * cbind(1, d$speed)
#' }
#' summary(gmm_fit(power, cars, c(level = 0, power = 1)))
#'
#' # An autoregression, with two lags as instruments
#' lags <- embed(LakeHuron - 579, 3)
#' autoregression <- function(theta, d) (d[, 1] - theta[1] - theta[2] * d[, 2]) * cbind(1, d[, 2:3])
#' gmm_fit(autoregression, lags, c(mean = 0, rho = 0), "cue", hac = 2)
#' @export
gmm_fit <- function(moments, data, start, estimator = "two_step", weight = NULL, lower = -Inf,
                    upper = Inf, gradient = NULL, cluster = NULL, hac = NULL) {
  options <- list(estimator = check_choice(estimator, "estimator", names(gmm_estimators)))
  problem <- gmm_problem(environment(), "start", spare = 0)
  output <- run_gmm("gmm_fit", problem, options)
  labels <- problem$labels
  rank_note <- note_rank(output$strength, output$turn)
  if (!is.null(rank_note)) inform(rank_note)
  fit <- list(
    coefficients = stats::setNames(output$estimate, labels),
    vcov = structure(without_zero_variances(output$vcov), dimnames = list(labels, labels)),
    first_step = stats::setNames(output$first_step, labels), estimator = options$estimator,
    j = output$j, df = problem$shapes$moments[2] - length(labels), strength = output$strength,
    turn = output$turn, nobs = problem$shapes$moments[1],
    notes = c(
      rank_note, zero_variance_note(labels[diag(output$vcov) %in% 0]),
      note_bounds(output$estimate, problem, "where standard errors do not hold"),
      note_few_clusters(problem, "the standard errors may be too small", enough = 50),
      dependence_of(problem)$variance_note
    ),
    problem = problem, call = match.call(), procedure = "gmm_fit",
    options = c(options, problem_options(problem)), fingerprint = output$fingerprint
  )
  fit$bandwidth <- chosen_bandwidth(problem)
  # With as many moments as parameters the minimum is zero but for rounding.
  if (fit$df == 0 && fit$j < 1e-8) fit$j <- 0
  if (fit$df == 0 && fit$j > 0) fit$notes <- c("No parameters set the moments to zero.", fit$notes)
  structure(fit, class = "gmm_fit")
}

gmm_estimators <- c(
  two_step = "two-step GMM", iterated = "iterated GMM", cue = "continuously updated GMM"
)

note_rank <- function(strength, turn) {
  found <- c(
    if (!isTRUE(strength > 10)) sprintf("strength %s, below 10", format(strength, digits = 3)),
    if (is.finite(turn)) {
      paste("a change of sign within", count_of(floor(turn) + 1, "standard error"))
    }
  )
  if (length(found) > 0) {
    paste0(
      "The Jacobian of the moments is close to losing rank (", paste(found, collapse = "; "),
      "), so the standard errors and the p-value of J do not hold. ",
      "`gmm_s_test()` tests the parameters whatever the rank, and `gmm_j_test()` has references ",
      "for J that do not need it to be full."
    )
  }
}

note_few_clusters <- function(problem, effect, enough = 30) {
  clusters <- cluster_count(problem)
  if (clusters > 0 && clusters < max(enough, 5 * problem$shapes$moments[2])) {
    sprintf(
      "With %s for %s, %s.", count_of(clusters, "cluster"),
      count_of(problem$shapes$moments[2], "moment"), effect
    )
  }
}

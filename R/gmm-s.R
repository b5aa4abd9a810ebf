#' The S test of any moments, however weakly they identify
#'
#' Tests whether all the moments have a mean of zero at `theta0`, by the statistic of Stock and
#' Wright (2000). It needs no estimate, so it holds when the standard errors of [gmm_fit()] do not.
#' For a model with one parameter, or for one named in `parm`, `confint()` gives the values that it
#' does not reject.
#'
#' @details
#' \eqn{S = T \bar g' V^{-1} \bar g}, where \eqn{\bar g} is the mean of the \eqn{H} moments over
#' \eqn{T} rows, and \eqn{V} their uncentred variance under `cluster` or `hac`, both at `theta0`.
#' The reference is chi-squared with \eqn{H} degrees. For linear moments without controls, S is the
#' robust statistic of [ar_test()].
#'
#' @section Some parameters among several:
#' With `parm`, the statistic is the least S over the other parameters, and the reference has one
#' degree fewer for each of them. Their entries of `theta0` are only starting values, and `lower`
#' and `upper` bound the search. Theory gives the size of this test only if those parameters are
#' well identified. In our simulations of linear moments it rejects too rarely when they are not,
#' and then has little power. Two names give a joint test, whose confidence set `plot()` draws.
#'
#' The search is our own. It surveys the whole range, infinite values included, and follows the
#' lowest valleys. Linear moments are recognised, and need no further calls of `moments`. Other
#' moments take a few hundred calls for each null value, and a set takes about a hundred times that;
#' `print(test, set = FALSE)` leaves it out. With several free parameters a narrow and distant
#' valley can be missed. Far out, a few rows may dominate the moments and keep S small, so bound the
#' parameters to the values that make sense.
#'
#' @section When it is valid:
#' The Jacobian may have any rank, zero included. The moments must be few beside the rows or
#' clusters, and have a finite variance; under `hac` the series must be long beside its memory. S
#' cannot exceed the number of clusters, so with few of them it hardly ever rejects. It tests the
#' moments and `theta0` together: an empty set says that the model is false, and a very short one
#' may say so too. Where the moments identify the parameters well, [gmm_fit()] gives shorter
#' intervals.
#'
#' Simulated size and power are in `gmm.md` and `subvector.md` of
#' `system.file("simulations", package = "econboot")`.
#'
#' @section The confidence set:
#' The range from `lower` to `upper` is searched on a grid that is finest near the two-step
#' estimate, with every turning point that the grid shows; a narrow and distant piece can be missed.
#' The set can have several pieces, and be unbounded: far out, a few rows may dominate the moments,
#' which keeps S small. Where S cannot be computed, as after an overflow, the verdict is that of the
#' nearest value at which it can. So give bounds if the moments are not defined everywhere.
#'
#' @inheritParams gmm_j_test
#' @param moments A function of `theta` and `data`, as in [gmm_fit()]; or a fit, which brings its
#'   data, bounds and dependence.
#' @param theta0 The values of all the parameters under the null hypothesis; for those outside
#'   `parm`, starting values. With a fit, the values of those in `parm` are enough.
#' @param alpha The level of the test.
#' @param lower,upper The range of the parameters, to which the confidence set keeps.
#' @param parm The names of the parameters to test; by default, all. Those that `theta0` does not
#'   name are called `theta1`, `theta2` and so on.
#' @return An [econboot_test] without draws. A test of one parameter, or of two in `parm`, carries
#'   `moments` and `data` for its set. `nuisance` holds the values of the other parameters at which
#'   S is least.
#' @references Stock, J. H. and Wright, J. H. (2000). GMM with weak identification. *Econometrica*
#'   68, 1055-1096.
#' @seealso [confint.common_garch_test()], which inverts the same statistic.
#' @examples
#' # The rate of an exponential distribution, from its first two moments
#' exponential <- function(theta, y) cbind(y - 1 / theta, y^2 - 2 / theta^2)
#' test <- gmm_s_test(exponential, islands[islands < 100] - 12, c(rate = 0.05), lower = 0.001)
#' test
#' confint(test)
#'
#' # The slope of a line, whatever its intercept is
#' line <- function(theta, d) cbind(1, d$wt, d$cyl) * (d$mpg - theta[1] - theta[2] * d$hp)
#' gmm_s_test(line, mtcars, c(intercept = 20, slope = 0), parm = "slope")
#' @export
gmm_s_test <- function(moments, data, theta0, alpha = 0.05, lower = -Inf, upper = Inf,
                       cluster = NULL, hac = NULL, parm = NULL) {
  settings <- bootstrap_settings(0, alpha, NULL, 1, FALSE)
  problem <- gmm_problem(environment(), "theta0", spare = -Inf)
  parm <- check_parameters(parm, problem$labels, "parameter")
  tested <- if (length(problem$labels) > 1 && !is.null(parm)) match(parm, problem$labels)
  output <- run_gmm("gmm_s_test", problem, list(alpha = settings$alpha, tested = tested))
  theta0 <- stats::setNames(problem$region$start, problem$labels)[parm %||% problem$labels]
  free <- !problem$labels %in% names(theta0)
  about <- describe_s_test(problem, theta0, free, output[["estimate"]])
  options <- c(list(theta0 = problem$region$start), problem$region[c("lower", "upper")])
  inversion <- list(procedure = "gmm_s_set", problem = problem)
  inversion$tested <- tested
  options$parm <- if (!is.null(tested)) parm
  new_test(
    "gmm_s_test", output, settings, about, problem$shapes$moments[1], NULL, options,
    parameter = c(df = problem$shapes$moments[2] - sum(free)), null.value = theta0,
    alternative = "two.sided", inversion = if (length(theta0) == 1) inversion,
    joint = if (length(tested) == 2) inversion,
    nuisance = if (any(free)) stats::setNames(output$estimate, problem$labels)[free],
    unbounded_note = if (any(free)) weak_others_note, bandwidth = chosen_bandwidth(problem)
  )
}

# `least_at` is where S is least over the `free` parameters.
describe_s_test <- function(problem, theta0, free, least_at) {
  others <- list(region = lapply(problem$region, `[`, free), labels = problem$labels[free])
  list(
    method = paste0("Stock and Wright's ", if (any(free)) "subvector ", "S test"),
    data.name = problem$data.name,
    null = paste0(
      "all the moment conditions hold at ",
      paste(names(theta0), "=", format_each(theta0, 6), collapse = ", "),
      if (any(free)) paste(" and some value of", join_words(others$labels))
    ),
    rejection = "The parameters have other values, or some moment condition is false.",
    notes = c(
      note_dependence(problem), note_few_clusters(problem, "the test has little power"),
      if (any(free) && all(is.finite(least_at))) {
        note_bounds(least_at[free], others, "so S may be lower beyond it")
      }
    )
  )
}

#' Confidence set for the weights of a common GARCH feature
#'
#' For two assets, gives the weights on one of them at which the portfolio's variance may be
#' constant. The set inverts the statistic of [gmm_s_test()], which stays chi-squared although the
#' Jacobian is zero. It uses no draws.
#'
#' The set is valid under the conditions of [common_garch_test()]. It shrinks only as the fourth
#' root of the sample size, and is often unbounded. It is empty when S rejects every portfolio. It
#' need not hold the test's `estimate`, which minimises another criterion.
#'
#' @param object A result of [common_garch_test()] for two assets.
#' @param parm The name or number of the asset. The other's weight is one less this one.
#' @param level The confidence level; by default, one less the test's `alpha`.
#' @param ... Refused.
#' @inherit confint.econboot_test return
#' @examples
#' returns <- diff(log(EuStockMarkets))
#' confint(common_garch_test(returns[, c("DAX", "SMI")], B = 0), "DAX")
#' @export
confint.common_garch_test <- function(object, parm = 1, level = 1 - object$alpha, ...) {
  refuse_unused()
  assets <- names(object$estimate)
  if (length(assets) > 2) {
    refuse(
      "A confidence set for the weights needs exactly two assets.",
      sprintf("The test has %d.", length(assets)), "`gmm_s_test()` tests any one portfolio."
    )
  }
  if (is.null(object[["series"]])) {
    refuse("This result was saved without its returns.", "Run `common_garch_test()` again.")
  }
  at <- if (length(parm) == 1) match(parm, if (is.numeric(parm)) 1:2 else assets)
  check_that(!is.na(at), "parm", paste("1, 2 or one of", quote_names(assets)), parm)
  alpha <- if (missing(level)) object$alpha else 1 - check_probability(level, "level")
  as_set(run_engine("common_garch_set", c(object$series, list(asset = at, alpha = alpha)))$set)
}

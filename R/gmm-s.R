#' The S test for GMM with weak identification
#'
#' Are the parameters of a GMM model equal to `theta0`? The S test asks whether all the moments have
#' a mean of zero there. It is the Anderson-Rubin test for any moment conditions. Because it needs
#' no estimate, it remains valid when the parameters are weakly identified and the standard errors
#' of [gmm_fit()] are not reliable. For a model with one parameter, or for one named in `parm`,
#' `confint()` gives the values that it does not reject.
#'
#' @section When it is valid:
#' The Jacobian may have any rank, including zero. The moments must have a finite variance, and be
#' few relative to the observations or clusters. Under `hac` the series must be long relative to its
#' persistence. S cannot exceed the number of clusters, so with few clusters it hardly ever rejects.
#'
#' The test is of the moment conditions and `theta0` together. An empty confidence set says that the
#' model is false, and a very short one may say so too. Where the parameters are well identified,
#' [gmm_fit()] gives shorter intervals.
#'
#' Our simulations of size and power are in `gmm.md` and `subvector.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section Some parameters among several:
#' With `parm`, S is minimised over the other parameters, and loses one degree of freedom for each
#' of them. Their entries in `theta0` are only starting values, and `lower` and `upper` bound the
#' search. Two names in `parm` give a joint test, whose confidence set `plot()` draws.
#'
#' Theory gives the size of this test only if the other parameters are well identified. In our
#' simulations, which cover linear moments only, it rejects too rarely and has little power when
#' they are not.
#'
#' The search scans the whole range, infinite values included, and descends from the lowest points.
#' Linear moments are recognised, and need no further calls of `moments`. Other moments take a few
#' hundred calls for each null value, and a confidence set takes about a hundred times that;
#' `print(test, set = FALSE)` skips it. With several free parameters, a narrow and distant minimum
#' can be missed. At extreme values a few observations may dominate the moments and keep S small, so
#' bound the parameters to the values that make sense.
#'
#' @section What to cite:
#' Cite Stock and Wright (2000). The search over the other parameters is our own.
#'
#' @section How it is computed:
#' The statistic is `S = n g' V^-1 g`, where g is the mean of the moments over the n observations
#' and V is their uncentred variance, allowing for `cluster` or `hac`. Both are evaluated at
#' `theta0`. S is compared with the chi-squared distribution with one degree of freedom for each
#' moment. For linear moments without controls, it is the robust statistic of [ar_test()].
#'
#' For the confidence set, the range from `lower` to `upper` is searched on a grid that is finest
#' near the two-step estimate, together with every turning point that the grid shows. A narrow and
#' distant piece can be missed. The set can have several pieces, and can be unbounded because a few
#' observations dominate at extreme values. Where S cannot be computed, as after an overflow, the
#' decision is that of the nearest value at which it can. So give bounds if the moments are not
#' defined everywhere.
#'
#' @inheritParams gmm_j_test
#' @param moments A function of `theta` and `data`, as in [gmm_fit()], or a fit, which supplies its
#'   data, bounds and dependence.
#' @param theta0 The values of the parameters under the null hypothesis, and starting values for
#'   those that are not in `parm`. With a fit, the values of those in `parm` are enough.
#' @param alpha The significance level of the test.
#' @param lower,upper Bounds on the parameters, within which the confidence set is sought.
#' @param parm The names of the parameters to test; by default, all. Those that `theta0` does not
#'   name are called `theta1`, `theta2` and so on.
#' @return An [econboot_test] without bootstrap draws. A test of one parameter, or of two in `parm`,
#'   keeps `moments` and `data` for its confidence set. `nuisance` holds the values of the other
#'   parameters that minimise S.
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
#' Which portfolios of two assets may have a constant conditional variance? This gives a confidence
#' set for the weight on one of the assets. It inverts the S statistic of [gmm_s_test()], which
#' remains chi-squared although the Jacobian is zero, and it uses no bootstrap.
#'
#' The set is valid under the conditions of [common_garch_test()]. It shrinks only at the fourth
#' root of the sample size, and is often unbounded. It is empty when S rejects every portfolio. It
#' need not contain the test's `estimate`, which minimises a different criterion.
#'
#' @param object A result of [common_garch_test()] for two assets.
#' @param parm The name or number of the asset. The other asset's weight is one minus this one's.
#' @param level The confidence level. The default is one minus the test's `alpha`.
#' @param ... Not used. Any further argument is an error.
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

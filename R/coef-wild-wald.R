#' Wild bootstrap Wald test of several restrictions
#'
#' Do several linear restrictions on the coefficients hold together? For example, are all the leads
#' of an event study zero? This test uses the robust Wald statistic of least squares or 2SLS and the
#' wild bootstrap, which allows for heteroskedasticity and for few clusters.
#'
#' @section When it is valid:
#' Every restriction must meet the conditions of [wild_t_test()], and there must be more clusters
#' than restrictions. Any instruments must be strong; if they are not, use [ar_test()].
#'
#' With more than a few restrictions, the usual F and chi-squared tests reject far too often. In our
#' simulations the bootstrap keeps its size there, although it loses power. See `clusters.md` in the
#' folder `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Cameron, Gelbach and Miller (2008) for least squares, Davidson and MacKinnon (2010) for
#' 2SLS, and MacKinnon, Nielsen and Webb (2023) for `scores = "jackknife"`.
#'
#' @section How it is computed:
#' The statistic `F` is the robust Wald statistic divided by the number of restrictions. The usual
#' test compares it with the F distribution, whose denominator degrees of freedom are the number of
#' clusters minus one. The bootstrap is that of [wild_t_test()], with the model estimated under all
#' the restrictions. With two-way clusters, a draw whose variance is not positive definite is left
#' out, and a warning counts such draws.
#'
#' @inheritParams wild_t_test
#' @param parm The restrictions: each is a coefficient's name, or a linear combination such as
#'   `"a - 2 * b"`. None may follow from the others.
#' @param beta0 Their values under the null hypothesis: one for all, or one for each.
#' @param estimator `"2sls"`, or `"ols"`, which ignores the instruments. By default it is that of a
#'   fit from [iv_fit()], and otherwise 2SLS.
#' @return An [econboot_test] that holds the bootstrap draws of `F`. Its `estimate` has the
#'   estimated value of each combination.
#' @inherit wild_t_test references
#' @examples
#' fit <- iv_fit(weight ~ Time + Diet, ChickWeight, cluster = ~Chick)
#' wild_wald_test(fit, parm = c("Diet2 - Diet3", "Diet3 - Diet4"), seed = 1)
#' @export
wild_wald_test <- function(model, data = NULL, parm, beta0 = 0, wild_weights = "rademacher",
                           B = 999, # nolint: object_name_linter.
                           alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                           subset, weights, na.action, cluster, # nolint: object_name_linter.
                           absorb = NULL, hac = NULL, estimator = NULL, scores = "plain") {
  if (missing(parm)) refuse("`parm` must give the restrictions, as in `c(\"a\", \"b - c\")`.")
  scores <- score_options(scores)
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  design <- resolve_model(environment(), parent.frame())
  offered <- c("2sls", "ols")
  estimator <- estimator %||% own_estimator(model, offered, "model")
  estimator <- check_choice(estimator, "estimator", offered)
  model <- model_for(estimator, design)
  if (is_least_squares(model)) estimator <- "ols"
  settings <- wild_settings(settings, model)
  tested <- read_combinations(parm, model$regressors)
  parm <- plain_name(tested)
  beta0 <- check_null_value(beta0, model, parm)
  resampling <- wild_resampling(wild_weights, model)
  options <- c(list(beta0 = unname(beta0)), resampling["wild_weights"], scores)
  output <- run_iv("wild_wald_test", model, c(options, combination_inputs(tested)), settings)

  new_coefficient_test(
    "wild_wald_test", output, settings, model, wild_method("Wald test", estimator, scores, model),
    beta0, resampling,
    notes = c(wild_notes(output, resampling, model), carrier_notes(output, parm, model)),
    options = c(options, list(parm = parm, estimator = estimator)),
    parameter = c("num df" = length(parm), "denom df" = output$degrees),
    estimate = stats::setNames(output$estimate, parm), estimator = estimator
  )
}

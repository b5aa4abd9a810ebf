#' Hansen's test of overidentifying restrictions
#'
#' Are the instruments of a linear model valid? Hansen's J test checks whether they all point to the
#' same coefficients, so it needs more instruments than endogenous regressors. It allows for
#' heteroskedasticity, clusters, autocorrelation and the other kinds of dependence in
#' [econboot_dependence]. The `model` may also be a dynamic panel from `plm::pgmm()`; see
#' [econboot_dynamic].
#'
#' @section When it is valid:
#' The instruments must be strong and few. The observations or clusters must be independent or,
#' under `hac`, nearly so beyond the bandwidth. `J` cannot exceed the number of clusters, so with
#' few clusters the chi-squared test hardly ever rejects. The bootstrap corrects its size, but
#' little power is left. A model with fewer clusters than instruments and controls together is
#' refused.
#'
#' With weak or many instruments 2SLS is biased, and the test rejects valid instruments two or three
#' times too often. The bootstrap does not cure this, and with many instruments it is worse than the
#' chi-squared test. The printout warns. With many instruments use [jackknife_j_test()] or, if there
#' are clusters or many controls, [leave_out_j_test()]. With weak instruments, an empty confidence
#' set from [ar_test()] is sound evidence against them.
#'
#' The test also rejects if effects differ between people, because each instrument then identifies a
#' different average. No test of overidentification detects instruments that are all wrong in the
#' same direction.
#'
#' Our simulations of size and power are in `README.md` and, for time series, `gmm.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Hansen (1982) for the test, and Inoue and Shintani (2006) for the block bootstrap. For the
#' wild bootstrap we rely on our own simulations, and not on a theorem. Its form for dynamic panels
#' is our own, and so are the two choices in the block bootstrap that are described below.
#'
#' @section How it is computed:
#' `J` is the minimum of the two-step GMM criterion. The first step is 2SLS. The weight matrix is
#' the inverse of the uncentred outer product of the moments at the 2SLS residuals, summed by
#' observation or cluster. The chi-squared test has one degree of freedom for each overidentifying
#' restriction.
#'
#' A wild bootstrap draw multiplies the 2SLS and first-stage residuals by the same random `weights`,
#' which [resamples()] gives. It then rebuilds the endogenous regressors and the response, and
#' repeats both steps. For a dynamic panel the first step uses plm's weight matrix, and a draw has
#' one weight for each unit.
#'
#' Under `hac` a draw instead resamples `blocks` of the moments, as in [gmm_j_test()]. We chose to
#' partial the controls out only once, and to keep the sample's weight matrix in the first step.
#' There is no bootstrap under `hac` with `unit`, under `conley` or under `shift_share`.
#'
#' @inheritParams ar_test
#' @return An [econboot_test] that holds the bootstrap draws of `J`. Its `estimate` is that of
#'   two-step GMM.
#' @seealso [gmm_j_test()] for moments that are not linear.
#' @references
#' Hansen, L. P. (1982). Large sample properties of generalized method of moments estimators.
#' *Econometrica* 50, 1029-1054.
#'
#' Inoue, A. and Shintani, M. (2006). Bootstrapping GMM estimators for time series. *Journal of
#' Econometrics* 133, 531-555.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("CigarettesSW", package = "AER")
#' summary(hansen_test(
#'   log(packs) ~ year | log(price / cpi) | I(tax / cpi) + I((taxs - tax) / cpi),
#'   data = CigarettesSW, cluster = ~state, seed = 1
#' ))
#' @export
hansen_test <- function(model, data = NULL, wild_weights = "rademacher",
                        B = 999, # nolint: object_name_linter.
                        alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                        subset, weights, na.action, cluster, # nolint: object_name_linter.
                        absorb = NULL, hac = NULL) {
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame(), dynamic = TRUE)
  resampling <- wild_resampling(wild_weights, model)
  options <- resampling["wild_weights"]
  in_blocks <- !can(model, "draw_wild_weights") && can(model, "resample_blocks")
  if (!in_blocks) settings <- wild_settings(settings, model)
  if (in_blocks) {
    rule <- "left at its default under `hac`, where a draw takes blocks of periods"
    check_that(options$wild_weights == "rademacher", "wild_weights", rule, wild_weights)
    resampling <- block_resampling(model)
  }
  output <- run_iv("hansen_test", model, options, settings)
  notes <- c(
    weak_hansen_note(output$cragg_donald), proliferation_note(model, output$sizes),
    if (is_dynamic(model) && settings$B > 0) dynamic_bootstrap_note,
    block_notes(model, output$sizes$instruments, settings$B),
    if (in_blocks) dependence_of(model)$variance_note else wild_notes(output, resampling, model)
  )
  about <- about_overidentification(robust_method("Hansen J test", model), notes)
  new_iv_test(
    "hansen_test", output, settings, model, about, resampling,
    options = options, parameter = c(df = output$sizes$instruments - output$sizes$endogenous),
    estimate = stats::setNames(output$estimate, model$endogenous$names), estimator = "gmm",
    dynamic = model[["dynamic"]]
  )
}

weak_hansen_note <- function(strength) {
  if (isTRUE(strength < strength_measures["cragg_donald", "threshold"])) {
    sprintf(
      "The instruments are weak or many (Cragg-Donald F = %s), so this test may reject too often.",
      format(strength, digits = 3)
    )
  }
}

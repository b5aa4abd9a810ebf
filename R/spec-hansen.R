#' Hansen's test of overidentifying restrictions
#'
#' Tests whether the instruments of a linear model are valid, allowing heteroskedasticity,
#' clusters and autocorrelation.
#'
#' `J` is the minimum of the two-step GMM criterion. The first step is 2SLS, and the weight is the
#' inverse of the moments' outer product at its residuals, summed by row or cluster and not centred.
#' The reference `chisq` has as many degrees of freedom as there are restrictions. A draw multiplies
#' the 2SLS and first-stage residuals by the same `weights` of [resamples()], rebuilds the
#' endogenous regressors and the response, and repeats both steps.
#'
#' Under `hac` a draw instead takes `blocks` of the moments, as [gmm_j_test()] describes. The
#' controls are partialled out once, and the first step keeps the sample's weight; those two choices
#' are our own. Its size and power are in `gmm.md`, beside the other simulations.
#'
#' The `model` may be a dynamic panel from `plm::pgmm()`. Its first step then has plm's weight, and
#' a draw has one weight for each unit; see [econboot_dynamic].
#'
#' @section When it is valid:
#' The instruments must be strong and few, and the rows or clusters independent, or under `hac`
#' nearly so beyond the bandwidth. A model with fewer clusters than moments, that is, instruments
#' and controls together, is refused. `J` cannot exceed the number of clusters, so with few of them
#' `chisq` hardly ever rejects; the bootstrap corrects that, but little power is left.
#'
#' With weak or many instruments 2SLS is biased, and the test rejects valid instruments two or three
#' times too often. The bootstrap does not cure that, and with many instruments is worse than
#' `chisq`; the printout warns. Use [jackknife_j_test()] with many instruments and independent rows.
#' With weak ones, an empty confidence set from [ar_test()] is sound evidence against them. No test
#' of overidentification detects instruments that are all wrong in the same direction.
#'
#' Effects that differ between people cause rejection too, since each instrument then identifies
#' another average. For many instruments with clusters or many controls, see [leave_out_j_test()].
#'
#' Simulated size and power are in `system.file("simulations", "README.md", package = "econboot")`.
#'
#' @inheritParams ar_test
#' @return An [econboot_test] with draws `J`, whose `estimate` is two-step GMM.
#' @seealso [gmm_j_test()] for moments that are not linear.
#' @references
#' Hansen, L. P. (1982). Large sample properties of generalized method of moments estimators.
#' *Econometrica* 50, 1029-1054.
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

#' Durbin-Wu-Hausman tests of exogeneity
#'
#' Are the regressors that the model treats as endogenous in fact exogenous? The Durbin-Wu-Hausman
#' tests answer by comparing OLS with 2SLS. Their bootstrap remains valid when the instruments are
#' weak.
#'
#' @section When it is valid:
#' The instruments must be valid, but they may be weak. The score statistics `T2`, `T4` and `DW3`
#' then keep their size. The other three reject too rarely, though less so with the bootstrap. Weak
#' instruments leave little power, however, so a test that does not reject does not justify OLS. See
#' [pretest_t_test()] for what goes wrong if this test chooses the estimator, and use [ar_test()]
#' for the coefficient.
#'
#' The residual bootstrap needs independent, homoskedastic errors. In our simulations with small
#' groups whose errors were larger, it rejected 17% of true null hypotheses at the 5% level. The
#' printout warns if the errors are clearly larger in the observations that have most influence on
#' the statistic.
#'
#' Under heteroskedasticity or clustering, use `bootstrap = "wild"`. It keeps its size with weak or
#' many instruments, and nearly does so with few clusters. With few clusters the chi-squared test
#' rejects far too often, and Mammen's weights leave no power.
#'
#' The variances of `DW1`, `DW2` and `DW3` divide by the number of observations, so their
#' chi-squared tests reject too often with many controls. With 300 fixed effects in 600 observations
#' the rate was about 15% at the 5% level. The other three statistics and the bootstrap allow for
#' the controls. The printout warns if the controls number over a tenth of the observations.
#'
#' Our simulations are in `README.md`, `ordinary.md` and `specification.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Hausman (1978) for the test, and Doko Tchatoka (2014) for the residual bootstrap. For the
#' wild bootstrap we rely on our own simulations, and not on a theorem.
#'
#' @section How it is computed:
#' The six statistics differ only in their variance. `T2`, `T4` and `DW3` are score statistics and
#' share one bootstrap p-value, and `T3`, `DW1` and `DW2` are quasi-Wald statistics. With g
#' endogenous regressors, each is compared with the chi-squared distribution with g degrees of
#' freedom. `T2 / g` is the Wu-Hausman F of other software. The instruments may reproduce a
#' combination of the regressors exactly, as age does for schooling plus experience. That
#' combination is then treated as a control, and g counts the rest.
#'
#' The residual bootstrap resamples three things independently: the instruments with the first-stage
#' fit, the centred OLS residuals, and the centred first-stage residuals. [resamples()] gives their
#' rows as `z_rows`, `u_rows` and `v_rows`. If the two residuals were drawn in pairs, as the paper
#' seems to say, they would keep their correlation and the test would have no power. A draw that
#' loses a rare dummy is computed with the columns that remain.
#'
#' With `bootstrap = "wild"` there is only one statistic, the robust Wald test of the first-stage
#' residuals when they are added to the OLS regression. A draw keeps all the regressors, and
#' multiplies the OLS residuals by the random `weights` that [resamples()] gives.
#'
#' @inheritParams ar_test
#' @param design Whether the residual bootstrap's instruments are `"resampled"` or `"fixed"`.
#'   Keeping them fixed is much faster when they are many.
#' @return An [econboot_test] with a column of bootstrap draws for each statistic.
#' @references
#' Doko Tchatoka, F. (2014). On bootstrap validity for specification tests with weak instruments.
#' Working paper 2014-06, School of Economics, University of Adelaide.
#'
#' Hausman, J. A. (1978). Specification tests in econometrics. *Econometrica* 46, 1251-1271.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' summary(dwh_test(
#'   log(wage) ~ experience + I(experience^2) | education | meducation + feducation,
#'   data = PSID1976, subset = participation == "yes", seed = 1
#' ))
#' @export
dwh_test <- function(model, data = NULL, design = "resampled", bootstrap = NULL,
                     wild_weights = "rademacher",
                     B = 999, # nolint: object_name_linter.
                     alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                     subset, weights, na.action, cluster, # nolint: object_name_linter.
                     absorb = NULL, hac = NULL) {
  has_design <- !missing(design)
  design <- check_choice(design, "design", c("resampled", "fixed"))
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  if (!is_wild(bootstrap, !missing(wild_weights), model)) {
    return(residual_dwh_test(model, design, settings))
  }
  if (has_design && design == "resampled") {
    refuse(
      "`design = \"resampled\"` belongs to the residual bootstrap.",
      "The wild one, which clusters need, keeps the instruments fixed.", "Leave `design` out."
    )
  }
  wild_dwh_test(model, wild_weights, settings)
}

residual_dwh_test <- function(model, design, settings) {
  output <- run_iv("dwh_test", model, list(resampled = design == "resampled"), settings)
  resampling <- list(fields = c("z_rows", "u_rows", "v_rows"))
  if (design == "fixed") resampling$unchanged <- "z_rows"
  notes <- c(
    uncounted_controls_note(
      output$sizes, "the reference `chisq` of DW1, DW2 and DW3", "T2, T4 or the bootstrap"
    ),
    unequal_variances_note(output$inflation, "the comparison", "`bootstrap = \"wild\"`")
  )
  new_iv_test(
    "dwh_test", output, settings, model, about_exogeneity(model, output, notes), resampling,
    options = list(design = design, bootstrap = "residual"),
    parameter = c(df = output$degrees)
  )
}

wild_dwh_test <- function(model, wild_weights, settings) {
  resampling <- wild_resampling(wild_weights, model)
  settings <- wild_settings(settings, model)
  options <- list(bootstrap = "wild", wild_weights = resampling$wild_weights)
  output <- run_iv("wild_dwh_test", model, options, settings)
  about <- about_exogeneity(model, output, wild_notes(output, resampling, model))
  about$method <- robust_method(about$method, model)
  new_iv_test(
    "dwh_test", output, settings, model, about, resampling,
    options = options, parameter = c(df = output$degrees)
  )
}

about_exogeneity <- function(model, output, notes) {
  names <- model$endogenous$names
  verb <- if (length(names) > 1) "are" else "is"
  if (output$degrees < length(names)) {
    notes <- c(notes, sprintf(
      "The instruments reproduce %s of the endogenous regressors, so the test has %s of freedom.",
      count_of(length(names) - output$degrees, "combination"), count_of(output$degrees, "degree")
    ))
  }
  list(
    method = "Durbin-Wu-Hausman test of exogeneity", notes = notes,
    null = paste(paste(names, collapse = " and "), verb, "exogenous"),
    rejection = "OLS is inconsistent."
  )
}

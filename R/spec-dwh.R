#' Durbin-Wu-Hausman tests of exogeneity
#'
#' Tests whether the regressors that the model treats as endogenous are in fact exogenous, by
#' comparing OLS with 2SLS, with the bootstrap of Doko Tchatoka (2014).
#'
#' The six statistics differ in their variance. `T2`, `T4` and `DW3` are score statistics and share
#' a bootstrap p-value; `T3`, `DW1` and `DW2` are quasi-Wald statistics. For g endogenous
#' regressors each has the reference `chisq` on g degrees of freedom, and `T2` / g is the Wu-Hausman
#' F of other software. The instruments may reproduce a combination of the regressors, as age does
#' schooling plus experience. That combination is then taken as a control, and g counts the rest.
#'
#' A draw takes `z_rows` of the instruments and first-stage fit, `u_rows` of the centred OLS
#' residuals and `v_rows` of the centred first-stage residuals, all independently. (Drawn in pairs,
#' as the paper seems to say, the residuals keep their correlation and the test has no power.) A
#' draw that loses a rare dummy carries on at its own rank.
#'
#' With `bootstrap = "wild"` there is one statistic instead: the robust Wald test of the first-stage
#' residuals when they are added to the OLS regression. A draw keeps all regressors and multiplies
#' the OLS residuals by the `weights` of [resamples()].
#'
#' @section When it is valid:
#' The instruments must be valid. They may be weak: the score statistics then keep their size, and
#' the others reject too rarely, though less so when bootstrapped. But weak instruments leave little
#' power, so a test that does not reject is no licence for OLS: see [pretest_t_test()], and use
#' [ar_test()] for the coefficient. The residual bootstrap needs independent, homoskedastic errors;
#' otherwise use the wild one. That keeps its size with weak or many instruments, and nearly so with
#' few clusters, where `chisq` rejects far too often and Mammen's weights leave no power.
#'
#' With small groups whose errors were larger, the residual bootstrap rejected 17% of true nulls at
#' the 5% level. The result has a note if the errors are clearly larger in the rows that carry it.
#'
#' `DW1`, `DW2` and `DW3` divide by all the rows, so their `chisq` rejects too often with many
#' controls: about 15% of true nulls at the 5% level with 300 fixed effects in 600 rows. The other
#' three and the bootstrap allow for them. The result has a note if the controls are over a tenth of
#' the rows.
#'
#' Simulated size and power are in `system.file("simulations", "README.md", package = "econboot")`.
#'
#' @inheritParams ar_test
#' @param design Whether the residual bootstrap's instruments are `"resampled"` or `"fixed"`. Fixed
#'   ones are much faster when they are many.
#' @return An [econboot_test] with a column of draws for each statistic.
#' @references
#' Doko Tchatoka, F. (2014). On bootstrap validity for specification tests with weak instruments.
#' Working paper.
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

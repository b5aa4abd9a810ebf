#' C test of some instruments, or of a regressor's exogeneity
#'
#' Are some suspect instruments valid, given that the others are? Or is a regressor that you treat
#' as endogenous in fact exogenous? The C test, also called the difference-in-Sargan test, answers
#' both questions. It corresponds to the options `orthog()` and `endog()` of Stata's `ivreg2`. There
#' is no bootstrap.
#'
#' @section When it is valid:
#' The instruments that are not suspect must be valid and strong, and all the instruments must be
#' few relative to the observations or clusters. With weak instruments, the test of an instrument
#' rejects too often and the test of a regressor has little power. With few clusters, both reject
#' too rarely and have little power. The printout warns of each problem. To test exogeneity with few
#' clusters, use `dwh_test(bootstrap = "wild")`.
#'
#' The test also rejects if effects differ between people. Our simulations of size and power are in
#' `dependence.md` in the folder `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Hayashi (2000, section 3.6).
#'
#' @section How it is computed:
#' `C` is Hansen's J of the model with the suspect moments, minus that of the model without them. A
#' suspect regressor joins the instruments in the larger model. Both statistics use the same
#' variance, from the 2SLS residuals of the larger model, so `C` is never negative. It is compared
#' with the chi-squared distribution with one degree of freedom for each suspect moment.
#'
#' @inheritParams jackknife_j_test
#' @param suspect A formula of excluded instruments or endogenous regressors, such as `~z1 + z2`; or
#'   the names of their columns.
#' @param vcov `"robust"` allows for heteroskedasticity and for any dependence of the model.
#'   `"classical"` gives the difference of two Sargan statistics, and refuses dependent errors.
#' @return An [econboot_test] without bootstrap draws.
#' @references
#' Hayashi, F. (2000). *Econometrics*, section 3.6. Princeton University Press.
#' @examples
#' c_test(mpg ~ wt | hp | disp + drat + carb, mtcars, suspect = ~carb)
#' c_test(mpg ~ wt | hp | disp + drat + carb, mtcars, suspect = ~hp)
#' @export
c_test <- function(model, data = NULL, suspect, vcov = NULL, alpha = 0.05, threads = NULL,
                   subset, weights, na.action, cluster, # nolint: object_name_linter.
                   absorb = NULL, hac = NULL) {
  if (missing(suspect)) refuse("`suspect` must be given.", "Name the columns, as in `~z1 + z2`.")
  settings <- bootstrap_settings(0, alpha, NULL, threads, FALSE)
  model <- resolve_model(environment(), parent.frame(), variance_clusters(vcov))
  options <- robust_options(vcov, model)
  robust <- length(options) == 0
  if (!robust && is_dependent(model)) {
    refuse("`vcov = \"classical\"` cannot use clusters or `hac`.", "Leave `vcov` out.")
  }
  options$suspect <- suspect_columns(suspect, model)
  output <- run_iv("c_test", model, options, settings)
  names <- toString(options$suspect, 200)
  about <- list(
    method = if (robust) robust_method("C test", model) else "C test",
    null = paste(names, if (length(options$suspect) > 1) "are" else "is", "exogenous"),
    rejection = "They are correlated with the error, or the effect differs between people.",
    notes = c(
      weak_c_note(output), undrawn_notes(model),
      if (!robust && isTRUE(model$robust_errors)) announced(homoskedastic_warning)
    )
  )
  new_iv_test(
    "c_test", output, settings, model, about, NULL,
    options = options, parameter = c(df = output$degrees)
  )
}

weak_c_note <- function(output) {
  sizes <- output$sizes
  c(
    if (output$cragg_donald < strength_measures["cragg_donald", "threshold"]) {
      "The instruments are weak or many, so this test may reject too often, or have little power."
    },
    if (sizes$clusters > 0 && sizes$clusters < 5 * sizes$instruments) {
      "With so few clusters for each instrument, this test rejects too rarely and has little power."
    }
  )
}

# A term stands for all its columns, and any other name for the column that has it.
suspect_columns <- function(suspect, model) {
  offered <- c(model$instruments$names, model$endogenous$names)
  if (inherits(suspect, "formula") && length(suspect) == 2) {
    terms <- or_refuse(stats::terms(suspect), "`suspect` could not be read.")
    suspect <- attr(terms, "term.labels")
  }
  rule <- "a formula of instruments or endogenous regressors, such as `~z1 + z2`"
  check_that(is.character(suspect) && length(suspect) > 0, "suspect", rule, suspect)
  owners <- term_key(model[["column_terms"]] %||% offered)
  columns <- suspect[!term_key(suspect) %in% owners]
  for (term in setdiff(columns, offered)) {
    refuse(
      "`suspect` must name excluded instruments or endogenous regressors.",
      sprintf("%s is not among %s.", quote_names(term), quote_names(offered)),
      "To test a control, write it as endogenous."
    )
  }
  offered[owners %in% term_key(suspect) | offered %in% columns]
}

# `a:b` and `b:a` are one term.
term_key <- function(labels) {
  vapply(strsplit(labels, ":", fixed = TRUE), function(parts) toString(sort(parts)), "")
}

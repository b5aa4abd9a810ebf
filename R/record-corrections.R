# The corrections that change what a record holds, so that check_record() can list them. A new one
# needs a line in NEWS.md, and a case in tests/testthat/helper-corrections.R.

correction <- function(release, procedures, ...) {
  list(release = release, procedures = procedures, change = paste(...))
}

# Those that read a formula or matrices.
model_procedures <- c(
  "iv_fit", "iv_strength", "iv_diagnose", "size_check", "leniency_checks", "partial_lm",
  paste0(c(
    "ar", "k", "clr", "jackknife_ar", "leave_out_ar", "leave_out_t", "wild_t", "pretest_t",
    "wild_wald", "sargan", "hansen", "c", "jackknife_j", "leave_out_j", "dwh"
  ), "_test")
)

corrections <- list(
  powers = correction(
    "0.2.0", model_procedures,
    "In a formula of fixest's form, `z^2` is now a power; it was read as `z`."
  ),
  constant = correction(
    "0.2.0", model_procedures,
    "In a formula of fixest's form, only the controls now decide on the constant."
  ),
  lags = correction(
    "0.2.0", model_procedures,
    "Lags and time series are now aligned by time; `lag()` had no effect."
  ),
  long_labels = correction(
    "0.2.0", model_procedures, "`integer64` labels now keep every digit; long ones were merged."
  ),
  blank_labels = correction(
    "0.2.0", model_procedures,
    "A blank cluster label is now missing; such rows formed a cluster of their own."
  ),
  value_labels = correction(
    "0.2.0", model_procedures,
    "Labelled columns now keep their labels for `subset` and terms, as in `as_factor()`."
  ),
  wrappers = correction(
    "0.2.0", model_procedures,
    "A variable of the calling function in `subset`, `weights` or `cluster` now comes before",
    "a global one of the same name."
  ),
  updates = correction(
    "0.2.0", "iv_fit",
    "`update()` of a fit now keeps its roles, weights, subset, clusters and effects."
  ),
  inherited_errors = correction(
    "0.2.0", "iv_fit",
    "`iv_fit()` of an `iv_robust()` fit now takes its kind of errors, not classical ones."
  ),
  nested_effects = correction(
    "0.2.0", c("iv_fit", "iv_strength", "iv_diagnose", "size_check", "wild_t_test", "dwh_test"),
    "Fixed effects nested in the clusters no longer count in the small-sample factor."
  ),
  distant_minima = correction(
    "0.2.0", "gmm_j_test",
    "For moments that are no polynomials, the search now finds minima that it missed."
  ),
  singular_draws = correction(
    "0.2.0", c("gmm_j_test", "common_garch_test", "rejection_rates"),
    "A GMM draw with fewer different rows than moments now fails; rounding could hide that."
  ),
  searched_sets = correction(
    "0.3.0", c("leave_out_t_test", "iv_diagnose"),
    "The search for a confidence set now finds pieces and gaps that it missed, and no longer",
    "takes rounding at distant values for one."
  ),
  bound_studies = correction(
    "0.3.0", "rejection_rates",
    "`rbind()` of studies now keeps each one's seed, `B` and `alpha`; it kept the first's."
  )
)

# The lines for an error. `verdict` is what the engine's RecordCalls found.
describe_corrections <- function(procedure, verdict) {
  written <- numeric_version(verdict$release, strict = FALSE)
  if (is.na(written) || "procedure" %in% verdict$kinds) {
    return(NULL)
  }
  since <- Filter(function(each) {
    written < each$release && procedure %in% each$procedures
  }, corrections)
  if (length(since) > 0) {
    c(
      sprintf("`%s()` has had these corrections since release %s wrote it:", procedure, written),
      vapply(since, function(each) sprintf("%s (%s)", each$change, each$release), "")
    )
  }
}

# The corrections that change what a record holds, so that check_record() can list them. A new one
# needs a line in NEWS.md, and a case in tests/testthat/helper-corrections.R.

correction <- function(release, procedures, ...) {
  list(release = release, procedures = procedures, change = paste(...))
}

# Those that read a formula or matrices.
model_procedures <- c(
  "iv_fit", "iv_strength", "iv_diagnose", "size_check", "leniency_checks", "partial_lm", "iv_table",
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
  indicators = correction(
    "0.3.0", model_procedures,
    "`i()` without `ref` now leaves out its first level, as in fixest; the last was dropped."
  ),
  panel_differences = correction(
    "0.3.0", model_procedures,
    "`diff()` in a `pdata.frame` now stays within each unit; it ran across them."
  ),
  fixest_lags = correction(
    "0.3.0", c("iv_fit", "wild_t_test", "dwh_test", "iv_diagnose"),
    "The `NW()` and `DK()` errors of a fit from `feols()` now keep its small-sample factor."
  ),
  absorbed_controls = correction(
    "0.3.0", "iv_fit",
    "A control that a formula's fixed effects reproduce is now dropped; a dummy was dropped for it."
  ),
  single_precision = correction(
    "0.3.0", model_procedures,
    "A column that differs from the others only by single-precision rounding is now collinear."
  ),
  merged_cells = correction(
    "0.3.0", model_procedures,
    "The dummies of `a^b` now keep apart cells such as (1, 5.5) and (1.5, 5), which were merged."
  ),
  zero_variances = correction(
    "0.3.0", c("iv_fit", "gmm_fit", "iv_diagnose", "leniency_checks"),
    "A standard error that is zero by construction is now missing; it was rounding."
  ),
  two_way_rounding = correction(
    "0.3.0", c("iv_fit", "partial_lm"),
    "The repair of a two-way variance no longer adds rounding when the regressors' units differ."
  ),
  gmm_units = correction(
    "0.3.0", "iv_fit",
    "The standard errors of two-step GMM now keep their digits whatever the response's units."
  ),
  collinear_moments = correction(
    "0.3.0", c("gmm_s_test", "gmm_fit", "gmm_j_test"),
    "Nearly collinear moments, such as those of a year and its square, now keep their digits."
  ),
  distant_nulls = correction(
    "0.3.0", c("k_test", "clr_test", "iv_diagnose"),
    "The K and CLR statistics now keep their digits at a very distant `beta0`."
  ),
  basis_size = correction(
    "0.3.0", "partial_lm",
    "The default basis is now often larger, since a small one could bias the estimate. `degree`",
    "or `df` gives the earlier size."
  ),
  absorbed_slopes = correction(
    "0.3.0", model_procedures,
    "The varying slopes of a fit from `feols()` are now absorbed; they were controls."
  ),
  bound_studies = correction(
    "0.3.0", "rejection_rates",
    "`rbind()` of studies now keeps each one's seed, `B` and `alpha`; it kept the first's."
  ),
  linear_moments = correction(
    "0.3.0", "gmm_j_test",
    "For linear moments, a corrected bootstrap after the standard one now has no p-value; its",
    "draws had nothing to estimate."
  ),
  reproduced_regressors = correction(
    "0.3.0", c("iv_diagnose", "size_check"),
    "The residual Durbin-Wu-Hausman test now runs where the instruments reproduce a combination",
    "of the regressors; it was skipped."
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

# The corrections that change what a record holds, so that check_record() can name them.
#
# Each has its `release`, the `change` as a sentence, and `applies(result, differs)`, which should
# hold wherever the correction could explain the difference, and as seldom as possible elsewhere.
# `result` is the fresh one. `differs` has
#   kinds   "data", "options" or both; or else "numbers"
#   places  "rows", roles such as "clusters", names of options, or else names of results
#   rows    how many rows the fresh result has beyond the record's
#
# A new entry needs a line in NEWS.md, and a case in tests/testthat/helper-corrections.R.
corrections <- list()

corrections$powers <- list(
  release = "0.2.0",
  change = "In a formula of fixest's form, `z^2` is now a power; it was read as `z`.",
  applies = function(result, differs) {
    differs_only_in(differs, column_roles) && formula_may(result, has_fixest_power)
  }
)

corrections$constant <- list(
  release = "0.2.0",
  change = "In a formula of fixest's form, only the controls now decide on the constant.",
  applies = function(result, differs) {
    differs_only_in(differs, column_roles) && formula_may(result, drops_fixest_constant)
  }
)

corrections$lags <- list(
  release = "0.2.0",
  change = "Lags and time series are now aligned by time; `lag()` had no effect.",
  applies = function(result, differs) {
    lagged <- formula_may(result, function(formula) "lag" %in% all.names(formula))
    "data" %in% differs$kinds && (lagged || (differs$rows < 0 && lacks_rows(result)))
  }
)

corrections$long_labels <- list(
  release = "0.2.0",
  change = "`integer64` labels now keep every digit; long ones were merged.",
  applies = function(result, differs) {
    in_columns <- differs_only_in(differs, c(column_roles, "clusters")) && has_long_levels(result)
    in_columns || (differs_only_in(differs, "clusters") && has_clusters(result))
  }
)

corrections$blank_labels <- list(
  release = "0.2.0",
  change = "A blank cluster label is now missing; such rows formed a cluster of their own.",
  applies = function(result, differs) {
    differs$rows < 0 && has_clusters(result) && lacks_rows(result)
  }
)

corrections$value_labels <- list(
  release = "0.2.0",
  change = "Labelled columns now keep their labels for `subset` and terms, as in `as_factor()`.",
  applies = function(result, differs) {
    (differs$rows != 0 && call_may(result, "subset", is.call)) ||
      formula_may(result, function(formula) "as_factor" %in% all.names(formula))
  }
)

corrections$wrappers <- list(
  release = "0.2.0",
  change = paste(
    "A variable of the calling function in `subset`, `weights` or `cluster` now comes before",
    "a global one of the same name."
  ),
  applies = function(result, differs) {
    moved <- c(subset = "rows", weights = "weights", cluster = "clusters")
    arguments <- names(moved)[moved %in% differs$places]
    if (differs$rows != 0) arguments <- intersect(arguments, "subset")
    any(vapply(arguments, call_may, NA, result = result, holds = names_variable))
  }
)

corrections$updates <- list(
  release = "0.2.0",
  change = "`update()` of a fit now keeps its roles, weights, subset, clusters and effects.",
  applies = function(result, differs) {
    "data" %in% differs$kinds && inherits(fit_call(result)[["model"]], "formula")
  }
)

corrections$inherited_errors <- list(
  release = "0.2.0",
  change = "`iv_fit()` of an `iv_robust()` fit now takes its kind of errors, not classical ones.",
  applies = function(result, differs) {
    differs_only_in(differs, "vcov") && !is.null(fields_of(result)[["design"]][["se_type"]])
  }
)

corrections$nested_effects <- list(
  release = "0.2.0",
  change = "Fixed effects nested in the clusters no longer count in the small-sample factor.",
  applies = function(result, differs) {
    "numbers" %in% differs$kinds && has_clusters(result) && has_fixed_effects(result)
  }
)

corrections$distant_minima <- list(
  release = "0.2.0",
  change = "For moments that are no polynomials, the search now finds minima that it missed.",
  applies = function(result, differs) {
    "numbers" %in% differs$kinds && inherits(result, "gmm_j_test") && is.na(result$degree)
  }
)

corrections$singular_draws <- list(
  release = "0.2.0",
  change = "A GMM draw with fewer different rows than moments now fails; rounding could hide that.",
  applies = function(result, differs) {
    is_gmm <- inherits(result, c("gmm_j_test", "common_garch_test"))
    "numbers" %in% differs$kinds && is_gmm && result$failed > 0
  }
)

has_fixed_effects <- function(result) {
  !is.null(result[["effects"]] %||% fields_of(result)[["design"]][["fixed"]])
}

# The lines for an error. `verdict` is what the engine's RecordCalls found.
describe_corrections <- function(result, verdict, known = corrections) {
  written <- numeric_version(verdict$release, strict = FALSE)
  if (is.na(written) || "procedure" %in% verdict$kinds) {
    return(NULL)
  }
  rows <- fields_of(result)[["nobs"]] - strtoi(verdict$rows, 10L)
  differs <- list(kinds = verdict$kinds, places = verdict$places, rows = sum(rows, na.rm = TRUE))
  named <- Filter(function(each) written < each$release && each$applies(result, differs), known)
  vapply(named, function(each) {
    sprintf("A correction in release %s may be the cause. %s", each$release, each$change)
  }, "", USE.NAMES = FALSE)
}

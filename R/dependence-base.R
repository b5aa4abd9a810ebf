# How the errors of a model's rows are related. Models and GMM problems store a kind's data in its
# `field`; all else asks dependence_of(), and asks for an ability or a word, never for the kind.
#
# Each kind is a file that adds to `dependence_kinds` its `field`, and `describe(stored, model)`.
# That gives those entries of `independent_rows` that differ, or NULL for another kind's data.
# dependence-given.R says what else a kind needs to be an argument of iv_fit() and iv_matrices().
dependence_kinds <- list()

independent_rows <- list(
  # What DependenceCalls.java reads.
  inputs = list(cluster = NULL, hac = NULL),
  # As in Ability.java.
  abilities = c("exchange_rows", "leave_out_units", "draw_wild_weights", "resample_blocks"),
  # The `vcov` that allows for it, and the word for a test that does.
  vcov = NULL, adjective = "Heteroskedasticity-robust",
  # For the diagnosis: its units' name, what a set is robust to, and what to cite for that.
  unit = "row", robust_to = "heteroskedasticity", source = NULL,
  # Its name in a printout; `detail` is the same unless a count of clusters says it all.
  words = NULL, detail = NULL,
  # The number of clusters in each way, and of nearly independent units if those are not the rows.
  clusters = integer(), units = NULL,
  # Each row's unit in a wild draw, and the units' labels by their codes.
  flipped = NULL, labels = NULL,
  # How many successive periods a resampled block holds, and of how many.
  block_length = NULL, periods = NULL,
  # What a fit's errors are called, and the degrees of their t, if `vcov` does not settle those.
  errors = NULL, degrees = NULL,
  # The only regressors that get a standard error, if not all do.
  covered = NULL,
  # The labels of the scores whose signs the Anderson-Rubin test flips, where rows cannot be.
  signed = NULL,
  # What to do about a variance that is negative in some direction.
  indefinite_advice = NULL,
  # Notes on any variance, on a robust test that has no draws, and on wild draws.
  variance_note = NULL, undrawn_note = NULL, drawn_note = NULL
)

dependence_of <- function(model) {
  for (kind in dependence_kinds) {
    own <- if (!is.null(model[[kind$field]])) kind$describe(model[[kind$field]], model)
    if (!is.null(own)) {
      return(replace(independent_rows, names(own), own))
    }
  }
  independent_rows
}

can <- function(model, ability) ability %in% dependence_of(model)$abilities

is_dependent <- function(model) !can(model, "exchange_rows")

dependence_inputs <- function(model) dependence_of(model)$inputs

describe_dependence <- function(model) dependence_of(model)$detail

# The smaller of two counts; zero without clusters.
cluster_count <- function(model) {
  counts <- dependence_of(model)$clusters
  if (length(counts) > 0) min(counts) else 0L
}

# Both counts of two-way clusters, for a result to keep; otherwise NULL.
cluster_ways_of <- function(model) {
  counts <- dependence_of(model)$clusters
  if (length(counts) > 1) counts
}

dependence_fields <- function() unique(vapply(dependence_kinds, `[[`, "", "field"))

without_dependence <- function(model) {
  model[c(setdiff(dependence_fields(), "cluster"), "cluster_labels")] <- NULL
  replace(model, "cluster", list(NULL))
}

check_one_dependence <- function(labels, hac) {
  if (!is.null(labels) && !is.null(hac)) {
    refuse(
      "`cluster` and `hac` must not both be given.",
      "In a panel, `hac` with `time` allows any dependence between the units of nearby periods."
    )
  }
}

# A part of a kind's argument, given as a vector, a column's name or a one-sided formula.
dependence_variable <- function(value, name, example, data, evaluate = evaluate_expression) {
  if (names_columns(value, data)) value <- columns_formula(value, name, data)
  if (!inherits(value, "formula")) {
    return(value)
  }
  holds <- length(value) == 2 && !is_call_to(value[[2]], c("+", "|"))
  check_that(holds, name, paste("a formula with one variable, such as", example), value)
  rule <- sprintf("`%s` could not be evaluated.", name)
  if (is.null(data)) rule <- paste(rule, "If it names a column, give `data` too.")
  or_refuse(evaluate(value[[2]], data, environment(value)), rule)
}

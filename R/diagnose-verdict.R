# The one verdict on the instruments' strength in words, from the engine's Assessment and Features.

design_features <- function(output) {
  features <- c(output[["verdict"]], output$features)
  flags <- c("dummies", "too_few", "leaving_out")
  features[flags] <- lapply(features[flags], as.logical)
  features
}

verdict_words <- function(features, model) {
  if (features$too_few) {
    return(few_units_words(features, model))
  }
  if (!is.null(features[["persistence"]])) {
    return(persistence_words(features, model))
  }
  if (is_least_squares(model)) {
    return(NULL)
  }
  several <- length(model$endogenous$names) > 1
  own <- if (several) "least Sanderson-Windmeijer F" else "effective F"
  joint <- if (features$leaving_out && features$strength != "strong") features[["leave_out_f"]]
  evidence <- c(
    compare_words(own, features[["f"]], features$strong_above),
    compare_words("leave-out F", joint, strength_measures["leave_out_f", "threshold"])
  )
  opening <- c(
    strong = "The instruments are strong", weak = "The instruments are weak",
    "jointly strong" = "The instruments are strong only when taken together",
    unknown = "The strength of the instruments is unknown"
  )[[features$strength]]
  paste0(
    opening, if (length(evidence) > 0) ": ", paste(evidence, collapse = ", and "), ".",
    if (features$strength == "unknown") paste0(" ", without_remedy(features$unmeasured))
  )
}

# A refusal's rule and finding on one line.
without_remedy <- function(refusal) sub("^([^\n]*)\n([^\n]*).*", "\\1 \\2", refusal)

compare_words <- function(name, value, threshold) {
  if (!is.null(value)) {
    sprintf(
      "the %s is %s, %s its threshold of %s", name, format_each(value, 3),
      if (value > threshold) "above" else "below", format_each(threshold, 3)
    )
  }
}

few_units_words <- function(features, model) {
  dependence <- dependence_of(model)
  unit <- dependence$unit
  row <- features[["largest_row"]]
  label <- if (!is.null(row) && !is.null(dependence$flipped)) {
    sprintf(" (%s)", cluster_names(model)[dependence$flipped[row]])
  }
  carried <- if (is_least_squares(model)) "regressor" else "instrument"
  if (length(model$instruments$names) > 1) carried <- "instruments"
  # A number just below the threshold must not print as the threshold.
  worth <- format(min(round(features$units, 1), if (features$units < 4) 3.9))
  paste0(
    "One ", unit, label, " carries ", round(100 * features$largest_share), "% of the ", carried,
    ": ", count_of(features$count, unit), " are worth ", worth, ". No test or F is reliable."
  )
}

persistence_words <- function(features, model) {
  longer <- ceiling(1.3 * sqrt(dependence_of(model)$periods))
  paste0(
    "The ", if (is_least_squares(model)) "regressor's" else "instruments'",
    " autocorrelation at the bandwidth is ", format_each(features$persistence, 2),
    ", so tests reject too often and no F is reliable. Try ",
    if (length(model$instruments$names) > 1) {
      "`hac = \"auto\"`."
    } else {
      sprintf("a bandwidth of %d, which is 1.3 times the root of the periods, or more.", longer)
    }
  )
}

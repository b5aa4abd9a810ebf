# What all wild bootstraps share.

wild_resampling <- function(wild_weights, model) {
  laws <- c("rademacher", "mammen", "webb")
  list(wild_weights = check_choice(wild_weights, "wild_weights", laws), cluster = model$cluster)
}

robust_method <- function(name, model) {
  paste(if (is.null(model$cluster)) "Heteroskedasticity-robust" else "Cluster-robust", name)
}

few_clusters_note <- function(output, resampling) {
  clusters <- output$sizes$clusters
  draws <- NROW(output$draws)
  if (clusters == 0 || clusters > 12 || draws == 0 || resampling$wild_weights == "webb") {
    return(NULL)
  }
  # A draw whose weights are all equal ties with the data, and Mammen's often are.
  if (resampling$wild_weights == "mammen") {
    return(sprintf(
      "With %s Mammen's weights distort the p-value: use `wild_weights = \"webb\"`.",
      count_of(clusters, "cluster")
    ))
  }
  paste0(
    count_of(clusters, "cluster"), " allow only ", format_count(2^clusters), " patterns of weights",
    if (draws == 2^clusters) ", each used once",
    ". `wild_weights = \"webb\"` gives finer p-values."
  )
}

# Then the draws are the whole bootstrap distribution, and a larger `B` would change nothing.
uses_every_pattern <- function(result) {
  clusters <- length(unique(result$resampling[["cluster"]]))
  identical(result$resampling[["wild_weights"]], "rademacher") && clusters > 0 &&
    result$B == 2^clusters
}

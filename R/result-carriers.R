# Notes on coefficients that few clusters carry, from what the engine's Carriers found of `terms`.

# Our threshold, from the table in inst/simulations/clusters.md.
few_effective_clusters <- 5

# `shown` says which terms a note may name, and `counts` whether few clusters are a fault.
carrier_notes <- function(output, terms, model, shown = TRUE, counts = TRUE) {
  lost <- shown & output$needed_cluster > 0
  few <- shown & counts & !lost & output$effective_clusters < few_effective_clusters
  c(
    if (any(lost)) needed_cluster_note(terms[lost], output$needed_cluster[lost], model),
    if (any(few)) few_carriers_note(terms[few], output$effective_clusters[few], model)
  )
}

needed_cluster_note <- function(terms, clusters, model) {
  labels <- cluster_names(model)[unique(clusters)]
  paste(
    quote_names(terms), "cannot be estimated without",
    if (length(labels) == 1) "the cluster" else "one of the clusters",
    paste0(quote_names(labels), ","), "so no test here is valid for",
    if (length(terms) == 1) "it." else "them.",
    "Tests that are must assume that clusters are alike, as in Conley and Taber (2011)."
  )
}

few_carriers_note <- function(terms, numbers, model) {
  unit <- if (cluster_count(model) > 0) "clusters" else "rows"
  # Rounded down, so that a number below the threshold never prints as the threshold.
  shown <- paste0(if (length(terms) > 1) "as low as ", format(floor(10 * min(numbers)) / 10))
  paste0(
    "Few ", unit, " carry ", quote_names(terms), ": the effective number of ", unit, " is ", shown,
    ", so the p-value may be far off.",
    if (unit == "clusters") {
      " Compare `iv_fit(vcov = \"CV2\")`, and see `cluster_leverage()`."
    }
  )
}

# The flipped clusters' labels as text. A saved model that lacks them has their numbers.
cluster_names <- function(model) {
  labels <- dependence_of(model)$labels
  if (is.null(labels)) paste("number", seq_len(cluster_count(model))) else label_text(labels)
}

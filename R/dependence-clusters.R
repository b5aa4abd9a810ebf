# Clusters of one way, stored as each row's code.
dependence_kinds$clusters <- list(field = "cluster", describe = function(codes, model) {
  if (!is.matrix(codes)) {
    count <- max(codes)
    list(
      inputs = list(cluster = codes, hac = NULL), vcov = "cluster", adjective = "Cluster-robust",
      abilities = c("leave_out_units", "draw_wild_weights", "resample_blocks"),
      words = count_of(count, "cluster"), clusters = count, units = count, flipped = codes,
      labels = model[["cluster_labels"]]
    )
  }
})

# The model with these clusters, of one way or two, in place of any dependence that it had.
with_clusters <- function(model, labels) {
  model <- without_dependence(model)
  if (is.null(labels)) {
    return(model)
  }
  model$cluster <- cluster_codes(labels)
  if (!is.matrix(labels)) model$cluster_labels <- unname(labels[a_row_of_each(model$cluster)])
  model
}

a_row_of_each <- function(codes) replace(integer(max(codes)), codes, seq_along(codes))

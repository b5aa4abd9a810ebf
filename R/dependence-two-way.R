# Clusters of two ways, stored as a column of codes for each.
dependence_kinds$two_way <- list(field = "cluster", describe = function(codes, model) {
  if (is.matrix(codes)) {
    ways <- list(cluster = codes[, 1], second_cluster = codes[, 2])
    counts <- vapply(ways, max, 0L, USE.NAMES = FALSE)
    words <- paste(describe_ways(counts), "two-way clusters")
    list(
      inputs = ways, abilities = "draw_wild_weights", vcov = "cluster",
      adjective = "Cluster-robust", words = words, detail = words, clusters = counts,
      units = min(counts), flipped = ways[[which.min(counts)]], labels = model[["cluster_labels"]],
      unit = "cluster", robust_to = paste("dependence within", words),
      source = "Cameron, Gelbach and Miller 2011",
      drawn_note = sprintf("The draws flip the variable with fewer clusters, %d.", min(counts))
    )
  }
})

describe_ways <- function(counts) paste(format_count(counts), collapse = " by ")

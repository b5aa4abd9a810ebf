# Clusters of one way, stored as each row's code.
dependence_kinds$clusters <- list(field = "cluster", describe = function(codes, model) {
  if (!is.matrix(codes)) {
    count <- max(codes)
    list(
      inputs = list(cluster = codes, hac = NULL), vcov = "cluster", adjective = "Cluster-robust",
      abilities = c("leave_out_units", "draw_wild_weights", "resample_blocks"),
      words = count_of(count, "cluster"), clusters = count, units = count, flipped = codes,
      labels = model[["cluster_labels"]], unit = "cluster",
      robust_to = paste("dependence within", count_of(count, "cluster"))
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
  flipped <- dependence_of(model)$flipped
  if (is.matrix(labels)) labels <- labels[, which.min(dependence_of(model)$clusters)]
  model$cluster_labels <- unname(labels[a_row_of_each(flipped)])
  model
}

# The first row of each code, or 0. Few codes tend to appear early, so those rows are tried alone.
a_row_of_each <- function(codes) {
  count <- max(0L, codes)
  if (length(codes) > 1e4 && !is.unsorted(codes)) {
    sizes <- tabulate(codes)
    return((cumsum(sizes) - sizes + 1L) * (sizes > 0))
  }
  within <- function(rows) {
    backwards <- if (rows > 0) rows:1
    replace(integer(count), codes[backwards], backwards)
  }
  early <- if (20 * count < length(codes) / 2) within(20 * count)
  if (length(early) > 0 && all(early > 0)) early else within(length(codes))
}

# The same number is the same text, whether it is stored as an integer or not.
label_text <- function(labels) {
  if (!is.double(labels) || is.object(labels)) {
    return(as.character(labels))
  }
  text <- sprintf("%.15g", labels + 0)
  rounded <- which(suppressWarnings(as.double(text)) != labels)
  replace(text, rounded, sprintf("%.17g", labels[rounded]))
}

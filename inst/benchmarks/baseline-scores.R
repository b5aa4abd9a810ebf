# Robust variances for the wild baselines; see baseline-wild.R. A batch has signs `s`, one row for
# each unit and one column for each draw. In a draw, a vector is the basis `q` times its `in_basis`,
# plus the signs times `errors` times its `of_errors`, which is one for a single column. Makers give
# - height: how many numbers a draw holds at once;
# - products(s, left, right): the variance of the product of two vectors;
# - moments(s, vector): that of a vector times the instruments `z`, a triangle for each draw.

# `clusters` is a list of none, one or two vectors of codes, the first with the fewer clusters. Two
# must tell all rows apart, as firms and years do.
scores_by_row <- function(q, z, errors, clusters) {
  row_sign <- 1 - length(clusters)
  members <- lapply(clusters, split, x = seq_len(nrow(q)))
  delayedAssign("pairs", pair_products(z))
  values <- function(s, vector) {
    fitted <- q[, seq_len(nrow(vector$in_basis)), drop = FALSE] %*% vector$in_basis
    if (all(vector$of_errors == 0)) {
      return(fitted)
    }
    drawn <- if (ncol(errors) == 1) drop(errors) else errors %*% vector$of_errors
    fitted + drawn * if (length(clusters) > 0) s[clusters[[1]], , drop = FALSE] else s
  }
  products <- function(s, left, right) {
    scores <- values(s, left) * values(s, right)
    by_cluster <- lapply(clusters, function(codes) colSums(rowsum(scores, codes, FALSE)^2))
    Reduce(`+`, by_cluster, row_sign * colSums(scores^2))
  }
  moments <- function(s, vector) {
    u <- values(s, vector)
    by_cluster <- lapply(members, function(groups) {
      sums <- lapply(groups, function(rows) crossprod(u[rows, , drop = FALSE], z[rows, ]))
      cluster_triangles(t(matrix(unlist(sums, use.names = FALSE), ncol(u))), ncol(z))
    })
    Reduce(`+`, by_cluster, row_sign * crossprod(u^2, pairs))
  }
  list(height = nrow(q), products = products, moments = moments)
}

# From a column of every cluster's sums for each draw to a row with the triangle of their products.
cluster_triangles <- function(sums, size) {
  upper <- upper.tri(diag(size), diag = TRUE)
  triangle <- function(b) tcrossprod(matrix(sums[, b], size))[upper]
  t(vapply(seq_len(ncol(sums)), triangle, numeric(sum(upper))))
}

# For one-way clusters a draw needs only each cluster's own products, and never the rows.
scores_by_cluster <- function(q, z, errors, clusters) {
  columns <- cbind(q, errors)
  members <- split(seq_len(nrow(q)), clusters[[1]])
  grams <- vapply(members, function(rows) crossprod(columns[rows, ]), diag(ncol(columns)))
  basis <- seq_len(ncol(q))
  tested <- utils::tail(basis, ncol(z))
  between <- function(rows, others) t(matrix(grams[rows, others, ], ncol = length(members)))
  by_tested <- function(others) {
    matrix(aperm(grams[tested, others, , drop = FALSE], c(1, 3, 2)), ncol = length(others))
  }
  all_pairs <- function(a, b) {
    a[rep(seq_len(nrow(a)), nrow(b)), , drop = FALSE] *
      b[rep(seq_len(nrow(b)), each = nrow(a)), , drop = FALSE]
  }
  own <- ncol(q) + seq_len(ncol(errors))
  products <- function(s, left, right) {
    mixed <- all_pairs(left$in_basis, right$of_errors) + all_pairs(right$in_basis, left$of_errors)
    sums <- between(basis, basis) %*% all_pairs(left$in_basis, right$in_basis) +
      s * between(basis, own) %*% mixed +
      between(own, own) %*% all_pairs(left$of_errors, right$of_errors)
    colSums(sums^2)
  }
  moments <- function(s, vector) {
    drawn <- if (length(own) == 1) drop(by_tested(own)) else by_tested(own) %*% vector$of_errors
    sums <- by_tested(seq_len(nrow(vector$in_basis))) %*% vector$in_basis +
      drawn * s[rep(seq_along(members), each = ncol(z)), , drop = FALSE]
    cluster_triangles(sums, ncol(z))
  }
  list(height = length(members) * ncol(z), products = products, moments = moments)
}

# Cholesky's method along all draws at once. Each matrix has a row for each draw; the vectors come
# back whitened, and NA where a variance is indefinite.
whitened <- function(triangles, vectors) {
  root <- list()
  forward <- function(values, size) {
    for (i in seq_len(size)) {
      known <- rowSums(values[, seq_len(i - 1), drop = FALSE] * root[[i]][, -i, drop = FALSE])
      values[, i] <- (values[, i] - known) / root[[i]][, i]
    }
    values
  }
  size <- ncol(vectors[[1]])
  for (j in seq_len(size)) {
    column <- forward(triangles[, choose(j, 2) + seq_len(j), drop = FALSE], j - 1)
    pivot <- column[, j] - rowSums(column[, -j, drop = FALSE]^2)
    column[, j] <- sqrt(replace(pivot, pivot <= 0, NA))
    root[[j]] <- column
  }
  lapply(vectors, forward, size)
}

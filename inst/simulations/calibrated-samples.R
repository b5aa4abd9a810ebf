# Samples that are like a real study, after Young (2022), for calibrated.R. The study's 2SLS fit is
# the truth, and only its errors are drawn again. All is on the scale of the weighted rows.

orthonormal <- function(columns) {
  found <- svd(columns, nv = 0)
  found$u[, found$d > 1e-9 * found$d[1], drop = FALSE]
}

beyond <- function(columns, basis) columns - basis %*% crossprod(basis, columns)

true_model <- function(design) {
  n <- length(design$y)
  root <- sqrt(if (is.null(design$weights)) rep(1, n) else design$weights)
  effects <- lapply(design$absorb, function(labels) stats::model.matrix(~ factor(labels)))
  controls <- orthonormal(root * do.call(cbind, c(list(rep(1, n), design$controls), effects)))
  instruments <- orthonormal(beyond(root * as.matrix(design$instruments), controls))
  variables <- beyond(root * cbind(design$y, design$endogenous), controls)
  explained <- crossprod(instruments, variables)
  beta <- qr.solve(explained[, -1, drop = FALSE], explained[, 1])
  variables[, 1] <- variables[, 1] - variables[, -1, drop = FALSE] %*% beta
  labels <- as.data.frame(if (is.null(design$cluster)) seq_len(n) else design$cluster)
  ways <- lapply(labels, function(way) as.integer(factor(way)))
  residuals <- beyond(variables, instruments)
  list(
    design = design, root = root, beta = beta, instruments = instruments, ways = ways,
    means = instruments %*% explained[, -1, drop = FALSE], residuals = residuals,
    errors = unshrunk(residuals, cbind(controls, instruments), ways[[1]])
  )
}

# Residuals at the size of their errors: each cluster's times the inverse root of its I - H.
unshrunk <- function(residuals, basis, cluster) {
  for (rows in split(seq_along(cluster), cluster)) {
    left <- eigen(diag(length(rows)) - tcrossprod(basis[rows, , drop = FALSE]), symmetric = TRUE)
    scale <- (left$values > 1e-8) / sqrt(pmax(left$values, 1e-8))
    own <- crossprod(left$vectors, residuals[rows, , drop = FALSE])
    residuals[rows, ] <- left$vectors %*% (scale * own)
  }
  residuals
}

# Each gives a column of errors for the response, and one for each endogenous regressor.
error_draws <- list(
  # One skewed weight for each cluster; in a series, an autoregression of them at 0.9.
  wild = function(truth) {
    skewed <- function(count) stats::rnorm(count) / sqrt(2) + (stats::rnorm(count)^2 - 1) / 2
    by_way <- sapply(truth$ways, function(way) skewed(max(way))[way])
    weights <- rowSums(by_way) / sqrt(ncol(by_way))
    if (!is.null(truth$design$hac)) {
      weights[-1] <- sqrt(1 - 0.9^2) * weights[-1]
      weights <- as.vector(stats::filter(weights, 0.9, "recursive"))
    }
    weights * truth$errors
  },
  # Of one variance before weighting, as persistent as the real ones within a cluster or series,
  # and with 30% of their variance shared by each cluster.
  normal = function(truth) {
    real <- truth$residuals / truth$root
    noise <- function(rows) matrix(stats::rnorm(rows * ncol(real)), rows)
    run <- if (is.null(truth$design$hac)) truth$ways[[1]] else rep(1, nrow(real))
    following <- which(run[-1] == run[-length(run)]) + 1
    persistence <- stats::cor(real[following, 1], real[following - 1, 1])
    errors <- noise(nrow(real))
    for (row in following) {
      errors[row, ] <- persistence * errors[row - 1, ] + sqrt(1 - persistence^2) * errors[row, ]
    }
    for (way in if (!is.null(truth$design$cluster)) truth$ways) {
      errors <- sqrt(0.7) * errors + sqrt(0.3) * noise(max(way))[way, ]
    }
    truth$root * errors %*% chol(crossprod(real) / nrow(real))
  },
  # Rows of the same cell of instruments and controls, so that effects differ as they really do.
  cells = function(truth) {
    cell <- interaction(as.data.frame(cbind(truth$design$instruments, truth$design$controls)))
    shuffle <- function(rows) rows[sample.int(length(rows), replace = TRUE)]
    truth$residuals[stats::ave(seq_along(cell), cell, FUN = shuffle), ]
  }
)

# With a `concentration`, the first stage is scaled to it, and the errors are more endogenous.
calibrated_samples <- function(truth, count, errors, concentration) {
  draws <- lapply(seq_len(count), function(sample) error_draws[[errors]](truth))
  means <- truth$means
  shared <- 0
  if (!is.na(concentration)) {
    noise <- vapply(draws, function(draw) sum(crossprod(truth$instruments, draw[, 2])^2), 0)
    means <- means * sqrt(concentration * mean(noise) / sum(means[, 1]^2))
    products <- crossprod(truth$residuals)
    shared <- sign(products[1, 2]) * sqrt(products[1, 1] / products[2, 2])
  }
  lapply(draws, function(draw) {
    x <- means + draw[, -1]
    y <- drop(x %*% truth$beta) + draw[, 1] + shared * draw[, 2]
    replace(truth$design, c("y", "endogenous"), list(y / truth$root, x / truth$root))
  })
}

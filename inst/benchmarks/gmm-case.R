# An exponential mean with an endogenous regressor: moments that are no polynomial in theta.
exponential_data <- function(n) {
  z <- matrix(rnorm(3 * n), n)
  v <- rnorm(n)
  x <- drop(z %*% c(0.5, 0.4, 0.3)) + 0.5 * v
  cbind(y = exp(0.2 + 0.5 * x) + 0.5 * v + rnorm(n), x, 1, z)
}

exponential_moments <- function(theta, d) (d[, 1] - exp(theta[1] + theta[2] * d[, 2])) * d[, 3:6]

two_step <- function(g, d, start) gmm::gmm(g, d, start, vcov = "MDS", centeredVcov = FALSE)

# Two-step GMM with its standard errors, from the same start. Small fits are timed several together.
gmm_fit_case <- function(n, fits = 1) {
  data <- exponential_data(n)
  repeated <- function(fit) {
    function() for (k in seq_len(fits)) fit(exponential_moments, data, c(0, 0))
  }
  list(baseline = repeated(two_step), package = repeated(econboot::gmm_fit))
}

# Both sides run two-step GMM on the sample and on 199 recentred resamples. The baseline searches
# from one start in each draw, and the package from several.
gmm_case <- function() {
  n <- 1000
  draws <- 199
  data <- exponential_data(n)
  moments <- exponential_moments

  baseline <- function() {
    fit <- two_step(moments, data, c(0, 0))
    shift <- rep(colMeans(moments(fit$coefficients, data)), each = n)
    recentred <- function(theta, d) moments(theta, d) - shift
    minima <- replicate(draws, {
      two_step(recentred, data[sample.int(n, n, TRUE), ], fit$coefficients)$objective
    })
    mean(minima >= fit$objective)
  }
  package <- function() econboot::gmm_j_test(moments, data, c(0, 0), B = draws, threads = 2)
  list(baseline = baseline, package = package)
}

# The block bootstrap of J for linear moments in a series, with one regressor and a constant.
block_case <- function(n = 20000, lags = 7, draws = 999) {
  series <- function(columns) stats::filter(matrix(rnorm(columns * n), n), 0.5, "recursive")
  z <- cbind(1, unclass(series(3)))
  errors <- unclass(series(2))
  x <- cbind(1, drop(z %*% c(0, 0.5, 0.4, 0.3)) + errors[, 1])
  y <- drop(x %*% c(0.2, 0.5) + errors %*% c(0.5, 1))
  moments <- function(theta, d) drop(y - x %*% theta) * z
  list(
    baseline = function() tuned_blocks(y, x, z, lags, draws),
    package = function() {
      econboot::gmm_j_test(moments, NULL, c(0, 0), B = draws, threads = 2, hac = lags)
    }
  )
}

# A block's sums of z y and z x, and their products, are fixed features. So a batch of draws is one
# BLAS product with the blocks' counts, and each draw is then a few operations on small matrices.
tuned_blocks <- function(y, x, z, lags, draws) {
  n <- length(y)
  width <- ncol(z)
  terms <- do.call(cbind, lapply(seq_len(1 + ncol(x)), function(j) z * cbind(y, x)[, j]))
  fit <- linear_two_step(matrix(colMeans(terms), width), function(theta) {
    g <- z * drop(y - x %*% theta)
    padded <- rbind(matrix(0, lags, width), g, matrix(0, lags, width))
    crossprod(running_sums(padded, lags + 1)) / (lags + 1) / n
  })
  sums <- running_sums(terms, lags + 1)
  own <- seq_len(width)
  shift <- matrix(colMeans(sums), width) %*% c(1, -fit$theta)
  sums[, own] <- sums[, own] - rep(shift, each = nrow(sums))
  upper <- upper.tri(diag(ncol(sums)), diag = TRUE)
  features <- cbind(sums, sums[, row(upper)[upper]] * sums[, col(upper)[upper]])
  place <- replace(upper, upper, ncol(sums) + seq_len(sum(upper)))
  place <- pmax(place, t(place))
  taken <- n %/% (lags + 1)
  one <- function(means) {
    linear_two_step(matrix(means[seq_len(ncol(sums))], width), function(theta) {
      combine <- do.call(rbind, lapply(c(1, -theta), diag, width))
      crossprod(combine, matrix(means[place], ncol(sums)) %*% combine)
    })$minimum
  }
  batch <- function(size) {
    counts <- replicate(size, as.double(tabulate(sample.int(nrow(sums), taken, TRUE), nrow(sums))))
    apply(crossprod(features, counts) / taken, 2, one)
  }
  share_above(taken * draw_in_batches(draws, n, batch), n * fit$minimum)
}

running_sums <- function(columns, length) diff(rbind(0, apply(columns, 2, cumsum)), length)

# `means` has the column of z y and then those of z x.
linear_two_step <- function(means, variance_at) {
  step <- function(white) stats::.lm.fit(white[, -1], white[, 1])
  second <- step(backsolve(chol(variance_at(step(means)$coefficients)), means, transpose = TRUE))
  list(theta = second$coefficients, minimum = sum(second$residuals^2))
}

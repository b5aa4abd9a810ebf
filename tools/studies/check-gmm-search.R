# How often gmm_j_test() misses the minimum of moments that are no polynomials and have a Jacobian
# of zero, against a search from many starts in R. Run it from the package's root; the argument is
# the number of samples of each design. With 45 it takes about ten minutes.
library(econboot)
source("tests/testthat/helper-gmm.R")

samples <- as.integer(c(commandArgs(TRUE), 45)[1])
draws <- 10

# In a design, moment h is `features[[h]]` times `basis(theta)`; `basis` takes a theta in each row.
# So a resample's mean is a small product, and thousands of starts are affordable.
garch_design <- function(assets, weight) {
  loadings <- rbind(lower.tri(diag(assets - 1), diag = TRUE), 0.5)
  model <- garch_model(garch_returns(400, loadings))
  pairs <- which(lower.tri(diag(assets), diag = TRUE), arr.ind = TRUE)
  products <- function(x) x[, pairs[, 1], drop = FALSE] * x[, pairs[, 2], drop = FALSE]
  terms <- scale(products(model$y), scale = FALSE) %*% diag(2 - (pairs[, 1] == pairs[, 2]))
  list(
    size = assets - 1, features = lapply(seq_len(assets), function(h) model$z[, h] * terms),
    basis = function(thetas) {
      weights <- weight(thetas)
      products(cbind(weights, 1 - rowSums(weights)))
    }
  )
}

# A mean of exp(x'theta) - x'theta in eight groups, with four instruments and a true theta of zero.
index_design <- function() {
  group <- rep(1:8, 25)
  x <- matrix(rnorm(16), 2)
  z <- cbind(1, matrix(rnorm(24), 8)[group, ] + rnorm(600))
  terms <- cbind(1 + rnorm(200), -diag(8)[group, ])
  list(
    size = 2, features = lapply(1:4, function(h) z[, h] * terms),
    basis = function(thetas) cbind(1, exp(thetas %*% x) - thetas %*% x)
  )
}

designs <- list(
  "four assets, nearly quadratic" = function() garch_design(4, function(t) t + 1e-6 * sin(5 * t)),
  "three assets, weights sinh(theta)" = function() garch_design(3, sinh),
  "exp(index) - index" = index_design
)

moments <- function(theta, design) {
  basis <- drop(design$basis(t(theta)))
  vapply(design$features, `%*%`, numeric(nrow(design$features[[1]])), basis)
}

slopes <- function(criterion, x) {
  shifts <- diag(1e-6, ncol(x))[rep(seq_len(ncol(x)), each = nrow(x)), , drop = FALSE]
  values <- matrix(criterion(rbind(x, x[rep(seq_len(nrow(x)), ncol(x)), ] + shifts)), nrow(x))
  list(value = values[, 1], slope = (values[, -1, drop = FALSE] - values[, 1]) / 1e-6)
}

# Every start takes some steps of BFGS with the others, and the five lowest go on alone.
many_starts <- function(criterion, starts) {
  logged <- function(x) pmin(log(criterion(x) + 1e-12), 1e3, na.rm = TRUE)
  ends <- search_ends(function(x) slopes(logged, x), starts, rounds = 50)
  best <- lapply(order(ends$value)[1:5], function(k) ends$x[k, ])
  best <- best[!duplicated(lapply(best, round, 2))]
  fits <- lapply(best, nlminb, function(theta) logged(t(theta)))
  fits[[which.min(vapply(fits, `[[`, 0, "objective"))]]$par
}

# J in the sample or, given a kind of bootstrap, in the resample of some rows.
searched_j <- function(design, count, estimate, kind = NULL, rows = TRUE) {
  own <- sapply(design$features, function(terms) colMeans(terms[rows, ]))
  whole <- sapply(design$features, colMeans)
  mean_at <- function(x) design$basis(x) %*% whole
  slope <- central_difference(function(theta) drop(mean_at(t(theta))), estimate)
  centre <- drop(mean_at(t(estimate)))
  shift <- function(x) {
    gap <- x - rep(estimate, each = nrow(x))
    if (is.null(kind)) 0 else rep(centre, each = nrow(x)) + switch(kind,
      standard = 0, corrected = tcrossprod(gap, slope),
      continuous = (mean_at(x + 1e-4 * gap) - mean_at(x - 1e-4 * gap)) / 2e-4
    )
  }
  minimise <- function(weight) {
    criterion <- function(x) {
      means <- design$basis(x) %*% own - shift(x)
      abs(rowSums(means * (means %*% weight)))
    }
    starts <- matrix(0.1 * 60^(seq_len(count) / count) * rnorm(count * design$size), count)
    theta <- many_starts(criterion, starts + outer(seq_len(count) %% 2, estimate))
    list(theta = theta, value = criterion(t(theta)))
  }
  rows_at <- function(theta) sweep(moments(theta, design)[rows, ], 2, drop(shift(t(theta))))
  literal_two_step(rows_at, minimise, ncol(own))$J
}

# A difference may be this search's own fault, so it must survive one from 2,000 starts.
is_missed <- function(j, design, ...) {
  differs <- function(count) {
    found <- tryCatch(searched_j(design, count, ...), error = function(error) NA)
    !isTRUE(abs(j - found) < 1e-3 * (found + 0.1))
  }
  differs(40 * design$size) && differs(2000)
}

count_misses <- function(seed, simulate) {
  set.seed(seed)
  design <- simulate()
  test <- gmm_j_test(moments, design, rep(0.3, design$size), bootstrap = gmm_kinds, B = draws,
                     seed = seed, threads = 1)
  estimate <- unname(test$estimate)
  missed <- vapply(seq_len(draws), function(b) {
    rows <- resamples(test, b)$rows
    sum(vapply(gmm_kinds, function(k) is_missed(test$draws[b, k], design, estimate, k, rows), NA))
  }, 0)
  c(samples = is_missed(test$statistic, design, estimate), draws = sum(missed))
}

missed <- sapply(designs, function(each) rowSums(sapply(seq_len(samples), count_misses, each)))
total <- samples * draws * length(gmm_kinds)
cat("Missed minima in", samples, "samples and", total, "draws\n")
print(data.frame(t(missed), percent = round(100 * missed["draws", ] / total, 2)))

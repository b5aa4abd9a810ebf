# The size of the standard bootstrap in GARCH design 3, computed in plain R on the samples of
# inst/replication/dovonon-goncalves-2014.R. It shows how the rate depends on two choices that the
# paper may have made differently: a draw's weight matrix, and its search. The argument is the
# number of replications; the default of 5,000 takes about 25 minutes.
#
# The tests' literal_garch() solves one draw at a time, which is too slow for a million draws, so
# the search here moves all of a sample's draws together.
library(econboot)

# Spares each product a scan for missing values.
options(matprod = "blas")

replications <- as.integer(c(commandArgs(TRUE), 5000)[1])
periods <- 10000
draws <- 199

# A point x + iy stands for the weights (0, -1, 2) + x (2, -1, -1) + y (0, 2, -2), the truth being
# zero. A batch of criteria is a list with a matrix for each moment, which has a row for each
# criterion and a column for each of these monomials.
monomials <- function(point) {
  x <- Re(point)
  y <- Im(point)
  cbind(1, x, y, x^2, x * y, y^2, deparse.level = 0)
}

spiral <- 0.3 * 40^(seq(1, 15, by = 2) / 16) * exp(2.4i * 0:7)
far_starts <- c(spiral, -spiral)

take <- function(batch, rows) lapply(batch, function(moment) moment[rows, , drop = FALSE])

moments_at <- function(batch, point) {
  terms <- monomials(point)
  lapply(batch, function(moment) drop((moment * terms) %*% rep(1, 6)))
}

criterion <- function(batch, point) Reduce(`+`, lapply(moments_at(batch, point), `^`, 2))

# Where the Hessian is indefinite, its lowest eigenvalue is reflected.
newton_step <- function(batch, point) {
  sums <- Reduce(`+`, Map(function(a, g) {
    dx <- a[, 2] + 2 * a[, 4] * Re(point) + a[, 5] * Im(point)
    dy <- a[, 3] + a[, 5] * Re(point) + 2 * a[, 6] * Im(point)
    cbind(dx * g, dy * g, dx^2 + 2 * a[, 4] * g, dx * dy + a[, 5] * g, dy^2 + 2 * a[, 6] * g)
  }, batch, moments_at(batch, point)))
  xy <- sums[, 4]
  lowest <- (sums[, 3] + sums[, 5]) / 2 - sqrt((sums[, 3] - sums[, 5])^2 / 4 + xy^2)
  xx <- sums[, 3] - 2 * pmin(lowest, 0)
  yy <- sums[, 5] - 2 * pmin(lowest, 0)
  (xy * sums[, 2] - yy * sums[, 1] + 1i * (xy * sums[, 1] - xx * sums[, 2])) / (xx * yy - xy^2)
}

descend <- function(batch, point) {
  value <- criterion(batch, point)
  stride <- rep(1, length(point))
  moving <- seq_along(point)
  for (round in 1:500) {
    part <- take(batch, moving)
    step <- stride[moving] * newton_step(part, point[moving])
    trial <- criterion(part, point[moving] + step)
    lower <- which(trial < value[moving])
    point[moving[lower]] <- point[moving[lower]] + step[lower]
    value[moving[lower]] <- trial[lower]
    stride[moving] <- replace(0.4 * stride[moving], lower, 1)
    moving <- moving[which(Mod(step) > 1e-6)]
    if (length(moving) == 0) break
  }
  list(point = point, value = value)
}

# Each criterion is searched from its own start and from all the others.
minimise <- function(batch, start, others) {
  count <- length(start)
  starts <- c(start, rep(others, each = count))
  ends <- descend(take(batch, rep_len(seq_len(count), length(starts))), starts)
  best <- seq_len(count) + count * (max.col(-matrix(ends$value, count), "first") - 1)
  lapply(ends, `[`, best)
}

whiten <- function(batch, variances) {
  for (b in seq_len(ncol(variances))) {
    root <- chol(matrix(variances[, b], 3))
    whitened <- backsolve(root, do.call(rbind, take(batch, b)), transpose = TRUE)
    for (h in 1:3) batch[[h]][b, ] <- whitened[h, ]
  }
  batch
}

# The second step under each weight. `shares` has a column for each sample, and `shift` is
# subtracted from the moments.
two_step <- function(model, shares, shift, start, others) {
  raw <- lapply(1:3, function(h) crossprod(shares, model$z[, h] * model$squares))
  batch <- Map(function(moment, by) cbind(moment[, 1] - by, moment[, -1, drop = FALSE]), raw, shift)
  first <- minimise(batch, rep(start, ncol(shares)), others)$point
  i <- rep(1:3, 3)
  j <- sort(i)
  square <- tcrossprod(model$squares, monomials(first))
  plain <- crossprod(model$z[, i] * model$z[, j], shares * square^2)
  means <- do.call(rbind, moments_at(raw, first))
  recentred <- plain - means[i, ] * shift[j] - shift[i] * (means[j, ] - shift[j])
  lapply(list(plain = plain, recentred = recentred), function(variances) {
    minimise(whiten(batch, variances), first, others)
  })
}

garch_terms <- function(returns) {
  p <- returns[-1, ] %*% cbind(c(0, -1, 2), c(2, -1, -1), c(0, 2, -2))
  squares <- p[, c(1, 1, 1, 2, 2, 3)] * p[, c(1, 2, 3, 2, 3, 3)] %*% diag(c(1, 2, 2, 1, 2, 1))
  list(z = scale(returns[-periods, ]^2, scale = FALSE), squares = scale(squares, scale = FALSE))
}

run_replication <- function(index) {
  returns <- simulate_design("garch", design = 3, n = periods, seed = 2014, replication = index)
  model <- garch_terms(as.matrix(returns))
  n <- periods - 1
  fit <- two_step(model, matrix(1 / n, n), numeric(3), 0i, far_starts)$plain
  shift <- colMeans(model$z * drop(tcrossprod(model$squares, monomials(fit$point))))
  shares <- replicate(draws, tabulate(ceiling(n * runif(n)), n)) / n
  global <- two_step(model, shares, shift, fit$point, far_starts)
  local <- two_step(model, shares, shift, fit$point, NULL)
  rejects <- function(minima) mean(minima$value >= fit$value) < 0.05
  c(
    same_j = abs(n * fit$value - common_garch_test(returns, B = 0)$statistic[[1]]) < 1e-4,
    "as in the package" = rejects(global$recentred),
    "the weight of Remark 1" = rejects(global$plain),
    "one descent from the estimate" = rejects(local$recentred)
  )
}

set.seed(2014)
rates <- rowMeans(vapply(seq_len(replications), run_replication, logical(4)))
cat(sprintf("J is the package's in %.2f%% of %d samples.\n", 100 * rates[1], replications))
errors <- sqrt(rates * (1 - rates) / replications)
cat(sprintf("%-30s %4.1f%% (%.1f)\n", names(rates), 100 * rates, 100 * errors)[-1], sep = "")

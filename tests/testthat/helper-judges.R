# Literal versions of the leave-out procedures, on n x n matrices, and small judge designs for them.

# 96 cases. Two cells hold a pair each, and so does the last judge; w is a control and z an
# instrument that are no dummies. Batches of two or four lie within cells, and days cross them.
judge_cases <- function(seed = 1) {
  withr::local_seed(seed)
  n <- 96
  d <- data.frame(
    cell = c(1, 1, 2, 2, rep(3:6, c(24, 24, 24, 20))), w = rnorm(n), z = rnorm(n),
    batch = c(1, 1, 2, 2, rep(3:25, each = 4)), day = sample(rep(1:24, 4)), size = runif(n, 0.3, 3)
  )
  d$judge <- factor(replace(sample(rep_len(1:8, n)), c(10, 50), 9))
  error <- rnorm(n) * (0.5 + abs(d$z))
  d$x <- 1.5 * rnorm(9)[d$judge] + d$z + d$cell + 0.6 * error + rnorm(n)
  d$x2 <- 1.5 * rnorm(9)[d$judge] - d$w + rnorm(n)
  d$y <- 0.5 * d$x + d$w + sqrt(d$cell) + error
  d
}

judge_formula <- y ~ w | cell | x ~ judge + z

# A model as the package takes it, and as weighted matrices with their leave-out forms.
judge_design <- function(cluster = NULL, weighted = FALSE, absorb = FALSE, regressors = "x",
                         d = judge_cases()) {
  root <- if (weighted) sqrt(d$size) else rep(1, nrow(d))
  unit <- if (is.null(cluster)) seq_len(nrow(d)) else d[[cluster]]
  w <- root * stats::model.matrix(~ w + factor(cell), d)
  z <- root * stats::model.matrix(~ 0 + judge + z, d)
  formula <- paste("y ~ w | cell |", paste(regressors, collapse = " + "), "~ judge + z")
  arguments <- list(
    stats::as.formula(formula), d, cluster = cluster, weights = if (weighted) d$size,
    absorb = if (absorb) TRUE, threads = 1
  )
  c(leave_out_forms(w, z, unit), list(
    y = root * d$y, x = root * as.matrix(d[regressors]), w = w, unit = unit,
    regressors = regressors, arguments = Filter(Negate(is.null), arguments)
  ))
}

on_design <- function(procedure, design, ...) {
  suppressMessages(do.call(procedure, c(design$arguments, list(...))))
}

# One test for each kind of design; `check` takes the design.
for_each_judge_design <- function(description, check, ...) {
  kinds <- list(
    "rows" = list(), "weighted rows, absorbed" = list(weighted = TRUE, absorb = TRUE),
    "nested clusters, absorbed" = list(cluster = "batch", absorb = TRUE),
    "weighted nested clusters" = list(cluster = "batch", weighted = TRUE),
    "crossed clusters" = list(cluster = "day"),
    "weighted crossed clusters, absorbed" = list(cluster = "day", weighted = TRUE, absorb = TRUE)
  )
  for (kind in names(kinds)) {
    testthat::test_that(paste0(description, ": ", kind), {
      check(do.call(judge_design, c(kinds[[kind]], list(...))))
    })
  }
}

# A power of a symmetric matrix, over the eigenvalues that are not zero.
symmetric_power <- function(s, power) {
  parts <- eigen(s, symmetric = TRUE)
  kept <- parts$values > 1e-9
  vectors <- parts$vectors[, kept, drop = FALSE]
  vectors %*% (parts$values[kept]^power * t(vectors))
}

# The equations for T are written out, one for each pair of rows in a cluster, and solved directly.
leave_out_forms <- function(w, z, unit) {
  one <- diag(length(unit))
  own <- outer(unit, unit, "==")
  mw <- one - hat_matrix(w)
  m <- one - hat_matrix(cbind(w, z))
  h <- mw - m
  i <- row(own)[own]
  j <- col(own)[own]
  solution <- qr.coef(qr(mw[i, i] * mw[j, j], tol = 1e-9), h[own])
  blocks <- replace(0 * h, own, replace(solution, is.na(solution), 0))
  list(
    a = h - mw %*% blocks %*% mw, h = h, mw = mw, m = m, own = own,
    g = h - (own * h) %*% symmetric_power(own * m, -1) %*% m,
    ijive = solve(one - own * h, h - own * h) %*% mw,
    rw = symmetric_power(own * mw, -0.5) %*% mw, r = symmetric_power(own * m, -0.5) %*% m
  )
}

form_of <- function(design, left, right = left) colSums(left * (design$a %*% right))

# The estimator's matrix, and those that give the residuals of u and of x in its scores.
moment_parts <- function(design, estimator) {
  names <- switch(estimator,
    leave_out = c("a", "rw", "r"), ujive = c("g", "mw", "m"), "2sls" = c("h", "mw", "m")
  )
  stats::setNames(design[names], c("matrix", "u", "x"))
}

literal_score_variance <- function(design, estimator, u) {
  parts <- moment_parts(design, estimator)
  scores <- (parts$matrix %*% design$x) * drop(parts$u %*% u) +
    (parts$x %*% design$x) * drop(crossprod(parts$matrix, u))
  crossprod(rowsum(scores, design$unit))
}

literal_heterogeneous <- function(design, estimator) {
  instruments <- moment_parts(design, estimator)$matrix %*% design$x
  bread <- solve(crossprod(instruments, design$x))
  b <- drop(bread %*% crossprod(instruments, design$y))
  filling <- literal_score_variance(design, estimator, design$y - design$x %*% b)
  list(b = b, vcov = bread %*% filling %*% t(bread))
}

literal_leave_out_j <- function(design, y) {
  m <- round(sum(diag(design$mw)))
  both <- design$mw %*% cbind(y, design$x)
  forms <- t(both) %*% design$a %*% both
  least <- min(Re(eigen(solve(crossprod(both), forms))$values))
  equations <- forms - (least - (1 - least) / m) / (1 - (1 - least) / m) * crossprod(both)
  b <- solve(equations[-1, -1], equations[-1, 1])
  e <- both %*% c(1, -b)
  list(b = b, e = drop(e), j = m * form_of(design, e) / sum(e^2))
}

# The 999 signs behind the leave-out F and the corrected variance, a column for each draw. The k-th
# cluster takes the sign of the k-th row, so they are fetched once.
fixed_signs <- local({
  by_row <- NULL
  function(design) {
    if (is.null(by_row)) {
      test <- leave_out_ar_test(judge_formula, judge_cases(), seed = 1)
      by_row <<- vapply(1:999, function(b) resamples(test, b)$weights, design$y)
    }
    by_row[match(design$unit, unique(design$unit)), ]
  }
})

# A dummy for every judge is one too many in each cell, and every call says so.
local_quiet <- function(frame = parent.frame()) {
  withr::local_message_sink(nullfile(), .local_envir = frame)
}

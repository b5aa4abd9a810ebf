# Slow, literal versions of the statistics for dependent rows. A case holds the weighted matrices,
# with any fixed effects as dummies among the controls, and `omega`, the n x n matrix of the weight
# that a variance gives to each pair of rows.

# A shuffled panel with holes, in which `year` skips 2005 and `day` has a value for each row.
related_data <- function(strength = 0.5, seed = 1) {
  withr::local_seed(seed)
  d <- expand.grid(firm = 1:26, year = setdiff(1991:2013, 2005))[sample(26 * 22, 240), ]
  n <- nrow(d)
  noise <- function() rnorm(n) + 0.6 * rnorm(26)[d$firm] + 0.6 * rnorm(23)[d$year - 1990]
  d[c("z1", "z2", "z3", "w", "u")] <- replicate(5, noise(), simplify = FALSE)
  d$u <- d$u * (0.5 + abs(d$z1) / 3)
  d$x <- strength * (d$z1 + d$z2 + d$z3) + 0.6 * d$u + d$w + noise()
  d$x2 <- strength * (d$z1 - d$z3) - 0.4 * d$u + noise()
  d$y <- d$x - d$w + d$u
  transform(d, size = runif(n, 0.5, 2), day = sample(300, n), kind = sample(5, n, TRUE))
}

lag_weight <- function(ratio, kernel) {
  z <- 6 * pi * ratio / 5
  switch(kernel,
    bartlett = pmax(1 - ratio, 0),
    parzen = ifelse(ratio <= 0.5, 1 - 6 * ratio^2 + 6 * ratio^3, 2 * pmax(1 - ratio, 0)^3),
    qs = ifelse(z == 0, 1, 3 / z^2 * (sin(z) / z - cos(z)))
  )
}

pair_weights <- function(d, cluster, hac) {
  if (!is.null(hac)) {
    time <- d[[all.vars(hac$time)]]
    return(lag_weight(abs(outer(time, time, "-")) / hac$bandwidth, hac$kernel))
  }
  shared <- lapply(d[all.vars(cluster)], function(labels) outer(labels, labels, "=="))
  1 * Reduce(`|`, shared, diag(nrow(d)) == 1)
}

related_case <- function(cluster = NULL, hac = NULL, absorb = NULL, weighted = FALSE, x = "x",
                         z = c("z1", "z2", "z3"), d = related_data()) {
  root <- if (weighted) sqrt(d$size) else 1
  dummies <- function(names) {
    stats::model.matrix(stats::reformulate(c("1", sprintf("factor(%s)", names))), d)
  }
  effects <- dummies(all.vars(absorb))
  counts <- vapply(d[all.vars(cluster)], function(labels) length(unique(labels)), 0)
  parts <- vapply(list(x, z), paste, "", collapse = " + ")
  list(
    y = root * d$y, x = root * as.matrix(d[x]), z = root * as.matrix(d[z]),
    w = root * cbind(w = d$w, effects), omega = pair_weights(d, cluster, hac), d = d,
    effects = if (is.null(absorb)) integer() else 1 + seq_len(ncol(effects)),
    clusters = if (length(counts) > 0) min(counts), is_serial = !is.null(hac),
    uncounted = ncol(dummies(intersect(all.vars(absorb), all.vars(cluster)))) - 1,
    formula = stats::as.formula(sprintf("y ~ w | %s | %s", parts[1], parts[2])),
    arguments = Filter(Negate(is.null), list(
      cluster = cluster, hac = hac, absorb = absorb, weights = if (weighted) ~size
    ))
  )
}

lags_of <- function(time, bandwidth, kernel = "bartlett") {
  list(bandwidth = bandwidth, kernel = kernel, time = time)
}

# Every kind of dependence, with and without weights and absorbed effects.
related_cases <- function(...) {
  list(
    rows = related_case(absorb = ~kind, weighted = TRUE, ...),
    one_way = related_case(~firm, absorb = ~ firm + kind, ...),
    two_way = related_case(~ firm + year, ...),
    two_way_absorbed = related_case(~ year + firm, absorb = ~firm, weighted = TRUE, ...),
    bartlett = related_case(hac = lags_of(~day, 5), ...),
    parzen = related_case(hac = lags_of(~day, 7.5, "parzen"), absorb = ~kind, ...),
    qs = related_case(hac = lags_of(~day, 3, "qs"), weighted = TRUE, ...),
    panel = related_case(hac = lags_of(~year, 3), absorb = ~firm, weighted = TRUE, ...)
  )
}

run_related <- function(procedure, case, ...) {
  arguments <- c(list(case$formula, quote(case$d), ...), case$arguments)
  suppressMessages(do.call("procedure", arguments))
}

related_sum <- function(case, left, right = left) crossprod(left, case$omega %*% right)

related_factor <- function(case, columns) {
  if (case$is_serial) {
    return(1)
  }
  n <- length(case$y)
  units <- case$clusters %||% n
  units / (units - 1) * (n - 1) / (n - columns + case$uncounted)
}

# What turns a first stage's Wald statistic into an F.
related_f_factor <- function(case) {
  columns <- ncol(case$w) + ncol(case$z)
  if (case$is_serial) 1 - columns / length(case$y) else 1 / related_factor(case, columns)
}

left_by <- function(columns, values) qr.resid(qr(columns), values)

basis_of <- function(columns) qr.Q(qr(columns))

# The roots of Y'Y against Y'MY, in ascending order, once the controls have left both.
liml_roots <- function(both, controls, instruments) {
  residual <- crossprod(left_by(cbind(controls, instruments), both))
  sort(Re(eigen(solve(residual, crossprod(left_by(controls, both))))$values))
}

related_k <- function(case, estimator) {
  if (estimator == "2sls") {
    return(1)
  }
  freedom <- length(case$y) - ncol(case$w) - ncol(case$z)
  liml_roots(cbind(case$y, case$x), case$w, case$z)[1] - (estimator == "fuller") / freedom
}

# The estimate for as many instruments as regressors, and its robust variance.
related_estimate <- function(case, instruments, x = cbind(case$x, case$w)) {
  bread <- solve(crossprod(instruments, x))
  b <- drop(bread %*% crossprod(instruments, case$y))
  e <- drop(case$y - x %*% b)
  variance <- bread %*% related_sum(case, instruments * e) %*% t(bread)
  list(b = b, e = e, vcov = related_factor(case, ncol(x)) * variance)
}

related_k_class <- function(case, k = 1) {
  x <- cbind(case$x, case$w)
  related_estimate(case, x - k * left_by(cbind(case$z, case$w), x))
}

# The least of a GMM criterion with a fixed variance of the moments, and where it is.
least_j <- function(y, x, z, variance) {
  weighted <- solve(variance, crossprod(z, x))
  b <- solve(crossprod(weighted, crossprod(z, x)), crossprod(weighted, crossprod(z, y)))
  moments <- crossprod(z, y - x %*% b)
  list(b = drop(b), j = sum(moments * solve(variance, moments)))
}

related_hansen <- function(case) {
  first <- related_k_class(case)$e
  case <- without_controls(case)
  least_j(case$y, case$x, case$z, related_sum(case, case$z * first))
}

# Kleibergen's statistics. With `weights`, those of a draw that flips the scores of u alone.
related_scores <- function(case, beta0, form = "score", weights = 1) {
  case <- without_controls(case)
  q <- basis_of(case$z)
  u <- drop(case$y - case$x %*% beta0)
  scores <- function(values) q * drop(if (form == "wald") left_by(q, values) else values)
  v <- related_sum(case, scores(u))
  cross <- lapply(asplit(case$x, 2), function(x) related_sum(case, scores(c(x)), scores(u)))
  along <- solve(v, crossprod(q, u))
  d <- crossprod(q, case$x) - vapply(cross, `%*%`, double(ncol(q)), along)
  a <- crossprod(q, u * weights)
  part <- crossprod(d, solve(v, a))
  found <- c(AR = sum(a * solve(v, a)), K = sum(part * solve(crossprod(d, solve(v, d)), part)))
  given <- related_sum(case, scores(case$x[, 1])) - cross[[1]] %*% solve(v, t(cross[[1]]))
  strength <- sum(d[, 1] * solve(given, d[, 1]))
  c(found, rk = strength, LR = literal_ratio(found[["AR"]], found[["K"]], strength))
}

# The case with the regressor `parm` taken to the left at its null value. A control stays among the
# instruments.
with_null <- function(case, parm, beta0) {
  case$y <- case$y - beta0 * cbind(case$x, case$w)[, parm]
  case$z <- cbind(case$z, case$w[, colnames(case$w) == parm, drop = FALSE])
  case[c("x", "w")] <- lapply(case[c("x", "w")], function(x) x[, colnames(x) != parm, drop = FALSE])
  case
}

related_t <- function(case, parm, beta0, estimator) {
  fit <- related_k_class(case, related_k(case, estimator))
  (fit$b[[parm]] - beta0) / sqrt(fit$vcov[parm, parm])
}

# The data of a wild restricted efficient draw.
related_t_draw <- function(case, parm, beta0, estimator, weights) {
  null <- with_null(case, parm, beta0)
  fit <- related_k_class(null, related_k(null, estimator))
  all <- cbind(case$z, case$w)
  fitted <- all %*% qr.coef(qr(cbind(all, fit$e)), case$x)[seq_len(ncol(all)), , drop = FALSE]
  case$x <- fitted + (case$x - fitted) * weights
  b <- c(fit$b, stats::setNames(beta0, parm))
  case$y <- drop(cbind(case$x, case$w)[, names(b)] %*% b) + fit$e * weights
  case
}

expect_refusal_of <- function(call, text) {
  testthat::expect_error(call, text, class = "econboot_error")
}

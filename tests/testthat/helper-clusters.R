# The cluster bootstrap, CV2 and CV3, each by refitting with dummies: slow, and plain to check.

# Firms of unequal size in shuffled rows. `year` crosses them, and `plant` is nested in them.
unequal_firms <- function(firms = 9, size = 40, seed = 1) {
  withr::local_seed(seed)
  n <- firms * size
  firm <- sample(c(rep(seq_len(firms), 4), sample(firms, n - 4 * firms, TRUE, seq_len(firms) + 2)))
  d <- data.frame(
    firm = paste0("f", firm), year = sample(12, n, TRUE), plant = 2 * firm + rbinom(n, 1, 0.5),
    z1 = rnorm(n) + rnorm(firms)[firm], z2 = rnorm(n), z3 = rnorm(n), w = rnorm(n), v = runif(n),
    size = runif(n, 0.5, 3), row = seq_len(n)
  )
  error <- rnorm(n) * (1 + abs(d$z2)) + rnorm(firms)[firm] + rnorm(12)[d$year]
  d$x <- d$z1 + 0.5 * d$z2 + 0.5 * error + rnorm(n)
  d$x2 <- d$z3 - 0.5 * d$z2 + 0.3 * error + rnorm(n)
  d$y <- 1 + 0.5 * d$x + 0.2 * d$w + error
  d
}

# A model both as arguments for the package and as matrices, with each row times its weight's root.
firm_case <- function(endogenous = NULL, ways = "firm", effects = NULL, weighted = FALSE,
                      data = unequal_firms()) {
  controls <- setdiff(c("x", "w", "v"), endogenous)
  instruments <- if (!is.null(endogenous)) c("z1", "z2", "z3")
  parts <- lapply(Filter(length, list(controls, endogenous, instruments)), paste, collapse = "+")
  dummies <- model.matrix(reformulate(c("1", sprintf("factor(%s)", effects))), data)
  dummies <- dummies[, head(qr(dummies)$pivot, qr(dummies)$rank), drop = FALSE]
  root <- sqrt(if (weighted) data$size else rep(1, nrow(data)))
  labels <- if (length(ways) > 0) as.list(data[ways]) else list(data$row)
  nested <- Filter(function(effect) {
    any(vapply(labels, function(way) all(rowSums(table(data[[effect]], way) > 0) == 1), NA))
  }, effects)
  uncounted <- qr(model.matrix(reformulate(c("1", sprintf("factor(%s)", nested))), data))$rank - 1
  arguments <- list(
    as.formula(paste("y ~", paste(parts, collapse = "|"))), data,
    cluster = if (length(ways) > 0) reformulate(ways), weights = if (weighted) data$size,
    absorb = if (!is.null(effects)) reformulate(effects)
  )
  list(
    arguments = Filter(Negate(is.null), arguments), y = data$y * root, root = root,
    x = cbind(as.matrix(data[c(controls, endogenous)]), dummies) * root,
    z = cbind(as.matrix(data[c(controls, instruments)]), dummies) * root,
    labels = labels, uncounted = uncounted
  )
}

run_firms <- function(procedure, case, ...) do.call(procedure, c(case$arguments, list(...)))

# The rows of R, from weights that are named by coefficient.
restriction_rows <- function(case, ...) {
  do.call(rbind, lapply(list(...), function(weights) {
    replace(double(ncol(case$x)), match(names(weights), colnames(case$x)), weights)
  }))
}

# 2SLS. A column that the others reproduce gets zero.
refit_coefficients <- function(y, x, z) {
  found <- qr.coef(qr(qr.fitted(qr(z), x)), y)
  replace(found, is.na(found), 0)
}

# The t-ratio of one restriction, and the Wald statistic of several over their number.
refit_statistic <- function(case, rows, null, y = case$y, x = case$x) {
  fitted <- qr.fitted(qr(case$z), x)
  influence <- rows %*% solve(crossprod(fitted), t(fitted))
  scores <- t(influence) * drop(y - x %*% refit_coefficients(y, x, case$z))
  middle <- function(labels) crossprod(rowsum(scores, labels))
  variance <- Reduce(`+`, lapply(case$labels, middle))
  if (length(case$labels) == 2) variance <- variance - middle(do.call(paste, case$labels))
  count <- min(lengths(lapply(case$labels, unique)))
  n <- length(y)
  variance <- variance * count / (count - 1) * (n - 1) / (n - ncol(x) + case$uncounted)
  gaps <- drop(influence %*% y) - null
  if (min(eigen(variance)$values) <= 0) {
    return(NA_real_)
  }
  if (nrow(rows) == 1) gaps / sqrt(drop(variance)) else mean(gaps * solve(variance, gaps))
}

# A function from a draw's weights, one for each row, to its statistic.
refit_draws <- function(case, rows, null, scores = "plain") {
  particular <- qr.coef(qr(rows), null)
  particular[is.na(particular)] <- 0
  free <- svd(rows, nv = ncol(rows))$v[, -seq_len(nrow(rows)), drop = FALSE]
  target <- drop(case$y - case$x %*% particular)
  under_null <- function(kept) {
    own <- refit_coefficients(target[kept], (case$x %*% free)[kept, ], case$z[kept, ])
    drop(particular + free %*% own)
  }
  restricted <- under_null(TRUE)
  u <- drop(case$y - case$x %*% restricted)
  on_instruments <- qr.coef(qr(cbind(case$z, u)), case$x)[seq_len(ncol(case$z)), ]
  v <- case$x - case$z %*% on_instruments
  for (label in if (scores == "jackknife") unique(case$labels[[1]])) {
    own <- case$labels[[1]] == label
    u[own] <- (case$y - case$x %*% under_null(!own))[own]
  }
  function(weights) {
    x <- case$x + (weights - 1) * v
    refit_statistic(case, rows, null, drop(x %*% restricted) + weights * u, x)
  }
}

expect_refit_draws <- function(test, case, rows, scores = "plain", draws = c(1, 2, 7, test$B)) {
  null <- unname(test$null.value)
  expect_equal(unname(test$statistic), refit_statistic(case, rows, null), tolerance = 1e-8)
  draw <- refit_draws(case, rows, null, scores)
  expected <- vapply(draws, function(b) draw(resamples(test, b)$weights), 0)
  expect_equal(unname(test$draws[draws, 1]), expected, tolerance = 1e-7)
}

# The estimates of some combinations without each cluster, one to a row.
refit_without_each <- function(case, rows) {
  do.call(rbind, lapply(unique(case$labels[[1]]), function(label) {
    kept <- case$labels[[1]] != label
    drop(rows %*% refit_coefficients(case$y[kept], case$x[kept, ], case$z[kept, ]))
  }))
}

# The error and degrees of freedom of one combination, with matrices of n by n.
whole_cv2 <- function(case, row) {
  fitted <- qr.fitted(qr(case$z), case$x)
  estimator <- solve(crossprod(fitted), t(fitted * case$root))
  residual_maker <- diag(length(case$y)) - (fitted / case$root) %*% estimator
  residuals <- drop(case$y - case$x %*% refit_coefficients(case$y, case$x, case$z)) / case$root
  adjusted <- vapply(split(seq_along(case$y), case$labels[[1]]), function(own) {
    block <- eigen(tcrossprod(residual_maker[own, ]), symmetric = TRUE)
    roots <- ifelse(block$values > 1e-9, abs(block$values)^-0.5, 0)
    influence <- drop(row %*% estimator[, own])
    replace(0 * case$y, own, block$vectors %*% (roots * crossprod(block$vectors, influence)))
  }, case$y)
  products <- crossprod(crossprod(residual_maker, adjusted))
  c(sqrt(sum(crossprod(adjusted, residuals)^2)), sum(diag(products))^2 / sum(products^2))
}

# Designs that between them take every route through the engine.
cluster_designs <- list(
  "one way" = list(),
  "no clusters" = list(ways = NULL, data = unequal_firms(size = 8)),
  "no clusters, effects" = list(ways = NULL, effects = "year", data = unequal_firms(size = 8)),
  "weights" = list(weighted = TRUE),
  "nested effects" = list(effects = "plant", weighted = TRUE),
  "crossed effects" = list(effects = c("firm", "year"), weighted = TRUE),
  "many clusters" = list(effects = "firm", data = unequal_firms(30, 10)),
  "many clusters, crossed effects" = list(effects = "year", data = unequal_firms(130, 5)),
  "a hundred clusters" = list(weighted = TRUE, data = unequal_firms(100, 6)),
  "two ways" = list(ways = c("year", "firm")),
  "two ways, effects" = list(ways = c("year", "firm"), effects = c("firm", "year")),
  "two ways, many rows" = list(
    ways = c("firm", "year"), effects = "year", data = unequal_firms(6, 300)
  )
)

one_way_designs <- cluster_designs[!grepl("^(no|two)", names(cluster_designs))]

insurance_fit <- function() {
  formula <- hasinsurance ~ selfemployed + post + post_self
  suppressMessages(iv_fit(formula, reference_data("insurance.csv.xz"), cluster = ~year))
}

# The sample of Stata's summclust.
women_fit <- function(...) {
  women <- reference_data("nlswork.csv.xz")
  formula <- ln_wage ~ msp + union + race + factor(grade) + factor(age) + factor(birth_yr)
  suppressMessages(iv_fit(formula, women, cluster = ~ind_code, ...))
}

# Only the first `treated` firms get the treatment, from the seventh year on.
treated_data <- function(treated) {
  d <- unequal_firms(20, 30)
  d$treated <- as.numeric(d$firm %in% paste0("f", 10 + seq_len(treated)) & d$year > 6)
  d
}

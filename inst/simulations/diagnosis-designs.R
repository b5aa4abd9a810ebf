# Random designs for diagnosis.R, and their samples. diagnosis.md states the grid in words.

design_grid <- list(
  rows = c("200" = 5, "300" = 3, "500" = 2),
  kind = c(continuous = 7, dummies = 3),
  instruments = c("1" = 1, "2" = 1, "4" = 2, "12" = 1, "10%" = 1, "20%" = 1),
  controls = c("2" = 9, "5%" = 4, "20%" = 4, "40%" = 3),
  absorbed = c(no = 1, yes = 1),
  strength = c(irrelevant = 1, weak = 1, moderate = 1, strong = 2),
  leverage = c(even = 2, skewed = 1),
  errors = c(homoskedastic = 1, heteroskedastic = 2, skewed = 1),
  dependence = c(rows = 9, clusters = 7, hac = 3, "two-way" = 1),
  clusters = c("8" = 1, "15" = 1, "30" = 1, "60" = 1),
  balance = c(balanced = 1, unbalanced = 1),
  endogenous = c("1" = 4, "2" = 1),
  endogeneity = c("0" = 1, "0.5" = 1, "0.9" = 1)
)

pick <- function(odds) sample(names(odds), 1, prob = odds)

# One value of each feature. A share is one of the rows.
draw_features <- function(grid = design_grid) {
  features <- lapply(grid, pick)
  rows <- as.numeric(features$rows)
  for (name in c("rows", "instruments", "controls", "clusters", "endogenous", "endogeneity")) {
    value <- as.numeric(sub("%", "", features[[name]]))
    features[[name]] <- if (endsWith(features[[name]], "%")) value * rows / 100 else value
  }
  features$instruments <- max(features$instruments, features$endogenous)
  if (features$dependence != "clusters") features[c("clusters", "balance")] <- list(NA, NA)
  if (features$endogenous == 2) features$strength[2] <- pick(grid$strength)
  features
}

# Each row's clusters, as a list of no, one or two variables. Unbalanced sizes differ twentyfold.
draw_clusters <- function(features) {
  n <- features$rows
  if (features$dependence == "two-way") {
    return(list(a = sample(rep_len(1:25, n)), b = sample(rep_len(1:40, n))))
  }
  if (features$dependence == "clusters") {
    spread <- if (features$balance == "balanced") 0 else log(20)
    sizes <- exp(seq(0, spread, length.out = features$clusters))
    free <- n - features$clusters
    list(a = rep(seq_along(sizes), 1 + diff(round(c(0, cumsum(sizes)) / sum(sizes) * free))))
  }
}

# A function that draws a column of variance one with the design's dependence.
noise_of <- function(features, clusters, draw = stats::rnorm) {
  n <- features$rows
  function() {
    if (features$dependence == "hac") {
      series <- stats::filter(sqrt(0.75) * draw(n + 20), 0.5, "recursive")
      return(as.vector(series)[-(1:20)])
    }
    shared <- lapply(clusters, function(id) draw(max(id))[id] / sqrt(length(clusters)))
    if (length(shared) == 0) draw(n) else (draw(n) + Reduce(`+`, shared)) / sqrt(2)
  }
}

# Levels that are cut from a column, so that related rows tend to share one.
draw_factor <- function(column, levels, skewed) {
  sizes <- exp(seq(0, if (skewed) log(20) else 0, length.out = levels))
  free <- length(column) - 2 * levels
  counts <- 2 + diff(round(c(0, cumsum(sizes)) / sum(sizes) * free))
  rep(seq_len(levels), counts)[rank(column, ties.method = "first")]
}

dummies_of <- function(level) outer(level, seq_len(max(level)), "==") + 0

# The concentration of each strength, for l instruments.
concentration <- function(strength, l) {
  c(irrelevant = 0, weak = 3 * sqrt(l), moderate = 15 * sqrt(l), strong = 200 + 40 * l)[[strength]]
}

# The instruments, controls and means, which all samples of a design share.
draw_design <- function(features) {
  n <- features$rows
  l <- features$instruments
  clusters <- draw_clusters(features)
  noise <- noise_of(features, clusters)
  skewed <- features$leverage == "skewed"
  size <- if (skewed) exp(0.7 * noise()) else 1
  columns <- function(count) size * replicate(count, noise())
  judge <- if (features$kind == "dummies") draw_factor(noise(), l + 1, skewed)
  z <- if (is.null(judge)) columns(l) else dummies_of(judge)[, -1, drop = FALSE]
  cell <- if (features$absorbed == "yes") draw_factor(noise(), features$controls, skewed)
  w <- if (is.null(cell)) columns(features$controls - 1)
  all_controls <- if (is.null(cell)) cbind(1, w) else dummies_of(cell)
  controls <- qr(all_controls)
  means <- vapply(features$strength, FUN.VALUE = double(n), function(strength) {
    fit <- drop(z %*% stats::rnorm(l))
    fit * sqrt(concentration(strength, l) / sum(qr.resid(controls, fit)^2))
  })
  spread <- if (features$errors == "homoskedastic") rep(1, n) else error_spread(z, judge)
  effect <- 1 + if (is.null(judge)) 0 else 0.7 * stats::rnorm(l + 1)[judge]
  design <- list(
    features = features, z = z, w = w, cell = cell, clusters = clusters, means = means,
    spread = spread, effect = effect,
    level = drop(all_controls %*% stats::rnorm(ncol(all_controls))) / sqrt(max(1, ncol(w)))
  )
  c(design, list(target = average_effects(design, controls, qr(cbind(all_controls, z)))))
}

error_spread <- function(z, judge) {
  spread <- if (is.null(judge)) {
    0.3 + sqrt(rowMeans(z[, seq_len(min(2, ncol(z))), drop = FALSE]^2))
  } else {
    exp(0.5 * stats::rnorm(max(judge)))[judge]
  }
  spread / sqrt(mean(spread^2))
}

projection_on <- function(qr) tcrossprod(qr.Q(qr)[, seq_len(qr$rank)])

# The estimator's formula applied to the means. One that the instruments do not move keeps its 1.
average_effects <- function(design, controls, instruments) {
  means <- design$means
  target <- rep(1, ncol(means))
  moved <- which(colSums(means^2) > 0)
  if (all(design$effect == 1) || !1 %in% moved) {
    return(target)
  }
  left <- diag(nrow(means)) - projection_on(controls)
  weights <- projection_on(instruments) - projection_on(controls)
  if (design$features$dependence %in% c("rows", "clusters")) {
    unit <- if (is.null(design$clusters)) seq_len(nrow(means)) else design$clusters$a
    weights <- without_own_blocks(weights, left, outer(unit, unit, "=="))
  }
  instrument <- weights %*% means[, moved, drop = FALSE]
  excess <- crossprod(instrument, means[, 1] * (design$effect - 1))
  replace(target, moved, 1 + solve(crossprod(instrument, means[, moved]), excess))
}

# The matrix A of ?leave_out_ar_test, by conjugate gradients.
without_own_blocks <- function(h, left, own) {
  rest <- direction <- h * own
  for (step in 1:200) {
    if (sum(rest^2) < 1e-12) break
    image <- left %*% direction %*% left
    h <- h - sum(rest^2) / sum(direction * image) * image
    direction <- h * own + sum((h * own)^2) / sum(rest^2) * direction
    rest <- h * own
  }
  h
}

draw_sample <- function(design) {
  features <- design$features
  skewed <- function(n) (stats::rchisq(n, 4) - 4) / sqrt(8)
  noise <- noise_of(features, design$clusters, if (features$errors == "skewed") skewed else rnorm)
  u <- noise()
  rho <- features$endogeneity
  v <- replicate(features$endogenous, rho * u + sqrt(1 - rho^2) * noise())
  x <- design$means + design$spread * v
  y <- x[, 1] * (design$effect - 1) + rowSums(x) + design$spread * u
  colnames(x) <- paste0("x", seq_len(ncol(x)))
  list(y = y + 2 * design$level, x = x + design$level)
}

sample_model <- function(design, sample = draw_sample(design)) {
  clusters <- design$clusters
  iv_matrices(
    sample$y, sample$x, design$z, design$w,
    cluster = if (length(clusters) == 2) as.data.frame(clusters) else clusters$a,
    absorb = if (!is.null(design$cell)) factor(design$cell),
    hac = if (design$features$dependence == "hac") 5
  )
}

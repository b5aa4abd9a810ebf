# Seeded designs with fixed effects, each awkward in one way.
effect_kinds <- c("crossed", "disconnected", "nested", "singletons", "weighted", "judges")

effects_data <- function(kind, seed = match(kind, effect_kinds), n = 150) {
  withr::local_seed(seed)
  d <- data.frame(a = sample(12, n, TRUE), b = sample(6, n, TRUE), c = sample(3, n, TRUE))
  if (kind == "disconnected") d$b <- d$b %% 3 + 3 * (d$a > 6)
  if (kind == "nested") d$b <- (d$a - 1) %/% 3
  if (kind == "singletons") d$a[1:4] <- 101:104
  d$wt <- if (kind %in% c("weighted", "judges")) exp(stats::rnorm(n)) else 1
  d$town <- sample(40, n, TRUE)
  d$judge <- factor(sample(8, n, TRUE))
  for (name in c("z1", "z2", "z3", "w")) d[[name]] <- stats::rnorm(n) + d$b / 3
  effects <- sin(d$a) + cos(d$b) + d$c
  error <- stats::rnorm(n) * (1 + abs(d$z1) / 2)
  d$x <- d$z1 + d$z2 + as.integer(d$judge) / 2 + effects + 0.5 * error + stats::rnorm(n)
  d$y <- 0.3 * d$x + d$w + effects + error
  d
}

# The formula without the effects, and with them as ordinary controls.
effects_formulas <- function(kind) {
  instruments <- if (kind == "judges") "judge + z1" else "z1 + z2 + z3"
  list(
    absorbed = stats::as.formula(paste("y ~ w | x |", instruments)),
    dummies = stats::as.formula(
      paste("y ~ factor(a) + factor(b) + factor(c) + w | x |", instruments)
    )
  )
}

# `run` takes a model's arguments and returns numbers.
expect_as_dummies <- function(run, kinds = effect_kinds, ...) {
  for (kind in kinds) {
    d <- effects_data(kind)
    formulas <- effects_formulas(kind)
    weights <- if (any(d$wt != 1)) d$wt
    testthat::expect_equal(
      suppressMessages(run(formulas$absorbed, d, weights = weights, absorb = ~ a + b + c, ...)),
      suppressMessages(run(formulas$dummies, d, weights = weights, ...)),
      tolerance = 1e-7, label = kind
    )
  }
}

slope_numbers <- function(fit, names = c("x", "w")) {
  list(
    coef(fit)[names], vcov(fit)[names, names], unname(residuals(fit)), unname(fitted(fit)),
    df.residual(fit), stats::sigma(fit), nobs(fit)
  )
}

# The columns less their weighted fit by some dummies.
without_dummies <- function(d, effects, columns) {
  dummies <- stats::model.matrix(effects, d)
  d[columns] <- stats::lm.wfit(dummies, as.matrix(d[columns]), d$wt)$residuals
  d
}

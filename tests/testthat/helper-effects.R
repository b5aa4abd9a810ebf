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

# Varying slopes as they are absorbed, and as controls. The first three levels of `a` have one row,
# two rows, and one year. `b` crosses `a`, and `region` contains it.
slope_designs <- list(
  trends = c("a[year] + year", "factor(a) + factor(year) + factor(a):t"),
  two = c("a[year, v] + b", "factor(a) + factor(b) + factor(a):t + factor(a):v"),
  alone = c("a[[v]]", "factor(a):v"),
  crossed = c("a[v] + b[[year]]", "factor(a) + factor(a):v + factor(b):year"),
  coarser = c("a + region[[year]]", "factor(a) + factor(region):t"),
  pairs = c("b^c[v]", "factor(paste(b, c)) + factor(paste(b, c)):v")
)

slopes_data <- function() {
  d <- effects_data("weighted", seed = 7, n = 200)
  withr::local_seed(8)
  d$t <- sample(-4:4, 200, TRUE)
  d$a[1:7] <- rep(101:103, c(1, 2, 4))
  d$t[2:7] <- c(-1, 3, 2, 2, 2, 2)
  d$year <- 2000 + d$t
  d$v <- stats::rnorm(200)
  d$region <- d$a %% 8
  d$x <- d$x + cos(d$a) * d$t / 2
  d$y <- d$y + sin(d$a) * d$t + d$b * d$v / 3
  d
}

# As expect_as_dummies(). Every second design has weights.
expect_as_slopes <- function(run, designs = names(slope_designs), ...,
                             instruments = "z1 + z2 + z3") {
  d <- slopes_data()
  for (name in designs) {
    written <- slope_designs[[name]]
    weights <- if (match(name, names(slope_designs)) %% 2 == 0) d$wt
    model <- function(controls) stats::as.formula(paste("y ~", controls, "| x |", instruments))
    absorb <- stats::reformulate(written[1])
    testthat::expect_equal(
      suppressMessages(run(model("w"), d, weights = weights, absorb = absorb, ...)),
      suppressMessages(run(model(paste(written[2], "+ w")), d, weights = weights, ...)),
      tolerance = 1e-7, label = name
    )
  }
}

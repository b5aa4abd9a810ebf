# The five papers' procedures at their defaults, on designs that the papers do not have, as the
# Markdown tables of ordinary.md.
#
# Usage: Rscript ordinary.R [--reps=500] [--draws=199] [--only=instruments,series,garch,moments]

library(econboot)

argument <- function(name, otherwise) {
  given <- grep(sprintf("^--%s=", name), commandArgs(TRUE), value = TRUE)
  if (length(given) > 0) sub("^[^=]*=", "", given[1]) else otherwise
}
reps <- as.integer(argument("reps", 500))
draws <- as.integer(argument("draws", 199))
parts <- strsplit(argument("only", "instruments,series,garch,moments"), ",")[[1]]

# Each law has mean zero and variance one.
skewed <- function(n) (exp(rnorm(n)) - exp(0.5)) / sqrt(exp(2) - exp(1))
heavy <- function(n) rt(n, 3) / sqrt(3)
binary <- function(n) (rbinom(n, 1, 0.1) - 0.1) / 0.3

designs <- c(
  "skewed", "heavy tails", "binary", "unequal groups", "many controls", "small sample",
  "heteroskedastic", "unequal groups and spreads"
)

# Four instruments `z`, controls `w`, and `noise()`, which draws errors. `spread` is their scale.
ingredients <- function(design) {
  rows <- if (design == "small sample") 25 else 200
  law <- switch(design, skewed = skewed, "heavy tails" = heavy, rnorm)
  z <- matrix((if (design == "binary") binary else law)(4 * rows), rows)
  group <- rep(1:5, c(5, 10, 20, 45, 120))
  if (startsWith(design, "unequal")) z <- scale(outer(group, 1:4, "==") + 0)
  spread <- switch(design,
    heteroskedastic = abs(z[, 1]), "unequal groups and spreads" = c(2, 2, 1.5, 1, 0.7)[group], 1
  )
  w <- matrix(rnorm(rows * if (design == "many controls") 60 else 1), rows)
  list(z = z, w = w, spread = spread, noise = function() law(rows))
}

# A result's p-value; the same unless a note warns; and zero if one does.
verdicts <- function(result) {
  p <- result[["p.value"]] %||% result$table$p.value[result$table$reference == result$reference]
  noted <- any(grepl("too often|too many|too small", result[["notes"]]))
  c(all = p, silent = if (noted) 1 else p, noted = 1 - noted)
}

`%||%` <- function(a, b) if (is.null(a)) b else a

print_table <- function(generator, designs, tests) {
  tests <- lapply(tests, function(test) function(sample) verdicts(test(sample)))
  rates <- rejection_rates(
    generator, design = designs, tests = tests, reps = reps, seed = 1, threads = 1
  )
  cat("\n| Design |", paste0("`", names(tests), "`", collapse = " | "), "|\n")
  cat(strrep("| --- ", length(tests) + 1), "|\n", sep = "")
  for (design in designs) {
    percent <- matrix(100 * rates$rate[rates$design == design], 3)
    cells <- sprintf("%.1f / %.1f (%.0f)", percent[1, ], percent[2, ], percent[3, ])
    cat("|", design, "|", paste(cells, collapse = " | "), "|\n")
  }
}

# The coefficient is zero. The regressor is endogenous in one model, and exogenous in the other.
instrumented <- function(design) {
  d <- ingredients(design)
  u <- d$noise()
  signal <- 0.3 * rowSums(d$z)
  v <- d$noise()
  lapply(c(endogenous = 0.5, exogenous = 0), function(rho) {
    x <- signal + rho * u + sqrt(1 - rho^2) * v
    if (design == "binary") x <- as.double(x > 0)
    iv_matrices(d$spread * u, x, d$z, d$w)
  })
}

if ("instruments" %in% parts) {
  tests <- list(
    ar_test = function(models) ar_test(models$endogenous, B = draws),
    sargan_test = function(models) sargan_test(models$endogenous, B = draws),
    jackknife_j_test = function(models) jackknife_j_test(models$endogenous, B = draws),
    dwh_test = function(models) dwh_test(models$exogenous, B = draws),
    pretest_t_test = function(models) pretest_t_test(models$endogenous, B = draws)
  )
  print_table(instrumented, designs, tests)
}

# The regressor is the first of `z`, plus a curve in the smooth variable unless it is a dummy.
partly_linear <- function(design) {
  d <- ingredients(design)
  s <- d$noise()
  x <- d$z[, 1] + if (length(unique(d$z[, 1])) > 2) tanh(s) else 0
  list(y = tanh(s) + d$spread * d$noise(), x = x, s = s, w = d$w)
}

series_fit <- function(d) {
  if (ncol(d$w) == 1) {
    return(partial_lm(y ~ x | s, d, B = draws))
  }
  partial_lm(y ~ x | s + w, d, basis = "given", B = draws)
}

if ("series" %in% parts) print_table(partly_linear, designs, list(partial_lm = series_fit))

garch_factor <- function(shocks, arch, persistence) {
  variance <- 1
  for (t in seq_along(shocks)) {
    shocks[t] <- sqrt(variance) * shocks[t]
    variance <- 1 - persistence + arch * shocks[t]^2 + (persistence - arch) * variance
  }
  shocks
}

# One factor drives two assets, so some portfolio has a constant variance.
returns <- function(design) {
  rows <- if (design == "small sample") 100 else 1000
  law <- switch(design,
    skewed = function(n) (rchisq(n, 4) - 4) / sqrt(8),
    "heavy tails" = function(n) rt(n, 4) / sqrt(2),
    "rare jumps" = function(n) rnorm(n, sd = ifelse(runif(n) < 0.02, 5, 1)) / sqrt(1.48), rnorm
  )
  persistence <- if (design == "persistent") 0.995 else 0.95
  factor <- garch_factor(law(rows + 200), 0.1, persistence)[-(1:200)]
  assets <- outer(factor, c(1, 0.5)) + sqrt(0.5) * matrix(law(2 * rows), rows)
  switch(design,
    "unequal scales" = assets %*% diag(c(1, 10)), "coarse prices" = round(assets), assets
  )
}

if ("garch" %in% parts) {
  kinds <- c(
    "skewed", "heavy tails", "rare jumps", "coarse prices", "unequal scales", "persistent",
    "small sample"
  )
  tests <- list(common_garch_test = function(assets) common_garch_test(assets, B = draws))
  print_table(returns, kinds, tests)
}

# The moments of a linear model with a constant. With many controls, twenty serve as instruments.
moment_data <- function(design) {
  d <- ingredients(design)
  u <- d$noise()
  x <- 0.3 * rowSums(d$z) + 0.5 * u + sqrt(0.75) * d$noise()
  list(y = d$spread * u, x = x, z = cbind(1, d$z, if (ncol(d$w) > 1) d$w[, 1:20]))
}

if ("moments" %in% parts) {
  moments <- function(theta, d) (d$y - theta[1] - theta[2] * d$x) * d$z
  tests <- list(gmm_j_test = function(d) gmm_j_test(moments, d, c(0, 0), B = draws))
  print_table(moment_data, designs, tests)
}

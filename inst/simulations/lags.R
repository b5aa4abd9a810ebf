# The automatic bandwidth, and Newey-West errors within units, as the Markdown tables of lags.md.
#
# Usage: Rscript lags.R [bandwidth] [panels] [tests]

library(econboot)

parts <- commandArgs(trailingOnly = TRUE)
wanted <- function(part) length(parts) == 0 || part %in% parts

# The percentage of samples in which each of `trial()`'s p-values is below 5%.
rates <- function(samples, trial, digits = 1) {
  set.seed(1)
  found <- suppressMessages(replicate(samples, trial()))
  sprintf("%.*f", digits, 100 * rowMeans(found < 0.05))
}

size_and_power <- function(samples, trial) {
  size <- rates(samples, function() trial(FALSE))
  paste(size, rates(samples / 4, function() trial(TRUE), 0), sep = "; ")
}

table_line <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")

table_head <- function(...) {
  cat("\n")
  table_line(...)
  table_line(rep("---", length(c(...))))
}

# Stationary autoregressions of variance one, in columns.
series <- function(periods, count, rho) {
  out <- matrix(rnorm(periods * count), periods)
  for (t in 2:periods) out[t, ] <- rho * out[t - 1, ] + sqrt(1 - rho^2) * out[t, ]
  out
}

bandwidth_trial <- function(instruments, rho, false, periods = 200) {
  columns <- series(periods, instruments + 2, rho)
  z <- columns[, -(1:2), drop = FALSE]
  x <- rowSums(z) / sqrt(instruments) + 0.5 * columns[, 1] + sqrt(0.75) * columns[, 2]
  y <- columns[, 1] - 0.5 * false * x
  lags <- list(4, "auto", list(bandwidth = 1.3 * sqrt(periods)))
  models <- lapply(lags, function(hac) iv_matrices(y, x, z, hac = hac))
  score <- vapply(models, function(model) ar_test(model, threads = 1)$p.value, 0)
  c(score, ar_test(models[[2]], form = "wald", threads = 1)$p.value)
}

if (wanted("bandwidth")) {
  table_head(
    "Instruments", "Autocorrelation", "Score, 4 lags", "Score, automatic", "Score, 1.3 sqrt(T)",
    "Wald, automatic"
  )
  for (design in list(c(1, 0.5), c(1, 0.85), c(3, 0.5), c(3, 0.85))) {
    trial <- function(false) bandwidth_trial(design[1], design[2], false)
    table_line(design, size_and_power(400, trial))
  }
}

# With `common`, half of the variance is one series that all units share.
panel_column <- function(units, periods, rho, common = FALSE) {
  own <- series(periods, units, rho)
  as.vector(if (common) (own + drop(series(periods, 1, rho))) / sqrt(2) else own)
}

panel_trial <- function(periods, common, false, units = 50) {
  d <- expand.grid(time = seq_len(periods), unit = seq_len(units))
  d$x <- panel_column(units, periods, 0.7, common)
  d$y <- panel_column(units, periods, 0.7, common) + false * 4 / sqrt(nrow(d)) * d$x
  lags <- list(bandwidth = floor(periods^0.25) + 1, time = ~time)
  fit <- function(...) iv_fit(y ~ x, d, absorb = ~unit, threads = 1, ...)
  fits <- list(fit(hac = c(lags, unit = ~unit)), fit(hac = lags), fit(cluster = ~unit))
  vapply(fits, function(fit) coef(summary(fit))["x", 4], 0)
}

if (wanted("panels")) {
  table_head("Periods", "Common shocks", "Within units", "Driscoll-Kraay", "Clusters by unit")
  for (design in list(c(10, 0), c(30, 0), c(100, 0), c(30, 1))) {
    trial <- function(false) panel_trial(design[1], design[2] == 1, false)
    table_line(design[1], c("no", "yes")[design[2] + 1], size_and_power(300, trial))
  }
}

tests_trial <- function(units, periods, false) {
  d <- expand.grid(time = seq_len(periods), unit = seq_len(units))
  column <- function(...) panel_column(units, periods, 0.5)
  z <- vapply(1:3, column, double(nrow(d)))
  u <- column()
  x <- 0.3 * rowSums(z) + 0.5 * u + column()
  model <- function(y) {
    iv_matrices(y, x, z, absorb = d$unit, hac = list(bandwidth = 5, time = d$time, unit = d$unit))
  }
  tested <- model(u - false * 0.3 * x)
  tests <- lapply(list(ar_test, k_test, clr_test), function(test) test(tested, threads = 1))
  tests[[4]] <- hansen_test(model(u + false * 0.2 * z[, 1]), threads = 1)
  vapply(tests, `[[`, 0, "p.value")
}

if (wanted("tests")) {
  table_head("Units", "Periods", "AR", "K", "CLR", "Hansen's J")
  table_line(5, 100, size_and_power(300, function(false) tests_trial(5, 100, false)))
}

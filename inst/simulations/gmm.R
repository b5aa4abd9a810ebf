# Size and power of the GMM tests with dependent rows, of S and of the test for common GARCH
# features, as the Markdown tables of gmm.md.
#
# Usage: Rscript gmm.R [--quick]

library(econboot)

quick <- "--quick" %in% commandArgs(trailingOnly = TRUE)
size_runs <- if (quick) 10 else 500
power_runs <- size_runs / 5
rows <- 300
# With this many draws, a pivotal statistic has p < 0.05 in exactly 5% of samples.
draws <- 99

new_design <- function(memory = 0, hac = NULL, clusters = NULL, concentration = 300) {
  list(
    memory = memory, hac = hac, concentration = concentration,
    cluster = if (!is.null(clusters)) rep_len(seq_len(clusters), rows)
  )
}

# Columns of variance one: autoregressions, or with half of it shared within a cluster.
noise <- function(design, columns) {
  own <- matrix(rnorm((rows + 100) * columns), ncol = columns)
  own <- sqrt(1 - design$memory^2) * stats::filter(own, design$memory, "recursive")
  own <- own[-(1:100), , drop = FALSE]
  if (is.null(design$cluster)) {
    return(own)
  }
  (own + matrix(rnorm(rows * columns), rows)[design$cluster, ]) / sqrt(2)
}

# The coefficient of x is zero. `leak` is the direct effect of the first instrument.
simulate_data <- function(design, leak = 0) {
  z <- noise(design, 3)
  u <- drop(noise(design, 1))
  v <- 0.8 * u + 0.6 * drop(noise(design, 1))
  list(y = leak * z[, 1] + u, x = sqrt(design$concentration / rows / 3) * rowSums(z) + v, z = z)
}

linear <- function(theta, d) (d$y - theta * d$x) * d$z

j_p_values <- function(design, leak) {
  d <- simulate_data(design, leak)
  run <- function(test, ...) {
    table <- test(..., B = draws, threads = 1, cluster = design$cluster, hac = design$hac)$table
    table$p.value[table$reference %in% c("chisq", "standard", "bootstrap")]
  }
  model <- iv_matrices(d$y, d$x, d$z)
  stats::setNames(
    c(hansen_test(model, B = 0)$p.value, run(gmm_j_test, linear, d, 0), run(hansen_test, model)),
    c("ignored", "`gmm_j_test()` chisq", "bootstrap", "`hansen_test()` chisq", "bootstrap")
  )
}

# S and the z-test of one null value. The last entry is zero if the fit doubts its errors.
s_p_values <- function(moments, data, null, ...) {
  fit <- suppressMessages(gmm_fit(moments, data, null, ...))
  c(
    S = gmm_s_test(fit, theta0 = null)$p.value,
    "z of the fit" = 2 * stats::pnorm(-abs(coef(fit)[[1]] - null) / sqrt(vcov(fit)[1])),
    "fit warns" = !any(grepl("losing rank", fit$notes))
  )
}

linear_s <- function(design, null) {
  s_p_values(linear, simulate_data(design), null, cluster = design$cluster, hac = design$hac)
}

# The first design of Dovonon and Goncalves, whose common feature has the weight -1.
garch_s <- function(periods, null) {
  returns <- as.matrix(simulate_design("garch", n = periods))
  z <- scale(returns[-nrow(returns), ]^2, scale = FALSE)
  moments <- function(theta, y) {
    square <- drop(y %*% c(theta, 1 - theta))^2
    z * (square - mean(square))
  }
  s_p_values(moments, returns[-1, ], null)
}

# Two assets on one persistent GARCH factor or, under the alternative, on one each.
garch_p_values <- function(design, factors) {
  shocks <- function(n) rt(n, design$degrees) / sqrt(1 + 2 / (design$degrees - 2))
  periods <- 1866 + 200
  values <- matrix(shocks(factors * periods), factors)
  variance <- 1
  for (t in seq_len(periods)) {
    values[, t] <- sqrt(variance) * values[, t]
    variance <- 0.03 + 0.1 * values[, t]^2 + 0.87 * variance
  }
  loadings <- if (factors == 1) cbind(c(1, 0.5)) else diag(2)
  returns <- t(loadings %*% values)[-(1:200), ] + sqrt(design$noise) * shocks(2 * 1866)
  kinds <- c("continuous", "corrected")
  table <- common_garch_test(returns, bootstrap = kinds, B = draws, threads = 1)$table
  stats::setNames(table$p.value, table$reference)[c(kinds, "mixture", "bound", "least_s")]
}

# Each cell has the rate under the null and, in parentheses, under the alternative.
print_rates <- function(designs, p_values, null, alternative, runs = c(size_runs, power_runs)) {
  for (k in seq_along(designs)) {
    set.seed(k)
    size <- rowMeans(replicate(runs[1], p_values(designs[[k]], null)) < 0.05)
    power <- rowMeans(replicate(runs[2], p_values(designs[[k]], alternative)) < 0.05)
    line <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")
    if (k == 1) line("Design", names(size))
    if (k == 1) line(rep("---", 1 + length(size)))
    line(names(designs)[k], sprintf("%.1f (%.0f)", 100 * size, 100 * power))
  }
  cat("\n")
}

dependent <- list(
  "0.7, `hac = 7`" = new_design(0.7, hac = 7),
  "0.9, `hac = 7`" = new_design(0.9, hac = 7),
  "30 clusters" = new_design(clusters = 30)
)
print_rates(dependent, j_p_values, 0, 0.4)

identified <- list(strong = new_design(), weak = new_design(concentration = 4))
print_rates(c(identified, dependent[-2]), linear_s, 0, 0.3)
print_rates(list("GARCH, 5,000 periods" = 5000), garch_s, -1, 0.5)

assets <- list(
  "Normal, noise 0.5" = list(degrees = Inf, noise = 0.5),
  "t on 6 degrees, noise 0.5" = list(degrees = 6, noise = 0.5),
  "Normal, noise 0.25" = list(degrees = Inf, noise = 0.25),
  "t on 6 degrees, noise 0.25" = list(degrees = 6, noise = 0.25)
)
print_rates(assets, garch_p_values, 1, 2, c(size_runs, size_runs))

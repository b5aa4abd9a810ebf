# Where the chi-squared references of the specification tests fail, and the jackknife J under each
# kind of wild weights, as the Markdown tables of specification.md.
#
# Usage: Rscript specification.R [weak] [controls] [weights] [collinear]

library(econboot)

parts <- commandArgs(trailingOnly = TRUE)
wanted <- function(part) length(parts) == 0 || part %in% parts

# The percentage of samples in which each of `trial()`'s findings is true.
rates <- function(samples, trial) {
  set.seed(1)
  sprintf("%.1f", 100 * rowMeans(rbind(replicate(samples, trial()))))
}

table_line <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")

table_head <- function(...) {
  cat("\n")
  table_line(...)
  table_line(rep("---", length(c(...))))
}

rejects <- function(test, references, statistic = test$table$statistic[1]) {
  lines <- paste(test$table$statistic, test$table$reference)
  test$table$p.value[match(paste(statistic, references), lines)] < 0.05
}

drawn <- function(test, model, ...) test(model, B = 99, threads = 1, ...)

normals <- function(rows, columns) matrix(rnorm(rows * columns), rows)

# Each regressor has its own instrument. The first has this concentration, and the others 900.
weak_model <- function(instruments, regressors, concentration, rho, invalid = 0, rows = 500) {
  z <- normals(rows, instruments)
  v <- normals(rows, regressors)
  slopes <- sqrt(c(concentration, rep(900, regressors - 1)) / rows)
  x <- z[, seq_len(regressors), drop = FALSE] %*% diag(slopes, regressors) + v
  iv_matrices(rho * v[, 1] + sqrt(1 - rho^2) * rnorm(rows) + invalid * z[, instruments], x, z)
}

weak_trial <- function(...) {
  model <- weak_model(...)
  test <- drawn(sargan_test, model)
  others <- lapply(c("2sls", "liml"), function(name) sargan_test(model, estimator = name, B = 0))
  many <- rejects(test, "many")
  c(
    many, many && !rejects(others[[1]], "many"), many && is.null(test$notes),
    rejects(test, "bootstrap"), vapply(others, rejects, NA, "many")
  )
}

if (wanted("weak")) {
  table_head(
    "l", "g", "Concentration", "Correlation", "B2SLS", "but not 2SLS", "and no note", "Bootstrap",
    "2SLS", "LIML", "Power of bootstrap", "of LIML"
  )
  designs <- list(
    c(2, 1, 1, 0.2), c(2, 1, 1, 0.9), c(4, 1, 6, 0.2), c(4, 3, 6, 0.2), c(4, 3, 6, 0.9),
    c(6, 5, 6, 0.2), c(30, 1, 6, 0.9), c(4, 3, 20, 0.9), c(4, 3, 100, 0.9)
  )
  for (design in designs) {
    trial <- function(...) do.call(weak_trial, c(as.list(design), ...))
    table_line(design, rates(500, trial), rates(100, function() trial(invalid = 0.2))[c(4, 6)])
  }
}

controls_trial <- function(effects, rows = 600) {
  z <- normals(rows, 4)
  x <- 0.5 * rowSums(z) + rnorm(rows)
  model <- iv_matrices(rnorm(rows), x, z, absorb = rep_len(seq_len(effects), rows))
  dwh <- drawn(dwh_test, model, design = "fixed")
  c(
    rejects(drawn(sargan_test, model), c("chisq", "many", "bootstrap")),
    rejects(dwh, c("chisq", "bootstrap"), "DW3"), rejects(dwh, "chisq", "T4"),
    rejects(drawn(pretest_t_test, model), c("normal", "bootstrap"))
  )
}

if (wanted("controls")) {
  table_head(
    "Effects", "J `chisq`", "`many`", "`bootstrap`", "DW3 `chisq`", "`bootstrap`", "T4 `chisq`",
    "t `normal`", "`bootstrap`"
  )
  for (effects in c(60, 300)) table_line(effects, rates(600, function() controls_trial(effects)))
}

weights_trial <- function(instruments, errors, invalid = 0, rows = 100) {
  z <- normals(rows, instruments)
  u <- errors(rows) * sqrt((1 + z[, 1]^2) / 2)
  model <- iv_matrices(u + invalid * z[, 2], 0.6 * z[, 1] + 0.5 * u + rnorm(rows), z)
  vapply(c("rademacher", "mammen", "webb"), function(law) {
    rejects(drawn(jackknife_j_test, model, wild_weights = law), "bootstrap")
  }, NA)
}

if (wanted("weights")) {
  table_head("l", "Errors", "Rademacher", "Mammen", "Webb", "Power: Rademacher", "Mammen", "Webb")
  laws <- list(normal = rnorm, skewed = function(n) (rchisq(n, 2) - 2) / 2)
  for (instruments in c(5, 25)) {
    for (name in names(laws)) {
      trial <- function(...) weights_trial(instruments, laws[[name]], ...)
      table_line(instruments, name, rates(600, trial), rates(100, function() trial(0.5)))
    }
  }
}

# The two regressors sum to an instrument.
collinear_trial <- function(rho, rows = 300) {
  z <- normals(rows, 3)
  v <- rnorm(rows)
  x <- 0.5 * z[, 1] + v
  test <- drawn(dwh_test, iv_matrices(rho * v + rnorm(rows), cbind(x, other = z[, 3] - x), z))
  rejects(test, c("chisq", "bootstrap"))
}

if (wanted("collinear")) {
  table_head("Slope of y on v", "T2 `chisq`", "`bootstrap`")
  for (rho in c(0, 0.4)) table_line(rho, rates(500, function() collinear_trial(rho)))
}

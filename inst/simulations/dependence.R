# Size and power of the robust statistics under weak instruments and dependent rows, as Markdown
# tables. dependence.md describes the designs.
#
# Usage: Rscript dependence.R [--quick] [robust] [ratios] [specification]

library(econboot)

arguments <- commandArgs(trailingOnly = TRUE)
size_runs <- if ("--quick" %in% arguments) 20 else 600
power_runs <- size_runs / 5
rows <- 300
# With this many draws, a pivotal statistic has p < 0.05 in exactly 5% of samples.
draws <- 99

new_design <- function(concentration = 200, hetero = FALSE, cluster = NULL, hac = NULL) {
  as.list(environment())
}

in_clusters <- function(count) data.frame(first = rep_len(seq_len(count), rows))

designs <- list(
  "weak" = new_design(4),
  "hetero" = new_design(hetero = TRUE),
  "100 clusters" = new_design(cluster = in_clusters(100)),
  "30 clusters" = new_design(cluster = in_clusters(30)),
  "weak, hetero, 30 clusters" = new_design(4, TRUE, in_clusters(30)),
  "10 clusters" = new_design(cluster = in_clusters(10)),
  "two-way" = new_design(cluster = expand.grid(first = 1:20, second = 1:15)),
  "HAC" = new_design(hac = 6)
)

# A column of variance one: half of it is shared within clusters, or it is an autoregression.
noise <- function(design) {
  if (!is.null(design$hac)) {
    return(sqrt(0.75) * as.vector(stats::arima.sim(list(ar = 0.5), rows)))
  }
  shared <- lapply(design$cluster, function(labels) rnorm(max(labels))[labels])
  if (length(shared) == 0) {
    return(rnorm(rows))
  }
  (rnorm(rows) + Reduce(`+`, shared) / sqrt(length(shared))) / sqrt(2)
}

# By this factor the dependence raises the variance of a sum of products of two such columns.
design_effect <- function(design) {
  if (!is.null(design$hac)) {
    return(5 / 3)
  }
  sizes <- vapply(design$cluster, function(labels) rows / max(labels), 0)
  1 + sum(sizes - 1) / (2 * max(1, length(sizes)))^2
}

# All coefficients are zero. `leak` is the direct effect of the first instrument.
simulate_model <- function(design, instruments = 4, regressors = 1, rho = 0.8, leak = 0,
                           concentration = design$concentration) {
  spread <- if (design$hetero) sqrt(sample(c(0.25, 1.75), rows, TRUE)) else 1
  z <- spread * replicate(instruments, noise(design))
  u <- spread * noise(design)
  signs <- cbind(1, (-1)^seq_len(instruments))[, seq_len(regressors), drop = FALSE]
  v <- rho * u + sqrt(1 - rho^2) * replicate(regressors, noise(design))
  x <- sqrt(design_effect(design) * concentration / rows / instruments) * z %*% signs + v
  colnames(x) <- paste0("x", seq_len(regressors))
  iv_matrices(leak * z[, 1] + u, x, z, noise(design))
}

# `test` gives the p-values of a sample's arguments. `null` and `alternative` change the model; with
# no alternative, power is against a wrong `beta0`.
new_procedure <- function(test, null = list(), alternative = NULL, only = usual) {
  as.list(environment())
}

p_values_of <- function(procedure, ...) {
  function(sample, seed) do.call(procedure, c(sample, ...))$table$p.value
}

wild <- function(procedure, ...) {
  function(sample, seed) do.call(procedure, c(sample, B = draws, seed = seed, ...))$table$p.value
}

robust <- function(procedure, form) wild(procedure, bootstrap = "wild", form = form)

# An interval rejects what it leaves out.
interval <- function(estimator, methods = "t") {
  function(sample, seed) {
    beta0 <- sample$beta0
    sample$beta0 <- NULL
    independent <- is.null(sample$cluster) && is.null(sample$hac)
    fit <- do.call(iv_fit, c(sample, estimator = estimator, vcov = if (independent) "HC1"))
    vapply(methods, function(method) prod(confint(fit, "x1", method = method) - beta0) <= 0, 0)
  }
}

rank_test <- function(sample, seed) {
  pchisq(do.call(iv_strength, sample)$kp_lm, 4, lower.tail = FALSE)
}

basic <- c("weak", "hetero", "100 clusters", "30 clusters", "10 clusters")
beyond_one_way <- c("two-way", "HAC")
usual <- c(basic, beyond_one_way)

tables <- list(
  robust = list(
    "AR" = new_procedure(robust(ar_test, "score"), only = c("10 clusters", beyond_one_way)),
    "K" = new_procedure(robust(k_test, "score"), only = names(designs)),
    "CLR" = new_procedure(robust(clr_test, "score"), only = names(designs)),
    "AR, Wald" = new_procedure(robust(ar_test, "wald")),
    "K, Wald" = new_procedure(robust(k_test, "wald"), only = basic),
    "CLR, Wald" = new_procedure(robust(clr_test, "wald"), only = basic),
    "Subvector AR" = new_procedure(
      p_values_of(ar_test, parm = "x1"), list(regressors = 2), only = c("weak", "hetero")
    )
  ),
  ratios = list(
    "2SLS, equal tails" = new_procedure(wild(wild_t_test, tails = "equal")),
    "LIML" = new_procedure(wild(wild_t_test, estimator = "liml"), only = basic),
    "Fuller, one of two" = new_procedure(
      wild(wild_t_test, estimator = "fuller", parm = "x1"), list(regressors = 2), only = basic
    ),
    "t / tF" = new_procedure(interval("2sls", c("t", "tF")), list(instruments = 1)),
    "CUE" = new_procedure(interval("cue"), only = c("weak", "hetero", "30 clusters"))
  ),
  specification = list(
    "C, instrument" = new_procedure(p_values_of(c_test, suspect = "z1"), list(), list(leak = 0.3)),
    "C, regressor" = new_procedure(
      p_values_of(c_test, suspect = "x1"), list(rho = 0), list(rho = 0.4), basic
    ),
    "Kleibergen-Paap LM" = new_procedure(rank_test, list(concentration = 0), list()),
    "Hansen J" = new_procedure(wild(hansen_test), list(), list(leak = 0.3), beyond_one_way),
    "DWH" = new_procedure(wild(dwh_test), list(rho = 0), list(rho = 0.4), beyond_one_way)
  )
)

# Procedures that need the same samples of a design share them.
sampler <- function(design) {
  known <- list()
  function(changes, runs) {
    key <- deparse1(list(changes, runs))
    if (is.null(known[[key]])) {
      set.seed(1)
      known[[key]] <<- replicate(runs, do.call(simulate_model, c(list(design), changes)), FALSE)
    }
    known[[key]]
  }
}

# NULL if the sample is refused.
run_once <- function(procedure, design, model, run, power) {
  sample <- list(model, cluster = design$cluster, hac = design$hac, threads = 1)
  distance <- power * (-1)^run * 4 / sqrt(design$concentration)
  if (is.null(procedure$alternative)) sample$beta0 <- distance
  tryCatch(suppressWarnings(procedure$test(sample, run)), econboot_error = function(error) NULL)
}

model_changes <- function(procedure, power) {
  if (power && !is.null(procedure$alternative)) procedure$alternative else procedure$null
}

rejection_cell <- function(procedure, design, samples, power) {
  models <- samples(model_changes(procedure, power), if (power) power_runs else size_runs)
  p_values <- Map(run_once, list(procedure), list(design), models, seq_along(models), power)
  format_rates(p_values, power)
}

# The percentage of samples in which each reference rejects at 5%, of those that are not refused.
format_rates <- function(p_values, power) {
  rejected <- stats::na.omit(do.call(rbind, p_values) < 0.05)
  if (length(rejected) == 0) {
    return("refused")
  }
  rates <- sprintf(if (power) "%.0f" else "%.1f", 100 * colMeans(rejected))
  refused <- round(100 * (1 - nrow(rejected) / length(p_values)))
  paste0(paste(rates, collapse = " / "), if (refused > 0) sprintf(" (%d)", refused))
}

print_row <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")

print_table <- function(title, power) {
  procedures <- tables[[title]]
  cat("\n", if (power) "Power" else "Size", ": ", title, "\n\n", sep = "")
  print_row("Design", names(procedures))
  print_row(rep("---", 1 + length(procedures)))
  for (name in names(designs)) {
    samples <- sampler(designs[[name]])
    cells <- vapply(procedures, function(procedure) {
      applies <- name %in% procedure$only
      if (applies) rejection_cell(procedure, designs[[name]], samples, power) else ""
    }, "")
    if (any(nzchar(cells))) print_row(name, cells)
  }
}

chosen <- setdiff(arguments, "--quick")
if (length(chosen) == 0) chosen <- names(tables)
for (title in match.arg(chosen, names(tables), TRUE)) {
  for (power in c(FALSE, TRUE)) print_table(title, power)
}

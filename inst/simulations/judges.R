# Size and power of the leave-out procedures, as Markdown tables. judges.md describes the designs.
#
# Usage: Rscript judges.R [--quick]

library(econboot)

reps <- if ("--quick" %in% commandArgs(trailingOnly = TRUE)) 20 else 2000
# With this many draws, a pivotal statistic has p < 0.05 in exactly 5% of samples.
draws <- 99

courts <- list(
  "rows" = list(n = 400, cells = 20, judges = 3),
  "many cells" = list(n = 400, cells = 80, judges = 2),
  "nested" = list(n = 400, cells = 10, judges = 4, cluster_size = 4),
  "crossed" = list(n = 400, cells = 10, judges = 4, cluster_size = 4, span = 4),
  "skewed controls" = list(n = 200, cells = 6, judges = 4, controls = 12),
  "20 clusters" = list(n = 200, cells = 2, judges = 4, cluster_size = 10, span = 2),
  "10 instruments" = list(n = 200, cells = 5, judges = 3),
  "2 instruments" = list(n = 200, cells = 1, judges = 3)
)

# A row of percentages for each court and each value of the first of the further parameters.
court_rates <- function(names, ...) {
  varied <- ...names()[1]
  do.call(rbind, lapply(names, function(name) {
    settings <- list(hetero = 0.7, reps = reps, B = draws, seed = 1)
    rates <- do.call(rejection_rates, c("leniency", courts[[name]], list(...), settings))
    statistic <- factor(rates$statistic, unique(rates$statistic))
    cells <- tapply(100 * rates$rate, list(rates[[varied]], statistic), identity)
    structure(cells, dimnames = list(paste0(name, ", ", row.names(cells)), colnames(cells)))
  }))
}

# No court has instruments with heavy tails. These and the controls are drawn once, and kept.
heavy_tailed_rates <- function(rows = 200) {
  set.seed(1)
  size <- exp(rnorm(rows))
  z <- size * matrix(rnorm(rows * 20), rows)
  w <- size * matrix(rnorm(rows * 10), rows)
  rejected <- replicate(reps, {
    error <- rnorm(rows)
    x <- 0.08 * rowSums(z) + rowSums(w) + 0.6 * error + 0.8 * rnorm(rows)
    model <- iv_matrices(5 * rowSums(w) + sqrt(size) * error, x, z, w)
    tests <- list(
      Q = leave_out_ar_test(model, B = draws), J = leave_out_j_test(model, B = draws),
      t = leave_out_t_test(model), t_corrected = leave_out_t_test(model, variance = "corrected"),
      t_ujive = leave_out_t_test(model, estimator = "ujive")
    )
    vapply(tests, function(test) test$p.value < 0.05, NA)
  })
  rbind("heavy tails" = 100 * rowMeans(rejected))
}

show <- function(title, label, rates) {
  shown <- cbind(row.names(rates), formatC(rates, 1, format = "f"))
  lines <- apply(rbind(c(label, colnames(rates)), "---", shown), 1, paste, collapse = " | ")
  writeLines(c(paste("##", title), "", paste("|", lines, "|"), ""))
}

show("Size", "Design, strength", court_rates(names(courts), strength = c(0, 0.4)))
show(
  "Power", "Design, distance",
  court_rates(c("rows", "crossed"), distance = c(-1, 1), strength = 0.4)
)
show(
  "Effects that differ", "Design, direct",
  court_rates(c("rows", "nested"), direct = 0.4, unequal = 2, strength = 0.4)
)
show("Instruments with heavy tails", "Design", heavy_tailed_rates())

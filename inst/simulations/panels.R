# Size and power in dynamic panels, and of Windmeijer's errors, as the Markdown tables of panels.md.
#
# Usage: Rscript panels.R [--samples=150] [--only=panels,ordinary]. The panels need plm.

library(econboot)
options(econboot.threads = 1)

argument <- function(name, otherwise) {
  given <- grep(sprintf("^--%s=", name), commandArgs(TRUE), value = TRUE)
  if (length(given) > 0) sub("^[^=]*=", "", given[1]) else otherwise
}
samples <- as.integer(argument("samples", 150))

# A stationary AR(1) with unit effects. `moving` is the errors' MA(1) coefficient. In a `rough`
# panel the errors are skewed, their scale differs by unit, and half the units start late.
panel_data <- function(periods, root, moving, rough, units = 70, unused = 50) {
  count <- units * (periods + unused + 1)
  shocks <- matrix(if (rough) runif(units, 0.5, 1.5) * (rexp(count) - 1) else rnorm(count), units)
  errors <- shocks[, -1] + moving * shocks[, -ncol(shocks)]
  y <- apply(errors, 1, stats::filter, root, "recursive")[-seq_len(unused), ]
  d <- data.frame(unit = rep(seq_len(units), each = periods), time = seq_len(periods), y = c(y))
  d$y <- d$y + rnorm(units)[d$unit] / (1 - root)
  if (rough) d[d$time > 2 * (d$unit %% 2), ] else d
}

rejects_t <- function(fit, value, at = 1) {
  bounds <- confint(fit, at)
  value < bounds[1] || value > bounds[2]
}

panel_rejections <- function(periods, root = 0.5, rough = FALSE, effect = "individual", ...) {
  models <- lapply(c(0, 0.4), function(moving) {
    d <- panel_data(periods, root, moving, rough)
    iv_fit(plm::pgmm(y ~ lag(y, 1) | lag(y, 2:99), d, effect = effect, model = "twosteps", ...))
  })
  j <- vapply(models, function(fit) hansen_test(fit, B = 39)$table$p.value < 0.05, logical(2))
  fit <- models[[1]]
  c(
    fit$sizes[["instruments"]] / 100, t(j), rejects_t(iv_fit(fit, vcov = "cluster"), root),
    rejects_t(fit, root), rejects_t(fit, root + 0.3)
  )
}

ordinary_rejections <- function(rows, instruments, clusters = NULL) {
  id <- rep_len(seq_len(min(clusters, rows)), rows)
  noise <- function() sqrt(0.5) * (rnorm(max(id))[id] + rnorm(rows))
  z <- replicate(instruments, noise())
  error <- noise() * sqrt(0.2 + 0.8 * z[, 1]^2)
  x <- rowSums(z) / sqrt(instruments) + 0.3 * error + noise()
  model <- iv_matrices(error, x, z, cluster = if (!is.null(clusters)) id)
  corrected <- iv_fit(model, estimator = "gmm", vcov = "windmeijer")
  usual <- iv_fit(model, estimator = "gmm")
  c(rejects_t(usual, 0, "x"), rejects_t(corrected, 0, "x"), rejects_t(corrected, 0.3, "x"))
}

print_table <- function(heads, designs, rejections, layout, count) {
  cat("\n|", paste(heads, collapse = " | "), "|\n")
  cat(strrep("| --- ", length(heads)), "|\n", sep = "")
  for (name in names(designs)) {
    set.seed(1)
    rates <- 100 * rowMeans(replicate(count, do.call(rejections, designs[[name]])))
    cat("|", name, "|", do.call(sprintf, c(layout, as.list(rates))), "|\n")
  }
}

parts <- strsplit(argument("only", "panels,ordinary"), ",")[[1]]

if ("panels" %in% parts) {
  # pgmm() calls plm() by name.
  library(plm)
  heads <- c("Design", "Instruments", "J, chi-squared", "J, wild", "t, uncorrected", "t, corrected")
  layout <- "%.0f | %.1f (%.0f) | %.1f (%.0f) | %.1f | %.1f (%.0f)"
  lengths <- list("6 periods" = list(6), "12 periods" = list(12))
  print_table(heads, lengths, panel_rejections, layout, (8 * samples) %/% 3)
  print_table(
    heads,
    list(
      "10 periods" = list(10), "12 periods, collapsed" = list(12, collapse = TRUE),
      "6 periods, system" = list(6, transformation = "ld"),
      "7 periods, rough, period effects" = list(7, rough = TRUE, effect = "twoways"),
      "6 periods, root 0.9" = list(6, root = 0.9)
    ),
    panel_rejections, layout, (2 * samples) %/% 3
  )
}

if ("ordinary" %in% parts) {
  print_table(
    c("Design", "t, default errors", "t, corrected"),
    list(
      "100 rows, 10 instruments" = list(100, 10), "1,000 rows, 10 instruments" = list(1000, 10),
      "30 clusters of 10, 10 instruments" = list(300, 10, clusters = 30)
    ),
    ordinary_rejections, "%.1f | %.1f (%.0f)", 2 * samples
  )
}

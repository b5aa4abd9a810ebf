# Size and power of pretest_t_test(), as the Markdown table of pretest.md.
#
# Usage: Rscript pretest.R

library(econboot)

rows <- 300

# The coefficient of x is zero, and the first-stage F is about `strength`.
rejections <- function(strength, rho, beta0) {
  z <- matrix(rnorm(rows), rows)
  v <- rnorm(rows)
  y <- rho * v + sqrt(1 - rho^2) * rnorm(rows)
  model <- iv_matrices(y, sqrt(strength / rows) * z[, 1] + v, z)
  test <- pretest_t_test(model, beta0 = beta0, B = 99, threads = 1, pretest_reference = "bootstrap")
  c(test$estimator == "ols", test$table$p.value < 0.05)
}

cat("| F | Correlation | OLS chosen | `normal` | `bootstrap` | Power of `bootstrap` |\n")
cat("|---|---|---|---|---|---|\n")
for (design in list(c(56, 0), c(56, 0.2), c(56, 0.6), c(4, 0.6))) {
  set.seed(1)
  size <- rowMeans(replicate(300, rejections(design[1], design[2], 0)))
  power <- rowMeans(replicate(50, rejections(design[1], design[2], -0.5)))[3]
  cells <- c(design, sprintf("%.1f", 100 * size), round(100 * power))
  cat("|", paste(cells, collapse = " | "), "|\n")
}

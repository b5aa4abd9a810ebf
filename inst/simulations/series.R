# Size and power of partial_lm() at its default basis, as the Markdown table of series.md.
#
# Usage: Rscript series.R

library(econboot)

# Each gives z, the regressor, and the curve. The regressor's coefficient is zero.
smooth_design <- function(curve, share) {
  function() {
    z <- runif(200, -1, 1)
    list(z = z, x = curve(z) + rnorm(200) / 2, g = share * curve(z))
  }
}

skewed_design <- function(spread) {
  function() {
    logs <- spread * rnorm(500)
    list(z = exp(logs), x = logs + rnorm(500), g = 2 * logs)
  }
}

designs <- list(
  "Uniform z; x follows sin(6z)" = smooth_design(function(z) sin(6 * z), 0.4),
  "Uniform z; x follows 2z^2" = smooth_design(function(z) 2 * z^2, 0.35),
  "log z has spread 1" = skewed_design(1), "log z has spread 1.5" = skewed_design(1.5)
)

rejections <- function(design) {
  d <- data.frame(design())
  d$y <- d$g + rnorm(nrow(d))
  fit <- partial_lm(y ~ x | z, d, B = 199, threads = 1)
  usual <- fit$cv$size[which.min(fit$cv$error)]
  small <- partial_lm(y ~ x | z, d, degree = usual, B = 199, threads = 1)
  outside <- function(fit, value) value < confint(fit)[1] || value > confint(fit)[2]
  c(outside(small, 0), outside(fit, 0), outside(fit, -0.3 * sqrt(200 / nrow(d))))
}

cat("| Design | Whole regression alone | Default | Power of the default |\n|---|---|---|---|\n")
for (name in names(designs)) {
  set.seed(1)
  rates <- 100 * rowMeans(replicate(400, rejections(designs[[name]])))
  cat("|", paste(c(name, sprintf("%.1f", rates[1:2]), round(rates[3])), collapse = " | "), "|\n")
}

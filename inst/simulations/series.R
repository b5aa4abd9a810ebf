# Size and power of partial_lm() at its default basis and with the wild bootstrap, as the Markdown
# tables of series.md.
#
# Usage: Rscript series.R [basis] [paper] [wild]

library(econboot)

parts <- commandArgs(trailingOnly = TRUE)
wanted <- function(part) length(parts) == 0 || part %in% parts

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

paper_design <- function() {
  z <- runif(100, -1, 1)
  list(z = z, x = runif(100, -1, 1), g = z / sqrt(2 + z))
}

outside <- function(fit, values) {
  bounds <- confint(fit)
  values < bounds[1] | values > bounds[2]
}

with_response <- function(design) {
  d <- data.frame(design())
  d$y <- d$g + rnorm(nrow(d))
  d
}

basis_rejections <- function(design) {
  d <- with_response(design)
  fit <- partial_lm(y ~ x | z, d, B = 199, threads = 1)
  usual <- fit$cv$size[which.min(fit$cv$error)]
  small <- partial_lm(y ~ x | z, d, degree = usual, B = 199, threads = 1)
  c(outside(small, 0), outside(fit, c(0, -0.3 * sqrt(200 / nrow(d)))))
}

print_line <- function(name, trial, layout) {
  set.seed(1)
  rates <- 100 * rowMeans(replicate(400, trial()))
  cat("|", name, "|", do.call(sprintf, c(layout, as.list(rates))), "|\n")
}

cat("| Design | Whole regression alone | Default | Power of the default |\n|---|---|---|---|\n")
for (name in c(if (wanted("basis")) names(designs), if (wanted("paper")) "The paper's")) {
  design <- if (name %in% names(designs)) designs[[name]] else paper_design
  print_line(name, function() basis_rejections(design), "%.1f | %.1f | %.0f")
}

both_bootstraps <- function(formula, data, shift, ...) {
  vapply(c("rescaled", "wild"), function(kind) {
    outside(partial_lm(formula, data, bootstrap = kind, B = 199, threads = 1, ...), c(0, shift))
  }, logical(2))
}

if (wanted("wild")) {
  cat("\n| Design | Rescaled | Wild |\n|---|---|---|\n")
  layout <- "%.1f (%.0f) | %.1f (%.0f)"
  print_line("60 controls in 200 rows, unequal spreads", function() {
    x <- rnorm(200)
    d <- list(y = abs(x) * rnorm(200), x = x, w = matrix(rnorm(200 * 60), 200))
    c(both_bootstraps(y ~ x | w, d, 0.3, basis = "given"))
  }, layout)
  for (degree in c(10, 40, 70)) {
    print_line(sprintf("The paper's, degree %d", degree), function() {
      c(both_bootstraps(y ~ x | z, with_response(paper_design), 0.5, degree = degree))
    }, layout)
  }
}

# Small designs for iv_diagnose(). The effect of x is one.

diagnosis_data <- function(instruments, slope, n = 300, seed = 1, controls = 1) {
  set.seed(seed)
  z <- matrix(rnorm(n * instruments), n)
  u <- rnorm(n)
  x <- slope * rowSums(z) + 0.6 * u + rnorm(n)
  w <- matrix(rnorm(n * controls), n)
  data.frame(y = 1 + x + u, x, w = I(w), id = rep_len(1:30, n), z = I(z))
}

diagnose <- function(data, ..., formula = y ~ w | x | z) {
  iv_diagnose(formula, data, B = 49, seed = 3, ...)
}

trusted <- function(d) {
  c(unique(d$estimates$estimator[d$estimates$trusted]), unique(d$table$test[d$table$trusted]))
}

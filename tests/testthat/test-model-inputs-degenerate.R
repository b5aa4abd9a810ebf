# Seeded random designs, damaged at random: the outcome is the right answer or a named error.

damages <- list(
  repeated = function(x) cbind(x, x[, 1]),
  combined = function(x) cbind(x, x %*% seq_len(ncol(x)) + 1),
  zero = function(x) cbind(x, 0),
  constant = function(x) cbind(x[, -1], 2 + 0 * x[, 1]),
  single = function(x) cbind(x, seq_len(nrow(x)) == 2),
  coarse = function(x) 1 * (x > 1),
  rescaled = function(x) x * 10^sample(c(-12, 12), 1),
  none = identity
)

degenerate_design <- function(seed) {
  withr::local_seed(seed)
  n <- sample(c(3:9, 15, 30, 30, 230), 1)
  damage <- function(x) sample(damages, 1)[[1]](x)
  z <- matrix(rnorm(n * sample(c(1:4, 9), 1)), n)
  w <- matrix(rnorm(n * sample(2, 1)), n)
  x <- cbind(rowSums(z) + (runif(1) < 0.9) * rnorm(n))
  y <- drop(x) + (runif(1) < 0.9) * rnorm(n)
  if (runif(1) < 0.2) x <- damage(x)
  if (runif(1) < 0.2) y <- round(y / 3)
  if (runif(1) < 0.2) z[, 1] <- w[, 1]
  colnames(x) <- make.unique(rep("x", ncol(x)))
  list(y = y, x = x, z = damage(z), w = damage(w))
}

# NULL stands for an error that names a cause.
unless_refused <- function(expression) {
  tryCatch(suppressWarnings(expression, "econboot_warning"), econboot_error = function(error) {
    testthat::expect_no_match(conditionMessage(error), "bug|NaN|[Tt]he engine")
    NULL
  })
}

test_that("2SLS on a degenerate design is that of two calls of lm, or is refused", {
  answered <- 0
  for (seed in 1:60) {
    d <- degenerate_design(seed)
    fit <- unless_refused(suppressMessages(iv_fit(iv_matrices(d$y, d$x, d$z, d$w))))
    if (is.null(fit)) next
    answered <- answered + 1
    first <- fitted(lm(d$x ~ d$w + d$z))
    expected <- utils::tail(coef(lm(d$y ~ d$w + first)), ncol(d$x))
    expect_equal(coef(fit)[colnames(d$x)], expected, tolerance = 1e-6, ignore_attr = TRUE)
  }
  expect_gt(answered, 15)
  expect_lt(answered, 50)
})

for_each_function("a degenerate design gives a probability or a named error", function(name) {
  answered <- 0
  for (seed in 1:40) {
    d <- degenerate_design(seed)
    test <- unless_refused(suppressMessages(call_linear(name, iv_matrices(d$y, d$x, d$z, d$w))))
    if (is.null(test)) next
    answered <- answered + 1
    expect_true(test$p.value >= 0 && test$p.value <= 1, label = paste("design", seed))
    expect_true(is.finite(test$statistic), label = paste("design", seed))
  }
  expect_gt(answered, 5)
  expect_lt(answered, 35)
}, linear_tests)

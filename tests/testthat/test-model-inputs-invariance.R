# Seeded random designs, changed in ways that no linear procedure should notice.

random_design <- function(seed) {
  withr::local_seed(seed)
  n <- sample(40:120, 1)
  z <- matrix(rnorm(n * sample(2:7, 1)), n)
  z[, 1] <- z[, 1] > 0.8
  w <- matrix(rnorm(n * sample(3, 1)), n)
  error <- rnorm(n) * (1 + abs(z[, 2]))
  x <- rowSums(z) + w[, 1] + 0.5 * error + rnorm(n)
  list(y = 0.2 * x + rowSums(w) + error, x = x, z = z, w = w, weights = if (seed %% 2) runif(n))
}

design_numbers <- function(name, design, draws) {
  model <- iv_matrices(design$y, design$x, design$z, design$w, weights = design$weights)
  linear_numbers(name, model, draws = draws)
}

expect_invariant <- function(name, change, draws = 19) {
  for (seed in 1:2) {
    design <- random_design(seed)
    changed <- withr::with_seed(seed, change(design))
    expect_equal(
      design_numbers(name, changed, draws), design_numbers(name, design, draws),
      tolerance = 1e-7, label = paste("design", seed)
    )
  }
}

rescale <- function(x) sweep(x, 2, 10^runif(ncol(x), -8, 8), `*`)

for_each_function("random changes of units change nothing", function(name) {
  expect_invariant(name, function(design) {
    # The response and the regressor share a unit, so that the coefficient keeps its value.
    unit <- 10^runif(1, -8, 8)
    modifyList(design, list(
      y = unit * (design$y + 50), x = unit * design$x, z = rescale(design$z + 20),
      w = rescale(design$w - 20), weights = if (!is.null(design$weights)) 1e3 * design$weights
    ))
  })
})

for_each_function(
  "the response's own unit changes no test of a zero coefficient",
  function(name) {
    expect_invariant(name, function(design) modifyList(design, list(y = 1e7 * design$y)))
  },
  linear_tests
)

# Draws are tied to row numbers, so only the sample's statistics are compared, and no simulation.
for_each_function("the order of the rows changes nothing", function(name) {
  expect_invariant(name, draws = 0, function(design) {
    order <- sample(length(design$y))
    lapply(design, function(part) if (is.matrix(part)) part[order, , drop = FALSE] else part[order])
  })
}, setdiff(linear_functions, c("size_check", "leave_out_ar_test", "leave_out_j_test")))

for_each_function("recombining the instruments changes nothing", function(name) {
  expect_invariant(name, function(design) {
    all <- cbind(design$z, design$w, 1)
    modifyList(design, list(z = all %*% matrix(rnorm(ncol(all) * ncol(design$z)), ncol(all))))
  })
})

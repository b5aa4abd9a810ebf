# The model of a data set from one of the three instrumental-variable studies.
design_model <- function(d) iv_matrices(d$y, d["x"], d[-(1:2)], intercept = FALSE)

rate_of <- function(rates, statistic, reference, test = NULL) {
  own <- rates$statistic == statistic & rates$reference == reference
  rates$rate[if (is.null(test)) own else own & rates$test == test]
}

# Within three standard errors of a rate that is known exactly.
expect_rate <- function(rate, expected, reps) {
  testthat::expect_lt(max(abs(rate - expected)), 3 * sqrt(expected * (1 - expected) / reps))
}

# Two designs and a level of one half, so that any lost or repeated replication shows.
small_study <- function(..., reps = 40, seed = 1) {
  rejection_rates(
    "jackknife",
    n = 30, K = c(3, 6), reps = reps, B = 19, alpha = 0.5, seed = seed, ...
  )
}

saved_replications <- function(path) {
  state <- read_checkpoint(path)
  length(state$counts) * state$about$reps - sum(state$pending$last - state$pending$first + 1)
}

# Runs `action` in this process when the given piece of a study has ended.
at_piece <- function(piece, action, frame = parent.frame()) {
  ended <- 0
  step <- function() {
    ended <<- ended + 1
    if (ended == piece) action()
  }
  home <- asNamespace("econboot")
  suppressMessages(trace("add_piece", as.call(list(step)), where = home, print = FALSE))
  withr::defer(suppressMessages(untrace("add_piece", where = home)), frame)
}

local_plan <- function(..., frame = parent.frame()) {
  testthat::skip_on_cran()
  testthat::skip_if_not_installed("future")
  old <- future::plan(...)
  withr::defer(suppressWarnings(future::plan(old)), frame)
}

# A study of the user's own, whose tests are exact at a shift of zero.
shifted_normals <- function(n = 10, shift = 0) rnorm(n) + shift

mean_tests <- list(
  t = function(y) t.test(y),
  z = function(y) c(lower = pnorm(sum(y) / sqrt(length(y))), coin = runif(1))
)

own_study <- function(..., tests = mean_tests, reps = 30, alpha = 0.5, seed = 1) {
  rejection_rates(shifted_normals, ..., tests = tests, reps = reps, alpha = alpha, seed = seed)
}

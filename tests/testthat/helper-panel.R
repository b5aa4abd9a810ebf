# Twenty firms in ten states over twelve years, with errors that are related within states.
firm_data <- function() {
  withr::local_seed(78)
  n <- 240
  d <- data.frame(
    firm = rep(1:20, each = 12), year = 2001:2012, z = rnorm(n), w = runif(n, 1, 3),
    g = sample(letters[1:3], n, TRUE)
  )
  d$state <- (d$firm + 1) %/% 2
  e <- rnorm(n) + rnorm(10)[d$state] * d$z
  d$x <- 5 + (1 + rnorm(10)[d$state]) * d$z + 0.5 * e + rnorm(n)
  d$y <- 10 + 0.5 * d$x + d$w + d$firm / 4 + e
  d
}

x_error <- function(variance) sqrt(variance["x", "x"])

# For data whose labels come round in turn, which `hac` would take for the times of a panel.
as_one_series <- function(code) {
  withCallingHandlers(code, econboot_warning = function(warning) {
    if (grepl("rises and starts again", conditionMessage(warning))) invokeRestart("muffleWarning")
  })
}

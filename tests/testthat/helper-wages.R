# Wages and schooling in 24 towns. The numbers pinned for them are those of ivreg and fixest.
wage_data <- function() {
  withr::local_seed(77)
  n <- 240
  d <- data.frame(
    rain = rnorm(n), dist = runif(n, 0, 5), tariff = rexp(n), age = sample(20:60, n, TRUE),
    town = sample(1:24, n, TRUE), region = sample(c("N", "S", "E", "W"), n, TRUE),
    pop = runif(n, 0.5, 3)
  )
  e <- rnorm(n) * (0.6 + 0.4 * abs(d$rain)) + rnorm(24)[d$town] * 0.4
  d$school <- 10 + 0.8 * d$rain - 0.4 * d$dist + 0.5 * d$tariff + 0.02 * d$age + 0.6 * e + rnorm(n)
  d$wage <- 2 + 0.5 * d$school + 0.03 * d$age + e
  d
}

wage_formula <- wage ~ school + age | rain + dist + tariff + age

school_error <- function(fit) sqrt(vcov(fit)["school", "school"])

expect_town_error <- function(fit) {
  testthat::expect_equal(school_error(fit), 0.0808694, tolerance = 1e-6)
}

expect_same_estimates <- function(object, expected) {
  numbers <- function(fit) unname(c(coef(fit), vcov(fit), nobs(fit)))
  testthat::expect_equal(numbers(object), numbers(expected))
}

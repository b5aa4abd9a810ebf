# Conley's errors at 30 km for 100,000 places over the United States, against fixest.

places_calls <- alist(
  peer = fixest::feols(y ~ w | x ~ z, d, vcov = fixest::conley(30)),
  "2SLS" = iv_fit(y ~ w | x | z, d, conley = 30),
  "2SLS with its AR set" = confint(ar_test(iv_fit(y ~ w | x | z, d, conley = 30))),
  ols_peer = fixest::feols(y ~ x + w, d, vcov = fixest::conley(30)),
  "OLS" = iv_fit(y ~ x + w, d, conley = 30)
)

places_data <- quote({
  set.seed(1)
  n <- 1e5
  d <- data.frame(lat = runif(n, 25, 49), lon = runif(n, -125, -67), z = rnorm(n), w = rnorm(n))
  u <- rnorm(n)
  d$x <- d$z + u + rnorm(n)
  d$y <- d$x + d$w + u
})

benchmark_places <- function(folder) {
  if (!has_fixest("Conley's errors")) {
    return(invisible())
  }
  times <- warm_calls(folder, "-Xmx512m", places_data, places_calls)
  title <- "100,000 places, Conley's errors at 30 km; feols()"
  show_ratios(paste(title, "by 2SLS"), times[2:3], times[["peer"]], 1)
  show_ratios(paste(title, "by OLS"), times["OLS"], times[["ols_peer"]], 1)
}

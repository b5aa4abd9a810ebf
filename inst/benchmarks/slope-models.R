# Varying slopes against fixest: year effects, and a trend for each of 25,000 units over ten years.

trend_panel <- quote({
  set.seed(1)
  d <- data.frame(id = rep(1:25000, each = 10), year = 2001:2010)
  d[c("z", "w", "error")] <- replicate(3, stats::rnorm(nrow(d)), simplify = FALSE)
  effects <- stats::rnorm(25000)[d$id] * (d$year - 2005) + stats::rnorm(25000)[d$id] + sin(d$year)
  d$x <- d$z + effects + d$error + stats::rnorm(nrow(d))
  d$y <- d$x + d$w + effects + d$error
})

slopes_calls <- alist(
  peer = fixest::feols(y ~ w | id[year] + year | x ~ z, d, cluster = ~id),
  "2SLS, clustered" = iv_fit(y ~ w | id[year] + year | x ~ z, d, cluster = ~id),
  peer = fixest::feols(y ~ x + w | id[year] + year, d, cluster = ~id),
  "OLS, clustered" = iv_fit(y ~ x + w, d, absorb = ~ id[year] + year, cluster = ~id)
)

benchmark_slopes <- function(folder) {
  if (!has_fixest("varying slopes")) {
    return(invisible())
  }
  times <- warm_calls(folder, "-Xmx512m", trend_panel, slopes_calls)
  for (peer in c(1, 3)) {
    show_ratios("25,000 trends, 512 MiB heap; feols()", times[peer + 1], times[[peer]], 1)
  }
}

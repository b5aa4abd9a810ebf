d <- firm_data()
f <- y ~ w | x ~ z

test_that("numbers that rise and start again are taken for a panel's times", {
  panel <- d[names(d) != "year"]
  times <- list(d$year - 2000, factor(d$year), d$year / 4, c(1990, 1995, 1997))
  for (t in times) {
    panel$t <- t
    expect_warning(iv_fit(f, panel[-7, ], hac = 2), "`t` rises", class = "econboot_warning")
  }
  others <- list(seq_len(240), 0:1, match(d$g, letters), round(cumsum(1 + d$z)))
  for (t in others) {
    panel$t <- t
    expect_no_warning(iv_fit(f, panel, hac = 2))
  }
})

test_that("a bandwidth that reaches no other time is told", {
  day <- as.Date("1990-01-01") + cumsum(rep(c(40, 47, 20), 80))
  lagged <- function(bandwidth, time = day) {
    suppressMessages(iv_fit(f, d, hac = list(bandwidth = bandwidth, time = time)))
  }
  expect_warning(fit <- lagged(5), "bandwidth of 5 periods.*HC0", class = "econboot_warning")
  expect_equal(vcov(fit), vcov(iv_fit(f, d, vcov = "HC0")))
  expect_warning(lagged(20, rep(day[1:24], 10)), "clustered by time")
  expect_no_warning(lagged(21))
  expect_no_warning(lagged(1))
})

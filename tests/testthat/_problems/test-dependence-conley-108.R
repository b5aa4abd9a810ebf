# Extracted from test-dependence-conley.R:108

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "econboot", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
conley_cases <- list(
  conley_case(),
  conley_case("bartlett", "spherical", absorb = ~kind, weighted = TRUE)
)

# test -------------------------------------------------------------------------
d <- placed_data()
d[c("north", "east")] <- d[c("lat", "lon")] * 0.9
d$w[3] <- NA
plain <- quiet_feols(y ~ w | x ~ z1 + z2, d)
expect_as_feols(summary(plain, fixest::conley(110)))
expect_as_feols(summary(plain, "conley"))
expect_as_feols(summary(plain, fixest::vcov_conley(~north, ~east, "60mi", distance = "spherical")))
theirs <- quiet_feols(
    y ~ w | kind | x ~ z1, d, weights = ~size, subset = ~ firm > 2,
    vcov = conley(90, distance = "spherical") ~ north + east
  )

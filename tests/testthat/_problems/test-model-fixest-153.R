# Extracted from test-model-fixest.R:153

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "econboot", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
skip_if_not_installed("fixest")
d <- panel_data()
f <- wage ~ age | town | school ~ rain + dist
DK <- fixest::DK
NW <- fixest::NW

# test -------------------------------------------------------------------------
formulas <- c(
    wage ~ age | unit[year] | school ~ rain, wage ~ age | region + unit[[dist]] | school ~ rain,
    wage ~ age | region[dist, tariff] + year | school ~ rain,
    wage ~ age | region^year[dist] | school ~ rain, wage ~ age | unit[[dist]],
    wage ~ 0 + age | unit[[dist]], wage ~ age | unit[dist^2]
  )
for (formula in formulas) {
    fit <- quiet_feols(formula, d, cluster = ~unit, weights = ~pop, fixef.tol = 1e-10)
    ours <- expect_as_feols(fit)
    expect_length(coef(ours), length(coef(fit)))
    expect_setequal(names(fixef.iv_fit(ours)), fit$fixef_terms)
  }
fit <- quiet_feols(wage ~ age | unit[dist] | school ~ rain, d)
ours <- expect_as_feols(fit)
expect_equal(fixef.iv_fit(ours), lapply(fixest::fixef(fit), c), tolerance = 1e-6)
expect_equal(coef(update(ours, . ~ . | . - unit[dist] + town)),
               coef(iv_fit(wage ~ age | school | rain, d, absorb = ~town)))

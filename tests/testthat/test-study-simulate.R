test_that("the jackknife design has its constant, strength, spread and endogeneity", {
  d <- simulate_design("jackknife", n = 20000, K = 3, a = 150, rho = 0.6, seed = 1)
  expect_named(d, c("y", "x", "z1", "z2", "z3"))
  expect_identical(unique(d$z1), 1)
  w <- d$z2 / sqrt(sum(d$z2^2))
  u <- d$y - d$x
  shocks <- cbind(u / (sqrt(20000) * abs(w)), (d$x - 150 * w - 0.6 * u) / 0.8, d$z2, d$z3)
  expect_lt(max(abs(crossprod(shocks) / 20000 - diag(4))), 0.04)
})

test_that("the many-instrument design has its R-squared and correlation", {
  d <- simulate_design("many_instruments", n = 20000, l = 4, r2 = 0.2, rho = -0.5, seed = 1)
  first <- lm(x ~ 0 + z1 + z2 + z3 + z4, d)
  expect_lt(max(abs(coef(first) - 0.25)), 0.03)
  expect_lt(max(abs(cov(cbind(d$y, resid(first))) - c(1, -0.5, -0.5, 1))), 0.04)
})

test_that("the exogeneity design has the paper's errors", {
  d <- simulate_design("exogeneity", n = 20000, lambda = 0.1, rho = 0.9, seed = 1)
  errors <- cbind(d$y - 2 * d$x, d$x - 0.1 * rowSums(d[paste0("z", 1:5)]))
  root <- rbind(c(1, 0.9 / sqrt(1.81)), c(0, 1 / sqrt(1.81)))
  expect_lt(max(abs(cov(errors) - tcrossprod(root))), 0.05)
  expect_lt(max(abs(cor(errors, d[-(1:2)]))), 0.03)
})

test_that("the series design has the paper's distributions", {
  d <- simulate_design("series", n = 20000, seed = 1)
  expect_gt(ks.test(d$y - d$z / sqrt(2 + d$z), "pnorm")$p.value, 0.001)
  expect_gt(ks.test(c(d$x, d$z), "punif", -1, 1)$p.value, 0.001)
  expect_lt(max(abs(cor(d$x, d[c("y", "z")]))), 0.03)
})

test_that("the GARCH designs have their loadings, and constant portfolios under the null", {
  loadings <- list(c(1, 0.5), diag(2), cbind(c(1, 1, 0.5), c(0, 1, 0.5)), c(1, 1, 0.5), diag(3))
  portfolios <- list(c(-1, 2), NULL, c(0, -1, 2), c(0, -1, 2), NULL)
  persistence <- function(series) cor(series[-1]^2, series[-length(series)]^2)
  for (design in 1:5) {
    y <- as.matrix(simulate_design("garch", design = design, n = 1e5, seed = 1))
    expect_lt(max(abs(cov(y) - tcrossprod(loadings[[design]]) - diag(ncol(y)) / 2)), 0.1)
    expect_gt(min(apply(y, 2, persistence)), 0.015)
    weights <- portfolios[[design]]
    if (!is.null(weights)) expect_lt(abs(persistence(y %*% weights)), 0.012)
  }
})

test_that("a seed's data never change", {
  first <- function(study) {
    d <- simulate_design(study, seed = 1)
    c(d[[1]][nrow(d)], attr(d, "bootstrap_seed"))
  }
  studies <- c("jackknife", "many_instruments", "series", "exogeneity", "garch")
  found <- vapply(studies, first, numeric(2), USE.NAMES = FALSE)
  pinned <- c(-0.35125411382, -0.46725011431, -2.84854620335, 4.86884117302, -0.16350814136)
  expect_equal(found[1, ], pinned, tolerance = 1e-10)
  expect_identical(found[2, ], c(1873151844, 1426388856, 1962975304, 1434567584, 8877386))
})

test_that("set.seed() works, and a seed leaves R's generator alone", {
  drawn <- withr::with_seed(4, simulate_design("series"))
  withr::local_seed(5)
  before <- .Random.seed
  expect_identical(simulate_design("series", seed = attr(drawn, "seed")), drawn)
  small_study()
  expect_identical(.Random.seed, before)
})

test_that("a data set takes one value of each parameter", {
  expect_error(simulate_design("series", n = c(50, 60)), "one number", class = "econboot_error")
  expect_error(simulate_design("series", replication = 0), "replication", class = "econboot_error")
})

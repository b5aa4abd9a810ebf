# iv_matrices() orders the coefficients as cbind(e, w) does when there is no intercept.
expect_fit <- function(case, estimator, vcov, coefficients, variance) {
  fit <- iv_fit(case$model, estimator = estimator, vcov = vcov)
  expect_equal(unname(coef(fit)), as.vector(coefficients), tolerance = 1e-8)
  expect_equal(unname(vcov(fit)), unname(variance), tolerance = 1e-8)
}

just_identified <- function(y, x, instruments) {
  bread <- solve(crossprod(instruments, x))
  d <- bread %*% crossprod(instruments, y)
  e <- drop(y - x %*% d)
  list(d = d, e = e, bread = bread, hc0 = bread %*% crossprod(e * instruments) %*% t(bread))
}

literal_many_variances <- function(x, e, p) {
  n <- length(e)
  h <- diag(p)
  a <- drop(e %*% p %*% e) / sum(e^2)
  s2 <- sum(e^2) / (n - ncol(x))
  u <- x - e %*% crossprod(e, x) / sum(e^2)
  noise <- u - p %*% u
  s0 <- s2 * ((1 - a)^2 * t(u) %*% p %*% u + a^2 * crossprod(noise))
  r <- mean(h)
  s1 <- colSums((h - r) * p %*% x) %o% colMeans(e^2 * noise)
  s3 <- (mean(h^2) - r^2) / (1 - 2 * r + mean(h^2)) * crossprod((e^2 - s2) * noise, noise)
  bread <- solve(t(x) %*% p %*% x - a * crossprod(x))
  list(bekker = bread %*% s0 %*% bread, many = bread %*% (s0 + s1 + t(s1) + s3) %*% bread)
}

test_that("k-class estimates and all their variances equal the literal formulas", {
  for_each_case(function(case) {
    x <- cbind(case$e, case$w)
    p <- hat_matrix(cbind(case$w, case$z))
    both <- cbind(case$y, x)
    liml <- 1 / (1 - min(Re(eigen(solve(crossprod(both), t(both) %*% p %*% both))$values)))
    free <- case$n - sum(diag(p))
    corrected <- (case$n - ncol(case$w)) / free
    ks <- c(ols = 0, "2sls" = 1, b2sls = corrected, mbtsls = corrected, liml = liml,
            fuller = liml - 1 / free)
    for (estimator in names(ks)) {
      fit <- just_identified(case$y, x, x - ks[[estimator]] * (x - p %*% x))
      degrees <- case$n - ncol(x)
      variances <- c(
        list(classical = sum(fit$e^2) / degrees * fit$bread, HC0 = fit$hc0,
             HC1 = fit$hc0 * case$n / degrees),
        if (estimator %in% c("liml", "fuller")) literal_many_variances(x, fit$e, p)
      )
      for (kind in names(variances)) expect_fit(case, estimator, kind, fit$d, variances[[kind]])
    }
  })
})

test_that("jackknife estimators and GMM equal the literal formulas", {
  for_each_case(function(case) {
    x <- cbind(case$e, case$w)
    z <- cbind(case$w, case$z)
    p <- hat_matrix(z)
    for (estimator in c("hlim", "hful")) {
      fit <- literal_hful(case$y, x, p, estimator == "hful")
      expect_fit(case, estimator, NULL, fit$d, fit$vcov)
    }
    jive <- just_identified(case$y, x, (p %*% x - diag(p) * x) / (1 - diag(p)))
    expect_fit(case, "jive", NULL, jive$d, jive$hc0)
    first <- just_identified(case$y, x, p %*% x)
    gmm <- just_identified(case$y, x, z %*% solve(crossprod(first$e * z), crossprod(z, x)))
    expect_fit(case, "gmm", NULL, gmm$d, gmm$hc0)
  })
})

test_that("UJIVE equals the literal formula", {
  for_each_case(function(case) {
    space <- partialled(case$w, case$z)
    p <- hat_matrix(cbind(case$w, case$z))
    fitted <- space$p %*% case$e - diag(space$p) * (case$e - p %*% case$e) / (1 - diag(p))
    bread <- solve(crossprod(fitted, case$e))
    b <- bread %*% crossprod(fitted, case$y)
    e <- drop(space$leave %*% (case$y - case$e %*% b))
    fit <- iv_fit(case$model, estimator = "ujive")
    own <- seq_along(b)
    expect_equal(unname(coef(fit)[own]), c(b), tolerance = 1e-8)
    expect_equal(c(vcov(fit)[own, own]), c(bread %*% crossprod(e * fitted) %*% t(bread)),
                 tolerance = 1e-8)
  })
})

test_that("a combination with no theory behind it is refused", {
  d <- clean_data()
  refused <- function(pattern, ...) {
    expect_error(iv_fit(clean_formula, d, ...), pattern, class = "econboot_error")
  }
  refused("No theory", vcov = "bekker")
  refused("No theory", estimator = "gmm", vcov = "classical")
  refused("No theory", estimator = "hful", cluster = ~g)
  refused("needs clusters", vcov = "cluster")
  refused("must be one of", estimator = "3sls")
})

test_that("a negative variance is NA, with the reason", {
  d <- clean_data()
  d$noise <- residuals(lm(z1 ~ x, d)) + 0.01 * d$x
  expect_warning(fit <- iv_fit(y ~ x | noise, d, estimator = "b2sls"), "negative")
  expect_true(is.na(vcov(fit)["x", "x"]))
})

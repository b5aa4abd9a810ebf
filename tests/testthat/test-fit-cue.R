# The criterion over the reported coefficients, with any absorbed effects partialled out.
cue_problem <- function(case) {
  parts <- list(y = case$y, x = cbind(case$x, case$w), z = cbind(case$z, case$w))
  if (length(case$effects) > 0) {
    reported <- list(case$y, cbind(case$x, w = case$w[, 1]), cbind(case$z, case$w[, 1]))
    parts[] <- lapply(reported, left_by, columns = case$w[, case$effects])
  }
  variance <- function(b) related_sum(case, parts$z * drop(parts$y - parts$x %*% b))
  j <- function(b) {
    moments <- crossprod(parts$z, parts$y - parts$x %*% b)
    sum(moments * solve(variance(b), moments))
  }
  list(j = j, variance = variance, slopes = crossprod(parts$z, parts$x))
}

test_that("the CUE minimises the literal criterion, and has the literal variance", {
  for (case in c(related_cases(), list(related_case(~firm, x = c("x", "x2"))))) {
    fit <- run_related(iv_fit, case, "cue")
    problem <- cue_problem(case)
    names <- colnames(problem$slopes)
    b <- coef(fit)[names]
    expect_equal(fit$j, problem$j(b), tolerance = 1e-8)
    steps <- asplit(1e-5 * cbind(diag(length(b)), -diag(length(b))), 2)
    expect_gt(min(vapply(steps, function(step) problem$j(b + c(step)), 0)), fit$j)
    variance <- solve(crossprod(problem$slopes, solve(problem$variance(b), problem$slopes)))
    factor <- if (fit$vcov_type == "HC0") 1 else related_factor(case, ncol(case$x) + ncol(case$w))
    expect_equal(vcov(fit)[names, names], factor * variance, tolerance = 1e-7)
  }
})

test_that("the CUE finds the least of several local minima", {
  stuck <- 0
  for (seed in 1:8) {
    case <- robust_case(controls = FALSE, strength = 0.05, instruments = 8, n = 40, seed = seed)
    j <- function(angle) literal_robust_ar(case, tan(angle))
    angles <- seq(-pi / 2, pi / 2, length.out = 361)[-1]
    values <- vapply(angles, j, 0)
    dips <- angles[values < c(values[-1], values[1]) & values < c(values[360], values[-360])]
    minima <- vapply(dips, function(angle) {
      unlist(optimize(j, angle + c(-1, 1) * pi / 360, tol = 1e-10))
    }, double(2))
    fit <- iv_fit(case$model, estimator = "cue")
    expect_equal(fit$j, min(minima[2, ]), tolerance = 1e-8)
    expect_equal(unname(coef(fit)), tan(minima[[1, which.min(minima[2, ])]]), tolerance = 1e-5)
    start <- atan(coef(iv_fit(case$model, estimator = "gmm")))
    stuck <- stuck + (nlminb(start, j)$objective > fit$j + 0.01)
  }
  expect_gt(stuck, 0)
})

test_that("no start beats the CUE with two endogenous regressors and controls", {
  for (seed in 1:3) {
    case <- robust_case(regressors = 2, strength = 0.08, instruments = 6, n = 50, seed = seed)
    columns <- cbind(case$y, case$x, case$w)
    z <- cbind(case$z, case$w)
    j <- function(direction) sum(qr.fitted(qr(z * drop(columns %*% direction)), rep(1, 50)))
    ends <- withr::with_seed(1, replicate(15, nlminb(rnorm(6), j)$objective))
    fit <- iv_fit(case$model, estimator = "cue")
    expect_equal(fit$j, j(c(1, -coef(fit))))
    expect_lte(fit$j, min(ends) + 1e-8)
  }
})

test_that("a just-identified CUE is 2SLS, and the k-class runs from OLS to 2SLS", {
  case <- related_case(~ firm + year, z = "z1")
  expect_same_estimates(run_related(iv_fit, case, "cue"), run_related(iv_fit, case))
  case <- related_case(weighted = TRUE)
  for (k in 0:1) {
    expect_same_estimates(
      run_related(iv_fit, case, "kclass", k = k), run_related(iv_fit, case, c("ols", "2sls")[k + 1])
    )
  }
  for (k in list(NULL, NA, "1", 1:2, Inf)) {
    expect_refusal_of(run_related(iv_fit, case, "kclass", k = k), "`k`")
  }
  expect_refusal_of(run_related(iv_fit, case, k = 1), "`k` belongs")
})

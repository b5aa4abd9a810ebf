# The Wald or score statistic that the orthonormal columns q explain nothing of x.
robust_form <- function(case, q, x, residuals) {
  sums <- crossprod(q, x)
  sum(sums * solve(related_sum(case, q * drop(residuals)), sums))
}

literal_rank_tests <- function(case) {
  case <- without_controls(case)
  q <- basis_of(case$z)
  g <- ncol(case$x)
  canonical <- svd(crossprod(q, basis_of(case$x)), nu = ncol(q))
  x <- basis_of(case$x) %*% canonical$v[, g]
  weakest <- q %*% canonical$u[, g:ncol(q)]
  conditional <- vapply(seq_len(g), function(at) {
    others <- case$x[, -at, drop = FALSE]
    e <- case$x[, at]
    if (g > 1) e <- e - others %*% qr.coef(qr(q %*% crossprod(q, others)), e)
    robust_form(case, q, e, left_by(q, e)) / ncol(weakest)
  }, 0)
  list(
    kp_lm = robust_form(case, weakest, x, x),
    kp_f = related_f_factor(case) * robust_form(case, weakest, x, left_by(q, x)) / ncol(q),
    sw_f = stats::setNames(related_f_factor(case) * conditional, colnames(case$x))
  )
}

literal_effective_f <- function(case) {
  case <- without_controls(case)
  q <- basis_of(case$z)
  trace <- function(square) sum(diag(square))
  x <- left_by(q, case$x[, 1])
  xx <- related_sum(case, q * x)
  bias <- function(angle, liml) {
    u <- cos(angle) * left_by(q, case$y) - sin(angle) * x
    own <- related_sum(case, q * u)
    cross <- related_sum(case, q * x, q * u)
    slope <- liml * sum(x * u) / sum(u^2)
    roots <- range(eigen(cross + t(cross) - slope * own)$values)
    max(abs(trace(cross) - slope * trace(own) - roots)) / sqrt(trace(own) * trace(xx))
  }
  largest <- function(liml) {
    angles <- seq(0, pi, length.out = 91)
    best <- angles[which.max(vapply(angles, bias, 0, liml))]
    optimize(bias, best + c(-1, 1) * pi / 90, liml, maximum = TRUE, tol = 1e-9)$objective
  }
  shares <- eigen(xx)$values / trace(xx)
  t <- c(1, largest(FALSE), largest(TRUE)) %o% c(20, 10, 5, 3.33)
  k <- (1 + 2 * t) / (sum(shares^2) + 2 * t * max(shares))
  list(
    value = related_f_factor(case) * sum(crossprod(q, case$x)^2) / trace(xx),
    critical = qchisq(0.95, k, t * k) / k
  )
}

test_that("Kleibergen-Paap and Sanderson-Windmeijer equal the literal version", {
  for (case in c(related_cases(), related_cases(x = c("x", "x2")))) {
    literal <- literal_rank_tests(case)
    expect_equal(run_related(iv_strength, case)[names(literal)], literal, tolerance = 1e-8)
  }
})

test_that("their classical forms are Anderson's and Cragg and Donald's", {
  case <- related_case(~firm, x = c("x", "x2"), weighted = TRUE)
  strength <- run_related(iv_strength, case, vcov = "classical")
  share <- with(without_controls(case), min(svd(crossprod(basis_of(z), basis_of(x)))$d)^2)
  expect_equal(strength$kp_lm, 240 * share)
  expect_equal(strength$kp_f, strength$cragg_donald)
})

test_that("the effective F and its critical values equal the literal version", {
  for (case in related_cases()[c("rows", "one_way", "two_way_absorbed", "qs", "panel")]) {
    strength <- run_related(iv_strength, case)
    literal <- literal_effective_f(case)
    expect_equal(strength$effective_f, literal$value, tolerance = 1e-8)
    expect_equal(unname(strength$effective_f_critical), literal$critical, tolerance = 1e-6)
  }
  # Montiel Olea and Pflueger (2013), Table 1, with one instrument.
  single <- run_related(iv_strength, related_case(z = "z1"))$effective_f_critical
  expect_equal(unname(round(single["simplified", 1:3], 2)), c(37.42, 23.11, 15.06))
})

test_that("printouts and advice use the critical value, not 23.1", {
  case <- related_case(d = related_data(0.27))
  strength <- run_related(iv_strength, case)
  critical <- strength$effective_f_critical["2sls", "10%"]
  expect_true(critical < strength$effective_f && strength$effective_f < 23.1)
  rows <- tidy(strength)
  expect_equal(rows$threshold[rows$measure == "effective_f"], critical)
  expect_output(print(strength), "The instruments are strong")
  expect_match(run_related(iv_diagnose, case, B = 0)$advice[1], "The instruments are strong")
})

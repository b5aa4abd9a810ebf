# Absorbed effects give the answer of the same dummies written as controls.

variances <- list(
  "2sls" = c("classical", "HC1"), ols = "HC0", b2sls = "HC1", liml = c("bekker", "many"),
  fuller = "many", jive = "HC1", ujive = c("HC0", "heterogeneous"), hlim = "many", hful = "many",
  ijive = "HC0", leave_out = "heterogeneous"
)
for (estimator in names(variances)) {
  test_that(paste(estimator, "is that of the dummies"), {
    for (vcov in variances[[estimator]]) {
      expect_as_dummies(function(...) {
        fit <- iv_fit(..., estimator = estimator, vcov = vcov)
        slope_numbers(fit, if (vcov == "heterogeneous") "x" else c("x", "w"))
      })
    }
  })
}

test_that("so are errors for clusters that cross the effects", {
  for (estimator in c("2sls", "liml", "leave_out")) {
    expect_as_dummies(function(...) {
      slope_numbers(iv_fit(..., estimator = estimator), "x")
    }, cluster = ~town)
  }
})

for_each_function("statistics and draws are those of the dummies", function(name) {
  expect_as_dummies(function(...) linear_numbers(name, ...))
}, setdiff(linear_functions, c("hansen_test", "iv_diagnose", "size_check")))

for_each_function("they are with clusters too", function(name) {
  expect_as_dummies(
    function(...) linear_numbers(name, ...), c("disconnected", "judges"), cluster = ~town
  )
}, c("wild_t_test", "wild_ar_test", "wild_dwh_test", "clr_test", "iv_strength"))

test_that("so are confidence sets, first stages, the diagnosis and the size check", {
  kinds <- c("disconnected", "singletons", "judges")
  for (test in c(ar_test, wild_t_test)) {
    expect_as_dummies(function(...) unclass(confint(test(..., B = 49, seed = 1))), kinds)
  }
  expect_as_dummies(function(...) slope_numbers(first_stage(iv_fit(...))$x, c("z1", "w")), kinds)
  without_hansen <- function(table) {
    Filter(is.numeric, as.data.frame(table)[!grepl("hansen", table$test, ignore.case = TRUE), ])
  }
  expect_as_dummies(function(...) {
    diagnosis <- iv_diagnose(..., B = 19, seed = 1)
    unname(unlist(list(without_hansen(diagnosis$table), Filter(is.numeric, diagnosis$sets))))
  }, kinds)
  expect_as_dummies(function(...) {
    unname(unlist(without_hansen(size_check(..., reps = 6, B = 9, alpha = 0.5, seed = 1))))
  }, kinds)
})

test_that("so is the partially linear model", {
  for (kind in effect_kinds) {
    d <- effects_data(kind)
    series <- function(formula, ...) {
      suppressMessages(partial_lm(formula, d, weights = wt, B = 19, seed = 1, ...))
    }
    absorbed <- series(y ~ x + w | z1, degree = 3, absorb = ~ a + b)
    dummies <- series(y ~ x + w | poly(z1, 3) + factor(a) + factor(b), basis = "given")
    expect_equal(slope_numbers(absorbed), slope_numbers(dummies))
    expect_equal(absorbed[c("draws", "t_draws", "table")], dummies[c("draws", "t_draws", "table")])
  }
})

test_that("GMM and Hansen's J partial the effects out, and count no moments for them", {
  for (kind in c("disconnected", "weighted")) {
    d <- effects_data(kind)
    left <- without_dummies(d, ~ factor(a) + factor(b), c("y", "x", "w", "z1", "z2", "z3"))
    both <- function(run) {
      expect_equal(
        run(y ~ w | x | z1 + z2 + z3, d, absorb = ~ a + b, weights = wt, cluster = ~a),
        run(y ~ 0 + w | x | z1 + z2 + z3, left, weights = wt, cluster = ~a)
      )
    }
    both(function(...) coef(iv_fit(..., estimator = "gmm"))[c("x", "w")])
    both(function(...) hansen_test(..., B = 0)[c("statistic", "parameter")])
  }
})

test_that("a fixest formula keeps its dummies in a fit, and its tests absorb them", {
  d <- effects_data("disconnected")
  f <- y ~ w | a + b | x ~ z1 + z2 + z3
  kept <- suppressMessages(iv_fit(f, d))
  expect_contains <- function(x, parts) expect_identical(setdiff(parts, x), character())
  expect_contains(names(coef(kept)), c("factor(a)2", "factor(b)1"))
  expect_named(coef(iv_fit(f, d, absorb = TRUE)), c("w", "x"), ignore.order = TRUE)
  expect_equal(slope_numbers(iv_fit(f, d, absorb = TRUE)), slope_numbers(kept))
  printed <- capture.output(print(summary(kept)))
  expect_false(any(grepl("factor(a)2", printed, fixed = TRUE)))
  expect_match(printed, "fixed effects: a \\(12\\), b \\(6\\)", all = FALSE)
  for (name in c("ar_test", "jackknife_j_test", "wild_t_test", "hansen_test")) {
    expect_equal(linear_numbers(name, kept), linear_numbers(name, f, d, absorb = TRUE))
  }
})

test_that("effects may be interactions, columns' names, or factors beside matrices", {
  d <- effects_data("crossed")
  expected <- slope_numbers(iv_fit(y ~ w + factor(paste(b, c)) | x | z1 + z2, d))
  f <- y ~ w | x | z1 + z2
  d$pair <- paste(d$b, d$c)
  expect_equal(slope_numbers(iv_fit(f, d, absorb = ~ b^c)), expected)
  expect_equal(slope_numbers(iv_fit(f, d, absorb = ~ b^c + c)), expected)
  expect_equal(slope_numbers(iv_fit(f, d, absorb = "pair")), expected)
  for (absorb in list(factor(d$pair), d[c("pair", "b")])) {
    model <- iv_matrices(d$y, d["x"], d[c("z1", "z2")], d["w"], absorb = absorb)
    expect_equal(slope_numbers(iv_fit(model)), expected)
  }
})

test_that("effects follow the rules for missing values and subsets", {
  d <- effects_data("crossed")
  d$a[c(3, 9)] <- NA
  fit <- iv_fit(y ~ w | x | z1, d, absorb = ~a, subset = b != 2, na.action = na.exclude)
  same <- iv_fit(y ~ w + factor(a) | x | z1, d, subset = b != 2, na.action = na.exclude)
  expect_equal(slope_numbers(fit), slope_numbers(same))
})

test_that("a column that the effects absorb is dropped or refused, by name", {
  d <- transform(effects_data("crossed"), level = sqrt(a) + 1e6)
  expect_message(fit <- iv_fit(y ~ w + level | x | z1, d, absorb = ~ a + b), "level")
  expect_identical(coef(fit)[["level"]], NA_real_)
  expect_message(iv_fit(y ~ w | x | z1 + level, d, absorb = ~ a + b), "level")
  expect_refusal(iv_fit(y ~ w | level | z1, d, absorb = ~ a + b), "`level`")
  expect_refusal(suppressMessages(iv_fit(y ~ w | x | level, d, absorb = ~ a + b)), "instrument")
  expect_refusal(iv_fit(level ~ w | x | z1, d, absorb = ~ a + b), "`level`")
})

test_that("bad effects are refused", {
  d <- effects_data("crossed")
  refused <- function(pattern, ...) expect_refusal(iv_fit(y ~ w | x | z1, d, ...), pattern)
  refused("must name some fixed effects", absorb = TRUE)
  refused("must name some fixed effects", absorb = ~.)
  refused("`absorb` must be a formula", absorb = y ~ a)
  refused("`absorb` must be a formula", absorb = 3)
  refused("`nowhere` could not be evaluated", absorb = ~nowhere)
  refused("one for each of the 150 rows", absorb = ~z2)
  expect_refusal(ar_test(iv_fit(y ~ w | x | z1, d), absorb = ~a), "absorb")
  expect_refusal(iv_matrices(d$y, d$x, d$z1, absorb = d$a[-1]), "150")
})

test_that("effects nested in the clusters count as one constant in the errors' factor", {
  d <- transform(wage_data(), id = rep(1:120, each = 2))
  for (absorb in c(FALSE, TRUE)) {
    fit <- iv_fit(wage ~ age | id | school ~ rain, d, cluster = ~id, absorb = absorb)
    expect_equal(school_error(fit), 0.1576828, tolerance = 1e-6)
    expect_equal(iv_strength(fit)$effective_f, 30.30, tolerance = 2e-4)
    expect_identical(df.residual(fit), 118L)
  }
  controls <- iv_fit(wage ~ age + factor(id) | school | rain, d, cluster = ~id)
  expect_equal(school_error(controls), school_error(fit) * sqrt(237 / 118))
})

# Two factors of this size fill a sparse factor in.
large_effects <- function(n, levels) {
  withr::local_seed(5)
  d <- data.frame(lapply(levels, sample, n, TRUE), z = rnorm(n), z2 = rnorm(n), u = rnorm(n))
  d$x <- d$z + d$z2 + sin(d$a) + d$u + rnorm(n)
  d$y <- d$x + cos(d$b) + d$u
  d
}

demeaned <- function(x, factors) {
  repeat {
    before <- x
    for (codes in factors) x <- x - stats::ave(x, codes)
    if (max(abs(x - before)) < 1e-11) return(x)
  }
}

test_that("effects too many to factorise are iterated, and their rank is called a bound", {
  d <- large_effects(30000, c(a = 3000, b = 2500, c = 5))
  fit <- iv_fit(y ~ 1 | x | z, d, absorb = ~ a + b + c)
  left <- lapply(d[c("y", "x", "z")], demeaned, d[c("a", "b", "c")])
  slope <- sum(left$z * left$y) / sum(left$z * left$x)
  expect_equal(coef(fit), c(x = slope))
  expect_equal(unname(residuals(fit)), left$y - slope * left$x)
  levels <- sum(lengths(lapply(d[c("a", "b", "c")], unique)))
  expect_equal(df.residual(fit), 30000 - (levels - 2) - 1)
  expect_match(fit$notes, "upper bound")
  expect_null(iv_fit(y ~ 1 | x | z, d, absorb = ~ a + b)$notes)
  expect_equal(predict(fit, d[1:5, ]), fitted(fit)[1:5])
})

test_that("more levels than a block may have columns are absorbed by every kind of procedure", {
  d <- large_effects(75000, c(a = 25000, b = 4))
  f <- y ~ 1 | a | x ~ z + z2
  left <- data.frame(lapply(d[c("y", "x", "z", "z2")], demeaned, d["a"]))
  plain <- iv_fit(y ~ 0 + x | 0 + z + z2, left, "liml")
  expect_equal(coef(iv_fit(f, d, "liml", absorb = TRUE)), coef(plain))
  kept <- stats::ave(d$a, d$a, FUN = length) > 1
  z <- as.matrix(left[kept, c("z", "z2")])
  own <- stats::hat(z, intercept = FALSE)
  predicted <- (qr.fitted(qr(z), left$x[kept]) - own * left$x[kept]) / (1 - own)
  expect_equal(
    coef(suppressMessages(iv_fit(f, d, "ijive", absorb = TRUE)))[["x"]],
    sum(predicted * left$y[kept]) / sum(predicted * left$x[kept])
  )
  expect_equal(unname(wild_t_test(f, d, B = 9, seed = 1)$estimate), unname(coef(update(
    plain, estimator = "2sls"
  ))))
  expect_refusal(iv_fit(f, d), "absorb")
})

test_that("HFUL with hundreds of effects, which it does not diagonalise, is that of the dummies", {
  d <- large_effects(2400, c(a = 400, b = 4))
  both <- function(run) {
    expect_equal(
      suppressMessages(run(y ~ 1 | x | z + z2 + factor(b), d, absorb = ~a)),
      suppressMessages(run(y ~ factor(a) | x | z + z2 + factor(b), d)), tolerance = 1e-7
    )
  }
  both(function(...) slope_numbers(iv_fit(..., estimator = "hful"), "x"))
  both(function(...) linear_numbers("jackknife_j_test", ..., draws = 5))
})

test_that("large clusters, and rows that repeat, give the wild t of all the rows", {
  d <- large_effects(6000, c(a = 60, b = 5))
  d$x <- d$x + d$b
  d$wt <- 1 + (d$z2 > 0)
  left <- function(v) sqrt(d$wt) * (v - stats::ave(d$wt * v, d$a) / stats::ave(d$wt, d$a))
  again <- function(v) left(v / sqrt(d$wt))
  z <- apply(stats::model.matrix(~ factor(b), d)[, -1], 2, left)
  for (cluster in list(d$a, NULL)) {
    correction <- if (is.null(cluster)) 6000 / 5939 else 60 / 59 * 5999 / 5998
    ratio <- function(y, x) {
      fit <- qr.fitted(qr(z), x)
      slope <- sum(fit * y) / sum(fit * x)
      scores <- rowsum(fit * again(y - slope * x), cluster %||% seq_along(y))
      slope * sum(fit * x) / sqrt(sum(scores^2) * correction)
    }
    run <- function(beta0) {
      f <- y ~ 1 | a | x ~ factor(b)
      wild_t_test(f, d, beta0, weights = wt, cluster = cluster, B = 99, seed = 1)
    }
    test <- run(0)
    u <- left(d$y)
    first <- drop(z %*% stats::lm.fit(cbind(z, u), left(d$x))$coefficients[1:4])
    expect_equal(unname(test$statistic), ratio(u, left(d$x)))
    for (b in c(1, 99)) {
      signs <- resamples(test, b)$weights
      expect_equal(test$draws[[b, "t"]], ratio(signs * u, first + signs * (left(d$x) - first)))
    }
    rejects <- function(beta0) run(beta0)$p.value < 0.05
    ends <- confint(test)[1, ]
    expect_identical(vapply(unname(ends + c(1e-4, -1e-4)), rejects, NA), c(FALSE, FALSE))
    expect_identical(vapply(unname(ends - c(1e-4, -1e-4)), rejects, NA), c(TRUE, TRUE))
  }
})

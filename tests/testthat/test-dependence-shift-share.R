sector_cases <- list(recovered = sector_case(FALSE), given = sector_case(TRUE))

test_that("2SLS, its stages and strength have the variance of the sectors' scores", {
  for (case in sector_cases) {
    fit <- case$fit
    first <- qr.coef(qr(case$z), case$x)
    scores <- case$scores(case$y - case$x * coef(fit)[["x"]]) %*% first
    error <- sqrt(sum(scores^2)) / sum(case$z %*% first * case$x)
    expect_equal(standard_errors(fit), c(x = error, w = NA, total = NA))
    expect_equal(confint(fit)["x", 2], coef(fit)[["x"]] + qnorm(0.975) * error)
    expect_equal(wild_t_test(fit)$stderr, error)
    bread <- solve(crossprod(case$z))
    stages <- list(x = first_stage(fit)$x, y = reduced_form(fit))
    for (name in names(stages)) {
      filling <- crossprod(case$scores(left_by(case$z, case[[name]])))
      own <- colnames(bread)
      expect_equal(vcov(stages[[name]])[own, own], bread %*% filling %*% bread)
    }
    filling <- crossprod(case$scores(left_by(case$z, case$x)))
    sums <- crossprod(case$z, case$x)
    strength <- iv_strength(fit)
    expect_equal(strength$effective_f, sum(sums * first) / sum(bread * filling))
    expect_equal(strength$kp_f, sum(sums * solve(filling, sums)) / 3, ignore_attr = TRUE)
  }
})

test_that("AR, K, CLR and J are literal, and the sets invert the tests", {
  for (case in sector_cases) {
    u <- case$y - 0.8 * case$x
    v <- crossprod(case$scores(u))
    cross <- crossprod(case$scores(case$x), case$scores(u))
    a <- crossprod(case$z, u)
    d <- crossprod(case$z, case$x) - cross %*% solve(v, a)
    literal <- c(AR = sum(a * solve(v, a)), K = sum(d * solve(v, a))^2 / sum(d * solve(v, d)))
    given <- crossprod(case$scores(case$x)) - cross %*% solve(v, t(cross))
    literal[["LR"]] <- literal_ratio(literal[["AR"]], literal[["K"]], sum(d * solve(given, d)))
    for (test in list(ar_test, k_test, clr_test)) {
      result <- test(case$fit, beta0 = 0.8, B = 0)
      expect_equal(result$statistic, literal[names(result$statistic)])
      end <- Find(is.finite, confint(result))
      expect_equal(test(case$fit, beta0 = end, B = 0)$p.value, 0.05, tolerance = 1e-6)
    }
    residuals <- case$y - case$x * coef(case$fit)[["x"]]
    j <- least_j(case$y, case$x, case$z, crossprod(case$scores(residuals)))$j
    expect_equal(unname(hansen_test(case$fit)$statistic), j)
    for (test in list(k_test, clr_test, hansen_test)) expect_identical(test(case$fit)$B, 0L)
  }
  expect_identical(ar_test(sector_cases$recovered$fit)$B, 0L)
  expect_identical(ar_test(sector_cases$given$fit, form = "wald")$B, 0L)
})

test_that("with given shocks each draw of AR flips the clusters' scores", {
  for (case in list(sector_cases$given, sector_case(TRUE, x = c("x", "x2")))) {
    beta0 <- c(0.8, 0.1)[seq_len(ncol(case$x))]
    test <- ar_test(case$fit, beta0 = beta0, B = 19, seed = 1)
    scores <- case$scores(case$y - case$x %*% beta0)
    signs <- t(vapply(1:19, function(b) resamples(test, b)$weights, double(20)))
    expect_identical(colnames(signs), rownames(scores))
    sums <- signs %*% scores
    expect_equal(drop(test$draws), rowSums(sums %*% solve(crossprod(scores)) * sums))
  }
  alone <- ar_test(case$fit, beta0 = beta0, B = 19, seed = 1, threads = 1)
  expect_identical(alone$draws, test$draws)
  expect_refusal_of(ar_test(case$fit, wild_weights = "webb"), "flip the signs")
})

test_that("the set from signs is exact, and few clusters use every pattern", {
  fit <- sector_case(TRUE, "z1")$fit
  test <- ar_test(fit, B = 199, seed = 1)
  p <- function(value) ar_test(fit, beta0 = value, B = 199, seed = 1)$p.value
  ends <- as.vector(confint(test))
  expect_true(all(vapply(ends + c(1e-8, -1e-8), p, 0) >= 0.05))
  expect_true(all(vapply(ends - c(1e-8, -1e-8), p, 0) < 0.05))
  design <- sector_design()
  few <- list(design$shares, shocks = round(design$shocks[, 1], 5), cluster = rep(1:4, 10))
  test <- ar_test(iv_fit(y ~ total | x | z1, design$d, shift_share = few), beta0 = 50, seed = 1)
  expect_identical(test$B, 16L)
  expect_gte(test$p.value, 2 / 16)
  expect_identical(as.vector(confint(test)), c(-Inf, Inf))
  expect_match(test$notes, "fewer than 30 effective shocks", all = FALSE)
})

test_that("the China shock has the values of ShiftShareSE", {
  china <- china_shock()
  fit <- function(model, ...) {
    sectors <- list(china$shares, cluster = china$cluster, ...)
    iv_fit(model, china$d, weights = china$d$weights, shift_share = sectors)
  }
  found <- function(fit) {
    c(coef(fit)[["shock"]], standard_errors(fit)[["shock"]], confint(ar_test(fit, B = 0)))
  }
  recovered <- fit(china$model())
  expect_equal(found(recovered), c(-0.7742266588, 0.2403730450, -1.690324047, -0.3893132195))
  expect_equal(iv_strength(recovered)$effective_f, 141.97443)
  expect_output(print(recovered), "effective number of shocks 57.9", width = 200)
  weights <- rotemberg_weights(recovered)
  expect_identical(which.max(weights$weight), 675L)
  largest <- c(weights$weight[675], weights$estimate[675])
  expect_equal(largest, c(0.179737, -0.174661), tolerance = 1e-5)
  given <- fit(china$model("total"), shocks = china$shocks)
  expect_equal(found(given), c(-0.7432275212, 0.2111820702, -1.664578550, -0.4353361608))
})

test_that("the answer does not depend on how the design is given", {
  skip_if_not_installed("Matrix")
  design <- sector_design()
  d <- design$d
  shares <- design$shares
  error <- function(..., model = y ~ w + total | x | z1, data = d) {
    standard_errors(iv_fit(model, data, shift_share = list(...)))[["x"]]
  }
  shocks <- design$shocks[, 1]
  given <- error(shares, shocks = shocks)
  expect_identical(error(Matrix::Matrix(shares, sparse = TRUE), shocks = shocks), given)
  expect_equal(error(10 * shares, shocks = shocks / 10 + 7), given)
  expect_equal(error(cbind(shares, 0), shocks = c(shocks, 5)), given)
  named <- stats::setNames(shocks, paste0("V", 1:40))
  expect_equal(error(as.data.frame(shares), shocks = rev(named)), given)
  recovered <- error(shares)
  expect_equal(expect_silent(error(cbind(0, shares[, 40:1]))), recovered)
  expect_equal(expect_silent(error(shares, model = y ~ w + total | x | scale(z1))), recovered)
  expect_warning(again <- error(cbind(shares, shares[, 1] + shares[, 2])), "collinear.*`41`")
  expect_equal(again, recovered)
  expect_equal(
    error(shares, model = y ~ w | kind | x ~ z1),
    error(shares, model = y ~ w + factor(kind) | x | z1)
  )
  model <- with(d, iv_matrices(y, x, z1, cbind(w, total), shift_share = shares))
  expect_equal(standard_errors(iv_fit(model))[["x"]], recovered)
  expect_equal(
    vcov(iv_fit(y ~ z1 + w, d, shift_share = shares, absorb = ~kind))["z1", "z1"],
    vcov(reduced_form(iv_fit(y ~ w | kind | x ~ z1, d, shift_share = shares)))["z1", "z1"]
  )
})

test_that("the shares follow subset, missing rows, other fits, updates and records", {
  design <- sector_design()
  d <- design$d
  d$w[5] <- NA
  sectors <- function(rows) {
    list(design$shares[rows, ], shocks = design$shocks[, 1], cluster = design$cluster)
  }
  all <- sectors(1:200)
  rows <- c(150:1, 7)
  kept <- rows[rows != 5]
  fit <- iv_fit(y ~ w + total | x | z1, d, subset = rows, shift_share = all)
  expect_equal(vcov(fit), vcov(iv_fit(formula(fit), d[kept, ], shift_share = sectors(kept))))
  plain <- iv_fit(formula(fit), d, subset = rows)
  expect_identical(vcov(iv_fit(plain, shift_share = all)), vcov(fit))
  expect_identical(vcov(iv_fit(plain, shift_share = sectors(kept))), vcov(fit))
  whole <- iv_fit(formula(fit), d, shift_share = all)
  other <- iv_fit(y ~ w + total + size | x | z1, d, shift_share = all)
  expect_identical(vcov(update(whole, . ~ . + size | . | .)), vcov(other))
  expect_identical(vcov(update(iv_fit(whole), . ~ . + size | . | .)), vcov(other))
  expect_equal(vcov(refit_rows(whole, kept - (kept > 5))), vcov(fit))
  file <- withr::local_tempfile(fileext = ".json")
  write_record(ar_test(fit, B = 19, seed = 1), file)
  saved <- unserialize(serialize(fit, NULL))
  expect_true(check_record(ar_test(saved, B = 19, seed = 1), file))
  expect_false(identical(update(fit, shift_share = all[-3])$fingerprint, fit$fingerprint))
})

test_that("bad shares and shocks get a clear message", {
  design <- sector_design()
  shares <- design$shares
  shocks <- design$shocks[, 1]
  fit <- function(..., model = y ~ total | x | z1) iv_fit(model, design$d, shift_share = list(...))
  expect_refusal_of(fit(shares[-1, ]), "200 rows, and there are 199")
  expect_refusal_of(fit(shares[200:1, ]), "must be made of `shares`")
  expect_refusal_of(fit(shares, model = y ~ w + z1), "miss `w`")
  expect_refusal_of(fit(shares, shocks = rev(shocks)), "must be `shares %\\*% shocks`")
  expect_refusal_of(fit(shares, shocks = shocks[-1]), "39 for 40 columns")
  expect_refusal_of(fit(shares, shocks = design$shocks), "column for each excluded instrument")
  expect_refusal_of(fit(shares, shocks = replace(shocks, 1, NA)), "finite numbers")
  expect_refusal_of(fit(replace(shares, 3, NA)), "Write 0")
  expect_refusal_of(fit(replace(shares, 3, -1)), "not negative")
  expect_refusal_of(fit(shares[, 1]), "numeric matrix")
  expect_refusal_of(fit(shares, cluster = rep(1, 40)), "more sectors, or clusters")
  expect_refusal_of(fit(shares, cluster = c(NA, 2:40)), "none missing")
  expect_refusal_of(fit(shares, cluster = 1:200), "each column of `shares`")
  expect_refusal_of(fit(shares, shock = shocks), "`shock`")
  expect_warning(fit(shares, shocks = shocks, model = y ~ 1 | x | z1), "rowSums")
  expect_warning(fit(shares, model = y ~ total | x | I(z1 + w / 50)), "ignore that part")
  design <- sector_design(rows = 45)
  expect_warning(fit(design$shares), "rank 40 in 45 rows")
  design <- sector_design(rows = 30)
  expect_refusal_of(fit(design$shares), "fewer sectors than rows")
  expect_silent(fit(design$shares, shocks = design$shocks[, 1]))
})

test_that("what does not rest on the shocks alone is refused by name", {
  fit <- sector_cases$given$fit
  for (estimator in c("ols", "liml", "gmm", "cue", "ujive")) {
    expect_refusal_of(iv_fit(fit, estimator = estimator), "`shift_share`")
  }
  for (test in list(sargan_test, dwh_test, jackknife_ar_test, leave_out_t_test, pretest_t_test)) {
    expect_refusal_of(test(fit), "`shift_share`")
  }
  expect_refusal_of(wild_t_test(fit, parm = "w"), "`shift_share`")
  expect_refusal_of(wild_t_test(fit, estimator = "liml"), "`shift_share`")
  expect_refusal_of(c_test(fit, suspect = ~x), "`shift_share`")
  expect_refusal_of(size_check(fit), "`size_check\\(\\)`.*`shift_share`")
  expect_false(anyNA(vcov(iv_fit(fit, vcov = "HC1"))))
})

test_that("nothing takes the controls' missing variance for zero", {
  design <- sector_design()
  d <- design$d
  fit <- iv_fit(y ~ w + total | x | z1, d, shift_share = design$shares)
  expect_refusal_of(anova(fit, update(fit, . ~ total | . | .)), "no standard error for `w`")
  skip_if_not_installed("marginaleffects")
  expect_error(marginaleffects::avg_predictions(fit), "Controls have no standard errors")
  expect_error(marginaleffects::avg_slopes(fit, variables = "w"), "effect of `w`")
  slope <- suppressWarnings(marginaleffects::avg_slopes(fit, variables = "x"))
  expect_equal(slope$std.error, standard_errors(fit)[["x"]], tolerance = 1e-4)
})

test_that("a dynamic panel refuses shares and places", {
  skip_if_not_installed("plm")
  panel <- get(utils::data("EmplUK", package = "plm", envir = environment()))
  withr::local_package("plm")
  fit <- plm::pgmm(log(emp) ~ lag(log(emp)) | lag(log(emp), 2:3), panel, effect = "individual")
  expect_refusal_of(iv_fit(fit, shift_share = diag(3)), "`shift_share`")
  expect_refusal_of(iv_fit(fit, conley = 100), "`conley`")
})

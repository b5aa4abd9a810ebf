conley_cases <- list(
  conley_case(),
  conley_case("bartlett", "spherical", absorb = ~kind, weighted = TRUE)
)

test_that("fits, first stages and strength are those of the n by n weights", {
  for (case in conley_cases) {
    for (estimator in c("2sls", "liml")) {
      fit <- run_related(iv_fit, case, estimator = estimator)
      literal <- related_k_class(case, related_k(case, estimator))
      expect_equal(vcov(fit)[c("x", "w"), c("x", "w")], literal$vcov[1:2, 1:2], ignore_attr = TRUE)
    }
    expect_equal(summary(fit)$df.t, 240 - 1 - ncol(case$w))
    both <- cbind(case$z, case$w)
    first <- related_estimate(replace(case, "y", list(case$x)), both, both)
    expect_equal(vcov(first_stage(fit)$x)["z1", "z1"], first$vcov[1, 1])
    strength <- iv_strength(fit)
    q <- basis_of(left_by(case$w, case$z))
    variance <- related_sum(case, q * first$e) / related_f_factor(case)
    sums <- crossprod(q, case$x)
    expect_equal(strength$effective_f, sum(sums^2) / sum(diag(variance)))
    expect_equal(strength$kp_f, sum(sums * solve(variance, sums)) / 3, ignore_attr = TRUE)
  }
})

test_that("AR, K, CLR and J are literal, make no draws, and give sets that invert them", {
  for (case in conley_cases) {
    fit <- run_related(iv_fit, case)
    literal <- related_scores(case, 0.7)
    for (test in list(ar_test, k_test, clr_test)) {
      result <- test(fit, beta0 = 0.7)
      expect_equal(result$statistic, literal[names(result$statistic)])
      expect_identical(result$B, 0L)
      expect_match(result$notes, "valid under `conley`", all = FALSE)
      end <- Find(is.finite, confint(result))
      expect_equal(test(fit, beta0 = end)$p.value, 0.05, tolerance = 1e-6)
    }
    hansen <- hansen_test(fit)
    expect_equal(unname(hansen$statistic), related_hansen(case)$j)
    expect_identical(hansen$B, 0L)
  }
})

test_that("AR of one coefficient is the least over the other, under places and sectors", {
  d <- placed_data()
  sectors <- sector_case(TRUE, x = c("x", "x2"))
  left <- lapply(list(y = "y", x = c("x", "x2"), z = c("z1", "z2", "z3")), function(names) {
    scale(d[names], scale = FALSE)
  })
  near <- pmax(1 - kilometres(d$lat, d$lon) / 110, 0)
  places <- c(left, list(
    fit = iv_fit(y ~ 1 | x + x2 | z1 + z2 + z3, d, conley = list(110, kernel = "bartlett")),
    variance = function(u) crossprod(left$z * u, near %*% (left$z * u))
  ))
  sectors$variance <- function(u) crossprod(sectors$scores(u))
  for (case in list(places, sectors)) {
    statistic <- function(angle) {
      u <- drop(case$y - case$x %*% c(0.8, tan(angle)))
      sums <- crossprod(case$z, u)
      sum(sums * solve(case$variance(u), sums))
    }
    grid <- seq(-1.57, 1.57, by = 0.02)
    best <- grid[which.min(vapply(grid, statistic, 0))]
    least <- stats::optimize(statistic, best + c(-0.02, 0.02), tol = 1e-9)$objective
    test <- ar_test(case$fit, parm = "x", beta0 = 0.8)
    expect_equal(unname(test$statistic), least)
    end <- Find(is.finite, confint(test, level = 0.9))
    expect_equal(ar_test(case$fit, parm = "x", beta0 = end)$p.value, 0.1, tolerance = 1e-6)
  }
})

test_that("places far apart are clusters, to GMM's corrected errors and the other tests too", {
  d <- transform(related_data(), lat = 0, lon = firm)
  model <- y ~ w | x | z1 + z2 + z3
  expect_warning(places <- iv_fit(model, d, conley = 50), "clustered by place")
  clusters <- iv_fit(model, d, cluster = ~firm)
  corrected <- function(fit) vcov(iv_fit(fit, estimator = "gmm", vcov = "windmeijer"))
  ratios <- corrected(places) / corrected(clusters)
  expect_equal(min(ratios), max(ratios))
  expect_equal(c_test(places, suspect = ~z1)$statistic, c_test(clusters, suspect = ~z1)$statistic)
  expect_identical(glance(places)$vcov.type, "Conley")
})

test_that("the earthquakes have the errors of fixest 0.14.2", {
  slope <- function(...) standard_errors(iv_fit(depth ~ mag, quakes, conley = list(100, ...)))[[2]]
  expect_equal(slope(), 19.24195101)
  expect_equal(slope(distance = "spherical"), 19.18479245)
  expect_equal(slope(kernel = "bartlett"), 18.71477343)
  fit <- iv_fit(depth ~ 1 | mag | stations, quakes, conley = 100)
  expect_equal(standard_errors(fit)[["mag"]], 21.51905363)
  test <- ar_test(fit)
  expect_equal(unname(test$statistic), 3.773304701)
  expect_equal(as.vector(confint(test)), c(-91.25815904, 0.5011235211))
  expect_output(print(summary(fit)), "uniform kernel within 100 km.*Standard errors: Conley")
})

test_that("a fit from feols() brings its Conley errors, however they were asked for", {
  d <- placed_data()
  d[c("north", "east")] <- d[c("lat", "lon")] * 0.9
  d$w[3] <- NA
  plain <- quiet_feols(y ~ w | x ~ z1 + z2, d)
  expect_as_feols(summary(plain, fixest::conley(110)))
  expect_as_feols(summary(plain, "conley"))
  miles <- fixest::vcov_conley(~north, ~east, "60mi", distance = "spherical")
  expect_as_feols(summary(plain, miles))
  conley <- fixest::conley
  theirs <- quiet_feols(
    y ~ w | kind | x ~ z1, d, weights = ~size, subset = ~ firm > 2,
    vcov = conley(90, distance = "spherical") ~ north + east
  )
  ours <- expect_as_feols(theirs)
  expect_equal(summary(ours)$coefficients["x", 4], fixest::pvalue(theirs)[["fit_x"]])
  expect_identical(ar_test(theirs)$statistic, ar_test(ours)$statistic)
  shorter <- expect_silent(update(iv_fit(theirs), . ~ . - w))
  expect_identical(shorter$design$conley$distance, "spherical")
  expect_refusal_of(iv_fit(summary(plain, fixest::conley(110, pixel = 5))), "`pixel`")
  expect_refusal_of(iv_fit(theirs, transform(d, north = rev(north))), "standard errors")
  repaired <- suppressWarnings(
    quiet_feols(depth ~ mag + stations, quakes, vcov = conley(800) ~ lat + long)
  )
  expect_warning(ours <- iv_fit(repaired), "negative eigenvalue")
  expect_as_feols(repaired, ours)
})

test_that("an indefinite variance is repaired in a fit, and refused in a test", {
  expect_warning(
    fit <- iv_fit(depth ~ mag + stations, quakes, conley = 800),
    "variance of `\\(Intercept\\)` was itself negative"
  )
  expect_gt(min(eigen(vcov(fit))$values), -1e-10)
  expect_match(fit$notes, "of all pairs are within the cutoff", all = FALSE)
  # Neighbours in a row have scores of opposite signs.
  d <- data.frame(lat = 0, lon = 1:60, z = rep(c(1, 1, -1, -1), 15), x = sin(1:60))
  d$y <- d$z * (-1)^(1:60) + cos(1:60) / 10
  model <- with(d, iv_matrices(y, x, z, conley = list(120, lat = lat, lon = lon)))
  for (test in list(ar_test, k_test, clr_test)) expect_refusal_of(test(model), "shorter cutoff")
})

test_that("the places follow subset, missing rows, other fits and updates", {
  d <- placed_data()
  d$lat[4] <- NA
  d$w[9] <- NA
  d$lat[d$firm == 1] <- -999
  rows <- rev(which(d$firm > 1))
  kept <- stats::na.omit(d[d$firm > 1, ])
  expected <- iv_fit(y ~ w | x | z1, kept, conley = 110)
  expect_message(fit <- iv_fit(y ~ w | x | z1, d, subset = rows, conley = 110), "count as missing")
  expect_equal(vcov(fit), vcov(expected))
  places <- list(110, lat = kept$lat, lon = kept$lon %% 360)
  expect_equal(vcov(iv_fit(with(kept, iv_matrices(y, x, z1, w, conley = places)))), vcov(expected),
               ignore_attr = TRUE)
  clustered <- iv_fit(y ~ w | x | z1, kept, cluster = ~firm)
  later <- iv_fit(clustered, kept, conley = list(cutoff = 110, lat = "lat", lon = ~lon))
  expect_identical(vcov(later), vcov(expected))
  expect_identical(vcov(iv_fit(expected, kept, cluster = ~firm)), vcov(clustered))
  shorter <- vcov(iv_fit(y ~ 1 | x | z1, kept, conley = 110))
  expect_identical(vcov(update(expected, . ~ 1 | . | .)), shorter)
  expect_identical(vcov(update(iv_fit(expected), . ~ 1 | . | .)), shorter)
  expect_identical(
    vcov(iv_fit(lm(y ~ x, kept), conley = 110)), vcov(iv_fit(y ~ x, kept, conley = 110))
  )
  expect_equal(
    vcov(refit_rows(expected, c(1:150, 1:20))),
    vcov(update(expected, data = kept[c(1:150, 1:20), ]))
  )
  whole <- iv_fit(y ~ x, d)
  expect_refusal_of(iv_fit(whole, d, conley = 110), "known in every row")
})

test_that("records and saved fits hold the places, and threads change nothing", {
  fit <- iv_fit(depth ~ 1 | mag | stations, quakes, conley = 100, threads = 1)
  expect_identical(vcov(update(fit, threads = 2)), vcov(fit))
  file <- withr::local_tempfile(fileext = ".json")
  write_record(ar_test(fit), file)
  expect_true(check_record(ar_test(unserialize(serialize(fit, NULL))), file))
  expect_false(identical(update(fit, conley = 101)$fingerprint, fit$fingerprint))
  moved <- update(fit, data = transform(quakes, lat = rev(lat)))
  expect_false(identical(moved$fingerprint, fit$fingerprint))
})

test_that("bad places and cutoffs get a clear message", {
  d <- placed_data()
  refused <- function(conley, text, ...) {
    expect_refusal_of(iv_fit(y ~ w | x | z1, d, conley = conley, ...), text)
  }
  refused(list(100, lat = d$lon / 2 + 100, lon = d$lat), "seem to be swapped")
  refused(list(100, lat = ~lon, lon = ~lat), "swapped")
  refused(list(100, lat = ~ I(lat * 1e4)), "Projected")
  refused(list(100, lon = ~ I(lon * 3)), "must be longitudes")
  refused(list(100, lat = ~ as.character(lat)), "as numbers")
  refused(list(100, lat = ~nowhere), "could not be evaluated")
  refused(list(100, lat = 1:5, lon = 1:5), "240 rows, and there are 5")
  refused(list(100, lat = 0 * d$lat, lon = 0 * d$lat), "at least two places")
  refused(list(100, pixel = 1), "`pixel`")
  refused(list(lat = ~lat), "list of `cutoff`")
  refused(list(100, kernel = "parzen"), "conley\\$kernel")
  for (cutoff in list(0, NA, "100km", c(1, 2))) refused(cutoff, "kilometres above zero")
  refused(3000, "100% of the pairs")
  refused(100, "`cluster` and `conley`", cluster = ~firm)
  refused(100, "`hac` and `conley`", hac = 2)
  refused(100, "`conley` and `shift_share`", shift_share = diag(240))
  refused(NULL, "conley = 100", vcov = "conley")
  expect_refusal_of(iv_fit(mpg ~ wt, mtcars, conley = 100), "needs `lat`")
  expect_warning(fit <- iv_fit(y ~ x, d, conley = 0.01), "No two places.*clustered by place")
  clustered <- sandwich::vcovCL(lm(y ~ x, d), d$lat, "HC0", cadjust = FALSE)
  expect_equal(vcov(fit), clustered * 240 / 238)
})

test_that("what needs independent rows or clusters is refused by name", {
  fit <- run_related(iv_fit, conley_cases[[1]])
  tests <- list(sargan_test, jackknife_ar_test, jackknife_j_test, leave_out_ar_test, pretest_t_test)
  for (test in tests) expect_refusal_of(test(fit), "`conley`")
  expect_refusal_of(ar_test(fit, bootstrap = "residual"), "`conley`")
  expect_refusal_of(iv_fit(fit, estimator = "leave_out"), "`conley`")
})

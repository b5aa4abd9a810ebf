diagnosis_data <- function(instruments, slope, n = 300, seed = 1) {
  set.seed(seed)
  z <- matrix(rnorm(n * instruments), n)
  u <- rnorm(n)
  x <- slope * rowSums(z) + 0.6 * u + rnorm(n)
  data.frame(y = 1 + x + u, x, w = rnorm(n), id = rep_len(1:30, n), z = I(z))
}
diagnose <- function(data, ...) iv_diagnose(y ~ w | x | z, data, B = 49, seed = 3, ...)
trusted <- function(d) c(d$estimates$estimator[d$estimates$trusted], d$table$test[d$table$trusted])

test_that("every line equals the separate call with the same seed", {
  data <- diagnosis_data(4, 0.3)
  d <- diagnose(data, beta0 = 0.9)
  fit <- iv_fit(y ~ w | x | z, data)
  run <- function(test, ...) test(fit, B = 49, seed = 3, ...)
  tests <- list(
    dwh = run(dwh_test, design = "fixed"), wild_dwh = run(dwh_test, bootstrap = "wild"),
    sargan = run(sargan_test), hansen = run(hansen_test), jackknife_j = run(jackknife_j_test),
    ar = run(ar_test, beta0 = 0.9), clr = run(clr_test, beta0 = 0.9),
    wild_ar = run(ar_test, beta0 = 0.9, bootstrap = "wild"),
    jackknife_ar = jackknife_ar_test(fit, beta0 = 0.9)
  )
  field <- function(name) unname(vapply(tests, function(test) test[[name]][[1]], 0))
  expect_equal(d$table$test, names(tests))
  expect_equal(d$table$value, field("statistic"))
  expect_equal(c(d$table$p.bootstrap[1:8], d$table$p.asymptotic[9]), field("p.value"))
  expect_equal(d$table$p.asymptotic[3], sargan_test(fit, B = 0)$p.value)
  ends <- function(test, reference) {
    unlist(d$sets[d$sets$test == test & d$sets$reference == reference, 3:4], use.names = FALSE)
  }
  for (name in c("ar", "clr", "wild_ar")) {
    expect_equal(ends(name, "bootstrap"), c(confint(tests[[name]])))
  }
  expect_equal(ends("ar", "asymptotic"), c(confint(tests$ar, reference = "many")))
  expect_equal(ends("jackknife_ar", "asymptotic"), c(confint(tests$jackknife_ar)))
  for (row in split(d$estimates, d$estimates$estimator)) {
    own <- iv_fit(fit, estimator = row$estimator, vcov = row$vcov)
    expect_equal(c(row$estimate, row$std.error), c(coef(own)[["x"]], sqrt(vcov(own)["x", "x"])))
  }
  expect_equal(d$strength$effective_f, iv_strength(fit)$effective_f)
})

test_that("the advice follows the design", {
  strong <- diagnose(diagnosis_data(3, 0.6))
  expect_equal(trusted(strong), c("2sls", "wild_dwh", "hansen", "wild_ar"))
  weak <- diagnose(diagnosis_data(3, 0.02))
  expect_equal(trusted(weak), c("wild_dwh", "wild_ar"))
  expect_match(weak$advice[1], "trust no estimate")
  many <- diagnose(diagnosis_data(40, 0.15))
  expect_equal(trusted(many), c("hful", "wild_dwh", "jackknife_j", "jackknife_ar"))
  expect_named(many$skipped, c("hansen", "wild_ar"))
})

test_that("steps that do not apply are skipped with their reasons", {
  clustered <- diagnose(diagnosis_data(3, 0.6), cluster = ~id)
  expect_equal(clustered$table$test, c("wild_dwh", "hansen", "wild_ar"))
  expect_equal(unique(clustered$estimates$vcov), "cluster")
  expect_match(clustered$skipped, "cluster")
  just <- diagnose(diagnosis_data(1, 0.6))
  expect_true(all(c("sargan", "hansen", "jackknife_j") %in% names(just$skipped)))
  expect_match(just$advice, "just identified", all = FALSE)
  expect_error(iv_diagnose(y ~ x | x, diagnosis_data(1, 1)), class = "econboot_error")
})

test_that("the methods work without draws, sets or tests", {
  data <- diagnosis_data(4, 0.3)
  data$v <- data$z[, 1] - data$z[, 2] + rnorm(300)
  data$pair <- rep_len(1:2, 300)
  withr::local_pdf(NULL)
  for (d in list(
    iv_diagnose(y ~ w | x | z, data, B = 0), iv_diagnose(y ~ w | x + v | z, data, B = 19),
    diagnose(data, cluster = ~pair), diagnose(transform(data, y = y + 3 * z[, 1]))
  )) {
    expect_output(print(d), "Trust the lines")
    expect_identical(plot(d), d)
    expect_equal(nrow(tidy(d)), nrow(d$table))
    expect_equal(tidy(d, "estimates")$estimate, d$estimates$estimate)
  }
})

test_that("the printout fits one screen", {
  expect_snapshot(diagnose(diagnosis_data(4, 0.3)))
})

test_that("with many instruments, and many controls or clusters, it names leave-out procedures", {
  d <- withr::with_seed(1, data.frame(judge = sample(30, 400, TRUE), cell = 1:50, u = rnorm(400)))
  d$x <- sin(d$judge) + d$u + withr::with_seed(2, rnorm(400))
  diagnose <- function(...) iv_diagnose(u ~ 1 | x | factor(judge), d, B = 0, ...)
  for (diagnosis in list(diagnose(absorb = ~cell), diagnose(cluster = rep(1:200, 2)))) {
    expect_false(any(diagnosis$estimates$trusted))
    expect_match(diagnosis$advice[1], "estimator = \"leave_out\"")
    expect_match(diagnosis$advice, "leave_out_ar_test", all = FALSE)
  }
  expect_match(diagnose()$advice[1], "trust HFUL")
})

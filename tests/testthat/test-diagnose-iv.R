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
    jackknife_ar = jackknife_ar_test(fit, beta0 = 0.9),
    wild_clr = run(clr_test, beta0 = 0.9, bootstrap = "wild")
  )
  field <- function(name) unname(vapply(tests, function(test) test[[name]][[1]], 0))
  expect_equal(d$table$test, names(tests))
  expect_equal(d$table$value, field("statistic"))
  expect_equal(headline_p_values(d$table), field("p.value"))
  expect_equal(d$table$p.asymptotic[3], sargan_test(fit, B = 0)$p.value)
  ends <- function(test, reference) {
    unlist(d$sets[d$sets$test == test & d$sets$reference == reference, 3:4], use.names = FALSE)
  }
  for (name in c("ar", "clr", "wild_ar", "wild_clr")) {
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

test_that("steps that do not apply are skipped with their reasons", {
  clustered <- diagnose(diagnosis_data(3, 0.6), cluster = ~id)
  expect_equal(clustered$table$test, c("wild_dwh", "hansen", "wild_ar", "wild_clr"))
  expect_equal(unique(clustered$estimates$vcov), "cluster")
  expect_match(clustered$skipped, "cluster")
  just <- diagnose(diagnosis_data(1, 0.6))
  expect_true(all(c("sargan", "hansen", "jackknife_j") %in% names(just$skipped)))
  expect_output(print(summary(just)), "just identified")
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
    expect_output(print(d), "`summary\\(\\)` has")
    expect_output(print(summary(d)), "Trust the lines")
    expect_identical(plot(d), d)
    expect_equal(nrow(tidy(d)), nrow(d$table))
    expect_equal(tidy(d, "estimates")$estimate, d$estimates$estimate)
  }
})

test_that("the printout opens with the conclusion, and the summary has the rest", {
  d <- diagnose(diagnosis_data(4, 0.3))
  expect_snapshot(d)
  expect_snapshot(summary(d))
})

test_that("confint() is the advised set, for each regressor", {
  data <- diagnosis_data(4, 0.3)
  d <- diagnose(data, alpha = 0.1)
  own <- clr_test(y ~ w | x | z, data, bootstrap = "wild", B = 49, seed = 3, alpha = 0.1)
  expect_identical(confint(d), confint(own))
  expect_identical(confint(d, "x", level = 0.9), confint(d, 1))
  expect_refusal(confint(d, level = 0.95), "alpha = 0.05")
  for (parm in list("w", 2, NA, character())) expect_refusal(confint(d, parm), "`parm`")
  data$v <- data$z[, 1] - data$z[, 2] + rnorm(300)
  two <- diagnose(data, formula = y ~ w | x + v | z, beta0 = c(1, 0))
  expect_identical(rownames(confint(two)), c("x", "v"))
  for (term in c("x", "v")) {
    own <- ar_test(
      y ~ w | x + v | z, data, parm = term, beta0 = two$null.value[[term]], bootstrap = "wild"
    )
    expect_equal(unname(confint(two, term)), unname(confint(own)))
    expect_equal(two$table$p.asymptotic[two$table$term %in% term], own$p.value)
  }
})

test_that("the advice alone is the same advice, and the default for large absorbed models", {
  for (data in list(diagnosis_data(4, 0.3), diagnosis_data(40, 0.15), diagnosis_data(30, 0))) {
    all <- diagnose(data)
    brief <- diagnose(data, tests = "advised")
    for (part in c("advice", "advised", "sentence")) expect_identical(brief[[part]], all[[part]])
    expect_equal(brief$table, all$table[all$table$trusted, ], ignore_attr = "row.names")
    expect_identical(confint(brief), confint(all))
    expect_match(brief$skipped[["sargan"]], "tests = \"all\"")
  }
  large <- diagnosis_data(2, 0.3, n = 10001)
  expect_identical(diagnose(large, absorb = ~id)$options$tests, "advised")
  expect_match(diagnose(large, cluster = ~id)$strength$skipped[["leave_out_f"]], "not needed")
  expect_false(is.na(diagnose(large, cluster = ~id, tests = "all")$strength$leave_out_f))
  expect_null(diagnose(large[1:300, ], absorb = ~id)$options$tests)
  expect_refusal(diagnose(large, tests = "some"), "`tests`")
})

test_that("a record holds the lines that the advice added", {
  d <- diagnose(diagnosis_data(4, 0.3))
  path <- withr::local_tempfile(fileext = ".json")
  write_record(d, path)
  expect_true(check_record(d, path))
  d$sets$upper[d$sets$trusted] <- 9
  expect_refusal(check_record(d, path), "added")
})

d <- wage_data()
f <- wage ~ age | region | school ~ rain + dist
fit <- iv_fit(f, d, absorb = TRUE, cluster = ~town)
wild <- wild_t_test(fit, B = 99, seed = 1)
# Instruments that are made from the errors give sets of the odd shapes.
errors <- d$wage - 0.5 * d$school
rays <- ar_test(wage ~ age | school | I(pop + errors / 6), d, B = 99, seed = 1)
empty <- ar_test(wage ~ 1 | school | rain + I(errors + 5 * pop), d, B = 99, seed = 1)

# The cells of one column, named by their line and, below an estimate, by their statistic too.
table_cells <- function(models, ..., column = 1) {
  for (package in c("modelsummary", "broom")) skip_if_not_installed(package)
  table <- modelsummary::modelsummary(models, "data.frame", ...)
  below <- !table$statistic %in% c("", "estimate")
  lines <- ifelse(below, paste(table$term, table$statistic), table$term)
  stats::setNames(table[[3 + column]], lines)
}

test_that("glance() has the strength, the clusters and the effects", {
  models <- list(
    fit, iv_fit(f, d, weights = pop), iv_fit(f, d, "ujive"), iv_fit(f, d, hac = 2),
    iv_fit(wage ~ 1 | school + age | rain + dist + tariff, d)
  )
  for (model in models) {
    strength <- iv_strength(model)
    expect_equal(glance(model)$first.stage.f, min(strength$partial_f))
    expect_equal(glance(model)$effective.f, strength$effective_f)
  }
  stages <- lapply(c(school ~ age + region, school ~ age + region + rain + dist), lm, d)
  expect_equal(glance(fit)$first.stage.f, do.call(anova, stages)$F[2])
  expect_identical(unlist(glance(fit)[c("nclusters", "FE: region")], use.names = FALSE), c(24L, 4L))
  expect_identical(glance(wild)$nclusters, 24L)
  expect_equal(glance(iv_fit(f, d, absorb = TRUE), cluster = ~town), glance(fit))
  plain <- rbind(glance(iv_fit(f, d, "ols")), glance(iv_fit(wage ~ age, d)))
  expect_true(all(is.na(plain[c("first.stage.f", "effective.f", "nclusters")])))
})

test_that("tidy() gives a test's set, a row for each piece", {
  expect_identical(lengths(lapply(list(wild, rays, empty), confint)), c(2L, 4L, 0L))
  ends <- function(test, ...) {
    unname(as.matrix(tidy(test, conf.int = TRUE, ...)[c("conf.low", "conf.high")]))
  }
  for (test in list(wild, rays)) expect_equal(ends(test), unname(confint(test)))
  expect_equal(ends(wild, conf.level = 0.8), unname(confint(wild, level = 0.8)))
  expect_equal(ends(ar_test(fit, B = 0, alpha = 0.2)), ends(ar_test(fit, B = 0), conf.level = 0.8))
  expect_identical(ends(empty), matrix(NA_real_, 1, 2))
  expect_identical(tidy(rays, conf.int = TRUE)$term, c("school", "school"))
  expect_identical(tidy(rays, conf.int = TRUE)$p.value, rep(rays$p.value, 2))
  expect_refusal(tidy(hansen_test(fit, B = 0), conf.int = TRUE), "gives no confidence set")
  expect_refusal(tidy(wild, conf.int = TRUE, conf.level = 95), "`conf.level`")
})

test_that("every test of one coefficient prints its set", {
  withr::local_options(width = 200)
  names <- c(
    "ar_test", "wild_ar_test", "k_test", "clr_test", "jackknife_ar_test", "wild_t_test",
    "leave_out_ar_test", "leave_out_t_test"
  )
  tests <- lapply(names, call_linear, wage_formula, d, draws = 39)
  moments <- function(theta, d) cbind(d$wage - theta)
  for (test in c(tests, list(gmm_s_test(moments, d, c(mean = 8))))) {
    line <- paste("95% confidence set:", describe_set(confint(test)))
    expect_true(line %in% capture.output(print(test)))
    expect_true(line %in% capture.output(print(summary(test))))
    expect_false(line %in% capture.output(print(test, set = FALSE)))
  }
})

test_that("a fit's column has the lines of a paper", {
  strength <- sprintf("%.1f", unlist(iv_strength(fit)[c("partial_f", "effective_f")]))
  lines <- c(
    "First-stage F (homoskedastic)", "Effective F", "Num.Clust.", "FE: region", "Instruments"
  )
  expect_identical(unname(table_cells(fit)[lines]), c(strength, "24", "X", "2"))
  other <- iv_fit(f, d, cluster = ~ I(town %% 6))
  expect_identical(table_cells(other, vcov = ~town)[lines], table_cells(fit)[lines])
  expect_false("Num.Clust." %in% names(table_cells(fit, vcov = "HC1")))
  expect_false(any(lines[-4] %in% names(table_cells(iv_fit(f, d, "ols")))))
  two <- table_cells(iv_fit(wage ~ 1 | school + age | rain + dist, d, cluster = ~ town + region))
  expect_identical(two[["Num.Clust."]], "24 by 4")
  expect_length(grep("^First-stage F \\((school|age)\\) \\(homoskedastic\\)$", names(two)), 2)
  chosen <- table_cells(fit, gof_map = c("Effective F", "first.stage.f"))
  expect_identical(names(chosen)[-(1:4)], c("Effective F", "first.stage.f"))
  expect_identical(table_cells(list(quiet_feols(f, d), fit))[["FE: region"]], "X")
})

test_that("a test's column has its statistic, p-value and whole set", {
  cells <- table_cells(list(fit, wild), statistic = "conf.int", column = 2)
  interval <- sprintf("[%.3f, %.3f]", confint(wild)[1], confint(wild)[2])
  expect_identical(unname(cells[c("school conf.int", "95% confidence set")]), rep(interval, 2))
  expect_identical(cells[["t statistic"]], sprintf("%.3f", wild$statistic))
  cells <- table_cells(rays, statistic = "conf.int")
  expect_match(cells[["95% confidence set"]], "^\\(-Inf, .*\\] U \\[.*, Inf\\)$")
  expect_false("school conf.int" %in% names(cells))
  expect_identical(table_cells(empty)[["95% confidence set"]], "empty")
})

test_that("every result has a column, without a number in full", {
  results <- fixture_results()
  results <- Filter(function(x) inherits(x, c("econboot_test", "iv_fit", "partial_lm")), results)
  moments <- function(theta, d) cbind(1, d$rain) * (d$wage - theta)
  results$gmm <- gmm_fit(moments, d, c(mean = 8))
  results$s <- gmm_s_test(moments, d, c(mean = 8))
  for (name in leave_out_tests) results[[name]] <- call_linear(name, wage_formula, d)
  results$c <- c_test(wage_formula, d, suspect = ~rain)
  for (result in results) {
    cells <- expect_no_warning(table_cells(result, statistic = c("conf.int", "p.value")))
    expect_identical(cells[["Num.Obs."]], format(nobs(result)))
    expect_false(any(grepl("[.][0-9]{7}|NA", cells)))
  }
})

test_that("a bootstrap p-value of zero is shown as what the draws can tell", {
  series <- partial_lm(wage ~ school | dist, d, degree = 2, B = 99, seed = 1)
  expect_identical(c(wild$p.value, tidy(series)$p.value), c(0, 0))
  cells <- table_cells(wild, statistic = "p.value", stars = c("*" = 0.05, "!" = 0.001))
  expect_identical(unname(cells[c("p-value (bootstrap)", "t statistic p.value")]),
                   c("< 1/99", "(0.010)"))
  expect_match(cells[["t statistic"]], "[0-9][*]$")
  expect_identical(table_cells(wild, gof_map = "p.value")[["p"]], "< 1/99")
  expect_identical(table_cells(series, statistic = "p.value")[["school p.value"]], "(0.010)")
})

test_that("beside robust errors the first-stage F says that it is homoskedastic", {
  classical <- iv_fit(fit, vcov = "classical")
  value <- sprintf("%.1f", iv_strength(fit)$partial_f)
  expect_identical(table_cells(classical)[["First-stage F"]], value)
  marked <- paste(value, "(homoskedastic)")
  expect_identical(table_cells(classical, vcov = ~town)[["First-stage F"]], marked)
  expect_identical(table_cells(fit, gof_map = "First-stage F")[["First-stage F"]], marked)
})

test_that("a diagnosis and the instruments' strength have columns", {
  diagnosis <- iv_diagnose(fit, B = 99, seed = 1, tests = "advised")
  cells <- table_cells(diagnosis)
  estimates <- diagnosis$estimates
  expect_identical(cells[["school"]], sprintf("%.3f", estimates$estimate[estimates$trusted]))
  expect_identical(cells[["95% confidence set"]], table_set(confint(diagnosis)))
  strength <- iv_strength(fit)
  expect_identical(table_cells(strength)[["Effective F"]], sprintf("%.3f", strength$effective_f))
  expect_identical(glance(strength)$nclusters, 24L)
})

test_that("texreg shows fits and tests without a warning", {
  skip_if_not_installed("texreg")
  test <- ar_test(fit, bootstrap = "wild", B = 99, seed = 1)
  series <- partial_lm(wage ~ school | dist, d, degree = 2, B = 0)
  strength <- iv_strength(fit)
  results <- list(fit, test, series, strength, iv_diagnose(fit, B = 0))
  expect_no_warning(lines <- texreg::screenreg(results, digits = 4))
  for (number in c(coef(fit), school_error(fit), test$statistic, coef(series), strength$kp_lm)) {
    expect_match(lines, sprintf("%.4f", number), fixed = TRUE)
  }
  expect_match(lines, "Num. clusters +24")
})

test_that("a test's column follows `reference`", {
  cells <- table_cells(list(wild), reference = "normal")
  p <- wild$table$p.value[wild$table$reference == "normal"]
  expect_identical(cells[["p-value (normal)"]], format_p(p))
  expect_identical(cells[["95% confidence set"]], table_set(confint(wild, reference = "normal")))
  expect_false(cells[["95% confidence set"]] == table_cells(list(wild))[["95% confidence set"]])
  expect_refusal(with_table_reference(wild, reference = "chisq"), "`reference` must be one of")
})

test_that("a table can show every statistic and reference of a test", {
  skip_if_not_installed("modelsummary")
  test <- dwh_test(clean_formula, clean_data(), B = 19, seed = 1)
  shown <- modelsummary::modelsummary(
    list(test), "data.frame", reference = "all", statistic = "p.value", fmt = 6
  )
  rows <- shown[shown$part == "estimates" & shown$statistic == "estimate", ]
  expect_identical(rows$term, sprintf("%s (%s)", test$table$statistic, test$table$reference))
  expect_equal(as.numeric(rows[[4]]), test$table$value, tolerance = 1e-5)
})

# Tests and sets at levels next to 0 and 1.
d <- clean_data()
f <- clean_formula
levels <- c(1 - 1e-16, 0.05, 1e-17, 1e-300, 5e-324)

for_each_function("critical values rise as alpha falls, and p-values stay", function(name) {
  tables <- lapply(levels, function(alpha) call_linear(name, f, d, alpha = alpha)$table)
  critical <- do.call(cbind, lapply(tables, `[[`, "critical"))
  expect_true(all(critical[, -1] >= critical[, -length(levels)]))
  # The pretest's own level follows alpha, and may choose the other estimator.
  if (name == "pretest_t_test") tables <- tables[1:2]
  for (table in tables) expect_identical(table$p.value, tables[[2]]$p.value)
}, linear_tests)

test_that("the conditional critical value lies between those of chi-squared", {
  for (alpha in c(1e-17, 1e-300)) {
    bounds <- qchisq(alpha, 1:2, lower.tail = FALSE)
    critical <- clr_test(f, d, B = 0, alpha = alpha)$table$critical
    expect_gt(critical, bounds[1])
    expect_lt(critical, bounds[2])
    expect_equal(clr_test(y ~ x | z1, d, B = 0, alpha = alpha)$table$critical, bounds[1])
  }
})

test_that("sets grow to the whole line, even where the critical value overflows", {
  for (name in c("ar_test", "wild_ar_test", "k_test", "clr_test")) {
    for (rows in list(1:60, 1:6)) {
      for (alpha in c(1e-300, 5e-324)) {
        set <- call_linear(name, f, d[rows, ], alpha = alpha, draws = 0)$conf.set
        expect_identical(c(set), c(-Inf, Inf), label = paste(name, length(rows), alpha))
      }
    }
  }
})

test_that("sets at a level next to 0 are empty or all but single points", {
  for (name in c("ar_test", "wild_ar_test", "k_test", "clr_test", "wild_t_test")) {
    for (level in c(1e-300, 1e-12)) {
      set <- confint(call_linear(name, f, d, draws = 0), level = level)
      expect_lt(sum(set[, "upper"] - set[, "lower"]), 1e-5, label = name)
    }
  }
})

test_that("a diagnosis and a size check run at any alpha", {
  usual <- call_linear("iv_diagnose", f, d)
  for (alpha in range(levels)) {
    extreme <- call_linear("iv_diagnose", f, d, alpha = alpha)
    expect_identical(extreme$table$p.value, usual$table$p.value)
  }
  rates <- size_check(f, d, reps = 4, B = 0, alpha = 1e-300, seed = 1)$rate
  expect_identical(unique(rates), 0)
})

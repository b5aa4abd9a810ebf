local_quiet()

printout <- function(d) utils::capture.output(print(d))

expect_advice <- function(d, methods) {
  expect_identical(unname(d$advised), methods)
  shown <- printout(d)
  expect_lte(length(shown), 24)
  expect_identical(shown[1], strwrap(paste(d$advice, collapse = " "), 80)[1])
}

test_that("each rule meets its design", {
  expect_advice(diagnose(diagnosis_data(3, 0.6)), c("2sls", "wild_clr", "hansen", "wild_dwh"))
  expect_advice(diagnose(diagnosis_data(3, 0.02)), c(NA, "wild_clr", NA, "wild_dwh"))
  expect_advice(
    diagnose(diagnosis_data(40, 0.15)), c("hful", "leave_out_t", "jackknife_j", "wild_dwh")
  )
  expect_advice(
    diagnose(diagnosis_data(20, 0.15), cluster = ~id),
    c("leave_out", "leave_out_t", "leave_out_j", "wild_dwh")
  )
  expect_advice(
    diagnose(diagnosis_data(4, 0), cluster = rep_len(1:8, 300)), c(NA, "wild_ar", NA, "wild_dwh")
  )
})

test_that("irrelevant instruments among many controls get no estimate, and a set", {
  for (seed in 1:3) {
    d <- diagnose(diagnosis_data(100, 0, 500, seed, controls = 200), tests = "advised")
    expect_advice(d, c(NA, "leave_out_ar", NA, "wild_dwh"))
    expect_gt(nrow(confint(d)), 0)
  }
})

test_that("many controls rule out the jackknife's estimator and tests", {
  data <- diagnosis_data(40, 0.15, 400, controls = 100)
  d <- diagnose(data)
  expect_identical(trusted(d), c("leave_out", "wild_dwh", "leave_out_t", "leave_out_j"))
  fit <- iv_fit(y ~ w | x | z, data, "leave_out")
  row <- d$estimates[d$estimates$trusted, ]
  expect_equal(c(row$estimate, row$std.error^2), c(coef(fit)[["x"]], vcov(fit)["x", "x"]))
  expect_equal(confint(d), confint(leave_out_t_test(fit)))
  own <- leave_out_j_test(fit, B = 49, seed = 3)
  expect_equal(d$table$p.bootstrap[d$table$test == "leave_out_j"], own$p.value)
})

test_that("eight clusters get the wild t-test, and a warning about standard errors", {
  data <- transform(diagnosis_data(4, 0.6), id = rep_len(1:8, 300))
  d <- diagnose(data, cluster = ~id)
  expect_advice(d, c("2sls", "wild_t", "hansen", "wild_dwh"))
  expect_match(d$advice, "8 clusters.*too small.*wild_t_test", all = FALSE)
  own <- wild_t_test(y ~ w | x | z, data, cluster = ~id, B = 49, seed = 3)
  expect_equal(confint(d), confint(own))
})

test_that("twelve very strong instruments get 2SLS, and no jackknife", {
  expect_identical(
    trusted(diagnose(diagnosis_data(12, 1.5))), c("2sls", "wild_dwh", "hansen", "leave_out_t")
  )
})

test_that("a rejection of the instruments comes first", {
  d <- diagnose(transform(diagnosis_data(4, 0.6), y = y + 3 * z[, 1]))
  expect_match(printout(d)[1], "^The Hansen J test rejects")
})

test_that("groups are found in a formula or a matrix, under any coding", {
  d <- judge_cases()
  groups <- function(model, ...) iv_diagnose(model, ..., B = 0, tests = "advised")$features$dummies
  dummies <- model.matrix(~judge, d)[, -1]
  for (z in list(dummies, 3 * dummies[, 8:1], contr.poly(9)[d$judge, ], cbind(d$z, dummies))) {
    expect_true(groups(iv_matrices(d$y, d$x, z)))
  }
  expect_true(groups(y ~ w | x | ordered(judge), d))
  expect_false(groups(iv_matrices(d$y, d$x, cbind(d$z, d$w, d$size))))
  expect_false(groups(y ~ 1 | x | I(z > 0) + I(w > 0), d))
  judges <- iv_diagnose(judge_formula, d, B = 19, seed = 1)
  expect_identical(judges$table$test[judges$table$trusted], "leave_out_t")
  expect_match(judges$advice, "weighted average", all = FALSE)
})

for_each_judge_design("the effective units and the controls' share are literal", function(design) {
  features <- on_design(iv_diagnose, design, B = 0, tests = "advised")$features
  traces <- rowsum(diag(design$h), design$unit)
  expect_equal(features$units, sum(traces)^2 / sum(traces^2))
  controls <- diag(nrow(design$h)) - design$mw
  expect_equal(features$shrinkage, sum(design$own * design$h * controls) / sum(traces))
})

test_that("a series is cut into blocks for all but CLR", {
  data <- diagnosis_data(4, 0.6)
  d <- as_one_series(diagnose(data, hac = 4))
  expect_advice(d, c("2sls", "wild_clr", "hansen_blocks", "wild_dwh_blocks"))
  expect_identical(d$blocks, rep(1:30, each = 10))
  expect_equal(confint(d), confint(as_one_series(clr_test(y ~ w | x | z, data, hac = 4))))
  own <- hansen_test(y ~ w | x | z, data, cluster = d$blocks, B = 49, seed = 3)
  expect_equal(d$table$p.bootstrap[d$table$test == "hansen_blocks"], own$p.value)
  many <- diagnosis_data(20, 0.15)
  own <- leave_out_t_test(y ~ w | x | z, many, cluster = d$blocks)
  expect_equal(confint(as_one_series(diagnose(many, hac = 4))), confint(own))
})

test_that("two-way clusters get what needs nothing left out, or are told that nothing is valid", {
  two_way <- function(data, levels = 25, ...) {
    ways <- list(a = rep_len(seq_len(levels), nrow(data)), b = sample(2 * levels, nrow(data), TRUE))
    diagnose(data, cluster = as.data.frame(ways), ...)
  }
  expect_identical(two_way(diagnosis_data(12, 1.5))$advised[["coefficient"]], "wild_t")
  data <- diagnosis_data(4, 1, 600)
  data$v <- data$z[, 1] - data$z[, 2] + rnorm(600)
  several <- two_way(data, 60, formula = y ~ w | x + v | z)
  row <- several$estimates[several$estimates$trusted, ]
  expect_equal(c(confint(several)), c(row$estimate + row$std.error %o% qnorm(c(0.025, 0.975))))
  persistent <- as_one_series(diagnose(diagnosis_data(4, 0.6), hac = 200))
  for (d in list(two_way(diagnosis_data(30, 0)), persistent)) {
    expect_match(d$advice, "No confidence set is known to be valid", all = FALSE)
    expect_message(set <- confint(d), "No confidence set")
    expect_identical(c(set), c(-Inf, Inf))
  }
})

test_that("size_check() runs the advice, with clusters and absorbed effects", {
  data <- transform(diagnosis_data(20, 0.2, 200), cell = rep(1:10, each = 20))
  check <- size_check(
    y ~ w | x | z, data, reps = 120, B = 19, seed = 1, alpha = 0.2, cluster = ~id, absorb = ~cell,
    tests = c("advice", "leave_out_t")
  )
  advice <- check[check$test == "advice", ]
  expect_identical(advice$statistic, c("coefficient", "overidentification", "exogeneity"))
  expect_equal(advice$rate[1], check$rate[check$test == "leave_out_t"])
  expect_rate(advice$rate[2:3], 0.2, 120)
  expect_output(print(check), "exogeneity, % of true nulls rejected:\n +advice")
  expect_identical(size_points(check)$label[1:2], c("Leave-out t", "Advice: coefficient"))
})

test_that("the advice keeps its bounds in a small run of the simulation", {
  simulation <- new.env()
  for (part in c("designs", "trials")) {
    file <- system.file("simulations", sprintf("diagnosis-%s.R", part), package = "econboot")
    sys.source(file, simulation)
  }
  simulation$compared_samples <- 3
  grid <- modifyList(simulation$design_grid, list(rows = c("200" = 1)))
  rows <- lapply(1:10, simulation$run_design, seed = 1, samples = 40, grid = grid)
  results <- do.call(rbind, rows)
  expect_false(any(simulation$misses(results)))
  expect_gte(median(results$coverage), 0.94)
  expect_gte(mean(results$advised), 0.9)
})

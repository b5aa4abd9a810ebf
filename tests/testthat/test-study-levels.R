for (study in c("jackknife", "exogeneity", "pretest")) {
  test_that(paste(study, "gives at each of several levels what that level gives alone"), {
    run <- function(alpha, ...) {
      rejection_rates(study, n = c(40, 50), reps = 12, B = 19, alpha = alpha, seed = 1, ...)
    }
    rates <- run(c(0.6, 0.2), keep = TRUE)
    expect_identical(attr(rates, "alpha"), c(0.6, 0.2))
    kept <- attr(rates, "p.values")
    for (level in c(0.6, 0.2)) {
      alone <- run(level)
      expect_identical(tidy(rates[rates$alpha == level, names(alone)]), tidy(alone))
      p <- if (study == "jackknife") kept$p.value else kept$p.value[kept$alpha == level]
      expect_identical(colSums(matrix(p < level, 12)) / 12, alone$rate)
    }
    withr::local_pdf(NULL)
    expect_silent(plot(rates))
    expect_silent(plot(rates, against = "alpha"))
    expect_silent(plot(rates, type = "p.value"))
    path <- write_record(rates, withr::local_tempfile())
    expect_true(check_record(run(c(0.6, 0.2)), path))
  })
}

test_that("levels and `keep` are checked", {
  for (alpha in list(c(0.05, 1), numeric(), "0.05", NULL, c(0.1, NA))) {
    expect_refusal(rejection_rates("series", alpha = alpha), "`alpha` must be a number between")
  }
  expect_refusal(small_study(keep = "yes"), "`keep` must be TRUE or FALSE")
  expect_null(attr(small_study(), "p.values"))
})

test_that("a distance of zero changes nothing", {
  for (study in studies_with_distance) {
    run <- function(...) rejection_rates(study, n = 50, reps = 5, B = 9, seed = 1, keep = TRUE, ...)
    kept <- attr(run(distance = c(1, 0)), "p.values")
    expect_identical(kept$p.value[kept$distance == 0], attr(run(), "p.values")$p.value)
    data <- function(...) simulate_design(study, seed = 1, ...)
    expect_identical(data(distance = 0), data())
  }
  expect_refusal(rejection_rates("garch", distance = 1), "given `distance`")
  expect_refusal(rejection_rates("series", distance = 101), "`distance` must be")
})

test_that("a distance moves the outcome as the help says", {
  moved <- function(study, ...) {
    d <- simulate_design(study, ..., seed = 1)
    cbind(d, change = simulate_design(study, ..., distance = 0.5, seed = 1)$y - d$y)
  }
  with(moved("jackknife", K = 4), expect_equal(change, 0.5 * z4))
  with(moved("jackknife", K = 2), expect_equal(change, 0.5 * z1))
  with(moved("series"), expect_equal(change, -0.5 * x))
  with(moved("many_instruments"), expect_equal(change, -0.5 * x))
  design <- list("many_instruments", distance = 0.3, seed = 1)
  d <- do.call(simulate_design, design)
  invalid <- transform(d, y = y + 0.3 * (x + z1))
  tables <- list(ar_test(design_model(d), B = 0), sargan_test(design_model(invalid), B = 0))
  rates <- do.call(rejection_rates, c(design, reps = 1, B = 0, keep = TRUE))
  expected <- unlist(lapply(tables, function(test) test$table$p.value))
  expect_equal(attr(rates, "p.values")$p.value, expected)
})

test_that("the curves are the distributions of the kept p-values", {
  rates <- rejection_rates(
    "series",
    n = c(30, 40), distance = c(0.5, 0), reps = 20, B = 0, alpha = c(0.1, 0.3), seed = 1,
    keep = TRUE
  )
  rates <- subset(rates, reference == "normal")
  at <- function(curve, x) max(curve$y[curve$x <= x])
  curves <- rate_curves(rates, rate_parameters(rates), "p.value", NULL)
  expect_equal(vapply(curves$.curve, at, 0, 0.3), rates$rate[rates$alpha == 0.3])
  curves <- rate_curves(rates, rate_parameters(rates), "size_power", NULL)
  expect_identical(curves$distance, c(0.5, 0.5))
  point <- subset(rates, n == 40 & alpha == 0.3)$rate
  curve <- curves$.curve[[2]]
  expect_lt(min(abs(curve$y - point[1]) + abs(curve$x - point[2])), 1e-12)
  withr::local_pdf(NULL)
  before <- par("mfrow", "mar", "oma")
  expect_identical(expect_invisible(plot(rates, type = "size_power", xlim = c(0, 0.2))), rates)
  expect_identical(par("mfrow", "mar", "oma"), before)
  expect_refusal(plot(small_study(), type = "p.value"), "keep = TRUE")
  expect_refusal(plot(rates, type = "size_power", null = list(m = 1)), "`null` must name")
  expect_refusal(plot(rates, type = "size_power", null = list(n = 1)), "no row at n = 1")
  expect_refusal(plot(subset(rates, distance == 0), type = "size_power"), "All its rows")
  expect_refusal(plot(rates, null = list(n = 30)), "`null` must be NULL")
  expect_refusal(plot(rates, "n", type = "p.value"), "`against` must be NULL")
})

test_that("a piece in which every test is refused adds nothing", {
  piece <- function(instruments) {
    inputs <- list(
      study = "many_instruments", parameters = c(10, instruments, 0.2, 0.5), B = 0L, seed = 1L,
      first = 1L, count = 2L
    )
    task <- list(
      find = engine_p_values, procedure = "study", inputs = inputs, by_level = FALSE,
      alpha = c(0.1, 0.5), keep = TRUE
    )
    run_task(task, 1L)
  }
  empty <- piece(12)
  expect_true(nzchar(empty$failure))
  expect_length(empty$kept$ids, 0)
  counts <- add_counts(NULL, piece(3)$counts)
  expect_identical(add_counts(add_counts(NULL, empty$counts), piece(3)$counts), counts)
  expect_identical(add_counts(counts, empty$counts), counts)
})

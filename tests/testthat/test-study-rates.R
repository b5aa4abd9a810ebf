after_pretests <- function(d, ...) {
  after <- function(name) pretest_t_test(design_model(d), beta0 = 2, pretest = name, ...)$table
  do.call(rbind, lapply(c("T2", "T3", "T4", "DW1", "DW2", "DW3"), after))
}

# The table that the user-facing tests give on each study's data.
user_tests <- list(
  jackknife = function(d, ...) jackknife_j_test(design_model(d), ...)$table,
  many_instruments = function(d, ...) {
    rbind(ar_test(design_model(d), ...)$table, sargan_test(design_model(d), ...)$table)
  },
  series = function(d, ...) {
    naive <- partial_lm(y ~ x | z, d, degree = 10, bootstrap = "naive", ...)$table
    rbind(
      partial_lm(y ~ x | z, d, degree = 10, ...)$table,
      transform(naive[naive$reference == "percentile", ], reference = "naive")
    )
  },
  exogeneity = function(d, ...) rbind(dwh_test(design_model(d), ...)$table, after_pretests(d, ...)),
  pretest = function(d, ...) after_pretests(d, ..., pretest_reference = "bootstrap"),
  garch = function(d, ...) {
    common_garch_test(d, bootstrap = c("standard", "corrected", "continuous"), ...)$table
  }
)

for (study in names(user_tests)) {
  test_that(paste(study, "counts the rejections of the user-facing tests"), {
    weak <- study %in% c("exogeneity", "pretest")
    design <- c(list(study, n = 60, seed = 7), if (weak) list(lambda = 0.1))
    data <- lapply(1:4, function(r) do.call(simulate_design, c(design, replication = r)))
    for (alpha in c(0.2, 0.45, 0.7)) {
      tables <- lapply(data, function(d) {
        table <- user_tests[[study]](d, B = 19, alpha = alpha, seed = attr(d, "bootstrap_seed"))
        table[table$reference != "least_s", ]
      })
      rates <- do.call(rejection_rates, c(design, reps = 4, B = 19, alpha = alpha))
      expect_identical(rates$statistic, tables[[1]]$statistic)
      expect_identical(rates$reference, tables[[1]]$reference)
      expect_identical(rates$rate, rowMeans(sapply(tables, `[[`, "p.value") < alpha))
    }
  })
}

test_that("the pretest study has the data of the exogeneity study, and needs draws", {
  expect_identical(simulate_design("pretest", seed = 1), simulate_design("exogeneity", seed = 1))
  expect_refusal(rejection_rates("pretest", B = 0), "`B` must be above zero")
})

test_that("vectors make a grid, in which a design's rates are what they are alone", {
  rates <- small_study(rho = c(0.1, 0.1 + 0.2))
  expect_named(rates, c("n", "K", "a", "rho", "statistic", "reference", "rate", "se", "reps"))
  expect_identical(rates$K, rep(c(3L, 6L), each = 6))
  expect_identical(rates$se, sqrt(rates$rate * (1 - rates$rate) / 40))
  expect_identical(rates$rate[rates$rho > 0.2], small_study(rho = 0.3)$rate)
  expect_identical(small_study(threads = 1), small_study(threads = 2))
  expect_false(identical(small_study()$rate, small_study(seed = 2)$rate))
})

test_that("B = 0 gives the asymptotic tests on the same data", {
  rates <- function(draws) rejection_rates("series", reps = 30, B = draws, alpha = 0.4, seed = 1)
  expect_identical(rates(0)$reference, c("normal_uncorrected", "normal"))
  expect_identical(rates(0)$rate, rates(9)$rate[1:2])
})

test_that("rates that theory gives exactly come out", {
  rates <- rejection_rates("many_instruments", n = 40, l = 20, reps = 3000, B = 0, seed = 1)
  expect_rate(rate_of(rates, "AR", "F"), 0.05, 3000)
  expect_rate(rate_of(rates, "AR", "chisq"), 1 - pf(qchisq(0.95, 20) / 20, 20, 20), 3000)
  rates <- rejection_rates("series", n = 40, degree = 20, reps = 3000, B = 0, seed = 1)
  expect_rate(rate_of(rates, "x", "normal"), 2 * pt(-qnorm(0.975), 18), 3000)
})

test_that("bad arguments are refused with the rule", {
  refused <- function(pattern, ...) {
    expect_error(rejection_rates(...), pattern, class = "econboot_error")
  }
  refused("`study` must be one of")
  refused("`study` must be one of", "gmm")
  refused("takes `n`, `K`, `a`, `rho`.*given `k`", "jackknife", k = 5)
  refused("no name", "jackknife", 100)
  refused("by name and once", "series", n = 50, n = 60)
  refused("`rho` must be a number between -1 and 1", "jackknife", rho = c(0.5, 1))
  refused("`r2` must be at least 0", "many_instruments", r2 = NA_real_)
  refused("`n` must be one or more numbers", "series", n = "100")
  refused("`n` must be one or more numbers", "series", n = numeric())
  refused("`design` must be a whole number from 1 to 5", "garch", design = 6)
  refused("K = 45 and n = 40", "jackknife", n = c(40, 100), K = c(5, 45))
  refused("at most 10,000 designs", "jackknife", n = 100:300, a = 1:100)
  refused("`reps`", "series", reps = 0)
})

test_that("failed replications are counted out, with the reason", {
  line <- function(position, tested) {
    list(position = position, test = "a", rejected = 1L, tested = tested)
  }
  counts <- add_counts(add_counts(add_counts(NULL, line(100L, 5L)), line(0L, 4L)), line(100L, 5L))
  expect_identical(counts$position, c(0L, 100L))
  expect_identical(counts$tested, c(4L, 10L))
  state <- list(about = list(reps = 10L), counts = list(counts), failure = "The rule.\nMore.")
  expect_warning(report_failures(state), "The rule", class = "econboot_warning")
  state$counts[[1]]$tested <- c(0L, 0L)
  expect_error(report_failures(state), "The rule", class = "econboot_error")
})

test_that("progress is shown on request", {
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  expect_match(capture_messages(small_study(progress = TRUE)), "Replications", all = FALSE)
  expect_silent(small_study(progress = FALSE))
})

test_that("every study and any subset of it plots, and leaves the device as it was", {
  withr::local_pdf(NULL)
  before <- par("mfrow", "mar", "oma")
  for (study in names(user_tests)) {
    rates <- rejection_rates(study, n = c(40, 50), reps = 3, B = 9, seed = 1)
    expect_identical(expect_invisible(plot(rates)), rates)
  }
  part <- subset(small_study(), statistic == "T")
  expect_identical(attr(part, "alpha"), 0.5)
  expect_silent(plot(part, against = "rho", ylim = c(0, 100)))
  expect_identical(par("mfrow", "mar", "oma"), before)
  expect_error(plot(part, against = "l"), "against", class = "econboot_error")
  expect_error(plot(part[0, ]), "some rows", class = "econboot_error")
})

test_that("a user's study counts the rejections of its tests on its samples", {
  rates <- own_study(n = c(5, 8), shift = 0.2, keep = TRUE)
  expect_named(rates, c("n", "shift", "test", "statistic", "reference", "rate", "se", "reps"))
  expect_identical(rates$statistic, rep(c("t", "lower", "coin"), 2))
  p <- vapply(1:30, function(r) {
    t.test(simulate_design(shifted_normals, n = 8, shift = 0.2, seed = 1, replication = r))$p.value
  }, 0)
  expect_identical(subset(attr(rates, "p.values"), n == 8 & test == "t")$p.value, p)
  expect_identical(rates$rate[4], sum(p < 0.5) / 30)
})

test_that("exact tests have their size, over more than one stream", {
  rates <- own_study(tests = mean_tests["z"], reps = 2500, alpha = 0.1, keep = TRUE)
  expect_rate(rates$rate, 0.1, 2500)
  expect_false(anyDuplicated(subset(attr(rates, "p.values"), statistic == "lower")$p.value) > 0)
})

test_that("a replication's stream is a substream of L'Ecuyer's, wherever a piece starts", {
  withr::local_seed(1)
  local_generator()
  streams <- function(first, count) replication_streams(3L, list(n = 5), first, count)
  whole <- streams(1, 2003)
  expect_identical(streams(999, 1005), whole[999:2003])
  expect_identical(streams(2001, 1), whole[2001])
  expect_identical(whole[[2]], parallel::nextRNGSubStream(whole[[1]]))
  expect_identical(whole[[1001]], parallel::nextRNGStream(whole[[1]]))
})

test_that("rates depend on neither the grid, the other tests nor the caller's generator", {
  kept <- function(...) attr(own_study(..., keep = TRUE), "p.values")
  alone <- kept(n = 8L, shift = 0.3, tests = mean_tests["z"])$p.value
  tests <- c(u = function(y) runif(1), mean_tests)
  among <- kept(shift = c(0, 0.3), n = c(5, 8), tests = tests)
  expect_identical(subset(among, n == 8 & shift > 0 & test == "z")$p.value, alone)
  expect_identical(design_seed(1L, list(a = 0.1 + 0.2)), design_seed(1L, list(a = 0.3)))
  expected <- kept()
  withr::local_seed(1, .rng_kind = "Wichmann-Hill", .rng_normal_kind = "Kinderman-Ramage")
  expect_identical(kept(), expected)
  expect_false(any(kept(seed = 2)$p.value %in% expected$p.value))
})

test_that("the caller's generator is left as it was, seeded or not, and after an error", {
  withr::local_seed(1)
  before <- list(generator_state(), RNGkind())
  own_study()
  simulate_design(shifted_normals, seed = 1)
  expect_refusal(own_study(tests = list(a = identity)), "must return")
  expect_identical(list(generator_state(), RNGkind()), before)
  rm(".Random.seed", envir = globalenv())
  own_study()
  expect_identical(list(generator_state(), RNGkind()), list(NULL, before[[2]]))
})

test_that("the package's tests and fits give all their rows", {
  generator <- function(errors) {
    d <- data.frame(z = rnorm(40), w = rnorm(40), u = get(errors)(40))
    transform(d, x = z + u + rnorm(40), y = u)
  }
  tests <- list(
    ar = function(d) ar_test(y ~ x | z + w, d, B = 19), fit = function(d) iv_fit(y ~ x | z, d),
    series = function(d) partial_lm(y ~ x | w, d, degree = 2, B = 0),
    threads = function(d) getOption("econboot.threads") / 4
  )
  rates <- rejection_rates(
    generator,
    errors = c("rnorm", "rexp"), tests = tests, reps = 2, seed = 1, threads = 1, keep = TRUE
  )
  d <- simulate_design(generator, errors = "rexp", seed = 1, replication = 2)
  kept <- subset(attr(rates, "p.values"), errors == "rexp" & replication == 2)
  kept <- split(kept, kept$test)
  ar <- tests$ar(d)
  expect_identical(kept$ar$reference, ar$table$reference)
  expect_identical(kept$ar$p.value[!ar$simulated], ar$table$p.value[!ar$simulated])
  expect_identical(kept$fit$p.value, unname(coef(summary(tests$fit(d)))[, 4]))
  expect_identical(kept$series$p.value, tests$series(d)$table$p.value)
  expect_identical(kept$threads$p.value, 0.25)
})

test_that("errors are counted with their first message, and are no non-rejections", {
  tests <- list(
    some = function(y) if (y[1] > 0) stop("positive ", y[1]) else 0,
    never = function(y) stop("broken"), blank = function(y) NA,
    noisy = function(y) {
      message("chatter")
      warning("careful")
      1
    }
  )
  expect_warning(
    expect_no_message(rates <- own_study(tests = tests)), "errors.*broken.*30 warnings.*careful",
    class = "econboot_warning"
  )
  firsts <- vapply(1:30, function(r) {
    simulate_design(shifted_normals, seed = 1, replication = r)[1]
  }, 0)
  expect_identical(rates$test, names(tests))
  expect_identical(rates$rate, c(1, NA, NA, 0))
  expect_identical(rates$reps, c(sum(firsts <= 0), 0L, 0L, 30L))
  some <- subset(attr(rates, "problems"), test == "some")
  expect_identical(some$count, sum(firsts > 0))
  expect_identical(some$replication, which(firsts > 0)[1])
  expect_identical(some$message, paste0("positive ", firsts[some$replication]))
})

test_that("a failing generator costs its design, and a lack of memory stops the study", {
  expect_warning(rates <- own_study(n = c(-1, 5)), "30 errors.*`study` said")
  expect_identical(rates$reps, c(0L, 0L, 30L, 30L, 30L))
  expect_refusal(own_study(n = -1), "must give a p-value")
  short <- function(y) refuse("No room.", cause = "memory")
  expect_error(own_study(tests = list(a = short)), class = "econboot_memory_error")
})

test_that("p-values are matched by name when a test's names vary", {
  varying <- function(y) if (y[1] > 0) c(a = 0, b = 1) else c(b = 1)
  expect_warning(rates <- own_study(tests = list(v = varying)), "could not be computed")
  expect_identical(rates$rate, c(1, 0))
  expect_identical(rates$reps[2], 30L)
})

test_that("bad arguments and results of a user's study are refused", {
  returning <- function(value) own_study(tests = list(a = function(y) value))
  expect_refusal(returning(TRUE), "`tests\\$a` must return")
  expect_refusal(returning(NULL), "is NULL")
  expect_refusal(returning(lm(mpg ~ wt, mtcars)), "class lm")
  expect_refusal(returning(1.96), "1.96, which is not between")
  expect_refusal(returning(c(0.1, 0.2)), "name is missing")
  expect_refusal(rejection_rates(shifted_normals), "`tests` must be a list")
  expect_refusal(own_study(tests = list(t.test)), "name is missing")
  expect_refusal(own_study(m = 3), "takes `n`, `shift`.*given `m`")
  expect_refusal(own_study(n = list(1)), "numbers, strings or logical")
  expect_refusal(own_study(B = 99), "`B` must be given to each")
  expect_refusal(small_study(tests = mean_tests), "`tests` must be NULL")
  study <- function(...) rejection_rates(..., tests = mean_tests)
  expect_refusal(study(function(alpha) 1, alpha = 0.3), "called `alpha`")
  expect_refusal(study(function(rate) 1, rate = 3), "called `rate`")
  expect_refusal(study(function(s) 1, s = 3), "study = generator")
  expect_refusal(simulate_design(function(seed) 1, seed = 3), "called `seed`")
})

test_that("a checkpoint knows its functions, their helpers and their constants", {
  path <- withr::local_tempfile()
  scale <- 1
  helper <- function(n) scale * rnorm(n)
  y <- "not the sample"
  run <- function(tests = mean_tests) {
    generator <- function(n) {
      y <- helper(n)
      y
    }
    rejection_rates(generator, n = 5, tests = tests, reps = 9, seed = 1, checkpoint = path)
  }
  first <- run()
  y <- "still not"
  expect_identical(run(), first)
  expect_refusal(run(replace(mean_tests, "t", list(wilcox.test))), "differ in `tests\\$t`")
  scale <- 2
  expect_refusal(run(), "differ in `scale`")
  scale <- 1
  helper <- function(n) scale * rexp(n)
  expect_refusal(run(), "differ in `helper`")
  expect_refusal(small_study(checkpoint = path), "`study` is own, not jackknife")
})

test_that("free names are those read before they are set", {
  uses <- free_names(quote(function(a, b = k) {
    n <- n + a$field
    for (i in 1:n) own <- stats::sd(i)
    if (a) maybe <- 1
    calls <<- calls + 1
    fit(y ~ x, own[, 1], maybe)
  }))
  expect_identical(uses[uses != "call"], c(
    k = "value", n = "value", calls = "counter", y = "formula", x = "formula", maybe = "value"
  ))
  expect_identical(uses[["fit"]], "call")
})

# As a user's script is: everything is global, and a package is attached.
own_script <- quote({
  library(splines)
  spread <- 2
  draws <- list(normal = function(n) spread * rnorm(n))
  generator <- function(n) data.frame(z = rnorm(n), x = rnorm(n), y = draws$normal(n))
  tests <- list(
    ar = function(d) ar_test(y ~ x | ns(z, spread), d, B = 19),
    some = function(d) if (d$y[1] > 0) stop("at ", d$y[1]) else t.test(d$y)
  )
  run <- function(...) {
    suppressWarnings(rejection_rates(
      generator,
      n = c(20, 30), tests = tests, reps = 12, alpha = c(0.3, 0.6), seed = 1, keep = TRUE,
      threads = 1, ...
    ))
  }
})

test_that("rates are the same in one process, on two workers, and killed and resumed", {
  skip_if_not_installed("future")
  skip_on_os("windows")
  path <- withr::local_tempfile()
  expect_error(in_new_process(path = path, script = own_script, {
    eval(script)
    die <- quote(if (piece$design == 2) tools::pskill(Sys.getpid(), tools::SIGKILL))
    trace("add_piece", die, where = asNamespace("econboot"), print = FALSE)
    run(checkpoint = path)
  }), "crashed or was killed")
  expect_identical(saved_replications(path), 12)
  rates <- in_new_process(path = path, script = own_script, {
    eval(script)
    here <- run()
    future::plan("multisession", workers = 2)
    list(here = here, workers = run(), resumed = run(checkpoint = path))
  })
  expect_identical(unique(rates$here$reps[rates$here$test == "ar"]), 12L)
  expect_identical(rates$workers, rates$here)
  expect_identical(rates$resumed, rates$here)
})

test_that("a user's study has a progress bar, a record and plots", {
  rates <- own_study(shift = c(0, 1), keep = TRUE)
  path <- write_record(rates, withr::local_tempfile())
  expect_true(check_record(own_study(shift = c(0, 1)), path))
  expect_refusal(check_record(own_study(shift = c(0, 2)), path), "`shift")
  withr::local_pdf(NULL)
  expect_silent(plot(rates))
  expect_silent(plot(rates, type = "size_power", null = c(shift = 0)))
  expect_silent(plot(own_study()))
  named <- function(law) get(law)(9)
  laws <- rejection_rates(named, law = c("rnorm", "rexp"), tests = mean_tests, reps = 5, seed = 1)
  expect_silent(plot(laws))
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  expect_match(capture_messages(own_study(progress = TRUE)), "Replications", all = FALSE)
})

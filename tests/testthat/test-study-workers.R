test_that("real workers give the same rates, with the session's heap size", {
  skip_on_cran()
  skip_if_not_installed("future")
  check <- function() size_check(clean_formula, clean_data(), 12, 9, alpha = 0.5, seed = 1)
  expected <- list(study = small_study(), check = check())
  workers <- parallelly::makeClusterPSOCK(2, rscript_libs = .libPaths())
  withr::defer(parallel::stopCluster(workers))
  local_plan("cluster", workers = workers)
  withr::local_options(java.parameters = "-Xmx300m")
  expect_identical(small_study(), expected$study)
  expect_identical(check(), expected$check)
  heaps <- parallel::clusterEvalQ(workers, asNamespace("econboot")$run_engine("status")$heap_limit)
  expect_lte(max(unlist(heaps)), 300 * 2^20)
  expect_refusal(rejection_rates("jackknife", n = 1e7, K = 100), "heap is too small")
})

test_that("the loss of a worker loses nothing finished", {
  skip_if_not_installed("future")
  path <- withr::local_tempfile()
  # Each worker dies in its second piece: future may replace one that dies while it is idle.
  error <- in_new_process(path = path, study = small_study, {
    future::plan("multisession", workers = 2)
    die <- quote(if (task$inputs$first > 4) tools::pskill(Sys.getpid(), tools::SIGKILL))
    trace("work_on_task", die, where = asNamespace("econboot"), print = FALSE)
    tryCatch(study(checkpoint = path), error = identity)
  })
  expect_s3_class(error, "econboot_error")
  expect_match(conditionMessage(error), "worker failed.*resumes from")
  expect_gt(saved_replications(path), 0)
  expect_lt(saved_replications(path), 80)
  expected <- small_study()
  local_plan("multisession", workers = 2)
  expect_identical(small_study(checkpoint = path), expected)
})

test_that("a limit on globals that was set before the plan does not stop a study", {
  d <- clean_data()[rep(1:60, 100), ]
  check <- function() size_check(clean_formula, d, 4, 0, alpha = 0.5, seed = 1)
  expected <- check()
  withr::local_options(future.globals.maxSize = 5e4)
  local_plan("multisession", workers = 2)
  expect_identical(check(), expected)
})

test_that("a forked plan runs on threads, and forked workers refuse", {
  skip_on_os("windows")
  expected <- small_study()
  local_plan("multicore", workers = 2)
  expect_identical(small_study(), expected)
  forks <- parallel::makeForkCluster(1)
  withr::defer(parallel::stopCluster(forks))
  local_plan("cluster", workers = forks)
  expect_error(small_study(), "forked", class = "econboot_error")
})

test_that("an interrupt waits for the end of an exchange with a worker", {
  skip_on_cran()
  skip_on_os("windows")
  finished <- FALSE
  exchange <- function() {
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(0.05)
    finished <<- TRUE
  }
  expect_identical(tryCatch(uninterrupted(exchange()), interrupt = class)[1], "interrupt")
  expect_true(finished)
})

test_that("a worker with another version is refused", {
  expect_error(work_on_task(list(), 1, NULL, "0.0.1"), "same version", class = "econboot_error")
})

test_that("pieces cover each replication once, whatever the pace", {
  withr::local_seed(1)
  pending <- data.frame(design = c(1L, 1L, 3L), first = c(1L, 500L, 7L), last = c(90L, 2000L, 7L))
  queue <- piece_queue(pending, 3, 2)
  pieces <- list()
  while (!is.null(piece <- queue$take())) {
    queue$learn(piece, rexp(1), rexp(1, 20))
    pieces <- c(pieces, list(piece))
  }
  expect_identical(sum(vapply(pieces, range_size, 0)), range_size(pending))
  expect_identical(nrow(Reduce(remove_range, sample(pieces), pending)), 0L)
})

test_that("the pauses between looks at a job grow from future's interval", {
  withr::local_options(future.wait.interval = 0.5)
  expect_identical(vapply(c(0, 2, 100, 1e4), poll_pause, 0, 30), c(0.5, 0.5, 10, 30))
  expect_identical(poll_pause(100, 0.1), 0.5)
})

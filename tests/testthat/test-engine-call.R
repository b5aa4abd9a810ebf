wait_for_file <- function(path, process) {
  deadline <- Sys.time() + 60
  while (!file.exists(path) && process$is_alive() && Sys.time() < deadline) Sys.sleep(0.02)
}

for (starter in c("econboot", "another package")) {
  test_that(paste("Ctrl-C stops a long run in a JVM started by", starter), {
    skip_on_os("windows")
    ready <- withr::local_tempfile()
    process <- in_new_process(
      before = if (starter != "econboot") rJava::.jinit(),
      {
        first <- jackknife_j_test(f, d, B = 99, seed = 1)
        long <- iv_matrices(rnorm(5000), rnorm(5000), matrix(rnorm(2e5), 5000))
        file.create(ready)
        outcome <- tryCatch(jackknife_j_test(long, B = 5e6, threads = 2), interrupt = identity)
        again <- jackknife_j_test(f, d, B = 99, seed = 1)
        list(outcome = outcome, same = identical(first, again))
      },
      starter = starter, ready = ready, start = callr::r_bg
    )
    withr::defer(process$kill())
    wait_for_file(ready, process)
    Sys.sleep(0.5)
    process$interrupt()
    # Left alone, the run would take many minutes.
    process$wait(30000)
    seen <- process$get_result()
    expect_s3_class(seen$outcome, "interrupt")
    expect_true(seen$same)
  })
}

test_that("a fork is refused after Java started, whoever started it, and works before", {
  skip_on_os("windows")
  seen <- in_new_process(
    {
      run <- function(seed) tryCatch(jackknife_j_test(f, d, B = 9, seed = seed), error = identity)
      fork <- function() parallel::mclapply(1:2, run, mc.cores = 2)[[1]]
      before <- fork()
      rJava::.jinit()
      foreign <- fork()
      list(before = before, foreign = foreign, parent = run(1), own = fork())
    }
  )
  expect_identical(seen$before$draws, seen$parent$draws)
  for (error in seen[c("foreign", "own")]) {
    expect_s3_class(error, "econboot_error")
    expect_match(conditionMessage(error), "mclapply.*`threads`.*future")
  }
})

test_that("heap use and thread count stay flat over ten thousand calls", {
  seen <- in_new_process({
    inputs <- list(B = 1L, b = 1L, seed = 1L, n = 500L, fields = "rows")
    calls <- function(count) {
      for (k in seq_len(count)) econboot:::run_engine("resample_rows", inputs)
      for (k in seq_len(count / 100)) {
        jackknife_j_test(f, d, B = 49, threads = 2)
        try(jackknife_j_test(y ~ x | z1, d), silent = TRUE)
      }
      econboot_sitrep()
    }
    list(early = calls(200), late = calls(1e4))
  })
  expect_lt(seen$late$heap_used - seen$early$heap_used, 2^21)
  expect_lte(seen$late$live_threads - seen$early$live_threads, 3)
})

test_that("a progress bar shows only when it is asked for", {
  shown <- function(progress) {
    output <- withr::local_tempfile()
    in_new_process(
      {
        options(cli.progress_show_after = 0, cli.dynamic = FALSE, cli.progress_clear = FALSE)
        jackknife_j_test(f, d, B = 2e5, progress = progress)$B
      },
      progress = progress, start = function(...) callr::r(..., stdout = output, stderr = "2>&1")
    )
    paste(readLines(output), collapse = "\n")
  }
  expect_match(shown(TRUE), "Resampling.*[0-9]+%")
  expect_identical(shown(FALSE), "")
})

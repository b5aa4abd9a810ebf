# Runs `code` in a new R process under a limit of the shell, and returns its value or refusal.
under_ulimit <- function(limit, code, env = character()) {
  skip_on_cran()
  skip_if_not(file.exists("/proc/self/limits"), "limits are read from Linux's /proc")
  folder <- withr::local_tempdir()
  withr::local_dir(folder)
  script <- bquote({
    library(econboot)
    saveRDS(tryCatch(.(substitute(code)), econboot_error = identity), "value.rds")
  })
  writeLines(deparse(script), "script.R")
  paths <- paste(.libPaths(), collapse = .Platform$path.sep)
  # R's own needs would otherwise grow with the machine's cores.
  withr::local_envvar(c(R_LIBS = paths, R_TESTS = "", OPENBLAS_NUM_THREADS = 1, env))
  command <- paste("ulimit", limit, "&&", shQuote(file.path(R.home("bin"), "Rscript")), "script.R")
  expect_identical(system(command, timeout = 120), 0L)
  readRDS("value.rds")
}

expected <- jackknife_j_test(mpg ~ wt | hp + disp, mtcars, B = 9999, seed = 1)$draws

for (limit in c("-v 2500000", "-v 4000000", "-v 16000000", "-d 1000000")) {
  test_that(paste("many threads and a full heap leave R alive under ulimit", limit), {
    # As on a machine with many cores, each thread gets an arena.
    seen <- under_ulimit(limit, env = c(GLIBC_TUNABLES = "glibc.malloc.arena_max=512"), {
      test <- jackknife_j_test(mpg ~ wt | hp + disp, mtcars, B = 9999, seed = 1, threads = 200)
      large <- tryCatch(rejection_rates("jackknife", n = 1e7, K = 1000), error = conditionMessage)
      list(draws = test$draws, large = large)
    })
    expect_identical(seen$draws, expected)
    expect_match(seen$large, "heap is too small")
  })
}

test_that("a limit that Java cannot fit in is refused, and both remedies work", {
  error <- under_ulimit("-v 1300000", iv_fit(mpg ~ wt | hp, mtcars))
  expect_s3_class(error, "econboot_error")
  expect_match(error$message, "allows this process 1,270 MiB.*MALLOC_ARENA_MAX=1")
  advised <- sub(".*under `ulimit (-v [0-9]+)`.*", "\\1", error$message)
  expect_s3_class(under_ulimit(advised, iv_fit(mpg ~ wt | hp, mtcars)), "iv_fit")
  frugal <- under_ulimit("-v 1300000", iv_fit(mpg ~ wt | hp, mtcars), c(MALLOC_ARENA_MAX = 1))
  expect_s3_class(frugal, "iv_fit")
})

test_that("under a limit, a user's heap size is honoured if it fits and refused if not", {
  seen <- under_ulimit("-v 4000000", lapply(c("-Xmx3g", "-Xmx1500m"), function(size) {
    options(java.parameters = size)
    econboot_sitrep()
  }))
  expect_match(seen[[1]]$problem, "3,072 MiB.*ulimit -v.*at most `-Xmx[0-9]+m`")
  expect_equal(seen[[2]]$heap_limit / 2^20, 1500, tolerance = 0.05)
})

test_that("a call is refused once R has filled the room that Java needs", {
  error <- under_ulimit("-v 2500000", {
    iv_fit(mpg ~ wt | hp, mtcars)
    room <- econboot:::room_under(econboot:::memory_limits()[[1]])
    filling <- raw((room - 40) * 2^20)
    iv_fit(mpg ~ wt | hp, mtcars)
  })
  expect_match(error$message, "too little memory left.*ulimit -v")
})

test_that("limits and heap sizes are read in every spelling", {
  limits <- memory_limits(c(
    "Max data size             unlimited            unlimited            bytes",
    "Max address space         4194304000           unlimited            bytes"
  ))
  expect_identical(vapply(limits, `[[`, 0, "size"), 4000)
  expect_length(memory_limits(character()), 0)
  sizes <- list(
    "-Xmx2G", "-Xmx2048m", "-Xmx2147483648", "-XX:MaxHeapSize=2097152k", "-Xms2g",
    c("-Xmx512m -Da=b", "-Xss1m -Xmx2g")
  )
  for (size in sizes) expect_identical(chosen_heap(size), 2048)
  for (size in list(NULL, "", "-Xmx2gigabytes")) expect_identical(chosen_heap(size), NA_real_)
})

heap <- function(...) econboot::econboot_sitrep()$heap_limit

in_futures <- function(count) {
  future::value(lapply(seq_len(count), function(k) future::future(heap())))
}

# Runs `code` in a new process. It gives workers' heaps, which become shares of that process's own.
heap_shares <- function(code) {
  skip_if_not(file.exists("/proc/self/cmdline"), "workers are counted in Linux's /proc")
  skip_if_not_installed("future")
  helpers <- lapply(list(heap = heap, in_futures = in_futures), `environment<-`, globalenv())
  do.call(in_new_process, c(bquote(unlist(.(substitute(code))) / heap()), helpers))
}

test_that("the workers of a user's own futures share one heap's worth of memory", {
  shares <- heap_shares({
    future::plan("multisession", workers = I(3))
    in_futures(3)
  })
  expect_equal(shares, rep(1 / 3, 3), tolerance = 0.05)
})

test_that("so do the workers of a study, and forks", {
  shares <- heap_shares({
    future::plan("multisession", workers = 2)
    rejection_rates("jackknife", n = 30, K = 3, reps = 8, B = 0, seed = 1)
    in_futures(2)
  })
  expect_equal(shares, rep(1 / 2, 2), tolerance = 0.05)
  shares <- heap_shares(parallel::clusterCall(parallel::makeForkCluster(2), heap))
  expect_equal(shares, rep(1 / 2, 2), tolerance = 0.05)
})

test_that("a sequential future is no worker", {
  expect_equal(heap_shares(in_futures(1)), 1)
  expect_identical(future::value(future::future(worker_count())), 1)
})

test_that("nor is a process that has run one, whatever `mc.cores` is", {
  skip_if_not_installed("future")
  counts <- in_new_process({
    options(mc.cores = 1)
    count <- function() asNamespace("econboot")$worker_count()
    c(future::value(future::future(count())), count())
  })
  expect_identical(counts, c(1, 1))
})

test_that("a worker that cannot see the others assumes one for each core", {
  skip_if_not_installed("future")
  counts <- in_new_process({
    future::plan("multisession", workers = 2)
    future::value(future::future({
      own <- asNamespace("econboot")
      hidden <- list2env(list(commandArgs = function() "R"), parent = own)
      c(`environment<-`(own$count_siblings, hidden)(), own$machine_cores())
    }))
  })
  expect_identical(counts[1], counts[2])
})

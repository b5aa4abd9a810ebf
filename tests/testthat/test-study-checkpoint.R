test_that("an interrupted study keeps its finished pieces and runs only the rest", {
  skip_on_cran()
  skip_on_os("windows")
  path <- file.path(withr::local_tempdir(), "study")
  interrupted <- local({
    at_piece(2, function() tools::pskill(Sys.getpid(), tools::SIGINT))
    tryCatch({
      small_study(checkpoint = path, reps = 400)
      Sys.sleep(5)
    }, interrupt = function(condition) TRUE)
  })
  expect_true(interrupted)
  expect_gt(saved_replications(path), 0)
  expect_lt(saved_replications(path), 800)
  expect_identical(small_study(checkpoint = path, reps = 400), small_study(reps = 400))
  expect_identical(saved_replications(path), 800)
  expect_identical(dir(dirname(path), all.files = TRUE, no.. = TRUE), "study")
})

test_that("saved counts are used, not computed again", {
  path <- withr::local_tempfile()
  small_study(checkpoint = path)
  state <- read_checkpoint(path)
  state$counts[[1]]$rejected[] <- 0L
  write_checkpoint(state, path)
  expect_identical(small_study(checkpoint = path)$rate[1:3], c(0, 0, 0))
})

test_that("a call without a seed resumes with the file's", {
  path <- withr::local_tempfile()
  file.create(path)
  withr::local_seed(1)
  first <- small_study(checkpoint = path, seed = NULL)
  expect_identical(small_study(checkpoint = path, seed = NULL), first)
})

test_that("another study's file is refused and left alone", {
  path <- withr::local_tempfile()
  small_study(checkpoint = path)
  before <- tools::md5sum(path)
  refused <- function(call, pattern) expect_error(call, pattern, class = "econboot_error")
  refused(small_study(checkpoint = path, seed = 2), "another study: its `seed` is 1, not 2")
  refused(small_study(checkpoint = path, reps = 41), "`reps` is 40, not 41")
  refused(small_study(checkpoint = path, rho = c(0.5, 0.6)), "`rho` is 0.5, not 0.5, 0.6")
  refused(rejection_rates("series", checkpoint = path), "`study` is jackknife, not series")
  refused(size_check(clean_formula, clean_data(), checkpoint = path), "not size_check")
  expect_identical(tools::md5sum(path), before)
})

test_that("a damaged or foreign file is refused", {
  path <- withr::local_tempfile()
  whole <- small_study(checkpoint = path)
  bytes <- readBin(path, "raw", 1e5)
  refused <- function(pattern) {
    expect_error(small_study(checkpoint = path), pattern, class = "econboot_error")
  }
  writeBin(utils::head(bytes, length(bytes) / 2), path)
  refused("damaged")
  writeLines("n,rate", path)
  refused("not a checkpoint")
  saveRDS(whole, path)
  refused("not a checkpoint")
  writeBin(replace(bytes, 21, as.raw(2)), path)
  refused("later version")
  writeBin(c(bytes, as.raw(0)), path)
  refused("is damaged")
  for (at in c(22:34, seq(40, length(bytes), by = 97))) {
    writeBin(replace(bytes, at, xor(bytes[at], as.raw(4))), path)
    refused("is damaged")
  }
})

test_that("a checkpoint's place is checked before any work", {
  for (path in list(tempdir(), file.path(tempfile(), "a.rds"), TRUE, NA_character_)) {
    expect_error(small_study(checkpoint = path), "`checkpoint` must", class = "econboot_error")
  }
})

test_that("a checkpoint that can no longer be written stops the study", {
  folder <- withr::local_tempdir()
  at_piece(1, function() unlink(folder, recursive = TRUE))
  expect_refusal(small_study(checkpoint = file.path(folder, "study")), "could not be written")
})

# Written by version 0.1.0, and stopped in its second design.
test_that("a file of the first format still resumes", {
  path <- withr::local_tempfile()
  file.copy(test_path("fixtures", "version-1.checkpoint"), path, copy.mode = FALSE)
  expect_lt(saved_replications(path), 80)
  expect_identical(small_study(checkpoint = path), small_study())
})

test_that("a resumed study takes a number from R's generator, as its first run did", {
  path <- withr::local_tempfile()
  script <- function() list(small_study(checkpoint = path, seed = NULL), runif(1))
  first <- withr::with_seed(1, script())
  expect_identical(withr::with_seed(1, script()), first)
})

test_that("levels and kept p-values resume, and belong to their study", {
  path <- withr::local_tempfile()
  run <- function(..., alpha = c(0.2, 0.5)) {
    rejection_rates("series", n = 30, reps = 40, B = 9, alpha = alpha, seed = 1, threads = 1, ...)
  }
  local({
    at_piece(2, function() stop("cut"))
    expect_error(run(checkpoint = path, keep = TRUE), "cut")
  })
  expect_identical(saved_replications(path), 2)
  expect_refusal(run(checkpoint = path), "`keep` is TRUE, not")
  expect_refusal(run(checkpoint = path, keep = TRUE, alpha = 0.2), "`alpha` is 0.2, 0.5, not 0.2")
  expect_identical(run(checkpoint = path, keep = TRUE), run(keep = TRUE))
})

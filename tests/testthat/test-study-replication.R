run_script <- function(paper, ...) {
  skip_on_cran()
  script <- system.file("replication", paste0(paper, ".R"), package = "econboot")
  session <- new.env()
  session$commandArgs <- function(...) flags # nolint: object_name_linter.
  session$source <- function(file) sys.source(file, session)
  flags <- c(...)
  withr::local_dir(withr::local_tempdir())
  output <- capture.output(sys.source(script, session))
  list(output = output, files = list.files(recursive = TRUE))
}

test_that("every published rate finds its own among ours", {
  published <- c("wang-2012" = 144, "wang-2021" = 24, "doko-tchatoka-2014" = 480)
  for (paper in names(published)) {
    output <- run_script(paper, "--reps=1")$output
    counts <- as.numeric(sub("^Of ([0-9]+).*", "\\1", grep("^Of ", output, value = TRUE)))
    expect_identical(sum(counts), published[[paper]])
    expect_false(any(grepl("NA", output)))
  }
})

test_that("the papers with figures have them drawn", {
  skip_if_not(capabilities("png"))
  expect_setequal(
    run_script("wang-2020", "--reps=1")$files,
    c("wang-2020.csv", "wang-2020-figure-1.png", "wang-2020-figure-2.png")
  )
  garch <- run_script(
    "dovonon-goncalves-2014", "--quick", "--reps=2", "--designs=1", "--checkpoints=a"
  )
  expect_setequal(
    garch$files,
    c(
      "dovonon-goncalves-2014.csv", "dovonon-goncalves-2014-figure-1.png",
      "a/garch-1-1000-2.checkpoint", "a/garch-1-2000-2.checkpoint"
    )
  )
  expect_match(garch$output, "standard.*about 8", all = FALSE)
  expect_error(run_script("wang-2012", "--fast"), "The flags are")
})

test_that("the stored rates give the page's GARCH table and all its figures", {
  skip_if_not(capabilities("png"))
  folder <- system.file("replication", package = "econboot")
  page <- readLines(file.path(folder, "README.md"), encoding = "UTF-8")
  garch <- run_script("dovonon-goncalves-2014", "--stored")
  expect_identical(setdiff(grep("^[|]", garch$output, value = TRUE), page), character())
  figures <- c(garch$files, run_script("wang-2020", "--stored")$files)
  expect_length(figures, 7)
  expect_setequal(figures, list.files(file.path(folder, "results"), "png$"))
  for (figure in figures) expect_match(page, figure, fixed = TRUE, all = FALSE)
})

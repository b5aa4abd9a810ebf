# Lints all R code. The package must be installed, so that its own functions are known.
files <- list.files(
  c("R", "tests", "inst", "tools", "vignettes"), "[.](R|Rmd)$",
  recursive = TRUE, full.names = TRUE
)

# Tests also see testthat and their helpers.
library(testthat)
helpers <- attach(NULL, name = "helpers")
invisible(source_test_helpers("tests/testthat", env = helpers))

# The benchmark's files see each other.
for (file in grep("^inst/benchmarks/(?!run)", files, perl = TRUE, value = TRUE)) {
  sys.source(file, helpers)
}

lint <- lintr::lint
lints <- parallel::mclapply(files, lint, mc.cores = parallelly::availableCores("multicore"))
for (found in Filter(length, lints)) print(found)
cat(sum(lengths(lints)), "lints in", length(files), "files\n")
quit(status = as.integer(sum(lengths(lints)) > 0))

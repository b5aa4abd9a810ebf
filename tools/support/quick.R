# Runs every test file that slow-tests.txt does not name, on all cores. Install the package first.
slow <- grep("^#", readLines("tools/support/slow-tests.txt"), value = TRUE, invert = TRUE)
Sys.setenv(TESTTHAT_PARALLEL = "true", NOT_CRAN = "true")
options(Ncpus = parallelly::availableCores())
testthat::test_dir(
  "tests/testthat", sprintf("^(%s)$", paste(slow, collapse = "|")), reporter = "check",
  package = "econboot", load_package = "installed", invert = TRUE
)

# The engine's Catalogue of tests. tools/build copies it to a file, so that saved results print
# without Java.

catalogue_cache <- new.env(parent = emptyenv())

# One row for each test, in the order of size_check().
test_catalogue <- function() {
  if (is.null(catalogue_cache$tests)) {
    tests <- utils::read.csv(system.file("catalogue.csv", package = "econboot", mustWork = TRUE))
    catalogue_cache$tests <- structure(tests, row.names = tests$test)
  }
  catalogue_cache$tests
}

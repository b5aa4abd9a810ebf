# AER and ivreg share a class, and once ivreg is loaded its methods misread AER's fits. So a test
# that calls methods on a peer's fit takes it from ivreg, where that is installed.
peer_ivreg <- function(formula, data) {
  package <- if (nzchar(system.file(package = "ivreg"))) "ivreg" else "AER"
  testthat::skip_if_not_installed(package)
  getExportedValue(package, "ivreg")(formula, data = data)
}

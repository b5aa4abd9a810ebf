# The wages as a panel of 24 towns over 10 years, with the faults that real data have.
panel_data <- function() {
  d <- wage_data()
  d$unit <- rep(1:24, each = 10)
  d$year <- rep(2001:2010, 24)
  d$age[c(3, 77)] <- NA
  d$pop[5] <- 0
  d$town[c(9, 10)] <- c(98, 99)
  d
}

# feols() with the caller's variables, and without its notes.
quiet_feols <- function(...) {
  testthat::skip_if_not_installed("fixest")
  call <- match.call()
  call[[1]] <- quote(fixest::feols)
  suppressMessages(eval(call, parent.frame()))
}

# The same rows, estimates, errors and residuals, under fixest's names.
expect_as_feols <- function(theirs, ours = suppressMessages(iv_fit(theirs)), factor = 1) {
  names <- sub("^fit_", "", names(coef(theirs)))
  testthat::expect_identical(nobs(ours), nobs(theirs))
  testthat::expect_equal(unname(coef(ours)[names]), unname(coef(theirs)), tolerance = 1e-6)
  testthat::expect_equal(
    as.vector(factor * vcov(ours)[names, names]), as.vector(vcov(theirs)), tolerance = 1e-6
  )
  testthat::expect_equal(unname(residuals(ours)), unname(residuals(theirs)), tolerance = 1e-5)
  invisible(ours)
}

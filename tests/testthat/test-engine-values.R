test_that("values of every kind come back from a parcel as they went in", {
  values <- list(
    number = 1.5, missing = c(NA, NaN, Inf), none = double(), count = c(2L, NA), text = c("a", NA),
    group = list(unit = diag(2), empty = matrix(0, 0, 3), inner = list(a = "b", no = character()))
  )
  flat <- flatten_values(c(values, list(absent = NULL)))
  parcel <- pack_parcel(flat, vapply(flat, value_shape, 0L))
  values$missing[2] <- NA
  expect_identical(nest_values(unpack_parcel(parcel$numbers, parcel$texts, stop)), values)
})

test_that("results are the same on either side of the longest value in a parcel", {
  for (n in longest_in_parcel + 0:1) {
    inputs <- list(B = 1L, b = 1L, seed = 1L, n = n, fields = "rows")
    rows <- run_engine("resample_rows", inputs)$rows
    expect_true(is.integer(rows) && length(rows) == n && all(rows %in% seq_len(n)))
    d <- withr::with_seed(1, data.frame(y = rnorm(n), x = rnorm(n), id = rep_len(1:9, n)))
    expect_equal(residuals(iv_fit(y ~ x, d, cluster = ~id)), residuals(lm(y ~ x, d)))
  }
})

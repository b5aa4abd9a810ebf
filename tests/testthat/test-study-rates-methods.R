series_rates <- function(..., draws = 9, seed = 1) {
  rejection_rates("series", ..., reps = 6, B = draws, seed = seed)
}

test_that("studies with the same settings bind as data frames do", {
  parts <- list(a = series_rates(n = 30), b = series_rates(n = 40))
  bound <- do.call(rbind, parts)
  plain <- do.call(rbind.data.frame, parts)
  expect_identical(tidy(bound), tidy(plain))
  expect_mapequal(attributes(bound), attributes(plain))
  expect_identical(tidy(rbind(NULL, parts$a, parts$b)), tidy(series_rates(n = c(30, 40))))
  expect_identical(nrow(rbind(parts$a, as.data.frame(parts$b))), nrow(bound))
})

test_that("settings that differ become columns, and a record states each", {
  first <- series_rates()
  second <- series_rates(draws = 19, seed = 2, alpha = 0.1)
  bound <- rbind(first, second)
  rows <- c(nrow(first), nrow(second))
  expect_identical(bound$B, rep(c(9L, 19L), rows))
  expect_identical(bound$seed, rep(1:2, rows))
  expect_identical(bound$alpha, rep(c(0.05, 0.1), rows))
  expect_identical(bound$rate, c(first$rate, second$rate))
  expect_identical(tidy(rbind(bound, first))$B, c(bound$B, rep(9L, rows[1])))
  expect_identical(record_of(bound)$options$B, c(9L, 19L))
  expect_identical(record_of(subset(bound, B == 19))$seed, 2L)
  path <- write_record(bound, withr::local_tempfile())
  expect_true(check_record(bound, path))
  other <- rbind(first, series_rates(draws = 19, seed = 3, alpha = 0.1))
  expect_refusal(check_record(other, path), "seed")
  withr::local_pdf(NULL)
  expect_silent(plot(bound, against = "B"))
})

test_that("different studies bind, with their kept p-values", {
  bound <- rbind(
    series_rates(keep = TRUE), own_study(shift = 1, alpha = c(0.05, 0.2), keep = TRUE),
    series_rates(distance = 1, keep = TRUE)
  )
  expect_identical(unique(bound$study), c("series", "own"))
  expect_identical(unique(bound$distance), c(0, NA, 1))
  expect_identical(nrow(attr(bound, "p.values")), sum(bound$reps))
  expect_true(check_record(bound, write_record(bound, withr::local_tempfile())))
  withr::local_pdf(NULL)
  expect_silent(plot(bound))
  expect_silent(plot(bound, type = "p.value"))
  expect_silent(plot(subset(bound, study == "series"), type = "size_power"))
})

test_that("parts of one study bind with their own p-values only", {
  rates <- series_rates(n = c(30, 40), keep = TRUE)
  bound <- rbind(subset(rates, n == 30), subset(rates, n == 40))
  expect_identical(attr(bound, "p.values"), attr(rates, "p.values"))
  rates <- series_rates(alpha = c(0.1, 0.2), keep = TRUE)
  bound <- rbind(subset(rates, alpha == 0.1), subset(rates, alpha == 0.2))
  expect_identical(nrow(attr(bound, "p.values")), sum(bound$reps))
})

test_that("tidy() gives the table alone", {
  rates <- series_rates(keep = TRUE)
  expect_setequal(names(attributes(tidy(rates))), c("names", "row.names", "class"))
  expect_s3_class(tidy(rates), "tbl_df")
  expect_identical(tidy(rates)$rate, rates$rate)
  expect_refusal(tidy(rates, conf.int = TRUE), "no `conf.int`")
})

d <- clean_data()
f <- clean_formula

run <- function(data = d, ..., seed = 1) ar_test(f, data, B = 99, seed = seed, threads = 1, ...)

local_record <- function(result, frame = parent.frame()) {
  write_record(result, withr::local_tempfile(fileext = ".json", .local_envir = frame))
}

file_bytes <- function(path) readBin(path, "raw", file.size(path))

test_that("a record is JSON with the options, the seed and every digit", {
  skip_if_not_installed("jsonlite")
  test <- run(beta0 = 1 / 3)
  record <- jsonlite::read_json(local_record(test), simplifyVector = TRUE)
  expect_identical(record[c("format_version", "procedure", "seed")], list(
    format_version = 1L, procedure = "ar_test", seed = 1L
  ))
  expect_identical(record$package_version, as.character(packageVersion("econboot")))
  expect_identical(record$options[c("beta0", "B")], list(beta0 = 1 / 3, B = 99L))
  expect_identical(record$data$fingerprint, test$fingerprint)
  expect_identical(record$results$table, test$table)
})

test_that("a fresh result agrees despite rounding, storage and threads", {
  path <- local_record(run())
  expect_true(check_record(ar_test(f, signif(d, 15), B = 99, seed = 1, threads = 2), path))
  x <- d$x
  matrices <- iv_matrices(d$y, x, Matrix::Matrix(cbind(d$z1, d$z2), sparse = TRUE), d$w)
  expect_true(check_record(ar_test(matrices, B = 99, seed = 1), path))
  expect_true(check_record(k_test(f, d, B = 0, seed = 2), local_record(k_test(f, d, B = 0))))
})

test_that("other data are named by their role", {
  path <- local_record(run())
  roles <- c(y = "response", x = "endogenous", w = "controls", z2 = "instruments")
  for (column in names(roles)) {
    changed <- d
    changed[17, column] <- d[17, column] + 1e-6
    expect_refusal(check_record(run(changed), path), paste0("data[.].*in: ", roles[column], "[.]"))
  }
  expect_refusal(check_record(run(d[c(2, 1, 3:60), ]), path), "its data[.].*order of rows")
  expect_refusal(check_record(run(transform(d, z1 = 10 * z1)), path), "in: instruments")
  expect_refusal(check_record(run(d[-1, ]), path), "60 in the record, and 59 now")
  expect_refusal(check_record(run(weights = d$g), path), "in: weights")
  robust <- function(...) iv_fit(f, d, vcov = "HC1", ...)
  expect_refusal(check_record(robust(cluster = ~g), local_record(robust())), "in: clusters")
})

test_that("other options, seeds and procedures are named", {
  path <- local_record(run(seed = 2e9))
  differs <- function(result, pattern) expect_refusal(check_record(result, path), pattern)
  differs(run(seed = 2e9 + 1), "its options.*`seed` is 2000000000 in the record, and 2000000001")
  differs(run(seed = 2e9, beta0 = 2, alpha = 0.1), "`beta0` is 0.0 in .* 2.0 now.*`alpha`")
  differs(run(d[-1, ]), "its data and options")
  differs(iv_fit(f, d), "its procedure.*ar_test.*iv_fit")
  rates <- function(...) rejection_rates("many_instruments", rho = 0, reps = 5, B = 0, ...)
  path <- local_record(rates(l = 10, seed = 1))
  differs(rates(l = 10, seed = 2), "its options.*`seed`")
  differs(rates(l = 11, seed = 1), "its options.*`l`")
})

test_that("other numbers are named by their place", {
  test <- run()
  path <- local_record(test)
  test$table$value <- test$table$value * (1 + 1e-9)
  expect_true(check_record(test, path))
  test$table$critical[1] <- test$table$critical[1] * (1 + 1e-5)
  expect_refusal(check_record(test, path), "its numbers.*`table\\[AR, chisq\\]\\$critical`")
  test$table[c("value", "critical")] <- NA_real_
  expect_refusal(check_record(test, path), "NA now.*There are [0-9]+ more")
})

test_that("missing and infinite numbers and empty sets are kept", {
  weak <- ar_test(y ~ x | g, d, B = 0)
  empty <- ar_test(y ~ x | z1 + z2 + w + u, d, B = 0)
  aliased <- suppressMessages(iv_fit(y ~ w + I(2 * w) | x | z1, d))
  expect_match(readLines(local_record(weak)), "\"-Inf\"", all = FALSE)
  expect_match(readLines(local_record(empty)), "\"conf.set\": []", fixed = TRUE, all = FALSE)
  expect_match(readLines(local_record(aliased)), "\"estimate\": null", all = FALSE)
  for (result in list(weak, empty, aliased)) expect_true(check_record(result, local_record(result)))
})

test_that("names with quotes and accents stay text, in any locale", {
  skip_if_not_installed("jsonlite")
  levels <- c("a", "caf\u00e9 \"noir\"", "\\n.<b>", "1e5", "\U0001F600", "null")
  d$kind <- factor(levels[d$g], levels)
  fit <- iv_fit(y ~ kind | x | z1, d)
  path <- local_record(fit)
  terms <- jsonlite::read_json(path, simplifyVector = TRUE)$results$coefficients$term
  expect_identical(terms, names(coef(fit)))
  agrees <- in_new_process(
    {
      # As read.csv() leaves them.
      Encoding(levels) <- "unknown"
      d$kind <- factor(levels[d$g], levels)
      check_record(iv_fit(y ~ kind | x | z1, d), path)
    },
    levels = levels, path = path, env = c(LC_ALL = "C")
  )
  expect_true(agrees)
})

test_that("a record reads after an editor has saved it", {
  fit <- iv_fit(y ~ kind | x | z1, transform(d, kind = ifelse(g > 3, "\u00e9", "a")))
  path <- local_record(fit)
  text <- paste0(readLines(path, encoding = "UTF-8"), "\r\n", collapse = "")
  save_as <- function(text, encoding) {
    writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], path)
    path
  }
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE")) {
    for (mark in c("", "\ufeff")) {
      expect_true(check_record(fit, save_as(paste0(mark, text), encoding)))
    }
  }
  expect_refusal(check_record(fit, save_as(text, "latin1")), "save it as UTF-8")
})

test_that("a truncated, foreign or newer file is refused", {
  test <- run()
  path <- local_record(test)
  bytes <- file_bytes(path)
  text <- rawToChar(bytes)
  refused <- function(content, pattern) {
    writeBin(if (is.raw(content)) content else charToRaw(content), path)
    expect_refusal(check_record(test, path), pattern)
  }
  for (size in c(40, 200, 1001, length(bytes) - 2)) refused(bytes[1:size], "cut short")
  refused(raw(), "is empty")
  refused(strrep(text, 2), "damaged")
  for (foreign in c("x,y\n1,2\n", "{\"a\": 1}", "[1]", "null", strrep("[", 1e4))) {
    refused(foreign, "not an econboot record")
  }
  refused(memCompress(serialize(test, NULL)), "not a record")
  refused(sub("_version\": 1", "_version\": 2", text), "newer release.*version 2.*Update")
  refused(sub("_version\": 1", "_version\": \"one\"", text), "no valid \"format_version\"")
  refused(sub("\"results\"", "\"other\"", text), "lacks \"results\"")
  refused(sub("\"table\"", "\"other\"", text), "`table` is absent in the record")
})

test_that("a large file of another kind is no record, whatever the heap", {
  path <- withr::local_tempfile()
  numbers <- paste0("[", strrep("1,", 1.4e7), "1]")
  said <- function(text, heap) {
    writeLines(text, path)
    in_new_process(path = path, heap = heap, before = options(java.parameters = heap), {
      tryCatch(check_record(iv_fit(f, d), path), econboot_error = conditionMessage)
    })
  }
  expect_match(said(numbers, "-Xmx32m"), "not an econboot record.*28,000,004 bytes")
  # As a tree this would take a gigabyte.
  expect_match(said(paste0("{\"a\": ", numbers, "}"), "-Xmx400m"), "not an econboot record")
  for (text in c(strrep("1,2\n", 1e6), strrep("{\"a\": 1}\n", 1e6), strrep(numbers, 2))) {
    writeLines(text, path)
    expect_refusal(check_record(run(), path), "not an econboot record")
  }
})

test_that("a large record reads, with its entries in any order", {
  path <- local_record(run())
  lines <- readLines(path)
  padding <- sprintf("\"note\": \"%s\",", strrep("x", 2^20))
  writeBin(iconv(
    paste(c("\ufeff", lines[1], padding, lines[-1]), collapse = "\r\n"), "UTF-8", "UTF-16BE",
    toRaw = TRUE
  )[[1]], path)
  expect_true(check_record(run(), path))
})

test_that("writing replaces the file whole, or leaves it alone", {
  withr::local_dir(withr::local_tempdir())
  expect_identical(expect_invisible(write_record(iv_fit(f, d), "a b.json")), "a b.json")
  old <- file_bytes("a b.json")
  expect_refusal(write_record(lm(y ~ x, d), "a b.json"), "`result` must be")
  expect_identical(file_bytes("a b.json"), old)
  skip_if_not(file.link("a b.json", "link"), "the file system has no hard links")
  write_record(run(), "a b.json")
  expect_true(check_record(run(), "a b.json"))
  # Writing in place would have changed the file under its other name too.
  expect_identical(file_bytes("link"), old)
  expect_setequal(dir(all.files = TRUE, no.. = TRUE), c("a b.json", "link"))
})

test_that("bad paths and results are refused", {
  fit <- iv_fit(f, d)
  nowhere <- file.path(tempfile(), "record.json")
  expect_refusal(write_record(fit, nowhere), "folder does not exist")
  expect_refusal(check_record(fit, nowhere), "no such file")
  expect_refusal(write_record(fit, tempdir()), "is a folder")
  for (path in list(NA_character_, "", 1, c("a", "b"))) {
    expect_refusal(write_record(fit, path), "`path` must be")
  }
  for (result in list(NULL, d, summary(fit), t.test(d$y), nowhere)) {
    expect_refusal(check_record(result, nowhere), "`result` must be")
  }
})

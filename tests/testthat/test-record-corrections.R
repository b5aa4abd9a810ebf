d <- clean_data()
f <- clean_formula

# The entries that check_record()'s error names.
named_corrections <- function(result, path) {
  error <- expect_refusal(check_record(result, path), "The result differs")
  names(Filter(function(each) grepl(each$change, error$message, fixed = TRUE), corrections))
}

released_record <- function(name) test_path("fixtures", paste0(name, ".json"))

test_that("every correction has a case, and a release that NEWS.md lists", {
  expect_setequal(sub("[.].*", "", names(corrected_calls)), names(corrections))
  releases <- vapply(corrections, `[[`, "", "release")
  expect_true(all(package_version(releases) <= packageVersion("econboot")))
  news <- readLines(system.file("NEWS.md", package = "econboot"))
  expect_identical(setdiff(paste("# econboot", releases), news), character())
})

for (name in names(corrected_calls)) {
  test_that(paste("a released record opens, and the error names the correction:", name), {
    for (package in c("bit64", "estimatr", "haven")) skip_if_not_installed(package)
    expect_match(readLines(corrected_record(name)), "package_version\": \"0.1.0", all = FALSE)
    named <- named_corrections(corrected_result(name), corrected_record(name))
    expect_identical(setdiff(sub("[.].*", "", name), named), character())
  })
}

test_that("a correction is named alone where the result rules the others out", {
  for (name in c("powers", "powers.test", "constant", "wrappers")) {
    named <- named_corrections(corrected_result(name), corrected_record(name))
    expect_identical(named, sub("[.].*", "", name))
  }
})

test_that("no correction is blamed for other data, options, numbers or procedures", {
  unblamed <- function(result, name) {
    expect_identical(named_corrections(result, released_record(name)), character())
  }
  for (other in list(transform(d, z1 = z1^3), transform(d, y = -y), d[-1, ])) {
    unblamed(iv_fit(y ~ x + w | z1 + z2 + w, other, "liml", weights = g), "iv_fit")
  }
  unblamed(iv_fit(f, d, "liml", "HC1", weights = g), "iv_fit")
  unblamed(iv_fit(y ~ w | x ~ z1 + I(z2^2), d, "liml", weights = g), "iv_fit")
  unblamed(iv_fit(y ~ w | x | (z1 + z2)^2, d, "liml", weights = g), "iv_fit")
  unblamed(corrected_result("powers"), "ar_test")
  for (name in c("ar_test", "iv_diagnose", "iv_strength")) {
    unblamed(call_linear(name, f, transform(d, w = w^3)), name)
  }
  tampered <- call_linear("ar_test", f, d)
  tampered$table$value <- 2 * tampered$table$value
  unblamed(tampered, "ar_test")
})

test_that("every kind of result can be compared with an earlier record that differs", {
  path <- withr::local_tempfile()
  results <- fixture_results()
  for (name in names(results)) {
    text <- readLines(released_record(name))
    for (entry in c("rows", "seed", "response", "results")) {
      changed <- sub(sprintf("\"%s\":", entry), sprintf("\"%s\": 7, \"x\":", entry), text)
      if (identical(changed, text)) next
      writeLines(changed, path)
      expect_refusal(check_record(results[[name]], path), "The result differs")
    }
  }
})

test_that("only a record from before the correction is told of it", {
  path <- withr::local_tempfile()
  text <- readLines(corrected_record("powers"))
  named_for <- function(release) {
    writeLines(sub("\"0.1.0\"", release, text, fixed = TRUE), path)
    named_corrections(corrected_result("powers"), path)
  }
  expect_identical(named_for("\"0.1.0.9000\""), "powers")
  for (release in c("\"0.2.0\"", "\"0.10.0\"", "\"unknown\"", "null", "[]")) {
    expect_identical(named_for(release), character())
  }
})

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
    if (name %in% names(corrected_peers)) skip_if_not_installed(corrected_peers[[name]])
    written <- grep("package_version", readLines(corrected_record(name)), value = TRUE)
    release <- corrections[[sub("[.].*", "", name)]]$release
    expect_true(package_version(gsub("[^0-9.]", "", written)) < release)
    named <- named_corrections(corrected_result(name), corrected_record(name))
    expect_identical(setdiff(sub("[.].*", "", name), named), character())
  })
}

test_that("the corrections listed are those of the record's procedure", {
  takes_model <- function(name) "model" %in% names(formals(get(name)))
  exported <- Filter(takes_model, getNamespaceExports("econboot"))
  expect_identical(setdiff(exported, model_procedures), character())
  named <- named_corrections(corrected_result("powers.test"), corrected_record("powers.test"))
  expect_true("lags" %in% named && !any(c("updates", "singular_draws") %in% named))
  expect_identical(
    named_corrections(corrected_result("powers"), released_record("ar_test")), character()
  )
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
  expect_true("powers" %in% named_for("\"0.1.0.9000\""))
  expect_false("powers" %in% named_for("\"0.2.0\""))
  for (release in c("\"0.3.0\"", "\"0.10.0\"", "\"unknown\"", "null", "[]")) {
    expect_identical(named_for(release), character())
  }
})

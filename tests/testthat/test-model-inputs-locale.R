test_that("a locale with decimal commas gives the same numbers and records", {
  run <- function(f, d, path) {
    test <- econboot::ar_test(f, d, beta0 = 1.5, B = 99, seed = 1, weights = abs(d$u))
    econboot::write_record(test, path)
    utils::capture.output(print(test), summary(test), summary(econboot::iv_fit(f, d, "HLIM")))
    fit <- econboot::partial_lm(y ~ x | w, d, B = 19, seed = 1)
    utils::capture.output(print(fit), summary(fit), econboot::iv_diagnose(f, d, B = 19))
    list(
      test[c("table", "draws", "options")], confint(test), readLines(path), fit$table,
      econboot::check_record(test, path)
    )
  }
  environment(run) <- globalenv()
  path <- withr::local_tempfile(fileext = ".json")
  seen <- in_new_process(
    before = {
      suppressWarnings(Sys.setlocale("LC_NUMERIC", "de_DE"))
      options(OutDec = ",", warn = 2, java.parameters = "-Duser.language=de")
    },
    list(result = run(f, d, path), point = Sys.localeconv()[["decimal_point"]]),
    run = run, path = path, env = comma_locale()
  )
  expect_identical(seen$point, ",")
  expect_identical(seen$result, run(clean_formula, clean_data(), path))
})

# Results and records from release 0.1.0, which every later one must still understand.

saved <- readRDS(test_path("fixtures", "results.rds"))
fresh <- fixture_results()

# A fresh result without what later releases added. A saved diagnosis keeps its own advice.
as_saved <- function(result, saved) {
  if (inherits(result, "iv_diagnose")) {
    result[setdiff(names(result), names(saved))] <- NULL
    result$strength <- as_saved(result$strength, saved$strength)
    result$advice <- saved$advice
    for (part in c("estimates", "table", "sets")) {
      result[[part]] <- utils::head(result[[part]][names(saved[[part]])], nrow(saved[[part]]))
      result[[part]]$trusted <- saved[[part]]$trusted
    }
  }
  if (inherits(result, "iv_strength")) result[setdiff(names(result), names(saved))] <- NULL
  without_least_s(result)
}

test_that("there is a fixture of every result", {
  expect_setequal(names(saved), names(fresh))
})

for (name in names(saved)) {
  test_that(paste(name, "agrees with its record, fresh and saved"), {
    record <- test_path("fixtures", paste0(name, ".json"))
    expect_true(check_record(fresh[[name]], record))
    expect_true(check_record(saved[[name]], record))
  })

  test_that(paste("every method treats a saved", name, "as a fresh one"), {
    used <- use_methods(saved[[name]])
    expect_gt(length(used), 0)
    expected <- use_methods(as_saved(fresh[[name]], saved[[name]]))
    expect_equal(used, expected, tolerance = 1e-6, ignore_attr = ".Environment")
    if (!is.data.frame(saved[[name]]) && NROW(saved[[name]]$draws) > 0) {
      expect_identical(resamples(saved[[name]], 3), resamples(fresh[[name]], 3))
    }
  })
}

test_that("a saved diagnosis says that its advice is of an earlier release", {
  expect_output(print(saved$iv_diagnose), "^This is the advice of an earlier release")
  expect_message(confint(saved$iv_diagnose), "Run it again")
})

test_that("saved fits predict, and can be tested and fitted again", {
  new <- data.frame(x = 1:2, w = 0, z1 = 0.5)
  for (name in c("iv_fit", "partial_lm")) {
    expect_equal(predict(saved[[name]], new), predict(fresh[[name]], new))
  }
  for (name in linear_functions) {
    expect_equal(linear_numbers(name, saved$iv_fit), linear_numbers(name, fresh$iv_fit))
  }
  d <- clean_data()
  expect_equal(coef(update(saved$partial_lm, formula(saved$partial_lm))), coef(fresh$partial_lm))
})

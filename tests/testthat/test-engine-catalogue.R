test_that("the catalogue that R reads is the engine's", {
  expect_equal(as.list(test_catalogue()), run_engine("catalogue"))
})

test_that("every test uses clusters or refuses them, as its entry says", {
  model <- model_of(clean_formula, clean_data(), cluster = rep(1:20, 3))
  inputs <- list(beta0 = 0, pretest_alpha = 0.05)
  settings <- bootstrap_settings(0, 0.05, NULL, 1, FALSE)
  catalogue <- test_catalogue()
  for (test in catalogue$test[!catalogue$names_columns]) {
    run <- function() run_iv(paste0(test, "_test"), model, inputs, settings)
    if (test_catalogue()[test, "clusters"]) {
      expect_identical(run()$sizes$clusters, 20L)
    } else {
      expect_refusal(run(), "cannot use clusters")
    }
  }
})

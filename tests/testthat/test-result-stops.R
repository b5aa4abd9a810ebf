# The jackknife procedures say where they stop, and what to use beyond.

f <- y ~ 1 | cell | x ~ factor(judge)

printed <- function(result) paste(trimws(capture.output(print(result))), collapse = " ")

older <- list(
  "leave_out_ar_test()" = jackknife_ar_test,
  "leave_out_j_test()" = function(...) jackknife_j_test(..., B = 0),
  "\"leave_out\"" = function(...) iv_fit(..., estimator = "hful")
)

test_that("many controls get a warning that names the leave-out procedure, and few get none", {
  many <- simulate_design("leniency", n = 200, cells = 30, judges = 2, seed = 1)
  few <- simulate_design("leniency", n = 200, cells = 2, judges = 6, seed = 1)
  procedures <- c(older, "use the leave-out F" = iv_strength)
  for (instead in names(procedures)) {
    said <- function(d) printed(suppressMessages(procedures[[instead]](f, d)))
    expect_match(said(many), "30 controls in 200 rows")
    expect_match(said(many), instead, fixed = TRUE)
    expect_no_match(said(few), instead, fixed = TRUE)
  }
})

test_that("a refusal of clusters names the leave-out procedure", {
  local_quiet()
  d <- simulate_design("leniency", n = 200, cells = 4, cluster_size = 2, seed = 1)
  model <- iv_fit(f, d, cluster = ~cluster, absorb = TRUE)
  for (instead in names(older)) {
    expect_error(older[[instead]](model), instead, fixed = TRUE, class = "econboot_error")
  }
  expect_match(iv_strength(model)$skipped[["f_tilde"]], "leave-out F")
})

test_that("an empty set says that effects may differ", {
  local_quiet()
  d <- simulate_design("leniency", n = 400, cells = 2, direct = 3, seed = 1)
  model <- iv_fit(f, d, absorb = TRUE)
  tests <- list(
    ar_test(model, B = 0), jackknife_ar_test(model), leave_out_ar_test(model, B = 99, seed = 1)
  )
  for (test in tests) {
    expect_identical(nrow(test$conf.set), 0L)
    for (result in list(test, summary(test))) {
      expect_match(printed(result), "effect differs between people. `leave_out_t_test")
    }
  }
})

test_that("every page of an AR or J test says so too", {
  folder <- test_path("..", "..", "man")
  pages <- if (dir.exists(folder)) tools::Rd_db(dir = dirname(folder)) else tools::Rd_db("econboot")
  for (name in c(overidentification_tests, "ar_test", "jackknife_ar_test", "leave_out_ar_test")) {
    text <- gsub("\\s+", " ", paste(as.character(pages[[paste0(name, ".Rd")]]), collapse = ""))
    expect_match(text, "differs? between people", label = name)
  }
})

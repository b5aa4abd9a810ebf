# Census-size models, each as the first call of a new R process, against one fit by AER::ivreg.

# The shape of the data of Angrist and Krueger (1991): states differ greatly in size.
simulate_census <- function(n = 329509) {
  census <- data.frame(
    qob = sample(4, n, TRUE), yob = sample(1930:1939, n, TRUE),
    sob = sample(51, n, TRUE, prob = seq(0.06, 1, length.out = 51)^2)
  )
  ability <- stats::rnorm(n)
  census$education <- round(12.5 + 0.06 * census$qob + ability + 3 * stats::rnorm(n))
  census$lwage <- 5 + 0.08 * census$education + 0.1 * ability + 0.6 * stats::rnorm(n)
  census
}

census_file <- function(path) {
  set.seed(1)
  census <- if (is.null(path)) simulate_census() else utils::read.csv(path)
  for (name in c("qob", "yob", "sob")) census[[name]] <- factor(census[[name]])
  census$continuous <- stats::rnorm(nrow(census))
  file <- tempfile(fileext = ".rds")
  saveRDS(census, file, compress = FALSE)
  file
}

census_calls <- function() {
  test <- function(name, formula = "f180", more = "") {
    sprintf("econboot::%s(%s, census, threads = 2%s)$statistic", name, formula, more)
  }
  estimators <- c(
    "ols", "2sls", "b2sls", "mbtsls", "liml", "fuller", "jive", "ujive", "hlim", "hful", "gmm"
  )
  fits <- "coef(econboot::iv_fit(f180, census, '%s', threads = 2))[['education']]"
  data.frame(
    work = c(
      "jackknife_j_test", "ar_test", "sargan_test", "dwh_test, fixed design",
      "jackknife_j_test, continuous control", "jackknife_j_test, 1,530 instruments",
      paste("iv_fit,", estimators)
    ),
    code = c(
      test("jackknife_j_test"), test("ar_test"), test("sargan_test"),
      test("dwh_test", more = ", design = 'fixed'"), test("jackknife_j_test", "continuous"),
      test("jackknife_j_test", "f1530"), sprintf(fits, estimators)
    ),
    target = c(rep(1 / 10, 4), 2, 1 / 5, rep(1 / 5, length(estimators)))
  )
}

census_models <- function(path) {
  bquote({
    census <- readRDS(.(census_file(path)))
    f180 <- lwage ~ education + yob + sob | qob * yob + qob * sob
    continuous <- lwage ~ yob + sob + continuous | education | qob * yob + qob * sob
    f1530 <- lwage ~ education + yob * sob | qob * yob * sob
  })
}

census_fit_seconds <- function(models) {
  prepare <- call("{", models, quote(loadNamespace("AER")))
  first_call(prepare, quote(AER::ivreg(f180, data = census)$n))$seconds
}

benchmark_census <- function(path, prepare, peer) {
  calls <- census_calls()
  runs <- lapply(calls$code, function(code) first_call(prepare, str2lang(code)))
  times <- vapply(runs, `[[`, 0, "seconds")
  show_table(
    sprintf(
      "%s census, 512 MiB heap; one AER::ivreg fit takes %.1f s",
      if (is.null(path)) "Simulated" else "The", peer
    ),
    data.frame(
      work = calls$work, first_call_s = times, ivreg_fits = times / peer, target = calls$target,
      result = sprintf("%.6f", vapply(runs, `[[`, 0, "value"))
    )
  )
}

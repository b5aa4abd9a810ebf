# The cases that start from R matrices, against the baseline.

load_cases <- function(folder) {
  store <- new.env()
  for (file in list.files(folder, "^baseline-|cases?[.]R$", full.names = TRUE)) {
    sys.source(file, store)
  }
  store
}

compare <- function(case, warm_up = 1, ...) {
  for (run in 1:4) case$package()
  times <- unname(warm_seconds(case[c("baseline", "package")], warm_up = warm_up, ...))
  data.frame(baseline_s = times[1], econboot_s = times[2], ratio = times[1] / times[2])
}

# A ratio counts only if both sides do the same job. Their streams differ, and so their p-values may
# by chance.
check_agreement <- function(case, name) {
  p_value <- case$baseline()
  result <- case$package()
  statistic <- attr(p_value, "statistic")
  lines <- result$table[result$simulated, ]
  same <- abs(lines$value - statistic) <= 1e-6 * abs(statistic)
  close <- abs(lines$p.value - p_value) <= 5 * sqrt(0.5 / result$B)
  if (!any(same & close)) stop("The baseline of ", name, " differs from econboot.", call. = FALSE)
}

compare_checked <- function(cases, ...) {
  rows <- lapply(names(cases), function(name) {
    set.seed(1)
    case <- cases[[name]]()
    check_agreement(case, name)
    cbind(case = name, compare(case, warm_up = 0, ...))
  })
  do.call(rbind, rows)
}

show_mean <- function(ratios, label = "Geometric mean") {
  cat(sprintf("%s %.1f, least %.1f\n", label, exp(mean(log(ratios))), min(ratios)))
}

benchmark_cases <- function(folder) {
  cases <- load_cases(folder)$cases
  rows <- lapply(names(cases), function(name) {
    row <- compare_checked(cases[name])
    prepare <- bquote({
      source(.(file.path(folder, "cases.R")))
      case <- cases[[.(name)]]()
    })
    cbind(row, first_call_s = first_call(prepare, quote(case$package()$B))$seconds)
  })
  table <- do.call(rbind, rows)
  show_table("The eight cases", table)
  show_mean(table$ratio)
}

benchmark_controls <- function(folder) {
  table <- compare_checked(load_cases(folder)$controlled_cases)
  show_table("The eight cases with an intercept and ten controls", table)
  show_mean(table$ratio)
  show_mean(table$ratio[table$case != "garch"], "Without garch, which has no controls,")
}

benchmark_robust <- function(folder) {
  table <- compare_checked(load_cases(folder)$robust_cases, rounds = 3)
  show_table("The robust, leave-out and block bootstraps", table)
  show_mean(table$ratio)
}

benchmark_clusters <- function(folder) {
  store <- load_cases(folder)
  table <- compare_checked(store$cluster_cases, rounds = 9)
  show_table("The wild cluster t-test with its set", table)
  sizes <- expand.grid(estimator = c("ols", "2sls"), rows = c(1e4, 1e6), stringsAsFactors = FALSE)
  table <- do.call(rbind, Map(store$adjusted_fits, sizes$estimator, sizes$rows))
  show_table("CV2 and CV3, in fits", table)
}

benchmark_others <- function(folder) {
  store <- load_cases(folder)
  set.seed(1)
  cases <- list(
    "non-polynomial GMM, against gmm::gmm" = store$gmm_case(),
    "study at n = 100, against the baseline" = store$study_case(),
    "20 GMM fits of 1,000 rows, against gmm::gmm" = store$gmm_fit_case(1000, 20),
    "a GMM fit of 100,000 rows, against gmm::gmm" = store$gmm_fit_case(100000),
    "blocks of 20,000 periods, against the baseline" = store$block_case()
  )
  show_table("Loops in R", cbind(case = names(cases), do.call(rbind, lapply(cases, compare))))
}

benchmark_scaling <- function() {
  set.seed(1)
  model <- function(n, k = 30) {
    z <- matrix(stats::rnorm(n * k), n)
    x <- rowSums(z) / 10 + stats::rnorm(n)
    econboot::iv_matrices(x + stats::rnorm(n), x, z)
  }
  small <- model(10000)
  large <- model(100000)
  tests <- c("jackknife_j_test", "ar_test", "sargan_test", "dwh_test")
  rows <- lapply(tests, function(name) {
    test <- getExportedValue("econboot", name)
    run <- function(data, draws, threads) function() test(data, B = draws, threads = threads)
    times <- warm_seconds(warm_up = 1, list(
      run(small, 999, 2), run(small, 9990, 2), run(large, 999, 2), run(small, 9990, 1)
    ))
    data.frame(
      test = name, seconds = times[1], ten_times_the_draws = times[2] / times[1],
      ten_times_the_rows = times[3] / times[1], two_threads = times[4] / times[2]
    )
  })
  show_table("Growth from 10,000 rows, 30 instruments and 999 draws", do.call(rbind, rows))
}

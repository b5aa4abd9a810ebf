# Fixed effects, judges and dependent rows, warm, against fixest or one census fit of AER::ivreg.
# Each group of calls has an R process of its own, so that it runs within the stated heap.

# The warm time of each call, by its name, after `prepare` has made the data.
warm_calls <- function(folder, heap, prepare, calls) {
  timed <- function(folder, heap, prepare, calls) {
    options(java.parameters = heap, econboot.threads = 2)
    for (file in c("timing.R", "applied-data.R")) source(file.path(folder, file))
    if (requireNamespace("fixest", quietly = TRUE)) {
      fixest::setFixest_nthreads(2)
      stopifnot("fixest must have two threads" = fixest::getFixest_nthreads() == 2)
    }
    library(econboot)
    eval(prepare, globalenv())
    works <- lapply(calls, function(call) function() suppressMessages(eval(call, globalenv())))
    get("warm_seconds")(works, rounds = 5, warm_up = 2)
  }
  callr::r(timed, list(folder, heap, prepare, calls))
}

show_ratios <- function(title, times, peer, targets = NA) {
  show_table(sprintf("%s takes %.3g s", title, peer), data.frame(
    work = names(times), seconds = times, ratio = times / peer, target = targets
  ))
}

has_fixest <- function(part) {
  found <- requireNamespace("fixest", quietly = TRUE)
  if (!found) cat("\nSkipped", part, "for want of fixest: try --current-r\n")
  found
}

bail_calls <- alist(
  peer = fixest::feols(bail_formula, d, cluster = ~bailDate),
  "2SLS, by day" = iv_fit(bail_formula, d, cluster = ~bailDate, absorb = TRUE),
  "UJIVE" = iv_fit(bail_formula, d, "ujive", absorb = TRUE),
  "UJIVE, by day" = iv_fit(bail_formula, d, "ujive", cluster = ~bailDate, absorb = TRUE),
  "wild_t_test, by day" = wild_t_test(bail_formula, d, cluster = ~bailDate),
  "wild_t_test, by row" = wild_t_test(bail_formula, d),
  "leave-out fit and AR, by day" = leave_out_ar_test(
    iv_fit(bail_formula, d, "leave_out", cluster = ~bailDate, absorb = TRUE)
  ),
  "iv_diagnose, by day" = iv_diagnose(bail_formula, d, cluster = ~bailDate, absorb = TRUE),
  "iv_diagnose, by row" = iv_diagnose(bail_formula, d, absorb = TRUE),
  "the same by day, all tests" = iv_diagnose(bail_formula, d, cluster = ~bailDate, tests = "all")
)

benchmark_bail <- function(folder, path) {
  if (!has_fixest("the bail cases")) {
    return(invisible())
  }
  times <- warm_calls(folder, "-Xmx512m", bquote(d <- bail_cases(.(path))), bail_calls)
  title <- paste(if (is.null(path)) "Simulated" else "The", "bail cases, 512 MiB heap; feols()")
  show_ratios(title, times[-1], times[[1]], c(0.5, 2, 2, 2, NA, 5, 10, 10, 10))
}

factors_calls <- alist(
  peer = fixest::feols(factors_formula, d$large, cluster = ~a),
  "2SLS, clustered" = iv_fit(factors_formula, d$large, cluster = ~a, absorb = TRUE),
  small = iv_fit(factors_formula, d$small, cluster = ~a, absorb = TRUE)
)

benchmark_factors <- function(folder) {
  if (!has_fixest("three factors")) {
    return(invisible())
  }
  prepare <- quote(d <- lapply(c(large = 1e6, small = 1e5), three_factors))
  times <- warm_calls(folder, "-Xmx1g", prepare, factors_calls)
  show_ratios("A million rows and three factors, 1 GiB heap; feols()", times[2], times[[1]], 1)
  costs <- rbind(times[3:2], vapply(c(1e5, 1e6), factors_memory, c(0, 0), folder))
  show_table("From 100,000 rows to a million", data.frame(
    cost = c("seconds", "least heap, MiB", "R's peak, MiB"), small = costs[, 1], large = costs[, 2],
    ratio = costs[, 2] / costs[, 1], target = 12
  ))
}

# The least heap, to within a fifth, in which the fit runs; and how much R's own memory grows.
factors_memory <- function(rows, folder) {
  prepare <- bquote({
    source(.(file.path(folder, "applied-data.R")))
    d <- three_factors(.(rows))
    before <- sum(gc(reset = TRUE)[, 2])
  })
  work <- quote(tryCatch(econboot_error = function(refusal) NA, {
    econboot::iv_fit(factors_formula, d, cluster = ~a, absorb = TRUE, threads = 2)
    sum(gc()[, 6]) - before
  }))
  heaps <- round(2^seq(4, 10, by = 0.25))
  growth <- NA
  while (length(heaps) > 1) {
    middle <- length(heaps) %/% 2
    found <- first_call(prepare, work, sprintf("-Xmx%dm", heaps[middle]))$value
    heaps <- if (is.na(found)) heaps[-seq_len(middle)] else heaps[seq_len(middle)]
    if (!is.na(found)) growth <- found
  }
  c(heaps, growth)
}

patents_calls <- alist(
  "2SLS" = iv_fit(f, d, absorb = TRUE),
  "UJIVE" = iv_fit(f, d, "ujive", absorb = TRUE),
  "UJIVE and leave_out_ar_test" = leave_out_ar_test(iv_fit(f, d, "ujive", absorb = TRUE)),
  "jackknife_j_test" = jackknife_j_test(f, d),
  "iv_diagnose" = iv_diagnose(f, d, absorb = TRUE)
)

benchmark_patents <- function(folder, path, census_fit) {
  if (is.null(path)) {
    cat("\nSkipped the patent examiners: give --patents\n")
    return(invisible())
  }
  prepare <- bquote({
    d <- utils::read.csv(.(path))
    f <- ln_total_patents_appl ~ 1 | ind_year | dallowed ~ factor(examiner)
  })
  times <- warm_calls(folder, "-Xmx512m", prepare, patents_calls)
  title <- "Patent examiners, 512 MiB heap; one census fit of AER::ivreg"
  show_ratios(title, times, census_fit, c(1 / 20, 1 / 20, 1 / 10, 1, 1 / 2))
}

benchmark_dependence <- function(folder) {
  if (!has_fixest("two-way clusters and HAC")) {
    return(invisible())
  }
  compare <- function(title, theirs, ours) {
    with_ours <- function(call) as.call(c(as.list(call), ours))
    times <- warm_calls(folder, "-Xmx1g", quote(d <- dependent_rows()), list(
      peer = bquote(fixest::feols(dependent_formula, d, vcov = .(theirs))),
      "2SLS" = with_ours(quote(iv_fit(dependent_formula, d))),
      "robust CLR set" = call("confint", with_ours(quote(
        clr_test(dependent_formula, d, bootstrap = "wild")
      )))
    ))
    title <- paste0("100,000 rows, ten instruments, ", title, "; feols()")
    show_ratios(title, times[-1], times[[1]], c(1, 5))
  }
  compare("two-way clusters", quote(~ firm + year), alist(cluster = ~ firm + year))
  newey_west <- quote(fixest::vcov_NW(time = "time", lag = 4))
  compare("HAC", newey_west, alist(hac = list(bandwidth = 5, time = ~time)))
  compare("independent rows", "hetero", NULL)
}

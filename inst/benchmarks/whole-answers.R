# What a user waits for: the call, its printout and its set, against one fit of fixest.

# A call, with print() and confint() of its result.
in_full <- function(call) {
  bquote({
    result <- .(call)
    utils::capture.output(print(result))
    if (!inherits(result, "iv_strength")) confint(result)
  })
}

# Times the calls beside feols() of the formula `f` on the data `d`, which `prepare` makes.
beside_feols <- function(folder, title, prepare, cluster, calls, heap = "-Xmx1g") {
  clustered <- lapply(calls, function(call) {
    if (is.null(call[["cluster"]])) call$cluster <- cluster
    in_full(call)
  })
  peer <- bquote(utils::capture.output(print(fixest::feols(f, d, cluster = .(cluster)))))
  times <- warm_calls(folder, heap, prepare, c(peer = peer, clustered))
  show_ratios(paste0(title, "; feols()"), times[-1], times[[1]])
}

diagnosis_calls <- alist(
  iv_diagnose = iv_diagnose(f, d), "the same, absorbed" = iv_diagnose(f, d, absorb = TRUE),
  iv_strength = iv_strength(f, d)
)

benchmark_diagnosis <- function(folder, bail) {
  if (!has_fixest("the diagnosis")) {
    return(invisible())
  }
  calls <- diagnosis_calls
  panel <- function(...) {
    bquote({
      d <- grouped_panel(..(list(...)))
      f <- panel_formula
    }, splice = TRUE)
  }
  beside_feols(folder, "4,000 firms, 10 years, 30 industries", panel(4000, 10, 30), ~group, calls)
  beside_feols(folder, "3,000 counties, 60 months, 50 states", panel(3000, 60, 50), ~group, calls)
  calls$iv_strength$leave_out <- FALSE
  prepare <- bquote({
    d <- with_leniency(bail_cases(.(bail)))
    f <- leniency_formula
  })
  beside_feols(folder, "Bail cases with a leniency, by judge", prepare, ~judge_pre, calls)
}

state_calls <- alist(
  "wild t" = wild_t_test(f, d, B = 9999),
  "wild AR" = ar_test(f, d, B = 9999, bootstrap = "wild"),
  "wild t, two-way" = wild_t_test(f, d, B = 9999, cluster = ~ unit + period),
  "wild AR, two-way" = ar_test(f, d, B = 9999, bootstrap = "wild", cluster = ~ unit + period),
  "wild t by LIML" = wild_t_test(f, d, B = 9999, estimator = "liml")
)

day_calls <- alist(
  "2SLS" = iv_fit(f, d, absorb = TRUE),
  "wild t, 9,999 draws" = wild_t_test(f, d, B = 9999, absorb = TRUE),
  iv_diagnose = iv_diagnose(f, d, absorb = TRUE)
)

state_panel <- function(rows) {
  bquote({
    d <- grouped_panel(45, 24, 45, .(rows))
    f <- y ~ w | unit + period | x ~ z1 + z2 + z3
  })
}

benchmark_answers <- function(folder, bail) {
  if (!has_fixest("whole answers")) {
    return(invisible())
  }
  for (rows in c(12000, 120000)) {
    title <- paste(rows, "rows, 45 states, 24 years, 9,999 draws")
    beside_feols(folder, title, state_panel(rows), ~unit, state_calls)
  }
  cases <- bquote({
    d <- bail_cases(.(bail))
    f <- bail_formula
  })
  beside_feols(folder, "Bail cases, by day", cases, ~bailDate, day_calls)
}

million_calls <- alist("2SLS" = iv_fit(f, d, absorb = TRUE), "wild t" = wild_t_test(f, d))

benchmark_million <- function(folder) {
  if (!has_fixest("a million rows")) {
    return(invisible())
  }
  for (rows in c(1e5, 1e6)) {
    prepare <- bquote({
      d <- three_factors(.(rows))
      f <- factors_formula
    })
    title <- paste(format(rows, scientific = FALSE), "rows, three effects, 50 clusters")
    beside_feols(folder, title, prepare, ~c, million_calls, "-Xmx2g")
  }
}

# The times of a new process's first calls, and on Linux its peak memory in MiB.
successive_calls <- function(folder, prepare, call, count, heap) {
  timed <- function(folder, prepare, call, count, heap) {
    options(java.parameters = heap, econboot.threads = 2)
    for (file in c("timing.R", "applied-data.R")) source(file.path(folder, file))
    eval(prepare, globalenv())
    work <- function() utils::capture.output(print(suppressMessages(eval(call, globalenv()))))
    times <- replicate(count, get("seconds")(work))
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    c(times, as.double(gsub("\\D", "", c(grep("^VmHWM", status, value = TRUE), NA)[1])) / 1024)
  }
  callr::r(timed, list(folder, prepare, call, count, heap))
}

first_fits <- function(folder, title, prepare, cluster, count, heap) {
  calls <- list(
    econboot = bquote(econboot::iv_fit(f, d, cluster = .(cluster), absorb = TRUE)),
    fixest = bquote(fixest::feols(f, d, cluster = .(cluster), nthreads = 2))
  )
  found <- lapply(calls, successive_calls, folder = folder, prepare = prepare, count, heap)
  show_table(title, data.frame(
    measure = c(paste("seconds of call", seq_len(count)), "peak MiB"), found,
    ratio = found$econboot / found$fixest
  ))
}

benchmark_first_fits <- function(folder, bail) {
  if (!has_fixest("first fits")) {
    return(invisible())
  }
  cases <- bquote({
    d <- bail_cases(.(bail))
    f <- bail_formula
  })
  first_fits(folder, "Bail cases, from a new process", cases, ~bailDate, 5, "-Xmx512m")
  large <- quote({
    d <- two_factors(5e6)
    f <- y ~ 1 | a + b | x ~ z1
  })
  first_fits(folder, "Five million rows and two effects", large, ~a, 2, "-Xmx1g")
}

size_calls <- alist(
  peer = wild_t_test(fit, B = 199),
  "size_check(), 100 replications" = size_check(fit, reps = 100, B = 199, tests = "wild_t")
)

benchmark_size_check <- function(folder) {
  prepare <- bquote({
    .(state_panel(12000))
    fit <- iv_fit(f, d, cluster = ~unit, absorb = TRUE)
  })
  times <- warm_calls(folder, "-Xmx1g", prepare, size_calls)
  show_ratios("12,000 rows, 45 states, 199 draws; wild_t_test()", times[2], times[[1]])
}

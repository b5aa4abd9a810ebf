# What a user feels first, and the dense cases beside an earlier release. `earlier` is a library
# that holds that release, or NULL.

# Whole R processes, timed from outside.
process_works <- function(earlier) {
  process <- function(code, first = NULL) {
    paths <- paste(c(first, .libPaths()), collapse = .Platform$path.sep)
    function() {
      status <- system2(
        file.path(R.home("bin"), "Rscript"), c("-e", shQuote(code)),
        env = paste0("R_LIBS=", shQuote(paths)), stdout = FALSE
      )
      stopifnot(status == 0)
    }
  }
  test <- "library(econboot); jackknife_j_test(mpg ~ wt | hp + disp + drat, mtcars)"
  Filter(Negate(is.null), list(
    "jackknife_j_test on mtcars" = process(test),
    "the same, earlier release" = if (!is.null(earlier)) process(test, earlier),
    "feols on mtcars" = if (requireNamespace("fixest", quietly = TRUE)) {
      process("library(fixest); feols(mpg ~ 1 | wt ~ hp + disp + drat, mtcars)")
    },
    "R, rJava and an idle JVM" = process("rJava::.jinit()"),
    "R alone" = process("1")
  ))
}

small_fit_works <- function(fits) {
  loop <- function(fit, formula) function() for (k in seq_len(fits)) fit(formula, data = mtcars)
  plain <- mpg ~ wt + qsec | hp + disp + qsec
  coded <- log(mpg) ~ wt + factor(cyl) | hp + disp + factor(cyl)
  Filter(Negate(is.null), list(
    "iv_fit" = loop(econboot::iv_fit, plain), "AER::ivreg" = loop(AER::ivreg, plain),
    "feols" = if (requireNamespace("fixest", quietly = TRUE)) {
      loop(fixest::feols, mpg ~ qsec | wt ~ hp + disp)
    },
    "iv_fit, with a log and a factor" = loop(econboot::iv_fit, coded),
    "AER::ivreg, the same" = loop(AER::ivreg, coded)
  ))
}

benchmark_start_up <- function(earlier) {
  times <- warm_seconds(process_works(earlier), rounds = 7, warm_up = 1)
  show_table("A new R process", data.frame(work = names(times), seconds = times))
  times <- warm_seconds(small_fit_works(200)) / 200
  show_table("A warm fit of 32 rows", data.frame(work = names(times), milliseconds = 1000 * times))
}

# One JVM holds one release, so each has a process of its own, and the two take turns.
benchmark_earlier <- function(folder, earlier) {
  if (is.null(earlier)) {
    cat("\nSkipped the earlier release: give --earlier\n")
    return(invisible())
  }
  processes <- lapply(list(c(earlier, .libPaths()), .libPaths()), function(paths) {
    process <- callr::r_session$new(callr::r_session_options(libpath = paths))
    process$run(function(file) invisible(source(file)), list(file.path(folder, "cases.R")))
    process
  })
  on.exit(for (process in processes) process$close())
  rows <- lapply(names(load_cases(folder)$cases), function(name) {
    in_each <- function(code) lapply(processes, function(s) s$run(eval, list(code, globalenv())))
    in_each(quote(set.seed(1)))
    in_each(bquote(is.null(case <- cases[[.(name)]]())))
    rounds <- replicate(9, unlist(in_each(quote(system.time(case$package())[["elapsed"]]))))
    times <- apply(rounds[, -(1:4)], 1, stats::median)
    data.frame(case = name, earlier_s = times[1], now_s = times[2], ratio = times[1] / times[2])
  })
  table <- do.call(rbind, rows)
  show_table("The eight cases beside the earlier release", table)
  show_mean(table$ratio)
}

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

benchmark_diagnosis <- function(folder, bail) {
  if (!has_fixest("the diagnosis")) {
    return(invisible())
  }
  calls <- alist(
    iv_diagnose = iv_diagnose(f, d), "the same, absorbed" = iv_diagnose(f, d, absorb = TRUE),
    iv_strength = iv_strength(f, d)
  )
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

benchmark_answers <- function(folder, bail) {
  if (!has_fixest("whole answers")) {
    return(invisible())
  }
  states <- quote({
    d <- grouped_panel(45, 24, 45, 12000)
    f <- y ~ w | unit + period | x ~ z1 + z2 + z3
  })
  beside_feols(folder, "12,000 rows, 45 states, 24 years, 9,999 draws", states, ~unit, alist(
    "wild t" = wild_t_test(f, d, B = 9999),
    "wild AR" = ar_test(f, d, B = 9999, bootstrap = "wild"),
    "wild t, two-way" = wild_t_test(f, d, B = 9999, cluster = ~ unit + period),
    "wild AR, two-way" = ar_test(f, d, B = 9999, bootstrap = "wild", cluster = ~ unit + period),
    "wild t by LIML" = wild_t_test(f, d, B = 9999, estimator = "liml")
  ))
  cases <- bquote({
    d <- bail_cases(.(bail))
    f <- bail_formula
  })
  beside_feols(folder, "Bail cases, by day", cases, ~bailDate, alist(
    "2SLS" = iv_fit(f, d, absorb = TRUE),
    "wild t, 9,999 draws" = wild_t_test(f, d, B = 9999, absorb = TRUE),
    iv_diagnose = iv_diagnose(f, d, absorb = TRUE)
  ))
  million <- quote({
    d <- three_factors(1e6)
    f <- factors_formula
  })
  beside_feols(folder, "A million rows, three effects, 50 clusters", million, ~c, alist(
    "2SLS" = iv_fit(f, d, absorb = TRUE), "wild t" = wild_t_test(f, d, absorb = TRUE)
  ), "-Xmx2g")
}

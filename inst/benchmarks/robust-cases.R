# The robust, leave-out and block bootstraps, as in cases.R. Every model has an intercept and ten
# controls, and a true null. Its rows are a panel of 40 years, sorted by firm.

# The columns named in `by` carry shocks.
panel_data <- function(rows, instruments, by) {
  codes <- list(year = rep_len(1:40, rows), firm = rep(seq_len(rows / 40), each = 40))
  shocks <- function(...) {
    shared <- lapply(codes[by], function(code) stats::rnorm(max(code))[code] / 4)
    Reduce(`+`, shared, stats::rnorm(rows))
  }
  w <- vapply(1:10, shocks, numeric(rows))
  common <- 1 + rowSums(w[, -10]) / 10
  z <- vapply(seq_len(instruments), shocks, numeric(rows)) + common
  error <- shocks()
  x <- sqrt(0.25 / instruments) * rowSums(z) + common + error / 2 + shocks()
  c(list(y = common + error, x = x, z = z, w = w), codes)
}

# `baseline` takes the data, the clusters and the draws; `...` goes to the test. `by` names the
# cluster variables. A draw of one-way clusters costs so little that users take 9,999.
robust_case <- function(baseline, test, ..., by = NULL, rows = 20000, instruments = 10,
                        absorbed = NULL) {
  draws <- if (length(by) == 1) 9999 else 999
  function() {
    d <- panel_data(rows, instruments, by)
    cluster <- if (length(by) > 0) list2DF(d[by])
    effects <- if (!is.null(absorbed)) d[absorbed]
    list(
      baseline = function() baseline(d, d[by], draws),
      package = function() {
        model <- econboot::iv_matrices(d$y, d$x, d$z, d$w, cluster = cluster, absorb = effects)
        getExportedValue("econboot", test)(model, B = draws, threads = 2, ...)
      }
    )
  }
}

on_matrices <- function(baseline, ...) {
  function(d, clusters, draws) baseline(d$y, d$x, d$z, cbind(1, d$w), clusters, draws, ...)
}

ar_case <- function(form, ...) {
  baseline <- on_matrices(wild_ar, wald = form == "wald")
  robust_case(baseline, "ar_test", bootstrap = "wild", form = form, ...)
}

score_case <- function(test, ...) {
  robust_case(on_matrices(wild_score, conditional = test == "clr_test"), test,
              bootstrap = "wild", ...)
}

t_case <- function(estimator, parm = NULL, ...) {
  baseline <- on_matrices(wild_t, estimator = estimator, control = !is.null(parm))
  robust_case(baseline, "wild_t_test", estimator = estimator, parm = parm, ...)
}

leave_out_case <- function(baseline, test, ...) {
  robust_case(on_matrices(baseline), test, instruments = 50, ...)
}

robust_cases <- list(
  ar_wald = ar_case("wald"),
  ar_wald_firms = ar_case("wald", by = "firm"),
  ar_two_way = ar_case("score", by = c("year", "firm")),
  k = score_case("k_test"),
  k_firms = score_case("k_test", by = "firm"),
  clr = score_case("clr_test"),
  clr_firms = score_case("clr_test", by = "firm"),
  t_liml = t_case("liml"),
  t_fuller_firms = t_case("fuller", by = "firm"),
  t_of_control = t_case("2sls", parm = "w10"),
  t_two_way = t_case("2sls", by = c("year", "firm")),
  hansen_two_way = robust_case(on_matrices(wild_hansen), "hansen_test", by = c("year", "firm")),
  hansen_blocks = robust_case(
    function(d, clusters, draws) block_hansen(d$y, d$x, d$z, cbind(1, d$w), 7, draws),
    "hansen_test", hac = 7
  ),
  leave_out_ar = leave_out_case(leave_out_ar, "leave_out_ar_test"),
  leave_out_ar_firms = leave_out_case(leave_out_ar, "leave_out_ar_test", by = "firm"),
  leave_out_j = leave_out_case(leave_out_j, "leave_out_j_test"),
  leave_out_j_firms = leave_out_case(leave_out_j, "leave_out_j_test", by = "firm"),
  pretest = robust_case(
    function(d, clusters, draws) controlled_pretest(d$y, d$x, d$z, cbind(1, d$w), draws),
    "pretest_t_test", pretest_reference = "bootstrap", rows = 4000
  ),
  dwh_absorbed = robust_case(
    function(d, clusters, draws) absorbed_dwh(d$y, d$x, d$z, d$w, d$firm, draws),
    "dwh_test", rows = 4000, absorbed = "firm"
  )
)

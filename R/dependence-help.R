#' Clusters and errors that are related over time
#'
#' `cluster` and `hac` say which rows' errors may be related. A model has at most one of them, and a
#' fit passes its own on to every test. A function uses it or refuses it. [iv_fit()] and
#' [iv_matrices()] take two more kinds in their place, which a test gets from its model: `conley`
#' for nearby places, see [econboot_conley], and `shift_share` for shared sectors, see
#' [econboot_shift_share].
#'
#' # Kinds of dependence
#'
#' Every robust statistic rests on a sum of the scores' outer products, which is never centred. With
#' n rows, k coefficients and c clusters:
#'
#' | Argument | The sum is | Factor on a fit's variance | Degrees of t |
#' |---|---|---|---|
#' | `cluster = ~a` | over the clusters | c / (c - 1) times (n - 1) / (n - k) | c - 1 |
#' | `cluster = ~a + b` | that by `a`, plus by `b`, less by both | the same, smaller c | c - 1 |
#' | `hac` | over pairs of periods, weighted by their lag | none | n - k |
#' | `conley` | over pairs of places within a cutoff | n / (n - k) | n - k |
#' | `shift_share` | over sectors, or clusters of sectors | none | normal |
#'
#' As in fixest, k counts absorbed effects, but only one constant for those that are nested in a
#' cluster variable; see [econboot_effects]. `cluster = ~a^b` is one-way, by the pair.
#'
#' # Two-way clusters
#'
#' The sum of Cameron, Gelbach and Miller (2011) can be negative in some direction, above all when
#' one variable has few clusters. A fit then sets the negative eigenvalues of its variance to zero,
#' with a warning. A test is refused: cluster by the variable with fewer clusters alone. A wild
#' bootstrap flips the signs of that variable's clusters, and keeps the two-way statistic.
#'
#' # HAC and Driscoll-Kraay
#'
#' `hac = 4` is Newey and West's (1987) variance with four lags. Otherwise `hac` is a list:
#'
#' * `bandwidth`: lag j has the weight kernel(j / `bandwidth`), so four lags are a bandwidth of 5.
#'   This is `bw()` of Stata's `ivreg2`. Nothing is prewhitened. `"auto"` lets the data choose, as
#'   does `hac = "auto"`; see [econboot_bandwidth].
#' * `kernel`: `"bartlett"`, the default; `"parzen"`; or `"qs"`, the quadratic spectral kernel.
#' * `time`: a formula such as `~year`, a column's name or a vector, of numbers or dates. One period
#'   is the longest step that divides all differences between times, and monthly dates count in
#'   months. The rows may be in any order. Periods without a row count as lags, with a message.
#' * `unit`: in a panel, relates only the rows of one unit; see [econboot_panels].
#'
#' Without `unit`, rows that share a `time` are summed first, with a message. That is the variance
#' of Driscoll and Kraay (1998), which allows any dependence between units and needs many periods.
#'
#' Without `time` the rows are consecutive periods, and one with a missing value leaves a gap. If
#' `data` has a column of dates, or one with a name such as `year`, that repeats or is not sorted,
#' there is a warning; so too if it has no such column, but one whose numbers rise and start again.
#' Rows that `subset` removes leave no gap, and a message says so. If no two times lie within the
#' bandwidth, no lag counts, and there is a warning.
#'
#' Under `hac`, [hansen_test()] and [gmm_j_test()] draw blocks of periods. Other tests make no
#' draws, give their asymptotic answer and say so. That answer, like the fit's t-ratios, is
#' unreliable in a short or very persistent series; a result has a note if the periods are fewer
#' than ten bandwidths.
#'
#' # What each function does
#'
#' | Function | One-way | Two-way | `hac` |
#' |---|---|---|---|
#' | [iv_fit()] by the k-class, GMM or CUE; [first_stage()] | yes | yes | yes |
#' | [iv_strength()]: effective F, Kleibergen-Paap, Sanderson-Windmeijer | yes | yes | yes |
#' | [ar_test()], [k_test()], [clr_test()], [wild_t_test()] | bootstrap | bootstrap | asymptotic |
#' | [dwh_test()] | bootstrap | bootstrap | asymptotic |
#' | [hansen_test()] | bootstrap | bootstrap | bootstrap |
#' | [gmm_j_test()] | bootstrap | asymptotic | bootstrap |
#' | [gmm_fit()], [gmm_s_test()] | asymptotic | asymptotic | asymptotic |
#' | [c_test()], [partial_lm()] | asymptotic | asymptotic | asymptotic |
#' | [leave_out_ar_test()], [leave_out_j_test()], [leave_out_t_test()] | yes | refused | refused |
#' | [sargan_test()], [pretest_t_test()], the jackknife tests | refused | refused | refused |
#' | `ar_test()` with `parm` | asymptotic | asymptotic | asymptotic |
#' | residual bootstraps | refused | refused | refused |
#'
#' Under `conley` the tests of a linear model are as under `hac`, except that [hansen_test()] is
#' asymptotic too. Under `shift_share` there are fewer: see its page.
#'
#' Simulated size and power are in `dependence.md` of
#' `system.file("simulations", package = "econboot")`.
#'
#' `vignette("stata-fixest")` maps the options of Stata and fixest to these, and shows where their
#' numbers differ.
#'
#' @references
#' Cameron, A. C., Gelbach, J. B. and Miller, D. L. (2011). Robust inference with multiway
#' clustering. *Journal of Business and Economic Statistics* 29, 238-249.
#'
#' Driscoll, J. C. and Kraay, A. C. (1998). Consistent covariance matrix estimation with spatially
#' dependent panel data. *Review of Economics and Statistics* 80, 549-560.
#'
#' Newey, W. K. and West, K. D. (1987). A simple, positive semi-definite, heteroskedasticity and
#' autocorrelation consistent covariance matrix. *Econometrica* 55, 703-708.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("Fatalities", package = "AER")
#' model <- I(1e4 * fatal / pop) ~ unemp | beertax | baptist + mormon
#' summary(iv_fit(model, Fatalities, cluster = ~ state + year))
#'
#' data("USMacroG", package = "AER")
#' macro <- as.data.frame(diff(log(USMacroG[, c("consumption", "gdp", "government", "invest")])))
#' fit <- iv_fit(consumption ~ gdp | government + invest, macro, hac = 4)
#' summary(fit)
#' confint(clr_test(fit))
#' @name econboot_dependence
NULL

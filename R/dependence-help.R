#' Clustered, autocorrelated and other dependent errors
#'
#' Which observations may have correlated errors? Say so once, with `cluster` for clusters or `hac`
#' for correlation over time, and the fit passes it on to every test. A test either allows for the
#' dependence or stops with an error; it never ignores it.
#'
#' [iv_fit()] and [iv_matrices()] take two more kinds, which a test gets from its model: `conley`
#' for nearby places (see [econboot_conley]) and `shift_share` for shared sectors (see
#' [econboot_shift_share]). A model has at most one of the four.
#'
#' @section What each function allows:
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
#' Under `conley`, and under `hac` with `unit`, the tests of a linear model are as in the last
#' column, except that [hansen_test()] is asymptotic too. Fewer tests allow `shift_share`, and its
#' page lists them.
#'
#' Our simulations of size and power are in `dependence.md` in the folder
#' `system.file("simulations", package = "econboot")`. `vignette("stata-fixest")` translates the
#' options of Stata and fixest, and shows where their numbers differ from ours.
#'
#' @section Two-way clusters:
#' `cluster = ~a + b` gives the two-way variance of Cameron, Gelbach and Miller (2011), whereas
#' `cluster = ~a^b` gives one-way clusters, one for each pair. The wild bootstrap draws its signs
#' for the variable with fewer clusters, and keeps the two-way statistic.
#'
#' The two-way variance may fail to be positive definite, above all when one variable has few
#' clusters. A fit then sets the negative eigenvalues to zero, with a warning, and a test stops with
#' an error. In that case cluster only by the variable with fewer clusters.
#'
#' @section Newey-West and Driscoll-Kraay errors:
#' `hac = 4` gives the variance of Newey and West (1987) with four lags, and `hac = "auto"` lets the
#' data choose the lags; see [econboot_bandwidth]. For other choices, give a list with these parts:
#'
#' * `bandwidth` is a number or `"auto"`. Lag j has the weight `kernel(j / bandwidth)`, so four lags
#'   are a bandwidth of 5, as with `bw()` in Stata's `ivreg2`. There is no prewhitening.
#' * `kernel` is `"bartlett"` (the default), `"parzen"` or `"qs"`, the quadratic spectral kernel.
#' * `time` gives numbers or dates, as a formula such as `~year`, a column's name or a vector. The
#'   rows may then be in any order. One period is the longest step that divides all differences
#'   between the times, and monthly dates count in months. Periods without an observation still
#'   count as lags, with a message.
#' * `unit` allows correlation only within each unit of a panel; see [econboot_panels].
#'
#' Without `unit`, observations that share a `time` are summed first, with a message. This gives the
#' variance of Driscoll and Kraay (1998), which allows any correlation between units and needs many
#' periods.
#'
#' Under `hac` without `unit`, [hansen_test()] and [gmm_j_test()] use a block bootstrap. The other
#' tests give their asymptotic p-value and say so. Like the t-ratios of the fit, it is unreliable in
#' a short or very persistent series. The printout warns if the series is shorter than ten
#' bandwidths.
#'
#' Without `time`, the rows are taken as consecutive periods. A row with a missing value leaves a
#' gap, but rows that `subset` removes do not, and a message says so. You get a warning if the rows
#' do not look like one series in order. That is so if `data` has a column of dates, or one with a
#' name such as `year`, that repeats or is not sorted; or, failing such a column, one whose numbers
#' rise and start again. You also get a warning if no two times lie within the bandwidth, since no
#' lag then counts.
#'
#' @section Small-sample factors and degrees of freedom:
#' Every robust variance is built from a sum of outer products of the scores, which are never
#' centred. With n observations, k coefficients and c clusters, a fit uses these conventions:
#'
#' | Argument | The sum is | Factor on the variance | Degrees of freedom |
#' |---|---|---|---|
#' | `cluster = ~a` | over the clusters | c / (c - 1) times (n - 1) / (n - k) | c - 1 |
#' | `cluster = ~a + b` | by `a`, plus by `b`, minus by both | the same, for the smaller c | c - 1 |
#' | `hac` | over pairs of periods, weighted by their lag | none | n - k |
#' | `conley` | over pairs of places within a cutoff | n / (n - k) | n - k |
#' | `shift_share` | over sectors, or clusters of sectors | none | infinite |
#'
#' As in fixest, k includes the absorbed fixed effects, but those that are nested in a cluster
#' variable count as one constant; see [econboot_effects]. `hac` with `unit` has a factor of its
#' own, which [econboot_panels] gives.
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

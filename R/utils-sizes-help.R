#' @section Limits:
#' A job that exceeds one of these sizes, or that is too large for the heap, is refused before it
#' takes up the memory.
#'
#' | What | At most |
#' |---|---|
#' | Bootstrap draws; replications of a study | 10,000,000 |
#' | Controls, instruments or endogenous regressors; absorbed effects have no limit | 20,000 |
#' | Entries in the sparse factor of the dummies, where leverages are needed | two billion |
#' | Ways of clustering | 2 |
#' | Periods that `hac` spans; rows of a simulated design | 10,000,000 |
#' | Distinct rows in [jackknife_ar_test()] | 20,000 |
#' | Terms of a polynomial or spline basis in [partial_lm()] | 2,000 |
#' | Rows with its `vcov = "CJN"` | 5,000 |
#' | Moments, and parameters, in the GMM functions | 500, and 50 |
#' | Assets, and instruments, in [common_garch_test()] | 20, and 500 |
#' | Designs in one call of [rejection_rates()] | 10,000 |
#' | `threads` | 1,024 |
#' | A record for [check_record()] | 32 MiB |
#'
#' Beyond the following sizes, the call continues but does less:
#'
#' | Beyond | What happens |
#' |---|---|
#' | 20,000 distinct rows | [iv_strength()] skips F-tilde |
#' | 300 instruments | it skips the robust rank statistics and the effective F's critical values |
#' | 50 instruments | it has only the simplified critical values |
#' | size 20, 300 terms or half the rows | [partial_lm()] tries no larger basis unless told to |
#' | degree 4, 250 terms or 30 million coefficients | each GMM draw calls `moments`, on one thread |
#'
#' `confint()` gives a set for one coefficient at a time, and `plot()` can draw the joint set of
#' two. [econboot_dependence] says which functions allow each kind of dependence, [econboot_effects]
#' says when leverages are slow to compute, and [econboot_fits] says which fits from other packages
#' are refused. Java does not survive a fork, so once it is running, a call inside
#' `parallel::mclapply()` is refused. Use `threads` or the future package instead.
#'
#' @name econboot-package
NULL

#' @section Limits:
#' Work past one of these sizes, or too large for the heap, is refused before the large allocation.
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
#' Past these, the call goes on with less:
#'
#' | Past | What happens |
#' |---|---|
#' | 20,000 distinct rows | [iv_strength()] skips F-tilde |
#' | 300 instruments | it skips the robust rank statistics and the effective F's critical values |
#' | 50 instruments | it has only the simplified critical values |
#' | size 20, 300 terms or half the rows | [partial_lm()] tries no larger basis unless told to |
#' | degree 4, 250 terms or 30 million coefficients | each GMM draw calls `moments`, on one thread |
#'
#' A confidence set is for one coefficient at a time. [econboot_dependence] says which functions
#' take clusters and `hac`, [econboot_effects] where leverages are slow, and [econboot_fits] which
#' fits from other packages are refused. Java does not survive a fork, so inside
#' `parallel::mclapply()` a call is refused once Java runs: use `threads`, or the future package.
#'
#' @name econboot-package
NULL

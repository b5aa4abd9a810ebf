#' Fits from other packages
#'
#' You can test a model that you have already fitted with another package. The `model` of [iv_fit()]
#' and of every linear test may be a fit from `fixest::feols()`, `ivreg::ivreg()`, `AER::ivreg()` or
#' `estimatr::iv_robust()`. We build its model again and fit it by 2SLS. If that does not reproduce
#' the estimates, as when the data have changed, the fit is refused.
#'
#' @section Which fits work:
#' A fit from `lm()`, `estimatr::lm_robust()` or `feols()` without instruments works in the same
#' way, and is treated as least squares, like a formula such as `y ~ x + w`. A dynamic panel from
#' `plm::pgmm()` works with [iv_fit()] and [hansen_test()] only; see [econboot_dynamic].
#'
#' | Fit from | Where its data come from | Its standard errors here |
#' |---|---|---|
#' | `ivreg()` | the fit, unless `model = FALSE` | classical |
#' | `lm()` | the same; `cluster` may name other columns of its data | classical |
#' | `iv_robust()`, `lm_robust()` | the argument `data` | its own kind and clusters |
#' | `feols()` | where it was made, or the argument `data` | its own kind and dependence |
#'
#' HC2 and HC3 become HC1, and CR0 and CR2 become clustered errors with Stata's small-sample factor,
#' with a message. For CR2 itself, ask for `vcov = "CV2"`. Giving `cluster` or `hac` in the call
#' replaces the fit's own. Every test builds the model again, so with large data call `iv_fit(fit)`
#' once and test the result.
#'
#' @section What carries over from fixest:
#' | In `feols()` | Here |
#' |---|---|
#' | fixed effects, `a^b` too | absorbed; see [econboot_effects] |
#' | `weights`, `offset`, `subset`, a `split` sample | the same |
#' | removed rows: missing, infinite, of weight zero, singletons | the same rows are used |
#' | `i()`; `l()`, `f()` and `d()` in a panel | the same columns and names, in `predict()` too |
#' | varying slopes, `firm[year]` | absorbed too |
#' | `vcov` or `cluster`, at the fit or in `summary()` | iid, HC1, one-way or two-way clusters |
#' | `NW()`, `DK()` | `hac` with the same lags and units; see [econboot_dependence] |
#' | `conley()` | `conley` with the same cutoff and distance; see [econboot_conley] |
#' | no instruments | OLS |
#'
#' The coefficient that fixest calls `fit_x` is called `x`, and `parm` accepts either name. Standard
#' errors and their degrees of freedom follow fixest's default `ssc()`, under `NW()` and `DK()` too.
#' They differ where fixest overcounts several sets of effects or varying slopes, and [iv_fit()]
#' then gives the ratio in a message. It does the same for estimatr, whose small-sample factor
#' counts the fixed effects that are nested in the clusters.
#'
#' @section What is refused:
#' | Fit | What to do instead |
#' |---|---|
#' | Several estimations, as from `csw()` or `split` | Take one, as in `fits[[1]]`. |
#' | `lean = TRUE` | Fit again without it. |
#' | A first stage | Pass the whole fit, then use [first_stage()]. |
#' | `conley(pixel)`, three-way clusters, or a matrix as variance | Give `cluster` or `hac`. |
#' | Instruments with an offset or slopes, but no fixed effect | Pass the formula. |
#' | An estimate that has not converged | Use a smaller `fixef.tol`, or pass the formula. |
#' | `sunab()` | Use `i()`. |
#'
#' The fifth kind is refused because fixest 0.14 gets it wrong. Fits from `fepois()`, `feglm()`,
#' `feols.fit()`, `glm()` and `rlm()` are refused too. So are a robust `ivreg(method)`, an `lm()`
#' with several responses, and any other subclass of `lm`.
#'
#' @examplesIf requireNamespace("fixest", quietly = TRUE)
#' theirs <- fixest::feols(mpg ~ qsec | cyl | wt ~ disp + drat, mtcars, vcov = "hetero")
#' summary(iv_fit(theirs))
#' ar_test(theirs, bootstrap = "wild", seed = 1)
#' @name econboot_fits
NULL

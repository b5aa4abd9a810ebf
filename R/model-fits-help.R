#' Fits from other packages
#'
#' The `model` of [iv_fit()] and of every linear test may be a fit from `fixest::feols()`,
#' `ivreg::ivreg()`, `AER::ivreg()` or `estimatr::iv_robust()`. Its model is built again and fitted
#' by 2SLS. If that does not give the same estimates, as when the data have changed, it is refused.
#'
#' A fit from `lm()`, `estimatr::lm_robust()` or `feols()` without instruments is taken in the same
#' way, as least squares: the model of a formula such as `y ~ x + w`. A dynamic panel from
#' `plm::pgmm()` is a model for [iv_fit()] and [hansen_test()] only; see [econboot_dynamic].
#'
#' | Fit from | Its data | Its errors |
#' |---|---|---|
#' | `ivreg()` | are in the fit, unless `model = FALSE` | classical |
#' | `lm()` | the same; `cluster` may name other columns of its data | classical |
#' | `iv_robust()`, `lm_robust()` | must be given as `data` | its kind, and its clusters |
#' | `feols()` | are found where it was made, or given as `data` | its kind, clusters or lags |
#'
#' HC2 and HC3 become HC1, and CR0 and CR2 become clustered errors with Stata's factor, with a
#' message; `vcov = "CV2"` gives CR2 itself. `cluster` or `hac` in the call replaces the fit's own.
#' Every test builds the model anew, so for large data make `iv_fit(fit)` once and test that.
#'
#' # What carries over from fixest
#'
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
#' The coefficient `fit_x` is called `x`, and `parm` takes either name. Standard errors and their
#' degrees of freedom are those of fixest's default `ssc()`, under `NW()` and `DK()` too. They
#' differ where fixest's count of several effects, or of varying slopes, is
#' too high; then [iv_fit()] gives the ratio in a message. It does the same for estimatr, whose
#' factor counts the fixed effects that are nested in the clusters.
#'
#' # What is refused
#'
#' | Fit | Instead |
#' |---|---|
#' | several estimations, as from `csw()` or `split` | take one, `fits[[1]]` |
#' | `lean = TRUE` | fit again without it |
#' | a first stage | the whole fit, then [first_stage()] |
#' | `conley(pixel)`, three-way clusters, a matrix | give `cluster` or `hac` |
#' | an offset or slopes, and instruments, but no effect: fixest 0.14 errs | the formula |
#' | an estimate that has not converged | a smaller `fixef.tol`, or the formula |
#' | `sunab()` | `i()` |
#' | `fepois()`, `feglm()`, `feols.fit()`; a robust `ivreg(method)` | |
#' | `glm()`, `rlm()`, `lm()` of several responses, or another subclass of `lm` | |
#'
#' @examplesIf requireNamespace("fixest", quietly = TRUE)
#' theirs <- fixest::feols(mpg ~ qsec | cyl | wt ~ disp + drat, mtcars, vcov = "hetero")
#' summary(iv_fit(theirs))
#' ar_test(theirs, bootstrap = "wild", seed = 1)
#' @name econboot_fits
NULL

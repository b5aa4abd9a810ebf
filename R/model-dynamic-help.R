#' Dynamic panels and Windmeijer's standard errors
#'
#' Are the instruments of a dynamic panel valid, and how precise are its coefficients? Fit the model
#' with `plm::pgmm()`, and pass that fit to [hansen_test()] and [iv_fit()]. When the lags give many
#' instruments the usual J test never rejects, whereas its wild bootstrap keeps some power.
#'
#' @section When it is valid:
#' The units must be independent and many, and the lags must be strong instruments. We simulated 70
#' units with 10 instruments. At the 5% level, the t-test with Windmeijer's correction and the
#' bootstrap of J each rejected 5 to 11% of true null hypotheses. In an unbalanced panel with
#' skewed, heteroskedastic errors and 20 instruments, the t-test rejected 20%.
#'
#' The printout warns if the instruments number over half the units. With 55 instruments for 70
#' units, the chi-squared J test never rejected. The bootstrap rejected 12% of true null hypotheses,
#' and detected serially correlated errors in 46% of samples. With so many instruments the estimates
#' are biased, and even the corrected standard errors can be too small. Use `collapse = TRUE` in
#' `pgmm()`, or fewer lags.
#'
#' Lagged levels are weak instruments for a series that is close to a random walk. Difference GMM is
#' then biased, and its t-tests reject too often whichever standard errors you use. Consider system
#' GMM, if its further assumptions hold. The simulations are in `panels.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section Windmeijer's standard errors:
#' The usual standard errors of two-step GMM treat the weight matrix as known, and are too small
#' unless the sample is large relative to the number of instruments.
#' `iv_fit(estimator = "gmm", vcov = "windmeijer")` adds the variation that comes from estimating
#' that matrix in the first step. It works for any linear model that `"gmm"` can fit, and allows for
#' that model's `cluster`, `hac` or `conley`. It has no small-sample factor. Absorbed effects are
#' partialled out first, and are not part of the correction.
#'
#' @section What to cite:
#' Cite Windmeijer (2005) for the standard errors, and Hansen (1982) for the J test. Its bootstrap
#' for dynamic panels is our own, and rests on simulation alone. Each draw multiplies the first-step
#' residuals, and the residuals of each regressor on the instruments, by one random weight for each
#' unit, and repeats both steps.
#'
#' @section How the results compare with plm's:
#' We take the observations, the instruments and the first-step weight matrix from plm's fit, and
#' cluster by unit. Difference and system GMM both work, with or without collapsed instruments and
#' period effects, and in unbalanced panels. By default [iv_fit()] takes as many steps as plm did,
#' and `estimator = "gmm"` always takes two.
#'
#' | Steps | `vcov` | Equals, in plm |
#' |---|---|---|
#' | two | `"windmeijer"`, the default | `vcovHC()` |
#' | two | `"cluster"`, which is too small | `vcov()` |
#' | one | `"cluster"` | `vcovHC()` |
#'
#' [hansen_test()] always takes two steps, so its `J` equals that of `plm::sargan()` only for a
#' two-step fit. P-values and intervals use Student's t with the number of units minus one as
#' degrees of freedom, whereas plm uses the normal distribution. Instruments that are all zero or
#' collinear are dropped, whereas plm counts them in the degrees of freedom. Residuals and fitted
#' values are those of the transformed equations, and every regressor is listed as endogenous. There
#' is no R-squared and no first-stage F.
#'
#' @section What is refused:
#' * A model is refused if it has more instruments than units or, for two steps, if its weight
#'   matrix is singular for any other reason.
#' * A fit is refused if we cannot reproduce its coefficients to six digits. That happens when plm
#'   has used a generalised inverse, as it does when the variables have very different scales.
#' * You cannot change to other estimators, kinds of dependence, observations or data. Nor can you
#'   use `predict()` with new data, `plot()`, or the variances of the sandwich package.
#' * No other test or diagnosis accepts such a fit, because none allows for the weight matrix of the
#'   first step. To test for serial correlation, use `plm::mtest()`.
#'
#' @references
#' Hansen, L. P. (1982). Large sample properties of generalized method of moments estimators.
#' *Econometrica* 50, 1029-1054.
#'
#' Windmeijer, F. (2005). A finite sample correction for the variance of linear efficient two-step
#' GMM estimators. *Journal of Econometrics* 126, 25-51.
#' @examplesIf requireNamespace("plm", quietly = TRUE)
#' library(plm)
#' data("EmplUK", package = "plm")
#' panel <- pgmm(
#'   log(emp) ~ lag(log(emp), 1:2) + log(wage) + log(capital) | lag(log(emp), 2:99),
#'   data = EmplUK, model = "twosteps"
#' )
#' summary(iv_fit(panel))
#' hansen_test(panel, seed = 1)
#' @name econboot_dynamic
NULL

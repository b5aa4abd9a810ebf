#' Dynamic panels and Windmeijer's standard errors
#'
#' Are the instruments of a dynamic panel valid, and how precise are its coefficients? Fit the model
#' with `plm::pgmm()`, and pass that fit to [hansen_test()] and [iv_fit()]. When lags make the
#' instruments many, the usual J test never rejects; its wild bootstrap keeps some power.
#'
#' # Windmeijer's standard errors
#'
#' The usual errors of two-step GMM take its weight as known, and are too small unless the sample is
#' large beside the number of instruments. `iv_fit(estimator = "gmm", vcov = "windmeijer")` adds the
#' variation that the first step passes on through the weight (Windmeijer 2005). It serves any
#' linear model for which `"gmm"` does, and follows that model's clusters, lags or `conley`. It
#' takes no small-sample factor. Absorbed effects are partialled out first, and are no part of the
#' correction.
#'
#' # What is taken from plm
#'
#' The fit gives its rows, its instruments and the weight of its first step, and is clustered by
#' unit. Differences and systems both work, collapsed or not, with or without period effects, and in
#' unbalanced panels. [iv_fit()] repeats the fit's own steps; `estimator = "gmm"` always takes two.
#'
#' | Steps | `vcov` | Equals, in plm |
#' |---|---|---|
#' | two | `"windmeijer"`, the default | `vcovHC()` |
#' | two | `"cluster"`, which is too small | `vcov()` |
#' | one | `"cluster"` | `vcovHC()` |
#'
#' [hansen_test()] always takes two steps, so its `J` is that of `plm::sargan()` for a two-step fit
#' only. A draw multiplies the residuals of the first step, and those of each regressor on the
#' instruments, by one weight for each unit, and repeats both steps. This bootstrap is our own.
#'
#' P-values and intervals use Student's t on the number of units less one, where plm uses the normal
#' distribution. Instruments that are all zero or collinear are dropped, where plm counts them in
#' the degrees of freedom. Residuals and fitted values are those of the transformed rows, and every
#' regressor is listed as endogenous. There is no R-squared and no first-stage F.
#'
#' # When it is valid
#'
#' The units must be independent and many, and the lags must be strong instruments. In our
#' simulations with 70 units and 10 instruments, the corrected t-test and the bootstrap of J each
#' rejected 5 to 12% of true nulls at the 5% level. With skewed errors of unequal variance in an
#' unbalanced panel, the t-test rejected 20%.
#'
#' If the instruments number over half the units, the printout warns. With 55 instruments for 70
#' units the chi-squared J never rejected, while the bootstrap rejected 13% of true nulls and found
#' 43% of the cases of serially correlated errors. The estimates are then biased, and even the
#' corrected errors can be too small. Use `collapse = TRUE` in `pgmm()`, or fewer lags.
#'
#' Lagged levels are weak instruments for a series that is close to a random walk. Difference GMM is
#' then biased and its t-tests reject too often, with any errors. Consider system GMM, if its
#' further assumptions hold. The tables are in `system.file("simulations", "panels.md", package =
#' "econboot")`.
#'
#' # What is refused
#'
#' * More instruments than units, and for two steps any other weight that is singular.
#' * A fit whose coefficients we cannot repeat to six digits. That happens when plm has taken a
#'   generalised inverse, as it does when variables have very different scales.
#' * Other estimators, kinds of dependence, rows or data; `predict()` for new data; `plot()`; and
#'   the variances of the sandwich package.
#' * Every other test and diagnosis, since none allows for the weight of the first step. For serial
#'   correlation, use `plm::mtest()`.
#'
#' @references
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

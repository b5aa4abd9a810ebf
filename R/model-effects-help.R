#' Fixed effects
#'
#' To include fixed effects without estimating a coefficient for each, name them in `absorb`. Every
#' linear estimator and test takes this argument, and so does [partial_lm()]. There may be any
#' number of sets of effects, and millions of observations. [fixef()] returns the estimated effects,
#' and `predict()` uses them.
#'
#' @section How to write them:
#' | Write | To absorb |
#' |---|---|
#' | `absorb = ~firm + year` | both factors |
#' | `absorb = ~state^year` | one effect for each pair |
#' | `absorb = ~firm[year]` | an intercept and a slope in `year` for each firm |
#' | `absorb = ~firm[a, b]` | an intercept and two slopes |
#' | `absorb = ~firm[[year]]` | the slope alone; the model keeps its constant |
#' | `absorb = TRUE` | those of a formula in fixest's form, `y ~ w \| firm + year \| x ~ z` |
#' | `iv_matrices(absorb = firm)` | a factor, a list of them, or a formula as above |
#'
#' The operators `*`, `/`, `:` and `%in%` are refused between fixed effects. Put any arithmetic
#' within `I()`.
#'
#' If you fit a fixest formula without `absorb`, its dummies appear in `coef()`, `vcov()` and
#' `tidy()`, and the printouts summarise them in one line. Tests report no effects, so they always
#' absorb them. A large factor among the instruments, such as `factor(judge)`, is never expanded
#' into a dense matrix either.
#'
#' @section When inference is valid:
#' Absorbing is only a way to compute, and does not make the effects fewer. Effects with few
#' observations each are many controls, under which JIVE, HFUL and the jackknife tests fail. Use
#' `estimator = "leave_out"` and [leave_out_ar_test()] then. With few observations in each level,
#' HC1 standard errors can be wrong too, so cluster by the level. The residual bootstraps resample
#' observations without regard to their level, and need homoskedastic errors.
#'
#' @section Varying slopes:
#' `firm[year]` gives each firm a trend of its own. It stands for two effects, `firm` and
#' `firm[[year]]`, which printouts and [fixef()] list separately. The slope variable must be a
#' number or a date, and may be an expression. If a fixest formula has slopes, all its effects are
#' absorbed. To get coefficients with standard errors, write controls such as `factor(firm):year`
#' instead.
#'
#' The degrees of freedom count only the slopes that the data identify. A level with one observation
#' has none, and in `firm[year] + year` the year effects already contain the common trend. fixest
#' counts those slopes too, so its standard errors are a little larger. As in fixest, slopes count
#' in the small-sample factor even when they are nested in the clusters. With few periods that
#' factor is large, and makes the clustered t-test conservative. `vcov = "CV2"` and [wild_t_test()]
#' do not depend on it.
#'
#' @section Absorbing gives the same answer as dummies:
#' Estimates, statistics, degrees of freedom and, under the same seed, every bootstrap draw are the
#' same as with the dummies written as controls. In [partial_lm()] the effects join the basis, like
#' controls after the bar. There are two exceptions.
#'
#' * **Effects that are nested in the clusters** count as one constant in the small-sample factor,
#'   as in fixest and Stata's `ivreghdfe`. Dummies written as ordinary controls all count, as in
#'   `sandwich::vcovCL()`.
#' * **GMM, the CUE and Hansen's J** partial the absorbed effects out, and have no moments for them.
#'   They therefore work even when the effects outnumber the clusters.
#'
#' Singletons, which are observations that are alone in their level, are kept, as in `lm()`. They
#' change no estimate, but they count in `nobs()` and as clusters, and a note counts the clusters
#' that hold nothing else. fixest may drop them, and a fit from fixest keeps to its own
#' observations. Jackknife procedures drop every observation with a leverage of one, and say how
#' many. A control or instrument that the effects absorb is dropped with a message, even if
#' single-precision rounding leaves a trace of it.
#'
#' @section How they are absorbed:
#' We take a sparse Cholesky factorisation of the dummies' cross-products, in an order that keeps it
#' sparse. This gives the leverages and the exact rank, for nested and disconnected factors too.
#' Slopes are first made orthonormal within each level, so a raw year or a timestamp does no harm.
#'
#' When several large factors cross at random, the Cholesky factor is no longer sparse. We then use
#' conjugate gradients, until the norm of the remaining level means is 1e-12 of the column's norm,
#' and count the rank from the connected groups of levels. That count is exact for two factors. With
#' more factors, or with slopes, it is an upper bound, so the standard errors may be a little too
#' large, and a note says so.
#'
#' A procedure that needs leverages cannot iterate, and always factorises. Its time then grows with
#' the cube of the number of levels outside the largest factor. For HFUL and the leave-out
#' procedures, a few thousand such levels take minutes or more. The available memory never decides
#' between the two methods: a factorisation that would not fit is refused.
#'
#' @examples
#' fit <- iv_fit(mpg ~ wt | hp | disp + drat, mtcars, absorb = ~cyl + gear)
#' fit
#' coef(iv_fit(mpg ~ wt + factor(cyl) + factor(gear) | hp | disp + drat, mtcars))[c("wt", "hp")]
#' ar_test(mpg ~ wt | cyl + gear | hp ~ disp + drat, mtcars, seed = 1)
#' iv_fit(mpg ~ 1 | cyl[wt] | hp ~ disp + drat, mtcars)
#' @name econboot_effects
NULL

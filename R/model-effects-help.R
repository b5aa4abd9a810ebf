#' Fixed effects
#'
#' Every linear estimator and test, and [partial_lm()], take `absorb`: factors whose levels each get
#' an intercept but no coefficient. There may be any number of them, with millions of rows.
#'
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
#' Without `absorb`, a fit of a fixest formula keeps its dummies in `coef()`, `vcov()` and `tidy()`,
#' and its printouts fold them into a line. Tests report no effects, so they absorb those anyway. A
#' large factor among the instruments, such as `factor(judge)`, is never made dense either.
#' [fixef()] returns the effects, and `predict()` uses them. The operators
#' `*`, `/`, `:` and `%in%` between variables are refused too; arithmetic goes within `I()`.
#'
#' @section The answer is that of the dummies:
#' Estimates, statistics, degrees of freedom and every draw under the same seed are those of the
#' same dummies written as controls. In [partial_lm()] they join the basis, like controls after the
#' bar. There are two exceptions.
#'
#' * **Effects nested in the clusters** count as one constant in the small-sample factor, as in
#'   fixest and Stata's `ivreghdfe`. Dummies written as ordinary controls all count, as in
#'   `sandwich::vcovCL()`.
#' * **GMM, the CUE and Hansen's J** partial absorbed effects out, and have no moments for them. So
#'   they work where the effects outnumber the clusters.
#'
#' Rows that are alone in their level stay, as in `lm()`. They change no estimate, but count in
#' `nobs()` and as clusters; fixest may drop them, and a fit from it keeps to its rows. Jackknife
#' procedures drop every row of leverage one, and say how many. A note counts the clusters that
#' hold such rows alone. A control or instrument that the effects absorb is dropped with a message,
#' also if all that they leave of it is the rounding of single precision.
#'
#' @section Varying slopes:
#' `firm[year]` gives each firm a trend of its own. It stands for two effects, `firm` and
#' `firm[[year]]`, which printouts and [fixef()] list apart. The variable must be a number or a
#' date, and may be an expression. A formula in fixest's form that has slopes is always absorbed
#' whole. For coefficients with standard errors, write controls such as `factor(firm):year`.
#'
#' The degrees of freedom count only the slopes that the data identify. A level with one row has
#' none, and in `firm[year] + year` the years already hold the common trend. fixest counts those
#' too, so its errors are a little larger. As in fixest, slopes count in the small-sample factor
#' even when they are nested in the clusters. With few periods that factor is large, and makes the
#' clustered t test conservative; `vcov = "CV2"` and [wild_t_test()] do not depend on it.
#'
#' @section When inference is valid:
#' Absorbing is only a way to compute. Effects with few rows each are many controls, under which
#' JIVE, HFUL and the jackknife tests fail: use `estimator = "leave_out"` and [leave_out_ar_test()].
#' With few rows in each level HC1 errors can be off too, so cluster by the level. The residual
#' bootstraps draw rows without regard to their level, and need errors of one variance.
#'
#' @section How they are absorbed:
#' The cross-products of the dummies get a sparse Cholesky factor, in an order that keeps it sparse.
#' That finds their rank exactly, for nested and disconnected factors too, and gives the leverages.
#' Slopes are first made orthonormal within each level, so a raw year or a timestamp does no harm.
#'
#' Several large factors that cross at random fill that factor in. Then conjugate gradients are
#' used, until what is left of the levels' means is 1e-12 of the column, by their lengths. The rank
#' is then counted from the sets of levels that rows link. That is exact for two factors; for more
#' factors, or with slopes, it is an upper bound, which a note says, and errors may be a little too
#' large. A procedure that needs leverages cannot iterate, and always factorises. The time then
#' grows with the cube of the number of levels outside the largest factor. For HFUL and the
#' leave-out procedures, a few thousand of those take minutes or more. The size of the heap never
#' decides between the two methods: a factor that would not fit in memory is refused.
#'
#' @examples
#' fit <- iv_fit(mpg ~ wt | hp | disp + drat, mtcars, absorb = ~cyl + gear)
#' fit
#' coef(iv_fit(mpg ~ wt + factor(cyl) + factor(gear) | hp | disp + drat, mtcars))[c("wt", "hp")]
#' ar_test(mpg ~ wt | cyl + gear | hp ~ disp + drat, mtcars, seed = 1)
#' iv_fit(mpg ~ 1 | cyl[wt] | hp ~ disp + drat, mtcars)
#' @name econboot_effects
NULL

#' How formulas and data are read
#'
#' You can write a model as you would for ivreg or for fixest. This page gives the rules, which hold
#' for [iv_fit()] and every test of a linear model and, where they apply, for [iv_matrices()] and
#' [partial_lm()].
#'
#' @section Formulas:
#' Let `x` be endogenous, `w` a control, `z` an instrument and `fe` fixed effects.
#'
#' * `y ~ x + w | z + w` and `y ~ w | x | z` are read as in ivreg. In these, `^` crosses terms as it
#'   does in [lm()], and a square is written `I(z^2)`.
#' * `y ~ w | fe | x ~ z` is read as in fixest. Here `z^2` and `(a + b)^2` are powers, except among
#'   the fixed effects, where `a^b` is the interaction. Only the controls decide whether there is a
#'   constant.
#' * In `y ~ x | id`, `id` is an instrument, whereas fixest would read it as a fixed effect. A
#'   message says so if only labels follow the bar. For fixed effects, write `y ~ x` with
#'   `absorb = ~id`.
#'
#' fixest's `i()` works once that package is attached. Without `ref` it leaves out the first level
#' wherever `feols()` would, and the formula's `i()` terms then have fixest's names, such as `g::b`.
#' Its `l()`, `.[x]` and the like work only in a fit from `feols()`; see [econboot_fits]. Several
#' models at once, as with `csw()` or `c(y1, y2)`, are refused. A `Formula` object is read as its
#' formula. The syntax of lfe is refused, and the error shows the same model in fixest's syntax.
#'
#' It is an error for an endogenous term to be a control or an instrument as well. A control or an
#' instrument that is made from an endogenous regressor, such as `x:w` or `I(x^2)`, is treated as
#' exogenous, with a warning.
#'
#' @section Subsets, weights and clusters:
#' A name in `subset`, `weights` or `cluster` is looked up first among the columns of `data`, then
#' in the calling function, and then in the formula's environment. As in fixest, each may be a
#' one-sided formula, and `weights` and `cluster` may be a column's name in quotes. `cluster = ~a^b`
#' makes a cluster of each pair. A blank cluster label counts as missing.
#'
#' @section Text columns:
#' A text column becomes dummies, unless it seems to hold numbers that were imported as text by
#' mistake. In that case the error names the column and one of its entries.
#'
#' | A column of text with | Is |
#' |---|---|
#' | numbers and a mark such as `.` or `n/a` | refused |
#' | over ten distinct numbers, with decimals, separators, `%` or a currency | refused |
#' | over ten distinct whole numbers, or up to ten others | labels, with a message |
#' | a few whole numbers, words, or codes such as `007` and `14A` | labels |
#'
#' A factor is refused only if it has over ten distinct numbers together with marks or separators.
#' Anything within `factor()`, the fixed effects or the clusters is always treated as a label.
#'
#' @section Labelled and 64-bit columns:
#' A labelled column from haven is used by its values, and SPSS's user-defined missing values count
#' as missing. Its labels remain available to functions such as `haven::as_factor()`. An `integer64`
#' column is used as a double, but keeps every digit when it is a cluster, a fixed effect or within
#' `factor()`.
#'
#' @section Lags:
#' [stats::lag()] needs times, so `data` or the variable must be a `ts`, `zoo` or `xts`. Each class
#' keeps its own sign convention: the previous period is `lag(x, 1)` for `xts`, and `lag(x, -1)` for
#' the others. `stats::lag()` is refused on a column of a data frame, but `dplyr::lag()`, which
#' shifts rows, works there.
#'
#' Series that cover different periods are aligned by time with the response, with a message, and
#' periods that one of them lacks count as missing. Series of equal length are paired by position if
#' they share no period, or if the call itself cuts them with `[`, `window()`, `head()` or `tail()`.
#' If the response has no times, every series is taken row by row.
#'
#' @examples
#' iv_fit(mpg ~ am | wt ~ disp + disp^2, mtcars, weights = ~gear, vcov = "hetero")
#' iv_fit(DAX ~ SMI | lag(SMI, -1) + lag(CAC, -1), diff(log(EuStockMarkets)))
#' @name econboot_formulas
NULL

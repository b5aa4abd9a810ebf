#' How formulas and data are read
#'
#' These rules hold for [iv_fit()] and every test of a linear model and, where they apply, for
#' [iv_matrices()] and [partial_lm()].
#'
#' # Formulas
#'
#' With `x` endogenous, `w` a control, `z` an instrument and `fe` fixed effects:
#'
#' * `y ~ x + w | z + w` and `y ~ w | x | z` are read as in ivreg. There `^` crosses terms, as in
#'   [lm()], and a square is `I(z^2)`.
#' * `y ~ w | fe | x ~ z` is read as in fixest. There `z^2` and `(a + b)^2` are powers, except that
#'   in `fe`, `a^b` is the pair. Only the controls decide whether there is a constant.
#' * In `y ~ x | id`, `id` is an instrument, where fixest would take it as a fixed effect. A message
#'   says so if only labels follow the bar. For effects, write `y ~ x` with `absorb = ~id`.
#'
#' fixest's `i()` works once that package is attached. Without `ref` it leaves out the first level
#' where `feols()` would, and the formula's `i()` terms then have fixest's names, such as `g::b`.
#' Its `l()`, `.[x]` and the like work only in a fit from `feols()`; see
#' [econboot_fits]. Several models at once, as with `csw()` or `c(y1, y2)`, are refused.
#'
#' A `Formula` object is read as its formula. lfe's form is refused, and the error shows the same
#' model in fixest's.
#'
#' A term of the endogenous part that is also a control or an instrument is an error. A control or
#' an instrument that is made from an endogenous regressor, such as `x:w` or `I(x^2)`, is taken as
#' exogenous, with a warning.
#'
#' # Rows, weights and clusters
#'
#' A name in `subset`, `weights` or `cluster` is a column of `data` if there is one, or else a
#' variable of the calling function, or else one of the formula's environment. As in fixest, each
#' may be a one-sided formula, and `weights` and `cluster` may be a column's name in quotes.
#' `cluster = ~a^b` clusters by the pair. A blank cluster label is missing.
#'
#' # Text
#'
#' Text becomes dummies, unless it holds numbers that were read wrongly. Then the error names the
#' column and an entry.
#'
#' | A column of text with | Is |
#' |---|---|
#' | numbers and a mark such as `.` or `n/a` | refused |
#' | over ten distinct numbers, with decimals, separators, `%` or a currency | refused |
#' | over ten distinct whole numbers, or up to ten others | labels, with a message |
#' | a few whole numbers, words, or codes such as `007` and `14A` | labels |
#'
#' A factor is refused only if it has over ten distinct numbers, and marks or separators too.
#' Anything within `factor()`, the fixed effects or the clusters is a label.
#'
#' # Labelled and long columns
#'
#' A labelled column from haven counts as its values, and SPSS's user-defined missing values as
#' missing. Its labels are there for functions such as `haven::as_factor()`. An `integer64` column
#' counts as a double, but keeps every digit as a cluster, a fixed effect or within `factor()`.
#'
#' # Lags
#'
#' [stats::lag()] needs times: `data`, or the variable, must be a `ts`, `zoo` or `xts`. Each class
#' keeps its own sign, so the period before is `lag(x, 1)` for `xts` and `lag(x, -1)` for the
#' others. On a data frame's column it is refused; `dplyr::lag()`, which shifts rows, is not.
#'
#' Series that cover different periods are aligned by time with the response, with a message, and
#' periods that one of them lacks are missing. Series of equal length are paired by position if they
#' share no period, or if the call cuts them itself with `[`, `window()`, `head()` or `tail()`.
#' With a response that has no times, a series is taken row by row.
#'
#' @examples
#' iv_fit(mpg ~ am | wt ~ disp + disp^2, mtcars, weights = ~gear, vcov = "hetero")
#' iv_fit(DAX ~ SMI | lag(SMI, -1) + lag(CAC, -1), diff(log(EuStockMarkets)))
#' @name econboot_formulas
NULL

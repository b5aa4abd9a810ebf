#' The main table of an instrumental-variables paper
#'
#' What should the main table of my paper show? `iv_table()` makes a column of each fit, with panels
#' for least squares, the first stage, the reduced form and the IV estimate. Under each estimate
#' stand its standard error and its bootstrap p-value, and under the IV estimate the confidence set
#' that [iv_diagnose()] advises. A note names each method with its source.
#'
#' @section What the cells are:
#' Each column keeps the rows, weights, fixed effects and dependence of its own fit. Each cell
#' equals one of these calls with the table's `B`, `alpha` and `seed`:
#'
#' | Line | Call |
#' |---|---|
#' | OLS | `iv_fit(fit, estimator = "ols")` |
#' | First stage, reduced form | [first_stage()], [reduced_form()] |
#' | IV | [iv_fit()], by the fit's own estimator |
#' | Bootstrap p-value | [wild_t_test()] of that coefficient, against zero |
#' | Step-down p-value | [stepdown_test()] of all the columns |
#' | Confidence set, and the p-value of its test | `iv_diagnose(tests = "advised")` |
#' | First-stage F, strength | [iv_strength()] |
#' | Overidentification p-value | the test of [iv_diagnose()], or else [hansen_test()] |
#'
#' The first-stage F is the effective F or, with several endogenous regressors, the
#' Sanderson-Windmeijer F of each. Both allow for the fit's dependence.
#'
#' The p-values and sets are always robust, so the standard errors are too. A fit with classical
#' errors gets HC1 errors, or those of its clusters or other dependence, in every panel.
#'
#' A fit by least squares fills the first panel alone, with the set of its wild t-test. With more
#' than five instruments, as in a judge design, the first stage and the reduced form are left out.
#' A p-value is asymptotic, and says so, where there is no bootstrap: under HAC, Conley and
#' shift-share errors, and for estimators other than OLS, 2SLS, LIML and Fuller's. A line that a
#' column cannot have reads `none`, with the letter of a note that says why.
#'
#' @section When it is valid:
#' The IV estimate, its error and its t-test need strong instruments, and so do the step-down
#' p-values. The confidence set and the p-value of its test do not, so rely on those when the two
#' disagree. A set may be unbounded, come in pieces, or be empty. With many instruments 2SLS is
#' biased, and a note gives the advised estimate. The choice of the set is our own and rests on
#' simulation, as [iv_diagnose()] explains; the note says so if the method itself is ours too.
#'
#' @section LaTeX, HTML, Word and Markdown:
#' The tinytable package writes the files, and Word also needs rmarkdown and Pandoc. Labels stay
#' text in each format, whatever signs they hold. A `.tex` file holds the table alone, for
#' `\input{}` in a paper whose preamble has `\usepackage{xcolor, tabularray}`. To style the table further,
#' or to show it in Quarto or R Markdown, pass the result to `tinytable::tt()`.
#'
#' @param models One fit or a list of fits, whose names head the columns. They may come from
#'   [iv_fit()], `lm()`, ivreg, AER, estimatr, fixest or `plm::pgmm()`: see [econboot_fits].
#' @param stepdown Whether to add the p-values of Romano and Wolf (2005), which allow for testing
#'   the main estimates of all columns at once. They need clusters whose labels mean the same in
#'   every column. Where the columns have different clusters, this test takes other draws than
#'   each column's own.
#' @param output One or more files to write, ending in `.tex`, `.html`, `.docx`, `.md` or `.typ`.
#'   A file that exists is replaced.
#' @param ... For a file or `tt()`, the `caption`, further `notes`, `width`, `height` or `theme`, as
#'   in `tinytable::tt()`. For `plot()`, graphical parameters. Otherwise refused.
#' @param parm The names of the coefficients to show, in each column that has any of them. By
#'   default they are the endogenous regressors. A fit by least squares shows those of the other
#'   columns, or else its first regressor. For `confint()`, the names or positions of columns.
#' @param digits The number of decimals. An estimate gets more if its error needs them.
#' @param data The data of the fits from other packages, if they do not carry their own, as those of
#'   estimatr do not. For different data in each column, pass each fit through [iv_fit()] first.
#' @param x,object The result of `iv_table()`.
#' @param level The confidence level, which must be one less the table's `alpha`.
#' @param row.names,optional As in [as.data.frame()].
#' @inheritParams wild_t_test
#' @return A list of class `iv_table`, invisibly if a file was written. Its `note` names the
#'   methods, and its `notes` hold the cautions. [write_record()] keeps its numbers.
#'
#' `as.data.frame()` and `tidy()` give the estimates unrounded, with the columns `model`, `panel`,
#' `response`, `term`, `estimate`, `std.error`, `statistic`, `p.value` and `p.adjusted`. `conf.low`
#' and `conf.high` are the ends of the advised set if it is one piece, `p.advised` is the p-value of
#' its test, and `draws` is zero where `p.value` is asymptotic. `glance()` gives the foot, with a
#' row for each column, and the least F if there are several.
#'
#' `confint()` gives a list with a matrix for each column, which has a row for each piece of the
#' advised set. Where no set is advised, that is the whole line. `plot()` draws each main estimate
#' with its set, beside that of least squares. An arrow marks a set that is unbounded.
#' @references
#' Davidson, R. and MacKinnon, J. G. (2010). Wild bootstrap tests for IV regression. *Journal of
#' Business & Economic Statistics* 28, 128-144.
#'
#' Romano, J. P. and Wolf, M. (2005). Stepwise multiple testing as formalized data snooping.
#' *Econometrica* 73, 1237-1282.
#'
#' The pages of [iv_diagnose()], [iv_strength()] and [wild_t_test()] have the other sources.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("CigarettesSW", package = "AER")
#' one <- iv_fit(
#'   log(packs) ~ log(income / population / cpi) + year | log(price / cpi) | I((taxs - tax) / cpi),
#'   data = CigarettesSW, cluster = ~state
#' )
#' two <- iv_fit(
#'   log(packs) ~ log(income / population / cpi) + year | log(price / cpi) |
#'     I((taxs - tax) / cpi) + I(tax / cpi),
#'   data = CigarettesSW, cluster = ~state
#' )
#' table <- iv_table(list("Sales tax" = one, "Both taxes" = two), seed = 1)
#' table
#' confint(table)
#' plot(table)
#' @export
iv_table <- function(models, stepdown = FALSE, output = NULL, ..., parm = NULL,
                     B = 999, # nolint: object_name_linter.
                     alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                     digits = 3, data = NULL) {
  models <- named_columns(models)
  if (!is.null(data) && !any(vapply(models, takes_data, NA))) {
    refuse("`data` is only for fits that do not carry their own.", "These do, so leave it out.")
  }
  if (is.object(stepdown)) refuse("Several fits must come in one list, as in `list(a, b)`.")
  if (check_flag(stepdown, "stepdown")) check_whole(B, "B", 1, limits$draws)
  check_table_files(output, dots_names(environment()))
  digits <- check_decimals(digits)
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  given <- settings[!is.na(settings)]
  drawn <- function(test, model, ...) do.call(test, c(list(quote(model), ...), given))
  caller <- parent.frame()
  fits <- Map(function(model, name) {
    in_model(name, column_fit(model, data, caller, threads))
  }, models, names(models))
  terms <- tabled_terms(fits, models, parm)
  columns <- Map(table_column, fits, terms, MoreArgs = list(drawn, threads))
  family <- if (stepdown) stepdown_family(fits, terms, drawn)
  table <- new_iv_table(columns, fits, family, settings, digits)
  if (is.null(output)) {
    return(table)
  }
  for (path in output) write_table(table, path, ...)
  invisible(table)
}

# A name that is repeated gets its column's number.
named_columns <- function(models) {
  models <- or_refuse(models, "`models` must be a list of fits.")
  if (!is.object(models) && anyNA(names(models))) names(models)[is.na(names(models))] <- ""
  models <- listed_models(models, 1)
  names <- gsub("[[:space:]]+", " ", names(models))
  repeated <- which(names %in% names[duplicated(names)])
  names[repeated] <- sprintf("%s (%d)", names[repeated], repeated)
  stats::setNames(models, make.unique(names))
}

check_decimals <- function(digits) check_whole(digits, "digits", 0, 15)

# The step-down test of the columns that can have one, and the reason for each other column.
stepdown_family <- function(fits, terms, drawn) {
  reasons <- unlist(Map(function(fit, terms) {
    step <- attempt_step({
      refuse_dynamic(fit, "A step-down test", character())
      stepdown_step(fit, fit$design, terms[1], 0)
    })
    if (is_refused(step)) sub("`models` must", "For a step-down test the model must", step)
  }, fits, terms))
  able <- setdiff(names(fits), names(reasons))
  if (length(able) == 0) {
    return(list(reasons = reasons))
  }
  tested <- rep(fits[able], lengths(terms[able]))
  test <- attempt_step(drawn(stepdown_test, tested, parm = unlist(unname(terms[able]))))
  if (is_refused(test)) {
    return(list(reasons = c(reasons, stats::setNames(rep(test, length(able)), able))))
  }
  sentence <- sprintf(
    "Step-down p-values allow for %s at once, with %s (Romano and Wolf 2005).",
    count_of(length(tested), "test"), count_of(test$B, "draw")
  )
  list(reasons = reasons, table = test$table, draws = test$B, sentence = sentence)
}

with_stepdown <- function(column, name, family) {
  column$rows <- lapply(column$rows, function(row) {
    own <- family$table$model == name & family$table$term == row$term & row$panel == column$panel
    c(list(model = name), row, if (any(own)) list(p.adjusted = family$table$p.adjusted[own]))
  })
  if (name %in% names(family$reasons)) {
    column$skipped <- c(column$skipped, stepdown = family$reasons[[name]])
  }
  column
}

new_iv_table <- function(columns, fits, family, settings, digits) {
  columns <- Map(with_stepdown, columns, names(columns), list(family))
  rows <- do.call(c, unname(lapply(columns, `[[`, "rows")))
  table <- stack_rows(lapply(rows, with_every_column), estimate_columns)
  tests <- do.call(c, lapply(columns, function(column) c(column$tests, column["validity"])))
  draws <- max(table$draws, family$draws, unlist(lapply(tests, `[[`, "draws")))
  seed <- if (draws > 0) settings$seed else NA_integer_
  each <- function(read) unlist(lapply(fits, read), use.names = FALSE)
  worded <- c("rows", "notes", "sentences", "fit_sentences")
  structure(list(
    table = table, columns = lapply(columns, function(column) column[!names(column) %in% worded]),
    note = methods_note(columns, family$sentence, seed),
    notes = shared_sentences(lapply(columns, function(column) unname(column$notes))),
    B = draws, seed = seed, alpha = settings$alpha, digits = digits,
    stepdown_draws = family$draws, nobs = each(function(fit) fit$nobs), procedure = "iv_table",
    options = list(
      stepdown = !is.null(family), estimator = each(function(fit) fit$estimator),
      vcov = each(function(fit) fit$vcov_type)
    ),
    fingerprint = stats::setNames(lapply(fits, `[[`, "fingerprint"), seq_along(fits))
  ), class = "iv_table")
}

with_every_column <- function(row) {
  replace(row, setdiff(names(estimate_columns), names(row)), NA)
}

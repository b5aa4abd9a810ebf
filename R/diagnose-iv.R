#' Which confidence set should a paper report?
#'
#' `iv_diagnose()` looks at the design of a linear model and advises one confidence set, with a
#' sentence and a citation that can go into a paper. It also says whether the instruments are strong
#' enough to quote a point estimate. [confint()] returns the advised set. `summary()` adds the tests
#' of the instruments' validity and of exogeneity, with the usual estimators and tests beside them.
#'
#' The choice of test depends only on the instruments, controls, weights and dependence, and never
#' on the outcome or on an F statistic. It is therefore the same for every outcome in a table, and
#' it is not a pretest.
#'
#' @section When it is valid:
#' Every advised set allows for heteroskedasticity and weak instruments. An interval of two standard
#' errors around the advised estimate does not, and can be far too short. With several endogenous
#' regressors, theory covers the Anderson-Rubin set of one coefficient only if the others are well
#' identified. In a time series the set is too short if the instruments are persistent beyond the
#' bandwidth, and the printout then warns. So it does if the controls are over a tenth of the rows
#' beside few instruments: there the Anderson-Rubin set covered as little as 88% in our simulations.
#'
#' No diagnosis can show that the instruments are valid, or that you have chosen the right clusters.
#' `size_check(tests = "advice")` simulates the advice on your own design.
#'
#' @section What to cite:
#' Cite the sources that the printed sentence names. The rule below and its thresholds are our own.
#' They rest on simulations of artificial designs and of designs from published studies; see
#' `diagnosis.md` in the folder `system.file("simulations", package = "econboot")`.
#'
#' The advised methods are published, with these exceptions, which rest on simulation alone: the
#' leave-out t-test, the wild bootstrap of the CLR test, the variance in UJIVE's t-test, and the
#' bootstrap for shift-share instruments.
#'
#' @section The rule:
#' The first row of this table that fits the design decides. The set equals that of the separate
#' call with the same `B` and `seed`. Where the dependence allows no bootstrap, it is asymptotic.
#'
#' | `rule` | Design | Set |
#' |---|---|---|
#' | `none` | Too few units; or many instruments or groups, and no unit can be left out | None |
#' | `least_squares` | No instruments | [wild_t_test()] |
#' | `ujive` | As in the next row, with one regressor, independent rows, few controls | UJIVE's t |
#' | `leave_out` | Many instruments, or groups | [leave_out_t_test()] |
#' | `subvector` | Several endogenous regressors | Robust [ar_test()] with each as `parm` |
#' | `clr` | Several instruments, three effective units for each, few controls | Wild [clr_test()] |
#' | `ar` | Any other, and so nearly every model with one instrument | Wild [ar_test()] |
#'
#' UJIVE's t-test is `leave_out_t_test(estimator = "ujive")`, for one endogenous regressor. The rule
#' `leave_out` also applies when there are many controls together with several endogenous
#' regressors, or in a time series. The rule `clr` needs independent observations or one-way
#' clusters. The terms in the table have these meanings:
#'
#' * A *unit* is an observation, a cluster or, in a series of T periods, a block of `1.3 * sqrt(T)`
#'   periods. With panel Newey-West errors it is a unit of the panel, and in a shift-share design it
#'   is a shock.
#' * The *effective* number of units is one over the sum of their squared shares of what the
#'   controls leave of the instruments. With two-way clusters the smaller number
#'   counts, and in least squares the regressor takes the place of the instruments.
#' * There are *too few* units if there are fewer than 6, or if their effective number is below 4.
#' * There are *many instruments* if there are ten or more, or over half as many as clusters.
#' * The instruments mark *groups* if there are several, and all are mutually exclusive dummies or
#'   other contrasts of one factor. Effects may differ between the groups, so the set is for the
#'   weighted average that [leave_out_t_test()] describes.
#' * There are *many controls* if they number over a tenth of the observations, not counting fixed
#'   effects that are nested in the clusters.
#' * *No unit can be left out* with two-way clusters, Conley errors or shift-share errors, or with
#'   several large sets of fixed effects that cross at random.
#'
#' @section The estimate and the specification tests:
#' The verdict on the instruments' strength is that of [iv_strength()]. An estimate is advised only
#' if they are strong or jointly strong. It is UJIVE under the rule `ujive`, the leave-out estimator
#' under `leave_out`, and otherwise 2SLS.
#'
#' An overidentified model with such instruments also gets a test of their validity. This is
#' [jackknife_j_test()] under `ujive`, [leave_out_j_test()] under `leave_out` if there are at least
#' 20 units, and [hansen_test()] under the other rules. With few controls, the wild [dwh_test()]
#' tests exogeneity. When the instruments mark groups, these tests also reject if effects differ, so
#' they are not marked as trusted. In a time series, these tests and the leave-out methods treat the
#' blocks as clusters, and the result holds them as `blocks`.
#'
#' @section The rest of the summary:
#' For comparison, `summary()` also shows six estimators and the tests below. The model is
#' factorised only once, but each line equals the separate call with the same `B` and `seed`.
#'
#' | `test` | Call | Assumes homoskedasticity |
#' |---|---|---|
#' | `dwh` | `dwh_test(design = "fixed")`, statistic T2 | yes |
#' | `wild_dwh` | `dwh_test(bootstrap = "wild")` | no |
#' | `sargan` | [sargan_test()] | yes |
#' | `hansen` | [hansen_test()] | no |
#' | `jackknife_j` | [jackknife_j_test()], statistic T | no |
#' | `ar`, `clr` | [ar_test()], [clr_test()] | yes |
#' | `wild_ar` | `ar_test(bootstrap = "wild")` | no |
#' | `jackknife_ar` | [jackknife_ar_test()] | no |
#'
#' Where a test has several asymptotic p-values, the most robust one is shown. Without clusters,
#' `hansen` and `wild_ar` are skipped beyond 30 instruments. Standard errors are clustered if there
#' are clusters, and otherwise allow for many instruments where the estimator can. In the plot, the
#' intervals around the estimates use the t distribution with the number of clusters minus one as
#' degrees of freedom or, without clusters, the normal distribution.
#'
#' @inheritParams ar_test
#' @param tests `"all"`, or `"advised"` to save most of the time. That skips the other tests, the
#'   HFUL estimator, F-tilde, and the leave-out F if the verdict does not need it. The advice is the
#'   same. Up to 10,000 observations the default is `"all"`. Beyond that it is `"advised"` if there
#'   are absorbed effects, and otherwise everything except that leave-out F.
#' @param x,object A result of `iv_diagnose()`.
#' @param parm For least squares, the coefficient to diagnose; by default that of the first
#'   regressor. For `confint()`, the names or positions of endogenous regressors; by default all.
#' @param level The confidence level, which must be one minus the `alpha` of the diagnosis.
#' @param digits How many significant digits to print.
#' @param component Which table `tidy()` gives: `"tests"`, `"estimates"`, `"sets"` or `"strength"`.
#' @param ... Graphical parameters for `plot()`. The other methods take no further arguments.
#' @return A list of class `iv_diagnose` with three data frames. In each, the column `trusted` marks
#'   the answers to rely on.
#' * `estimates` has `estimator`, `term`, `estimate`, `std.error` and `vcov`.
#' * `table` has `question`, `test`, `statistic`, `value`, `p.asymptotic` and `p.bootstrap`, and
#'   `term` for a test of one coefficient among several.
#' * `sets` has `test`, `reference`, `lower`, `upper` and `term`, with a row for each piece of each
#'   confidence set. The ends of an empty set are `NA`.
#'
#' The list also holds the `rule`, the `sentence` for a paper, the `advice` in words, the design's
#' `features`, the `strength` from [iv_strength()], and `B`, `seed` and `nobs`. `advised` names the
#' method for each question, or is `NA`, and `skipped` gives the reason for each step left out.
#'
#' `confint()` returns a matrix with a row for each piece of the advised set. With several
#' endogenous regressors, each row is named after its regressor.
#' @references
#' Anderson, T. W. and Rubin, H. (1949). Estimation of the parameters of a single equation in a
#' complete system of stochastic equations. *Annals of Mathematical Statistics* 20, 46-63.
#'
#' Finlay, K. and Magnusson, L. M. (2019). Two applications of wild bootstrap methods to improve
#' inference in cluster-IV models. *Journal of Applied Econometrics* 34, 911-933.
#'
#' Goldsmith-Pinkham, P., Hull, P. and Kolesar, M. (2025). Leniency designs: an operator's manual.
#' Working paper.
#'
#' Kolesar, M. (2013). Estimation in an instrumental variables model with treatment effect
#' heterogeneity. Working paper.
#'
#' MacKinnon, J. G. and Webb, M. D. (2018). The wild bootstrap for few (treated) clusters.
#' *Econometrics Journal* 21, 114-135.
#'
#' The pages of [clr_test()], [ar_test()] and [wild_t_test()] have the other sources.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' diagnosis <- iv_diagnose(
#'   log(wage) ~ experience + I(experience^2) | education | meducation + feducation,
#'   data = PSID1976, subset = participation == "yes", seed = 1
#' )
#' diagnosis
#' confint(diagnosis)
#' summary(diagnosis)
#' plot(diagnosis)
#' @export
iv_diagnose <- function(model, data = NULL, beta0 = 0,
                        B = 999, # nolint: object_name_linter.
                        alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                        subset, weights, na.action, cluster, # nolint: object_name_linter.
                        absorb = NULL, hac = NULL, tests = NULL, parm = NULL) {
  if (!is.null(tests)) tests <- check_choice(tests, "tests", c("all", "advised"))
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  parm <- diagnosed_coefficient(parm, model)
  beta0 <- check_null_value(beta0, model, parm %||% model$endogenous$names)
  options <- list(beta0 = unname(beta0))
  options$parm <- parm
  diagnose_model(model, options, settings, tests %||% usual_extent(model, settings))
}

diagnosed_coefficient <- function(parm, model) {
  if (is_least_squares(model) && length(model$instruments$names) > 0) {
    refuse(
      "The model has instruments, but no endogenous regressor.",
      "Every regressor is among the instruments.", "For least squares, leave the instruments out."
    )
  }
  if (!is_least_squares(model)) {
    return(check_that(is.null(parm), "parm", "left out, as the model has instruments", parm))
  }
  check_parameter(parm, model$regressors, "regressor") %||% c(slopes_of(model), model$regressors)[1]
}

# `extent` is one of the engine's Assessment.Extent.
diagnose_model <- function(model, options, settings, extent) {
  if (extent == "all") announce_slow_leave_out(model, "`tests = \"advised\"`")
  output <- run_iv("iv_diagnose", model, c(options, extent = extent), settings)
  if (extent == "advised") options$tests <- "advised"
  terms <- options[["parm"]] %||% model$endogenous$names
  steps <- output$steps[order(match(names(output$steps), usual_steps))]
  is_estimate <- names(steps) %in% names(estimator_labels)
  features <- design_features(output)
  fields <- list(
    estimates = diagnosed_estimates(steps[is_estimate], terms, output$advised$estimate),
    table = diagnosed_table(steps[!is_estimate], terms),
    sets = diagnosed_sets(steps[!is_estimate], terms),
    strength = if (!is_least_squares(model)) new_iv_strength(output$strength, output, model),
    skipped = c(character(), unlist(output$skipped)),
    null.value = stats::setNames(options$beta0, terms),
    B = max(0L, unlist(lapply(steps, `[[`, "draws"))), seed = settings$seed,
    alpha = settings$alpha, nobs = output$sizes$rows, sizes = unlist(output$sizes),
    endogenous = terms, na.action = model$na.action,
    jackknife_dropped = output$jackknife_dropped, data.name = model$data.name,
    procedure = "iv_diagnose", options = options, fingerprint = output$fingerprint,
    effects = effect_sizes(model), dependence = describe_dependence(model), notes = output$notes,
    advised = advised_methods(output), features = with_released_features(features, output, model),
    blocks = output$blocks, rule = output$rule
  )
  optional <- c("effects", "dependence", "notes", "blocks", "strength")
  x <- structure(without_absent(fields, optional), class = "iv_diagnose")
  x$notes <- c(x[["notes"]], advised_notes(x, model))
  x$sentence <- citable_sentence(x, model)
  x$advice <- c(
    verdict_words(features, model), advise_estimate(x), advise_set(x), advise_cautions(x)
  )
  x
}

with_released_features <- function(features, output, model) {
  features$unit <- dependence_of(model)$unit
  has_units <- features$unit %in% c("cluster", "block", "unit")
  features$clusters <- if (has_units) features$count else 0L
  features$shrinkage <- max(0, output$released[["shrinkage"]] %||% features$controls)
  features$effective_f <- output$released[["effective_f"]] %||% NA_real_
  features$leave_out_f <- features[["leave_out_f"]] %||% NA_real_
  features
}

# What the advised test would say of the design if it ran alone.
advised_notes <- function(x, model) {
  rows <- x$table[x$table$test %in% x$advised[["coefficient"]], ]
  bounds <- p_value_bounds(list(B = rows$draws), rows$p.bootstrap, rows$draws - rows$failed)
  if (nrow(rows) > 0) {
    c(
      failed_draws_note(bounds), if (is.null(x[["blocks"]])) dependence_of(model)$variance_note,
      if (x$rule %in% c("ar", "clr")) wild_advice_notes(x, rows$draws, model)
    )
  }
}

wild_advice_notes <- function(x, draws, model) {
  is_wild <- can(model, "draw_wild_weights")
  c(
    if (draws > 0 && !is_wild) {
      "The bootstrap that flips the shocks' signs is our own, and rests on simulation alone."
    },
    if (draws == 0 && is_wild) {
      "Without draws the set is asymptotic, and less reliable than the simulated advice."
    },
    if (x$features$controls > 0.1 && can(model, "leave_out_units")) {
      paste(
        "The controls are over a tenth of the rows. In such designs a 95% set covered as little as",
        "88% in our simulations, so compare `leave_out_t_test()`."
      )
    }
  )
}

# Release 0.1.0 ran every test, and could absorb nothing.
usual_extent <- function(model, settings) {
  if (length(model$y) <= 10000 || is_least_squares(model)) {
    return("all")
  }
  if (is_absorbed(model)) {
    return("advised")
  }
  if (settings$B > 0 && !is_dependent(model)) {
    inform("`tests = \"advised\"` gives the same advice much sooner.")
  }
  "usual"
}

# Records of release 0.1.0 hold these, in this order; the advice may add others after them.
usual_steps <- c(
  "ols", "2sls", "mbtsls", "liml", "fuller", "hful", "dwh", "wild_dwh", "sargan", "hansen",
  "jackknife_j", "ar", "clr", "wild_ar", "jackknife_ar"
)

advised_methods <- function(output) {
  questions <- c("estimate", "coefficient", "overidentification", "exogeneity")
  advised <- vapply(questions, function(question) output$advised[[question]] %||% NA_character_, "")
  replace(advised, advised %in% names(output$skipped), NA)
}

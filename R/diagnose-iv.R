#' Which confidence set should a paper report?
#'
#' Reads the design of a linear model, and advises one confidence set, with a sentence and a
#' citation that can go into a paper. It also says whether the instruments are strong enough to
#' quote an estimate. [confint()] gives the set, and `summary()` the tests of the instruments'
#' validity and of exogeneity, with the usual estimators and tests beside them.
#'
#' The advised test depends on the instruments, controls, weights and dependence alone, and never on
#' the response or on an F statistic. So it is the same in every column of a table, and choosing it
#' is no pretest.
#'
#' @section The rule:
#' The first row that holds is taken. The set equals the separate call with the same `B` and `seed`.
#'
#' | `rule` | Design | Set |
#' |---|---|---|
#' | `none` | too few units; or many instruments or groups, and no unit can be left out | none |
#' | `least_squares` | no instruments | [wild_t_test()] |
#' | `ujive` | as below, with one regressor, independent rows and few controls | UJIVE's t-test |
#' | `leave_out` | many instruments, or groups | [leave_out_t_test()] |
#' | `subvector` | several endogenous regressors | robust [ar_test()] with each as `parm` |
#' | `clr` | several instruments, three effective units for each, few controls | wild [clr_test()] |
#' | `ar` | all else, and so nearly every single instrument | wild [ar_test()] |
#'
#' UJIVE's t-test is `leave_out_t_test(estimator = "ujive")`. The row `leave_out` also takes many
#' controls beside several endogenous regressors or in a series. The row `clr` needs independent
#' rows or one-way clusters. Where the dependence allows no draws, tests are asymptotic.
#'
#' * A *unit* is a row, a cluster or, in a series of T periods, a block of \eqn{1.3 \sqrt{T}}{1.3
#'   sqrt(T)} periods. Under Newey-West errors within panel units it is such a unit, and in a
#'   shift-share design a shock.
#' * A unit's share is its part of the instruments' variation after the controls. The *effective*
#'   number of units is one over the sum of the squared shares; of two ways the smaller counts.
#'   There are *too few* if it is below 4, or if there are fewer than 6 units. In least squares the
#'   regressor takes the instruments' place.
#' * Instruments are *many* if there are ten or more, or more than half as many as clusters.
#' * They mark *groups* if there are several and all are dummies that exclude each other, or other
#'   contrasts of one factor. Effects may differ between groups, and the target is then the weighted
#'   average of [leave_out_t_test()].
#' * Controls are *many* if they are over a tenth of the rows, not counting fixed effects that are
#'   nested in the clusters.
#' * No unit can be left out under two-way clusters, Conley or shift-share errors, or beside several
#'   large factors that cross at random.
#'
#' @section The estimate and the other questions:
#' The verdict on strength is that of [iv_strength()]. If the instruments are strong or jointly
#' strong, the estimate to quote is UJIVE or the leave-out estimator in their rows, and otherwise
#' 2SLS. An overidentified model then gets a test of validity too: [jackknife_j_test()] in the row
#' `ujive`; [leave_out_j_test()] in the row `leave_out`, if there are 20 units; and otherwise
#' [hansen_test()]. With few controls, the wild [dwh_test()] tests exogeneity. In a series these
#' tests and the leave-out methods take the blocks as clusters, and the result holds them as
#' `blocks`. With groups they also reject if effects differ, so they are not marked as trusted.
#'
#' @section The other lines:
#' The model is factorised once. Each line equals the separate call with the same `B` and `seed`.
#' Beside the advice, `summary()` has six estimators and these tests:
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
#' The asymptotic answer is that of the test's most robust reference. Without clusters, `hansen` and
#' `wild_ar` are skipped beyond 30 instruments. Standard errors are clustered if there are clusters,
#' and otherwise allow for many instruments where the estimator can. The plot's intervals about the
#' estimates use t on the clusters less one or, without clusters, the normal.
#'
#' @section When it is valid:
#' The rule and its thresholds are our own, and rest on simulations of made-up designs and of
#' published studies: see `system.file("simulations", "diagnosis.md", package = "econboot")`. The
#' methods are published, but for the row `leave_out`, the bootstrap of `clr` and the variance of
#' `ujive`, and the printout says which part is ours. Theory covers the row `subvector` only if the
#' other coefficients are well identified. In a series the set is too short if the instruments are
#' persistent beyond the bandwidth, which the verdict says.
#'
#' Every set allows heteroskedasticity and weak instruments. An interval of two standard errors
#' about the advised estimate does not, and can be far too short. No diagnosis can show that the
#' instruments are valid, or that the clusters are the right ones. `size_check(tests = "advice")`
#' simulates the advice on your own design.
#'
#' @inheritParams ar_test
#' @param tests `"all"`, or `"advised"` to skip the other tests, HFUL, F-tilde and any leave-out F
#'   that the verdict does not need, which take most of the time. The advice is the same. Up to
#'   10,000 rows the default is `"all"`. Beyond, it is `"advised"` with absorbed effects, and
#'   otherwise all but that F.
#' @param x,object A result of `iv_diagnose()`.
#' @param parm For least squares, the coefficient to diagnose; by default that of the first
#'   regressor. For `confint()`, the names or positions of endogenous regressors; by default all.
#' @param level The confidence level, which must be one less the diagnosis's `alpha`.
#' @param digits How many significant digits to print.
#' @param component Which table `tidy()` gives: `"tests"`, `"estimates"`, `"sets"` or `"strength"`.
#' @param ... For `plot()`, graphical parameters; otherwise refused.
#' @return A list of class `iv_diagnose`. Its data frames mark the answers to rely on as `trusted`:
#' * `estimates`: `estimator`, `term`, `estimate`, `std.error` and `vcov`;
#' * `table`: `question`, `test`, `statistic`, `value`, `p.asymptotic`, `p.bootstrap`, and `term`
#'   for a test of one coefficient among several;
#' * `sets`: `test`, `reference`, `lower`, `upper` and `term`, a row for each piece of each
#'   confidence set, with `NA` ends for an empty one.
#'
#' It also has the `rule`; `advised`, the method for each question or `NA`; the `sentence` for a
#' paper; the design's `features`; `strength`, from [iv_strength()]; `skipped`, the reason for each
#' step left out; `advice`, in words; and `B`, `seed` and `nobs`.
#'
#' `confint()` gives a matrix with a row for each piece of the advised set. With several endogenous
#' regressors each row is named after its own.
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
  x$notes <- c(x[["notes"]], advised_notes(x, output, model))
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
advised_notes <- function(x, output, model) {
  rows <- x$table[x$table$test %in% x$advised[["coefficient"]], ]
  bounds <- p_value_bounds(list(B = rows$draws), rows$p.bootstrap, rows$draws - rows$failed)
  if (nrow(rows) > 0) {
    c(
      failed_draws_note(bounds), if (is.null(x[["blocks"]])) dependence_of(model)$variance_note,
      if (x$rule %in% c("ar", "clr") && rows$draws == 0 && can(model, "draw_wild_weights")) {
        "Without draws the set is asymptotic, and less reliable than the simulated advice."
      }
    )
  }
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

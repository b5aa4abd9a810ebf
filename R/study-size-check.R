#' Check the size of the tests on your own design
#'
#' Which tests can you trust with your own data? `size_check()` keeps your instruments, controls,
#' fixed effects, weights and clusters, and simulates data in which each test's null hypothesis is
#' true. It reports how often each test wrongly rejects.
#'
#' @section What the check cannot show:
#' * It cannot show whether your instruments are valid or the model is right, because the simulation
#'   assumes both.
#' * It says nothing about power. A test that never rejects passes.
#' * It does not give the size at other parameter values. A test that fails here is unsafe for your
#'   data, but one that passes is not thereby valid. The strength of the instruments and the
#'   endogeneity are estimates, and with weak instruments the endogeneity is barely identified. So
#'   try several `beta0` from the confidence set of [ar_test()].
#' * It misses the effect of skewed errors, and of dependence beyond the clusters that you name.
#'   Random signs make the errors symmetric, which flatters the wild bootstraps.
#' * It is not precise. One residual stands for each observation's variance, so chance patterns
#'   count as heteroskedasticity. With a few hundred observations this moves a rate near 5% by about
#'   a point, which `se` does not include. Many controls or instruments blur the real pattern, and
#'   with many instruments relative to the clusters the residuals understate the clusters' shocks.
#'
#' @section The tests:
#' These tests run by default, where they apply:
#'
#' | `tests` | Call |
#' | --- | --- |
#' | `"wild_t"`, `"pretest_t"` | [wild_t_test()], [pretest_t_test()] |
#' | `"ar"`, `"wild_ar"` | [ar_test()] with the residual and the wild bootstrap |
#' | `"k"`, `"clr"`, `"jackknife_ar"` | [k_test()], [clr_test()], [jackknife_ar_test()] |
#' | `"sargan_2sls"`, `"sargan"` | [sargan_test()] at 2SLS, which is the usual test, and at B2SLS |
#' | `"jackknife_j"`, `"hansen"` | [jackknife_j_test()], [hansen_test()] |
#' | `"dwh"`, `"wild_dwh"` | [dwh_test()] with the residual and the wild bootstrap |
#'
#' These run only when `tests` names them:
#'
#' | `tests` | Call |
#' | --- | --- |
#' | `"wild_k"`, `"wild_clr"` | [k_test()] and [clr_test()] with the wild bootstrap |
#' | `"leave_out_ar"`, `"leave_out_j"` | [leave_out_ar_test()], [leave_out_j_test()] |
#' | `"leave_out_t"` | [leave_out_t_test()] with its defaults |
#' | `"advice"` | Whichever tests [iv_diagnose()] advises in each simulated data set |
#'
#' `"advice"` has a line for each question that the diagnosis answers, and its `reps` counts the
#' data sets in which a test was advised. The rate for the coefficient is one minus the coverage of
#' the advised confidence set.
#'
#' The line `normal` of `"wild_t"` is the usual robust t-test of 2SLS. With many instruments,
#' `"wild_ar"`, `"hansen"` and `"dwh"` take most of the time.
#'
#' @section How the data are simulated:
#' The structural errors u are the residuals at `beta0`, and the first-stage errors v are the
#' first-stage residuals. Both are scaled up for the leverage of their observations. A replication
#' multiplies u and v by the same random sign for each observation or cluster, which preserves their
#' heteroskedasticity and their correlation. With a dozen clusters or fewer it uses Webb's weights.
#' For the tests of exogeneity, the part of u that v explains is removed, and u gets signs of its
#' own. Random signs need independent observations or one-way clusters, so any other kind of
#' dependence is refused.
#'
#' A fitted first stage contains noise, and simulating from it would add as much noise again, which
#' raises the first-stage F by one. With many instruments that would turn weak ones into strong
#' ones. We therefore shrink the fit until the simulated F equals the real one on average. If the
#' real F is about one or less, which noise alone would give, the simulated instruments are
#' irrelevant.
#'
#' @section A partially linear model:
#' `model` may be a fit from [partial_lm()]. The regressors then stay as they are, and the response
#' is a fitted curve plus residuals with random signs. Both come from a basis of twice the size, or
#' from the largest that leaves a tenth of the observations as residual degrees of freedom, so the
#' check also shows the bias from too small a basis. If the fit chose its own size, every data set
#' chooses again.
#'
#' `tests` may then name `"rescaled"`, `"naive"`, `"CJN"` and `"wild"`. The default is the fit's own
#' test and `"wild"`. With clusters only `"wild"` applies, and its line `t` is the usual clustered
#' test.
#'
#' @inheritSection rejection_rates Long studies
#' @inheritParams jackknife_j_test
#' @inheritParams rejection_rates
#' @param reps The number of simulated data sets. With 500 a rate of 5% has a standard error of one
#'   point.
#' @param B,alpha,seed,keep As in [rejection_rates()].
#' @param tests The names of the tests to check; see below. The default is all of the first
#'   table that apply.
#' @param beta0 The coefficients to take as true, which determine the degree of endogeneity. The
#'   default is the HFUL estimate.
#' @return A data frame with the columns `test`, `statistic`, `reference`, `rate`, `se` and `reps`,
#'   as in [rejection_rates()]. It has a column `alpha` if there are several levels, and the
#'   attribute `p.values` if they are kept. `tidy()` gives the table alone.
#'
#' For each endogenous regressor, the attribute `design` gives the `coefficient`, the errors'
#' correlation as `endogeneity`, and the first-stage F statistics `real_f` and `simulated_f`. The
#' attribute `skipped` gives the reason for each test that does not apply.
#'
#' The printout marks a rate that differs from `alpha` by more than half of `alpha`, if the
#' difference is also significant at 1% in a binomial test.
#' @examples
#' d <- simulate_design("jackknife", n = 100, K = 25, seed = 1)
#' model <- iv_matrices(d$y, d["x"], d[-(1:2)], intercept = FALSE)
#' size_check(model, reps = 100, B = 39, seed = 1, tests = c("wild_t", "ar", "jackknife_j"))
#' @export
size_check <- function(model, data = NULL, reps = 500,
                       B = 199, # nolint: object_name_linter.
                       tests = NULL, beta0 = NULL, alpha = 0.05, seed = NULL, threads = NULL,
                       progress = interactive(), checkpoint = NULL,
                       subset, weights, na.action, cluster, # nolint: object_name_linter.
                       absorb = NULL, hac = NULL, keep = FALSE) {
  alpha <- check_study_levels(alpha)
  check_flag(keep, "keep")
  settings <- study_settings(reps, B, alpha[1], seed, threads, progress, checkpoint)
  check <- if (is_series_fit(environment())) {
    series_check(model, tests, names(match.call()), settings)
  } else {
    linear_check(resolve_model(environment(), parent.frame()), tests, beta0, settings)
  }
  settings[c("alpha", "keep")] <- list(alpha, keep)
  by_level <- any(check$inputs$tests == "pretest_t")
  inputs <- c(list(study = "size_check"), check$inputs)
  about <- c(list(study = "size_check"), check$about)
  if ("advice" %in% about$tests) {
    about$advice <- advice_release
    settings$saved <- with_present_advice(settings$saved)
  }
  state <- run_engine_study(check$procedure, inputs, list(list()), about, settings, by_level)
  counts <- all_counts(state)
  rates <- cbind(test = counts$test, rate_columns(counts, alpha))
  kept <- list(p.values = kept_p_values(state, counts, rates, by_level))
  do.call(new_rates, c(list(rates, "size_check", settings), check$attributes, kept), quote = TRUE)
}

# The release that last changed the rule of iv_diagnose().
advice_release <- "0.3.0"

# Counts of an earlier rule must not be added to those of this one. The seed gives the rest again.
with_present_advice <- function(saved) {
  if (!"advice" %in% saved$about$tests || identical(saved$about[["advice"]], advice_release)) {
    return(saved)
  }
  inform("The checkpoint holds the advice of an earlier release, so its replications run again.")
  new_state(saved$counts, replace(saved$about, "advice", advice_release))
}

# The engine's `procedure` and `inputs`, what tells the check from others, and the result's
# `attributes`.
linear_check <- function(model, tests, beta0, settings) {
  wanted <- check_tests(tests)
  if (settings$B == 0 && any(wanted %in% c("leave_out_ar", "leave_out_j"))) refuse_no_draws()
  if (!is.null(beta0)) beta0 <- unname(check_null_value(beta0, model))
  output <- run_iv("size_check_design", model, list(tests = wanted, beta0 = beta0), settings)
  skipped <- skipped_tests(stats::setNames(output$objections, wanted), named = !is.null(tests))
  tests <- setdiff(wanted, names(skipped))
  list(
    procedure = "size_check",
    inputs = list(model = model_inputs(model), tests = tests, beta0 = output$design$coefficient),
    about = list(model = c(output$fingerprint, output$sizes), tests = tests, beta0 = beta0),
    attributes = list(
      design = data.frame(output$design, row.names = model$endogenous$names), skipped = skipped,
      sizes = unlist(output$sizes), options = list(tests = tests, beta0 = beta0),
      nobs = output$sizes$rows, na.action = model$na.action, fingerprint = output$fingerprint
    )
  )
}

is_series_fit <- function(frame) {
  !eval(quote(missing(model)), frame) &&
    inherits(or_refuse(frame$model, "`model` could not be evaluated."), "partial_lm")
}

series_check <- function(fit, tests, given, settings) {
  own <- c("data", "beta0", "subset", "weights", "na.action", "cluster", "absorb", "hac")
  for (name in intersect(given, own)) {
    refuse(
      sprintf("`%s` must be left out for a fit from `partial_lm()`.", name),
      "The check uses the fit's own rows and tests its coefficients at their true values."
    )
  }
  inputs <- series_inputs(fit, "The simulations")
  larger <- run_engine("series_check_design", inputs, settings$threads)$larger_size
  options <- list(
    tests = series_tests(tests, fit), basis = inputs$basis, size = inputs$size,
    chooses_size = !is.null(fit[["cv"]])
  )
  inputs[names(options)] <- options
  list(
    procedure = "series_check", inputs = inputs,
    about = c(list(model = fit$fingerprint), options),
    attributes = list(
      basis = c(describe_basis(fit), if (inputs$size > 0) larger), options = options,
      nobs = fit$nobs, fingerprint = fit$fingerprint
    )
  )
}

series_tests <- function(tests, fit) {
  known <- c(if (is.null(fit[["dependence"]])) c("rescaled", "naive", "CJN"), "wild")
  if (is.null(tests)) {
    own <- if (fit$options$vcov == "CJN") "CJN" else fit$options$bootstrap
    return(intersect(known, c(own, "wild")))
  }
  check_that(is.character(tests) && length(tests) > 0, "tests", "names of tests, or NULL", tests)
  intersect(known, vapply(tests, check_choice, "", "tests", known))
}

check_tests <- function(tests) {
  entries <- test_catalogue()[test_catalogue()$names_columns == 0, ]
  if (is.null(tests)) {
    return(entries$test[entries$on_request == 0])
  }
  known <- c(entries$test, "advice")
  check_that(is.character(tests) && length(tests) > 0, "tests", "names of tests, or NULL", tests)
  intersect(known, vapply(sub("_test$", "", tests), check_choice, "", "tests", known))
}

# The rule that each inapplicable test gave. A test that was asked for by name must apply.
skipped_tests <- function(objections, named) {
  skipped <- objections[nzchar(objections)]
  if (length(skipped) == length(objections) || (named && length(skipped) > 0)) {
    refuse(
      sprintf("The test \"%s\" must apply to the model.", names(skipped)[1]),
      strsplit(skipped[[1]], "\n", fixed = TRUE)[[1]]
    )
  }
  sub("\n.*", "", skipped)
}

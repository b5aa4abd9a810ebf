#' Diagnose an instrumental-variable model in one call
#'
#' Sets out, on one screen, the estimates of six estimators, the strength of the instruments, tests
#' of exogeneity and overidentification, and confidence sets that survive weak instruments. It marks
#' the answers to trust for this design, and says why any step does not apply.
#'
#' The model is factorised once. Each line equals the call below with the same `B` and `seed`.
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
#' and otherwise `"many"` where the estimator has it, or `"HC1"`. The plot's intervals about the
#' estimates use t on the clusters less one or, without clusters, the normal.
#'
#' @section When it is valid:
#' The advice follows rules of thumb, and always prefers a test that allows heteroskedasticity.
#' Instruments count as many from ten, and as strong by the thresholds of [iv_strength()]. Near a
#' threshold, rely on the confidence set, which needs no strength. Choosing an estimator by the
#' strength of the same data distorts its t-ratio, and no diagnosis can show that the instruments
#' are valid. [size_check()] simulates the tests on the design itself.
#'
#' @inheritParams ar_test
#' @param x A result of `iv_diagnose()`.
#' @param digits How many significant digits to print.
#' @param component Which table `tidy()` gives: `"tests"`, `"estimates"`, `"sets"` or `"strength"`.
#' @param ... For `plot()`, graphical parameters; otherwise refused.
#' @return A list of class `iv_diagnose`. Its data frames mark the answers to rely on as `trusted`:
#' * `estimates`: `estimator`, `term`, `estimate`, `std.error` and `vcov`;
#' * `table`: `question`, `test`, `statistic`, `value`, `p.asymptotic` and `p.bootstrap`;
#' * `sets`: `test`, `reference`, `lower` and `upper`, a row for each piece of each confidence set,
#'   with `NA` ends for an empty one.
#'
#' It also has `strength`, from [iv_strength()]; `skipped`, the reason for each step left out;
#' `advice`, in words; and `B`, `seed` and `nobs`.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' diagnosis <- iv_diagnose(
#'   log(wage) ~ experience + I(experience^2) | education | meducation + feducation,
#'   data = PSID1976, subset = participation == "yes", seed = 1
#' )
#' diagnosis
#' plot(diagnosis)
#' @export
iv_diagnose <- function(model, data = NULL, beta0 = 0,
                        B = 999, # nolint: object_name_linter.
                        alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                        subset, weights, na.action, cluster, # nolint: object_name_linter.
                        absorb = NULL, hac = NULL) {
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  settings <- wild_settings(settings, model)
  beta0 <- check_null_value(beta0, model)
  options <- list(beta0 = unname(beta0))
  output <- run_iv("iv_diagnose", model, options, settings)
  tests <- output$steps[intersect(diagnosed_tests()$test, names(output$steps))]
  fields <- list(
    estimates = diagnosed_estimates(output$steps, names(beta0)), table = diagnosed_table(tests),
    sets = diagnosed_sets(tests), strength = new_iv_strength(output$strength, output$sizes, model),
    skipped = c(character(), unlist(output$skipped)), null.value = beta0,
    B = max(0L, vapply(tests, function(test) NROW(test$draws), 0L)), seed = settings$seed,
    alpha = settings$alpha, nobs = output$sizes$rows, sizes = unlist(output$sizes),
    endogenous = names(beta0), na.action = model$na.action,
    jackknife_dropped = output$jackknifed$dropped_rows, data.name = model$data.name,
    procedure = "iv_diagnose", options = options, fingerprint = output$fingerprint,
    effects = effect_sizes(model), dependence = describe_dependence(model),
    notes = c(hac_note(model), output$notes)
  )
  optional <- c("effects", "dependence", "notes")
  with_advice(structure(without_absent(fields, optional), class = "iv_diagnose"))
}

stack_rows <- function(parts, empty) {
  rows <- do.call(rbind, c(list(empty), unname(parts)))
  row.names(rows) <- NULL
  rows
}

diagnosed_estimates <- function(steps, terms) {
  rows <- lapply(intersect(names(steps), names(estimator_labels)), function(name) {
    step <- steps[[name]]
    data.frame(
      estimator = name, term = terms, estimate = step$estimate,
      std.error = sqrt(replace(step$variance, step$variance < 0, NA)), vcov = step$vcov
    )
  })
  stack_rows(rows, NULL)
}

diagnosed_table <- function(tests) {
  row <- function(name, test) {
    table <- test$table
    own <- table$statistic == table$statistic[1]
    data.frame(
      question = test_catalogue()[name, "question"], test = name, statistic = table$statistic[1],
      value = table$value[1], p.asymptotic = rev(table$p_value[own & table$simulated == 0])[1],
      p.bootstrap = table$p_value[own & table$simulated == 1][1],
      failed = if (length(test$draws) > 0) sum(is.na(test$draws[, 1])) else 0L
    )
  }
  none <- data.frame(
    question = "", test = "", statistic = "", value = 0, p.asymptotic = 0, p.bootstrap = 0,
    failed = 0L
  )[0, ]
  stack_rows(Map(row, names(tests), tests), none)
}

diagnosed_sets <- function(tests) {
  wanted <- expand.grid(
    reference = c("asymptotic", "bootstrap"), test = names(tests), stringsAsFactors = FALSE
  )
  pieces <- function(test, reference) {
    set <- as_set(tests[[test]][[reference]]$set)
    if (identical(nrow(set), 0L)) set <- as_set(c(NA_real_, NA_real_))
    if (!is.null(set)) data.frame(test, reference, set)
  }
  none <- data.frame(test = "", reference = "", lower = 0, upper = 0)[0, ]
  stack_rows(Map(pieces, wanted$test, wanted$reference), none)
}

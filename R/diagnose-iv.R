#' Diagnose an instrumental-variable model in one call
#'
#' Measures the design, and advises one estimate, one confidence set, one test of the instruments'
#' validity and one of exogeneity. The printout gives those, [confint()] the set, and `summary()`
#' the usual estimators and tests beside them.
#'
#' @section The features of a design:
#' | Feature | Holds when |
#' |---|---|
#' | Strong | the effective F is above its critical value, and above five for each instrument |
#' | Jointly strong | there are five instruments or more, and the leave-out F is above 4.14 |
#' | Weak | neither holds |
#' | Few instruments | there are under ten, with three effective rows or clusters for each |
#' | Few controls | they take at most 6% out of the moments' variance; moderate is 25% |
#' | Few clusters | there are fewer than 20 |
#' | Groups | the instruments code a factor, or hold dummies that exclude each other |
#' | One effect | there is one endogenous regressor, and no groups but a single dummy |
#'
#' The two F's are those of [iv_strength()]; with several endogenous regressors, those of the
#' combination that the instruments explain least. The effective rows or clusters are the number of
#' equal ones that would share the instruments' leverage as yours do, so they fall with unbalanced
#' clusters and with rows of high leverage. The controls' share is their leverage, averaged with
#' that of the instruments; effects that are nested in the clusters add nothing to it.
#'
#' @section The rules:
#' For each question the first row is taken that holds and whose method accepts the data.
#'
#' | Question | Design | Advice |
#' |---|---|---|
#' | Estimate | strong | 2SLS |
#' | | jointly strong; ten instruments, few controls, no clusters or groups | HFUL |
#' | | jointly strong | `iv_fit(estimator = "leave_out")` |
#' | Set | one effect, few instruments, few controls | [clr_test()], wild |
#' | | one effect, strong, few clusters and controls, at most 20 instruments | [wild_t_test()] |
#' | | one effect, weak, not few clusters | [leave_out_ar_test()] |
#' | | one effect, weak, moderate controls, two clusters an instrument | [ar_test()], wild |
#' | | any, if rows or clusters can be left out | [leave_out_t_test()], for each coefficient |
#' | | one regressor, strong, moderate controls | [wild_t_test()] |
#' | | strong, moderate controls, 50 effective rows or clusters | the usual interval of 2SLS |
#' | Validity | strong, at most 20 instruments | [hansen_test()] |
#' | | jointly strong; ten instruments, few controls, no clusters | [jackknife_j_test()] |
#' | | not weak, not few clusters | [leave_out_j_test()] |
#' | Exogeneity | few controls; moderate in 20 effective clusters; any in 50 | [dwh_test()], wild |
#'
#' Nothing can be left out under two-way clusters, or beside several large factors that cross at
#' random. Where no row holds the diagnosis says so, and its set is the whole line.
#'
#' With groups the effect may differ between them. The target is then the weighted average of
#' [leave_out_t_test()]. Tests of validity and exogeneity reject such differences too, so they are
#' shown but not marked as trusted.
#'
#' Under `hac`, CLR and 2SLS use the kernel. All other advice cuts the periods into blocks of two
#' bandwidths or more, and takes those as clusters; the result holds them as `blocks`.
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
#' The rules and their thresholds are our own. They rest on simulation, in which the advice is
#' chosen from each sample: see `system.file("simulations", "diagnosis.md", package = "econboot")`.
#' They always allow heteroskedasticity. The set needs no standard error, and an interval of two
#' standard errors about the advised estimate can be far too short. Weak instruments that pass as
#' strong by chance often fail the test of validity too. No diagnosis can show that the instruments
#' are valid, or that the clusters are the right ones. `size_check(tests = "advice")` simulates the
#' advice on your own design.
#'
#' @inheritParams ar_test
#' @param tests `"all"`, or `"advised"` to skip the other tests, HFUL and F-tilde, which take most
#'   of the time. The default is `"advised"` with absorbed effects and over 10,000 rows, and
#'   otherwise `"all"`. The advice is the same.
#' @param x,object A result of `iv_diagnose()`.
#' @param parm The names or positions of endogenous regressors; by default all.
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
#' It also has `advised`, the method for each question or `NA`; `features`; `strength`, from
#' [iv_strength()]; `skipped`, the reason for each step left out; `advice`, in words; and `B`,
#' `seed` and `nobs`.
#'
#' `confint()` gives a matrix with a row for each piece of the advised set. With several endogenous
#' regressors each row is named after its own.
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
                        absorb = NULL, hac = NULL, tests = NULL) {
  if (!is.null(tests)) tests <- check_choice(tests, "tests", c("all", "advised"))
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  beta0 <- check_null_value(beta0, model)
  options <- list(beta0 = unname(beta0))
  if ((tests %||% usual_extent(model, settings)) == "advised") options$tests <- "advised"
  output <- run_iv("iv_diagnose", model, options, settings)
  steps <- output$steps[order(match(names(output$steps), usual_steps))]
  is_estimate <- names(steps) %in% names(estimator_labels)
  fields <- list(
    estimates = diagnosed_estimates(steps[is_estimate], names(beta0), output$advised$estimate),
    table = diagnosed_table(steps[!is_estimate], names(beta0)),
    sets = diagnosed_sets(steps[!is_estimate], names(beta0)),
    strength = new_iv_strength(output$strength, output$sizes, model),
    skipped = c(character(), unlist(output$skipped)), null.value = beta0,
    B = max(0L, unlist(lapply(steps, `[[`, "draws"))), seed = settings$seed,
    alpha = settings$alpha, nobs = output$sizes$rows, sizes = unlist(output$sizes),
    endogenous = names(beta0), na.action = model$na.action,
    jackknife_dropped = output$jackknife_dropped, data.name = model$data.name,
    procedure = "iv_diagnose", options = options, fingerprint = output$fingerprint,
    effects = effect_sizes(model), dependence = describe_dependence(model), notes = output$notes,
    advised = advised_methods(output), features = output$features, blocks = output$blocks
  )
  fields$features$dummies <- fields$features$dummies == 1
  optional <- c("effects", "dependence", "notes", "blocks")
  diagnosis <- structure(without_absent(fields, optional), class = "iv_diagnose")
  diagnosis$advice <- c(conclusion_of(diagnosis), reasons_of(diagnosis))
  diagnosis
}

# Release 0.1.0 ran every test, and could absorb nothing.
usual_extent <- function(model, settings) {
  if (length(model$y) <= 10000) {
    return("all")
  }
  if (is_absorbed(model)) {
    return("advised")
  }
  if (settings$B > 0) inform("`tests = \"advised\"` gives the same advice much sooner.")
  "all"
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

# Binds lists of equal columns, of which the first says how many rows each has.
stack_rows <- function(parts, none) {
  columns <- lapply(stats::setNames(nm = names(none)), function(name) {
    entries <- lapply(parts, function(part) rep_len(part[[name]], length(part[[1]])))
    c(none[[name]][0], unlist(entries, use.names = FALSE))
  })
  list2DF(columns)
}

diagnosed_estimates <- function(steps, terms, advised) {
  rows <- function(name, step) {
    list(
      term = terms, estimator = name, estimate = step$estimate, vcov = step$vcov,
      std.error = sqrt(replace(step$variance, step$variance < 0, NA)), trusted = name %in% advised
    )
  }
  none <- list(estimator = "", term = "", estimate = 0, std.error = 0, vcov = "", trusted = NA)
  stack_rows(Map(rows, names(steps), steps), none)
}

diagnosed_table <- function(steps, terms) {
  row <- function(step) {
    test <- step$test
    list(
      test = test, question = catalogue_entry(test, "question"), statistic = step$statistic,
      value = step$value, p.asymptotic = step$references$asymptotic$p_value %||% NA,
      p.bootstrap = step$references$bootstrap$p_value %||% NA, failed = step$failed,
      trusted = step$trusted == 1, term = terms[step[["term"]] %||% NA_integer_]
    )
  }
  none <- list(
    question = "", test = "", statistic = "", value = 0, p.asymptotic = 0, p.bootstrap = 0,
    failed = 0L, trusted = NA, term = ""
  )
  stack_rows(lapply(steps, row), none)
}

diagnosed_sets <- function(steps, terms) {
  pieces <- function(step) {
    sets <- Filter(Negate(is.null), lapply(step$references, `[[`, "set"))
    references <- names(sets)
    lapply(references, function(reference) {
      set <- as_set(if (length(sets[[reference]]) > 0) sets[[reference]] else c(NA, NA))
      list(
        lower = set[, 1], upper = set[, 2], test = step$test, reference = reference,
        trusted = step$trusted == 1 && reference == rev(references)[1],
        term = terms[step[["term"]] %||% 1]
      )
    })
  }
  none <- list(test = "", reference = "", lower = 0, upper = 0, trusted = NA, term = "")
  stack_rows(do.call(c, unname(lapply(steps, pieces))), none)
}

# A test on the blocks of a series has the entry of the test itself.
catalogue_entry <- function(test, column) {
  catalogue <- test_catalogue()
  catalogue[[column]][match(sub("_blocks$", "", test), catalogue$test)]
}

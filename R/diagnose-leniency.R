#' Checks of a judge design
#'
#' Are cases assigned to judges at random? Who are the compliers? Are judges who are stricter on
#' average also stricter for every kind of case? `leniency_checks()` answers these questions of
#' balance, complier characteristics and monotonicity. Each check uses the fit's own instrument,
#' estimator and variance with a different outcome.
#'
#' @section The checks:
#' For a covariate v and the treatment x, the checks are these:
#'
#' | `check` | Outcome on regressor | What to look for |
#' |---|---|---|
#' | `balance` | v on x | Zero, if v was fixed before the assignment |
#' | `treated` | v x on x | The treated compliers' mean of v, beside `sample.mean` |
#' | `untreated` | v (1 - x) on 1 - x | The same for the untreated compliers |
#' | `pooled` | v (2x - 1) on 2x - 1 | The same for both together |
#' | `monotonicity` | For a binary v, the least plausible of those three | A share from 0 to 1 |
#'
#' The p-value of `monotonicity` is one-sided, against the nearer bound, and is multiplied by three.
#' The last four checks need a treatment of zeros and ones. You may use an indicator of the outcome
#' as v in them, but its `balance` is then a treatment effect and not a check. The design is
#' factorised only once for all the checks.
#'
#' @section When it is valid:
#' The checks are as valid as the fit's own t-ratio, so the instruments must be strong enough
#' together; see the leave-out F of [iv_strength()]. Use `estimator = "leave_out"` or `"ujive"`.
#' With many judges 2SLS finds imbalance where there is none, and the printout warns. Cluster at the
#' level at which cases are assigned, and never by judge. A design that passes may still be invalid,
#' because a judge may affect the outcome in other ways than through the treatment.
#'
#' @section What to cite:
#' The checks follow Goldsmith-Pinkham, Hull and Kolesar (2026), which we know only at second hand.
#' The test of monotonicity, and the checks with the leave-out estimator or with clusters, are our
#' own.
#'
#' @param fit A fit from [iv_fit()] with one endogenous regressor, by any estimator except `"gmm"`
#'   and `"cue"`.
#' @param covariates A formula such as `~age + sex`. A factor gives an indicator of each level,
#'   or of the second if it has two.
#' @param data The fit's data, with the covariates. By default it is looked for where the fit was
#'   made. No covariate may be missing in a row that the fit used.
#' @param alpha The significance level of the intervals and of the printed conclusion.
#' @inheritParams jackknife_j_test
#' @param x A result of `leniency_checks()`.
#' @param digits The number of significant digits.
#' @param ... Graphical parameters for `plot()`. The other methods take no further arguments.
#' @return A list of class `leniency_checks`. Its `table`, which `tidy()` returns, has `term`,
#'   `check`, `estimate`, `std.error`, `conf.low`, `conf.high`, `sample.mean`, `p.value` and a
#'   `note` on any estimate that does not exist, such as the balance of a control. `plot()` draws
#'   the balance and the compliers' means in units of each covariate's standard deviation.
#' @seealso `vignette("judges", package = "econboot")`
#' @references
#' Goldsmith-Pinkham, P., Hull, P. and Kolesar, M. (2026). Leniency designs: an operator's manual.
#' @examples
#' cases <- simulate_design("leniency", cluster_size = 3, seed = 1)
#' fit <- iv_fit(y ~ 1 | x | factor(judge), cases, "leave_out", cluster = ~cluster, absorb = ~cell)
#' checks <- leniency_checks(fit, ~prior, cases)
#' checks
#' plot(checks)
#' @export
leniency_checks <- function(fit, covariates, data = NULL, alpha = 0.05, threads = NULL) {
  check_leniency_fit(if (!missing(fit)) fit)
  alpha <- check_probability(alpha, "alpha")
  design <- up_to_date(fit)$design
  values <- leniency_covariates(fit, if (!missing(covariates)) covariates, data)
  regressors <- leniency_regressors(block_matrix(design$endogenous)[, 1])
  rows <- expand.grid(check = names(regressors), term = colnames(values), stringsAsFactors = FALSE)
  factors <- do.call(cbind, replace(regressors, "balance", 1))
  inputs <- c(fit$options, list(
    model = model_inputs(design), regressors = do.call(cbind, regressors),
    outcomes = values[, rows$term, drop = FALSE] * factors[, rows$check],
    regressor_of = match(rows$check, names(regressors))
  ))
  output <- run_engine("iv_refit", inputs, check_threads(threads))
  summaries <- covariate_summaries(values[rows_used(fit), , drop = FALSE], fit[["weights"]])
  table <- leniency_table(rows, output, summaries, alpha, choose_variance(fit)$degrees)
  fields <- list(
    table = table, covariates = summaries, alpha = alpha, estimator = fit$estimator,
    vcov_type = fit$vcov_type, nobs = fit$nobs, sizes = fit$sizes, endogenous = fit$endogenous,
    na.action = design$na.action, dropped_rows = fit$dropped_rows, effects = effect_sizes(design),
    dependence = describe_dependence(design), data.name = design$data.name,
    procedure = "leniency_checks", options = c(fit$options, list(covariates = colnames(values))),
    fingerprint = output$fingerprint
  )
  structure(Filter(Negate(is.null), fields), class = "leniency_checks")
}

check_leniency_fit <- function(fit) {
  refuse_dynamic(fit, "`leniency_checks()`")
  check_that(inherits(fit, "iv_fit"), "fit", "the result of `iv_fit()`", fit)
  if (length(fit$endogenous) != 1 || fit$estimator %in% c("ols", "gmm", "cue")) {
    refuse(
      "`fit` must have one endogenous regressor, and one instrument for every outcome.",
      sprintf("It has %d, and is by %s.", length(fit$endogenous),
              estimator_labels[[fit$estimator]]),
      "Use `estimator = \"leave_out\"` or `\"ujive\"`."
    )
  }
}

leniency_regressors <- function(x) {
  binary <- all(x == 0 | x == 1)
  c(list(balance = x), if (binary) list(treated = x, untreated = 1 - x, pooled = 2 * x - 1))
}

# A column for each covariate or level, in the rows of the fit's design.
leniency_covariates <- function(fit, covariates, data) {
  holds <- inherits(covariates, "formula") && length(covariates) == 2
  check_that(holds, "covariates", "a formula such as `~age + sex`", covariates)
  source <- covariate_source(fit, covariates, check_data(data))
  terms <- or_refuse(stats::terms(covariates), "`covariates` could not be read.")
  check_covariate_terms(terms)
  frame <- evaluate_variables(terms, source$data, "The covariates could not be found.")
  check_length(seq_len(nrow(frame)), "covariates", source$count)
  frame <- frame[source$rows, , drop = FALSE]
  for (name in names(frame)) check_covariate(frame[[name]], name)
  frame <- settle_levels(frame)
  # A share needs zeros and ones, whatever contrasts the factor has in a regression.
  dummies <- lapply(frame_contrasts(frame), function(contrasts) "contr.treatment")
  layout <- Filter(function(term) length(term$variables) > 0, model_layout(terms, frame, dummies))
  check_that(length(layout) > 0, "covariates", "a formula with some variables", covariates)
  # Of two levels, one says it all.
  every_level <- function(term) {
    levels <- vapply(frame[term$variables], nlevels, 0L)
    replace(term, "full", list(term$is_factor & levels > 2))
  }
  block_matrix(layout_block(lapply(layout, every_level), frame))
}

check_covariate_terms <- function(terms) {
  variables <- as.list(attr(terms, "variables"))[-1]
  odd <- Find(function(x) is.call(x) && deparse1(x[[1]]) %in% c("|", "offset"), variables)
  if (!is.null(odd)) {
    refuse(
      "`covariates` must be a list of variables, as in `~age + sex`.",
      sprintf("It has `%s`.", deparse1(odd)), "The controls and the instruments are the fit's."
    )
  }
}

covariate_source <- function(fit, covariates, data) {
  if (is.null(data)) data <- find_source(fit, source_homes(fit, covariates))$data
  if (!is.data.frame(data)) {
    return(c(list(data = data), fit$design$source))
  }
  rows <- locate_rows(fit$design, data)
  if (is.null(rows)) {
    refuse("`data` must be the data that the fit was made from.", "Its rows are not the fit's.")
  }
  list(data = data, rows = rows, count = nrow(data))
}

check_covariate <- function(values, name) {
  if (is.character(values)) check_labels(values, name)
  check_finite(stats::setNames(list(values), name))
  if (anyNA(values)) {
    refuse(
      "A covariate must be known in every row that the fit used.",
      sprintf("%s is missing in %s.", quote_names(name), count_unlabelled(values)),
      "Fit the model again without those rows, and check that covariate there."
    )
  }
}

covariate_summaries <- function(values, weights) {
  moments <- stats::cov.wt(values, weights %||% rep(1, nrow(values)), method = "ML")
  data.frame(
    mean = moments$center, sd = sqrt(diag(moments$cov)),
    binary = colSums(values != 0 & values != 1) == 0, row.names = colnames(values)
  )
}

leniency_table <- function(rows, output, summaries, alpha, degrees) {
  errors <- sqrt(replace(output$variance, output$variance < 0, NA))
  half <- stats::qt(1 - alpha / 2, degrees) * errors
  balance <- rows$check == "balance"
  table <- data.frame(
    rows[c("term", "check")], estimate = output$estimate, std.error = errors,
    conf.low = output$estimate - half, conf.high = output$estimate + half,
    sample.mean = summaries[rows$term, "mean"],
    p.value = ifelse(balance, 2 * stats::pt(-abs(output$estimate / errors), degrees), NA),
    note = replace(output$reason, !nzchar(output$reason), NA)
  )
  table$note[is.na(table$note) & is.na(errors)] <- "Its variance is negative."
  shares <- table[!balance & summaries[rows$term, "binary"] & !is.na(errors), ]
  inside <- pmin(shares$estimate, 1 - shares$estimate) / shares$std.error
  shares$p.value <- pmin(1, 3 * stats::pt(inside, degrees))
  worst <- shares[order(inside), ]
  worst <- worst[!duplicated(worst$term), ]
  worst$check <- rep("monotonicity", nrow(worst))
  table <- rbind(table, worst)
  structure(table[order(match(table$term, rows$term)), ], row.names = seq_len(nrow(table)))
}

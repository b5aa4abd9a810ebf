#' Step-down p-values for several outcomes or models
#'
#' Which of several effects remain significant once you allow for having tested them all? This
#' function gives the step-down p-values of Romano and Wolf (2005). They control the familywise
#' error rate, which is the chance of rejecting any true null hypothesis. Unlike the corrections of
#' Holm and Bonferroni, they take account of the correlation between the tests.
#'
#' @section When it is valid:
#' Every model must meet the conditions of [wild_t_test()], whose page says what to use when one
#' does not. A cluster's label must mean the same cluster in all the models. For independent
#' observations, cluster by a variable that identifies the observation.
#'
#' In our simulations the familywise error rate was close to the nominal level, and the power was
#' about that of Holm's correction. See `clusters.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' @section What to cite:
#' Cite Romano and Wolf (2005) for the adjustment, and the sources of [wild_t_test()] for the
#' bootstrap.
#'
#' @section How it is computed:
#' Each model gets the wild bootstrap of [wild_t_test()] under its own null hypothesis. A draw has
#' one weight for each cluster label, and labels are compared as text. A cluster therefore gets the
#' same sign in every model, even if the models use different observations from it. With two-way
#' clusters, the labels are those of the variable with fewer clusters.
#'
#' The tests are ranked by the absolute size of their t-ratios. In every draw, each t-ratio is
#' compared with the largest bootstrap t-ratio among its own test and those ranked below it. No
#' adjusted p-value is allowed to be smaller than that of a test ranked above it.
#'
#' @param models A list of fits with clusters, from [iv_fit()] or another package, or any other
#'   `model` of [wild_t_test()]. Its names label the rows. A fit from [iv_fit()] keeps its
#'   estimator.
#' @param parm,beta0 The coefficient or linear combination to test, and its value under the null
#'   hypothesis, as in [wild_t_test()]. Give one for all the models or one for each. A single model
#'   may have several.
#' @param data,cluster Data and clusters for all the models, if they do not carry their own.
#' @param x The result of `stepdown_test()`.
#' @param digits The number of significant digits.
#' @param ... Graphical parameters for `plot()`. The other methods take no further arguments.
#' @inheritParams wild_t_test
#' @return A list of class `stepdown_test`. Its `table`, which `tidy()` also returns, has a row for
#'   each test in the order given. The columns are `model`, `term`, `estimate`, `std.error`,
#'   `statistic`, the unadjusted bootstrap `p.value`, and `p.adjusted`. `draws` has a column for
#'   each test, and [resamples()] gives the `weights` of a draw, named by the cluster labels.
#'   `plot()` draws both p-values.
#' @references
#' Romano, J. P. and Wolf, M. (2005). Stepwise multiple testing as formalized data snooping.
#' *Econometrica* 73, 1237-1282.
#' @examples
#' outcomes <- list(mpg = mpg ~ am + wt, qsec = qsec ~ am + wt, hp = hp ~ am + wt)
#' fits <- lapply(outcomes, iv_fit, data = mtcars, cluster = rownames(mtcars))
#' stepdown_test(fits, "am", seed = 1)
#' @export
stepdown_test <- function(models, parm = NULL, beta0 = 0, wild_weights = "rademacher",
                          B = 999, # nolint: object_name_linter.
                          alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                          scores = "plain", data = NULL, cluster) {
  draws <- check_whole(B, "B", 1, limits$draws)
  settings <- bootstrap_settings(draws, alpha, seed, threads, progress)
  options <- c(wild_resampling(wild_weights, NULL)["wild_weights"], score_options(scores))
  models <- listed_models(models, length(parm))
  parm <- for_each_model(parm, "parm", names(models))
  beta0 <- for_each_model(beta0, "beta0", names(models))
  frame <- environment()
  caller <- parent.frame()
  steps <- Map(function(model, name, parm, beta0) {
    assign("model", model, frame)
    in_model(name, stepdown_step(model, resolve_model(frame, caller), parm, beta0))
  }, models, names(models), parm, beta0)
  labels <- unique(unlist(lapply(steps, `[[`, "labels"), use.names = FALSE))
  outputs <- Map(function(step, name) {
    shared <- list(shared_places = match(step$labels, labels), shared_count = length(labels))
    inputs <- c(step$inputs, options, shared)
    in_model(name, run_iv("wild_k_class_test", step$model, inputs, settings))
  }, steps, names(steps))
  new_stepdown(steps, outputs, labels, settings, options)
}

listed_models <- function(models, tests) {
  models <- or_refuse(models, "`models` must be a list of fits.")
  if (inherits(models, "fixest_multi")) models <- as.list(models)
  if (is.object(models)) models <- list(models)
  check_that(is.list(models) && length(models) > 0, "models", "a list of fits", models)
  names <- names(models) %||% character(length(models))
  names(models) <- ifelse(nzchar(names), names, sprintf("(%d)", seq_along(models)))
  if (length(models) == 1) rep(models, max(1, tests)) else models
}

# Values that are named after the models are matched to them; other names stay with their values.
for_each_model <- function(values, name, models) {
  rule <- sprintf("one value, or one for each of the %s", count_of(length(models), "test"))
  check_that(is.null(values) || length(values) %in% c(1, length(models)), name, rule, values)
  if (any(names(values) %in% models)) {
    holds <- !anyDuplicated(models) && setequal(names(values), models)
    check_that(holds, name, "named after all of `models`, or none", values)
    values <- unname(values[models])
  }
  lapply(rep_len(seq_len(max(1, length(values))), length(models)), function(at) values[at])
}

# Adds the model's name to a refusal.
in_model <- function(name, expression) {
  tryCatch(expression, econboot_input_error = function(error) {
    refuse(error$lines, sprintf("This is in the model `%s` of `models`.", name))
  })
}

stepdown_step <- function(fit, model, parm, beta0) {
  labels <- dependence_of(model)$labels
  if (cluster_count(model) == 0) {
    refuse(
      "A step-down test needs clusters, whose labels link the models.",
      "Give them as `cluster = ~id`; for independent rows, `id` may identify the row."
    )
  }
  if (is.null(labels)) {
    refuse(
      "A step-down test needs the clusters' labels, which link the models.",
      "This fit was saved without them.", "Fit it again, or give `data` and `cluster`."
    )
  }
  tested <- read_combinations(tested_coefficient(parm, model), model$regressors)
  beta0 <- check_null_value(beta0, model, plain_name(tested))
  estimator <- own_estimator(fit, wild_estimators, "models")
  list(
    model = model_for(estimator, model), labels = label_text(labels), beta0 = beta0,
    inputs = c(list(beta0 = unname(beta0), estimator = estimator), combination_inputs(tested))
  )
}

new_stepdown <- function(steps, outputs, labels, settings, options) {
  each <- function(read) vapply(outputs, read, 0, USE.NAMES = FALSE)
  beta0 <- unlist(lapply(unname(steps), `[[`, "beta0"))
  draws <- do.call(cbind, lapply(outputs, `[[`, "draws"))
  colnames(draws) <- make.unique(names(steps))
  failed <- count_failed(draws)
  table <- data.frame(
    model = names(steps), term = names(beta0), estimate = each(function(own) own$estimate),
    std.error = each(function(own) own$standard_error),
    statistic = each(function(own) own$table$value[1]),
    p.value = each(function(own) own$table$p_value[own$table$simulated == 1])
  )
  inputs <- list(statistics = table$statistic, draws = draws)
  table$p.adjusted <- run_engine("step_down", inputs)$adjusted
  resampling <- list(wild_weights = options$wild_weights, cluster = seq_along(labels))
  notes <- Map(function(step, output, name) {
    own <- c(carrier_notes(output, names(step$beta0), step$model), output$notes)
    sprintf("In the model `%s`: %s", name, own)
  }, steps, outputs, names(steps))
  whole <- list(sizes = list(clusters = length(labels)), draws = draws)
  estimators <- vapply(steps, function(step) step$inputs$estimator, "", USE.NAMES = FALSE)
  structure(list(
    table = table, draws = draws, B = nrow(draws), seed = settings$seed, alpha = settings$alpha,
    failed = failed, null.value = beta0, clusters = labels,
    nobs = as.integer(each(function(own) own$sizes$rows)), resampling = resampling,
    notes = c(few_clusters_note(whole, resampling), unlist(notes, use.names = FALSE)),
    procedure = "stepdown_test",
    options = c(options, list(parm = names(beta0), beta0 = unname(beta0), estimator = estimators)),
    fingerprint = stats::setNames(lapply(outputs, `[[`, "fingerprint"), seq_along(outputs))
  ), class = "stepdown_test")
}

#' @rdname stepdown_test
#' @export
print.stepdown_test <- function(x, digits = 4, ...) {
  refuse_unused(print_arguments)
  cat("\n\tRomano-Wolf step-down test by the wild cluster bootstrap\n\n")
  say(count_of(nrow(x$table), "test"), " in ", count_of(length(x$clusters), "cluster"))
  say_draws(x)
  cat("\n")
  shown <- x$table
  shown[3:5] <- lapply(shown[3:5], format_each, digits)
  shown[6:7] <- lapply(shown[6:7], format_p, digits - 1, x$B - x$failed)
  if (any(x$null.value != 0)) shown$null.value <- format_each(x$null.value, digits)
  print(shown, row.names = FALSE)
  cat("\n")
  bounds <- p_value_bounds(x, x$table$p.adjusted, x$B - x$failed)
  for (note in c(x$notes, failed_draws_note(bounds, x$table$model))) say("Note: ", note)
  undecided <- is_undecided(bounds, x$alpha)
  say(
    "At the ", format_percent(x$alpha), " level for the tests together, ",
    sum(x$table$p.adjusted < x$alpha & !undecided), " of ", nrow(x$table), " reject.",
    if (any(undecided)) paste(" Too many draws failed for a verdict on", sum(undecided), "more."),
    exdent = 0
  )
  invisible(x)
}

#' @rdname stepdown_test
#' @export
tidy.stepdown_test <- function(x, ...) {
  refuse_unused()
  as_tidy(x$table)
}

#' @rdname stepdown_test
#' @export
plot.stepdown_test <- function(x, ...) {
  refuse_unused(plot_arguments())
  labels <- paste0(x$table$model, ": ", x$table$term)
  local_par(mai = label_margins(labels))
  reach <- max(x$table$p.adjusted, x$table$p.value, 2 * x$alpha)
  plot_lines(labels, list(xlim = c(0, reach), xlab = "p-value", main = "Step-down test"), ...)
  heights <- seq_along(labels)
  colours <- c(line_colours(1), observed_colour)
  graphics::abline(v = x$alpha, lty = 2)
  graphics::segments(x$table$p.value, heights, x$table$p.adjusted, col = "grey45")
  graphics::points(x$table$p.value, heights, pch = 1, col = colours[1], cex = 1.3)
  graphics::points(x$table$p.adjusted, heights, pch = 16, col = colours[2], cex = 1.3)
  key_above(c("alone", "adjusted"), pch = c(1, 16), col = colours)
  invisible(x)
}

# What diagnosis.R measures in one design, and the bounds that the advice must keep. It needs
# diagnosis-designs.R.

# Lengths are compared in so many samples, since each rival is a call of its own.
compared_samples <- 25

covers <- function(set, value) any(set[, 1] <= value & value <= set[, 2])
set_length <- function(set) sum(set[, 2] - set[, 1])

# The usual interval of each estimator for the first coefficient, a row for each.
usual_intervals <- function(diagnosis) {
  rows <- diagnosis$estimates[diagnosis$estimates$term == "x1", ]
  rows <- rows[rows$estimator %in% c("2sls", "mbtsls", "liml", "fuller"), ]
  clusters <- diagnosis$sizes[["clusters"]]
  half <- stats::qt(0.975, if (clusters > 0) clusters - 1 else Inf) * rows$std.error
  cbind(rows$estimate - half, rows$estimate + half)[match(usual_names, rows$estimator), ]
}

usual_names <- c("2sls", "mbtsls", "liml", "fuller")

rival_sets <- list(
  hful = function(model) confint(iv_fit(model, estimator = "hful", threads = 1), "x1"),
  leave_out = function(model) confint(iv_fit(model, estimator = "leave_out", threads = 1), "x1"),
  wild_t = function(model) {
    if (length(model$endogenous$names) > 1) stop(errorCondition("", class = "econboot_error"))
    confint(wild_t_test(model, B = 99, threads = 1), threads = 1)
  },
  wild_clr = function(model) {
    if (length(model$instruments$names) > 20) stop(errorCondition("", class = "econboot_error"))
    confint(clr_test(model, bootstrap = "wild", B = 99, threads = 1), threads = 1)
  }
)

# Whether each rival covers, and its length; NA if it refuses the model.
try_rivals <- function(model, target) {
  vapply(rival_sets, FUN.VALUE = double(2), function(rival) {
    set <- tryCatch(rival(model), econboot_error = function(error) matrix(NA, 1, 2))
    c(covers(set, target), set_length(set))
  })
}

run_sample <- function(design, with_rivals) {
  model <- sample_model(design) # nolint: object_usage_linter.
  diagnosis <- iv_diagnose(model, B = 99, threads = 1, progress = FALSE, tests = "advised")
  set <- confint(diagnosis, 1)
  target <- design$target[1]
  rejects <- function(question) {
    row <- diagnosis$table[diagnosis$table$trusted & diagnosis$table$question == question, ]
    c(stats::na.omit(c(row$p.bootstrap, row$p.asymptotic)), NA)[1] < 0.05
  }
  usual <- usual_intervals(diagnosis)
  list(
    test = diagnosis$advised[["coefficient"]], rule = diagnosis$rule, covers = covers(set, target),
    length = set_length(set), validity = rejects("overidentification"),
    exogeneity = if (design$features$endogeneity == 0) rejects("exogeneity") else NA,
    usual = rbind(usual[, 1] <= target & target <= usual[, 2], usual[, 2] - usual[, 1]),
    rivals = if (with_rivals) try_rivals(model, target)
  )
}

# The advised set's median length over the least of the valid ones. A usual interval is valid if it
# covers in 92% of all samples; a rival counts as valid unless its few samples show otherwise.
length_ratio <- function(samples) {
  first <- utils::head(samples, compared_samples)
  stacked <- function(part, row, among) vapply(among, function(s) s[[part]][row, ], double(4))
  medians <- function(part) apply(stacked(part, 2, first), 1, stats::median)
  valid <- c(
    rowMeans(stacked("usual", 1, samples)) >= 0.92, rowMeans(stacked("rivals", 1, first)) > 0.8
  )
  own <- stats::median(vapply(first, `[[`, 0, "length"))
  own / min(own, c(medians("usual"), medians("rivals"))[valid], na.rm = TRUE)
}

# One row of results. A design depends on the seed and its number alone.
run_design <- function(number, seed, samples, grid = design_grid) {
  set.seed(seed * 1000 + number)
  design <- draw_design(draw_features(grid)) # nolint: object_usage_linter.
  strong <- all(design$features$strength == "strong")
  found <- lapply(seq_len(samples), function(s) {
    suppressMessages(run_sample(design, strong && s <= compared_samples))
  })
  column <- function(name) unlist(lapply(found, `[[`, name))
  data.frame(
    number, lapply(design$features, paste, collapse = ", "), samples, rule = found[[1]]$rule,
    advised = mean(!is.na(column("test"))), coverage = mean(column("covers")),
    validity = mean(column("validity"), na.rm = TRUE),
    validity_samples = sum(!is.na(column("validity"))),
    exogeneity = mean(column("exogeneity"), na.rm = TRUE),
    exogeneity_samples = sum(!is.na(column("exogeneity"))),
    length = if (strong && found[[1]]$rule != "none") length_ratio(found) else NA
  )
}

# Whether a rate of errors is more than two standard errors above 8%.
too_often <- function(rate, samples) (rate > 0.08 + 2 * sqrt(0.08 * 0.92 / samples)) %in% TRUE

# A test's size counts every sample, since a user is misled only by a test that is advised.
size_of <- function(results, test) {
  results[[test]] * results[[paste0(test, "_samples")]] / results$samples
}

misses <- function(results) {
  sizes <- cbind(size_of(results, "validity"), size_of(results, "exogeneity"))
  errors <- cbind(1 - results$coverage, sizes)
  rowSums(matrix(too_often(errors, results$samples), nrow(results))) > 0
}

# The stricter reading: among just the samples in which the test is advised.
misses_when_advised <- function(results) {
  too_often(results$validity, results$validity_samples) |
    too_often(results$exogeneity, results$exogeneity_samples)
}

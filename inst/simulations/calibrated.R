# The advice of iv_diagnose() in designs that are calibrated to published studies. diagnosis.md has
# the method and the results.
#
#   Rscript calibrated.R --data=FOLDER [--quick] [--only=china,yogo]
library(econboot)

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
for (part in c("designs", "samples")) {
  source(file.path(dirname(script), sprintf("calibrated-%s.R", part)))
}

flags <- commandArgs(trailingOnly = TRUE)
folder <- sub("^--data=", "", grep("^--data=.", flags, value = TRUE))
if (length(folder) != 1 || !all(grepl("^--(quick$|data=.|only=.)", flags))) {
  stop("Give --data=FOLDER, and perhaps --quick or --only=DESIGNS.", call. = FALSE)
}
count <- if ("--quick" %in% flags) 20 else 400

cases <- utils::read.table(header = TRUE, text = "
  design         concentration errors
  china          NA            wild
  china          4             wild
  cigar_weighted 50            wild
  cigar_two_way  NA            wild
  card_late      NA            cells
  leniency       50            normal
  yogo           NA            wild
  inflation      NA            normal
  housing        NA            wild
  interaction    NA            wild
  judges         50            wild
  examiners      4             wild
  one_treated    NA            normal
")

# For the last endogenous regressor.
judge_sample <- function(sample, beta) {
  model <- do.call(iv_matrices, sample)
  diagnosis <- iv_diagnose(model, B = 199, threads = 1, progress = FALSE, tests = "advised")
  term <- utils::tail(diagnosis$endogenous, 1)
  robust <- if (is.null(sample$cluster) && is.null(sample$hac)) "HC1"
  sets <- list(confint(diagnosis, term), confint(iv_fit(model, vcov = robust, threads = 1), term))
  covers <- vapply(sets, function(set) any(set[, 1] <= beta & beta <= set[, 2]), NA)
  lengths <- vapply(sets, function(set) sum(set[, 2] - set[, 1]), 0)
  data.frame(
    rule = diagnosis$rule, covers = covers[1], usual = covers[2] %in% TRUE, length = lengths[1],
    usual_length = lengths[2]
  )
}

designs <- published_designs(folder)
only <- unlist(strsplit(sub("^--only=", "", grep("^--only=", flags, value = TRUE)), ","))
chosen <- which(is.null(only) | cases$design %in% only)
results <- lapply(chosen, function(k) {
  set.seed(k)
  truth <- true_model(designs[[cases$design[k]]])
  samples <- calibrated_samples(truth, count, cases$errors[k], cases$concentration[k])
  found <- suppressWarnings(suppressMessages(
    do.call(rbind, lapply(samples, judge_sample, utils::tail(truth$beta, 1)))
  ))
  data.frame(
    rule = toString(unique(found$rule)), usual = 100 * mean(found$usual),
    covers = 100 * mean(found$covers), unbounded = 100 * mean(is.infinite(found$length)),
    length = stats::median(found$length) / stats::median(found$usual_length, na.rm = TRUE)
  )
})
print(cbind(cases[chosen, ], do.call(rbind, results)), digits = 3, row.names = FALSE)

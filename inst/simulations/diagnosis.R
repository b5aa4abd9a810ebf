# The advice of iv_diagnose() in random designs. diagnosis.md has the method and the results.
#
#   Rscript diagnosis.R [--quick] [--seed=2027] [--out=diagnosis.csv]
library(econboot)

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
for (part in c("designs", "trials")) {
  source(file.path(dirname(script), sprintf("diagnosis-%s.R", part)))
}

flags <- commandArgs(trailingOnly = TRUE)
if (!all(grepl("^--(quick$|seed=[0-9]+$|out=.)", flags))) {
  stop("The flags are --quick, --seed=N and --out=FILE.", call. = FALSE)
}
flag <- function(name) sub(".*?=", "", flags[startsWith(flags, paste0("--", name, "="))])
quick <- "--quick" %in% flags
seed <- as.numeric(c(flag("seed"), 2027)[1])

results <- NULL
for (number in seq_len(if (quick) 8 else 64)) {
  results <- rbind(results, run_design(number, seed, samples = if (quick) 25 else 400))
  for (file in flag("out")) utils::write.csv(format(results, digits = 3, trim = TRUE), file,
                                             row.names = FALSE)
}

percent <- function(shares) sprintf("%.1f", 100 * shares)
spread <- function(values) {
  paste(percent(stats::quantile(values, c(0, 0.5, 1), na.rm = TRUE)), collapse = " / ")
}
# A rate from a handful of samples says nothing, though misses() judges it all the same.
sizes <- function(test) results[[test]][results[[paste0(test, "_samples")]] >= 100]
advised <- results$advised >= 0.9

cat(
  "Least / median / most, in percent\n",
  "coverage:", spread(results$coverage[advised]), "\n",
  "size of the validity test:", spread(sizes("validity")), "in", length(sizes("validity")), "\n",
  "size of the exogeneity test:", spread(sizes("exogeneity")), "in", length(sizes("exogeneity")),
  "\n length, in percent of the shortest:", spread(results$length), "in",
  sum(!is.na(results$length)), "\n",
  "a set is advised in", sum(advised), "of", nrow(results), "designs\n\n"
)
print(stats::aggregate(coverage ~ test, results, function(rates) {
  c(designs = length(rates), least = min(rates), median = stats::median(rates))
}))
cat("\nDesigns that miss a bound, or get no set:\n")
print(results[misses(results) | !advised, ], row.names = FALSE)

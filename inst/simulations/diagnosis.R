# The advice of iv_diagnose() in random designs. diagnosis.md has the method and the results.
#
#   Rscript diagnosis.R [--quick] [--seed=2028] [--out=diagnosis.csv]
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
seed <- as.numeric(c(flag("seed"), 2028)[1])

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
sizes <- function(test) size_of(results, test)[results[[paste0(test, "_samples")]] >= 200]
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
print(stats::aggregate(coverage ~ rule, results, function(rates) {
  c(designs = length(rates), least = min(rates), median = stats::median(rates))
}))
named <- list(
  "that miss a bound" = misses(results), "that get no set" = !advised,
  "in which a test, when it is advised, rejects too often" = misses_when_advised(results)
)
for (kind in names(named)) {
  cat("\nDesigns ", kind, ": ", sum(named[[kind]]), "\n", sep = "")
  if (any(named[[kind]])) print(results[named[[kind]], ], row.names = FALSE)
}

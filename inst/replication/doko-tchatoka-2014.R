# Doko Tchatoka (2014), Table 1: exogeneity tests with weak instruments, and t-tests after them.
# Run with Rscript; --quick takes seconds. README.md has the other flags and the results.
source(system.file("replication", "common.R", package = "econboot"))

compared <- function(study) {
  rates <- run( # nolint: object_usage_linter.
    study,
    n = 300, lambda = c(0, 0.05, 0.1, 1), rho = c(-0.8, 0, 0.5, 0.9),
    reps = 1000, B = 999, seed = 2014
  )
  rates$statistic <- ifelse(is.na(rates$pretest), rates$statistic, paste("t after", rates$pretest))
  beside_published(rates, "doko-tchatoka-2014", "lambda", 1000) # nolint: object_usage_linter.
}

both <- compared("exogeneity")
parts <- split(both, startsWith(both$statistic, "t after"))
# The paper's bootstrap t-tests follow a bootstrap pretest, and its usual ones the usual pretest.
drawn <- compared("pretest")
parts$drawn <- drawn[startsWith(drawn$statistic, "t after") & drawn$reference == "bootstrap", ]
titles <- paste(
  c(
    "Table 1, upper half: exogeneity tests,", "Table 1, lower half: t-tests after a pretest,",
    "Table 1, lower half, with `pretest_reference = \"bootstrap\"`:"
  ),
  "% rejected (the paper's in brackets)"
)
for (k in 1:3) show_comparison(titles[k], parts[[k]], c("statistic", "reference", "rho"), "lambda")

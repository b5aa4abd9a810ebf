# Runs the benchmark and prints its tables. Every figure is a ratio within this run.
#
#   Rscript run.R [--census=ak91.csv.xz] [--patents=patent_examiners.csv.xz]
#     [--bail=stevenson.csv.xz] [--card=card_full.csv.xz] [--earlier=LIBRARY] [--only=cases,census]
#
# --earlier names a library that holds an earlier release, to time beside this one.
# Without --census, --bail or --card, data of the same shape are simulated.
# The parts are named in `parts`.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
folder <- dirname(normalizePath(script))
files <- c(
  "timing.R", "small-models.R", "large-models.R", "applied-models.R", "start-up.R", "own-study.R",
  "places.R", "slope-models.R", "subvector.R", "whole-answers.R"
)
for (file in files) source(file.path(folder, file))

argument <- function(name) {
  given <- grep(sprintf("^--%s=", name), commandArgs(TRUE), value = TRUE)
  if (length(given) > 0) sub("^[^=]*=", "", given[1])
}

delayedAssign("census", census_models(argument("census")))
delayedAssign("census_fit", census_fit_seconds(census))
parts <- list(
  cases = function() benchmark_cases(folder),
  earlier = function() benchmark_earlier(folder, argument("earlier")),
  start = function() benchmark_start_up(argument("earlier")),
  controls = function() benchmark_controls(folder),
  robust = function() benchmark_robust(folder),
  clusters = function() benchmark_clusters(folder),
  others = function() benchmark_others(folder),
  own = benchmark_own_study,
  scaling = benchmark_scaling,
  census = function() benchmark_census(argument("census"), census, census_fit),
  patents = function() benchmark_patents(folder, argument("patents"), census_fit),
  bail = function() benchmark_bail(folder, argument("bail")),
  diagnosis = function() benchmark_diagnosis(folder, argument("bail")),
  answers = function() benchmark_answers(folder, argument("bail")),
  million = function() benchmark_million(folder),
  first = function() benchmark_first_fits(folder, argument("bail")),
  size = function() benchmark_size_check(folder),
  places = function() benchmark_places(folder),
  subvector = function() benchmark_subvector(folder, argument("card")),
  factors = function() benchmark_factors(folder),
  slopes = function() benchmark_slopes(folder),
  dependence = function() benchmark_dependence(folder)
)
chosen <- if (is.null(argument("only"))) names(parts) else strsplit(argument("only"), ",")[[1]]
if (!all(chosen %in% names(parts))) stop("--only takes ", toString(names(parts)), call. = FALSE)

options(width = 110)
cat("BLAS:", sub(".*/([^/]+/[^/]+)$", "\\1", normalizePath(sessionInfo()$BLAS)), "\n")
print(econboot::econboot_sitrep())
for (part in parts[chosen]) part()

# Runs the README's R code, bar the line that installs, against the package in one library.
#   Rscript readme.R README LIBRARY [FIGURE]
# With FIGURE, the last plot goes to that file: man/figures/readme.png is made so.
arguments <- commandArgs(TRUE)
lines <- readLines(arguments[1])
fences <- cummax(seq_along(lines) * startsWith(lines, "```"))
code <- lines[fences > 0 & lines[pmax(fences, 1)] == "```r" & !startsWith(lines, "```")]
calls <- Filter(function(call) !any(startsWith(all.names(call), "install")), parse(text = code))
stopifnot(length(calls) > 0)

library(econboot, lib.loc = arguments[2])
if (is.na(arguments[3])) pdf(NULL) else png(arguments[3], 1200, 640, res = 160)
source(exprs = calls, echo = TRUE, max.deparse.length = Inf)

# Prints the packages that are not installed. The first argument names fields of DESCRIPTION,
# separated by commas, and the others name further packages.
arguments <- commandArgs(trailingOnly = TRUE)
fields <- read.dcf("DESCRIPTION", strsplit(arguments[1], ",")[[1]])
listed <- trimws(sub("[(].*", "", unlist(strsplit(fields[!is.na(fields)], ","))))
is_missing <- function(package) !nzchar(system.file(package = package))
cat(Filter(is_missing, unique(c(listed, arguments[-1]))))

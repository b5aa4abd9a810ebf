# Dovonon and Goncalves (2014), Figures 1 to 5: the test for common GARCH features.
# Run with Rscript; --quick takes minutes. README.md has the other flags and the results.
source(system.file("replication", "common.R", package = "econboot"))

sizes <- flag_numbers("sizes", c(1000, 2000, 5000, 10000, 20000, 40000, 50000), c(1000, 2000))
grid <- expand.grid(n = sizes, design = flag_numbers("designs", 1:5))

# A checkpoint for each design and size serves any choice of them.
rates <- fresh_or_stored("dovonon-goncalves-2014", do.call(rbind, Map(function(design, n) {
  name <- sprintf("garch-%d-%d", design, n)
  run("garch", design = design, n = n, reps = 10000, B = 199, seed = 2014, name = name)
}, grid$design, grid$n)))

cell <- paste0(percent(rates$rate), " (", percent(rates$se), ")")
counts <- rates[rates$reference == "chisq", ]
counts$reference <- "replications"
cell <- c(cell, format(counts$reps, big.mark = ",", trim = TRUE))
table <- widen(rbind(rates, counts), c("design", "reference"), "n", cell)
table <- table[order(table$design), ]
published <- read_published("dovonon-goncalves-2014")
at <- match(paste(table$design, table$reference), paste(published$design, published$reference))
table$paper <- ifelse(is.na(at), "", published$paper[at])
show_table("Figures 1 to 5: % rejected (standard error); designs 2 and 5 give power", table)
rates$statistic <- paste("J in design", rates$design)
figures <- split(rates, match(rates$design, c(1, 3, 4, 2, 5)))
draw_figures("dovonon-goncalves-2014", figures, 600, 380, against = "n", log = "x")

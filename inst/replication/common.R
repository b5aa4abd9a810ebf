# What the five scripts share: their flags, and tables that set our rates beside a paper's.
library(econboot)

flags <- commandArgs(trailingOnly = TRUE)
unknown <- flags[!grepl("^--(quick$|stored$|(checkpoints|reps|sizes|designs)=.)", flags)]
if (length(unknown) > 0) {
  stop(
    "The flags are --quick, --reps=N and --checkpoints=FOLDER; for the studies with figures ",
    "--stored; and for the GARCH study --sizes=N,N and --designs=N,N. Found ", unknown[1], ".",
    call. = FALSE
  )
}
quick <- "--quick" %in% flags

flag <- function(name) {
  given <- flags[startsWith(flags, paste0("--", name, "="))]
  if (length(given) > 0) sub("^[^=]*=", "", given[1])
}

flag_numbers <- function(name, full, small = full) {
  if (!is.null(flag(name))) {
    return(as.numeric(strsplit(flag(name), ",")[[1]]))
  }
  if (quick) small else full
}

# A quick run has a fiftieth of the replications.
run <- function(study, ..., reps, name = study) {
  reps <- flag_numbers("reps", reps, reps / 50)
  folder <- flag("checkpoints")
  if (!is.null(folder)) dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  path <- if (!is.null(folder)) file.path(folder, sprintf("%s-%d.checkpoint", name, reps))
  rejection_rates(study, ..., reps = reps, checkpoint = path, progress = isatty(stderr()))
}

read_published <- function(paper) {
  path <- system.file("replication", "published", paste0(paper, ".csv"), package = "econboot")
  utils::read.csv(path, comment.char = "#", check.names = FALSE)
}

percent <- function(rate) sprintf("%.1f", 100 * rate)

# Markdown, which also reads well in a terminal.
show_table <- function(title, table) {
  cells <- apply(rbind(names(table), sapply(table, as.character)), 2, format)
  cells <- rbind(cells[1, ], strrep("-", nchar(cells[1, ])), cells[-1, ])
  cat("\n", title, "\n\n", sep = "")
  writeLines(paste("|", apply(cells, 1, paste, collapse = " | "), "|"))
}

# One row for each combination of `rows`, and a column of `cell` for each combination of `across`.
widen <- function(rates, rows, across, cell) {
  row <- do.call(paste, rates[rows])
  column <- do.call(paste, c(Map(paste, across, "=", rates[across]), sep = ", "))
  cells <- tapply(cell, list(factor(row, unique(row)), factor(column, unique(column))), c)
  cbind(as.data.frame(rates)[!duplicated(row), rows, drop = FALSE], cells)
}

# Our rates beside a published table that has a column for each value of `across`. The gap is in
# standard errors of the difference, since the paper's rates have Monte Carlo error too.
beside_published <- function(rates, paper, across, paper_reps) {
  wide <- read_published(paper)
  values <- grep("^[0-9]", names(wide), value = TRUE)
  keys <- setdiff(names(wide), values)
  long <- wide[rep(seq_len(nrow(wide)), each = length(values)), keys]
  long[[across]] <- as.numeric(values)
  long$paper <- as.vector(t(wide[values])) / 100
  keys <- c(keys, across)
  ours <- rates[match(do.call(paste, long[keys]), do.call(paste, rates[keys])), c("rate", "reps")]
  pooled <- (ours$rate * ours$reps + long$paper * paper_reps) / (ours$reps + paper_reps)
  error <- sqrt(pooled * (1 - pooled) * (1 / ours$reps + 1 / paper_reps))
  gap <- ifelse(error > 0, (ours$rate - long$paper) / error, 0)
  cell <- paste0(percent(ours$rate), " (", percent(long$paper), ")", ifelse(abs(gap) > 3, " !", ""))
  cbind(long, gap, cell)
}

show_comparison <- function(title, both, rows, across) {
  show_table(title, widen(both, rows, across, both$cell))
  cat(sprintf(
    "\nOf %d rates, %d differ by over two standard errors and %d, marked !, by over three.\n",
    nrow(both), sum(abs(both$gap) > 2), sum(abs(both$gap) > 3)
  ))
}

# The `fresh` rates, which are then written out; or with --stored those in results/.
fresh_or_stored <- function(paper, fresh) {
  file <- paste0(paper, ".csv")
  if (!"--stored" %in% flags) {
    columns <- as.data.frame(fresh)
    utils::write.csv(columns[names(columns) != "se"], file, quote = FALSE, row.names = FALSE)
    return(fresh)
  }
  rates <- utils::read.csv(system.file("replication", "results", file, package = "econboot"))
  rates$se <- sqrt(rates$rate * (1 - rates$rate) / rates$reps)
  structure(rates, class = c("rejection_rates", "data.frame"), alpha = 0.05)
}

# A PNG for each of the `figures`, which are named by their numbers in the paper.
draw_figures <- function(paper, figures, width, height, ...) {
  files <- sprintf("%s-figure-%s.png", paper, names(figures))
  for (k in seq_along(figures)) {
    grDevices::png(files[k], width, height, res = 90)
    plot(figures[[k]], ...)
    grDevices::dev.off()
  }
  cat("\nThe figures are in ", toString(files), ".\n", sep = "")
}

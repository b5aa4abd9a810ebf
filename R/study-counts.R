# From the p-values of a study's pieces to its table of rates. Counts are whole numbers, so they add
# up to the same in any order.

# `found` has one entry, or one for each level if the p-values depend on it. An entry has `lines`,
# and `p_values` with a row for each replication and a column for each line.
count_piece <- function(found, alpha, keep) {
  lines <- Map(function(own, level) {
    c(own$lines, if (length(alpha) > 1) list(level = rep(level, ncol(own$p_values))))
  }, found, seq_along(alpha))
  counts <- Map(function(own, lines, alpha) {
    rejected <- as.integer(colSums(own$p_values < alpha, na.rm = TRUE))
    c(lines, list(rejected = rejected, tested = as.integer(colSums(!is.na(own$p_values)))))
  }, found, lines, alpha)
  kept <- if (keep) {
    list(
      ids = unlist(lapply(lines[seq_along(found)], line_ids)),
      p_values = do.call(cbind, lapply(found, `[[`, "p_values"))
    )
  }
  list(
    counts = join_columns(counts), kept = kept, failure = found[[1]]$failure,
    problems = found[[1]]$problems
  )
}

join_columns <- function(parts) do.call(Map, c(list(c), unname(parts)))

# The engine's lines have fixed positions. A user's have a `key`, as their positions may vary.
line_ids <- function(lines) paste(lines[["key"]] %||% lines$position, lines[["level"]])

# A test that refused every data set of a piece has no lines in it.
add_counts <- function(old, new) {
  both <- if (is.null(old)) new else Map(c, old, new[names(old)])
  ids <- line_ids(both)
  by <- unname(both[intersect(c("position", "key", "level"), names(both))])
  sorted <- do.call(order, c(by, method = "radix"))
  first <- sorted[!duplicated(ids[sorted])]
  counts <- lapply(both, `[`, first)
  for (name in c("rejected", "tested")) {
    counts[[name]] <- as.vector(rowsum(both[[name]], match(ids, ids[first])))
  }
  list2DF(counts)
}

all_counts <- function(state) {
  design <- rep(seq_along(state$counts), vapply(state$counts, nrow, 0L))
  list2DF(c(list(design = design), join_columns(state$counts)))
}

# The columns that every table of rates ends with.
rate_columns <- function(counts, alpha = NULL) {
  rate <- ifelse(counts$tested > 0, counts$rejected / counts$tested, NA_real_)
  list2DF(c(
    list(statistic = counts$statistic, reference = counts$reference),
    if (length(alpha) > 1) list(alpha = alpha[counts$level]),
    list(rate = rate, se = sqrt(rate * (1 - rate) / counts$tested), reps = counts$tested)
  ))
}

# A row for each p-value, labelled as its row of `rates` is. `counts` has the same rows as `rates`.
kept_p_values <- function(state, counts, rates, by_level = FALSE) {
  if (is.null(state$kept)) {
    return(NULL)
  }
  ids <- split(line_ids(counts), counts$design)
  before <- cumsum(c(0, lengths(ids)))
  kept <- join_columns(lapply(state$kept, function(piece) {
    at <- which(!is.na(piece$p_values), arr.ind = TRUE)
    row <- before[[piece$design]] + match(piece$ids, ids[[piece$design]])
    list(row = row[at[, 2]], replication = piece$first - 1L + at[, 1], p.value = piece$p_values[at])
  }))
  kept <- lapply(kept, function(column) unname(column)[order(kept$row, kept$replication)])
  labels <- setdiff(names(rates), c("rate", "se", "reps", if (!by_level) "alpha"))
  list2DF(c(lapply(rates[labels], `[`, kept$row), kept[-1]))
}

# Runs the replications of a study in pieces, here or on workers, and adds up what they find.
#
# A study is a list: the engine's `procedure`, the `inputs` that its designs share, the `designs`
# as a list of further inputs, `reps`, and `about`, which tells it from any other study.
# Its state is the `pending` ranges of replications and the `counts` of those that are done.

study_settings <- function(reps, draws, alpha, seed, threads, progress, checkpoint) {
  reps <- check_whole(reps, "reps", 1, limits$draws)
  path <- check_checkpoint_path(checkpoint)
  saved <- read_checkpoint(path)
  # Without its seed, a call that gave none could never resume.
  settings <- bootstrap_settings(
    draws, alpha, check_seed(seed %||% saved$about$seed), threads, progress
  )
  settings$threads <- count_threads(settings$threads)
  c(settings, list(reps = reps, worker_threads = threads, checkpoint = path, saved = saved))
}

# Returns a data frame of counts for each design.
run_study <- function(procedure, inputs, designs, about, settings) {
  about <- c(about, settings[c("reps", "B", "alpha", "seed")])
  inputs <- c(inputs, settings[c("B", "alpha", "seed")])
  state <- resume_state(settings$saved, about, settings$checkpoint) %||% new_state(designs, about)
  write_checkpoint(state, settings$checkpoint)
  total <- length(designs) * as.double(settings$reps)
  bar <- if (settings$progress) {
    cli::cli_progress_bar("Replications", total = total, auto_terminate = FALSE)
  }
  record <- function(piece, result) {
    suspendInterrupts({
      state <<- add_piece(state, piece, result)
      write_checkpoint(state, settings$checkpoint)
    })
    done <- total - range_size(state$pending)
    if (settings$progress) cli::cli_progress_update(set = done, id = bar, force = TRUE)
  }
  task <- function(piece) {
    range <- list(first = piece$first, count = piece$last - piece$first + 1L)
    list(procedure = procedure, inputs = c(inputs, designs[[piece$design]], range))
  }
  spread_pieces(state$pending, task, record, settings)
  report_failures(state)
  state$counts
}

new_state <- function(designs, about) {
  pending <- data.frame(design = seq_along(designs), first = 1L, last = about$reps)
  list(about = about, pending = pending, counts = vector("list", length(designs)), failure = "")
}

add_piece <- function(state, piece, result) {
  state$pending <- remove_range(state$pending, piece)
  state$counts[[piece$design]] <- add_counts(state$counts[[piece$design]], result$counts)
  if (!nzchar(state$failure)) state$failure <- result$failure
  state
}

range_size <- function(ranges) sum(as.double(ranges$last - ranges$first + 1))

# A piece lies within one of the ranges, and may split it in two.
remove_range <- function(ranges, piece) {
  at <- which(
    ranges$design == piece$design & ranges$first <= piece$first & ranges$last >= piece$last
  )
  ranges <- lapply(ranges, function(column) append(column, column[at], at))
  ranges$last[at] <- piece$first - 1L
  ranges$first[at + 1] <- piece$last + 1L
  list2DF(lapply(ranges, `[`, ranges$first <= ranges$last))
}

# A test that refused every data set of a piece has no lines in it.
add_counts <- function(old, new) {
  both <- if (is.null(old)) new else Map(c, old, new)
  counts <- lapply(both, `[`, match(sort(unique(both$position)), both$position))
  for (name in c("rejected", "tested")) {
    counts[[name]] <- as.vector(rowsum(both[[name]], both$position))
  }
  list2DF(counts)
}

report_failures <- function(state) {
  reason <- strsplit(state$failure, "\n", fixed = TRUE)[[1]]
  tested <- lapply(state$counts, `[[`, "tested")
  if (any(vapply(tested, sum, 0) == 0)) {
    refuse("A design gave no data set that could be tested.", reason)
  }
  # The advice is not to run some tests, which is no failure.
  advice <- unlist(lapply(state$counts, `[[`, "test")) == "advice"
  if (length(reason) > 0 || any(unlist(tested)[!advice] < state$about$reps)) {
    caution(
      "Some tests could not be computed in some replications, which their rates leave out.",
      "The column `reps` counts the others.", utils::head(reason, 1)
    )
  }
}

# The columns that every table of rates ends with.
rate_columns <- function(counts) {
  rate <- ifelse(counts$tested > 0, counts$rejected / counts$tested, NA_real_)
  data.frame(
    statistic = counts$statistic, reference = counts$reference, rate = rate,
    se = sqrt(rate * (1 - rate) / counts$tested), reps = counts$tested
  )
}

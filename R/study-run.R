# Runs the replications of a study in pieces, here or on workers, and adds up what they find.
#
# A study has `designs`, `about`, which tells it from any other study, and a task for any range of
# a design's replications. Its state is the `pending` ranges and the `counts` of those that are
# done, with any p-values that are `kept` and the `problems` of a user's functions.

study_settings <- function(reps, draws, alpha, seed, threads, progress, checkpoint) {
  reps <- check_whole(reps, "reps", 1, limits$draws)
  path <- check_checkpoint_path(checkpoint)
  saved <- read_checkpoint(path)
  # A seed is drawn even if the file's replaces it, so that the rest of a script runs as it did.
  settings <- bootstrap_settings(draws, alpha, check_seed(seed), threads, progress)
  if (is.null(seed) && !is.null(saved)) settings$seed <- saved$about$seed
  settings$threads <- count_threads(settings$threads)
  c(settings, list(reps = reps, worker_threads = threads, checkpoint = path, saved = saved))
}

# Returns the last state. `by_level` says that the p-values themselves depend on the level.
run_engine_study <- function(procedure, inputs, designs, about, settings, by_level = FALSE) {
  inputs <- c(inputs, settings[c("B", "seed")])
  task <- function(design, range) {
    list(
      find = engine_p_values, procedure = procedure, inputs = c(inputs, design, range),
      by_level = by_level
    )
  }
  state <- run_designs(task, designs, about, settings)
  report_failures(state)
  state
}

engine_p_values <- function(task, threads) {
  lapply(if (task$by_level) task$alpha else task$alpha[1], function(alpha) {
    output <- run_engine(task$procedure, c(task$inputs, list(alpha = alpha)), threads)
    output$p_values <- matrix(output$p_values, task$inputs$count)
    output
  })
}

run_designs <- function(task, designs, about, settings) {
  keep <- isTRUE(settings$keep)
  about <- c(about, settings[c("reps", "B", "alpha", "seed")], if (keep) list(keep = TRUE))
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
  piece_task <- function(piece) {
    range <- list(first = piece$first, count = piece$last - piece$first + 1L)
    c(task(designs[[piece$design]], range), list(alpha = settings$alpha, keep = keep))
  }
  spread_pieces(state$pending, piece_task, record, settings)
  state
}

new_state <- function(designs, about) {
  pending <- data.frame(design = seq_along(designs), first = 1L, last = about$reps)
  list(about = about, pending = pending, counts = vector("list", length(designs)), failure = "")
}

add_piece <- function(state, piece, result) {
  state$pending <- remove_range(state$pending, piece)
  state$counts[[piece$design]] <- add_counts(state$counts[[piece$design]], result$counts)
  if (!nzchar(state$failure)) state$failure <- result$failure
  if (!is.null(result$kept)) state$kept <- c(state$kept, list(c(piece, result$kept)))
  state$problems <- add_problems(state$problems, result$problems, piece$design)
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

# Cuts pending replications into pieces that each take about the same time. No result depends on
# the cuts: they only decide what an interruption loses and how often progress moves.

piece_seconds <- 1

# A piece holds all its p-values at once.
largest_piece <- 5e4

# Returns the functions `take()`, which gives the next piece or NULL, and `learn()`.
piece_queue <- function(pending, workers, smallest) {
  pace <- rep(NA_real_, max(0, pending$design))
  share <- range_size(pending) / workers
  overhead <- 0
  take <- function() {
    if (nrow(pending) == 0) {
      return(NULL)
    }
    piece <- lapply(pending, `[`, 1)
    # A scheduler's queue may cost a minute a piece, which long pieces make up for.
    affordable <- max(piece_seconds, 10 * overhead) / pace[piece$design]
    size <- if (is.na(affordable)) smallest else min(affordable, share, largest_piece)
    size <- smallest * max(1, ceiling(size / smallest))
    piece$last <- as.integer(min(piece$last, piece$first + size - 1))
    pending <<- remove_range(pending, piece)
    piece
  }
  learn <- function(piece, working, waiting = 0) {
    pace[piece$design] <<- max(working, 1e-3) / range_size(piece)
    overhead <<- min(waiting, 60)
  }
  list(take = take, learn = learn)
}

clock <- function() proc.time()[["elapsed"]]

# `task(piece)` says what to run, and `record(piece, result)` is called as each piece ends.
spread_pieces <- function(pending, task, record, settings) {
  plan <- if (uses_future()) future::plan()
  if (is.null(plan) || inherits(plan, "uniprocess")) {
    run_here(pending, task, record, settings$threads)
  } else if (inherits(plan, "multicore")) {
    # Java does not survive a fork, and as many threads use the same cores.
    run_here(pending, task, record, min(future::nbrOfWorkers(), limits$threads))
  } else {
    run_on_workers(pending, task, record, settings)
  }
}

# A plan may also be named before the package is loaded.
uses_future <- function() {
  named <- nzchar(Sys.getenv("R_FUTURE_PLAN")) || !is.null(getOption("future.plan"))
  isNamespaceLoaded("future") || (named && requireNamespace("future", quietly = TRUE))
}

run_here <- function(pending, task, record, threads) {
  queue <- piece_queue(pending, 1, 2 * threads)
  while (!is.null(piece <- queue$take())) {
    result <- run_task(task(piece), threads)
    queue$learn(piece, result$seconds)
    record(piece, result)
  }
}

run_task <- function(task, threads) {
  if (!is.null(task$procedure)) start_jvm()
  start <- clock()
  found <- task$find(task, threads)
  result <- count_piece(found, task$alpha, task$keep)
  c(result, list(seconds = clock() - start))
}

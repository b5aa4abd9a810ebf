# Runs the pieces of a study on the workers of a plan of the future package.

# A scheduler may offer any number of workers.
most_workers <- 200

run_on_workers <- function(pending, task, record, settings) {
  pool <- new.env()
  pool$workers <- min(future::nbrOfWorkers(), most_workers)
  pool$queue <- piece_queue(pending, pool$workers, 2 * (settings$worker_threads %||% 1))
  pool$running <- list()
  # After an interrupt, keep what has finished since the last look.
  on.exit(collect_jobs(pool, record))
  longest <- if (is.null(local_workers())) 30 else 0.1
  repeat {
    uninterrupted(launch_jobs(pool, task, settings))
    if (length(pool$running) == 0) break
    Sys.sleep(poll_pause(clock() - max(vapply(pool$running, `[[`, 0, "start")), longest))
    collect_jobs(pool, record)
  }
  if (!is.null(pool$problem)) refuse_worker(pool$problem, settings$checkpoint)
}

# A look at a job may be a question to a scheduler, so the pauses grow with the seconds `waited`
# since the last launch. At most a tenth of that time is lost.
poll_pause <- function(waited, longest) {
  max(getOption("future.wait.interval", 0.01), min(waited / 10, longest))
}

# Holds Ctrl-C back until `work` ends, unless it is pressed twice. Half an exchange with a worker
# would leave it unusable, and suspendInterrupts() does not cover waiting on a socket.
uninterrupted <- function(work) {
  held <- NULL
  withCallingHandlers(work, interrupt = function(condition) {
    if (is.null(held)) {
      held <<- condition
      tryInvokeRestart("resume")
    }
  })
  if (!is.null(held)) {
    signalCondition(held)
    invokeRestart("abort")
  }
}

# Once a worker has failed, the others only finish what they have.
launch_jobs <- function(pool, task, settings) {
  while (is.null(pool$problem) && length(pool$running) < pool$workers) {
    piece <- pool$queue$take()
    if (is.null(piece)) break
    job <- list(piece = piece, start = clock(), future = launch(task(piece), settings))
    if (inherits(job$future, "error")) {
      pool$problem <- job$future
    } else {
      pool$running[[paste(piece$design, piece$first)]] <- job
    }
  }
}

collect_jobs <- function(pool, record) {
  for (name in names(pool$running)) uninterrupted(collect_job(pool, name, record))
}

collect_job <- function(pool, name, record) {
  job <- pool$running[[name]]
  result <- tryCatch(
    if (future::resolved(job$future, timeout = 0.01)) future::value(job$future),
    error = identity
  )
  if (!is.null(result)) pool$running[[name]] <- NULL
  if (inherits(result, "error")) {
    pool$problem <- pool$problem %||% result
  } else if (!is.null(result)) {
    pool$queue$learn(job$piece, result$seconds, clock() - job$start - result$busy)
    record(job$piece, result)
  }
}

# A model's size is the user's choice, not a global captured by accident. So it travels inside the
# call, where the plan's limit on globals does not apply, and an error cannot print it.
launch <- function(task, settings) {
  parcel <- list2env(parent = baseenv(), list(
    work = work_on_task, task = task, threads = settings$worker_threads,
    java_parameters = chosen_jvm_parameters(), release = getNamespaceVersion("econboot"),
    workers = local_workers()
  ))
  work <- quote(quote(work(task, threads, java_parameters, release, workers)))
  call <- call("eval", work, parcel)
  tryCatch(
    future::future(
      call,
      substitute = FALSE, globals = settings$needs$globals %||% FALSE,
      packages = union("econboot", settings$needs$packages)
    ),
    error = identity
  )
}

# How many workers the plan has, if they are known to be on this machine.
local_workers <- function() {
  if (any(grepl("multisession|callr", class(future::plan())))) future::nbrOfWorkers()
}

# What a worker runs. It has inherited no options.
work_on_task <- function(task, threads, java_parameters, release, workers = NULL) {
  start <- clock()
  own <- getNamespaceVersion("econboot")
  if (own != release) {
    refuse(
      "Every worker must have the same version of econboot.",
      sprintf("This session has %s, and a worker has %s.", release, own)
    )
  }
  if (!is.null(java_parameters) && is.null(chosen_jvm_parameters())) {
    old <- options(java.parameters = java_parameters)
    on.exit(options(old))
    jvm$had_parameters <- TRUE
  }
  jvm$study_workers <- workers
  c(run_task(task, count_threads(check_threads(threads))), list(busy = clock() - start))
}

refuse_worker <- function(problem, checkpoint) {
  if (inherits(problem, "econboot_error")) stop(problem)
  refuse(
    "A worker failed before the study was finished.", conditionMessage(problem),
    if (is.null(checkpoint)) {
      "Start new workers and repeat the call; with `checkpoint` it would keep finished work."
    } else {
      sprintf("Start new workers and repeat the call: it resumes from \"%s\".", checkpoint)
    }
  )
}

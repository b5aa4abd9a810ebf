# The only file that calls rJava. See Engine.java for the protocol.

jvm <- new.env(parent = emptyenv())

job_states <- c("running", "done", "refused", "asking", "broken", "short")

# Runs a procedure of the engine on a named list of inputs, and returns its outputs as a list.
# Nested lists cross as names with dots. `answer` serves the questions that a procedure asks of R.
run_engine <- function(procedure, inputs = list(), threads = 1L, progress = FALSE, answer = NULL) {
  start_jvm()
  check_room(jvm$memory_limits)
  threads <- if (is.na(threads) && is_tiny(inputs)) 1L else count_threads(threads)
  job <- java("I", "open", as.integer(min(threads, jvm$most_threads)))
  on.exit(suspendInterrupts(java("V", "close", job)))
  send(job, inputs)
  java("V", "start", job, procedure)
  state <- await_job(job, progress, answer)
  outputs <- receive(job)
  if (state == "refused") refuse(outputs$lines)
  if (state == "short") refuse(outputs$lines, cause = "memory")
  if (state == "broken") refuse_fault(outputs$lines, outputs$trace)
  outputs
}

refuse_fault <- function(lines, trace = NULL) {
  refuse(
    "The engine failed, which is a bug in econboot.", lines,
    if (length(trace) > 0) paste("It was in", trace[startsWith(trace, "econboot.")][1]),
    "Please report it, with the output of `econboot_sitrep()`.",
    cause = "internal", trace = trace
  )
}

# A linear model whose work takes less time than counting the cores would; a tiny fit gains 3 times.
is_tiny <- function(inputs) {
  model <- inputs[["model"]]
  columns <- length(c(model$endogenous$names, model$controls$names, model$instruments$names))
  columns > 0 && as.double(length(model$y)) * columns * (columns + sum(inputs[["B"]])) < 1e6
}

# The same for a procedure that takes the settings of bootstrap_settings().
run_bootstrap <- function(procedure, inputs, settings, answer = NULL) {
  inputs <- c(inputs, settings[intersect(c("B", "alpha", "seed"), names(settings))])
  run_engine(procedure, inputs, settings$threads, settings$progress, answer)
}

await_job <- function(job, progress, answer) {
  bar <- if (progress) cli::cli_progress_bar("Resampling", total = 1000, auto_terminate = FALSE)
  repeat {
    state <- job_states[java("I", "await", job, 50L) + 1]
    if (state == "asking") {
      send(job, answer(receive(job)))
      java("V", "resume", job)
    } else if (state == "running") {
      # R notices Ctrl-C only here.
      Sys.sleep(0)
    } else {
      return(state)
    }
    if (progress) cli::cli_progress_update(set = 1000 * java("D", "progress", job), id = bar)
  }
}

# In a full heap rJava itself can fail, as it makes an argument or looks at an exception.
java <- function(returns, method, ...) {
  withCallingHandlers(
    {
      value <- rJava::.jcall("econboot/Engine", returns, method, ..., check = FALSE)
      problem <- rJava::.jgetEx(clear = TRUE)
      if (!is.null(problem)) refuse_exception(problem)
      value
    },
    error = function(error) if (is_out_of_memory(error)) refuse_exhausted()
  )
}

# Some of rJava's errors have no class, and leave the exception pending.
is_out_of_memory <- function(error) {
  !inherits(error, "econboot_error") && (
    !is.null(rJava::.jgetEx(clear = TRUE)) || inherits(error, "OutOfMemoryError") ||
      grepl("OutOfMemoryError|[Uu]nable to (create|allocate)", error$message)
  )
}

refuse_exception <- function(problem) {
  if (rJava::.jinherits(problem, "java/lang/OutOfMemoryError")) refuse_exhausted()
  refuse_fault(rJava::.jcall(problem, "S", "toString"))
}

refuse_exhausted <- function() refuse(jvm$exhausted %||% "The Java heap ran out.", cause = "memory")

send <- function(job, inputs) {
  inputs <- flatten_values(inputs)
  shapes <- vapply(inputs, value_shape, 0L)
  sizes <- lengths(inputs)
  long <- sizes > longest_in_parcel
  bytes <- sum(nchar(unlist(inputs[shapes == shape_codes[["text"]]], use.names = FALSE), "bytes"))
  doubles <- c(sizes / (1 + (shapes == shape_codes[["integers"]])), bytes / 8)
  # A matrix is held twice while it is split into columns.
  if (sum(doubles) > 1e5) require_heap(sum(doubles) + max(doubles))
  for (at in which(long)) send_alone(job, names(inputs)[at], inputs[[at]], shapes[[at]])
  if (!all(long)) {
    parcel <- pack_parcel(inputs[!long], shapes[!long])
    java("V", "putParcel", job, parcel$numbers, parcel$texts)
  }
}

require_heap <- function(doubles) {
  start_jvm()
  refusal <- java("[S", "reserve", as.double(doubles))
  if (length(refusal) > 0) refuse(refusal, cause = "memory")
}

# Refuses before R builds something large that could never cross into the heap.
reserve_heap <- function(doubles) {
  if (doubles > 1e7) require_heap(doubles)
}

send_alone <- function(job, name, value, shape) {
  if (shape == shape_codes[["text"]]) {
    java("V", "putText", job, name, as_utf8(value))
  } else if (shape == shape_codes[["integers"]]) {
    java("V", "putIntegers", job, name, as.integer(value))
  } else {
    if (!is.double(value)) storage.mode(value) <- "double"
    java("V", "putNumbers", job, name, unclass(value), shape)
  }
}

receive <- function(job) {
  alone <- function(name, is_integer) {
    if (is_integer) java("[I", "integers", job, name) else java("[D", "numbers", job, name)
  }
  numbers <- java("[D", "parcelNumbers", job)
  nest_values(unpack_parcel(numbers, java("[S", "parcelTexts", job), alone))
}

start_jvm <- function() {
  if (!is.null(jvm$pid)) {
    return(check_not_forked(jvm$pid != Sys.getpid()))
  }
  note_own_parameters()
  or_refuse(loadNamespace("rJava"), java_missing_rule)
  jvm$shared <- is_java_running()
  check_not_forked(jvm$shared && is_fork())
  jvm$memory_limits <- memory_limits()
  if (!jvm$shared) launch_jvm()
  check_java_version(java_version())
  rJava::.jaddClassPath(engine_jar())
  # Read now, since a full heap has no room for the words.
  jvm$exhausted <- java("[S", "exhausted")
  jvm$pid <- Sys.getpid()
}

launch_jvm <- function() {
  check_java_path(getNamespaceInfo("rJava", "path"))
  budget <- joint_budget(jvm$memory_limits, all_chosen_parameters())
  parameters <- jvm_parameters(budget)
  check_jvm_parameters(parameters, jvm$memory_limits)
  or_refuse(rJava::.jinit(parameters = parameters), java_start_rule)
  jvm$most_threads <- budget[["threads"]]
}

is_java_running <- function() {
  tryCatch(is.character(java_version()), error = function(error) FALSE)
}

java_version <- function() rJava::.jcall("java/lang/System", "S", "getProperty", "java.version")

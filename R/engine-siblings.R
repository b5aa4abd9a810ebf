# Counts the workers that share this machine's memory. Each starts a JVM of its own, and no
# parallel package tells a worker how many others there are.

# One for a process that is no worker. A study may say how many workers it has on this machine.
worker_count <- function() {
  max(1, jvm$study_workers %||% count_siblings())
}

# Where the others cannot be seen, there may be one for each core, as by default.
count_siblings <- function() {
  address <- grep("^(MASTER|PORT)=", commandArgs(), value = TRUE)
  in_cluster <- length(address) == 2
  forked <- is_fork()
  if (!in_cluster && !forked) {
    return(if (has_worker_options() && runs_anothers_future()) machine_cores() else 1)
  }
  if (!file.exists("/proc/self/cmdline")) {
    return(machine_cores())
  }
  if (in_cluster) count_cluster(address) else count_forks()
}

# Only the package parallel forks R, and loading parallelly to ask would slow a first call.
is_fork <- function() isNamespaceLoaded("parallel") && parallelly::isForkedChild()

# The workers of one cluster, as of `plan(multisession)`, were all given its address.
count_cluster <- function(address) {
  sum(vapply(process_ids(), function(id) all(address %in% process_words(id, "cmdline")), NA))
}

# Forks start one by one, so the first may not see the rest.
count_forks <- function() {
  parent <- function(id) labelled_number(process_words(id, "status"), "PPid")
  seen <- sum(vapply(process_ids(), parent, 0) %in% parent("self"))
  max(seen, if (has_worker_options()) machine_cores())
}

# The future package sets these options in the workers of every plan that runs in parallel. Outside
# them a sequential future may have left the first, and the user the second.
has_worker_options <- function() {
  isNamespaceLoaded("future") && isFALSE(getOption("future.startup.script")) &&
    isTRUE(getOption("mc.cores") == 1)
}

# The cores that the parent saw; a worker is told to use only one of them.
machine_cores <- function() {
  cores <- parallelly::availableCores(which = "all")
  min(cores[!startsWith(names(cores), "mc.cores")])
}

process_ids <- function() list.files("/proc", "^[0-9]+$")

# The lines or arguments in one of a process's files. The process may have ended meanwhile.
process_words <- function(id, file) {
  read <- function() suppressWarnings(readBin(file.path("/proc", id, file), "raw", 2^16))
  bytes <- tryCatch(read(), error = function(error) raw())
  bytes[bytes == 0 | bytes > 127] <- charToRaw("\n")
  strsplit(rawToChar(bytes), "\n", fixed = TRUE)[[1]]
}

# Fits the JVM within the limits of `ulimit -v` and `ulimit -d`, as Linux reports them. Java ends
# the whole process when it meets one, so the sums are done here first. Sizes are in MiB.

# `base` is what Java takes besides its heap and threads under `compact_parameters`, as measured
# with Java 17 and 25 and rounded up. `ulimit -d` counts only memory that can be written.
memory_limit_kinds <- list(
  list(command = "ulimit -v", limit = "Max address space", used = "VmSize", base = 440, arena = 64),
  list(command = "ulimit -d", limit = "Max data size", used = "VmData", base = 160, arena = 0)
)

# By default Java reserves 1.3 GiB for classes and code, and starts threads for every core.
compact_parameters <- c(
  "-XX:CompressedClassSpaceSize=64m", "-XX:ReservedCodeCacheSize=64m", "-XX:ActiveProcessorCount=2"
)

# This collector has no threads. Large arrays live among the old objects, which get most room.
compact_collector <- c("-XX:+UseSerialGC", "-XX:NewRatio=7")

# Java's own threads, and the first two of the engine.
first_threads <- 14
collector_threads <- 6
thread_stack <- 2
smallest_heap <- 48

# What R needs to go on, and Java to compile.
least_room <- 48

process_lines <- function(file) {
  path <- file.path("/proc/self", file)
  if (file.exists(path)) readLines(path) else character()
}

# The first word after a line's label, or NA if that is no number, as "unlimited" is not.
labelled_number <- function(lines, label) {
  rest <- substring(lines[startsWith(lines, label)][1], nchar(label) + 1)
  word <- sub("^[: \t]*([^ ]*).*", "\\1", rest)
  if (grepl("^[0-9]+$", word)) as.double(word) else NA_real_
}

# The limits that are set, each with its `size`.
memory_limits <- function(lines = process_lines("limits")) {
  sized <- lapply(memory_limit_kinds, function(kind) {
    c(kind, size = labelled_number(lines, kind$limit) / 2^20)
  })
  Filter(function(limit) !is.na(limit$size), sized)
}

# The least limit on this process's control group (cgroup v2) and those above it, or Inf.
group_memory <- function(groups = process_lines("cgroup"), root = "/sys/fs/cgroup") {
  steps <- strsplit(substring(groups[startsWith(groups, "0::")], 5), "/", fixed = TRUE)
  files <- file.path(Reduce(file.path, unlist(steps), root, accumulate = TRUE), "memory.max")
  limit <- function(file) labelled_number(readLines(file, warn = FALSE), "")
  min(vapply(files[file.access(files, 4) == 0], limit, 0), Inf, na.rm = TRUE) / 2^20
}

room_under <- function(limit) {
  limit$size - labelled_number(process_lines("status"), limit$used) / 2^10
}

# The C library reserves an arena for each thread that allocates, up to MALLOC_ARENA_MAX in all.
thread_cost <- function(threads, limit) {
  most <- strtoi(Sys.getenv("MALLOC_ARENA_MAX"), 10L)
  arenas <- if (isTRUE(most > 0)) pmin(threads, most - 1) else threads
  threads * thread_stack + arenas * limit$arena
}

# Of what Java's fixed needs leave, half goes to the heap unless the user chose its size. Further
# threads get a third of the rest, and R keeps the remainder. Returns `heap` and `threads`.
memory_budget <- function(limit, chosen = NULL, room = room_under(limit)) {
  threads <- first_threads + if (names_collector(chosen)) collector_threads else 0
  spare <- room - limit$base - thread_cost(threads, limit) - least_room
  if (spare < 2 * smallest_heap) refuse_small_limit(limit, 2 * smallest_heap - spare)
  heap <- chosen_heap(chosen)
  if (isTRUE(heap > largest_heap(spare))) refuse_large_heap(limit, heap, spare)
  if (is.na(heap)) heap <- floor(spare / 2)
  further <- thread_cost(threads + seq_len(limits$threads), limit) - thread_cost(threads, limit)
  c(heap = heap, threads = 2 + sum(further <= (spare - heap) / 3))
}

# The collector's tables grow with the heap.
largest_heap <- function(spare) floor(0.95 * spare)

# The tightest budget of all the limits, or NULL if there are none.
joint_budget <- function(memory_limits, chosen) {
  if (length(memory_limits) > 0) do.call(pmin, lapply(memory_limits, memory_budget, chosen))
}

# Unlike -Xmx, this ceiling leaves a smaller share of the machine's memory as it is.
budget_parameters <- function(budget, chosen) {
  if (!is.null(budget)) {
    collector <- if (!names_collector(chosen)) compact_collector
    c(compact_parameters, collector, sprintf("-XX:ErgoHeapSizeLimit=%.0fm", budget[["heap"]]))
  }
}

names_collector <- function(parameters) any(grepl("-XX:[+]Use[A-Za-z1]+GC\\b", parameters))

# The size that the user's parameters give the heap in so many words, or NA. The last one counts.
chosen_heap <- function(parameters) {
  words <- unlist(strsplit(as.character(parameters), "\\s+"))
  last_size <- function(prefix) {
    given <- grep(sprintf("^(%s)[0-9]+[kKmMgGtT]?$", prefix), words, value = TRUE)
    size <- tolower(sub(prefix, "", rev(given)[1]))
    power <- match(sub("[0-9]+", "", size), c("", "k", "m", "g", "t")) - 3
    as.double(sub("[kmgt]", "", size)) * 1024^power
  }
  largest <- last_size("-Xmx|-XX:MaxHeapSize=")
  if (is.na(largest)) last_size("-Xms|-XX:InitialHeapSize=") else largest
}

# R may since have filled the room that was left to it.
check_room <- function(memory_limits) {
  for (limit in memory_limits) {
    if (room_under(limit) < least_room) {
      refuse(
        "R has too little memory left for Java to work.", describe_limit(limit),
        "Remove large objects and call `gc()`, or raise the limit and restart R.",
        cause = "memory"
      )
    }
  }
}

describe_limit <- function(limit) {
  sprintf(
    "`%s` allows this process %s MiB, of which %s are free.", limit$command,
    format_count(limit$size), format_count(max(0, room_under(limit)))
  )
}

refuse_small_limit <- function(limit, lack) {
  refuse(
    "Java cannot start within this process's limit on memory.", describe_limit(limit),
    sprintf(
      "Restart R under `%s %.0f` or more.", limit$command,
      1e5 * ceiling((limit$size + lack) * 2^10 / 1e5)
    ),
    if (limit$arena > 0 && !nzchar(Sys.getenv("MALLOC_ARENA_MAX"))) {
      "Java needs about 900 MiB less if the shell that starts R sets `MALLOC_ARENA_MAX=1`."
    },
    cause = "memory"
  )
}

refuse_large_heap <- function(limit, heap, spare) {
  refuse(
    "The heap that `options(java.parameters)` or `JAVA_TOOL_OPTIONS` asks for must fit in memory.",
    sprintf("It has %s MiB.", format_count(heap)), describe_limit(limit),
    sprintf("Ask for at most `-Xmx%.0fm`, give no size, or raise the limit.", largest_heap(spare)),
    cause = "memory"
  )
}

# The rules for starting and using the JVM; engine-call.R applies them.

java_needed <- 17

# On Windows and macOS rJava looks for Java as it loads; elsewhere R must have been told.
java_remedy <- function(system = Sys.info()[["sysname"]]) {
  if (system %in% c("Windows", "Darwin")) {
    "set `JAVA_HOME` to its folder"
  } else {
    "run `R CMD javareconf`"
  }
}

java_missing_rule <- paste(
  "econboot needs Java", java_needed, "or later, and found none that R can start.",
  sprintf("Install one, then %s.", java_remedy())
)

java_start_rule <- "Java did not start. Check `options(java.parameters)` and `JAVA_TOOL_OPTIONS`."

inherited_parameters <- function() unname(Sys.getenv(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")))

# The user's parameters in the order in which Java reads them.
all_chosen_parameters <- function() append(inherited_parameters(), chosen_jvm_parameters(), 1)

# The heap cannot grow later, so unless the user chose a size it may take half the memory, which
# workers on one machine share. Without -Xrs the JVM would take Ctrl-C away from R.
# Java keeps its default collector and compilers. Other collectors gain up to 15%, but change how
# much of the heap is usable, and without the optimising compiler the kernel is not vectorised.
jvm_parameters <- function(budget = NULL) {
  chosen <- all_chosen_parameters()
  sized <- any(grepl("-Xmx|MaxHeapSize|MaxRAM", chosen))
  share <- if (!sized) heap_share(0.5 / worker_count(), budget)
  c(budget_parameters(budget, chosen), chosen_jvm_parameters(), share, "-Xrs")
}

# Older Javas see a limit on their own control group, but not one on a group above it.
heap_share <- function(share, budget, limit = group_memory()) {
  ceiling <- if (is.finite(limit)) min(share * limit, budget[["heap"]])
  c(
    sprintf("-XX:MaxRAMPercentage=%.4g", 100 * share),
    sprintf("-XX:ErgoHeapSizeLimit=%.0fm", floor(as.double(ceiling)))
  )
}

# An option that Java rejects would hang or end R, so unusual ones are first tried apart from it.
check_jvm_parameters <- function(parameters, memory_limits) {
  usual <- !any(nzchar(all_chosen_parameters())) && length(memory_limits) == 0
  if (usual || !nzchar(java_launcher())) {
    return(invisible())
  }
  crash_report <- paste0("-XX:ErrorFile=", tempfile())
  arguments <- shQuote(c(parameters[nzchar(parameters)], crash_report, "-version"))
  said <- suppressWarnings(
    system2(java_launcher(), arguments, stdout = TRUE, stderr = TRUE, timeout = 20)
  )
  # 124 means that the time ran out, which only shows a busy machine.
  if (!(attr(said, "status") %||% 0) %in% c(0, 124)) {
    refuse(java_start_rule, utils::head(said, 3), vapply(memory_limits, describe_limit, ""))
  }
}

# That of the Java which rJava has loaded. Linux tells which; elsewhere rJava follows `JAVA_HOME`.
java_launcher <- function(mapped = process_lines("maps")) {
  loaded <- grep("/lib/[^/]+/libjvm[.]so$", mapped, value = TRUE, useBytes = TRUE)
  home <- if (length(loaded) > 0) {
    sub("^[^/]*(/.*)/lib/[^/]+/libjvm[.]so$", "\\1", loaded[1])
  } else {
    Sys.getenv("JAVA_HOME")
  }
  Sys.which(if (nzchar(home)) file.path(home, "bin", "java") else "java")
}

chosen_jvm_parameters <- function() {
  if (isTRUE(jvm$had_parameters) || has_own_parameters()) getOption("java.parameters")
}

# Before 1.0-13, rJava filled in the option as it loaded, which is no choice of the user's.
has_own_parameters <- function() {
  parameters <- getOption("java.parameters")
  filled_in <- identical(parameters, "-Xmx512m") && isNamespaceLoaded("rJava") &&
    package_version(getNamespaceVersion("rJava")) < "1.0.13"
  !is.null(parameters) && !filled_in
}

# To be called before anything that may load rJava.
note_own_parameters <- function() {
  jvm$had_parameters <- isTRUE(jvm$had_parameters) || has_own_parameters()
}

# Java opens only files whose names its locale can spell, and the C locale spells only ASCII.
is_ascii <- function(path) all(charToRaw(path) < 128)

in_c_locale <- function() Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")

# Java's locale is that of R's start, which need not be R's now, so any doubtful path is avoided.
engine_jar <- function() {
  jar <- system.file("java", "econboot.jar", package = "econboot", mustWork = TRUE)
  if (is_ascii(normalizePath(jar))) {
    return(jar)
  }
  copy <- tempfile("econboot", tempdir(check = TRUE), ".jar")
  if (is_ascii(normalizePath(tempdir())) && file.copy(jar, copy)) copy else check_java_path(jar)
}

check_java_path <- function(path) {
  if (in_c_locale() && !is_ascii(normalizePath(path))) {
    refuse(
      "In the C locale, Java reads only files whose paths are in ASCII.",
      sprintf("It needs %s.", quote_path(normalizePath(path))),
      "Start R in a UTF-8 locale, as with `LC_ALL=C.UTF-8`, or install into another library."
    )
  }
  path
}

check_java_version <- function(version) {
  major <- as.integer(sub("^(1[.])?([0-9]+).*", "\\2", version))
  if (major < java_needed) {
    refuse(
      sprintf("econboot needs Java %d or later.", java_needed),
      sprintf("R is using Java %s.", version),
      sprintf("Install a newer one, %s and restart R.", java_remedy())
    )
  }
}

# A fork copies Java's memory but none of its threads, so real work would hang.
check_not_forked <- function(forked) {
  if (forked) {
    refuse(
      "econboot cannot run in a process that was forked after Java started, as by `mclapply()`.",
      "Use the `threads` argument, or the future package with `plan(multisession)`."
    )
  }
}

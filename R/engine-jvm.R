# The rules for starting and using the JVM; engine-call.R applies them.

java_needed <- 17

java_missing_rule <- paste(
  "econboot needs Java", java_needed, "or later, and found none that R can start.",
  "Install one, then run `R CMD javareconf`."
)

java_start_rule <- "Java did not start. Check `options(java.parameters)` and `JAVA_TOOL_OPTIONS`."

# Without -Xrs the JVM would take Ctrl-C away from R.
default_parameters <- c(heap = "-XX:MaxRAMPercentage=50", signals = "-Xrs")

inherited_parameters <- function() unname(Sys.getenv(c("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS")))

# The heap cannot grow later, so it may take half the memory unless the user chose a size.
jvm_parameters <- function() {
  chosen <- chosen_jvm_parameters()
  sized <- any(grepl("-Xmx|MaxHeapSize|MaxRAM", c(chosen, inherited_parameters())))
  c(chosen, if (!sized) default_parameters[["heap"]], default_parameters[["signals"]])
}

# An option that Java rejects would hang or end R, so the user's own are first tried apart from it.
check_jvm_parameters <- function(parameters) {
  own <- c(setdiff(parameters, default_parameters), inherited_parameters())
  launcher <- Sys.which(file.path(Sys.getenv("JAVA_HOME"), "bin", "java"))
  if (!any(nzchar(own)) || !nzchar(launcher)) {
    return(invisible())
  }
  arguments <- shQuote(c(parameters[nzchar(parameters)], "-version"))
  said <- suppressWarnings(system2(launcher, arguments, stdout = TRUE, stderr = TRUE, timeout = 20))
  if (identical(attr(said, "status"), 1L)) refuse(java_start_rule, utils::head(said, 3))
}

chosen_jvm_parameters <- function() {
  if (isTRUE(jvm$had_parameters) || has_own_parameters()) getOption("java.parameters")
}

# As it loads, rJava fills in the option with its own default, which is no choice of the user's.
has_own_parameters <- function() {
  parameters <- getOption("java.parameters")
  !is.null(parameters) && !(isNamespaceLoaded("rJava") && identical(parameters, "-Xmx512m"))
}

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  jvm$had_parameters <- has_own_parameters()
}

check_java_version <- function(version) {
  major <- as.integer(sub("^(1[.])?([0-9]+).*", "\\2", version))
  if (major < java_needed) {
    refuse(
      sprintf("econboot needs Java %d or later.", java_needed),
      sprintf("R is using Java %s.", version),
      "Install a newer one, run `R CMD javareconf` and restart R."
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

#' Report versions, memory and threads
#'
#' Describes the software that econboot runs on, for a bug report or a replication package. It
#' starts Java if necessary. If Java cannot be used, the report says why.
#'
#' @section Java's memory:
#' Java starts at the first computation, and the limit on its memory, called the heap, cannot be
#' raised afterwards. By default the heap may take up to half of the machine's memory. To choose a
#' size, run `options(java.parameters = "-Xmx8g")` before any package starts Java. If another
#' package started Java first, econboot works within that package's heap, and refuses a job that
#' cannot fit. [econboot-package] explains what happens with parallel workers and under `ulimit`.
#'
#' @section Threads and processes:
#' `threads` defaults to the option `econboot.threads`, or else to [parallelly::availableCores()].
#' Results do not depend on it. A process that was forked after Java started, as by
#' [parallel::mclapply()], cannot use Java. Use `threads` instead, or separate processes such as
#' those of `future::plan("multisession")`.
#'
#' @return A list of class `econboot_sitrep`. `versions` holds the versions of econboot, R and
#'   rJava, and `platform`, `locale` and the default `threads` describe the R process.
#'
#' If Java works, `java` and `vm` name it, and `shared` says whether another package started it.
#' `heap_limit` and `heap_used` are in bytes, `live_threads` counts Java's threads, and `kernel`
#' names the routine that multiplies matrices. If Java does not work, `problem` holds the error
#' message.
#' @examples
#' econboot_sitrep()
#' @export
econboot_sitrep <- function() {
  report <- list(
    versions = c(
      econboot = installed_version("econboot"), R = as.character(getRversion()),
      rJava = installed_version("rJava")
    ),
    platform = R.version$platform, locale = Sys.getlocale("LC_CTYPE"),
    threads = count_threads(check_threads(NULL))
  )
  engine <- tryCatch(
    c(run_engine("status"), shared = jvm$shared),
    econboot_error = function(error) list(problem = conditionMessage(error))
  )
  structure(c(report, engine), class = "econboot_sitrep")
}

installed_version <- function(package) {
  tryCatch(as.character(utils::packageVersion(package)), error = function(error) "not installed")
}

#' @export
print.econboot_sitrep <- function(x, ...) {
  refuse_unused(print_arguments)
  lines <- c(
    x$versions, Platform = x$platform, Locale = x$locale, Threads = x$threads,
    if (is.null(x$problem)) describe_engine(x) else c(Java = x$problem)
  )
  writeLines(paste(format(paste0(names(lines), ":")), lines))
  invisible(x)
}

describe_engine <- function(report) {
  mebibytes <- function(bytes) paste(format_count(bytes / 2^20), "MiB")
  c(
    Java = paste0(report$java, ", ", report$vm, if (report$shared) ", started by another package"),
    Heap = paste(mebibytes(report$heap_used), "used of", mebibytes(report$heap_limit)),
    Kernel = report$kernel
  )
}

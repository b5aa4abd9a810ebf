#' Report versions, heap and threads
#'
#' Describes the software that econboot runs on, for a bug report or a replication package. It
#' starts Java if need be; if Java cannot be used, the report says why.
#'
#' @section The Java heap:
#' Java starts at the first computation, and its heap cannot grow afterwards. By default it may take
#' up to half of the machine's memory. To choose a size, run
#' `options(java.parameters = "-Xmx8g")` before any package starts Java. If another package started
#' Java first, econboot works within that heap, and refuses a job that cannot fit.
#' [econboot-package] describes workers and `ulimit`.
#'
#' @section Threads and processes:
#' `threads` defaults to the option `econboot.threads`, or else to
#' [parallelly::availableCores()]. Results do not depend on it. A process that was forked after Java
#' started, as by [parallel::mclapply()], cannot use Java: use `threads`, or separate processes such
#' as those of `future::plan("multisession")`.
#'
#' @return A list of class `econboot_sitrep`. `versions` has those of econboot, R and rJava;
#'   `platform`, `locale` and the default `threads` describe R. If Java works, `java` and `vm` name
#'   it, `shared` says whether another package started it, `heap_limit` and `heap_used` are in
#'   bytes, `live_threads` counts its threads, and `kernel` names the arithmetic of the matrix
#'   product. Otherwise `problem` holds the error's message.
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

#' Bootstrap inference where the usual asymptotics fail
#'
#' econboot provides tests, confidence sets and estimators for models with weak or many instruments,
#' few clusters, many regressors, or GMM moments whose Jacobian is zero. For a linear model, start
#' with [iv_diagnose()], or read `vignette("econboot")`. Each test's help page says when it is
#' valid, what to cite, and which parts are our own and rest on simulation alone.
#'
#' @section Options:
#' * `econboot.threads` sets how many threads a call uses. The default is every available core.
#' * `java.parameters` can set how much memory Java may use, as in
#'   `options(java.parameters = "-Xmx8g")`. It is read only once, when Java starts at the first
#'   call.
#'
#' @section Memory:
#' The computations run in Java, whose memory is called the heap. Unless you set its size, the heap
#' may grow to half of the machine's memory.
#'
#' * **Parallel workers** on one machine, such as those of `future::plan("multisession")`, share
#'   that half. On Linux, forks and the workers of a cluster count each other, and any other worker
#'   assumes that there is one for each core. A size that you set applies to each worker. Simulation
#'   studies pass it on to their workers, but in your own futures you must set it there.
#' * **Under `ulimit -v` or `ulimit -d`** on Linux, the heap gets half of what is left after Java's
#'   fixed needs, and `threads` is lowered to what fits. The call is refused if Java, or the size
#'   that you set, cannot fit. `ulimit -v` must allow about 1.5 GiB beyond what R uses, or 0.7 GiB
#'   if R was started with `MALLOC_ARENA_MAX=1`.
#' * **If another package started Java**, that package's heap applies. rJava's default is 1 GiB, or
#'   half of that before its version 1.0-13. [econboot_sitrep()] shows the size.
#'
#' @section Reproducibility:
#' Each bootstrap draw depends only on the seed and on its own number. It does not depend on `B`,
#' the threads, the workers, the version of Java or the release of this package. [resamples()]
#' regenerates a draw, and [write_record()] stores a result for [check_record()] to verify later.
#' Results are plain lists, so `saveRDS()` keeps them whole.
#'
#' @section Errors, warnings and messages:
#' Errors have the class `econboot_error`, warnings `econboot_warning` and messages
#' `econboot_message`. An error also has a class for its cause. This is `econboot_input_error` for
#' data or arguments that cannot be used, `econboot_memory_error` for too little memory, and
#' `econboot_internal_error` for a fault of ours, whose field `java_trace` says where it happened.
#' Ctrl-C raises R's usual `interrupt`. In a bug report, please include the output of
#' [econboot_sitrep()].
#'
#' @keywords internal
"_PACKAGE"

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  note_own_parameters()
  register_peer_methods()
}

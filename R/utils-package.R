#' Bootstrap inference where the usual asymptotics fail
#'
#' Tests and estimators for models with many or weak instruments, many regressors, or a zero
#' Jacobian. Start with [iv_diagnose()] for a linear model, or read `vignette("econboot")`.
#'
#' @section Options:
#' * `econboot.threads`: how many threads a call uses. The default is every available core.
#' * `java.parameters`: read once, when Java starts at the first call. It can set the heap's size,
#'   as in `options(java.parameters = "-Xmx8g")`.
#'
#' @section Memory:
#' Unless you set its size, Java's heap may grow to half the machine's memory.
#'
#' * **Workers** on one machine, as of `future::plan("multisession")`, share that half. On Linux the
#'   workers of a cluster, and forks, count each other; any other worker assumes one for each core.
#'   A size that you set is for each worker. Studies pass it on; in your own futures, set it there.
#' * **Under `ulimit -v` or `ulimit -d`** on Linux, the heap gets half of what Java's fixed needs
#'   leave, and `threads` is lowered to what fits. Where Java or the size that you set cannot fit,
#'   the call is refused. `ulimit -v` must allow about 1.5 GiB beyond what R uses, or 0.7 GiB if
#'   R was started with `MALLOC_ARENA_MAX=1`.
#' * **If another package started Java**, its heap applies. rJava's default is 1 GiB, or half of
#'   that before its version 1.0-13. [econboot_sitrep()] shows the size.
#'
#' @section Reproducibility:
#' Draw `b` depends on the seed and `b` alone: not on `B`, threads, workers, the Java version or the
#' release of this package. [resamples()] regenerates it, and [write_record()] stores a result for
#' [check_record()] to verify later. Results are plain lists, so `saveRDS()` keeps them whole.
#'
#' @section Conditions:
#' Errors have the class `econboot_error`, warnings `econboot_warning` and messages
#' `econboot_message`. An error also has the class of its cause: `econboot_input_error` for data or
#' arguments that cannot be used, `econboot_memory_error` for too little memory, and
#' `econboot_internal_error` for a fault of ours, whose field `java_trace` says where it happened.
#' Ctrl-C raises R's usual `interrupt`. For a bug report, include the output of
#' [econboot_sitrep()].
#'
#' @keywords internal
"_PACKAGE"

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  note_own_parameters()
  register_peer_methods()
}

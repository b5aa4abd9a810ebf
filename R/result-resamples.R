#' Regenerate one bootstrap draw
#'
#' Returns the random weights or row numbers behind one bootstrap draw, so that anyone can compute
#' that draw again by hand. They depend only on the seed and `b`, and are the same in every release.
#'
#' @param result A test, or a fit from [partial_lm()].
#' @param b The number of the draw, from 1 to `result$B`.
#' @return A list of vectors, each with one entry for each observation used. A wild bootstrap gives
#'   `weights`, and any other gives the row numbers that the test's help page names.
#'
#' A draw of whole clusters or of blocks of periods gives their `rows`, which may be more or fewer
#' than the observations. It also gives `blocks`, which holds each cluster's number in order of
#' appearance, or each block's first period, counted from 1. For [stepdown_test()] there is one
#' weight for each cluster, named by its label. Under `shift_share` there is one for each sector or
#' cluster of sectors.
#' @examples
#' test <- jackknife_j_test(mpg ~ wt | hp + disp + drat, mtcars, B = 99, seed = 1)
#' resamples(test, 1)$weights
#' @export
resamples <- function(result, b) {
  scheme <- if (is.list(result)) result[["resampling"]]
  check_that(is.list(scheme), "result", "the result of a bootstrap from econboot", result)
  if (result$B == 0) {
    refuse(
      "`result` has no draws.",
      "Run it with `B` above zero; under `hac`, `conley` or `shift_share` most tests have none."
    )
  }
  inputs <- list(B = result$B, seed = result$seed, n = result$nobs)
  inputs$b <- check_whole(b, "b", 1, result$B)
  if (!is.null(scheme$blocks)) {
    return(run_engine("resample_blocks", c(inputs, scheme$blocks)))
  }
  labels <- if (inherits(result, "stepdown_test")) result$clusters else scheme[["labels"]]
  if (!is.null(labels)) {
    inputs$n <- length(labels)
    drawn <- run_engine("resample_weights", c(inputs, scheme[names(scheme) != "labels"]))
    return(lapply(drawn, stats::setNames, labels))
  }
  if (is.null(scheme$fields)) {
    return(run_engine("resample_weights", c(inputs, scheme)))
  }
  rows <- run_engine("resample_rows", c(inputs, scheme["fields"]))
  rows[scheme$unchanged] <- list(seq_len(result$nobs))
  rows
}

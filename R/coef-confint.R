#' Confidence sets by inverting a test
#'
#' Which values of a coefficient are consistent with the data? `confint()` gives every value that a
#' test does not reject. With weak instruments this confidence set need not be an interval: it can
#' be two rays, the whole line, several pieces, or empty. An unbounded set means that the data say
#' little about the coefficient, and should be reported as it is.
#'
#' @section How the set is found:
#' Every value is tested with the same random numbers. A result keeps the sums that are needed to
#' test any value, so `confint()` needs neither the data nor new bootstrap draws. If those sums
#' would take over 10 MB, the bootstrap is run once more with the same seed.
#'
#' These sets are found exactly, by solving polynomial inequalities:
#'
#' * those of the homoskedastic asymptotic tests, and of the residual bootstrap of [ar_test()];
#' * those of the jackknife and leave-out tests, if there is one endogenous regressor;
#' * those of [wild_t_test()] by least squares, and by 2SLS for the only endogenous regressor.
#'
#' For the other tests, the whole line is searched on a grid of about 300 points that is finest near
#' the estimate, and each end is then found by bisection. A piece or a gap that is much narrower
#' than the grid can be missed. The robust tests of one coefficient among several use a coarser grid
#' together with every local minimum of their statistic, and examine each peak and trough that comes
#' near the critical value.
#'
#' A bootstrap p-value moves in steps, so it may cross `1 - level` several times close to an end of
#' the set. The set then has some narrow extra pieces, which a larger `B` makes smaller. A value at
#' which a two-way or Conley variance is not positive definite cannot be tested, and stays in the
#' set.
#'
#' @param object A result of [ar_test()], [k_test()], [clr_test()], [jackknife_ar_test()],
#'   [wild_t_test()], [leave_out_ar_test()] or [leave_out_t_test()] for one coefficient, or of
#'   [gmm_s_test()] for one parameter. Use `plot()` to see the joint set of two.
#' @param parm The name of that coefficient; it may be left out.
#' @param level The confidence level. The default is one minus the test's `alpha`.
#' @param reference The bootstrap or asymptotic distribution that gives the p-values, named as in
#'   the column `reference` of `object$table`. The default is the one behind `object$p.value`.
#' @param threads The number of threads, as in the test.
#' @param ... Not used. Any further argument is an error.
#' @return A matrix with columns `lower` and `upper` and one row for each piece of the set, in
#'   ascending order: two rows for two rays, and none for an empty set.
#' @examples
#' test <- clr_test(mpg ~ wt | hp + disp + drat, mtcars, B = 199, seed = 1)
#' confint(test)
#' confint(test, level = 0.9, reference = "conditional")
#' @export
confint.econboot_test <- function(object, parm, level = 1 - object$alpha,
                                  reference = object$reference, threads = NULL, ...) {
  refuse_unused()
  check_invertible(object)
  if (!missing(parm)) {
    name <- names(object$null.value)
    holds <- length(parm) == 1 && parm %in% c(name, 1)
    check_that(holds, "parm", paste0("\"", name, "\", the coefficient under test"), parm)
  }
  if (nargs() == 1 && !is.null(object[["conf.set"]])) {
    return(object$conf.set)
  }
  # One less a tiny alpha rounds to one.
  alpha <- if (missing(level)) object$alpha else 1 - check_probability(level, "level")
  as_set(invert_test(object, reference, alpha, threads)$set)
}

# The set of the test's own reference, which the test may hold already. NULL is its own level.
own_set <- function(test, level = NULL) {
  if (is.null(level) || abs(1 - level - test$alpha) < 1e-12) {
    return(test[["conf.set"]] %||% confint.econboot_test(test))
  }
  confint.econboot_test(test, level = level)
}

# A printout or table is wanted even if the set cannot be found. NULL for a test that has none.
set_or_reason <- function(test, level = NULL) {
  if (!is.null(test[["inversion"]] %||% test[["conf.set"]])) {
    tryCatch(
      own_set(test, level), econboot_error = function(error) paste(error$lines, collapse = " ")
    )
  }
}

check_invertible <- function(test) {
  if (!is.null(test$inversion)) {
    return(invisible(test))
  }
  if (!is.null(test[["joint"]])) {
    refuse(
      "The joint set of two coefficients is a region, not a union of intervals.",
      "`plot()` draws it. For the set of one coefficient, name it alone in `parm`."
    )
  }
  check_gmm_invertible(test)
  if (inherits(test, "wild_wald_test")) {
    refuse("`wild_wald_test()` gives no confidence set.", "Use `wild_t_test()` for each `parm`.")
  }
  if (length(test$null.value) > 1) {
    refuse(
      "A confidence set needs exactly one endogenous regressor.",
      sprintf("The model has %d: %s.", length(test$null.value), quote_names(test$endogenous)),
      "Name one of them as `parm` in `ar_test()`, `leave_out_t_test()` or `wild_t_test()`."
    )
  }
  refuse(
    sprintf("`%s()` gives no confidence set.", test$procedure),
    if (is.null(test$null.value)) "It does not test the value of a coefficient.",
    "Use `ar_test()`, `clr_test()`, `k_test()`, `jackknife_ar_test()` or `wild_t_test()`."
  )
}

# Asks the engine for the set at `alpha` or, given a grid, for the p-values on it. A joint
# test answers with the `extent` of its set, or with its `statistics`.
invert_test <- function(test, reference, alpha, threads, grid = NULL) {
  offered <- test$table$reference[test$table$statistic == test$table$statistic[1]]
  reference <- check_choice(reference, "reference", offered)
  request <- list(alpha = alpha, grid = grid)
  inversion <- up_to_date(test)$inversion %||% test[["joint"]]
  if (!is.null(inversion$problem)) {
    request$tested <- inversion[["tested"]]
    return(run_gmm(inversion$procedure, inversion$problem, request, check_threads(threads)))
  }
  inputs <- if (length(inversion$sums) > 0) {
    list(prepared = inversion$inputs[inversion$sums])
  } else {
    c(inversion$inputs, B = if (reference == "bootstrap") test$B else 0L, seed = test$seed)
  }
  run_engine(inversion$procedure, c(inputs, request, reference = reference), check_threads(threads))
}

# Names the columns of what the engine's ConfidenceSet wrote, if it wrote one.
as_set <- function(ends) {
  if (!is.null(ends)) matrix(ends, ncol = 2, dimnames = list(NULL, c("lower", "upper")))
}

empty_set_note <- paste(
  "No value fits: some instrument is invalid, or the effect differs between people.",
  "`leave_out_t_test()` allows for the latter."
)

format_pieces <- function(set, digits, ...) {
  ends <- matrix(vapply(set, format, "", digits = digits, ...), ncol = 2)
  open <- is.infinite(set)
  paste0(ifelse(open[, 1], "(", "["), ends[, 1], ", ", ends[, 2], ifelse(open[, 2], ")", "]"))
}

describe_set <- function(set, digits = 4) {
  if (nrow(set) == 0) {
    return("empty")
  }
  open <- is.infinite(set)
  if (all(open)) {
    return("the whole line")
  }
  pieces <- format_pieces(set, digits)
  if (nrow(set) == 1) {
    return(paste(if (any(open)) "the ray" else "the interval", pieces))
  }
  shape <- if (nrow(set) == 2 && sum(open) == 2) "the two rays" else "the union of"
  paste(shape, join_words(pieces))
}

# Plots the p-value against the null value, with the confidence set as a bar at the height alpha.
plot_p_values <- function(x, reference = x$reference, xlim = NULL, threads = NULL, ...) {
  set <- confint.econboot_test(x, reference = reference, threads = threads)
  xlim <- xlim %||% p_value_range(x, set, reference, threads)
  holds <- is.numeric(xlim) && length(xlim) == 2 && all(is.finite(xlim))
  check_that(holds, "xlim", "two finite numbers", xlim)
  # The middle of each piece is added, as a narrow one could fall between the other points.
  grid <- c(seq(xlim[1], xlim[2], length.out = 301), set, rowMeans(set))
  grid <- sort(grid[is.finite(grid) & grid >= min(xlim) & grid <= max(xlim)])
  p_values <- invert_test(x, reference, x$alpha, threads, grid)$p_values
  look <- list(
    type = "l", xlim = xlim, ylim = c(0, 1), xlab = paste("Coefficient of", names(x$null.value)),
    ylab = sprintf("p-value (%s)", reference), main = wrapped(x$method), bty = "l", lwd = 2,
    col = line_colours(1)
  )
  plot_with(c(list(x = grid, y = p_values), look), ...)
  graphics::abline(h = x$alpha, lty = 2)
  edges <- range(graphics::par("usr")[1:2])
  for (piece in seq_len(nrow(set))) {
    ends <- pmin(pmax(set[piece, ], edges[1]), edges[2])
    graphics::lines(ends, rep(x$alpha, 2), lwd = 4, col = observed_colour)
  }
  invisible(data.frame(beta0 = grid, p.value = p_values))
}

# A set without two finite ends shows no scale, so sets at other levels stand in for it.
p_value_range <- function(test, set, reference, threads) {
  ends <- set[is.finite(set)]
  for (alpha in if (nrow(set) == 0) c(1e-3, 1e-8) else c(0.5, 0.9)) {
    if (length(ends) >= 2) break
    other <- invert_test(test, reference, alpha, threads)$set
    ends <- other[is.finite(other)]
  }
  if (length(ends) < 2) ends <- test$null.value + c(-1, 1) * max(1, abs(test$null.value))
  grDevices::extendrange(ends, f = 0.5)
}

#' Rotemberg weights of a shift-share estimate
#'
#' Which sectors does a shift-share estimate rest on? 2SLS with one shift-share instrument is a
#' weighted sum of the estimates that each sector's shares would give as the only instrument
#' (Goldsmith-Pinkham, Sorkin and Swift 2020). `rotemberg_weights()` gives those weights and
#' estimates. If you argue that the shares are exogenous, make the case above all for the sectors
#' with the largest weights.
#'
#' @section How to read them:
#' The weights sum to one, and some may be negative. They describe the estimate, and test nothing.
#' The estimate of a sector with a small weight is often extreme, because its instrument is weak.
#'
#' The plot shows each sector's estimate against its weight, names the five sectors with the largest
#' weights, and draws the overall estimate as a line. It includes the sectors that hold 90% of the
#' absolute weight, and at least ten.
#'
#' @section Conventions:
#' If the shocks were not given, they are recovered by regressing the instrument on the shares. If
#' the controls span the sum of each observation's shares, the shocks are first centred at their
#' exposure-weighted mean. Otherwise adding a constant to the shocks would change the weights,
#' although it does not change the estimate.
#'
#' @param fit A fit by 2SLS or least squares from [iv_fit()] with `shift_share`, and one instrument.
#' @param x The result of `rotemberg_weights()`.
#' @param n How many sectors to print, from the largest weight down.
#' @param ... For `plot()`, graphical settings; for `print()`, those of a data frame.
#' @return A data frame with a row for each sector, in the order of the shares: `sector`, `shock`,
#'   `weight`, and `estimate`, which is `NA` if its shares explain nothing of the regressor.
#'   Its attribute `estimate` is the sum of the weights times the estimates.
#' @seealso [econboot_shift_share]
#' @references
#' Goldsmith-Pinkham, P., Sorkin, I. and Swift, H. (2020). Bartik instruments: what, when, why, and
#' how. *American Economic Review* 110, 2586-2624.
#' @examples
#' set.seed(1)
#' shares <- prop.table(matrix(rexp(300 * 40)^3, 300), 1)
#' d <- data.frame(z = drop(shares %*% rnorm(40)), u = rnorm(300, 0, 0.2))
#' d$x <- d$z + d$u + rnorm(300, 0, 0.2)
#' d$y <- d$x + d$u
#' weights <- rotemberg_weights(iv_fit(y ~ 1 | x | z, d, shift_share = list(shares = shares)))
#' weights
#' plot(weights)
#' @export
rotemberg_weights <- function(fit) {
  refuse_dynamic(fit, "`rotemberg_weights()`")
  check_that(inherits(fit, "iv_fit"), "fit", "the result of `iv_fit()`", fit)
  model <- up_to_date(fit)$design
  stored <- model[["shift_share"]] %||% refuse(
    "`rotemberg_weights()` needs the sectors' shares.",
    "Give them to `iv_fit()` as `shift_share = list(shares = shares)`."
  )
  if (length(stored$made) > 1) {
    refuse(
      "`rotemberg_weights()` needs exactly one instrument.",
      sprintf("The model has %s.", quote_names(stored$made))
    )
  }
  shocks <- stored$shocks[["given"]]
  output <- run_on_sectors("rotemberg_weights", model, stored$made, stored$sectors, shocks)
  structure(
    data.frame(sector = stored$names, output[c("shock", "weight", "estimate")]),
    estimate = stats::setNames(output$whole, c(fit$endogenous, stored$made)[1]),
    class = c("rotemberg_weights", "data.frame")
  )
}

#' @rdname rotemberg_weights
#' @export
print.rotemberg_weights <- function(x, n = 10, ...) {
  refuse_unused(c(print_arguments, "row.names"))
  check_that(is.numeric(n) && isTRUE(n >= 1), "n", "a number of sectors, or `Inf`", n)
  # Other packages keep the class when they take rows or columns away.
  if (!isTRUE(all.equal(sum(x[["weight"]]), 1))) {
    print(as.data.frame(x), ...)
    return(invisible(x))
  }
  shown <- utils::head(order(-abs(x$weight)), n)
  print(as.data.frame(x)[shown, , drop = FALSE], ...)
  whole <- attr(x, "estimate")
  negative <- x$weight[x$weight < 0]
  cat("\n")
  say(
    if (length(shown) < nrow(x)) {
      sprintf("These are the %d largest of %s. ", length(shown), count_of(nrow(x), "weight"))
    },
    "The estimate of ", quote_names(names(whole)), " is ", format(whole, digits = 4),
    "; the negative weights sum to ", format(sum(negative), digits = 3), "."
  )
  invisible(x)
}

# Some of the sectors are a plain data frame, in the order that was asked for.
#' @export
`[.rotemberg_weights` <- function(x, ...) {
  refuse_unused(c("", "i", "j", "drop"))
  part <- NextMethod()
  if (is.data.frame(part)) structure(part, class = "data.frame", estimate = NULL) else part
}

#' @rdname rotemberg_weights
#' @export
plot.rotemberg_weights <- function(x, ...) {
  refuse_unused(plot_arguments())
  whole <- attr(x, "estimate")
  x <- x[order(-abs(x$weight)), ]
  x <- x[!is.na(x$estimate), ]
  held <- cumsum(abs(x$weight)) / sum(abs(x$weight))
  shown <- utils::head(x, max(10, sum(held < 0.9) + 1))
  look <- list(
    x = shown$weight, y = shown$estimate,
    xlim = grDevices::extendrange(c(0, shown$weight), f = 0.1),
    ylim = grDevices::extendrange(c(shown$estimate, whole), f = 0.1), pch = 19, bty = "l",
    col = ifelse(shown$weight < 0, observed_colour, line_colours(1)), xlab = "Rotemberg weight",
    ylab = paste("Estimate of", names(whole), "by the sector's shares"),
    main = sprintf("The %d largest weights of %s", nrow(shown), count_of(nrow(x), "sector"))
  )
  plot_with(look, ...)
  graphics::abline(h = whole, v = 0, lty = 3)
  named <- utils::head(shown, 5)
  graphics::text(named$weight, named$estimate, label_text(named$sector), pos = 3, cex = 0.8)
  invisible(shown)
}

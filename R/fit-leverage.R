#' Which clusters carry a coefficient?
#'
#' Cluster-robust inference needs many clusters to contribute to an estimate. `cluster_leverage()`
#' shows how much each cluster contributes to one coefficient of a fit by least squares or 2SLS, and
#' what the estimate is without it (MacKinnon, Nielsen and Webb 2023).
#'
#' @section How to read it:
#' The function describes the design, and tests nothing. Look first at the effective number of
#' clusters. In our simulations [wild_t_test()] and CV3 can be far from their nominal size when it
#' is below 5, and `iv_fit(vcov = "CV2")` is then safer. If the coefficient cannot be estimated
#' without some cluster, none of these methods is valid.
#'
#' @section How it is computed:
#' A cluster's `leverage` is the sum of the leverages of its observations. The estimate is a
#' weighted sum of the outcomes, and a cluster's `partial_leverage` is its share of the squared
#' weights. The effective number of clusters is one over the sum of the squared partial leverages,
#' which is the measure of Carter, Schnepel and Steigerwald (2017) for uncorrelated errors.
#'
#' Fixed effects that are nested in the clusters are partialled out, and the others are treated as
#' dummies. For 2SLS the leverages are those of the second stage, and each `estimate` repeats both
#' stages.
#'
#' @param fit A fit from [iv_fit()], `lm()` or `feols()` with one way of clustering, or any other
#'   `model` of [wild_t_test()].
#' @param x The result of `cluster_leverage()`.
#' @param ... Passed on to the data frame's `print()`, or graphical parameters for `plot()`.
#' @inheritParams wild_t_test
#' @return A data frame with a row for each cluster, in order of appearance. Its columns are the
#'   label `cluster`, `size`, `leverage`, `partial_leverage`, and the `estimate` without that
#'   cluster, which is `NA` if there is none. The attributes `effective_clusters` and `estimate`
#'   describe the whole fit. `plot()` draws the estimates against the partial leverages, and labels
#'   the clusters that stand out.
#' @references
#' Carter, A. V., Schnepel, K. T. and Steigerwald, D. G. (2017). Asymptotic behavior of a t-test
#' robust to cluster heterogeneity. *Review of Economics and Statistics* 99, 698-709.
#'
#' MacKinnon, J. G., Nielsen, M. O. and Webb, M. D. (2023). Leverage, influence, and the jackknife
#' in clustered regression models: reliable inference using summclust. *Stata Journal* 23, 942-982.
#' @examples
#' leverage <- cluster_leverage(iv_fit(mpg ~ wt + hp, mtcars, cluster = ~carb), "wt")
#' leverage
#' plot(leverage)
#' @export
cluster_leverage <- function(fit, parm = NULL, data = NULL, cluster, threads = NULL) {
  threads <- check_threads(threads)
  model <- or_refuse(fit, "`fit` must be a fit such as from `iv_fit()`.")
  model <- resolve_model(environment(), parent.frame())
  tested <- read_combinations(tested_coefficient(parm, model), model$regressors)
  model <- model_for(own_estimator(fit, c("2sls", "ols"), "fit"), model)
  if (cluster_count(model) == 0) {
    refuse("`cluster_leverage()` needs clusters.", "Give them as `cluster = ~id`.")
  }
  inputs <- c(list(model = model_inputs(model), beta0 = 0), combination_inputs(tested))
  output <- run_engine("cluster_leverage", inputs, threads)
  report_dropped(output)
  parm <- plain_name(tested)
  dependence <- dependence_of(model)
  if (anyNA(output$changes)) inform(carrier_notes(output, parm, model))
  table <- data.frame(
    cluster = dependence$labels %||% seq_along(output$leverage),
    size = tabulate(dependence$flipped), leverage = output$leverage,
    partial_leverage = output$partial,
    estimate = replace(output$estimate + output$changes, is.na(output$changes), NA)
  )
  structure(
    table, effective_clusters = output$effective_clusters,
    estimate = stats::setNames(output$estimate, parm), class = c("cluster_leverage", "data.frame")
  )
}

#' @rdname cluster_leverage
#' @export
print.cluster_leverage <- function(x, ...) {
  refuse_unused(c(print_arguments, "row.names"))
  NextMethod()
  # A choice of columns loses the attributes.
  estimate <- attr(x, "estimate")
  if (!is.null(estimate)) {
    cat("\n")
    say(
      "With all clusters the estimate of ", quote_names(names(estimate)), " is ",
      format(estimate, digits = 4), ", and the effective number of clusters is ",
      format(attr(x, "effective_clusters"), digits = 3), "."
    )
  }
  invisible(x)
}

#' @rdname cluster_leverage
#' @export
plot.cluster_leverage <- function(x, ...) {
  refuse_unused(plot_arguments())
  whole <- attr(x, "estimate")
  check_that(!is.null(whole), "x", "the result of `cluster_leverage()` with all its columns", x)
  lost <- is.na(x$estimate)
  heights <- replace(x$estimate, lost, whole)
  look <- list(
    x = x$partial_leverage, y = heights, xlim = c(0, 1.1 * max(x$partial_leverage)),
    ylim = grDevices::extendrange(c(heights, whole), f = 0.1), pch = ifelse(lost, 4, 19),
    col = ifelse(lost, observed_colour, line_colours(1)), bty = "l", xlab = "Partial leverage",
    ylab = paste("Estimate of", names(whole), "without the cluster"),
    main = paste("Effective number of clusters:", format(attr(x, "effective_clusters"), digits = 3))
  )
  plot_with(look, ...)
  graphics::abline(h = whole, lty = 3)
  largest <- function(values) utils::head(order(-values), 3)
  named <- unique(c(largest(x$partial_leverage), largest(abs(heights - whole)), which(lost)))
  labels <- paste0(label_text(x$cluster), ifelse(lost, " (no estimate)", ""))
  graphics::text(x$partial_leverage[named], heights[named], labels[named], pos = 3, cex = 0.8)
  invisible(x)
}

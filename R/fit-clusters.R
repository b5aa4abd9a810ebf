#' Standard errors for few or unequal clusters: CV2 and CV3
#'
#' The usual cluster-robust standard errors are too small when there are few clusters, or when a few
#' of them carry the coefficient. `iv_fit(vcov = "CV2")` and `iv_fit(vcov = "CV3")` correct for
#' that, for least squares and 2SLS with one way of clustering.
#'
#' CV2 is the estimator of Bell and McCaffrey (2002), which estimatr and clubSandwich call CR2. Each
#' coefficient has its own degrees of freedom, which tables and intervals use and the fit holds as
#' `degrees`. With `weights` it follows estimatr, whose working model gives all rows the same
#' variance. `anova()` takes the fewest degrees of the coefficients that it tests, and car and
#' marginaleffects the fewest of all. That is our own rough rule; prefer [wild_wald_test()].
#'
#' CV3 is the jackknife: (G - 1) / G times the sum of the squared changes in the estimate when each
#' of the G clusters is left out, with G - 1 degrees of freedom. It equals
#' `sandwich::vcovJK(center = "estimate")`. For 2SLS both stages are made again, so it differs from
#' clubSandwich's CR3, which holds the first stage fixed. The error of a coefficient that cannot be
#' estimated without some cluster is `NA`, and a message names the cluster.
#'
#' Absorbed effects that are nested in the clusters are partialled out. The others count as columns,
#' so the errors are those of the same model with dummies, and those columns must fit in memory. A
#' cluster may have any number of rows.
#'
#' @section When they are valid:
#' The clusters must be independent, and instruments strong. In our simulations both keep their
#' level with a dozen unequal clusters. With two to four treated clusters CV3 rejects too often and
#' CV2 too rarely, and with one neither is valid; the fit then prints a note. See
#' [cluster_leverage()], and `clusters.md` in `system.file("simulations", package = "econboot")`.
#'
#' @references
#' Bell, R. M. and McCaffrey, D. F. (2002). Bias reduction in standard errors for linear regression
#' with multi-stage samples. *Survey Methodology* 28, 169-181.
#'
#' MacKinnon, J. G., Nielsen, M. O. and Webb, M. D. (2023). Fast and reliable jackknife and
#' bootstrap methods for cluster-robust inference. *Journal of Applied Econometrics* 38, 671-694.
#' @examples
#' summary(iv_fit(weight ~ Time + Diet, ChickWeight, cluster = ~Chick, vcov = "CV2"))
#' @name econboot_clusters
NULL

# Adds what the engine found beside CV2 or CV3.
with_cluster_adjustment <- function(fit, output, model) {
  if (is.null(output[["needed_cluster"]])) {
    return(fit)
  }
  names <- estimated_names(output, model)
  is_jackknife <- fit$vcov_type == "CV3"
  # Dummies and the constant often rest on one cluster, and are seldom of interest.
  minor <- c("(Intercept)", model$controls$names[model[["dummies"]]])
  shown <- !names %in% minor | all(names %in% minor)
  fit$notes <- c(fit$notes, carrier_notes(output, names, model, shown, is_jackknife))
  lost <- output$needed_cluster > 0
  if (!is_jackknife) {
    degrees <- output$degrees[match(model$regressors, names)]
    fit$degrees <- stats::setNames(replace(degrees, is.na(degrees), NA), model$regressors)
  } else if (any(lost)) {
    fit$vcov[is.na(fit$vcov)] <- NA
    inform(
      "CV3 is NA for ", quote_names(names[lost]), ", which cannot be estimated without one of the ",
      "clusters ", quote_names(cluster_names(model)[unique(output$needed_cluster[lost])]), "."
    )
  }
  fit
}

#' Standard errors for few or unequal clusters: CV2 and CV3
#'
#' Which standard errors should you use with few clusters? The usual cluster-robust standard errors
#' are too small when there are few clusters, or when a few of them dominate the estimate.
#' `iv_fit(vcov = "CV2")` and `iv_fit(vcov = "CV3")` correct for this, for least squares and 2SLS
#' with one-way clusters.
#'
#' @section When they are valid:
#' The clusters must be independent, and any instruments strong. In our simulations both keep their
#' size with a dozen unequal clusters. With two to four treated clusters, CV3 rejects too often and
#' CV2 too rarely. With one treated cluster neither is valid, and the fit prints a note.
#' [cluster_leverage()] shows which clusters dominate. The simulations are in `clusters.md` in the
#' folder `system.file("simulations", package = "econboot")`.
#'
#' @section CV2:
#' CV2 is the estimator of Bell and McCaffrey (2002), which estimatr and clubSandwich call CR2. Each
#' coefficient has its own degrees of freedom, which tables and intervals use and the fit holds as
#' `degrees`. With `weights` it follows estimatr, whose working model gives all observations the
#' same variance.
#'
#' For a joint test, `anova()` uses the smallest degrees of freedom among the coefficients that it
#' tests, and car and marginaleffects use the smallest of all. That is a rough rule of our own, so
#' prefer [wild_wald_test()].
#'
#' @section CV3:
#' CV3 is the cluster jackknife; see MacKinnon, Nielsen and Webb (2023). Each of the G clusters is
#' left out in turn, and the sum of the squared changes in the estimate is multiplied by
#' `(G - 1) / G`. It has `G - 1` degrees of freedom, and equals
#' `sandwich::vcovJK(center = "estimate")`. For 2SLS both stages are estimated again, so it differs
#' from clubSandwich's CR3, which holds the first stage fixed. If a coefficient cannot be estimated
#' without some cluster, its standard error is `NA` and a message names the cluster.
#'
#' @section Fixed effects:
#' Absorbed effects that are nested in the clusters are partialled out. The others are treated as
#' dummies, so the standard errors are those of the same model with dummies, and those columns must
#' fit in memory. A cluster may have any number of observations.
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

# What the sandwich package asks of a fit.

#' @rdname iv_fit_methods
#' @importFrom stats model.matrix
#' @export
model.matrix.iv_fit <- function(object, component = "projected", ...) {
  refuse_unused(idle = list(data = NULL))
  component <- check_choice(component, "component", c("projected", "regressors", "instruments"))
  if (component == "projected") {
    # Only a fit on its way to car has `assign`.
    return(structure(projected_regressors(object)$projected, assign = object[["assign"]]))
  }
  design <- object$design
  other <- if (component == "regressors") design$endogenous else design$instruments
  matrix <- cbind(block_matrix(design$controls), block_matrix(other))
  columns <- if (component == "regressors") design$regressors else colnames(matrix)
  matrix <- matrix[rows_used(object), columns, drop = FALSE]
  rownames(matrix) <- names(object$residuals)
  matrix
}

#' @rdname iv_fit_methods
#' @importFrom stats hatvalues
#' @export
hatvalues.iv_fit <- function(model, ...) {
  refuse_unused(idle = list(type = "stage2"))
  refuse_dynamic(model, "`hatvalues()`")
  if (model$estimator %in% jackknife_estimators && length(model$endogenous) > 0) {
    refuse(
      "Hat values, and so HC2 to HC5, are not defined for a jackknife estimator.",
      sprintf("The fit is by %s.", estimator_labels[[model$estimator]]),
      "Use the fit's own variance, or `type = \"HC1\"`."
    )
  }
  if (is_absorbed(model$design)) {
    refuse(
      "Hat values, and so HC2 to HC5, are not offered with absorbed effects.",
      "Use `type = \"HC1\"`, or write the effects as controls."
    )
  }
  projected <- model.matrix(model)[, estimated(model), drop = FALSE]
  basis <- qr.Q(qr(projected * sqrt(model[["weights"]] %||% 1), LAPACK = TRUE))
  leverages <- stats::setNames(pmin(rowSums(basis^2), 1), names(model$residuals))
  stats::naresid(model$na.action, leverages)
}

#' @rawNamespace S3method(sandwich::estfun, iv_fit)
estfun.iv_fit <- function(x, ...) { # nolint: object_name_linter.
  refuse_unused()
  refuse_sandwich(x)
  caller <- sys.function(sys.parent())
  settle_clusters(x, caller, parent.frame())
  projected <- model.matrix(x)[, !is.na(x$coefficients), drop = FALSE]
  factor <- degrees_ratio(x)^degrees_power(caller, parent.frame())
  x$residuals * (x[["weights"]] %||% 1) * projected * sqrt(factor)
}

# Its variances would ignore the units or the estimated weight, and plm's vcovHC() does neither.
refuse_sandwich <- function(fit) {
  refuse_dynamic(fit, "The sandwich package", "`vcov(fit)` has the errors of plm's `vcovHC()`.")
}

degrees_ratio <- function(fit) (fit$nobs - length(estimated(fit))) / fit$df.residual

# The default method would hide why there are no hat values, and divide by zero at a value of one.
vcovHC.iv_fit <- function(x, type = "HC3", omega = NULL, # nolint: object_name_linter.
                          sandwich = TRUE, ...) {
  refuse_unused("bread.")
  refuse_sandwich(x)
  if (is.null(omega) && !type[1] %in% c("const", "HC", "HC0", "HC1")) {
    ones <- sum(hatvalues(x) > 1 - 1e-9, na.rm = TRUE)
    if (ones > 0) {
      refuse(
        "HC2 to HC5 need hat values below one.",
        sprintf("The value is one in %s, as for a dummy with a single row.", count_of(ones, "row")),
        "Use `type = \"HC1\"`, or leave those rows out."
      )
    }
  }
  NextMethod()
}

# The default method would evaluate the fit's call again.
vcovBS.iv_fit <- function(x, cluster = NULL, ...) { # nolint: object_name_linter.
  default <- default_of("sandwich", "vcovBS")
  settings <- c("estimator", "vcov", "fuller", "k", "threads")
  refuse_unused(c("", taken_by(default, environment()), settings))
  refuse_sandwich(x)
  default(stored_rows(x), sandwich_clusters(x, cluster), ...)
}

vcovBS.partial_lm <- function(x, cluster = NULL, ...) { # nolint: object_name_linter.
  refuse_unused(taken_by(default_of("sandwich", "vcovBS"), environment()))
  refuse(
    "sandwich cannot resample a fit from `partial_lm()`.",
    "That has its own bootstrap, `B`, and takes `cluster` or `hac` for dependent rows."
  )
}

#' @rawNamespace S3method(sandwich::bread, iv_fit)
bread.iv_fit <- function(x, ...) { # nolint: object_name_linter.
  refuse_unused()
  refuse_sandwich(x)
  x$nobs * projected_regressors(x)$unscaled
}

# Recomputed on demand, as it is as large as a dense model matrix. Collinear columns are zero.
projected_regressors <- function(fit) {
  design <- fit$design
  inputs <- c(list(model = model_inputs(design)), fit$options)
  output <- run_engine("iv_projected", inputs, check_threads(NULL))
  kept <- names(which(!is.na(fit$coefficients)))
  at <- match(kept, intersect(c(design$controls$names, design$endogenous$names), kept))
  projected <- matrix(0, fit$nobs, length(fit$coefficients))
  dimnames(projected) <- list(names(fit$residuals), names(fit$coefficients))
  projected[, kept] <- output$projected[, at] / sqrt(fit[["weights"]] %||% 1)
  unscaled <- output$unscaled[at, at, drop = FALSE]
  dimnames(unscaled) <- list(kept, kept)
  list(projected = projected, unscaled = unscaled)
}

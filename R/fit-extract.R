# The parts of a fit, from iv_fit() or partial_lm(). R's default methods would ignore `...`.

#' @rdname iv_fit_methods
#' @importFrom stats coef
#' @export
coef.iv_fit <- function(object, complete = TRUE, ...) {
  refuse_unused(idle = list(component = "stage2"))
  object$coefficients[check_flag(complete, "complete") | !is.na(object$coefficients)]
}

#' @export
coef.partial_lm <- coef.iv_fit

#' @export
coef.summary.iv_fit <- function(object, ...) {
  refuse_unused(idle = list(complete = TRUE, component = "stage2"))
  object$coefficients
}

#' @rdname iv_fit_methods
#' @importFrom stats residuals
#' @export
residuals.iv_fit <- function(object, type = "response", ...) {
  refuse_unused()
  type <- check_type(type, c("response", "working", "pearson", "deviance"))
  scale <- if (type %in% c("pearson", "deviance")) sqrt(object[["weights"]] %||% 1) else 1
  stats::naresid(object$na.action, object$residuals * scale)
}

#' @export
residuals.partial_lm <- residuals.iv_fit

#' @importFrom stats fitted
#' @export
fitted.iv_fit <- function(object, ...) {
  refuse_unused(idle = list(type = "response"))
  stats::napredict(object$na.action, object$fitted.values)
}

#' @export
fitted.partial_lm <- fitted.iv_fit

# The three types differ only in models that are fitted by reweighting.
#' @importFrom stats weights
#' @export
weights.iv_fit <- function(object, type = "prior", ...) {
  refuse_unused()
  check_type(type, c("prior", "working", "variance"))
  if (!is.null(object[["weights"]])) stats::napredict(object$na.action, object$weights)
}

#' @export
weights.partial_lm <- weights.iv_fit

#' @importFrom stats df.residual
#' @export
df.residual.iv_fit <- function(object, ...) {
  refuse_unused()
  object$df.residual
}

#' @export
df.residual.partial_lm <- df.residual.iv_fit

#' @importFrom stats sigma
#' @export
sigma.iv_fit <- function(object, ...) {
  refuse_unused("use.fallback")
  object$sigma
}

#' @export
sigma.partial_lm <- sigma.iv_fit

#' @importFrom stats nobs
#' @export
nobs.iv_fit <- function(object, ...) {
  refuse_unused("use.fallback")
  object$nobs
}

#' @export
nobs.partial_lm <- nobs.iv_fit

#' @export
nobs.econboot_test <- nobs.iv_fit

#' @export
nobs.iv_strength <- nobs.iv_fit

#' @export
nobs.iv_diagnose <- nobs.iv_fit

# As in lm()'s methods, a type may be shortened.
check_type <- function(type, types) {
  at <- if (is.character(type) && length(type) == 1) pmatch(type, types) else NA
  if (is.na(at)) check_choice(type, "type", types) else types[at]
}

# The second stage of 2SLS as a regression, whose hat values are those of the ivreg package.
second_stage <- function(fit) {
  weights <- weights(fit) %||% rep(1, nobs(fit))
  parts <- lapply(c("instruments", "regressors"), model.matrix, object = fit)
  projected <- stats::lm.wfit(parts[[1]], parts[[2]], weights)$fitted.values
  stats::lm(y ~ 0 + ., data.frame(y = fitted(fit), projected), weights = weights)
}

literal_hc3 <- function(fit) {
  stage <- second_stage(fit)
  x <- model.matrix(stage) * weights(stage)
  bread <- solve(crossprod(x, model.matrix(stage)))
  variance <- bread %*% crossprod(x * residuals(fit) / (1 - hatvalues(stage))) %*% bread
  structure(variance, dimnames = dimnames(vcov(fit)))
}

# The p-values and 95% intervals of t on so many degrees.
t_p_values <- function(fit, degrees, variance = vcov(fit)) {
  unname(2 * stats::pt(-abs(coef(fit) / sqrt(diag(variance))), degrees))
}

t_bounds <- function(fit, degrees, variance = vcov(fit)) {
  unname(coef(fit) + sqrt(diag(variance)) %o% stats::qt(c(0.025, 0.975), degrees))
}

# On the log scale, where the smallest p-values count too.
expect_p_values <- function(object, expected) {
  testthat::expect_equal(log(unname(object)), log(expected))
}

# What the GMM tests share.

check_recentring <- function(bootstrap) {
  kinds <- c("standard", "corrected", "continuous")
  if (!is.character(bootstrap) || length(bootstrap) == 0) bootstrap <- list(bootstrap)
  unique(vapply(bootstrap, check_choice, "", "bootstrap", kinds, USE.NAMES = FALSE))
}

# The first kind of bootstrap states the assumption about the Jacobian, even without draws.
new_gmm_test <- function(procedure, output, settings, about, names, options, ...,
                         resampling = list(fields = "rows")) {
  sizes <- output$sizes
  kind <- options$bootstrap[1]
  full_rank <- kind == "standard"
  asymptotic <- if (full_rank) "chisq" else if (sizes$parameters == 1) "mixture" else "bound"
  assumption <- sprintf(
    "The p-value assumes that the Jacobian of the moments %s at the true parameters.",
    if (full_rank) "has full rank" else "is zero"
  )
  about$notes <- c(assumption, about$notes)
  new_test(
    procedure, output, settings, about, sizes$rows, resampling, options,
    asymptotic = asymptotic,
    parameter = c(moments = sizes$moments, parameters = sizes$parameters),
    estimate = stats::setNames(output$estimate, names),
    first_step = stats::setNames(output$first_step, names), ...
  )
}

#' @export
coef.gmm_j_test <- function(object, ...) {
  refuse_unused(idle = list(complete = TRUE))
  object$estimate
}

#' @export
coef.common_garch_test <- coef.gmm_j_test

check_gmm_invertible <- function(test) {
  if (inherits(test, "gmm_s_test")) {
    refuse(
      "A confidence set needs a test of exactly one parameter.",
      sprintf("This one is of %d.", length(test$null.value)),
      "Name one as `parm` in `gmm_s_test()`; or two, whose joint set `plot()` draws."
    )
  }
  if (inherits(test, "common_garch_test")) {
    refuse("This test has no plot of p-values.", "`confint()` gives a set for two assets' weights.")
  }
}

# do.call() passes the data themselves, which must not be written out.
short_name <- function(expression) {
  if (is.language(expression)) deparse(expression, width.cutoff = 200, nlines = 1) else "the data"
}

fill_names <- function(names, count, stem) {
  names <- names %||% character(count)
  ifelse(is.na(names) | !nzchar(names), paste0(stem, seq_len(count)), names)
}

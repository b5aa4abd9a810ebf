#' @rdname iv_fit_methods
#' @importFrom stats anova
#' @export
anova.iv_fit <- function(object, ..., test = "F", vcov = NULL, cluster = NULL) {
  fits <- list(object, ...)
  refuse_unused(c("", names(fits)[vapply(fits, inherits, NA, "iv_fit")]))
  test <- check_choice(test, "test", c("F", "Chisq"))
  for (fit in fits) check_that(inherits(fit, "iv_fit"), "...", "results of `iv_fit()`", fit)
  if (length(fits) < 2) {
    refuse("`anova()` compares two or more nested fits.", "`car::Anova()` tests each term of one.")
  }
  rows <- Map(compare_fits, utils::head(fits, -1), fits[-1], MoreArgs = list(test, vcov, cluster))
  table <- data.frame(vapply(fits, df.residual, 0), do.call(rbind, c(NA, rows)), row.names = NULL)
  names(table) <- c("Res.Df", "Df", if (test == "F") "Den.Df", test, sprintf("Pr(>%s)", test))
  models <- vapply(fits, function(fit) fit$design$data.name, "")
  heading <- c(
    "Wald tests, each with the variance of the larger model\n",
    paste0("Model ", seq_along(fits), ": ", models, collapse = "\n")
  )
  structure(table, heading = heading, class = c("anova", "data.frame"))
}

# Sums of squares say nothing in an IV model, so the coefficients that one fit lacks are tested.
compare_fits <- function(first, second, test, vcov, cluster) {
  added <- length(estimated(second)) - length(estimated(first))
  larger <- if (added > 0) second else first
  tested <- extra_coefficients(if (added > 0) first else second, larger)
  larger <- with_variance(larger, vcov, cluster, NULL, "vcov")
  errors <- sqrt(diag(larger$vcov)[tested])
  correlations <- larger$vcov[tested, tested, drop = FALSE] / (errors %o% errors)
  if (!all(is.finite(correlations)) || rcond(correlations) < 1e-12) {
    refuse(
      "The coefficients under test must have a variance of full rank.",
      if (anyNA(errors)) {
        sprintf("The fit has no standard error for %s.", quote_names(tested[is.na(errors)]))
      } else {
        sprintf("That of %s is singular, as with too few clusters.", quote_names(tested))
      }
    )
  }
  ratios <- larger$coefficients[tested] / errors
  wald <- sum(ratios * solve(correlations, ratios))
  if (test == "Chisq") {
    return(c(added, wald, stats::pchisq(wald, abs(added), lower.tail = FALSE)))
  }
  f <- wald / abs(added)
  degrees <- joint_degrees(larger$df.t, tested)
  c(added, degrees, f, stats::pf(f, abs(added), degrees, lower.tail = FALSE))
}

extra_coefficients <- function(smaller, larger) {
  shared <- estimated(smaller)
  tested <- setdiff(estimated(larger), shared)
  parts <- function(fit) {
    design <- fit$design
    effects <- if (is_absorbed(design)) lapply(design$fixed, function(own) c(own$codes, own$along))
    list(
      "responses or rows" = design$y, weights = design$weights,
      "absorbed effects" = effects[sort(names(effects))]
    )
  }
  differ <- !mapply(function(a, b) isTRUE(all.equal(a, b)), parts(smaller), parts(larger))
  found <- if (any(differ)) {
    sprintf("They have different %s.", names(which(differ))[1])
  } else if (!all(shared %in% estimated(larger))) {
    sprintf("Only one has %s, and only the other %s.",
            quote_names(setdiff(shared, estimated(larger))), quote_names(tested))
  } else if (length(tested) == 0) {
    "They have the same regressors; `c_test()` tests instruments."
  } else if (!isTRUE(all.equal(regressor_sum(smaller, shared), regressor_sum(larger, shared)))) {
    "Regressors of the same name have different values."
  }
  if (!is.null(found)) refuse("`anova()` needs nested fits of the same rows.", found)
  tested
}

# A combination with uneven weights compares many sparse columns at the cost of one.
regressor_sum <- function(fit, names) {
  regressors <- bind_blocks(fit$design[c("controls", "endogenous")])
  block_times(select_columns(regressors, names), sqrt(seq_along(names)))
}

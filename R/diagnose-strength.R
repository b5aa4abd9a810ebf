#' Strength of the instruments
#'
#' Measures how much the excluded instruments explain of the endogenous regressors, and says whether
#' that is enough to trust 2SLS and its t-ratio.
#'
#' | Measure | Assumes | Instruments count as strong above |
#' |---|---|---|
#' | Partial F of each first stage | homoskedastic, independent errors | 10, by rule of thumb |
#' | Cragg-Donald | the same | 10, by rule of thumb |
#' | Effective F | one endogenous regressor | 23.1 |
#' | F-tilde | one endogenous regressor, independent rows, many instruments | 4.14 |
#'
#' With several endogenous regressors each partial F can be large although the instruments cannot
#' tell the regressors apart. Cragg-Donald, the smallest F of any combination of them, shows that.
#'
#' The effective F of Montiel Olea and Pflueger (2013) uses the HC1 or clustered variance of the
#' first stage; with one instrument it is the robust F. Its threshold is their 5% critical value for
#' a bias of 2SLS within 10% of the worst case. It is that for one instrument, and cautious with
#' more.
#'
#' F-tilde (Mikusheva and Sun 2022) asks whether many instruments are together strong enough for the
#' t-ratio of a jackknife estimator, which they can be when F is small. It drops rows of leverage
#' one, and has the size limit of [jackknife_ar_test()].
#'
#' @section When it is valid:
#' Partial F and Cragg-Donald take no account of heteroskedasticity or clusters, and can then be far
#' too large; the printed verdict rests on the effective F wherever there is one. Choosing a test by
#' any of these measures distorts its size. [ar_test()] and [clr_test()] need no such choice.
#'
#' @inheritParams jackknife_j_test
#' @param x A result of `iv_strength()`.
#' @param digits The number of significant digits.
#' @param ... Refused.
#' @return A list of class `iv_strength` with `partial_f`, its `p.value` and `df`, and
#'   `partial_r_squared`, for each endogenous regressor; and `cragg_donald`, `effective_f` and
#'   `f_tilde`. A measure that does not apply is `NA`, and `skipped` gives the reason under its
#'   name. `tidy()` returns a data frame with a row for each measure.
#' @references
#' Mikusheva, A. and Sun, L. (2022). Inference with many weak instruments. *Review of Economic
#' Studies* 89, 2663-2686.
#'
#' Montiel Olea, J. L. and Pflueger, C. (2013). A robust test for weak instruments. *Journal of
#' Business and Economic Statistics* 31, 358-369.
#' @examples
#' strength <- iv_strength(mpg ~ wt | hp + disp + drat, mtcars)
#' strength
#' tidy(strength)
#' @export
iv_strength <- function(model, data = NULL, threads = NULL,
                        subset, weights, na.action, cluster) { # nolint: object_name_linter.
  settings <- bootstrap_settings(0, 0.05, NULL, threads, FALSE)
  model <- resolve_model(environment(), parent.frame())
  output <- run_iv("iv_strength", model, list(), settings)
  strength <- new_iv_strength(output, output$sizes, model)
  identity <- list(procedure = "iv_strength", options = list(), fingerprint = output$fingerprint)
  strength[names(identity)] <- identity
  strength
}

# `measures` is what the engine's Strength wrote.
new_iv_strength <- function(measures, sizes, model) {
  names <- model$endogenous$names
  fields <- list(
    partial_f = stats::setNames(measures$partial_f, names),
    p.value = stats::setNames(measures$p_value, names),
    df = c(sizes$instruments, sizes$rows - sizes$controls - sizes$instruments),
    partial_r_squared = stats::setNames(measures$partial_r_squared, names),
    cragg_donald = measures$cragg_donald, effective_f = measures$effective_f,
    f_tilde = measures$f_tilde, skipped = gsub("\n", " ", c(character(), unlist(measures$skipped))),
    nobs = sizes$rows, sizes = unlist(sizes), endogenous = names, na.action = model$na.action,
    data.name = model$data.name
  )
  structure(fields, class = "iv_strength")
}

strength_measures <- data.frame(
  label = c("Partial F", "Cragg-Donald", "Effective F", "F-tilde"),
  threshold = c(10, 10, 23.1, 4.14),
  row.names = c("partial_f", "cragg_donald", "effective_f", "f_tilde")
)

#' @rdname iv_strength
#' @export
tidy.iv_strength <- function(x, ...) {
  refuse_unused(tidy_arguments, idle_in_test_tables())
  values <- x[row.names(strength_measures)]
  measure <- rep(names(values), lengths(values))
  joint <- rep(NA, length(values) - 1)
  as_tidy(data.frame(
    measure = measure, term = c(x$endogenous, joint), statistic = unlist(values, use.names = FALSE),
    threshold = strength_measures[measure, "threshold"], p.value = c(unname(x$p.value), joint),
    note = unname(x$skipped[measure])
  ))
}

#' @rdname iv_strength
#' @export
print.iv_strength <- function(x, digits = 4, ...) {
  refuse_unused(print_arguments)
  cat("\n\tStrength of the instruments\n\n")
  say("data: ", x$data.name)
  say(describe_sizes(x))
  cat("\n")
  rows <- as.data.frame(tidy.iv_strength(x))
  rows <- rows[!is.na(rows$statistic), ]
  labels <- strength_measures[rows$measure, "label"]
  shown <- cbind(value = format_each(rows$statistic, digits), "strong above" = rows$threshold)
  rownames(shown) <- ifelse(is.na(rows$term), labels, paste(labels, "of", rows$term))
  print(shown, quote = FALSE, right = TRUE)
  cat("\n")
  for (name in names(x$skipped)) {
    say(strength_measures[name, "label"], " is skipped. ", x$skipped[[name]])
  }
  if (x$sizes[["clusters"]] > 0) say("Partial F and Cragg-Donald take no account of the clusters.")
  say(strength_verdict(x), exdent = 0)
  invisible(x)
}

# From this count on, limits in the number of instruments, such as F-tilde's, are taken to apply.
many_instruments <- 10

is_strong <- function(x, measure) isTRUE(x[[measure]] > strength_measures[measure, "threshold"])

strength_verdict <- function(x) {
  if (is.na(x$effective_f) && is_strong(x, "cragg_donald")) {
    return(paste(
      "By Cragg-Donald the instruments are strong enough for 2SLS, but only if the errors are",
      "homoskedastic and independent."
    ))
  }
  if (is_strong(x, "effective_f")) {
    return("By the effective F the instruments are strong enough for 2SLS.")
  }
  paste(c(
    "The instruments may be too weak for 2SLS and its t-ratio: use `ar_test()`.",
    if (is_strong(x, "f_tilde") && x$sizes[["instruments"]] >= many_instruments) {
      "By F-tilde they are together strong enough for jackknife estimators."
    }
  ), collapse = " ")
}

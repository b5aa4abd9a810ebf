#' The fixed effects of a fit
#'
#' Recovers the effects that `absorb` left without coefficients, or collects the dummies of a fixest
#' formula. `predict()` uses them.
#'
#' Only sums of effects are identified. As in fixest, the first effect holds the constant, and each
#' later one has its first level at zero; if its levels fall into sets that no row links, the first
#' of each set. An effect that rests on few rows is noisy, and none has a standard error.
#'
#' `predict()` refuses a level that the fit did not see. For a combination of levels whose sum is
#' not identified, such as a worker in a firm of another set, it gives `NA` with a warning.
#'
#' @param object A fit from [iv_fit()] or [partial_lm()].
#' @param ... Refused.
#' @return A list with a named vector for each effect. The levels of `a^b` are joined by `_`. A
#'   level whose rows a jackknife estimator dropped is left out.
#' @examplesIf requireNamespace("nlme", quietly = TRUE)
#' fit <- iv_fit(mpg ~ wt | hp | disp + drat, mtcars, absorb = ~cyl + gear)
#' nlme::fixef(fit)
#' predict(fit, data.frame(wt = 3, hp = 100, cyl = 6, gear = 4))
#' @name fixef
#' @exportS3Method nlme::fixef
fixef.iv_fit <- function(object, ...) { # nolint: object_name_linter.
  refuse_unused()
  lapply(split_effects(object), function(own) {
    labels <- lapply(own$values, function(values) as.character(values)[own$used])
    stats::setNames(own$effects, do.call(paste, c(labels, sep = "_")))
  })
}

#' @rdname fixef
#' @exportS3Method nlme::fixef
fixef.partial_lm <- fixef.iv_fit # nolint: object_name_linter.

# The model's `fixed`, each with the codes `used` in sorted order, their `effects`, and `free` ones.
split_effects <- function(fit) {
  design <- up_to_date(fit)$design
  if (is.null(design[["fixed"]])) {
    refuse("This fit has no fixed effects.", "Give them as in `absorb = ~firm + year`.")
  }
  sums <- fit[["effect_sums"]] %||% effect_sums(fit, design)
  rows <- setdiff(seq_along(design$fixed[[1]]$codes), fit[["dropped_rows"]])
  fixed <- lapply(design$fixed, function(own) {
    own$used <- intersect(do.call(order, own$values), own$codes[rows])
    own$codes <- match(own$codes[rows], own$used)
    own
  })
  inputs <- list(sums = sums, effects = effect_inputs(list(fixed = fixed))$effects)
  output <- run_engine("fixed_effects", inputs, check_threads(NULL))
  Map(function(own, effects, free) c(own, list(effects = effects, free = free)),
      fixed, output$effects[names(inputs$effects)], output$free[names(inputs$effects)])
}

# Each row's fitted value, less the part of the regressors that are not effects.
effect_sums <- function(fit, design) {
  slopes <- replace(fit$coefficients, design$controls$names[design[["dummies"]]], 0)
  explained <- block_times(design$controls, slopes[design$controls$names]) +
    block_times(design$endogenous, slopes[design$endogenous$names])
  (design$y - explained)[rows_used(fit)] - unname(fit$residuals)
}

# The sum of the absorbed effects in new rows.
effects_at <- function(fit, newdata) {
  newdata <- check_data(newdata)
  home <- environment(fit$design$terms$regressors) %||% baseenv()
  fixed <- split_effects(fit)
  at <- lapply(fixed, new_levels, newdata, home)
  total <- function(part) Reduce(`+`, Map(function(own, at) own[[part]][at], fixed, at))
  unidentified <- which(abs(total("free")) > 1e-6)
  if (length(unidentified) > 0) {
    caution(paste(
      "The fit does not identify the sum of the fixed effects in",
      paste0(count_of(length(unidentified), "row"), " of `newdata`, whose prediction is NA.")
    ))
  }
  replace(total("effects"), unidentified, NA)
}

new_levels <- function(effect, newdata, home) {
  new <- lapply(effect$variables, effect_label, newdata, home)
  if (is.data.frame(newdata)) for (labels in new) check_length(labels, "newdata", nrow(newdata))
  both <- Map(function(old, new) {
    plain <- if (is.numeric(old) && is.numeric(new)) as.double else as.character
    c(plain(old)[effect$used], plain(new))
  }, effect$values, new)
  keys <- Reduce(pair_labels, both)
  known <- seq_along(effect$used)
  at <- match(keys[-known], keys[known])
  unknown <- is.na(at) & !is.na(keys[-known])
  if (any(unknown)) {
    shown <- do.call(paste, c(lapply(new, function(labels) labels[unknown]), sep = "_"))
    refuse(
      "`newdata` must have only the levels that the fit saw.",
      sprintf("%s has %s.", quote_names(effect_name(effect$variables)), quote_names(unique(shown)))
    )
  }
  at
}

#' The fixed effects of a fit
#'
#' Returns the estimated fixed effects, whether they were absorbed with `absorb` or entered as the
#' dummies of a fixest formula. `predict()` uses them. An effect that rests on few observations is
#' noisy, and none has a standard error.
#'
#' @section Normalisation:
#' Only sums of effects are identified. As in fixest, the first set of effects includes the
#' constant, and each later one has its first level set to zero. If its levels fall into groups that
#' no observation connects, the first level of each group is zero.
#'
#' A varying slope has an entry of its own, such as `firm[[year]]`, and the firm's intercept is then
#' its effect at a `year` of zero. A level whose observations identify no slope, as when it has only
#' one, is given a slope of zero. Where slopes and other effects share a trend, as in
#' `firm[year] + year`, the split between them is arbitrary, and only differences between slopes
#' have a meaning.
#'
#' @section Prediction:
#' `predict()` refuses a level that the fit did not see. It gives `NA` with a warning for a
#' combination of levels whose sum is not identified, such as a worker in a firm of another
#' connected group, and for a prediction that needs a slope that is not identified. This holds
#' whether the effects are absorbed or written as dummies.
#'
#' @param object A fit from [iv_fit()] or [partial_lm()].
#' @param ... Not used. Any further argument is an error.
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
    own$along <- own[["along"]][rows]
    own
  })
  inputs <- c(list(sums = sums), effect_inputs(list(fixed = fixed)))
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

# The sum of the absorbed effects in new rows. Those that are `idle` have no prediction anyway, as
# when they only feed a lag, and may have any level.
effects_at <- function(fit, newdata, idle = FALSE) {
  newdata <- check_data(newdata)
  home <- environment(fit$design$terms$regressors) %||% baseenv()
  fixed <- split_effects(fit)
  at <- lapply(fixed, new_levels, newdata, home, idle)
  along <- lapply(fixed, new_slope_values, newdata, home)
  total <- function(part) {
    Reduce(`+`, Map(function(own, at, along) own[[part]][at] * along, fixed, at, along))
  }
  without_unidentified(total("effects"), which(abs(total("free")) > 1e-6))
}

without_unidentified <- function(values, rows) {
  if (length(rows) > 0) {
    caution(paste(
      "The fit does not identify the sum of the fixed effects in",
      paste0(count_of(length(rows), "row"), " of `newdata`, whose prediction is NA.")
    ))
  }
  replace(values, rows, NA)
}

# A dummy without a coefficient is a combination of the other regressors in the fit's rows. Where a
# `new` row breaks that relation, its prediction would depend on which dummy was dropped. One sum of
# those dummies, with unrelated weights, stands for them all.
unidentified_rows <- function(fit, new) {
  lost <- is.na(fit$coefficients)
  if (!any(lost)) {
    return(integer())
  }
  own <- select_columns(bind_blocks(fit$design[c("controls", "endogenous")]), names(lost))
  own <- as_sparse(own)[rows_used(fit), , drop = FALSE]
  dummy <- lost & Matrix::colSums(abs(own * own - own)) == 0
  if (!any(dummy)) {
    return(integer())
  }
  relation <- dummy * (2 + sin(seq_along(lost)))
  relation[!lost] <- -sparse_coefficients(own[, !lost, drop = FALSE], as.vector(own %*% relation))
  rounding <- max(abs(as.vector(own %*% relation)))
  new <- as_sparse(new)
  allowed <- 1e-6 + 10 * rounding + 1e-9 * as.vector(abs(new) %*% abs(relation))
  which(abs(as.vector(new %*% relation)) > allowed)
}

as_sparse <- function(block) {
  Matrix::sparseMatrix(
    c(row(block$dense), block$row), c(block$dense_at[col(block$dense)], block$column),
    x = c(block$dense, block$value), dims = c(block_rows(block), length(block$names))
  )
}

# Least squares by the normal equations of scaled columns. Refinement undoes the small ridge.
sparse_coefficients <- function(x, y) {
  scale <- 1 / sqrt(Matrix::colSums(x * x))
  x <- x %*% Matrix::Diagonal(x = scale)
  factor <- Matrix::Cholesky(Matrix::crossprod(x), Imult = 1e-13)
  found <- double(ncol(x))
  for (step in 1:5) {
    left <- y - as.vector(x %*% found)
    found <- found + as.vector(Matrix::solve(factor, Matrix::crossprod(x, left)))
  }
  found * scale
}

new_levels <- function(effect, newdata, home, idle) {
  new <- lapply(effect$variables, effect_label, newdata, home)
  if (is.data.frame(newdata)) for (labels in new) check_length(labels, "newdata", nrow(newdata))
  both <- Map(function(old, new) {
    plain <- if (is.numeric(old) && is.numeric(new)) as.double else as.character
    c(plain(old)[effect$used], plain(new))
  }, effect$values, new)
  keys <- Reduce(pair_labels, both)
  known <- seq_along(effect$used)
  at <- match(keys[-known], keys[known])
  unknown <- is.na(at) & !is.na(keys[-known]) & !idle
  if (any(unknown)) {
    shown <- do.call(paste, c(lapply(new, function(labels) labels[unknown]), sep = "_"))
    refuse(
      "`newdata` must have only the levels that the fit saw.",
      sprintf("%s has %s.", quote_names(effect_name(effect$variables)), quote_names(unique(shown)))
    )
  }
  at
}

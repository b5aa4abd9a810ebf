#' A linear model from vectors and matrices
#'
#' Describes an instrumental-variable model without a formula. Pass the result as the `model` of
#' [iv_fit()] or of any linear test. Sparse matrices stay sparse.
#'
#' Observations with a missing value or a weight of zero are dropped. Factors and text become
#' dummies, as in [lm()]. The intercept is the first coefficient, followed by those of `endogenous`
#' and then of `controls`. Time series are aligned by time with `y`, and numbers that were imported
#' as text are refused; see [econboot_formulas].
#'
#' @param y The response, a numeric vector.
#' @param endogenous,instruments,controls The endogenous regressors, the excluded instruments and
#'   the exogenous regressors: each a vector, matrix, data frame or sparse matrix from the Matrix
#'   package. The controls serve as their own instruments, so do not repeat them.
#' @param intercept Whether to add a constant to the controls.
#' @param weights Optional weights for the rows, as in [lm()].
#' @param cluster An optional vector that labels each row's cluster.
#' @param absorb Fixed effects that get no coefficient: a factor or vector, a list of them, or a
#'   formula such as `~firm[year] + year`, whose variables are found where it was written.
#' @param hac As in [iv_fit()], with `time` as a vector.
#' @param conley,shift_share As in [iv_fit()], with `lat` and `lon` as vectors.
#' @return An object of class `iv_matrices`, which holds the rows that are used.
#' @examples
#' model <- with(mtcars, iv_matrices(mpg, wt, cbind(hp, disp, drat), controls = am))
#' model
#' iv_fit(model)
#' @export
iv_matrices <- function(y, endogenous, instruments, controls = NULL, intercept = TRUE,
                        weights = NULL, cluster = NULL, absorb = NULL, hac = NULL, conley = NULL,
                        shift_share = NULL) {
  if (missing(y) || missing(endogenous) || missing(instruments)) {
    refuse("`iv_matrices()` needs `y`, `endogenous` and `instruments`.")
  }
  check_flag(intercept, "intercept")
  written <- list(
    y = substitute(y), endogenous = substitute(endogenous), controls = substitute(controls),
    instruments = substitute(instruments), weights = substitute(weights)
  )
  labels <- unlist(Map(argument_label, written, c("y", "x", "w", "z", "weights")))
  if (is.data.frame(y) && ncol(y) == 1) y <- y[[1]]
  values <- list(
    y = y, endogenous = endogenous, controls = controls, instruments = instruments,
    weights = in_data(weights, "weights", NULL)
  )
  check_lags_kept(values, written, parent.frame())
  values <- align_parts(values, written)
  frame <- matrices_frame(values, labels, cluster_labels(cluster, NULL))
  hac <- check_hac(hac)
  check_one_dependence(frame[["(cluster)"]], hac)
  given <- given_dependence(environment(), NULL)
  check_given_alone(given, frame[["(cluster)"]], hac)
  frame <- with_given_marks(frame, given)
  absorbed <- given_effects(absorb, argument_label(substitute(absorb), "effect"))
  effects <- absorbed$effects
  frame <- with_label_columns(frame, c(
    absorbed$columns, list("(time)" = hac_periods(hac, NULL))
  ))
  intercept <- intercept || spans_constant(effects)
  roles <- c("endogenous", "controls", "instruments")
  for (role in roles) check_part_text(values[[role]], labels[[role]], written[[role]])
  blocks <- Map(part_block, values[roles], roles, labels[roles], nrow(frame), intercept)
  model <- matrices_model(frame, blocks, intercept, effects, hac)
  if (is.null(dim(instruments))) {
    used <- values$instruments[model$source$rows]
    check_not_zero(stats::setNames(list(used), labels[["instruments"]]))
  }
  with_given_dependence(model, given)
}

# The effects of `absorb`, and their columns for the frame.
given_effects <- function(absorb, label) {
  if (inherits(absorb, "formula")) {
    effects <- absorbed_effects(absorb, NULL)
    return(list(effects = effects, columns = effect_columns(effects, NULL, environment(absorb))))
  }
  if (is.matrix(absorb)) absorb <- as.data.frame(absorb)
  if (is.atomic(absorb) && length(absorb) > 1) absorb <- stats::setNames(list(absorb), label)
  check_that(is.null(absorb) || is.list(absorb), "absorb", "a factor or a list of them", absorb)
  absorb <- as.list(absorb)
  names <- as.character(fill_names(names(absorb), length(absorb), "effect"))
  names(absorb) <- make.unique(names)
  effects <- lapply(names(absorb), function(name) call("factor", as.name(name)))
  list(effects = effects, columns = effect_columns(effects, absorb, baseenv()))
}

matrices_frame <- function(values, labels, cluster) {
  for (name in c("y", "weights")) check_not_text(values[[name]], labels[[name]])
  frame <- list2DF(list(response_values(plain_variable(values$y), "y")))
  names(frame) <- labels[["y"]]
  frame[["(weights)"]] <- check_weights(plain_variable(values$weights), nrow(frame))
  if (!is.null(cluster)) frame[["(cluster)"]] <- check_labels_length(cluster, nrow(frame))
  frame
}

# As in a formula, a factor that the argument itself makes is taken at its word.
check_part_text <- function(x, label, written) {
  check_matrix_text(x, label)
  columns <- if (is.data.frame(x)) x else if (is.null(dim(x))) stats::setNames(list(x), label)
  declared <- length(calls_to(written, label_functions)) > 0
  for (k in seq_along(columns)) {
    column <- plain_variable(columns[[k]])
    if (!(declared && is.factor(column))) check_labels(column, names(columns)[k])
  }
}

# `z` and `d$z` are both called z.
argument_label <- function(expression, otherwise) {
  if (is_call_to(expression, "$")) expression <- expression[[3]]
  if (is.symbol(expression)) as.character(expression) else otherwise
}

part_block <- function(x, argument, label, rows, intercept) {
  if (is.null(x)) {
    return(new_block(character(), rows))
  }
  holds <- is.atomic(x) || is.data.frame(x) || isS4(x)
  check_that(holds, argument, "a vector, matrix or data frame", x)
  block <- as_block(x, label, intercept)
  if (block_rows(block) != rows) {
    refuse(
      sprintf("`%s` must have one row for each entry of `y`.", argument),
      sprintf("It has %s, and `y` has %s.", format_count(block_rows(block)), format_count(rows))
    )
  }
  block
}

# The frame stands in for the blocks while rows are chosen, so that they follow a formula's rules.
matrices_model <- function(frame, blocks, intercept, effects, hac) {
  doubtful <- names(Filter(Negate(block_is_finite), blocks))
  for (name in doubtful) {
    incomplete <- find_entries(blocks[[name]], is.na)$row
    frame[[sprintf("(%s)", name)]] <- replace(double(nrow(frame)), incomplete, NA)
  }
  frame <- usable_rows(frame, na_action = stats::na.omit)
  source <- attr(frame, "source")
  if (nrow(frame) < source$count) blocks <- lapply(blocks, select_rows, source$rows)
  for (block in blocks[doubtful]) {
    refuse_infinite(block$names[unique(find_entries(block, is.infinite)$column)])
  }
  widths <- lengths(lapply(blocks, `[[`, "names"))
  blocks$is_control <- rep(c(TRUE, FALSE, TRUE), c(intercept, widths[c("endogenous", "controls")]))
  if (intercept) blocks$controls <- bind_blocks(list(intercept_block(nrow(frame)), blocks$controls))
  model <- new_model(
    frame_response(frame), blocks,
    weights = frame[["(weights)"]], cluster = NULL,
    row_names = source$rows, source = source, na.action = attr(frame, "na.action"),
    data.name = paste(names(frame)[1], "with", count_of(widths[["instruments"]], "instrument"))
  )
  if (length(effects) > 0) model <- absorb_effects(model, frame_effects(effects, frame))
  model <- with_hac(with_clusters(model, frame[["(cluster)"]]), hac, frame[["(time)"]], NULL)
  structure(model, class = c("iv_matrices", class(model)))
}

# Fits a model again on some of the rows that it stores. Its call is never read, since the data and
# variables that it names may have changed.

# `rows` count among those that the fit used, and may repeat. `weights` replace theirs, and `...`
# are arguments of iv_fit().
refit_rows <- function(fit, rows, weights = NULL, ...) {
  design <- design_rows(up_to_date(fit)$design, rows_used(fit)[rows])
  if (!is.null(weights)) design$weights <- as.double(weights)
  options <- if (!"estimator" %in% ...names()) fit$options
  options <- utils::modifyList(as.list(options), list(...))
  suppressMessages(do.call(iv_fit, c(list(design), options)))
}

design_rows <- function(design, rows) {
  for (part in c("endogenous", "controls", "instruments")) {
    design[[part]] <- repeat_rows(design[[part]], rows)
  }
  for (part in c("y", "offset", "weights")) design[part] <- list(design[[part]][rows])
  design[c("row_names", "na.action")] <- NULL
  design$source <- list(rows = seq_along(rows), count = length(rows))
  if (!is.null(design[["cluster"]])) {
    design <- with_clusters(design, label_rows(design$cluster, rows))
  }
  if (!is.null(design[["hac"]])) design$hac <- hac_of_rows(design$hac, rows)
  if (!is_absorbed(design)) {
    return(with_dependence_of_rows(replace(design, c("fixed", "dummies"), NULL), rows))
  }
  design$fixed <- lapply(design$fixed, function(own) {
    kept <- unique(own$codes[rows])
    own[c("codes", "values")] <- list(match(own$codes[rows], kept), lapply(own$values, `[`, kept))
    own$along <- own[["along"]][rows]
    own
  })
  with_dependence_of_rows(design, rows)
}

# As select_rows(), for rows in any order and any number of times.
repeat_rows <- function(block, rows) {
  counts <- tabulate(block$row, block_rows(block))
  entries <- order(block$row)[sequence(counts[rows], (cumsum(counts) - counts + 1L)[rows])]
  row <- rep(seq_along(rows), counts[rows])
  sorted <- order(block$column[entries])
  new_block(
    block$names, length(rows), block$dense[rows, , drop = FALSE], block$dense_at,
    row[sorted], block$column[entries[sorted]], block$value[entries[sorted]]
  )
}

# What sandwich resamples in place of a fit. It evaluates whatever update() returns, so this
# method returns the new fit itself.
stored_rows <- function(fit) {
  # Only the coefficients are wanted, and these do not depend on the kind of errors.
  if (!fit$estimator %in% c("gmm", "cue", jackknife_estimators)) {
    fit$design <- without_dependence(fit$design)
    fit$options$vcov <- NULL
  }
  parts <- list(
    fit = fit, coefficients = fit$coefficients, nobs = fit$nobs, weights = fit[["weights"]],
    terms = stats::terms(one_sided(1, baseenv()))
  )
  structure(parts, class = "econboot_rows")
}

#' @export
update.econboot_rows <- function(object, subset = seq_len(object$nobs), weights = NULL, ...,
                                 evaluate = TRUE) {
  refuse_unused(argument_names(iv_fit))
  refit_rows(object$fit, subset, weights, ...)
}

# The fit on `data` if those are a resample of its own rows, as in the bootstraps of
# marginaleffects; otherwise NULL. Only the values tell which rows were drawn.
resampled_fit <- function(fit, data) {
  own <- if (is_relayed("marginaleffects")) get_data.iv_fit(fit)
  if (!identical(nrow(own), fit$nobs) || !all(names(data) %in% names(own))) {
    return(NULL)
  }
  both <- rbind(as.data.frame(own)[names(data)], as.data.frame(data))
  columns <- do.call(c, lapply(unname(both), function(x) as.list(as.data.frame(unclass(x)))))
  keys <- Reduce(pair_labels, lapply(columns, cluster_codes))
  known <- keys[seq_len(fit$nobs)]
  rows <- match(keys[-seq_len(fit$nobs)], known)
  # Rows that look alike must not differ in their weights.
  weights <- unname(fit[["weights"]])
  if (!anyNA(rows) && identical(weights, weights[match(known, known)])) {
    again <- refit_rows(fit, rows)
    row.names(data) <- NULL
    again$call <- call("iv_fit", model = formula(fit), data = data)
    again
  }
}

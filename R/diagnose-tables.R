# The columns of a diagnosis, and of the instruments' strength, in a regression table.

#' @rdname iv_strength
#' @export
glance.iv_strength <- function(x, ...) {
  refuse_unused(glance_arguments)
  as_glance(size_columns(x), size_lines(x), ...)
}

#' @rdname iv_diagnose
#' @export
glance.iv_diagnose <- function(x, ...) {
  refuse_unused(glance_arguments)
  f <- x$strength[["effective_f"]] %||% NA_real_
  lines <- c(size_lines(x), list("Effective F" = table_number(f, 1)), advised_lines(up_to_date(x)))
  as_glance(c(size_columns(x), effective.f = f), c(lines, draws_line(x)), ...)
}

size_columns <- function(x) {
  list(
    nobs = x$nobs, instruments = x$sizes[["instruments"]],
    nclusters = nonzero_or_na(x$sizes[["clusters"]])
  )
}

size_lines <- function(x) list(Instruments = table_number(x$sizes[["instruments"]]))

# The estimator and the sets that the advice trusts.
advised_lines <- function(x) {
  sets <- lapply(x$endogenous, function(term) {
    set <- trusted_set(x, term)
    if (is.null(set)) "none is valid" else table_set(set)
  })
  terms <- if (length(sets) > 1) sprintf(" (%s)", x$endogenous)
  names(sets) <- paste0(format_percent(1 - x$alpha), " confidence set", terms)
  estimator <- unique(x$estimates$estimator[x$estimates$trusted])
  c(list("Estimated by" = if (length(estimator) > 0) toString(estimator_labels[estimator])), sets)
}

# The advice trusts an estimate, but never its standard error.
diagnosis_rows <- function(x) {
  trusted <- x$estimates[x$estimates$trusted, ]
  estimates <- trusted$estimate[match(x$endogenous, trusted$term)]
  as_tidy(data.frame(term = x$endogenous, estimate = estimates))
}

# `rows` are those of tidy().
measure_rows <- function(rows) {
  labels <- strength_measures[rows$measure, "label"]
  several <- rows$measure %in% rows$measure[duplicated(rows$measure)]
  labels[several] <- sprintf("%s (%s)", labels[several], rows$term[several])
  as_tidy(data.frame(term = labels, estimate = rows$statistic, p.value = rows$p.value))
}

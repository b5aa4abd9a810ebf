# What a partially linear fit keeps of the wild t-test of each coefficient.

series_wild_tests <- function(output) output$wild[paste0("term", seq_along(output$draw_names))]

series_wild_parts <- function(output) {
  stats::setNames(lapply(series_wild_tests(output), `[`, c("set", "prepared")), output$draw_names)
}

series_wild_notes <- function(output, model) {
  if (is.null(output[["wild"]])) {
    return(NULL)
  }
  carriers <- lapply(series_wild_tests(output), `[`, c("effective_clusters", "needed_cluster"))
  carrier_notes(join_columns(carriers), output$draw_names, model)
}

# The least and the greatest value that is not rejected, at the fit's own level unless one is given.
wild_bounds <- function(fit, alpha = NULL) {
  ends <- vapply(fit$wild, function(own) {
    request <- list(prepared = own$prepared, alpha = alpha, reference = "bootstrap")
    set <- if (is.null(alpha)) own$set else run_engine("wild_t_set", request)$set
    if (length(set) > 0) range(set) else c(NA_real_, NA_real_)
  }, c(lower = 0, upper = 0))
  bounds <- t(ends)[match(names(fit$coefficients), names(fit$wild)), , drop = FALSE]
  structure(bounds, dimnames = list(names(fit$coefficients), rownames(ends)))
}

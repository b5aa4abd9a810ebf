#' @export
print.iv_matrices <- function(x, ...) {
  refuse_unused(print_arguments)
  list_names <- function(block) if (length(block$names) > 0) quote_names(block$names) else "none"
  notes <- c(
    count_of(length(x$y), "row"), if (!is.null(x$weights)) "weighted",
    dependence_of(x)$words,
    if (!is.null(x$na.action)) paste(format_count(length(x$na.action)), "dropped as incomplete")
  )
  writeLines(c(
    sprintf("Linear model of %s: %s", quote_names(x$response), paste(notes, collapse = ", ")),
    paste("Endogenous: ", list_names(x$endogenous)),
    paste("Controls:   ", list_names(x$controls)),
    paste("Instruments:", list_names(x$instruments)),
    if (is_absorbed(x)) paste("Absorbed:   ", quote_names(names(x$fixed)))
  ))
  invisible(x)
}

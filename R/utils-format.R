# Wording and number formats that the printouts share.

say <- function(..., exdent = 2) {
  writeLines(strwrap(paste0(c(...), collapse = ""), getOption("width"), exdent = exdent))
}

format_each <- function(values, digits) {
  vapply(values, format, "", digits = digits, USE.NAMES = FALSE)
}

# With so many significant `digits` or, for a table, with three decimals. A bootstrap's p-value has
# its number of `draws`, which can only bound a zero.
format_p <- function(p, digits = NULL, draws = NA) {
  text <- if (is.null(digits)) {
    ifelse(p < 0.001, "<0.001", formatC(p, 3, format = "f"))
  } else {
    vapply(p, format.pval, "", digits = digits)
  }
  ifelse(is.na(p), "", ifelse(p == 0 & !is.na(draws), paste0("< 1/", draws), text))
}

format_percent <- function(share) paste0(format(100 * share, digits = 6), "%")

# The rows and roles of a fit or test of a linear model.
describe_sizes <- function(x, missing = length(x$na.action)) {
  sizes <- as.list(x$sizes)
  if (!is.null(x[["dynamic"]])) {
    return(describe_dynamic(sizes))
  }
  dropped <- c(
    if (missing > 0) paste(format_count(missing), "with missing values"),
    if (length(x$dropped_rows) > 0) paste(format_count(length(x$dropped_rows)), "of leverage one")
  )
  paste0(
    count_of(sizes$rows, "row"),
    if (sizes$clusters > 0) {
      paste(" in", x[["dependence"]] %||% count_of(sizes$clusters, "cluster"))
    },
    if (length(dropped) > 0) paste0(" (dropped: ", paste(dropped, collapse = ", "), ")"),
    ", ", count_of(sizes$instruments, "excluded instrument"),
    ", ", count_of(sizes$controls, "control"),
    "; endogenous: ", if (sizes$endogenous > 0) toString(x$endogenous, 200) else "none"
  )
}

# The same as lines, with the fixed effects and any dependence over time.
say_sizes <- function(x, ...) {
  say(describe_sizes(x, ...))
  describe_effects(x[["effects"]])
  if (x$sizes[["clusters"]] == 0 && !is.null(x[["dependence"]])) say("errors: ", x$dependence)
}

# broom's verbs return tibbles; without that package the class is inert and prints as a data frame.
as_tidy <- function(frame) {
  row.names(frame) <- NULL
  class(frame) <- c("tbl_df", "tbl", "data.frame")
  frame
}

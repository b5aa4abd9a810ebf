#' @export
print.size_check <- function(x, ..., digits = 3) {
  if (nrow(x) == 0 || !all(c("test", "statistic", "reference", "rate", "reps") %in% names(x))) {
    refuse_unused(c(print_arguments, "row.names"))
    return(NextMethod())
  }
  refuse_unused(print_arguments)
  cat("\nSize of the tests on your design\n\n")
  describe_simulation(x, digits)
  for (rates in by_levels(x)) print_sizes(rates, attr(rates, "alpha"))
  invisible(x)
}

# A check for each of its levels.
by_levels <- function(x) {
  if (is.null(x[["alpha"]])) {
    return(list(x))
  }
  lapply(unique(x$alpha), function(level) structure(x[x$alpha == level, ], alpha = level))
}

is_series_check <- function(x) !is.null(attr(x, "basis"))

print_sizes <- function(x, alpha) {
  verdict <- size_verdicts(x, alpha)
  cells <- sprintf(
    "%s %s%s", x$reference, formatC(100 * x$rate, 1, format = "f"), c("-", "", "+")[verdict + 2]
  )
  label <- paste0(format(x$test), "  ", x$statistic)
  lines <- vapply(split(cells, factor(label, unique(label))), paste, "", collapse = ", ")
  lines <- paste0("  ", format(names(lines)), "  ", lines)
  questions <- ifelse(x$test == "advice", x$statistic, catalogue_entry(x$test, "question"))
  questions <- replace(questions, is_series_check(x), "coefficient")[!duplicated(label)]
  for (question in unique(test_catalogue()$question)) {
    own <- questions %in% question
    null <- if (question == "coefficient") "the coefficient" else question
    heading <- paste0("\nTests of ", null, ", % of true nulls rejected:")
    if (any(own)) writeLines(c(heading, lines[own]))
  }
  cat("\n")
  describe_skipped(attr(x, "skipped"))
  if (!"advice" %in% x$test && !is_series_check(x)) {
    say("`tests = \"advice\"` checks what `iv_diagnose()` advises.")
  }
  conclude_size_check(x, verdict, alpha)
}

#' @export
tidy.size_check <- function(x, ...) {
  refuse_unused()
  tidy.rejection_rates(x)
}

#' @export
`[.size_check` <- function(x, ...) {
  refuse_unused(c("", "i", "j", "drop"))
  keep_call_attributes(NextMethod(), x)
}

describe_simulation <- function(x, digits) {
  if (is_series_check(x)) describe_series_design(x) else describe_linear_design(x, digits)
  say(count_of(max(x$reps), "replication"), ", B = ", attr(x, "B"), ", seed ", attr(x, "seed"))
}

describe_series_design <- function(x) {
  basis <- attr(x, "basis")
  say(count_of(attr(x, "nobs"), "row"), "; basis: ", basis[1])
  if (length(basis) > 1) say("The true curve is that of a basis of size ", basis[2], ".")
}

describe_linear_design <- function(x, digits) {
  design <- attr(x, "design")
  model <- list(sizes = attr(x, "sizes"), endogenous = row.names(design))
  say(describe_sizes(model, missing = length(attr(x, "na.action"))))
  shown <- lapply(design, format_each, digits)
  for (k in seq_len(nrow(design))) {
    say(sprintf(
      "%s: coefficient %s, endogeneity %s, first-stage F %s (simulated %s)",
      row.names(design)[k], shown$coefficient[k], shown$endogeneity[k], shown$real_f[k],
      shown$simulated_f[k]
    ))
  }
}

# 1 for too often, -1 for too rarely. The estimated design has an error of its own, hence the
# margins; and among thirty rates some stray by chance, hence the 1%.
size_verdicts <- function(x, alpha) {
  rejected <- round(x$rate * x$reps)
  high <- x$rate > 1.5 * alpha & stats::pbinom(rejected - 1, x$reps, alpha, FALSE) < 0.005
  low <- x$rate < 0.5 * alpha & stats::pbinom(rejected, x$reps, alpha) < 0.005
  (high %in% TRUE) - (low %in% TRUE)
}

describe_skipped <- function(skipped) {
  if (length(skipped) > 0) {
    say("These do not apply, as the attribute `skipped` explains: ", toString(names(skipped)), ".")
  }
}

conclude_size_check <- function(x, verdict, alpha) {
  error <- formatC(100 * sqrt(alpha * (1 - alpha) / max(x$reps)), 1, format = "f")
  say(
    "A test should reject ", format_percent(alpha), ", give or take a standard error of ", error,
    ". ",
    if (any(verdict > 0)) "Those marked + reject too often here: do not trust their rejections. ",
    if (any(verdict < 0)) "Those marked - reject too rarely, which costs power. ",
    if (all(verdict == 0)) "No rate is clearly off. ",
    "The check assumes ", if (is_series_check(x)) "exogenous regressors" else "valid instruments",
    ", and says nothing on whether yours are.",
    exdent = 0
  )
}

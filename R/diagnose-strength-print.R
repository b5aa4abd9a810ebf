# The table and the printout of iv_strength().

#' @rdname iv_strength
#' @export
tidy.iv_strength <- function(x, ...) {
  refuse_unused(tidy_arguments, idle_in_test_tables())
  values <- x[intersect(row.names(strength_measures), names(x))]
  measure <- rep(names(values), lengths(values))
  statistic <- unlist(values, use.names = FALSE)
  rows <- data.frame(
    measure = measure, term = NA_character_, statistic = statistic,
    threshold = vapply(measure, strength_threshold, 0, x = x), p.value = NA_real_,
    note = unname(x$skipped[measure])
  )
  rows$term[measure %in% c("partial_f", "sw_f")] <- x$endogenous
  rows$p.value[measure == "partial_f"] <- x$p.value
  degrees <- x$sizes[["instruments"]] - x$sizes[["endogenous"]] + 1
  rank_test <- measure == "kp_lm"
  rows$p.value[rank_test] <- stats::pchisq(statistic[rank_test], degrees, lower.tail = FALSE)
  if (is_tabled(environment())) measure_rows(rows) else as_tidy(rows)
}

#' @rdname iv_strength
#' @export
print.iv_strength <- function(x, digits = 4, ...) {
  refuse_unused(print_arguments)
  cat("\n\tStrength of the instruments\n\n")
  say("data: ", x$data.name)
  say_sizes(x)
  cat("\n")
  print(strength_cells(x, digits), quote = FALSE, right = TRUE)
  cat("\n")
  skipped <- x$skipped[names(x$skipped) %in% row.names(strength_measures)]
  for (reason in unique(skipped)) {
    labels <- strength_measures[names(skipped)[skipped == reason], "label"]
    say("Skipped ", toString(labels), ". ", reason)
  }
  for (note in strength_notes(x)) say(note)
  say(paste(strength_verdict(x), collapse = " "), exdent = 0)
  invisible(x)
}

# With one endogenous regressor, Sanderson-Windmeijer's F repeats Kleibergen-Paap's.
strength_rows <- function(x) {
  rows <- as.data.frame(tidy.iv_strength(x))
  rows <- rows[!is.na(rows$statistic) & (rows$measure != "sw_f" | length(x$endogenous) > 1), ]
  labels <- strength_measures[rows$measure, "label"]
  cbind(rows, label = ifelse(is.na(rows$term), labels, paste(labels, "of", rows$term)))
}

strength_cells <- function(x, digits) {
  rows <- strength_rows(x)
  cells <- cbind(
    value = format_each(rows$statistic, digits),
    "strong above" = ifelse(is.na(rows$threshold), "", format_each(rows$threshold, 3)),
    p.value = format_p(rows$p.value, 3)
  )
  rownames(cells) <- rows$label
  cells
}

strength_notes <- function(x) {
  sizes <- as.list(x$sizes)
  c(
    x[["notes"]],
    if (sizes$clusters > 0 || !is.null(x[["dependence"]])) {
      paste0(
        "Partial F and Cragg-Donald take no account of ",
        if (sizes$clusters > 0) "the clusters." else "the errors' dependence."
      )
    },
    if (sizes$clusters > 0 && sizes$clusters < 5 * sizes$instruments) {
      paste(
        "With so few clusters for each instrument, the robust F statistics are too large,",
        "and the Kleibergen-Paap LM rejects too rarely."
      )
    },
    if (!is.na(x$f_tilde) && joint_measure(sizes) != "f_tilde") {
      many_controls_note(sizes, "F-tilde", "the leave-out F")
    }
  )
}

strength_verdict <- function(x) {
  if (is.null(x[["verdict"]])) {
    return("An earlier release made this result. Run it again for a verdict.")
  }
  c(x$reason, if (x$verdict != "strong") "`iv_diagnose()` says which confidence set to report.")
}

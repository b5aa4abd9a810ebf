# The table, printout and plot of leniency_checks().

#' @rdname leniency_checks
#' @export
tidy.leniency_checks <- function(x, ...) {
  refuse_unused(c(tidy_arguments, "conf.int"), c(idle_in_tables, list(vcov = NULL)))
  level <- list(...)[["conf.level"]] %||% (1 - x$alpha)
  rule <- "that of the checks; give `alpha` to `leniency_checks()`"
  check_that(isTRUE(all.equal(level, 1 - x$alpha)), "conf.level", rule, level)
  as_tidy(x$table)
}

#' @rdname leniency_checks
#' @export
print.leniency_checks <- function(x, digits = 3, ...) {
  refuse_unused(print_arguments)
  cat("\n\tChecks of a judge design\n\n")
  say("data: ", x$data.name)
  say_sizes(x)
  say("estimator: ", estimator_labels[[x$estimator]], "; errors: ", variance_labels[[x$vcov_type]])
  cat("\n")
  table <- x$table
  shown <- lapply(table[c("estimate", "std.error", "sample.mean", "p.value")], function(values) {
    ifelse(is.na(values), "", format_each(values, digits))
  })
  term <- ifelse(duplicated(table$term), "", table$term)
  print(data.frame(term, check = table$check, shown), row.names = FALSE)
  cat("\n")
  for (note in leniency_warnings(x)) say("Note: ", note)
  say(leniency_conclusion(x), exdent = 0)
  invisible(x)
}

leniency_warnings <- function(x) {
  noted <- x$table[!is.na(x$table$note), ]
  key <- paste(noted$term, noted$note)
  lacking <- vapply(split(noted, factor(key, unique(key))), function(rows) {
    sprintf("`%s` lacks the checks: %s. %s", rows$term[1], toString(rows$check), rows$note[1])
  }, "")
  sizes <- as.list(x$sizes)
  c(
    lacking, ujive_note(x$estimator, sizes),
    if (x$estimator %in% c("leave_out", "ujive")) leave_out_notes(sizes),
    if (all(x$table$check == "balance")) "Complier means need a treatment of zeros and ones.",
    if (!x$estimator %in% c("leave_out", "ujive") && sizes$instruments >= many_instruments) {
      "With many judges this estimator may find imbalance in error: use \"leave_out\"."
    }
  )
}

leniency_conclusion <- function(x) {
  verdict <- function(check, name) {
    rows <- x$table[x$table$check == check & !is.na(x$table$p.value), ]
    failed <- rows$term[rows$p.value < x$alpha]
    if (length(failed) > 0) {
      paste(name, "is rejected for", quote_names(failed))
    } else if (nrow(rows) > 0) {
      paste(name, "is not rejected")
    }
  }
  verdicts <- c(verdict("balance", "balance"), verdict("monotonicity", "average monotonicity"))
  if (length(verdicts) == 0) {
    return("No covariate could be tested.")
  }
  paste0(
    "At the ", format_percent(x$alpha), " level for each covariate, ",
    paste(verdicts, collapse = ", and "), "."
  )
}

#' @rdname leniency_checks
#' @export
plot.leniency_checks <- function(x, ...) {
  refuse_unused(plot_arguments())
  panels <- list(
    balance = c("Balance", "Effect of the treatment on the covariate"),
    pooled = c("Compliers", "Their mean less the sample's")
  )
  known <- x$table[!is.na(x$table$std.error), ]
  panels <- panels[names(panels) %in% known$check]
  if (length(panels) == 0) refuse("`x` has no estimates to draw.", "Its printout says why.")
  terms <- unique(x$table$term)
  margins <- replace(graphics::par("mai"), 2, max(graphics::strwidth(terms, "inches")) + 0.35)
  old <- graphics::par(mfrow = c(1, length(panels)), mai = margins)
  on.exit(graphics::par(old))
  for (check in names(panels)) {
    plot_leniency_panel(known[known$check == check, ], x$covariates, panels[[check]], ...)
  }
  invisible(x)
}

plot_leniency_panel <- function(rows, covariates, titles, ...) {
  centre <- if (rows$check[1] == "balance") 0 else rows$sample.mean
  at <- (rows[c("estimate", "conf.low", "conf.high")] - centre) / covariates[rows$term, "sd"]
  terms <- rev(row.names(covariates))
  height <- match(rows$term, terms)
  look <- list(
    xlim = range(at, 0), ylim = c(0.5, length(terms) + 0.5), yaxt = "n", ylab = "", pch = 19,
    main = titles[1], xlab = titles[2], sub = "in standard deviations", col = line_colours(1),
    bty = "l"
  )
  look <- utils::modifyList(look, list(...))
  do.call(graphics::plot, c(list(at$estimate, height), look))
  graphics::axis(2, seq_along(terms), terms, las = 1)
  graphics::segments(at$conf.low, height, at$conf.high, col = look$col, lwd = 2)
  graphics::abline(v = 0, lty = 3)
}

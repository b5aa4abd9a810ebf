#' @rdname iv_diagnose
#' @export
print.iv_diagnose <- function(x, digits = 3, ...) {
  refuse_unused(print_arguments)
  cat("\n\tDiagnosis of an instrumental-variable model\n\n")
  say_sizes(x)
  if (x$B > 0) say("bootstrap: ", count_of(x$B, "draw"), ", seed ", x$seed)
  strength <- stats::na.omit(as.data.frame(tidy.iv_strength(x$strength))[c("measure", "statistic")])
  brief <- c("partial_f", "cragg_donald", "effective_f", "f_tilde")
  brief <- c(brief, if (length(x$endogenous) > 1) "kp_f" else joint_measure(as.list(x$sizes)))
  strength <- strength[strength$measure %in% brief, ]
  labels <- strength_measures[strength$measure, "label"]
  say("strength: ", toString(paste(labels, format_each(strength$statistic, digits))))
  print_diagnosed_estimates(x$estimates, digits)
  print_diagnosed_tests(x, digits)
  print_diagnosed_sets(x, digits)
  cat("\n")
  for (note in diagnosis_notes(x)) say(note)
  key <- "Trust the lines marked *, and the bootstrap where there is one."
  say(paste(c(key, x$advice), collapse = " "), exdent = 0)
  invisible(x)
}

# Prints columns of text beside labels, with the heading above the labels.
print_marked <- function(heading, labels, trusted, columns) {
  labels <- format(c(heading, paste(ifelse(trusted, "*", " "), labels)))
  columns <- lapply(Map(c, names(columns), columns), format, justify = "right")
  writeLines(c("", do.call(paste, c(list(labels), unname(columns), sep = "  "))))
}

estimate_labels <- function(estimates) {
  labels <- unname(estimator_labels[estimates$estimator])
  if (length(unique(estimates$term)) > 1) paste(labels, estimates$term) else labels
}

print_diagnosed_estimates <- function(estimates, digits) {
  print_marked("Estimates", estimate_labels(estimates), estimates$trusted, list(
    estimate = format_each(estimates$estimate, digits + 1),
    std.error = format_each(estimates$std.error, digits + 1), errors = estimates$vcov
  ))
}

print_diagnosed_tests <- function(x, digits) {
  table <- x$table
  if (nrow(table) == 0) {
    return()
  }
  null <- c(
    exogeneity = "exogenous", overidentification = "valid",
    coefficient = paste("beta =", toString(format_each(x$null.value, digits), 12))
  )
  as_text <- function(p) ifelse(is.na(p), "", vapply(p, format.pval, "", digits = digits))
  bootstrap <- as_text(table$p.bootstrap)
  none <- table$p.bootstrap %in% 0
  bootstrap[none] <- paste0("< 1/", x$B - table$failed[none])
  columns <- list(
    null = unname(null[table$question]), value = format_each(table$value, digits + 1),
    "p asymptotic" = as_text(table$p.asymptotic), "p bootstrap" = bootstrap
  )
  if (x$B == 0) columns[["p bootstrap"]] <- NULL
  print_marked("Tests", test_catalogue()[table$test, "label"], table$trusted, columns)
}

print_diagnosed_sets <- function(x, digits) {
  tests <- unique(x$sets$test)
  if (length(tests) == 0) {
    return()
  }
  references <- unique(x$sets$reference)
  column <- function(reference) {
    vapply(tests, FUN.VALUE = "", function(test) {
      set <- set_of(x$sets[x$sets$test == test & x$sets$reference == reference, ])
      pieces <- if (NROW(set) > 0) format_pieces(set, digits) else if (!is.null(set)) "empty"
      paste(pieces, collapse = " U ")
    })
  }
  print_marked(
    paste(format_percent(1 - x$alpha), "confidence sets"), test_catalogue()[tests, "label"],
    tests %in% x$sets$test[x$sets$trusted], lapply(stats::setNames(nm = references), column)
  )
}

# Steps that were skipped for one reason share a line, which leaves out the refusal's way out.
diagnosis_notes <- function(x) {
  tests <- test_catalogue()
  labels <- c(estimator_labels, stats::setNames(tests$label, tests$test))
  reasons <- sub("^([^\n]*)\n([^\n]*).*", "\\1 \\2", x$skipped)
  skipped <- split(labels[names(x$skipped)], factor(reasons, unique(reasons)))
  failed <- x$table[x$table$failed > 0, ]
  c(
    sprintf("Skipped %s: %s", vapply(skipped, toString, ""), names(skipped)),
    x[["notes"]], sprintf("%s: %d of the draws failed.", labels[failed$test], failed$failed),
    if (length(x$jackknife_dropped) > 0) {
      rows <- count_of(length(x$jackknife_dropped), "row")
      paste("Jackknife methods drop", rows, "of leverage one.")
    }
  )
}

#' @rdname iv_diagnose
#' @export
tidy.iv_diagnose <- function(x, component = "tests", ...) {
  refuse_unused(tidy_arguments, idle_in_test_tables())
  switch(check_choice(component, "component", c("tests", "estimates", "sets", "strength")),
    tests = as_tidy(x$table),
    estimates = as_tidy(x$estimates),
    sets = as_tidy(x$sets),
    strength = tidy.iv_strength(x$strength)
  )
}

#' @rdname iv_diagnose
#' @export
plot.iv_diagnose <- function(x, ...) {
  refuse_unused(plot_arguments())
  bars <- diagnosis_bars(x)
  labels <- unique(bars$label)
  height <- length(labels) + 1 - match(bars$label, labels)
  ends <- c(bars$lower, bars$upper, bars$estimate)
  look <- list(
    xlim = range(ends[is.finite(ends)]), ylim = c(0.5, length(labels) + 0.5), yaxt = "n", ylab = "",
    xlab = paste("Coefficient of", toString(x$endogenous, 60)), pch = 19, col = bars$colour,
    main = paste(format_percent(1 - x$alpha), "sets; trusted in black")
  )
  margins <- graphics::par("mai")
  margins[2] <- max(graphics::strwidth(labels, "inches", cex = 0.85)) + 0.35
  old <- graphics::par(mai = margins)
  on.exit(graphics::par(old))
  do.call(graphics::plot, c(list(bars$estimate, height), utils::modifyList(look, list(...))))
  graphics::axis(2, rev(seq_along(labels)), labels, las = 1, cex.axis = 0.85)
  edges <- range(graphics::par("usr")[1:2])
  graphics::segments(
    pmax(bars$lower, edges[1]), height, pmin(bars$upper, edges[2]), col = bars$colour, lwd = 2
  )
  graphics::abline(v = unique(x$null.value), lty = 3)
  invisible(x)
}

# Wald intervals about the estimates, then each test's set: the bootstrap's, if it has one.
diagnosis_bars <- function(x) {
  estimates <- x$estimates
  degrees <- t_degrees(x$sizes[["clusters"]] * (estimates$vcov == "cluster"), Inf)
  half <- stats::qt(1 - x$alpha / 2, degrees) * estimates$std.error
  bootstrapped <- x$sets$test[x$sets$reference == "bootstrap"]
  sets <- x$sets[x$sets$reference == "bootstrap" | !x$sets$test %in% bootstrapped, ]
  data.frame(
    label = c(
      estimate_labels(estimates),
      paste0(test_catalogue()[sets$test, "label"], ifelse(is.na(sets$lower), " (empty)", ""))
    ),
    estimate = c(estimates$estimate, rep(NA, nrow(sets))),
    lower = c(estimates$estimate - half, sets$lower),
    upper = c(estimates$estimate + half, sets$upper),
    colour = ifelse(c(estimates$trusted, sets$trusted), "black", "grey60")
  )
}

# The text of iv_table(), which the console and every file show alike.

# A matrix of `cells` whose row names are the labels, the rows that are `headings`, the row where
# the `foot` starts, and the `notes`.
table_text <- function(x, digits) {
  reasons <- unique(unlist(lapply(x$columns, `[[`, "skipped"), use.names = FALSE))
  marks <- sprintf("[%s]", make.unique(rep_len(letters, length(reasons)), ""))
  x$columns <- lapply(x$columns, function(column) {
    column$none <- as.list(column$skipped)
    column$none[] <- paste("none", marks[match(column$skipped, reasons)])
    column
  })
  panels <- Filter(length, lapply(table_panels, panel_lines, x, digits))
  head <- table_line(x, "Dependent variable", function(column) column$response)
  cells <- do.call(rbind, c(list(head), panels, list(foot_lines(x))))
  starts <- 2 + cumsum(c(0, vapply(panels, nrow, 0L)))
  used <- paste("none", marks) %in% cells
  list(
    cells = cells, headings = utils::head(starts, -1), foot = starts[length(starts)],
    notes = c(x$note, paste(marks, reasons)[used], x$notes)
  )
}

# One row of text, or NULL if no column has any. `cell` gives that of a column, or NULL.
table_line <- function(x, label, cell) {
  cells <- vapply(x$columns, function(column) c(cell(column), "")[1], "")
  if (any(nzchar(cells))) matrix(cells, 1, dimnames = list(label, names(cells)))
}

panel_lines <- function(panel, x, digits) {
  rows <- x$table[x$table$panel == panel, ]
  several <- panel == "First stage" && length(unique(rows$response)) > 1
  labels <- if (several) paste(rows$response, "on", rows$term) else rows$term
  blocks <- lapply(unique(labels), function(label) {
    estimate_lines(x, rows[labels == label, ], label, digits)
  })
  none <- function(column) column$none[[panel]]
  heading <- table_line(x, panel, none)
  if (length(blocks) > 0 && is.null(heading)) {
    heading <- matrix("", 1, length(x$columns), dimnames = list(panel, names(x$columns)))
  }
  do.call(rbind, c(list(heading), blocks))
}

# The lines of one coefficient, of which `rows` has a row for each column that estimates it.
estimate_lines <- function(x, rows, label, digits) {
  x$columns <- Map(function(column, name) {
    row <- rows[rows$model == name, ]
    if (nrow(row) > 0) c(column, list(row = row, is_main = row$panel == column$panel))
  }, x$columns, names(x$columns))
  line <- function(label, cell) table_line(x, label, function(own) if (!is.null(own)) cell(own))
  main_line <- function(label, cell) line(label, function(own) if (own$is_main) cell(own))
  number <- function(value, own) format_beside(value, own$row$std.error, digits)
  pieces <- function(own) {
    set <- own$sets[[own$row$term]]
    if (is.null(set)) own$none$set else set_pieces(set, function(end) number(end, own))
  }
  most <- max(1, unlist(lapply(x$columns, function(own) vapply(own$sets, NROW, 0L))))
  set_labels <- c(paste0("  ", format_percent(1 - x$alpha), " confidence set"), character(most - 1))
  drawn <- any(rows$draws > 0)
  do.call(rbind, c(
    list(
      line(label, function(own) number(own$row$estimate, own)),
      line("", function(own) sprintf("(%s)", number(own$row$std.error, own))),
      line(if (drawn) "  Bootstrap p-value" else "  Asymptotic p-value", function(own) {
        p_cell(own$row, drawn) %||% own$none[[paste(own$row$panel, "p")]]
      }),
      main_line("  Step-down p-value", function(own) {
        p_cell(list(p.value = own$row$p.adjusted, draws = x$stepdown_draws)) %||% own$none$stepdown
      })
    ),
    lapply(seq_len(most), function(at) {
      main_line(set_labels[at], function(own) stats::na.omit(pieces(own)[at]))
    }),
    list(main_line("  p-value of its test", function(own) {
      if (own$panel == "IV") p_cell(own$tests[[own$row$term]])
    }))
  ))
}

# `digits` decimals, or as many as show two digits of the error.
format_beside <- function(value, error, digits) {
  needed <- if (isTRUE(error > 0)) 1 - floor(log10(error)) else 0
  if (needed > max(8, digits) || isTRUE(abs(value) >= 1e9)) {
    return(trimws(formatC(value, digits = max(1, digits), format = "g")))
  }
  trimws(formatC(value, digits = max(digits, needed), format = "f"))
}

# A piece to a line keeps the columns narrow.
set_pieces <- function(set, number) {
  if (nrow(set) == 0) {
    return("empty")
  }
  ends <- matrix(vapply(set, number, ""), ncol = 2)
  open <- is.infinite(set)
  paste0(
    ifelse(seq_len(nrow(set)) > 1, "U ", ""), ifelse(open[, 1], "(", "["), ends[, 1], ", ",
    ends[, 2], ifelse(open[, 2], ")", "]")
  )
}

# In a line that is `drawn`, a p-value without draws says so.
p_cell <- function(test, drawn = FALSE) {
  if (!is.null(test) && !is.na(test$p.value)) {
    text <- format_p(test$p.value, draws = nonzero_or_na(test$draws))
    if (drawn && test$draws == 0) paste(text, "(asymptotic)") else text
  }
}

foot_lines <- function(x) {
  gathered <- function(read) unique(unlist(lapply(x$columns, read), use.names = FALSE))
  line <- function(label, cell) table_line(x, label, cell)
  statistic <- function(value) if (length(value) > 0) table_number(value, 1)
  effects <- lapply(gathered(function(own) own$effects), function(effect) {
    line(paste("Fixed effects:", effect), function(own) if (effect %in% own$effects) "yes" else "no")
  })
  do.call(rbind, c(
    list(if (length(setdiff(gathered(function(own) own$estimator), c("OLS", "2SLS"))) > 0) {
      line("Estimator", function(own) own$estimator)
    }),
    list(line("First-stage F", function(own) {
      (if (length(own[["f"]]) == 1) statistic(own$f)) %||% own$none[["F"]]
    })),
    lapply(gathered(function(own) if (length(own[["f"]]) > 1) names(own$f)), function(term) {
      line(paste("First-stage F of", term), function(own) {
        if (length(own[["f"]]) > 1) statistic(own$f[term])
      })
    }),
    list(
      line("Leave-out F", function(own) statistic(own$leave_out_f)),
      line("Strength of instruments", function(own) own$verdict),
      line("Overidentification p-value", validity_cell),
      line("Instruments", function(own) if (own$panel == "IV") format_count(own$instruments)),
      line("Observations", function(own) format_count(own$nobs)),
      line("Clusters", function(own) if (length(own$clusters) > 0) describe_ways(own$clusters))
    ),
    effects
  ))
}

validity_cell <- function(column) {
  if (column$panel == "IV") {
    p_cell(column$validity, TRUE) %||% column$none$validity %||% "just identified"
  }
}

#' @rdname iv_table
#' @export
print.iv_table <- function(x, digits = x$digits, ...) {
  refuse_unused(print_arguments)
  text <- table_text(x, check_decimals(digits %||% x$digits))
  cells <- shortened(text$cells)
  dimnames(cells) <- lapply(dimnames(cells), shortened)
  for (block in column_blocks(cells)) print_block(cells[, block, drop = FALSE], text)
  for (note in text$notes) say(note, exdent = 0)
  invisible(x)
}

# The columns that fit side by side in the console.
column_blocks <- function(cells) {
  room <- getOption("width") - max(nchar(rownames(cells), "width"))
  widths <- 2 + apply(nchar(rbind(colnames(cells), cells), "width"), 2, max)
  block <- rep(1, length(widths))
  for (at in seq_along(widths)[-1]) {
    taken <- sum(widths[seq_len(at - 1)][block[seq_len(at - 1)] == block[at - 1]])
    block[at] <- block[at - 1] + (taken + widths[at] > room)
  }
  split(seq_along(widths), block)
}

# Leaves out the lines that only other blocks fill, and a panel that has none left.
print_block <- function(cells, text) {
  panel <- findInterval(seq_len(nrow(cells)), c(text$headings, text$foot))
  filled <- rowSums(cells != "") > 0
  shown <- filled | (seq_along(panel) %in% text$headings & panel %in% panel[filled])
  columns <- apply(rbind(colnames(cells), cells[shown, , drop = FALSE]), 2, format, justify = "right")
  lines <- paste(format(c("", rownames(cells)[shown])), apply(columns, 1, paste, collapse = "  "),
                 sep = "  ")
  gaps <- ifelse(diff(c(0, 0, panel[shown])) > 0, "\n", "")
  writeLines(c(paste0(gaps, sub(" +$", "", lines)), ""))
}

# Only the console cuts labels, and in the middle, as those of an interaction differ at the end.
shortened <- function(text, most = 36) {
  long <- nchar(text) > most
  end <- substring(text[long], nchar(text[long]) - most / 2 + 3)
  replace(text, which(long), paste0(substr(text[long], 1, most / 2 - 1), "...", end))
}

#' @rdname iv_table
#' @export
as.data.frame.iv_table <- function(x, row.names = NULL, # nolint: object_name_linter.
                                   optional = FALSE, ...) {
  refuse_unused("stringsAsFactors")
  as.data.frame(x$table, row.names = row.names)
}

#' @rdname iv_table
#' @export
tidy.iv_table <- function(x, ...) {
  refuse_unused(idle = list(conf.int = TRUE))
  as_tidy(x$table)
}

#' @rdname iv_table
#' @export
glance.iv_table <- function(x, ...) {
  refuse_unused()
  as_tidy(table_foot(x))
}

table_foot <- function(x) {
  each <- function(read, none) {
    vapply(x$columns, function(own) c(read(own), none)[1], none, USE.NAMES = FALSE)
  }
  data.frame(
    model = names(x$columns), estimator = each(function(own) own$estimator, NA_character_),
    first.stage.f = each(function(own) if (!is.null(own[["f"]])) min(own$f), NA_real_),
    leave.out.f = each(function(own) own$leave_out_f, NA_real_),
    strength = each(function(own) own$verdict, NA_character_),
    overid.test = each(function(own) own$validity$test, NA_character_),
    overid.statistic = each(function(own) own$validity$statistic, NA_real_),
    overid.p.value = each(function(own) own$validity$p.value, NA_real_),
    instruments = each(function(own) own$instruments, NA_integer_), nobs = x$nobs,
    nclusters = each(function(own) sort(own$clusters), NA_integer_)
  )
}

#' @rdname iv_table
#' @export
confint.iv_table <- function(object, parm, level = 1 - object$alpha, ...) {
  refuse_unused()
  if (!isTRUE(all.equal(1 - check_probability(level, "level"), object$alpha))) {
    refuse(
      sprintf("`level` must be that of the table, %s.", format(1 - object$alpha)),
      sprintf("Run `iv_table()` again with `alpha = %s`.", format(1 - level))
    )
  }
  names <- names(object$columns)
  if (missing(parm)) parm <- names
  known <- if (is.numeric(parm)) seq_along(names) else if (is.character(parm)) names
  holds <- length(parm) > 0 && all(parm %in% known)
  check_that(holds, "parm", paste("among the columns,", quote_names(names)), parm)
  columns <- object$columns[parm]
  unadvised <- names(Filter(function(column) "set" %in% names(column$skipped), columns))
  if (length(unadvised) > 0) {
    inform("No set is advised for ", quote_names(unadvised), ", so it is the whole line.")
  }
  lapply(columns, column_set)
}

# As confint() of a diagnosis gives it.
column_set <- function(column) {
  terms <- union(names(column$sets), if ("set" %in% names(column$skipped)) column$terms)
  sets <- lapply(terms, function(term) column$sets[[term]] %||% as_set(c(-Inf, Inf)))
  set <- do.call(rbind, sets)
  if (length(terms) > 1) rownames(set) <- rep(terms, vapply(sets, nrow, 0L))
  set
}

#' @rdname iv_table
#' @export
plot.iv_table <- function(x, ...) {
  refuse_unused(plot_arguments())
  panels <- vapply(x$columns, `[[`, "", "panel")
  main <- x$table[x$table$panel == panels[x$table$model], ]
  sets <- Map(function(model, term) x$columns[[model]]$sets[[term]], main$model, main$term)
  ols <- x$table[x$table$panel == "OLS", ]
  ols <- ols$estimate[match(paste(main$model, main$term), paste(ols$model, ols$term))]
  iv <- replace(main$estimate, main$panel != "IV", NA)
  several <- length(unique(main$term)) > 1
  labels <- paste0(
    shortened(if (several) paste0(main$model, ": ", main$term) else main$model),
    vapply(sets, function(set) if (is.null(set)) " (no set)" else strrep(" (empty)", !nrow(set)), "")
  )
  local_par(mai = label_margins(labels))
  ends <- c(0, iv, ols, unlist(sets))
  plot_lines(labels, list(
    xlim = grDevices::extendrange(ends[is.finite(ends)], f = 0.08),
    xlab = if (several) "Coefficient" else paste("Coefficient of", main$term[1]),
    main = paste("Estimates with", format_percent(1 - x$alpha), "confidence sets")
  ), ...)
  graphics::abline(v = 0, lty = 3)
  colours <- c(line_colours(1), observed_colour)
  for (at in seq_along(sets)) draw_set(sets[[at]], at, colours[1 + (main$panel[at] != "IV")])
  graphics::points(iv, seq_along(iv), pch = 16, col = colours[1], cex = 1.3)
  graphics::points(ols, seq_along(iv), pch = 1, col = colours[2], cex = 1.3)
  shown <- c(any(!is.na(iv)), any(!is.na(ols)))
  key_above(c("IV", "OLS")[shown], pch = c(16, 1)[shown], col = colours[shown])
  invisible(x)
}

draw_set <- function(set, height, colour) {
  edges <- range(graphics::par("usr")[1:2])
  for (at in seq_len(NROW(set))) {
    ends <- pmin(pmax(set[at, ], edges[1]), edges[2])
    if (ends[1] < ends[2]) {
      open <- sum(1:2 * is.infinite(set[at, ]))
      graphics::segments(ends[1], height, ends[2], lwd = 2, col = colour)
      if (open > 0) {
        graphics::arrows(ends[1], height, ends[2], code = open, length = 0.08, lwd = 2, col = colour)
      }
    }
  }
}

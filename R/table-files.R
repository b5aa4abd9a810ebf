# Hands the text of iv_table() to tinytable, which renders it.

table_formats <- c("tex", "html", "docx", "md", "typ")

tinytable_arguments <- c("caption", "notes", "width", "height", "theme")

# Before any draw, so that a slip costs no time. `passed` has the names in `...`.
check_table_files <- function(output, passed) {
  for (name in setdiff(passed, tinytable_arguments)) {
    refuse(
      if (nzchar(name)) sprintf("`iv_table()` has no `%s`.", name) else "Name each further argument.",
      sprintf("For a file it passes on %s.", quote_names(tinytable_arguments)),
      "Clusters, weights and errors are those of each fit."
    )
  }
  if (is.null(output)) {
    if (length(passed) > 0) refuse(sprintf("`%s` needs a file as `output`.", passed[1]))
    return(invisible())
  }
  holds <- is.character(output) && length(output) > 0 &&
    all(tolower(tools::file_ext(output)) %in% table_formats)
  if (!holds) {
    refuse(
      sprintf("`output` must name files that end in one of %s.", toString(paste0(".", table_formats))),
      sprintf("It is %s.", describe_value(output)),
      "`tinytable::tt()` of the result gives a table to show in a document."
    )
  }
  for (path in output) check_table_file(path)
}

check_table_file <- function(path) {
  rule <- paste(quote_path(path), "could not be written.")
  if (dir.exists(path)) refuse(rule, "It is a folder.")
  if (!dir.exists(dirname(path))) refuse(rule, "Its folder does not exist; create it first.")
  if (!has_package("tinytable")) refuse(rule, "Install the tinytable package, which renders it.")
  is_word <- tolower(tools::file_ext(path)) == "docx"
  if (is_word && !(has_package("rmarkdown") && rmarkdown::pandoc_available())) {
    refuse(rule, "A Word file needs the rmarkdown package and Pandoc.")
  }
}

has_package <- function(name) requireNamespace(name, quietly = TRUE)

#' @rdname iv_table
#' @exportS3Method tinytable::tt
tt.iv_table <- function(x, digits = x$digits, ...) { # nolint: object_name_linter.
  refuse_unused(tinytable_arguments)
  rendered_table(table_text(x, check_decimals(digits)), ...)
}

rendered_table <- function(text, ..., notes = NULL) {
  labels <- rownames(text$cells)
  frame <- data.frame(trimws(labels), unname(text$cells))
  names(frame) <- c(" ", colnames(text$cells))
  notes <- plain_notes(text, notes)
  table <- tinytable::tt(frame, ..., notes = if (length(notes) > 0) notes)
  for (output in c("html", "typst")) {
    table <- tinytable::format_tt(table, escape = TRUE, output = output)
  }
  table <- tinytable::format_tt(table, fn = latex_text, output = "latex")
  table <- tinytable::format_tt(table, fn = markdown_text, output = "markdown")
  table <- tinytable::style_tt(table, j = seq_along(frame)[-1], align = "c")
  table <- tinytable::style_tt(table, i = text$headings, j = 1, bold = TRUE)
  table <- tinytable::style_tt(table, i = which(startsWith(labels, " ")), j = 1, indent = 1)
  tinytable::style_tt(table, i = c(text$headings, text$foot) - 1, line = "b", line_width = 0.03)
}

# tinytable leaves the signs that LaTeX's usual font prints as others.
latex_text <- function(text) {
  if (length(text) > 0) text <- tinytable::format_tt(text, escape = "latex")
  signs <- c("<" = "\\textless{}", ">" = "\\textgreater{}", "|" = "\\textbar{}")
  for (sign in names(signs)) text <- gsub(sign, signs[[sign]], text, fixed = TRUE)
  text
}

# tinytable escapes no Markdown. A cell such as "(1)" would open a list.
markdown_text <- function(text) {
  text <- gsub("([][\\\\`*_<>&$|~^#@])", "\\\\\\1", text)
  sub("^(\\(?[[:alnum:]]+)([.)])( |$)", "\\1\\\\\\2\\3", text)
}

write_table <- function(x, path, ...) {
  format <- tolower(tools::file_ext(path))
  draft <- tempfile(fileext = paste0(".", format))
  on.exit(unlink(draft))
  # tinytable draws the identifiers of HTML at random.
  local_generator()
  save <- if (format == "docx") save_word else save_rendered
  or_refuse(save(table_text(x, x$digits), draft, ...), paste(quote_path(path), "could not be made."))
  write_bytes(readBin(draft, "raw", file.size(draft)), path)
}

save_rendered <- function(text, path, ...) tinytable::save_tt(rendered_table(text, ...), path)

# The notes follow as paragraphs, since older Pandoc would squeeze them into the first column.
save_word <- function(text, path, ..., notes = NULL) {
  markdown <- tempfile(fileext = ".md")
  on.exit(unlink(markdown))
  table <- save_rendered(replace(text, "notes", list(NULL)), "markdown", ...)
  notes <- markdown_text(unlist(plain_notes(text, notes)))
  writeLines(enc2utf8(paste0(c(table, notes), "\n")), markdown, useBytes = TRUE)
  rmarkdown::pandoc_convert(markdown, "docx", "markdown", path)
}

plain_notes <- function(text, own) c(as.list(gsub("`", "", text$notes, fixed = TRUE)), as.list(own))

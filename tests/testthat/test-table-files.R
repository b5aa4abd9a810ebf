skip_if_not_installed("tinytable")

label <- "a_b_ 5% & <i>c</i>"

# Has the label as a column's name, a coefficient, a caption, and in the notes.
write_labelled <- function(extension, ..., frame = parent.frame()) {
  d <- clean_data()
  x <- matrix(d$x, dimnames = list(NULL, label))
  fits <- list(iv_fit(iv_matrices(d$y, x, d$z1), vcov = "HC0"), iv_fit(clean_formula, d))
  path <- withr::local_tempfile(fileext = extension, .local_envir = frame)
  iv_table(stats::setNames(fits, c(label, "")), output = path, B = 19, seed = 1, caption = label, ...)
  path
}

expect_text <- function(lines, escaped) {
  text <- gsub("\\s+", " ", paste(lines, collapse = " "))
  # The caption, the column, two panels, and the notes.
  expect_gte(sum(gregexpr(escaped, text, fixed = TRUE)[[1]] > 0), 5)
}

test_that("labels stay text in LaTeX", {
  lines <- readLines(write_labelled(".tex"))
  expect_text(lines, r"(a\_b\_ 5\% \& \textless{}i\textgreater{}c\textless{}/i\textgreater{})")
  expect_false(any(grepl(r"([^\\]_|<|[0-9]%)", lines)))
})

test_that("labels stay text in HTML, and the caller's random numbers are left alone", {
  withr::local_seed(1)
  before <- .Random.seed
  lines <- readLines(write_labelled(".html", notes = "Our own note."))
  expect_identical(.Random.seed, before)
  expect_text(lines, "a_b_ 5% &amp; &lt;i&gt;c&lt;/i&gt;")
  expect_match(lines, "Our own note.", fixed = TRUE, all = FALSE)
})

test_that("labels stay text in Markdown and Word", {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  for (extension in c(".md", ".docx")) {
    html <- withr::local_tempfile(fileext = ".html")
    rmarkdown::pandoc_convert(write_labelled(extension), "html", output = html)
    expect_text(readLines(html), "a_b_ 5% &amp; &lt;i&gt;c&lt;/i&gt;")
    expect_false(any(grepl("<ol|<em>", readLines(html))))
  }
})

test_that("tinytable gets the cells of the console", {
  table <- iv_table(iv_fit(clean_formula, clean_data()), B = 19, seed = 1)
  markdown <- tinytable::save_tt(tinytable::tt(table), "markdown")
  for (cell in markdown_text(table_text(table, 3)$cells)) expect_match(markdown, cell, fixed = TRUE)
})

test_that("a table that cannot be made leaves the old file", {
  path <- withr::local_tempfile(fileext = ".tex", lines = "old")
  fit <- iv_fit(clean_formula, clean_data())
  expect_refusal(iv_table(fit, output = path, B = 0, width = "wide"), "could not be made")
  expect_identical(readLines(path), "old")
  expect_invisible(iv_table(fit, output = path, B = 0))
  expect_match(readLines(path), "Reduced form", all = FALSE)
})

# What is wrong with a built site: site_faults() gives a line for each fault. It needs no network,
# so links to other sites are not followed.

texts <- function(html, path) xml2::xml_text(xml2::xml_find_all(html, path))

# LaTeX that a reader would see. Code may show some, and MathML keeps its source in an annotation.
raw_latex <- function(html) {
  hidden <- paste0("ancestor::", c("code", "pre", "script", "style", "annotation"))
  prose <- texts(html, sprintf("//body//text()[not(%s)]", paste(hidden, collapse = " or ")))
  marks <- c(
    command = "\\\\[[:alpha:]([]", script = "[_^][{]", display = "[$][$]",
    inline = "[$][^$[:space:]]([^$]*[^$[:space:]])?[$](?![0-9])"
  )
  pattern <- sprintf("(%s).{0,30}", paste(marks, collapse = "|"))
  unlist(regmatches(prose, gregexpr(pattern, prose, perl = TRUE)))
}

is_remote <- function(link) grepl("^(https?://|//|mailto:|data:)", link)

# Whether a local link on `page` reaches a file of the site and, if it names one, an anchor there.
leads_on <- function(link, page, site, anchors) {
  path <- URLdecode(sub("[?#].*", "", link))
  anchor <- URLdecode(sub("^[^#]*#?", "", link))
  target <- if (nzchar(path)) file.path(dirname(page), path) else page
  if (dir.exists(target)) target <- file.path(target, "index.html")
  target <- normalizePath(target, mustWork = FALSE)
  # The site may be read from any folder, so a link must be relative and stay inside it.
  inside <- grepl("^[^/]", link) && startsWith(target, paste0(site, "/"))
  inside && file.exists(target) && anchor %in% c("", anchors[[target]])
}

page_faults <- function(html, page, site, anchors) {
  loaded <- texts(html, "//*/@src | //link[@rel = 'stylesheet']/@href")
  links <- unique(c(loaded, texts(html, "//a/@href")))
  local <- links[!is_remote(links)]
  broken <- c(
    local[!vapply(local, leads_on, NA, page, site, anchors)],
    # Where pkgdown does not find a topic of ours, it guesses at this address.
    grep("rdrr.io/pkg/econboot/", links, fixed = TRUE, value = TRUE)
  )
  found <- c(
    sprintf("an example fails: %s", texts(html, "//span[contains(@class, 'r-err')]")),
    sprintf("loads from elsewhere: %s", grep("^(https?:)?//", loaded, value = TRUE)),
    sprintf("broken link: %s", broken),
    sprintf("raw LaTeX: %s", raw_latex(html))
  )
  sprintf("%s: %s", substring(page, nchar(site) + 2), unique(found))
}

site_faults <- function(site) {
  site <- normalizePath(site, mustWork = TRUE)
  pages <- list.files(site, "[.]html$", recursive = TRUE, full.names = TRUE)
  stopifnot(length(pages) > 0)
  html <- sapply(pages, xml2::read_html, encoding = "UTF-8", simplify = FALSE)
  anchors <- lapply(html, texts, "//*/@id | //a/@name")
  unlist(Map(page_faults, html, pages, site, list(anchors)), use.names = FALSE)
}

# Tests the check itself, on a page for each kind of fault and for each of their lookalikes.
check_site_faults <- function() {
  site <- tempfile("faults")
  dir.create(site)
  on.exit(unlink(site, recursive = TRUE))
  link <- function(...) sprintf("<a href='%s'>link</a>", c(...))
  bad <- c(
    "\\(x\\)", "\\[y\\]", "$$a + b$$", "$z$", "\\beta", "x_{t}", link("gone.html", "#gone", ".."),
    link("other.html#gone", "/index.html", ""), "<img src='gone.png'>",
    "<script src='https://example.org/a.js'></script>", "<span class='r-err'>Error</span>"
  )
  good <- c(
    "<code>\\(x) a$b$c</code>", "from $5 to $10", "<math><annotation>\\beta</annotation></math>",
    link("other.html#here", "#", "./", "https://example.org")
  )
  writeLines("<h2 id='here'>Here</h2>", file.path(site, "other.html"))
  count <- function(line) {
    writeLines(sprintf("<body><p>%s</p></body>", line), file.path(site, "index.html"))
    length(site_faults(site))
  }
  wrong <- c(bad[vapply(bad, count, 0) == 0], good[vapply(good, count, 0) > 0])
  if (length(wrong) > 0) stop("The site's check misjudges: ", toString(wrong))
}

# Builds the pkgdown site without a network, from the top folder. The package must be installed.
# With --no-examples, the help pages show their examples without running them.
site <- file.path(getwd(), ".build", "site")
source <- tempfile("site")
unlink(site, recursive = TRUE)

# pkgdown has no offline mode. These would fetch scripts, and look for other packages' sites.
nothing <- function(...) NULL
for (name in c("external_dependencies", "cran_link")) assignInNamespace(name, nothing, "pkgdown")
assignInNamespace("remote_metadata_slow", nothing, "downlit")

copy <- function(from, to) {
  for (folder in unique(dirname(to))) dir.create(folder, FALSE, recursive = TRUE)
  stopifnot(file.copy(from, to, overwrite = TRUE))
}

# pkgdown renders the Markdown files of the top folder alone, so the others move there.
pages <- c("README.md", "java/README.md", list.files("inst", "[.]md$", recursive = TRUE,
                                                     full.names = TRUE))
page_name <- function(path) gsub("/", "-", sub("^inst/", "", sub("/README", "", path)))

# Where a link from `page` leads on the site. A file that is no page is copied as it is.
site_link <- function(target, page) {
  path <- sub("^[.]/", "", file.path(dirname(page), target))
  if (path %in% pages) {
    return(sub("md$", "html", page_name(path)))
  }
  if (startsWith(path, "vignettes/")) {
    return(file.path("articles", sub("Rmd$", "html", basename(path))))
  }
  if (path == "NEWS.md") {
    return("news/index.html")
  }
  if (!startsWith(path, "man/figures/")) copy(path, file.path(source, "pkgdown", "assets", path))
  path
}

files <- list.files(c("R", "man", "inst", "vignettes"), recursive = TRUE, full.names = TRUE)
files <- c(files, "DESCRIPTION", "NAMESPACE", "NEWS.md", "LICENSE", "_pkgdown.yml")
copy(files, file.path(source, files))
copy("tools/support/site.js", file.path(source, "pkgdown", "assets", "pkgdown.js"))
for (page in pages) {
  text <- readLines(page, encoding = "UTF-8")
  links <- gregexpr("(?<=\\]\\()[^):#]+(?=[)#])", text, perl = TRUE)
  regmatches(text, links) <- lapply(regmatches(text, links), vapply, site_link, "", page)
  writeLines(text, file.path(source, page_name(page)))
}

offline <- list(destination = site, navbar = list(structure = list(right = list())))
pkgdown::build_site(
  source, examples = !"--no-examples" %in% commandArgs(TRUE), override = offline,
  new_process = FALSE, install = FALSE, preview = FALSE
)

# No example may fail, no page may load anything from elsewhere, and every local link must lead on.
faults <- function(page) {
  html <- xml2::read_html(page)
  find <- function(path) xml2::xml_text(xml2::xml_find_all(html, path))
  loaded <- find("//*/@src | //link[@rel = 'stylesheet']/@href")
  local <- sub("#.*", "", grep(":|^#", c(loaded, find("//a/@href")), value = TRUE, invert = TRUE))
  found <- c(
    grep("^(https?:)?//", loaded, value = TRUE), find("//span[contains(@class, 'r-err')]"),
    local[!file.exists(file.path(dirname(page), local))]
  )
  sprintf("%s: %s", page, unique(found))
}
found <- unlist(lapply(list.files(site, "[.]html$", recursive = TRUE, full.names = TRUE), faults))
if (length(found) > 0) stop(paste(c("The site has faults:", found), collapse = "\n"))
cat("The site is at", file.path(site, "index.html"), "\n")

# Builds the pkgdown site without a network, from the top folder. The package must be installed.
# With --no-examples, the help pages show their examples without running them.
source("tools/support/site-faults.R")
check_site_faults()

site <- file.path(getwd(), ".build", "site")
source <- tempfile("site")
unlink(site, recursive = TRUE)

# pkgdown has no offline mode. These would fetch scripts, and look for other packages' sites.
nothing <- function(...) NULL
for (name in c("external_dependencies", "cran_link")) assignInNamespace(name, nothing, "pkgdown")
assignInNamespace("remote_metadata_slow", nothing, "downlit")

# Under `math-rendering: mathml` pkgdown converts the formulas of Markdown alone. Those of the help
# it leaves as LaTeX, for a script that it does not load. So Pandoc converts them here.
mathml <- function(mark) {
  function(x, ...) {
    latex <- trimws(gsub("\\s+", " ", paste(unlist(x[[1]]), collapse = "")))
    options <- c("--from=markdown", "--to=html", "--mathml", "--wrap=none", "--quiet")
    html <- system2(rmarkdown::pandoc_exec(), options, TRUE, input = paste0(mark, latex, mark))
    gsub("</?p>", "", paste(html, collapse = " "))
  }
}
assignInNamespace("as_html.tag_eqn", mathml("$"), "pkgdown")
assignInNamespace("as_html.tag_deqn", mathml("$$"), "pkgdown")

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

found <- site_faults(site)
if (length(found) > 0) {
  writeLines(found, stderr())
  stop("The site has ", length(found), " faults, which are listed above.")
}
cat("The site is at", file.path(site, "index.html"), "\n")

# What a user's functions take from outside themselves. Workers need it, and a checkpoint is valid
# only while it stays the same.

# Returns the `globals` and attached `packages` that a worker lacks, and the objects that are
# `decisive` for the rates, wherever they are.
needs_of <- function(functions) {
  needs <- new.env()
  visit_functions(functions, needs)
  attached <- rev(sub("^package:", "", search()))
  list(
    globals = needs$globals, packages = intersect(attached, needs$packages),
    decisive = needs$decisive
  )
}

visit_functions <- function(value, needs) {
  if (is.list(value)) {
    for (entry in Filter(is.recursive, unclass(value))) visit_functions(entry, needs)
  } else if (inherits(value, "formula")) {
    visit_names(value, environment(value) %||% baseenv(), needs)
  } else if (typeof(value) == "closure" && !isNamespace(environment(value))) {
    visit_names(function_code(value), environment(value), needs)
  }
}

function_code <- function(f) call("function", formals(f), body(f))

visit_names <- function(code, scope, needs) {
  if (any(vapply(needs$seen, identical, NA, list(code, scope)))) {
    return()
  }
  needs$seen <- c(needs$seen, list(list(code, scope)))
  uses <- free_names(code)
  for (at in seq_along(uses)) visit_name(names(uses)[at], uses[[at]], scope, needs)
}

visit_name <- function(name, use, scope, needs) {
  mode <- if (use == "call") "function" else "any"
  # An argument that was never given has no value.
  found <- tryCatch(locate_name(name, mode, scope), error = function(error) NULL)
  place <- if (is.null(found)) "base" else environmentName(found$home)
  if (startsWith(place, "package:")) needs$packages <- c(needs$packages, substring(place, 9))
  if (grepl("^(base$|package:|imports:)", place) || isNamespace(found$home)) {
    return()
  }
  entry <- stats::setNames(list(found$value), name)
  if (found$global) needs$globals[name] <- entry
  # A longer variable in a formula is most likely a column of the sample.
  is_column <- use == "formula" && length(found$value) != 1
  if (use != "counter" && !is_column) needs$decisive <- c(needs$decisive, entry)
  visit_functions(found$value, needs)
}

# What lies before the global environment travels with its function.
locate_name <- function(name, mode, home) {
  global <- FALSE
  while (!identical(home, emptyenv())) {
    global <- global || identical(home, globalenv())
    if (exists(name, home, mode = mode, inherits = FALSE)) {
      return(list(value = get(name, home, mode = mode), home = home, global = global))
    }
    home <- parent.env(home)
  }
}

# The names that `code` reads before it sets them, each with its use: as a "call", a "value", in a
# "formula", or as a "counter" that `<<-` changes while the study runs.
free_names <- function(code) {
  found <- new.env()
  walk_code(code, "value", found)
  uses <- found$uses[!duplicated(paste(names(found$uses), found$uses))]
  replace(uses, names(uses) %in% found$counters, "counter")
}

walk_code <- function(code, use, found) {
  if (is.name(code)) {
    name <- as.character(code)
    is_free <- use == "call" || !name %in% found$bound
    if (is_free && grepl("[^.]", name)) found$uses <- c(found$uses, stats::setNames(use, name))
  } else if (is.call(code)) {
    parts <- as.list(unclass(code))
    walker <- if (is.name(parts[[1]])) code_walkers[[as.character(parts[[1]])]]
    if (is.null(walker)) walk_code(parts[[1]], if (is.name(parts[[1]])) "call" else use, found)
    (walker %||% walk_all)(parts[-1], use, found)
  }
}

walk_all <- function(parts, use, found) lapply(parts, walk_code, use, found)

# What is set in these parts may not be set after them.
walk_apart <- function(parts, use, found, own = NULL) {
  bound <- found$bound
  found$bound <- c(bound, own)
  walk_all(parts, use, found)
  found$bound <- bound
}

walk_assignment <- function(parts, use, found) {
  walk_all(if (is.call(parts[[1]])) parts else parts[2], use, found)
  if (is.name(parts[[1]])) found$bound <- c(found$bound, as.character(parts[[1]]))
}

code_walkers <- list(
  "<-" = walk_assignment, "=" = walk_assignment,
  "<<-" = function(parts, use, found) {
    found$counters <- c(found$counters, utils::head(all.vars(parts[[1]]), 1))
    walk_all(parts, use, found)
  },
  "function" = function(parts, use, found) {
    walk_apart(c(as.list(parts[[1]]), parts[2]), use, found, names(parts[[1]]))
  },
  "for" = function(parts, use, found) {
    walk_assignment(parts[1:2], use, found)
    walk_all(parts[3], use, found)
  },
  "if" = function(parts, use, found) {
    for (at in seq_along(parts)) walk_apart(parts[at], use, found)
  },
  "~" = function(parts, use, found) walk_all(parts, "formula", found),
  "$" = function(parts, use, found) walk_all(parts[1], use, found),
  "::" = function(parts, use, found) NULL
)

# A digest for each name among the `objects`. The first bytes would give the version of R.
object_digests <- function(objects) {
  path <- tempfile()
  on.exit(unlink(path))
  vapply(split(objects, names(objects)), function(own) {
    writeBin(serialize(plain_form(own), NULL, version = 2)[-(1:14)], path)
    unname(tools::md5sum(path))
  }, "")
}

# Without what differs between sessions: environments, compiled code, comments and layout.
plain_form <- function(value) {
  if (is.function(value) || is.language(value)) {
    return(deparse(value, control = c("keepInteger", "keepNA", "hexNumeric")))
  }
  if (!is.atomic(value) && !is.list(value) && !isS4(value)) {
    return(typeof(value))
  }
  parts <- lapply(attributes(value), plain_form)
  if (typeof(value) == "S4") {
    return(parts)
  }
  attributes(value) <- NULL
  list(parts, if (is.list(value)) lapply(value, plain_form) else value)
}

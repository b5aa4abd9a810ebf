# Where the names in an argument such as `cluster = cl` are looked up, after the data.

# The environment in which an argument of `frame`'s function was written: its `caller`, unless
# that only passed it on in `...`.
written_in <- function(expression, frame, caller) {
  repeat {
    given <- as.list(do.call(sys.call, list(), envir = frame))[-1]
    has <- function(wanted) any(vapply(given, identical, NA, wanted))
    frame <- if (has(quote(...)) && !has(expression)) owner_of("...", caller)
    if (is.null(frame) || !any(vapply(sys.frames(), identical, NA, frame))) {
      return(caller)
    }
    caller <- do.call(parent.frame, list(), envir = frame)
  }
}

# The environment that holds `name`, among `scope` and the functions that enclose it; else NULL.
owner_of <- function(name, scope) {
  top <- topenv(scope, NULL)
  repeat {
    if (exists(name, scope, inherits = FALSE)) {
      return(scope)
    }
    scope <- if (!identical(scope, top) && !identical(scope, emptyenv())) parent.env(scope)
    if (is.null(scope) || identical(scope, top)) {
      return(NULL)
    }
  }
}

# An environment that gives each of `names` the caller's own value, or else that of `home`, the
# formula's environment. For `variables`, a function such as weights() does not count as a value.
argument_scope <- function(names, variables, caller, home) {
  scope <- new.env(parent = caller)
  for (name in names) {
    is_unfit <- function(value) name %in% variables && is.function(value)
    if (!is.null(owner_of(name, caller)) && !is_unfit(look_up(name, caller))) next
    theirs <- look_up(name, home)
    usable <- !is.null(theirs) && !(is_unfit(theirs) && exists(name, caller))
    if (usable) assign(name, theirs, scope)
  }
  scope
}

# A method honours an argument or refuses it. Every method with `...` calls refuse_unused() first.

# Refuses whatever is in the calling method's `...`, bar two kinds of argument.
#
# accepted  names that the method passes on, or that other code sends with no bearing on the answer
# idle      arguments of other packages' methods, each with the one value that asks for nothing
refuse_unused <- function(accepted = character(), idle = list()) {
  frame <- parent.frame()
  given <- dots_names(frame)
  for (at in which(!given %in% accepted)) {
    name <- given[at]
    harmless <- if (name %in% names(idle)) {
      identical(eval(call("...elt", at), frame), idle[[name]])
    } else {
      is_relayed()
    }
    if (!harmless) refuse_argument(name, names(formals(sys.function(sys.parent()))), idle)
  }
}

# Nothing is evaluated, as an argument may name a column. One without a name has "".
dots_names <- function(frame) {
  names <- eval(quote(...names()), frame) %||% character(eval(quote(...length()), frame))
  replace(names, is.na(names), "")
}

refuse_argument <- function(name, offered, idle = list()) {
  offered <- setdiff(offered[-1], "...")
  other <- if (name %in% names(idle) && !is.null(idle[[name]])) {
    paste(" other than", deparse1(idle[[name]]))
  }
  refuse(
    if (nzchar(name)) {
      paste0("This method has no ", quote_names(name), other, ".")
    } else {
      "This method has no place for a further argument without a name."
    },
    if (length(offered) > 0) {
      sprintf("Its own arguments are %s.", quote_names(offered, 10))
    } else {
      "It has no arguments of its own."
    },
    argument_hints[[name]]
  )
}

argument_hints <- list(
  diagnostics = "`iv_diagnose()` runs the diagnostic tests.",
  se_fit = "`predict()` takes `se.fit`.",
  component = "`first_stage()` gives the first stages of an IV fit.",
  exponentiate = "Apply `exp()` to the estimates and the ends of their intervals.",
  conf.int = "`confint()` gives the confidence set of a test that has one."
)

# What print() hands on to each element of a list.
print_arguments <- c(
  "digits", "quote", "na.print", "print.gap", "right", "max", "width", "useSource", "zero.print"
)

# What modelsummary and marginaleffects send of their own accord.
tidy_arguments <- c("conf.level", "coef_rename", "gof_custom")
glance_arguments <- c("gof_map", "gof_custom")
predict_arguments <- "numderiv"

# Other packages' ways to ask for other numbers in a table, a prediction or a summary.
idle_in_tables <- list(
  exponentiate = FALSE, effects = "fixed", component = "stage2", instruments = FALSE,
  standardize = NULL, p_adjust = NULL, bootstrap = FALSE, ci_method = "wald", parametric = TRUE
)
idle_in_predictions <- list(se_fit = FALSE, na.action = stats::na.pass)
idle_in_summaries <- list(diagnostics = FALSE, correlation = FALSE)

# A table of tests has no intervals, though modelsummary asks every table for them.
idle_in_test_tables <- function() {
  c(idle_in_tables, list(vcov = NULL), if (!is_relayed()) list(conf.int = FALSE))
}

# What plot() understands, with the arguments of the `drawers` that it is reached through.
plot_arguments <- function(...) {
  drawers <- list(graphics::plot.default, graphics::title, ...)
  axes <- c("hadj", "padj", "tick", "lwd.ticks", "col.ticks", "gap.axis")
  c(names(graphics::par()), axes, unlist(lapply(drawers, argument_names)))
}

argument_names <- function(f) setdiff(names(formals(f)), "...")

# The names in the `...` of `frame` that `f` would take, shortened or whole.
taken_by <- function(f, frame) {
  given <- dots_names(frame)
  given[!is.na(pmatch(given, argument_names(f)))]
}

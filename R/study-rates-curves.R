# The two plots of Davidson and MacKinnon (1998), from the p-values that a study kept.

# The rows of `x` that have a curve, with its corners in the list column `.curve`.
rate_curves <- function(x, parameters, type, null) {
  kept <- attr(x, "p.values")
  labels <- intersect(setdiff(names(kept), c("replication", "p.value")), names(x))
  p_values <- if (!is.null(kept)) split(kept$p.value, rate_keys(kept, labels))
  rows <- as.data.frame(x)[x$reps > 0, ]
  if (!"alpha" %in% labels) rows$alpha <- NULL
  rows <- rows[!duplicated(rate_keys(rows, labels)), ]
  own <- p_values[rate_keys(rows, labels)]
  if (length(own) == 0 || !identical(unname(lengths(own)), as.integer(rows$reps))) {
    refuse(
      sprintf("A plot of type \"%s\" needs the p-values of every row of `x`.", type),
      "They were not kept, or columns or repeated rows no longer tell them apart.",
      "Run the study with `keep = TRUE`, and plot each design once with all its columns."
    )
  }
  if (type == "p.value") {
    rows$.curve <- lapply(unname(own), function(p) {
      levels <- sort(unique(c(0, p, 1)))
      list(x = c(0, levels), y = c(0, stats::ecdf(p)(levels)))
    })
    return(rows)
  }
  nulls <- rows_at_null(rows, labels, check_null_design(null, parameters))
  others <- nulls != seq_along(nulls)
  rows$.curve <- unname(Map(size_power_curve, own[nulls], own))
  rows[others, ]
}

size_power_curve <- function(null, alternative) {
  levels <- sort(unique(c(null, alternative)))
  list(x = c(0, stats::ecdf(null)(levels)), y = c(0, stats::ecdf(alternative)(levels)))
}

rate_keys <- function(rows, columns) do.call(paste, c(unname(as.list(rows)[columns]), sep = "\r"))

check_null_design <- function(null, parameters) {
  if (is.null(null) && "distance" %in% parameters) null <- list(distance = 0)
  holds <- is.vector(null) && has_own_names(null) && all(names(null) %in% parameters) &&
    all(lengths(null) == 1)
  if (!holds) {
    refuse(
      "`null` must name parameters, each with the one value at which the null hypothesis is true.",
      sprintf("It is %s, and the parameters are %s.", deparse1(null), quote_names(parameters, 12)),
      "One example is `null = list(rho = 0)`."
    )
  }
  as.list(null)
}

# For each row, the one that has the `null` values and is otherwise the same.
rows_at_null <- function(rows, labels, null) {
  at_null <- rows
  at_null[names(null)] <- null
  # As text, the integer 100000 is not the double.
  key <- function(frame) rate_keys(lapply(frame, as_compared), labels)
  nulls <- match(key(at_null), key(rows))
  if (anyNA(nulls) || all(nulls == seq_along(nulls))) {
    refuse(
      "`x` must hold each test both at the `null` values and away from them.",
      sprintf(
        if (anyNA(nulls)) "Some have no row at %s." else "All its rows are at %s.",
        toString(paste(names(null), "=", null))
      ),
      "Run the study with both, as in `distance = c(0, 0.5)`."
    )
  }
  nulls
}

plot_rate_curves <- function(rows, parameters, type, look) {
  axes <- if (type == "p.value") c("Level", "Rate of rejection") else c("True size", "Power")
  frame <- list(xlim = c(0, 1), ylim = c(0, 1), xlab = axes[1], ylab = axes[2])
  draw <- function(rates, line) {
    graphics::abline(0, 1, lty = 3, col = "grey40")
    for (at in seq_along(line)) {
      graphics::lines(
        rates$.curve[[at]],
        type = if (type == "p.value") "s" else "l", col = line_colours(line[at])[line[at]],
        lty = 1 + rates$.dashed[at]
      )
    }
  }
  draw_rate_panels(rows, intersect(parameters, names(rows)), frame, look, draw, symbols = NA)
}

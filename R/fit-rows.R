# Finds a fit's rows in the data that it came from, and its labels among other columns of them.

rows_used <- function(fit) setdiff(seq_along(fit$design$y), fit$dropped_rows)

# Where the rows of the design are in `data`, or NULL. Row names alone prove nothing, since a tibble
# renumbers its rows, so the values must agree too.
locate_rows <- function(design, data) {
  whole <- nrow(data) == design$source$count
  checks <- row_checks(design, data)
  named <- whole || length(checks) > 0 || .row_names_info(data) > 0
  candidates <- list(
    if (named) match(as.character(design$row_names), row.names(data)),
    if (whole) design$source$rows,
    if (nrow(data) == length(design$y)) seq_len(nrow(data))
  )
  # The columns of matrices may share a name with others by chance.
  agree <- if (is.null(design$terms) && length(checks) > 0) any else all
  Find(function(rows) {
    length(rows) > 0 && !anyNA(rows) && agree(vapply(checks, function(check) check(rows), NA))
  }, candidates)
}

# For the response and each plain column that `data` has too, a function that compares some rows.
row_checks <- function(design, data) {
  comparison <- function(theirs, ours) {
    if (!(is.numeric(theirs) || is.logical(theirs)) || length(theirs) != nrow(data)) {
      return(NULL)
    }
    force(ours)
    function(rows) isTRUE(all(abs(as.double(theirs)[rows] - ours) <= 1e-8 * max(abs(ours))))
  }
  columns <- lapply(design[c("endogenous", "controls", "instruments")], function(block) {
    lapply(intersect(block$names, names(data)), function(name) {
      comparison(plain_variable(data[[name]]), block_matrix(select_columns(block, name))[, 1])
    })
  })
  response <- comparison(response_in(design, data), design$y + (design$offset %||% 0))
  c(response, unlist(columns, use.names = FALSE))
}

response_in <- function(design, data) {
  response <- design$terms$regressors[[2]] %||% as.name(design$response)
  if (any(all.vars(response) %in% names(data))) {
    read <- argument_reader("data", response, environment(design$terms$regressors) %||% baseenv())
    tryCatch(suppressWarnings(read(data)), error = function(error) NULL)
  }
}

# The fit's call, then those of the fits that it was made from, as far as `home` knows them.
ancestral_calls <- function(fit, home) {
  calls <- list(fit$call)
  repeat {
    last <- calls[[length(calls)]]
    parent <- try_quietly(last[["model"]] %||% last[["fit"]], home)
    call <- if (inherits(parent, fit_classes)) parent$call
    if (is.null(call) || any(vapply(calls, identical, NA, call))) {
      return(calls)
    }
    calls <- c(calls, call)
  }
}

try_quietly <- function(expression, home) {
  tryCatch(suppressWarnings(suppressMessages(eval(expression, home))), error = function(error) NULL)
}

# The first data frame that those calls name and that holds the fit's rows: its `expression`, the
# `data` and the `rows`. NULL if there is none.
find_source <- function(fit, homes) {
  for (home in Filter(is.environment, homes)) {
    for (call in ancestral_calls(fit, home)) {
      data <- try_quietly(call[["data"]], home)
      if (length(dim(data)) == 2) data <- as.data.frame(data)
      rows <- if (is.data.frame(data)) locate_rows(fit$design, data)
      if (!is.null(rows)) {
        return(list(expression = call[["data"]], data = data, rows = rows))
      }
    }
  }
}

# Where a fit's data may be: beside a formula of clusters or its own, or in any caller.
source_homes <- function(fit, cluster) {
  formulas <- Filter(is.call, list(cluster, fit$design$formula))
  frames <- Filter(function(frame) !isNamespace(parent.env(frame)), rev(as.list(sys.frames())))
  in_package <- vapply(frames, function(frame) isNamespace(topenv(frame)), NA)
  unique(c(lapply(formulas, environment), frames[order(in_package)], globalenv()))
}

# A label for each row of the design, from a formula, a column's name or a vector.
design_labels <- function(fit, cluster, source = find_source(fit, source_homes(fit, cluster))) {
  refuse_dynamic(fit, "A call with `cluster`", "The fit is clustered by unit already.")
  design <- fit$design
  by_name <- inherits(cluster, "formula") || (is.character(cluster) && length(cluster) <= 2)
  labels <- if (by_name) named_labels(fit, cluster, source) else cluster_labels(cluster, NULL)
  if (NROW(labels) != length(design$y) || by_name) {
    in_data <- !is.null(source) && NROW(labels) == nrow(source$data)
    labels <- label_rows(labels, if (in_data) source$rows else rows_among(design, labels))
  }
  if (anyNA(labels)) {
    refuse(
      "`cluster` must label every row that the fit uses.",
      sprintf("It is missing in %s.", count_unlabelled(labels)),
      "Give `cluster` to `iv_fit()` with the formula, so that those rows are dropped."
    )
  }
  labels
}

named_labels <- function(fit, cluster, source) {
  if (!is.null(source)) {
    return(cluster_labels(cluster, source$data))
  }
  # Data that are a list or an environment have no rows to match.
  data <- try_quietly(fit$call[["data"]], environment(fit$design$formula) %||% globalenv())
  if (is.data.frame(data) || !(is.list(data) || is.environment(data))) data <- NULL
  tryCatch(cluster_labels(cluster, data), econboot_input_error = function(error) {
    if (!is.null(data)) stop(error)
    refuse(
      "`cluster` can name a column only while the fit's data are at hand, and unchanged.",
      sprintf("It is `%s`, and no data with the fit's rows were found.", deparse1(cluster)),
      "Give a label for each row instead, or give `cluster` to `iv_fit()`."
    )
  })
}

# `cluster` as sandwich reads it: a column for each way of clustering, in the rows of the scores.
# By default they are the fit's own clusters, if it has any.
sandwich_clusters <- function(fit, cluster) {
  cluster <- cluster %||% fit$design$cluster
  if (is.null(cluster)) {
    return(NULL)
  }
  delayedAssign("source", find_source(fit, source_homes(fit, cluster)))
  ways <- lapply(cluster_ways(cluster), function(way) {
    if (is.atomic(way) && length(way) == fit$nobs && !anyNA(way)) {
      return(cluster_codes(cluster_labels(way, NULL)))
    }
    cluster_codes(design_labels(fit, way, source)[rows_used(fit)])
  })
  list2DF(stats::setNames(ways, paste0("way", seq_along(ways))))
}

cluster_ways <- function(cluster) {
  if (!inherits(cluster, "formula")) {
    return(if (is.list(cluster) || is.matrix(cluster)) as.data.frame(cluster) else list(cluster))
  }
  ways <- unlist(lapply(split_at(cluster[[length(cluster)]], "+"), split_at, ":"))
  lapply(ways, one_sided, environment(cluster))
}

# The units and times that a formula names, in the rows of the scores. Times must keep their order.
panel_labels <- function(fit, index) {
  source <- find_source(fit, source_homes(fit, index))
  lapply(cluster_ways(index), function(way) {
    design_labels(fit, way, source)[rows_used(fit), drop = TRUE]
  })
}

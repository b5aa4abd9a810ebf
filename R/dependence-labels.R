# From each way of giving clusters to a label for every row.

# `cluster` is a one-sided formula, a column's name or a vector. A blank label is missing.
# Two of them give a matrix with the labels of each in a column.
cluster_labels <- function(cluster, data) {
  if (names_columns(cluster, data)) cluster <- columns_formula(cluster, "cluster", data)
  ways <- split_ways(cluster)
  if (length(ways) > 1) {
    return(two_way_labels(lapply(ways, cluster_labels, data)))
  }
  if (length(ways) == 1) cluster <- ways[[1]]
  if (names_columns(cluster, data)) cluster <- columns_formula(cluster, "cluster", data)
  if (inherits(cluster, "formula")) {
    return(formula_labels(cluster, data))
  }
  holds <- is.null(cluster) || (is.atomic(cluster) && length(cluster) != 1)
  check_that(holds, "cluster", "a formula such as `~id`, or a label for each row", cluster)
  plain_labels(cluster)
}

split_ways <- function(cluster) {
  if (inherits(cluster, "formula") && length(cluster) == 2) {
    return(lapply(unique(split_at(cluster[[2]], "+")), one_sided, environment(cluster)))
  }
  if (is.matrix(cluster) && ncol(cluster) > 1) cluster <- as.data.frame(cluster)
  if (is.list(cluster) && !inherits(cluster, "POSIXlt")) as.list(cluster)
}

two_way_labels <- function(ways) {
  if (length(ways) > 2 || any(vapply(ways, NCOL, 0) > 1)) {
    refuse(
      "`cluster` may have one or two variables.", sprintf("It has %d.", sum(vapply(ways, NCOL, 0))),
      "`~a^b` clusters by the pair."
    )
  }
  check_length(ways[[2]], "cluster", length(ways[[1]]))
  if (!all(vapply(ways, function(labels) is.numeric(labels) && !is.object(labels), NA))) {
    ways <- lapply(ways, function(labels) {
      codes <- cluster_codes(labels)
      replace(make.unique(label_text(labels[a_row_of_each(codes)]))[codes], is.na(labels), NA)
    })
  }
  cbind(as.vector(ways[[1]]), as.vector(ways[[2]]))
}

check_labels_length <- function(labels, rows, name = "cluster") {
  check_length(if (is.matrix(labels)) labels[, 1] else labels, name, rows)
  labels
}

label_rows <- function(labels, rows) {
  if (is.matrix(labels)) labels[rows, , drop = FALSE] else labels[rows]
}

count_unlabelled <- function(labels) count_of(sum(!stats::complete.cases(labels)), "row")

formula_labels <- function(cluster, data) {
  parts <- lapply(cluster_variables(cluster), function(variable) {
    rule <- "`cluster` could not be evaluated."
    if (is.null(data)) rule <- paste(rule, "If it names a column, give `data` too.")
    labels <- or_refuse(evaluate_expression(variable, data, environment(cluster), TRUE), rule)
    if (!is.atomic(labels) || is.null(labels)) {
      refuse(rule, sprintf("`%s` is %s.", deparse1(variable), describe_value(labels)))
    }
    plain_labels(labels)
  })
  Reduce(pair_labels, parts)
}

# One variable, or several that `^` joins as in fixest.
cluster_variables <- function(cluster) {
  rule <- "`cluster` must be a one-sided formula such as `~id` or `~firm + year`."
  parts <- split_at(cluster[[length(cluster)]], "^")
  variables <- lapply(parts, function(part) {
    terms <- or_refuse(stats::terms(one_sided(part)), rule)
    as.list(attr(terms, "variables"))[-1]
  })
  if (length(cluster) != 2 || any(lengths(variables) != 1)) {
    refuse(
      rule, sprintf("It is `%s`.", deparse1(cluster)),
      "`~a^b` clusters by the pair."
    )
  }
  unlist(variables, recursive = FALSE)
}

pair_labels <- function(left, right) {
  check_length(right, "cluster", length(left))
  pairs <- cluster_codes(left) + as.double(length(left)) * cluster_codes(right)
  codes <- cluster_codes(pairs)
  rows <- a_row_of_each(codes)
  levels <- make.unique(paste(label_text(left[rows]), label_text(right[rows]), sep = "^"))
  structure(replace(codes, is.na(left) | is.na(right), NA), levels = levels, class = "factor")
}

plain_labels <- function(labels) {
  if (is_long_integer(labels)) {
    return(as.character(labels))
  }
  labels <- plain_variable(labels)
  caution_digits(labels, "`cluster`", "clusters")
  if (is_text(labels)) {
    blank <- grep("^\\s*$", distinct_entries(labels), value = TRUE, useBytes = TRUE)
    if (length(blank) > 0) is.na(labels) <- labels %in% blank
  }
  labels
}

caution_digits <- function(labels, name, groups) {
  if (is.double(labels) && !is.object(labels) && any(abs(labels) > 2^53, na.rm = TRUE)) {
    caution(
      sprintf(
        "Some labels of %s have more digits than a double holds, so %s may have merged.",
        name, groups
      ),
      "Read the column as text or as `integer64`."
    )
  }
}

# Numbered as they first appear, so that draws do not depend on the labels or the locale.
cluster_codes <- function(labels) {
  if (is.null(labels)) {
    return(NULL)
  }
  if (NCOL(labels) == 2) {
    return(cbind(cluster_codes(labels[, 1]), cluster_codes(labels[, 2])))
  }
  labels <- as.vector(unclass(labels))
  countable <- length(labels) > 1e4 && are_positions(labels)
  if (countable) counted_codes(as.integer(labels)) else match(labels, unique(labels))
}

are_positions <- function(labels) {
  small <- is.numeric(labels) && isTRUE(min(labels) >= 1 & max(labels) <= length(labels))
  small && (is.integer(labels) || all(labels == trunc(labels)))
}

# The same codes for small positive integers, three times as fast as by hashing.
counted_codes <- function(labels) {
  if (!is.unsorted(labels)) {
    return(cumsum(tabulate(labels) > 0)[labels])
  }
  first <- a_row_of_each(labels)
  present <- which(first > 0)
  replace(first, present[order(first[present])], seq_along(present))[labels]
}

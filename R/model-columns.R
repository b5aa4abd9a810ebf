# The columns of model.matrix(), as a block. Factors and their interactions go straight to
# triplets, so a dummy costs its nonzero entries and not a whole column.

# `contrasts` is a named list as in model.matrix(); frame_contrasts() gives the one to store.
model_block <- function(terms, frame, contrasts = NULL) {
  layout_block(model_layout(terms, frame, contrasts), frame)
}

# One entry for each term, the intercept first: its label, its variables, which of those are
# factors, and for each factor its contrasts or, if every level has a column, NULL.
model_layout <- function(terms, frame, contrasts = NULL) {
  variables <- variable_names(terms)
  columns <- unclass(frame)[variables]
  is_factor <- vapply(columns, is_categorical, NA)
  pattern <- coding_pattern(terms, is_factor)
  contrasts <- c(contrasts, frame_contrasts(columns))[variables]
  layout <- lapply(colnames(pattern), function(label) {
    used <- which(pattern[, label] > 0)
    list(
      label = label, variables = variables[used], prefixes = rownames(pattern)[used],
      is_factor = is_factor[used], full = is_factor[used] & pattern[used, label] == 2,
      contrasts = contrasts[used]
    )
  })
  intercept <- list(label = "(Intercept)", variables = character(), is_factor = logical())
  c(if (attr(terms, "intercept") == 1) list(intercept), layout)
}

variable_names <- function(terms) {
  variables <- as.vector(attr(terms, "variables"), "list")[-1]
  names <- character(length(variables))
  for (k in seq_along(names)) {
    variable <- variables[[k]]
    names[k] <- if (is.symbol(variable)) as.character(variable) else deparse1(variable)
  }
  names
}

is_categorical <- function(x) {
  if (is.object(x) && is.factor(x)) TRUE else (is.character(x) || is.logical(x)) && NCOL(x) == 1
}

# Without an intercept, the first factor keeps all its levels.
coding_pattern <- function(terms, is_factor) {
  pattern <- attr(terms, "factors")
  if (length(pattern) > 0 && attr(terms, "intercept") == 0) {
    pattern[utils::head(which(pattern > 0 & is_factor), 1)] <- 2L
  }
  pattern
}

frame_contrasts <- function(frame) {
  defaults <- as.character(getOption("contrasts"))
  lapply(Filter(is_categorical, as.list(frame)), function(x) {
    attr(x, "contrasts") %||% defaults[1 + is.ordered(x)]
  })
}

layout_block <- function(layout, frame) {
  check_layout(layout, frame)
  codings <- lapply(layout, term_codings, frame)
  reserve_heap(sum(vapply(codings, count_entries, 0, nrow(frame))))
  bind_blocks(lapply(codings, term_block, nrow(frame)), nrow(frame))
}

check_layout <- function(layout, frame) {
  widths <- vapply(layout, term_width, 0, frame)
  check_columns(sum(widths), vapply(layout, `[[`, "", "label")[which.max(widths)])
}

term_width <- function(term, frame) {
  prod(vapply(seq_along(term$variables), function(k) {
    x <- .subset2(frame, term$variables[k])
    if (!term$is_factor[k]) {
      return(NCOL(x))
    }
    if (term$full[k]) nlevels(as_levels(x)) else contrast_width(x, term$contrasts[[k]])
  }, 0))
}

contrast_width <- function(x, contrasts) {
  if (is.null(dim(contrasts))) nlevels(as_levels(x)) - 1 else ncol(contrasts)
}

check_columns <- function(count, widest) {
  if (count > limits$columns) {
    refuse(
      sprintf("A model may have at most %s of one kind.", count_of(limits$columns, "column")),
      sprintf("This one has %s; the most come from %s.", format_count(count), quote_names(widest)),
      factor_hint, "Fixed effects have no such limit if they are named in `absorb`."
    )
  }
}

as_levels <- function(x) {
  if (is.factor(x)) x else if (is.logical(x)) factor(x, c(FALSE, TRUE)) else factor(x)
}

# A variable's coding has the `names` of its columns, and either the matrix of its `numbers` or,
# for a factor, each row's `level` and the entries of each level.
term_codings <- function(term, frame) {
  lapply(seq_along(term$variables), function(k) {
    x <- .subset2(frame, term$variables[k])
    if (term$is_factor[k]) {
      return(factor_coding(as_levels(x), term$prefixes[k], if (!term$full[k]) term$contrasts[[k]]))
    }
    x <- numeric_matrix(x, term$variables[k])
    list(names = matrix_names(x, term$prefixes[k]), numbers = x)
  })
}

matrix_names <- function(x, prefix) {
  names <- colnames(x)
  if (!is.null(names) && isTRUE(startsWith(names[1], whole_name))) {
    return(substring(names, nchar(whole_name) + 1))
  }
  sprintf("%s%s", prefix, if (ncol(x) == 1) "" else names %||% seq_len(ncol(x)))
}

factor_coding <- function(x, name, contrasts) {
  if (nlevels(x) < 2) {
    refuse(
      "A factor must have at least two levels in the rows used.",
      sprintf("%s has %d.", quote_names(name), nlevels(x)), "Remove it from the model."
    )
  }
  coding <- if (is.null(contrasts) || identical(unname(contrasts), "contr.treatment")) {
    dummy_entries(levels(x), skipped = length(contrasts))
  } else {
    matrix_entries(contrast_matrix(x, name, contrasts))
  }
  coding$names <- paste0(name, coding$names)
  coding$level <- as.integer(x)
  if (anyNA(coding$level)) with_missing_level(coding) else coding
}

dummy_entries <- function(levels, skipped) {
  kept <- seq_along(levels) > skipped
  list(
    names = levels[kept], count = as.integer(kept), column = seq_len(sum(kept)),
    value = rep(1, sum(kept))
  )
}

# The nonzero entries, row by row.
matrix_entries <- function(x) {
  across <- t(x)
  nonzero <- across != 0 | is.na(across)
  list(
    names = colnames(x) %||% seq_len(ncol(x)), count = as.integer(colSums(nonzero)),
    column = row(across)[nonzero], value = across[nonzero]
  )
}

contrast_matrix <- function(x, name, contrasts) {
  reserve_heap(nlevels(x)^2)
  or_refuse(
    {
      stats::contrasts(x, contrast_width(x, contrasts)) <- contrasts
      as.matrix(stats::contrasts(x))
    },
    sprintf("The contrasts of %s could not be formed.", quote_names(name))
  )
}

# A missing level has one missing entry, which makes any product with its row missing.
with_missing_level <- function(coding) {
  coding$count <- c(coding$count, 1L)
  coding$column <- c(coding$column, 1L)
  coding$value <- c(coding$value, NA)
  coding$level[is.na(coding$level)] <- length(coding$count)
  coding
}

# At most how many numbers a term holds.
count_entries <- function(codings, rows) {
  each <- lapply(codings, function(coding) {
    if (is.null(coding$level)) {
      return(ncol(coding$numbers))
    }
    if (max(coding$count) == 1) 1 else coding$count[coding$level]
  })
  rows * mean(Reduce(`*`, each, 1))
}

# In a product of columns, those of the first variable change fastest.
term_block <- function(codings, rows) {
  if (length(codings) == 0) {
    return(intercept_block(rows))
  }
  cross <- function(left, right) as.vector(outer(left, right, paste, sep = ":"))
  names <- Reduce(cross, lapply(codings, `[[`, "names"))
  numbers <- lapply(codings, `[[`, "numbers")
  if (!any(vapply(numbers, is.null, NA))) {
    return(matrix_block(Reduce(multiply_columns, numbers), names))
  }
  entries <- Reduce(multiply_entries, codings, list(row = seq_len(rows), column = 1L, width = 1L))
  value <- entries$value %||% rep(1, length(entries$row))
  new_block(names, rows, row = entries$row, column = entries$column, value = value)
}

multiply_columns <- function(left, right) {
  left[, rep(seq_len(ncol(left)), ncol(right)), drop = FALSE] *
    right[, rep(seq_len(ncol(right)), each = ncol(left)), drop = FALSE]
}

# Pairs each entry so far with every entry that the next variable has in the same row.
# Values stay NULL for as long as they are all one.
multiply_entries <- function(entries, coding) {
  level <- if (is.null(coding$level)) entries$row else coding$level[entries$row]
  if (is.null(coding$level)) coding <- matrix_entries(coding$numbers)
  count <- coding$count[level]
  if (max(coding$count, 0) <= 1) {
    from <- which(count == 1L)
    at <- cumsum(coding$count)[level[from]]
  } else {
    from <- rep.int(seq_along(count), count)
    at <- sequence(count, cumsum(coding$count)[level] - count + 1L)
  }
  earlier <- if (entries$width == 1) 1L else entries$column[from]
  value <- entries$value[from]
  if (!isTRUE(all(coding$value == 1))) value <- (value %||% 1) * coding$value[at]
  list(
    row = entries$row[from], column = earlier + (entries$width * (coding$column - 1L))[at],
    value = value, width = entries$width * length(coding$names)
  )
}

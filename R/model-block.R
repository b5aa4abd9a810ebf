# A block is a set of named columns, in the layout that the engine's Block reads:
#   dense, dense_at     a double matrix, and the positions of its columns in the block
#   row, column, value  the nonzero entries of the other columns; rows ascend within a column
# `dense` has the block's number of rows even when it has no columns.

new_block <- function(names, rows, dense = matrix(0, rows, 0), dense_at = seq_len(ncol(dense)),
                      row = integer(), column = integer(), value = double()) {
  list(
    names = as.character(names), dense = dense, dense_at = as.integer(dense_at),
    row = as.integer(row), column = as.integer(column), value = as.double(value)
  )
}

block_rows <- function(block) nrow(block$dense)

intercept_block <- function(rows) new_block("(Intercept)", rows, matrix(1, rows, 1))

# `x` is a vector, matrix, data frame or Matrix. Columns without names are called after `label`.
# Factors lose their first level to the intercept, if there is one.
as_block <- function(x, label, intercept = TRUE) {
  if (is_matrix_object(x)) {
    return(sparse_block(x, label))
  }
  if (!is.data.frame(x)) x <- plain_variable(x)
  if (is.null(dim(x)) && (is.factor(x) || is.character(x))) {
    x <- list2DF(stats::setNames(list(x), label))
  }
  if (is.data.frame(x)) {
    return(data_frame_block(x, label, intercept))
  }
  x <- numeric_matrix(x, label)
  matrix_block(x, column_names(x, label))
}

is_matrix_object <- function(x) {
  isS4(x) && requireNamespace("Matrix", quietly = TRUE) && methods::is(x, "Matrix")
}

numeric_matrix <- function(x, label) {
  if (is.object(x)) x <- unclass(x)
  holds <- (is.numeric(x) || is.logical(x)) && length(dim(x)) <= 2
  check_that(holds, label, "a numeric vector or matrix", x)
  if (!is.matrix(x)) x <- matrix(x)
  if (!is.double(x)) storage.mode(x) <- "double"
  x
}

column_names <- function(x, label) {
  check_columns(ncol(x), label)
  numbered <- if (ncol(x) == 1) label else sprintf("%s%d", label, seq_len(ncol(x)))
  names <- colnames(x) %||% numbered
  ifelse(is.na(names) | !nzchar(names), numbered, names)
}

# A probe of the rows only chooses the storage, so a wrong guess costs time and nothing else.
matrix_block <- function(x, names) {
  probe <- if (nrow(x) > 101) x[round(seq.int(1, nrow(x), length.out = 101)), , drop = FALSE] else x
  sparse <- which(.colMeans(probe != 0 | is.na(probe), nrow(probe), ncol(probe)) < 0.25)
  if (length(sparse) == 0) {
    return(new_block(names, nrow(x), x))
  }
  row <- lapply(sparse, function(j) nonzero_at(x[, j]))
  column <- rep.int(sparse, lengths(row))
  row <- unlist(row, use.names = FALSE)
  dense <- x[, -sparse, drop = FALSE]
  new_block(names, nrow(x), dense, seq_along(names)[-sparse], row, column, x[cbind(row, column)])
}

nonzero_at <- function(values) {
  if (anyNA(values)) which(values != 0 | is.na(values)) else which(values != 0)
}

sparse_block <- function(x, label) {
  if (!methods::is(x, "sparseMatrix")) {
    return(as_block(as.matrix(x), label))
  }
  for (class in c("dMatrix", "generalMatrix", "CsparseMatrix")) x <- methods::as(x, class)
  x <- Matrix::drop0(x)
  column <- rep.int(seq_len(ncol(x)), diff(x@p))
  new_block(column_names(x, label), nrow(x), row = x@i + 1L, column = column, value = x@x)
}

data_frame_block <- function(x, label, intercept) {
  if (ncol(x) == 0) {
    return(new_block(character(), nrow(x)))
  }
  names <- make.unique(column_names(x, label))
  frame <- list2DF(stats::setNames(lapply(x, plain_variable), names))
  frame <- settle_levels(frame)
  terms <- stats::terms(if (intercept) ~. else ~ 0 + ., data = frame)
  layout_block(Filter(function(term) length(term$variables) > 0, model_layout(terms, frame)), frame)
}

bind_blocks <- function(blocks, rows = block_rows(blocks[[1]])) {
  force(rows)
  blocks <- Filter(function(block) length(block$names) > 0, blocks)
  if (length(blocks) == 1) {
    return(blocks[[1]])
  }
  part <- function(name) lapply(blocks, `[[`, name)
  join <- function(parts) unlist(parts, use.names = FALSE)
  before <- cumsum(lengths(part("names"))) - lengths(part("names"))
  new_block(
    join(part("names")), rows, do.call(cbind, c(list(matrix(0, rows, 0)), part("dense"))),
    join(Map(`+`, part("dense_at"), before)),
    join(part("row")), join(Map(`+`, part("column"), before)), join(part("value"))
  )
}

# `rows` are ascending positions.
select_rows <- function(block, rows) {
  target <- integer(block_rows(block))
  target[rows] <- seq_along(rows)
  row <- target[block$row]
  kept <- row > 0
  new_block(
    block$names, length(rows), block$dense[rows, , drop = FALSE], block$dense_at,
    row[kept], block$column[kept], block$value[kept]
  )
}

# `columns` are distinct names or positions, in the order wanted.
select_columns <- function(block, columns) {
  if (is.character(columns)) columns <- match(columns, block$names)
  target <- match(seq_along(block$names), columns)
  dense <- !is.na(target[block$dense_at])
  kept <- !is.na(target[block$column])
  new_block(
    block$names[columns], block_rows(block), block$dense[, dense, drop = FALSE],
    target[block$dense_at[dense]], block$row[kept], target[block$column[kept]], block$value[kept]
  )
}

block_matrix <- function(block) {
  x <- matrix(0, block_rows(block), length(block$names), dimnames = list(NULL, block$names))
  x[, block$dense_at] <- block$dense
  x[cbind(block$row, block$column)] <- block$value
  x
}

# A missing coefficient marks a dropped column, and counts as zero.
block_times <- function(block, coefficients) {
  coefficients[is.na(coefficients)] <- 0
  product <- as.vector(block$dense %*% coefficients[block$dense_at])
  sums <- rowsum(block$value * coefficients[block$column], block$row, reorder = FALSE)
  rows <- unique(block$row)
  product[rows] <- product[rows] + sums
  product
}

# One pass, without a copy, settles the usual case.
block_is_finite <- function(block) is.finite(sum(block$dense, block$value))

# The rows and columns of the entries for which `test` holds.
find_entries <- function(block, test) {
  dense <- which(test(block$dense), arr.ind = TRUE)
  sparse <- test(block$value)
  list(
    row = unname(c(dense[, 1], block$row[sparse])),
    column = c(block$dense_at[dense[, 2]], block$column[sparse])
  )
}

mixed_matrix <- function() {
  withr::local_seed(1)
  cbind(a = rnorm(40), b = rep(c(1, 0), c(3, 37)), c = 1:40, d = 0, e = rep(c(0, -2), c(35, 5)))
}

test_that("mostly-zero columns become triplets, and every source gives the same matrix", {
  x <- mixed_matrix()
  expect_identical(as_block(x, "z")$dense_at, c(1L, 3L))
  sparse <- Matrix::Matrix(x, sparse = TRUE)
  sources <- list(
    x, as.data.frame(x), sparse, methods::as(sparse, "TsparseMatrix"),
    Matrix::Matrix(x, sparse = FALSE), ts(x)
  )
  for (source in sources) expect_identical(block_matrix(as_block(source, "z")), x)
})

test_that("structured sparse matrices give all their entries", {
  symmetric <- Matrix::forceSymmetric(Matrix::Matrix(matrix(c(0, 2, 2, 0), 2), sparse = TRUE))
  pattern <- Matrix::sparseMatrix(1:2, 2:1)
  for (x in list(symmetric, pattern, Matrix::Diagonal(2))) {
    expect_equal(block_matrix(as_block(x, "z")), 1 * as.matrix(x), ignore_attr = TRUE)
  }
})

test_that("a dense matrix is not copied", {
  skip_if_not(capabilities("profmem"))
  x <- mixed_matrix()[, c("a", "c")]
  address <- tracemem(x)
  kept <- iv_matrices(x[, 1], x[, 2], x)$instruments$dense
  expect_identical(tracemem(kept), address)
  untracemem(x)
})

test_that("columns without names are numbered", {
  expect_identical(as_block(1:3, "z")$names, "z")
  expect_identical(as_block(cbind(1:3, a = 2, 3), "z")$names, c("z1", "a", "z3"))
})

test_that("binding, selecting and multiplying agree with the dense matrix", {
  x <- mixed_matrix()
  block <- as_block(x, "z")
  none <- new_block(character(), 40)
  expect_identical(block_matrix(bind_blocks(list(block, none, block))), cbind(x, x))
  expect_identical(block_matrix(select_rows(block, c(2, 5, 38))), x[c(2, 5, 38), ])
  expect_identical(block_matrix(select_columns(block, c("e", "c", "b"))), x[, c("e", "c", "b")])
  expect_equal(block_times(block, c(1, 2, NA, 4, 5)), drop(x %*% c(1, 2, 0, 4, 5)))
  expect_identical(block_times(none, double()), double(40))
})

expect_model_matrix <- function(formula, data, contrasts = NULL) {
  frame <- model.frame(formula, data)
  expected <- model.matrix(formula, frame, contrasts)
  block <- model_block(terms(frame), frame, contrasts)
  label <- deparse1(formula)
  expect_identical(block$names, as.character(colnames(expected)), label = label)
  expect_equal(block_matrix(block), expected, ignore_attr = TRUE, tolerance = 1e-14, label = label)
  expect_false(any(vapply(split(block$row, block$column), is.unsorted, NA)), label = label)
}

test_that("model_block() gives the columns of model.matrix()", {
  formulas <- c(
    ~1, ~0, y ~ w, ~ 0 + f, ~ 0 + w + flag + f, ~ 0 + w:f + text, ~ f * text * w, ~ f:text,
    ~ f / w, ~ rank * f, ~ 0 + rank * flag, ~ `odd name` * log(g), ~ pair * named, ~ pair:rank:text,
    ~ poly(w, 3) * f, ~ poly(w, 1), ~ scale(w), ~ I(w > 0):I(g %% 2), ~ w + offset(u) - 1,
    ~ (w + u + f)^2 - w:u, ~ C(f, contr.sum, 2) * w, ~ I(w > 100)
  )
  for (formula in formulas) expect_model_matrix(formula, varied_data())
})

test_that("model_block() follows contrasts from the call, the factor and the options", {
  d <- varied_data()
  given <- list("contr.sum", contr.helmert, contr.treatment(6, base = 3), contr.SAS(6))
  for (contrasts in given) expect_model_matrix(~ f * text + f:w, d, list(f = contrasts))
  contrasts(d$f) <- contr.sum(6)
  expect_model_matrix(~ f * rank, d)
  withr::local_options(contrasts = c("contr.helmert", "contr.treatment"))
  expect_model_matrix(~ text * rank + flag, d)
})

test_that("model_block() agrees with model.matrix() on random formulas", {
  withr::local_seed(2)
  d <- varied_data()
  variables <- c("w", "f", "rank", "flag", "text", "`odd name`", "pair", "named")
  for (trial in 1:40) {
    labels <- replicate(3, paste(sample(variables, sample(3, 1)), collapse = ":"))
    expect_model_matrix(reformulate(labels, intercept = trial %% 2 == 0), d)
  }
})

test_that("a factor is stored by its nonzero entries", {
  frame <- model.frame(~ a * b, data.frame(a = gl(100, 100), b = gl(100, 1, 1e4)))
  block <- model_block(terms(frame), frame)
  expect_length(block$names, 1e4)
  expect_lt(length(block$value) + length(block$dense), 4e4)
})

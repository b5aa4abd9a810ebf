# Runs the user's functions for the engine, so that every error and warning names its theta.

user_functions <- function(moments, gradient, data, start) {
  list2env(list(moments = moments, gradient = gradient, data = data, start = start, warned = 0))
}

# Learns the shapes that every later value must have. `first` and `spare` are as in gmm_problem().
check_at_start <- function(user, first, spare) {
  value <- evaluate_user(user, "moments", as.matrix(user$start))[[1]]
  check_moment_shape(value, length(user$start), first, spare)
  user$labels <- colnames(value)
  check_moments_finite(value, first)
  user$shapes <- list(moments = dim(value), gradient = c(ncol(value), length(user$start)))
  again <- evaluate_user(user, "moments", as.matrix(user$start))[[1]]
  if (!isTRUE(max(abs(again - value)) <= 1e-12 * max(abs(value)))) {
    refuse(
      "`moments` must give the same answer for the same theta.",
      sprintf("Two calls at `%s` differ.", first),
      "Draw any random numbers once, and pass them in `data`."
    )
  }
  if (!is.null(user$gradient)) evaluate_user(user, "gradient", as.matrix(user$start))
}

check_moment_shape <- function(value, parameters, first, spare) {
  found <- sprintf("At `%s` it returned %s.", first, describe_shape(value))
  if (ncol(value) > limits$moments) {
    refuse(sprintf("`moments` may return at most %d columns.", limits$moments), found)
  }
  if (nrow(value) <= ncol(value)) {
    refuse(
      "`moments` must return more rows than columns.", found,
      "It must give a row for each observation and a column for each moment."
    )
  }
  if (ncol(value) < parameters + spare) {
    refuse(
      if (spare > 0) {
        "An overidentification test needs more moments than parameters."
      } else {
        "A fit needs at least as many moments as parameters."
      },
      sprintf("`moments` returned %s, for %s.", describe_shape(value),
              count_of(parameters, "parameter")),
      "Give a column for each moment, not their means; or add moments or instruments."
    )
  }
}

check_moments_finite <- function(value, first) {
  if (!all(is.finite(value))) {
    where <- which(!is.finite(value), arr.ind = TRUE)
    refuse(
      sprintf("The moments must be finite at `%s`.", first),
      sprintf("Moment %d is %s in row %d; the fault is in %s.", where[1, 2], value[where][1],
              where[1, 1], count_of(length(unique(where[, 1])), "row")),
      sprintf("Remove rows with missing values from `data`, or choose another `%s`.", first)
    )
  }
}

# A question first names one function or the moments' `means`, with a theta in each column.
answer_user <- function(user, question) {
  asked <- names(question)[1]
  name <- if (asked == "means") "moments" else asked
  values <- evaluate_user(user, name, question[[1]], lenient = question$lenient == 1)
  shape <- user$shapes[[name]]
  if (asked == "means") {
    return(list(values = matrix(unlist(lapply(values, .colMeans, shape[1], shape[2])), shape[2])))
  }
  # Large matrices come one at a time, and are spared a copy.
  if (length(values) == 1) {
    return(list(values = values[[1]]))
  }
  values <- unlist(values, FALSE, FALSE)
  dim(values) <- c(shape[1], length(values) / shape[1])
  list(values = values)
}

evaluate_user <- function(user, name, thetas, lenient = FALSE) {
  shape <- user$shapes[[name]]
  evaluate <- if (lenient) forgiving(user[[name]], shape) else user[[name]]
  data <- user$data
  theta <- user$start
  values <- vector("list", ncol(thetas))
  withCallingHandlers(
    for (k in seq_along(values)) {
      theta[] <- thetas[, k]
      value <- evaluate(theta, data)
      usual <- is.double(value) && !is.object(value) && !is.null(shape) &&
        identical(dim(value), shape)
      values[[k]] <- if (usual) value else as_user_matrix(value, name, shape, theta)
    },
    error = function(error) refuse_user_error(error, name, theta, user$start),
    warning = function(warning) keep_warning(user, warning, name, theta)
  )
  values
}

# Where the engine merely looks around, an error becomes a warning and a point to avoid.
forgiving <- function(evaluate, shape) {
  failed <- function(error) {
    warning(conditionMessage(error), call. = FALSE)
    matrix(NaN, shape[1], shape[2])
  }
  function(theta, data) tryCatch(evaluate(theta, data), error = failed)
}

as_user_matrix <- function(value, name, shape, theta) {
  check_not_integer64(value, name, theta)
  plain <- numeric_matrix_or_null(value)
  if (is.null(plain) || !identical(dim(plain), shape %||% dim(plain))) {
    wanted <- if (!is.null(shape)) sprintf(" with %d rows and %d columns", shape[1], shape[2])
    refuse(
      paste0("`", name, "` must return a numeric matrix", wanted, "."),
      sprintf("At %s its value is %s.", describe_theta(theta),
              if (is.null(plain)) describe_value(value) else describe_shape(plain))
    )
  }
  matrix(as.double(plain), nrow(plain), ncol(plain), dimnames = list(NULL, colnames(plain)))
}

# bit64 rounds theta in every sum, so such moments are steps, whatever they are converted to.
check_not_integer64 <- function(value, name, theta) {
  if (any(vapply(if (is.data.frame(value)) value else list(value), inherits, NA, "integer64"))) {
    refuse(
      sprintf("`%s` must return ordinary numbers.", name),
      sprintf("At %s it returned `integer64`, whose arithmetic rounds.", describe_theta(theta)),
      "Convert those columns of `data` with `as.double()` first."
    )
  }
}

numeric_matrix_or_null <- function(value) {
  if (inherits(value, c("data.frame", "Matrix"))) value <- as.matrix(value)
  if ((is.numeric(value) || is.logical(value)) && length(dim(value)) <= 2) as.matrix(value)
}

refuse_user_error <- function(error, name, theta, start) {
  if (!inherits(error, "econboot_error")) {
    refuse(
      sprintf("`%s` failed at %s.", name, describe_theta(theta)), conditionMessage(error),
      if (!identical(theta, start)) "If it is not defined there, set `lower` and `upper`."
    )
  }
}

# One warning may recur at thousands of points, so each is reported once, at the end.
keep_warning <- function(user, warning, name, theta) {
  text <- conditionMessage(warning)
  user$warned <- user$warned + 1
  if (!text %in% user$texts && length(user$texts) < 5) {
    user$texts <- c(user$texts, text)
    user$places <- c(user$places, sprintf("`%s` at %s", name, describe_theta(theta)))
  }
  tryInvokeRestart("muffleWarning")
}

report_warnings <- function(user) {
  if (user$warned > 0) {
    caution(
      sprintf("The search met %s, first in:", count_of(user$warned, "warning")),
      sprintf("* %s: %s", user$places, user$texts)
    )
  }
}

describe_theta <- function(theta) {
  paste("theta =", deparse1(theta))
}

describe_shape <- function(value) {
  paste("a matrix with", count_of(nrow(value), "row"), "and", count_of(ncol(value), "column"))
}

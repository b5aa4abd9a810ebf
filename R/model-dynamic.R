# Dynamic panels from plm::pgmm(), whose fit holds the rows, the instruments and the first weight.
# The model's field `dynamic` marks one. Every regressor counts as endogenous, because that weight
# covers the moments of the exogenous ones too.

is_dynamic <- function(model) {
  if (inherits(model, "iv_fit")) model <- model$design
  inherits(model, "pgmm") || (inherits(model, "econboot_model") && !is.null(model[["dynamic"]]))
}

# `what` is the function or argument that has no meaning for such a model.
refuse_dynamic <- function(model, what, instead = NULL) {
  if (is_dynamic(model)) {
    refuse(
      paste(what, "does not take a dynamic panel from `plm::pgmm()`."),
      instead %||% "Use `iv_fit()` for its coefficients, and `hansen_test()` for its instruments."
    )
  }
}

# The exported function that runs in `frame`, whatever name it was called by.
running_in <- function(frame) {
  running <- sys.function(Position(function(each) identical(each, frame), sys.frames()))
  is_it <- function(name) identical(running, getExportedValue("econboot", name))
  sprintf("`%s()`", Find(is_it, getNamespaceExports("econboot")))
}

dynamic_design <- function(model, data, arguments) {
  is_given <- function(value) {
    !is.null(if (is.function(value)) tryCatch(value(NULL), error = identity) else value)
  }
  for (name in names(Filter(is_given, c(list(data = data), arguments)))) {
    refuse_dynamic(
      model, sprintf("A call with `%s`", name),
      "The fit has its own rows, and is clustered by unit. Leave that argument out."
    )
  }
  if (inherits(model, "pgmm")) pgmm_model(model) else model[["design"]] %||% model
}

pgmm_model <- function(fit) {
  check_pgmm(fit)
  rows <- pgmm_rows(fit)
  theirs <- if (is.list(fit$coefficients)) fit$coefficients[[2]] else fit$coefficients
  regressors <- rows$variables[, -1, drop = FALSE]
  numbered <- paste("instrument", seq_len(ncol(rows$instruments)))
  columns <- list(
    endogenous = matrix_block(regressors, names(theirs)),
    controls = new_block(character(), nrow(regressors)),
    instruments = matrix_block(rows$instruments, numbered), is_control = logical(length(theirs))
  )
  response <- colnames(fit$model[[1]])[1]
  kind <- if (fit$args$transformation == "ld") "system" else "difference"
  model <- new_model(
    list(y = rows$variables[, 1], response = response), columns,
    weights = NULL, cluster = NULL, first_weight = unname(fit$A1), row_names = rows$names,
    source = list(rows = seq_along(rows$unit), count = length(rows$unit)),
    dynamic = list(kind = kind, estimator = if (fit$args$model == "onestep") "onestep" else "gmm"),
    data.name = sprintf("dynamic panel of %s, for %s GMM", response, kind)
  )
  model <- with_clusters(model, rows$unit)
  check_enough_units(rows$instruments, cluster_count(model))
  check_same_fit(quiet_fit(model), stats::setNames(theirs, model$regressors), advice = paste(
    "`pgmm()` takes a generalised inverse of a weight that looks singular to it, and warns.",
    "Rescale very small or large variables, or use `collapse = TRUE` or fewer lags."
  ))
  model
}

check_pgmm <- function(fit) {
  is_rows <- function(part) is.list(part) && length(part) > 0 && all(vapply(part, is.matrix, NA))
  whole <- is_rows(fit[["model"]]) && is_rows(fit[["W"]]) && all(
    identical(unname(lapply(fit$model, nrow)), unname(lapply(fit$W, nrow))),
    identical(dim(fit[["A1"]]), rep(ncol(fit$W[[1]]), 2)),
    length(unlist(fit[["args"]][c("model", "transformation")])) == 2,
    is.numeric(unlist(fit[["coefficients"]]))
  )
  if (!whole) {
    refuse(
      "A fit from `plm::pgmm()` must be whole.",
      "Its `coefficients`, `model`, `W`, `A1` or `args` is missing or has been changed.",
      "Fit it again."
    )
  }
}

# plm gives every unit a row for every period, of zeros where it has no data. In a system the
# differences come first, and there is one more row in levels.
pgmm_rows <- function(fit) {
  counts <- vapply(fit$model, nrow, 0L)
  unit <- rep(names(fit$model) %||% seq_along(counts), counts)
  variables <- do.call(rbind, unname(fit$model))
  instruments <- do.call(rbind, unname(fit$W))
  in_levels <- fit$args$transformation == "ld" & 2 * sequence(counts) > rep(counts, counts)
  period <- rownames(variables) %||% sequence(counts)
  names <- paste0(unit, "-", period, ifelse(in_levels, " (level)", ""))
  used <- rowSums(variables != 0) + rowSums(instruments != 0) > 0
  list(
    variables = unname(variables[used, , drop = FALSE]), unit = unit[used],
    instruments = unname(instruments[used, , drop = FALSE]), names = make.unique(names[used])
  )
}

check_enough_units <- function(instruments, units) {
  count <- if (ncol(instruments) > units) qr(instruments)$rank else ncol(instruments)
  if (count > units) {
    refuse(
      "A dynamic panel must not have more instruments than units.",
      sprintf("It has %s and %s.", count_of(count, "instrument"), count_of(units, "unit")),
      "Use `collapse = TRUE` in `pgmm()`, or fewer lags as instruments."
    )
  }
}

# The options of iv_fit(). Unless an estimator was `named`, the steps are those of plm's fit.
dynamic_options <- function(model, options, named) {
  if (!named) {
    options$estimator <- model$dynamic$estimator
  } else if (options$estimator != "gmm") {
    refuse_dynamic(
      model, sprintf("`estimator = \"%s\"`", options$estimator),
      "Leave it out for the fit's own steps, or use \"gmm\" for two."
    )
  }
  offered <- c(if (options$estimator == "gmm") "windmeijer", "cluster")
  options$vcov <- options$vcov %||% offered[1]
  if (!options$vcov %in% offered) {
    refuse_dynamic(
      model, sprintf("`vcov = \"%s\"`", options$vcov),
      "Use \"cluster\", or after two steps \"windmeijer\"; `estimator = \"gmm\"` takes two."
    )
  }
  options
}

dynamic_label <- function(fit) {
  paste(if (fit$estimator == "gmm") "two-step" else "one-step", fit$dynamic$kind, "GMM")
}

describe_dynamic <- function(sizes) {
  paste0(
    count_of(sizes$rows, "row"), " in ", count_of(sizes$clusters, "unit"), ", ",
    count_of(sizes$instruments, "instrument"), ", ", count_of(sizes$endogenous, "coefficient")
  )
}

# The bound is from inst/simulations/panels.md.
proliferation_note <- function(model, sizes) {
  if (is_dynamic(model) && 2 * sizes$instruments > sizes$clusters) {
    paste0(
      "With ", count_of(sizes$instruments, "instrument"), " for ", count_of(sizes$clusters, "unit"),
      ", the chi-squared J test cannot reject and the standard errors are too small. Rely on the ",
      "bootstrap of `hansen_test()`, and use `collapse = TRUE` in `pgmm()` or fewer lags."
    )
  }
}

dynamic_bootstrap_note <- paste(
  "This bootstrap is our own. In our simulations of 70 units it rejected up to 12% of true nulls",
  "at the 5% level."
)

dynamic_fit_notes <- function(model, sizes, options) {
  c(
    proliferation_note(model, sizes),
    if (is_dynamic(model) && options$estimator == "gmm" && options$vcov == "cluster") {
      "Without Windmeijer's correction the errors of two steps are too small, often by half."
    }
  )
}

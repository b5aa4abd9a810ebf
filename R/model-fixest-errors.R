# The clusters, lags, places and kind of errors of a fit from fixest::feols().

feols_kinds <- c(
  "^IID" = "classical", "^Hetero" = "HC1", "^HC2" = "HC2", "^HC3" = "HC3",
  "^(Clustered|Two-way)" = "stata", "^(Newey-West|Driscoll-Kraay)" = "HAC",
  "^Conley" = "HAC"
)

with_feols_errors <- function(model, fit, data) {
  variance <- feols_variance(fit)
  errors <- with_regressor_names(sqrt(abs(diag(variance))), fit)
  model$peer <- list(maker = "feols", errors = errors)
  label <- attr(variance, "vcov_type") %||% attr(variance, "type") %||% "supplied"
  kind <- unname(feols_kinds[vapply(names(feols_kinds), grepl, NA, label)])
  if (length(kind) == 0) refuse_feols_errors(label, "They have no counterpart here.")
  model$se_type <- kind
  if (kind == "stata") {
    ways <- feols_clusters(fit, label, data)
    if (length(ways) > 2) refuse_feols_errors(label, "Clusters go two ways at most.")
    check_same_variance(fit, cluster = lapply(ways, cluster_codes))
    model <- with_clusters(model, label_rows(cluster_labels(ways, NULL), model$source$rows))
  }
  if (startsWith(label, "Conley")) {
    return(with_feols_places(model, fit, label, data))
  }
  if (kind == "HAC") with_feols_lags(model, fit, label, data) else model
}

feols_variance <- function(fit, ...) {
  rule <- "The variance of the fit from `feols()` could not be computed."
  or_refuse(suppressWarnings(stats::vcov(fit, ..., attr = TRUE)), rule)
}

refuse_feols_errors <- function(label, reason) {
  refuse(
    "A fit from `feols()` must have iid, heteroskedastic, clustered, HAC or Conley errors.",
    sprintf("Its errors are \"%s\". %s", label, reason),
    "Give `cluster` or `hac` in their place, or pass `summary(fit, vcov = \"hetero\")`."
  )
}

# A vector for each way. A keyword such as "twoway" names none, but its label does:
# "Clustered (a & b)".
feols_clusters <- function(fit, label, data) {
  request <- feols_request(fit)
  ways <- request$terms
  if (length(ways) == 0 && is.null(request$values)) {
    ways <- split_at(str2lang(sub("^[^(]*\\((.*)\\)$", "\\1", label)), "&")
  }
  unname(request$values) %||% lapply(ways, function(way) {
    # fixest writes `a^b` as a call of its own.
    combines <- is.call(way) && startsWith(deparse1(way[[1]]), "combine_")
    if (combines) way <- Reduce(function(left, right) call("^", left, right), as.list(way)[-1])
    formula_labels(one_sided(way, fit[["call_env"]]), data)
  })
}

# fixest numbers the times that occur, so a gap between them is no lag.
with_feols_lags <- function(model, fit, label, data) {
  given <- feols_request(fit)$terms
  panel <- lapply(fit[["panel.id"]], str2lang)
  read <- function(term) evaluate_expression(term, data, fit[["call_env"]])[model$source$rows]
  terms <- rev(c(panel, given))[1]
  times <- read(terms[[1]])
  periods <- match(times, sort(unique(times)))
  kind <- if (startsWith(label, "Newey-West")) "NW" else "DK"
  lags <- as.integer(sub(".*L=([0-9]+).*", "\\1", label))
  hac <- c(check_hac(lags), adjusted = TRUE)
  unit <- if (kind == "NW") c(utils::head(given, -1), panel)
  if (length(unit) > 0 && length(unique(read(unit[[1]]))) > 1) {
    terms <- c(unit[1], terms)
    hac$unit <- read(unit[[1]])
    periods <- panel_periods(periods, hac$unit)
  }
  check_same_variance(fit, new_formula(call(kind, lags), sum_terms(terms), asNamespace("fixest")))
  suppressMessages(with_hac(model, hac, periods, NULL))
}

# The label has the cutoff, even one that fixest chose: "Conley (60mi)".
with_feols_places <- function(model, fit, label, data) {
  request <- feols_request(fit)
  if (isTRUE(request$settings[["pixel"]] > 0)) {
    refuse_feols_errors(label, "They merge places by `pixel`, which is not offered.")
  }
  cutoff <- as.double(sub("^Conley \\((.*)(km|mi)\\)$", "\\1", label))
  given <- read_given("conley", data = data, c(
    list(cutoff = cutoff * if (endsWith(label, "mi)")) 1.60934 else 1),
    feols_coordinates(request$terms, fit, data), distance = request$settings[["distance"]]
  ))
  # The coordinates leave the coefficients alone, so fixest can check them as it does clusters.
  fit$data[c(".lat", ".lon")] <- as.data.frame(given$rows)
  check_same_variance(fit, fixest::vcov_conley(
    lat = ".lat", lon = ".lon", cutoff = given$cutoff, distance = given$distance
  ))
  with_given_dependence(model, given)
}

# fixest takes them by position, and guesses any that is not given. From two formulas it writes
# `~lat + ~lon`.
feols_coordinates <- function(terms, fit, data) {
  bare <- function(term) {
    if (is_call_to(term, "~")) unlist(lapply(split_at(term[[2]], "+"), bare)) else list(term)
  }
  values <- lapply(unlist(lapply(terms, bare)), evaluate_expression, data, fit[["call_env"]])
  stats::setNames(values, c("lat", "lon")[seq_along(values)])
}

# Clusters and times leave the coefficients alone, so fixest computes its variance again from them.
check_same_variance <- function(fit, ...) {
  variance <- feols_variance(fit)
  again <- feols_variance(fit, ..., ssc = attr(variance, "ssc"))
  if (!isTRUE(all(abs(diag(again) - diag(variance)) <= 1e-6 * abs(diag(variance))))) {
    refuse_other_data("Their clusters or times do not give the fit's standard errors.")
  }
}

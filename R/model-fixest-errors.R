# The clusters, lags and kind of errors of a fit from fixest::feols().

feols_kinds <- c(
  "^IID" = "classical", "^Hetero" = "HC1", "^HC2" = "HC2", "^HC3" = "HC3",
  "^(Clustered|Two-way)" = "stata", "^(Newey-West|Driscoll-Kraay)" = "HAC"
)

with_feols_errors <- function(model, fit, data) {
  variance <- feols_variance(fit)
  model$feols_errors <- sqrt(abs(diag(variance)))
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
  if (kind == "HAC") with_feols_lags(model, fit, label, data) else model
}

feols_variance <- function(fit, ...) {
  rule <- "The variance of the fit from `feols()` could not be computed."
  or_refuse(suppressWarnings(stats::vcov(fit, ..., attr = TRUE)), rule)
}

refuse_feols_errors <- function(label, reason) {
  refuse(
    "A fit from `feols()` must have iid, heteroskedastic, clustered or HAC errors.",
    sprintf("Its errors are \"%s\". %s", label, reason),
    "Give `cluster` or `hac` in their place, or pass `summary(fit, vcov = \"hetero\")`."
  )
}

# A vector for each way. However they were asked for, the label names them: "Clustered (a & b)".
feols_clusters <- function(fit, label, data) {
  request <- fit$summary_flags[["vcov"]]
  given <- if (inherits(request, "fixest_vcov_request")) request[["vcov_vars"]]
  if (is.null(given)) {
    names <- strsplit(sub("^[^(]*\\((.*)\\)$", "\\1", label), " & ", fixed = TRUE)[[1]]
    given <- lapply(lapply(names, str2lang), function(way) {
      # fixest writes `a^b` as a call of its own.
      combines <- is.call(way) && startsWith(deparse1(way[[1]]), "combine_")
      if (combines) way <- Reduce(function(left, right) call("^", left, right), as.list(way)[-1])
      formula_labels(one_sided(way, fit[["call_env"]]), data)
    })
  }
  unname(given)
}

# fixest numbers the times that occur, so a gap between them is no lag.
with_feols_lags <- function(model, fit, label, data) {
  request <- fit$summary_flags[["vcov"]]
  if (inherits(request, "fixest_vcov_request")) request <- request$vcov
  named <- if (inherits(request, "formula")) split_at(request[[length(request)]], "+")
  named <- Filter(function(term) !is.numeric(term) && !is_call_to(term, "ssc"), named)
  time <- rev(c(lapply(fit[["panel.id"]], str2lang), named))[[1]]
  times <- evaluate_expression(time, data, fit[["call_env"]])[model$source$rows]
  if (startsWith(label, "Newey-West") && anyDuplicated(times)) {
    refuse_feols_errors(label, "In a panel they relate only the rows of one unit; `hac` cannot.")
  }
  lags <- as.integer(sub(".*L=([0-9]+).*", "\\1", label))
  kind <- if (startsWith(label, "Newey-West")) "NW" else "DK"
  check_same_variance(fit, new_formula(call(kind, lags), time, asNamespace("fixest")))
  suppressMessages(with_hac(model, check_hac(lags), match(times, sort(unique(times))), NULL))
}

# Clusters and times leave the coefficients alone, so fixest computes its variance again from them.
check_same_variance <- function(fit, ...) {
  variance <- feols_variance(fit)
  again <- feols_variance(fit, ..., ssc = attr(variance, "ssc"))
  if (!isTRUE(all(abs(diag(again) - diag(variance)) <= 1e-6 * abs(diag(variance))))) {
    refuse_other_data("Their clusters or times do not give the fit's standard errors.")
  }
}

# Said only of the same estimator with the same kind of errors.
report_other_factor <- function(ours) {
  kinds <- c(classical = "classical", HC1 = "HC1", stata = "cluster", HAC = "HAC")
  name <- c(ours$endogenous, rev(estimated(ours)))[1]
  theirs <- ours$design$feols_errors[c(paste0("fit_", name), name)]
  ratio <- sqrt(ours$vcov[name, name]) / c(theirs[!is.na(theirs)], NA)[1]
  same_kind <- ours$estimator == "2sls" && ours$vcov_type %in% kinds[ours$design$se_type]
  if (same_kind && isTRUE(abs(ratio - 1) > 1e-4)) {
    inform(
      "The standard error of ", quote_names(name), " is ", format(ratio, digits = 4),
      " times that of `feols()`, which has another small-sample factor."
    )
  }
}

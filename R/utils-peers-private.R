# All that reads or changes the private parts of other packages, where they document no hook.
# test-utils-peers-private.R fails when one of those parts changes.

# These packages hand all their own extra arguments to every method, whichever they were meant for.
is_relayed <- function(packages = c("modelsummary", "marginaleffects", "insight")) {
  any(packages %in% vapply(sys.frames(), function(frame) environmentName(topenv(frame)), ""))
}

# modelsummary alone sends `coef_rename` to tidy(). `frame` is the method's.
is_tabled <- function(frame) "coef_rename" %in% dots_names(frame) && is_relayed()

# sandwich takes the k of its small-sample factors from the scores, which lack absorbed effects. Its
# functions are not generic, so the scores make up for that when the `caller` is about to apply one.
# This gives the power of the missing factor; vcovOPG() inverts the scores' products.
degrees_power <- function(caller, frame) {
  if (!identical(environment(caller), asNamespace("sandwich"))) {
    return(0)
  }
  is <- function(name) identical(caller, getExportedValue("sandwich", name))
  switch(Find(is, c("meat", "meatHAC", "meatPL", "vcovOPG", "meatCL", "meatHC")) %||% "other",
    vcovOPG = -isTRUE(frame$adjust),
    meatCL = identical(frame$type, "HC1"),
    meatHC = is.null(frame$omega) && counts_coefficients(frame$type),
    other = 0,
    isTRUE(frame$adjust)
  )
}

counts_coefficients <- function(type) identical(type, "HC1") || !is.na(pmatch(type[1], "const"))

# vcovCL(), vcovPL() and vcovPC() are not generic. They would take rows for the fit's clusters, and
# look others up through a model frame that has no place for bars, zero weights or an earlier fit's
# subset. They ask for the scores before they read `cluster` and `order.by`, so those arguments are
# replaced by the labels that they stand for.
settle_clusters <- function(fit, caller, frame) {
  if (identical(caller, sandwich::meatCL)) {
    frame$cluster <- sandwich_clusters(fit, frame$cluster %||% attr(fit, "cluster"))
  } else if (identical(caller, sandwich::meatPL) || identical(caller, sandwich::meatPC)) {
    if (inherits(frame$cluster, "formula")) frame$cluster <- panel_labels(fit, frame$cluster)
    if (inherits(frame$order.by, "formula")) {
      frame$order.by <- panel_labels(fit, frame$order.by)[[1]] # nolint: object_name_linter.
    }
  }
}

# marginaleffects tells no method what is being asked for, but its caller's frame has the request.
marginal_request <- function(frame) {
  request <- frame[["mfx"]]
  if (isS4(request)) {
    list(
      kind = request@calling_function, variables = names(request@variables),
      comparison = request@comparison
    )
  }
}

# The rows that `subset` left to feols(), which keeps the index as it was given.
feols_subset <- function(fit) seq_len(fit$nobs_origin)[fit$obs_selection[["subset"]] %||% TRUE]

# `data.save` keeps only the rows of `subset`. They go back to their places, among empty ones.
feols_saved_data <- function(fit) {
  saved <- fit[["data"]]
  if (is.null(saved) || is.null(fit$obs_selection[["subset"]])) {
    return(saved)
  }
  as.data.frame(saved)[match(seq_len(fit$nobs_origin), feols_subset(fit)), , drop = FALSE]
}

# What the `vcov` or `cluster` of feols() gave: the `terms` of a formula, or a list of `values`.
feols_request <- function(fit) {
  request <- fit$summary_flags[["vcov"]]
  wrapped <- inherits(request, "fixest_vcov_request")
  formula <- if (wrapped) request[["vcov"]] else request
  terms <- if (inherits(formula, "formula")) split_at(formula[[length(formula)]], "+")
  # In `conley(100) ~ lat + lon` the settings are still a call.
  if (!wrapped && length(terms) > 0 && is_call_to(formula[[2]], "conley")) {
    home <- list2env(list(conley = fixest::conley), parent = environment(formula))
    request <- try_quietly(formula[[2]], home)
  }
  list(
    settings = if (inherits(request, "fixest_vcov_request")) request[["extra_args"]],
    terms = Filter(function(term) !is.numeric(term) && !is_call_to(term, "ssc"), terms),
    values = if (wrapped) request[["vcov_vars"]]
  )
}

# Whether this process is evaluating a future that it did not make, as a worker does. The variables
# of such an evaluation start with "...future.", and a future of its own starts in one of the
# package's exported functions.
runs_anothers_future <- function() {
  frames <- as.list(sys.frames())
  evaluates <- function(frame) any(startsWith(names(frame), "...future."))
  first <- Position(function(frame) environmentName(topenv(frame)) == "future", frames)
  exported <- mget(getNamespaceExports("future"), asNamespace("future"), inherits = TRUE)
  own <- !is.na(first) && any(vapply(exported, identical, NA, sys.function(first)))
  !own && any(vapply(c(frames, globalenv()), evaluates, NA))
}

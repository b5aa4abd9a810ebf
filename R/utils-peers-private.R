# All that reads or changes the private parts of other packages, where they document no hook.
# test-utils-peers-private.R fails when one of those parts changes.

# These packages hand all their own extra arguments to every method, whichever they were meant for.
is_relayed <- function() {
  callers <- vapply(sys.frames(), function(frame) environmentName(topenv(frame)), "")
  any(c("modelsummary", "marginaleffects", "insight") %in% callers)
}

# modelsummary alone sends `coef_rename` to tidy(). `frame` is the method's.
is_tabled <- function(frame) "coef_rename" %in% dots_names(frame) && is_relayed()

# sandwich takes the k of its small-sample factors from the scores, which lack absorbed effects. Its
# functions are not generic, so the scores make up for that when the caller is about to apply one.
unseen_factor <- function(fit, caller) {
  adjusts <- identical(parent.env(caller), asNamespace("sandwich")) &&
    (isTRUE(caller[["adjust"]]) || ("cadjust" %in% names(caller) && identical(caller$type, "HC1")))
  if (adjusts) degrees_ratio(fit) else 1
}

# vcovCL() is not generic. It would take rows for the fit's clusters, and look others up through a
# model frame that has no place for bars, zero weights or an earlier fit's subset. It asks for the
# scores before it reads `cluster`, so that argument is replaced by the labels that it stands for.
settle_clusters <- function(fit, caller, frame) {
  if (identical(caller, sandwich::meatCL)) {
    frame$cluster <- sandwich_clusters(fit, frame$cluster %||% attr(fit, "cluster"))
  }
}

# marginaleffects tells no method what is being asked for, but its caller's frame has the request.
marginal_request <- function(frame) {
  request <- frame[["mfx"]]
  if (isS4(request)) list(kind = request@calling_function, variables = names(request@variables))
}

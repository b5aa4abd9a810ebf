# The variance behind a table, interval or test, and the degrees of freedom that go with it.

# The degrees of every t, and the denominator's of every F. No clusters are counted as zero.
t_degrees <- function(clusters, otherwise) ifelse(clusters > 0, clusters - 1, otherwise)

# How many clusters the fit's own variance sums over.
own_clusters <- function(fit) if (uses_clusters(fit)) fit$sizes[["clusters"]] else 0

uses_clusters <- function(fit) {
  fit$vcov_type %in% c("cluster", "heterogeneous", "CV2", "CV3", "windmeijer")
}

uses_lags <- function(type) type %in% c("HAC", "windmeijer")

# The variance that `vcov` and `cluster` ask for, as a list of its `matrix`, `type` and `degrees`.
# `vcov` is NULL, a matrix, a formula of clusters, or a function, which gets `cluster` and `...`.
choose_variance <- function(fit, vcov = NULL, cluster = NULL, df = NULL, ...) {
  cluster <- or_refuse(cluster, "`cluster` must be a formula such as `~id`, or a vector.")
  # modelsummary sends the matrix along with the `cluster` that it was made from.
  if (!is.null(cluster) && !is.null(vcov) && !is.function(vcov) && !is_relayed()) {
    refuse("`cluster` must not come with a variance that is already chosen.", "Give one of them.")
  }
  if (inherits(vcov, "formula")) {
    return(choose_variance(fit, cluster = variance_clusters(vcov), df = df))
  }
  variance <- if (is.null(vcov)) {
    if (!is.null(cluster)) fit <- clustered_fit(fit, design_labels(fit, cluster))
    list(
      matrix = fit$vcov, type = fit$vcov_type, clusters = own_clusters(fit), own = fit[["degrees"]],
      dependence = describe_dependence(fit$design)
    )
  } else {
    supplied_variance(fit, vcov, cluster, ...)
  }
  stated <- check_degrees(df %||% attr(variance$matrix, "df.t"))
  c(variance, list(degrees = stated %||% variance[["own"]] %||% variance_degrees(fit, variance)))
}

variance_degrees <- function(fit, variance) {
  lagged <- if (uses_lags(variance$type)) dependence_of(fit$design)[["degrees"]]
  t_degrees(variance$clusters, lagged %||% fit$df.residual)
}

# Where each coefficient has its own degrees, a test of several takes the fewest.
joint_degrees <- function(degrees, tested = TRUE) {
  if (length(degrees) > 1) min(degrees[tested], na.rm = TRUE) else unname(degrees)
}

# As in lmtest, zero stands for the normal distribution.
check_degrees <- function(df) {
  if (!is.null(df)) {
    holds <- is.numeric(df) && length(df) == 1 && df >= 0
    if (check_that(holds, "df", "a positive number, or `Inf`", df) == 0) Inf else df
  }
}

# The engine gives the variance, so that its small-sample factor has one home.
clustered_fit <- function(fit, labels) {
  design <- with_clusters(up_to_date(fit)$design, labels)
  options <- fit$options
  if (!uses_clusters(fit)) options$vcov <- "cluster"
  again <- suppressMessages(fit_model(design, options, check_threads(NULL), fit$call))
  if (!isTRUE(all.equal(again$coefficients, fit$coefficients))) {
    refuse(
      sprintf(
        "A fit by %s cannot take other clusters afterwards, as its estimate depends on them.",
        estimator_labels[[fit$estimator]]
      ),
      "Give `cluster` to `iv_fit()`."
    )
  }
  again
}

supplied_variance <- function(fit, vcov, cluster, ...) {
  if (!is.function(vcov)) {
    count <- if (is.null(cluster)) recognise_clusters(fit, vcov) else count_clusters(fit, cluster)
    return(list(matrix = vcov, type = "supplied", clusters = count))
  }
  matrix <- if (is.null(cluster)) vcov(fit, ...) else vcov(fit, cluster = cluster, ...)
  takes <- argument_names(vcov)
  # sandwich's panel variances take `cluster` too, but sum over periods.
  clustered <- !"order.by" %in% takes && (!is.null(cluster) || "cluster" %in% takes)
  clusters <- if (clustered) count_clusters(fit, cluster) else recognise_clusters(fit, matrix)
  list(matrix = matrix, type = "supplied", clusters = clusters)
}

# Of several ways, that with the fewest clusters counts.
count_clusters <- function(fit, cluster) {
  ways <- sandwich_clusters(fit, cluster)
  if (is.null(ways)) 0 else min(vapply(ways, function(labels) length(unique(labels)), 0))
}

# A bare matrix is known to be clustered only if it is a multiple of the fit's clustered variance.
recognise_clusters <- function(fit, matrix) {
  if (cluster_count(fit$design) == 0 || !names_coefficients(matrix, fit)) {
    return(0)
  }
  if (own_clusters(fit) == 0) {
    fit <- tryCatch(
      clustered_fit(fit, fit$design$cluster), econboot_input_error = function(error) fit
    )
  }
  kept <- estimated(fit)
  errors <- sqrt(diag(fit$vcov)[kept])
  standardised <- function(variance) variance[kept, kept, drop = FALSE] / (errors %o% errors)
  theirs <- standardised(matrix)
  same <- all(abs(theirs / theirs[1] - standardised(fit$vcov)) < 1e-6)
  if (isTRUE(same)) own_clusters(fit) else 0
}

estimated <- function(fit) names(which(!is.na(fit$coefficients)))

names_coefficients <- function(matrix, fit) {
  is.matrix(matrix) && is.numeric(matrix) &&
    all(estimated(fit) %in% intersect(rownames(matrix), colnames(matrix)))
}

# The fit with the chosen variance, and its degrees as `df.t`. `name` is that of the argument.
with_variance <- function(fit, vcov, cluster, df, name) {
  variance <- choose_variance(fit, vcov, cluster, df)
  fit$vcov <- if (variance$type == "supplied") {
    padded_variance(fit, variance$matrix, name)
  } else {
    variance$matrix
  }
  if (variance$type != "supplied" && variance$clusters > 0) {
    fit$sizes[["clusters"]] <- variance$clusters
  }
  fit$dependence <- variance$dependence
  fit[c("vcov_type", "df.t")] <- variance[c("type", "degrees")]
  fit
}

# A user's matrix in the order of the coefficients, with NA for collinear ones.
padded_variance <- function(fit, matrix, name) {
  rule <- "a matrix with the coefficients' names, or a function that gives one"
  check_that(names_coefficients(matrix, fit), name, rule, matrix)
  kept <- estimated(fit)
  fit$vcov[kept, kept] <- matrix[kept, kept]
  negative <- names(which(diag(fit$vcov) < 0))
  if (length(negative) > 0) {
    refuse(
      sprintf("`%s` must have no negative variance.", name),
      sprintf("That of %s is negative.", quote_names(negative)),
      "With several ways of clustering, `fix = TRUE` in `sandwich::vcovCL()` prevents that."
    )
  }
  fit$vcov
}

# The kind of variance that a user asks of a fit, in our words or in another package's.

fixest_variances <- c(
  iid = "classical", standard = "classical", normal = "classical", hetero = "HC1", white = "HC1"
)

check_variance <- function(vcov, kinds) {
  if (inherits(vcov, "fixest_vcov_request") || identical(vcov, "conley")) {
    refuse(
      "`vcov` cannot set a dependence in fixest's way.",
      "Give `iv_fit()` `cluster = ~id`, `hac = 4` or `conley = 100`, or a fit from `feols()`."
    )
  }
  alias <- if (is.character(vcov) && length(vcov) == 1) fixest_variances[tolower(vcov)]
  check_choice(if (isTRUE(alias %in% kinds)) unname(alias) else vcov, "vcov", kinds)
}

# The clusters that `vcov = ~id` or `vcov = cluster ~ id` names; NULL for any other `vcov`.
variance_clusters <- function(vcov) {
  if (!inherits(vcov, "formula")) {
    return(NULL)
  }
  if (length(vcov) == 3 && !identical(vcov[[2]], quote(cluster))) {
    refuse(
      "A formula for `vcov` must name the clusters, as in `~id`.",
      sprintf("It is `%s`.", deparse1(vcov)), "Give any other variance by name, such as \"HC1\"."
    )
  }
  if (length(vcov) == 3) vcov[-2] else vcov
}

estimatr_variances <- c(
  classical = "classical", HC0 = "HC0", HC1 = "HC1", HC2 = "HC1", HC3 = "HC1",
  stata = "cluster", CR0 = "cluster", CR2 = "cluster"
)

# The errors of another package's fit, or the nearest. NULL leaves the choice to the estimator, as
# it must be for one that is robust by default, or when the user has added clusters.
inherited_variance <- function(model, estimator) {
  theirs <- model$se_type
  ours <- unname(estimatr_variances[theirs])
  k_class <- estimator %in% c("2sls", "ols", "b2sls", "mbtsls", "liml", "fuller", "kclass")
  own <- dependence_of(model)$vcov
  same_rows <- isTRUE(if (is.null(own)) ours != "cluster" else ours == own)
  if (!k_class || !same_rows) {
    return(NULL)
  }
  if (!theirs %in% c(ours, "stata")) {
    nearest <- if (ours == "cluster") "clustered errors with Stata's factor" else "HC1 errors"
    inform(
      "The fit's ", theirs, " errors are not ", if (theirs == "CR2") "taken over" else "offered",
      "; using the nearest, ", nearest, ".", if (theirs == "CR2") " `vcov = \"CV2\"` gives them."
    )
  }
  ours
}

# For a statistic that is robust, under the model's own dependence, unless it is told otherwise.
robust_options <- function(vcov, model) {
  if (is.null(vcov) || !is.null(variance_clusters(vcov))) {
    return(list())
  }
  kind <- check_variance(vcov, c("robust", "classical", "HC0", "HC1", "cluster", "HAC"))
  own <- dependence_of(model)$vcov
  if (!kind %in% c("robust", "classical", own %||% c("HC0", "HC1"))) {
    rule <- switch(kind,
      cluster = "needs clusters", HAC = "needs the lags in `hac`", "cannot use clusters or `hac`"
    )
    refuse(
      sprintf("`vcov = \"%s\"` %s.", kind, rule),
      "Leave `vcov` out: the statistic is then robust under the model's own clusters or `hac`."
    )
  }
  if (kind == "classical") list(vcov = kind) else list()
}

# Methods for the generics of lmtest, car and the table packages, whose defaults would test a
# clustered variance on the residual degrees of freedom.
# nolint start: object_name_linter.

coeftest.iv_fit <- function(x, vcov. = NULL, df = NULL, ..., cluster = NULL, save = FALSE) {
  if (!is.function(vcov.)) refuse_unused()
  variance <- choose_variance(x, vcov., cluster, df, ...)
  table <- default_of("lmtest", "coeftest")(
    x, variance$matrix, joint_degrees(variance$degrees), save = save
  )
  if (length(variance$degrees) > 1) {
    attr(table, "df") <- variance$degrees[rownames(table)]
    table[, 4] <- 2 * stats::pt(-abs(table[, 3]), attr(table, "df"))
  }
  table
}

coefci.iv_fit <- function(x, parm = NULL, level = 0.95, vcov. = NULL, df = NULL, ...,
                          cluster = NULL) {
  if (!is.function(vcov.)) refuse_unused()
  variance <- choose_variance(x, vcov., cluster, df, ...)
  if (length(variance$degrees) > 1) {
    return(confint.iv_fit(x, parm %||% names(x$coefficients), level, cluster = cluster))
  }
  default_of("lmtest", "coefci")(x, parm, level, variance$matrix, variance$degrees)
}

# The default method fits the other models in the frame above its caller's.
waldtest.iv_fit <- function(object, ..., vcov = NULL, test = c("Chisq", "F"), name = NULL) {
  models <- list(object, ...)
  is_fit <- vapply(models, inherits, NA, "iv_fit")
  refuse_unused(c("", names(models)[is_fit]))
  table <- default_of("lmtest", "waldtest")(object, ..., vcov = vcov, test = test, name = name)
  # Each test has the variance of the larger model; one made by update() has its origin's kind.
  origin <- cummax(seq_len(nrow(table)) * c(is_fit, FALSE)[seq_len(nrow(table))])
  for (row in seq_len(nrow(table))[-1]) {
    larger <- models[[origin[row - (table$Df[row] < 0)]]]
    degrees <- joint_degrees(choose_variance(larger, vcov)$degrees)
    if (degrees != larger$df.residual) table <- with_degrees(table, row, degrees)
  }
  table
}

with_degrees <- function(table, row, degrees) {
  table$Res.Df[row - 0:1] <- degrees
  if ("F" %in% names(table)) {
    table[row, "Pr(>F)"] <- stats::pf(table$F[row], abs(table$Df[row]), degrees, lower.tail = FALSE)
  }
  table
}

linearHypothesis.iv_fit <- function(model, hypothesis.matrix, rhs = NULL, test = c("Chisq", "F"),
                                    vcov. = NULL, ...) {
  default <- default_of("car", "linearHypothesis")
  refuse_unused(taken_by(default, environment()))
  variance <- choose_variance(model, vcov.)
  model$df.residual <- joint_degrees(variance$degrees)
  matrix <- car_variance(model, vcov., variance)
  if (variance$type != "supplied" && anyNA(diag(variance$matrix)[estimated(model)])) {
    matrix <- known_variance(model, variance$matrix, hypothesis.matrix)
  }
  default(model, hypothesis.matrix, rhs, test, matrix, ...)
}

# A missing variance would spoil car's products even where the hypothesis gives it no weight.
known_variance <- function(fit, variance, hypothesis) {
  kept <- estimated(fit)
  if (is.character(hypothesis)) {
    read <- getExportedValue("car", "makeHypothesis")
    hypothesis <- rbind(read(kept, hypothesis))[, kept, drop = FALSE]
  }
  tested <- kept[which(colSums(rbind(hypothesis) != 0) > 0)]
  unknown <- tested[is.na(diag(variance)[tested])]
  if (length(unknown) > 0) {
    refuse(
      "The coefficients under test must have standard errors.",
      sprintf("That of %s is NA; the fit's notes say why.", quote_names(unknown))
    )
  }
  replace(variance, is.na(variance), 0)[kept, kept, drop = FALSE]
}

Anova.iv_fit <- function(mod, type = "II", test.statistic = c("Chisq", "F"), vcov. = NULL, ...) {
  default <- default_of("car", "Anova")
  refuse_unused(taken_by(default, environment()))
  variance <- choose_variance(mod, vcov.)
  matrix <- car_variance(mod, vcov., variance) %||% vcov(mod, complete = FALSE)
  mod[c("df.residual", "assign")] <- list(joint_degrees(variance$degrees), term_numbers(mod))
  default(mod, type, test.statistic, matrix, ...)
}

vif.iv_fit <- function(mod, ...) {
  refuse_unused()
  mod$assign <- term_numbers(mod)
  default_of("car", "vif")(mod)
}

# Of the types, "residual" and "wald" are those that tests ask for.
get_df.iv_fit <- function(x, type = "residual", ...) {
  refuse_unused(c("verbose", "statistic"))
  switch(check_choice(type, "type", c("residual", "wald", "normal", "model")),
    normal = Inf,
    model = length(estimated(x)),
    joint_degrees(choose_variance(x)$degrees)
  )
}

# modelsummary makes its matrices here, and tidy() learns their degrees from the attribute.
get_varcov.iv_fit <- function(x, verbose = TRUE, vcov = NULL, vcov_args = NULL, ...) {
  refuse_unused("component")
  # A formula of clusters arrives as a call of vcovCL(), whose default lacks a factor but for lm().
  plain <- identical(vcov, "vcovCL") && !is.null(vcov_args[["cluster"]]) &&
    !any(c("type", "cadjust", "multi0", "fix") %in% names(vcov_args))
  matrix <- if (plain) clustered_variance(x, vcov_args$cluster) else NextMethod()
  if (is.character(vcov)) {
    by_name <- grepl("^((vcov)?(CL|BS|JK)|CR.*|xy|jackknife)$", vcov)
    clusters <- if (by_name) count_clusters(x, vcov_args[["cluster"]]) else 0
    if (clusters > 0) attr(matrix, "df.t") <- t_degrees(clusters)
    if (startsWith(vcov, "HC")) attr(matrix, "df.t") <- x$df.residual
  }
  matrix
}

# sandwich has the same variance for more ways, and for an estimate that other clusters would move.
clustered_variance <- function(fit, cluster) {
  tryCatch(
    vcov(fit, complete = FALSE, cluster = cluster),
    econboot_input_error = function(error) sandwich::vcovCL(fit, cluster, type = "HC1")
  )
}

# To modelsummary "iid" means the fit's own variance, and only this method sees the label.
glance_custom_internal.iv_fit <- function(x, vcov_type = NULL, gof = NULL, ...) {
  refuse_unused()
  own <- c("IID", "Classical", "Constant")
  if (any(vcov_type %in% own) && x$vcov_type != "classical") {
    caution(
      sprintf("The errors labelled \"%s\" are the fit's own: %s.", vcov_type, describe_variance(x)),
      "For classical errors, tabulate `iv_fit(fit, vcov = \"classical\")`."
    )
  }
  if (!all(vcov_type %in% c(own, "Default", ""))) {
    plain <- grepl("^First-stage F", names(gof)) & !grepl("homoskedastic", paste(names(gof), gof))
    list2DF(c(lines_under(x, vcov_type, names(gof)), lapply(gof[plain], homoskedastic)))
  }
}
# nolint end

# The lines that another variance changes. Only a label such as "by: a & b" tells its clusters.
lines_under <- function(fit, label, shown) {
  if (!startsWith(label, "by: ")) {
    return(list2DF(list(nclusters = NA)))
  }
  ways <- chartr("&", "+", substring(label, 5))
  fit <- tryCatch(glanced_by(fit, one_sided(str2lang(ways))), error = function(error) NULL)
  f <- if (is.null(fit)) NA else usual_strength(fit)$effective_f
  lines <- list(effective.f = f, "Effective F" = table_number(f, 1) %||% NA)
  lines <- c(lines[names(lines) %in% shown], nclusters = fit$sizes[["clusters"]] %||% NA)
  list2DF(utils::modifyList(lines, as.list(cluster_line(cluster_ways_of(fit$design)))))
}

# NULL for the fit's own, as car notes that any other was supplied.
car_variance <- function(fit, vcov, variance) {
  if (inherits(vcov, "formula")) {
    variance$matrix[estimated(fit), estimated(fit), drop = FALSE]
  } else if (!is.null(vcov)) {
    variance$matrix
  }
}

# Which term each coefficient belongs to, from a row of the right types in place of the data.
term_numbers <- function(fit) {
  terms <- stats::delete.response(terms(fit))
  names <- stats::setNames(nm = variable_names(terms))
  row <- lapply(names, function(name) {
    type <- attr(terms, "dataClasses")[[name]]
    levels <- fit$design$xlevels[[name]]
    if (!is.null(levels)) {
      return(factor(levels[1], levels, exclude = NULL))
    }
    width <- if (startsWith(type, "nmatrix.")) as.integer(substring(type, 9)) else 1
    if (type == "logical") TRUE else matrix(0, 1, width)
  })
  frame <- structure(row, class = "data.frame", row.names = 1L, terms = terms)
  contrasts <- fit$design$contrasts[intersect(names(fit$design$contrasts), names)]
  numbers <- attr(stats::model.matrix(terms, frame, if (length(contrasts) > 0) contrasts), "assign")
  if (absorbs_constant(fit$design)) numbers[-1] else numbers
}

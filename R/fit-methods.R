#' Methods for instrumental-variable fits
#'
#' A fit from [iv_fit()] has the usual methods of `lm()`. Besides those listed here, they include
#' `fitted()`, `weights()`, `nobs()`, `sigma()`, `df.residual()`, `formula()` and `terms()`.
#' `model.frame()` gives the response and the columns of the regressors. A method stops with an
#' error if it is given an argument that it would not use.
#'
#' @section Degrees of freedom:
#' P-values and intervals use Student's t distribution. They need strong instruments and, with
#' clusters, many clusters; otherwise use [ar_test()] or [wild_t_test()].
#'
#' With a clustered variance, the degrees of freedom are the number of clusters minus one. Otherwise
#' they are `df.residual()`, which is always the number of observations minus the number of
#' coefficients. There are three exceptions. CV2 has its own degrees of freedom for each
#' coefficient, and shift-share errors use the normal distribution. Panel Newey-West errors use the
#' number of periods minus one, as do the Newey-West and Driscoll-Kraay errors of a fit from
#' `fixest::feols()`.
#'
#' A variance that you supply counts as clustered if it comes from a formula or from a function with
#' the argument `cluster`, or if it is a multiple of the fit's own clustered variance. Any other
#' matrix does not reveal its clusters, so give `df` with it, or give it the attribute `df.t`.
#'
#' @section The tF interval:
#' `confint(fit, method = "tF")` gives the 95% interval of Lee, McCrary, Moreira and Porter (2022,
#' *American Economic Review* 112, 3260-3290), for 2SLS with one endogenous regressor and one
#' instrument. It widens the usual interval by a factor that depends on the first-stage F, computed
#' with the fit's own kind of variance, and it is the whole line if F is below 4. It allows for a
#' weak instrument, but is too short with fewer than 50 clusters, as a message then says. The
#' confidence set of [ar_test()] allows for both.
#'
#' @section Comparing fits:
#' `anova(small, large)` tests the coefficients that only the larger fit has, by a Wald test with
#' that fit's variance. The two fits must have the same response, observations, weights and absorbed
#' effects. As with the t-ratios, the instruments must be strong.
#'
#' @section Other packages:
#' * For modelsummary and marginaleffects, see [econboot_tables].
#' * `lmtest::coeftest()`, `coefci()` and `waldtest()`, `car::linearHypothesis()` and `Anova()`, and
#'   modelsummary use the degrees of freedom above. `car::vif()` uses the fit's variance.
#' * `sandwich::vcovCL()` uses the fit's clusters unless it is given others. A formula of clusters
#'   is evaluated in the data that the fit's call names, which must still hold the fit's rows.
#' * `sandwich::vcovBS()` and `vcovJK()` resample the rows that the fit stores.
#' * The small-sample factors of sandwich count every absorbed effect as a dummy. The fit's own
#'   clustered variance does not count those that are nested in the clusters, so it is then smaller
#'   than `vcovCL(type = "HC1")`.
#' * `mice::pool()` accepts fits. With clusters, give it their number minus one as `dfcom`.
#' * `hatvalues()` gives the leverages of the projected regressors, as in the ivreg package.
#'   Jackknife estimators and fits with absorbed effects have none, so `vcovHC()` gives only HC0 and
#'   HC1 for them.
#' * In modelsummary, `vcov = "iid"` or `"classical"` gives the fit's own variance, whatever its
#'   kind, and a warning says so. For classical errors, use `iv_fit(fit, vcov = "classical")`.
#'
#' @section Updating:
#' In `update()`, a formula with two parts changes the regressors and the instruments, as in ivreg,
#' whether the fit's own formula has two parts or three. A formula with one part changes the first
#' part. A formula with two `~` is updated as in fixest: `. ~ . + w` adds a control,
#' `. ~ . | . + year` a fixed effect, and `. ~ . | . ~ . + z` an instrument.
#'
#' A fit that was made from another fit keeps that fit's weights, subset, clusters and fixed
#' effects. If the earlier fit no longer exists, the update also keeps to the same observations.
#'
#' @param object,x,model A fit.
#' @param parm Names or numbers of coefficients; by default all.
#' @param level,conf.level The confidence level.
#' @param conf.int Whether to add confidence intervals.
#' @param complete Whether to keep the rows and columns of collinear regressors, which are `NA`.
#' @param newdata A data frame with the regressors; the instruments are not needed.
#' @param data The data of the fit, to which `augment()` adds `.fitted` and `.resid` for the rows
#'   that were used. Data in which those rows cannot be found are refused. By default the response
#'   and regressors.
#' @param type For `residuals()`, `"response"` or `"working"`; or `"pearson"` or `"deviance"`, which
#'   are multiplied by the root of the weights. For `predict()`, only `"response"`.
#' @param formula. Changes to the formula.
#' @param evaluate Whether to fit the new call, or return it.
#' @param component `"projected"`, the regressors projected on the estimator's instruments, as the
#'   sandwich package needs; `"regressors"`; or `"instruments"`.
#' @param digits The number of significant digits.
#' @param vcov.,vcov Another variance: a matrix, a function of the fit such as `sandwich::vcovHC`,
#'   or a formula of clusters.
#' @param cluster Clusters for the variance, in place of the fit's own: a formula such as `~id`, a
#'   column's name, or a label for each row. The result is that of [iv_fit()] with them.
#' @param df The degrees of freedom of the t distribution, in place of the default described below.
#'   `Inf` gives the normal distribution.
#' @param method `"t"` for the usual intervals, or `"tF"` for one that allows a weak instrument.
#' @param signif.stars Whether the summary prints stars; by default as in [printCoefmat()].
#' @param test `"F"` or `"Chisq"`.
#' @param ... For `update()`, the arguments of [iv_fit()] to change, and for `anova()`, more fits.
#'   The other methods take no further arguments.
#' @return Each method returns what it does for `lm()`, and `tidy()`, `glance()` and `augment()`
#'   follow broom. `glance()` includes two measures from [iv_strength()]: `effective.f`, and the
#'   partial F as `first.stage.f`, which is the smallest if there are several. It also gives
#'   `nclusters`, which is the smaller number for two-way clusters, and the number of levels of each
#'   absorbed effect under a name such as `FE: firm`.
#' @examples
#' fit <- iv_fit(mpg ~ wt | hp + disp, mtcars, vcov = "HC1")
#' tidy(fit, conf.int = TRUE)
#' confint(fit, cluster = ~carb)
#' predict(fit, data.frame(wt = 3))
#' @name iv_fit_methods
NULL

#' @rdname iv_fit_methods
#' @export
print.iv_fit <- function(x, digits = 4, ...) {
  refuse_unused(print_arguments)
  layout <- fit_layout(up_to_date(x))
  print_fit_heading(c(x, layout, list(dependence = describe_dependence(x$design))))
  shown <- x$coefficients[!names(x$coefficients) %in% layout$folded]
  print(format(shown, digits = digits), print.gap = 2, quote = FALSE)
  for (note in x[["notes"]]) say("Note: ", note)
  invisible(x)
}

#' @rdname iv_fit_methods
#' @export
summary.iv_fit <- function(object, vcov. = NULL, ..., # nolint: object_name_linter.
                           cluster = NULL, df = NULL,
                           signif.stars = NULL) { # nolint: object_name_linter.
  refuse_unused(idle = idle_in_summaries)
  object <- with_variance(up_to_date(object), vcov., cluster, df, "vcov.")
  fields <- c(
    "estimator", "vcov_type", "sizes", "endogenous", "dropped_rows", "sigma", "df.residual", "df.t",
    "dependence", "notes", "j"
  )
  summary <- c(object[intersect(fields, names(object))], fit_layout(object), list(
    design = object$design[c("data.name", "na.action")], r.squared = r_squared(object),
    coefficients = coefficient_table(object)[!is.na(object$coefficients), , drop = FALSE],
    aliased = is.na(object$coefficients)
  ))
  summary$errors <- dependence_of(object$design)$errors
  if (!is.null(signif.stars)) summary$signif.stars <- check_flag(signif.stars, "signif.stars")
  structure(summary, class = "summary.iv_fit")
}

#' @export
print.summary.iv_fit <- function(x, digits = 4, ...) {
  layout <- taken_by(stats::printCoefmat, environment())
  refuse_unused(c(print_arguments, layout))
  print_fit_heading(x)
  settings <- list(...)[dots_names(environment()) %in% layout]
  settings$signif.stars <- settings$signif.stars %||% x$signif.stars
  shown <- x$coefficients[!rownames(x$coefficients) %in% x[["folded"]], , drop = FALSE]
  do.call(stats::printCoefmat, c(list(shown, digits = digits), settings))
  cat("\n")
  aliased <- setdiff(names(which(x$aliased)), x[["folded"]])
  if (length(aliased) > 0) say("Collinear, so not estimated: ", quote_names(aliased))
  say("Standard errors: ", describe_variance(x), describe_degrees(x))
  say(
    "Residual standard error: ", format(x$sigma, digits = digits), " on ",
    format_count(x$df.residual), " degrees of freedom",
    if (is.null(x[["dynamic"]])) paste("; R-squared:", format(x$r.squared, digits = digits))
  )
  describe_j(x, digits)
  for (note in x[["notes"]]) say("Note: ", note)
  invisible(x)
}

#' @rdname iv_fit_methods
#' @importFrom stats vcov
#' @export
vcov.iv_fit <- function(object, complete = TRUE, ..., cluster = NULL) {
  refuse_unused(idle = list(component = "stage2"))
  kept <- check_flag(complete, "complete") | !is.na(object$coefficients)
  choose_variance(object, cluster = cluster)$matrix[kept, kept, drop = FALSE]
}

#' @rdname iv_fit_methods
#' @importFrom stats confint
#' @export
confint.iv_fit <- function(object, parm, level = 0.95, ...,
                           vcov. = vcov, # nolint: object_name_linter.
                           vcov = NULL, cluster = NULL, df = NULL, method = "t") {
  refuse_unused(idle = list(component = "stage2", complete = TRUE))
  if (!missing(vcov.) && !missing(vcov)) refuse("`vcov.` and `vcov` are one argument: give one.")
  method <- check_choice(method, "method", c("t", "tF"))
  chosen <- if (!missing(parm)) {
    without_fit_prefix(parm, names(object$coefficients), object$endogenous)
  }
  bounds <- if (method == "t") {
    t_intervals(with_variance(object, vcov., cluster, df, "vcov."), level, "level")
  } else {
    check_that(is.null(vcov.) && is.null(df), "method", "\"t\" with `vcov.` or `df`", method)
    if (!is.null(cluster)) object <- clustered_fit(object, design_labels(object, cluster))
    tf_interval(object, level, chosen)
  }
  if (missing(parm) || method == "tF") {
    return(bounds)
  }
  or_refuse(bounds[chosen, , drop = FALSE], "`parm` must name or number coefficients of the fit.")
}

# `fit` is from with_variance(), and `name` is that of the argument with the level.
t_intervals <- function(fit, level, name) {
  tails <- (1 + c(-1, 1) * check_probability(level, name)) / 2
  degrees <- rep_len(fit$df.t, length(fit$coefficients))
  bounds <- fit$coefficients + sqrt(diag(fit$vcov)) * t(outer(tails, degrees, stats::qt))
  dimnames(bounds) <- list(names(fit$coefficients), paste(format_each(100 * tails, 3), "%"))
  bounds
}

#' @importFrom stats formula
#' @export
formula.iv_fit <- function(x, ...) {
  refuse_unused("env", idle = list(component = "complete"))
  x$design[["formula"]] %||% refuse_formula_of(x)
}

#' @importFrom stats terms
#' @export
terms.iv_fit <- function(x, ...) {
  refuse_unused(idle = list(component = "regressors"))
  x$design[["terms"]]$regressors %||% refuse_formula_of(x)
}

refuse_formula_of <- function(fit) {
  refuse(
    "This fit was not made from a formula.",
    if (is_dynamic(fit)) "It is a dynamic panel, whose formula belongs to `plm::pgmm()`."
  )
}

# The default method would look the variables up by name, and might find others.
#' @importFrom stats model.frame
#' @export
model.frame.iv_fit <- function(formula, ...) {
  refuse_unused(idle = list(data = NULL))
  fit_variables(formula)
}

# The fixed effects' sizes and the dummies that printouts fold into a line of them, or the kind of
# dynamic panel.
fit_layout <- function(fit) {
  design <- fit$design
  folded <- setdiff(design$controls$names[design[["dummies"]]], "(Intercept)")
  c(
    if (!is.null(design[["fixed"]])) list(effects = effect_sizes(design), folded = folded),
    if (is_dynamic(design)) design["dynamic"]
  )
}

describe_j <- function(x, digits) {
  degrees <- x$sizes[["instruments"]] - x$sizes[["endogenous"]]
  if (!is.null(x[["j"]]) && degrees > 0) say_j(x[["j"]], degrees, digits)
}

say_j <- function(j, degrees, digits) {
  say(
    "Hansen's J: ", format(j, digits = digits), " on ", count_of(degrees, "degree"),
    " of freedom; p-value: ", format_p(stats::pchisq(j, degrees, lower.tail = FALSE), digits)
  )
}

describe_variance <- function(fit) {
  if (fit$vcov_type == "supplied") {
    return("as supplied")
  }
  own <- fit[["errors"]] %||% dependence_of(fit$design)$errors
  unused <- if (fit$sizes[["clusters"]] > 0) {
    if (!uses_clusters(fit)) "the clusters"
  } else if (!is.null(fit[["dependence"]]) && !uses_lags(fit$vcov_type)) {
    if (is.null(own)) "`hac`" else "the dependence"
  }
  label <- (if (fit$vcov_type == "HAC") own) %||% variance_labels[[fit$vcov_type]]
  paste(c(label, unused), collapse = ", taking no account of ")
}

describe_degrees <- function(summary) {
  degrees <- summary$df.t %||% summary$df.residual
  if (length(degrees) > 1) {
    shown <- unique(format_each(range(degrees, na.rm = TRUE), 3))
    paste("; each t on its own degrees of freedom,", paste(shown, collapse = " to "))
  } else if (is.infinite(degrees)) {
    "; t referred to the normal distribution"
  } else if (degrees != summary$df.residual) {
    shown <- format(degrees, big.mark = ",")
    paste0("; t on ", shown, " degree", if (degrees != 1) "s", " of freedom")
  }
}

print_fit_heading <- function(x) {
  estimator <- if (length(x$endogenous) == 0) "ols" else x$estimator
  label <- if (is.null(x[["dynamic"]])) estimator_labels[[estimator]] else dynamic_label(x)
  cat("\n\tLinear model fitted by ", label, "\n\n", sep = "")
  say("data: ", x$design$data.name)
  say_sizes(x, missing = length(x$design$na.action))
  cat("\nCoefficients:\n")
}

# `fit` is from with_variance().
coefficient_table <- function(fit) {
  errors <- sqrt(diag(fit$vcov))
  ratios <- (fit$coefficients - (fit[["null.value"]] %||% 0)) / errors
  cbind(
    Estimate = fit$coefficients, "Std. Error" = errors, "t value" = ratios,
    "Pr(>|t|)" = 2 * stats::pt(-abs(ratios), fit$df.t)
  )
}

# A dynamic panel has none, as its rows may mix differences and levels.
r_squared <- function(fit) {
  if (is_dynamic(fit)) {
    return(NA_real_)
  }
  y <- fit$design$y[rows_used(fit)]
  weights <- fit[["weights"]] %||% rep(1, length(y))
  centre <- if (has_constant(fit$design)) stats::weighted.mean(y, weights) else 0
  1 - sum(weights * fit$residuals^2) / sum(weights * (y - centre)^2)
}

has_constant <- function(design) "(Intercept)" %in% design$regressors || absorbs_constant(design)

estimator_labels <- c(
  "2sls" = "2SLS", ols = "OLS", b2sls = "B2SLS", mbtsls = "MBTSLS", liml = "LIML",
  fuller = "Fuller", jive = "JIVE", ujive = "UJIVE", hlim = "HLIM", hful = "HFUL",
  gmm = "two-step GMM", leave_out = "leave-out", ijive = "IJIVE", cue = "CUE", kclass = "k-class"
)

jackknife_estimators <- c("jive", "ujive", "hlim", "hful", "leave_out", "ijive")

variance_labels <- c(
  classical = "classical", HC0 = "heteroskedasticity-robust (HC0)",
  HC1 = "heteroskedasticity-robust (HC1)", cluster = "clustered", bekker = "Bekker",
  many = "many-instrument", heterogeneous = "robust to effects that differ", HAC = "HAC",
  CV2 = "clustered (CV2)", CV3 = "clustered, by the jackknife (CV3)",
  windmeijer = "robust, with Windmeijer's correction"
)

#' Fit a linear model by instrumental variables
#'
#' Fits a linear model by 2SLS, least squares, LIML, GMM or a jackknife estimator. The standard
#' errors can allow for heteroskedasticity, clusters, autocorrelation, spatial correlation,
#' shift-share instruments or many instruments. The fit behaves like one from `lm()` or `ivreg()`.
#' It keeps its data, so you can pass it as the `model` of the tests in this package.
#'
#' @section When it is valid:
#' The t-ratios need instruments that are strong as a group, which [iv_strength()] checks. If they
#' are weak, no estimator's interval has the right coverage, so use [ar_test()].
#'
#' With many instruments, 2SLS and GMM are biased towards OLS, and their intervals may hardly ever
#' cover the true value. If the errors are homoskedastic, use LIML or Fuller's estimator with
#' `vcov = "bekker"` or `"many"`. If they are not, use HFUL. With many controls as well, as in most
#' judge designs, JIVE, IJIVE and HFUL are biased too. Use `"leave_out"` then, whose standard errors
#' are conservative.
#'
#' Cluster-robust standard errors are too small with few clusters, above all those of GMM, so use
#' [wild_t_test()]. [iv_diagnose()] makes all these choices for a given design. Our simulations of
#' coverage are in `README.md` in the folder `system.file("simulations", package = "econboot")`.
#'
#' @section Estimators:
#' | `estimator` | What it is | `vcov`, the default first |
#' |---|---|---|
#' | `"2sls"` | Two-stage least squares | classical, HC0, HC1, cluster, HAC, heterogeneous |
#' | `"ols"`, `"kclass"` | Least squares; the k-class at a given `k` | the first five of those |
#' | `"b2sls"`, `"mbtsls"` | Two names for bias-corrected 2SLS | the same five |
#' | `"liml"`, `"fuller"` | LIML; Fuller's version, with finite moments | those five, bekker, many |
#' | `"gmm"`, `"cue"` | Two-step and continuously updated GMM | HC0, HC1, cluster, HAC |
#' | `"hlim"`, `"hful"` | Jackknife LIML and Fuller (Hausman et al. 2012) | many |
#' | `"jive"` | Jackknife IV, with a leave-one-out first stage | HC0, HC1, classical |
#' | `"ijive"` | JIVE after the controls; with clusters, CJIVE | HC0, HC1, classical, cluster |
#' | `"ujive"` | JIVE corrected for many controls, as in ManyIV | those four, heterogeneous |
#' | `"leave_out"` | `x'Ay / x'Ax`; see [leave_out_ar_test()] | heterogeneous, HC0, HC1, cluster |
#'
#' With clusters, the last three estimators leave out whole clusters. The exception is UJIVE with
#' HC0, HC1 or classical errors, which ignores the clusters, in the estimate too.
#'
#' @section Standard errors:
#' * `"classical"` errors divide by the residual degrees of freedom, as in `ivreg()`.
#' * `"cluster"` is the default when `cluster` is given. It equals `sandwich::vcovCL(type = "HC1")`,
#'   except that its small-sample factor, like fixest's, does not count fixed effects that are
#'   nested in the clusters.
#' * `"CV2"` and `"CV3"` are more reliable with few or unequal clusters. They are available for
#'   least squares and 2SLS with one-way clusters; see [econboot_clusters].
#' * `"HAC"` is the default with `hac`, `conley` or `shift_share`, and means the variance under that
#'   dependence; see [econboot_dependence].
#' * `"bekker"` allows many instruments if the errors are normal.
#' * `"many"` is the many-instrument variance of Hansen, Hausman and Newey (2008) for LIML and
#'   Fuller's estimator, and that of Hausman et al. (2012) for HLIM and HFUL.
#' * `"heterogeneous"` allows many instruments, and effects that differ between people. The estimand
#'   is then a weighted average of the effects. These errors allow for any clusters, and are UJIVE's
#'   default when there are clusters. They have no small-sample factor.
#' * `"windmeijer"`, for `"gmm"` only, allows for the estimated weight matrix. See
#'   [econboot_dynamic], which also covers a fit from `plm::pgmm()` as the `model`.
#'
#' Any other combination of estimator and variance has no theory behind it, and is refused. A fit
#' from `fixest::feols()` or `estimatr::iv_robust()` passes its kind of standard errors on to the
#' estimators whose default is classical; see [econboot_fits].
#'
#' @section Which parts are our own:
#' For UJIVE and 2SLS with independent observations, the `"heterogeneous"` errors are those of
#' Kolesar's package ManyIV. Those of the leave-out estimator, and all their forms for clusters, are
#' our own and rest on simulation alone.
#'
#' @section Conventions:
#' Our UJIVE has the formula of ManyIV, which differs in finite samples from that of Kolesar (2013).
#' Its instrument is not orthogonal to the controls, so the estimate changes when a constant is
#' added to the response or a regressor. Centre any variable whose mean dwarfs its spread, or use
#' `"leave_out"`. No other estimator depends on the origin.
#'
#' The continuously updated estimator (CUE) minimises Hansen's J with the variance of the moments
#' estimated again at each value. That criterion has local minima, so it is searched from many
#' starting values. With weak instruments the global minimum may be flat and far away.
#'
#' A control that is collinear with earlier ones gets the coefficient `NA`, and a collinear
#' instrument is dropped. A message names both. The last six estimators in the table drop
#' observations with a leverage of one.
#'
#' @inheritParams jackknife_j_test
#' @param estimator,vcov The estimator and the kind of variance; see the table. As in fixest,
#'   `vcov` may also be `"iid"` (classical), `"hetero"` (HC1) or the clusters, as in `~id`.
#' @param fuller The constant c of Fuller's estimator, whose k is that of LIML minus `c / (n - K)`,
#'   with K instruments and controls.
#' @param k For `"kclass"`, a number: 0 gives OLS and 1 gives 2SLS.
#' @param conley For spatially correlated errors, a list such as
#'   `list(cutoff = 100, lat = ~lat, lon = ~lon)`, in kilometres and degrees. See [econboot_conley].
#' @param shift_share For a shift-share (Bartik) instrument, a list such as
#'   `list(shares = shares, shocks = shocks)`. See [econboot_shift_share].
#' @return A list of class `iv_fit` with `coefficients`, `vcov`, `residuals`, `fitted.values`,
#'   `sigma`, `df.residual`, `nobs`, `estimator` and `vcov_type`. A k-class fit also has `k`, and
#'   the CUE has its J statistic as `j`. With CV2, `degrees` holds each coefficient's degrees of
#'   freedom. See [iv_fit_methods] and [first_stage()].
#' @seealso [econboot_formulas] for how formulas and data are read, and [econboot_effects] for fixed
#'   effects.
#' @references
#' Hansen, C., Hausman, J. and Newey, W. (2008). Estimation with many instrumental variables.
#' *Journal of Business & Economic Statistics* 26, 398-422.
#'
#' Hausman, J. A., Newey, W. K., Woutersen, T., Chao, J. C. and Swanson, N. R. (2012). Instrumental
#' variable estimation with heteroskedasticity and many instruments. *Quantitative Economics* 3,
#' 211-255.
#'
#' Kolesar, M. (2013). Estimation in an instrumental variables model with treatment effect
#' heterogeneity. Working paper.
#'
#' Kolesar, M. *ManyIV*. R package, `github.com/kolesarm/ManyIV`.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' fit <- iv_fit(
#'   log(wage) ~ experience + I(experience^2) | education | meducation + feducation,
#'   data = PSID1976, subset = participation == "yes"
#' )
#' summary(fit)
#' confint(iv_fit(fit, estimator = "hful"))
#' @export
iv_fit <- function(model, data = NULL, estimator = "2sls", vcov = NULL, fuller = 1, threads = NULL,
                   subset, weights, na.action, cluster, # nolint: object_name_linter.
                   absorb = NULL, hac = NULL, k = NULL, conley = NULL, shift_share = NULL) {
  clusters <- variance_clusters(vcov)
  if (!is.null(clusters)) vcov <- "cluster"
  options <- list(
    estimator = check_choice(estimator, "estimator", names(estimator_labels)),
    vcov = if (!is.null(vcov)) check_variance(vcov, names(variance_labels)),
    fuller = as.double(check_that(is_number(fuller) && fuller >= 0, "fuller", "0 or more", fuller))
  )
  if (options$fuller != 1 && options$estimator != "fuller") {
    refuse("`fuller` belongs to Fuller's estimator.", "Add `estimator = \"fuller\"`.")
  }
  options$k <- check_k(k, options$estimator)
  threads <- check_threads(threads)
  design <- resolve_model(environment(), parent.frame(), clusters, reported = TRUE)
  if (is.null(vcov) && inherits(model, classes_with_errors)) {
    options["vcov"] <- list(inherited_variance(design, options$estimator))
  }
  if (is_dynamic(design)) options <- dynamic_options(design, options, !missing(estimator))
  fit <- fit_model(design, options, threads, match.call())
  if (inherits(model, classes_with_errors)) report_other_factor(fit)
  fit
}

check_k <- function(k, estimator) {
  if (estimator == "kclass") {
    return(as.double(check_that(is_number(k), "k", "a number for `estimator = \"kclass\"`", k)))
  }
  if (!is.null(k)) refuse("`k` belongs to the k-class estimator.", "Add `estimator = \"kclass\"`.")
}

fit_model <- function(model, options, threads, call) {
  output <- run_engine("iv_fit", c(list(model = model_inputs(model)), options), threads)
  report_dropped(output)
  options$vcov <- output$vcov_type
  output$vcov <- covered_variance(output, model)
  dropped <- output$dropped_rows
  used <- function(values) if (length(dropped) > 0) values[-dropped] else values
  weights <- used(model$weights)
  residuals <- if (is.null(weights)) output$residuals else output$residuals / sqrt(weights)
  names(residuals) <- used(model$row_names %||% seq_along(model$y))
  degrees <- length(residuals) - output$rank
  response <- if (is.null(model$offset)) model$y else model$y + model$offset
  fit <- c(fit_estimates(output, model), list(
    residuals = residuals, fitted.values = used(response) - residuals,
    weights = weights, sigma = sqrt(drop(crossprod(output$residuals)) / degrees),
    df.residual = degrees,
    nobs = length(residuals), estimator = options$estimator, vcov_type = options$vcov,
    k = if (!is.na(output[["k"]])) output[["k"]], j = output[["j"]],
    notes = c(
      fit_notes(output, options, model),
      dynamic_fit_notes(model, output$sizes, options),
      zero_variance_note(estimated_names(output, model)[diag(output$vcov) %in% 0]),
      if (options$vcov %in% c("cluster", "heterogeneous")) {
        announced(counted_singletons(model, output))
      }
    ),
    sizes = unlist(output$sizes), bandwidth = chosen_bandwidth(model),
    endogenous = model$endogenous$names, dropped_rows = output$dropped_rows,
    na.action = omitted_rows(model, output$dropped_rows), call = call, design = model,
    procedure = "iv_fit", options = options, fingerprint = output$fingerprint
  ))
  fit <- with_cluster_adjustment(fit, output, model)
  structure(Filter(Negate(is.null), fit), class = "iv_fit")
}

fit_notes <- function(output, options, model) {
  dependence <- dependence_of(model)
  needs_few <- options$estimator %in% c("hlim", "hful", "jive", "ijive")
  c(
    if (needs_few && has_many_controls(output$sizes)) {
      many_controls_note(output$sizes, "this estimator", "`estimator = \"leave_out\"`")
    },
    ujive_note(options$estimator, output$sizes), repaired_note(output, model),
    rank_bound_note(output),
    if (options$vcov %in% c(dependence$vcov, "windmeijer")) dependence$variance_note,
    if (identical(options$vcov, dependence$vcov) && !is.null(dependence$covered)) {
      if (anyNA(output$vcov)) "Controls have no standard errors under this dependence."
    }
  )
}

# A dependence may give no variance to some regressors.
covered_variance <- function(output, model) {
  dependence <- dependence_of(model)
  if (is.null(dependence$covered) || output$vcov_type != dependence$vcov) {
    return(output$vcov)
  }
  others <- !estimated_names(output, model) %in% dependence$covered
  replace(output$vcov, outer(others, others, "|"), NA)
}

repaired_note <- function(output, model) {
  if (isTRUE(output$repaired == 1)) {
    dependence <- dependence_of(model)
    dummies <- model$controls$names[model[["dummies"]]]
    negative <- setdiff(estimated_names(output, model)[output$unrepaired < 0], dummies)
    note <- paste(collapse = " ", c(
      sprintf(
        "The %s variance had a negative eigenvalue, which was set to zero.",
        dependence$errors %||% "two-way"
      ),
      if (length(negative) > 0) {
        sprintf(
          "The variance of %s was itself negative, so its standard error means nothing.",
          quote_names(negative)
        )
      },
      dependence$indefinite_advice
    ))
    caution(note)
    note
  }
}

# The engine gives an exact zero for a variance that is only rounding.
zero_variance_note <- function(names) {
  if (length(names) > 0) {
    note <- paste(
      "The variance of", quote_names(names), "is zero by construction, so its standard error is",
      "NA. Its scores sum to zero in every cluster, period or row, as those of a dummy for one do."
    )
    caution(note)
    note
  }
}

without_zero_variances <- function(variance) {
  zero <- which(diag(variance) == 0)
  variance[zero, ] <- variance[, zero] <- NA
  variance
}

# The engine orders the controls first and leaves out collinear ones.
estimated_names <- function(output, model) {
  c(model$controls$names, model$endogenous$names)[output$kept]
}

fit_estimates <- function(output, model) {
  at <- match(model$regressors, estimated_names(output, model))
  variance <- without_zero_variances(output$vcov[at, at, drop = FALSE])
  dimnames(variance) <- list(model$regressors, model$regressors)
  negative <- which(diag(variance) < 0)
  if (length(negative) > 0) {
    found <- sprintf("The estimated variance of %s is negative", quote_names(names(negative)))
    if (is.null(output$repaired)) {
      advice <- "The instruments are too weak for these standard errors; use `ar_test()`."
      caution(paste0(found, "."), advice)
    } else {
      errors <- sprintf("%s errors", dependence_of(model)$errors)
      inform(found, ", as that of a fixed effect can be with ", c(errors, "two-way clusters")[1],
             ". It is NA.")
    }
    variance[negative, ] <- variance[, negative] <- NA
  }
  list(coefficients = stats::setNames(output$coefficients[at], model$regressors), vcov = variance)
}

# Under na.exclude, residuals must line up with the data, so dropped rows are padded like NA ones.
omitted_rows <- function(model, dropped) {
  omitted <- model$na.action
  if (!inherits(omitted, "exclude") || length(dropped) == 0) {
    return(omitted)
  }
  positions <- seq_len(length(model$y) + length(omitted))[-omitted][dropped]
  names(positions) <- model$row_names[dropped]
  structure(sort(c(unclass(omitted), positions)), class = "exclude")
}

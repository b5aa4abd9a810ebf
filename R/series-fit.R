#' Partially linear regression with many terms
#'
#' Fits \eqn{y = x'\beta + g(z) + e} by least squares, with a series of functions of \eqn{z} in
#' place of the unknown \eqn{g}, and tests that each coefficient in \eqn{\beta} is `beta0`. The
#' bootstrap of Wang (2021) stays valid when the series uses up a large share of the sample. With
#' `basis = "given"` this is linear regression with many controls.
#'
#' # The basis
#'
#' * `"polynomial"`: all products of powers of the variables after the bar, up to a total `degree`.
#'   The terms are orthogonalised on the data, so even degree 70 on 100 rows keeps its rank.
#' * `"spline"`: for each variable, `df` cubic B-splines with knots at quantiles, as in
#'   [splines::bs()]; tied knots count once. With several variables the curves are added up.
#' * `"given"`: the terms after the bar as [lm()] would code them, factors included. There is a
#'   constant unless either part of the formula removes it.
#'
#' The first two always hold a constant, take numeric variables only, and may have at most 2,000
#' terms. Without `degree` or `df`, leave-one-out cross-validation chooses among sizes up to 20 that
#' need at most 300 terms and half of the rows. Bias in \eqn{\beta} comes from too small a basis, so
#' the size is the largest of several choices, by a rule of our own: that for the whole regression;
#' the same without scoring the rows in the lowest and highest 2.5% of any smooth variable; and, on
#' those rows, that for each linear regressor on the basis. The draws keep that size, so they do not
#' allow for the choice. In our simulations the test still rejects too often if a smooth variable is
#' very skewed: take its logarithm. See `series.md` in
#' `system.file("simulations", package = "econboot")`.
#'
#' # References for the tests
#'
#' Let \eqn{M} remove the basis, of rank \eqn{k}, and let \eqn{x} have \eqn{d} columns. With
#' \eqn{v = Mx}, the estimate is \eqn{b = (v'v)^{-1} v'y}, the residuals are \eqn{e = M(y - xb)} and
#' the classical variance is \eqn{(v'v)^{-1} e'e / (n - k - d)}. All tests are two-sided, and the
#' t-ratio is \eqn{(b - \beta_0) / se}.
#'
#' | `reference` | Compares | With |
#' |---|---|---|
#' | `normal_uncorrected` | the t-ratio with the divisor \eqn{n} | the normal distribution |
#' | `normal` | the t-ratio | the normal distribution |
#' | `percentile` | \eqn{b - \beta_0} | \eqn{b^* - b} |
#' | `percentile_t` | the t-ratio | \eqn{(b^* - b) / se^*} |
#'
#' A draw takes `e_rows` of \eqn{e} and, independently, `v_rows` of \eqn{v}, both centred and scaled
#' by \eqn{\sqrt{n / (n - k)}}{sqrt(n / (n - k))}, rebuilds \eqn{x} and \eqn{y} from them and
#' estimates again; see [resamples()]. The naive bootstrap takes `e_rows` of the centred \eqn{e}
#' alone, unscaled. Its `percentile` test and `normal_uncorrected` are there for comparison: with
#' degree 70 on 100 rows, both reject a true null about 30% of the time at the 5% level.
#'
#' # When the tests are valid
#'
#' The bootstrap and the classical variance need independent rows with errors of one variance (after
#' weighting), and a regressor that is exogenous given \eqn{z}; otherwise see [iv_fit()]. If the
#' errors are clearly larger in the rows that carry a coefficient, the printout says so. It also
#' says when so few rows carry one, as with a rare dummy, that their variance cannot be checked.
#'
#' `bootstrap = "wild"` allows unequal variances and one-way clusters. It is not Wang's method, but
#' [wild_t_test()] with the basis as controls and `scores = "jackknife"`, and its use with many
#' terms rests on our simulations alone. The standard errors are HC1 or clustered, the reference `t`
#' is the usual test, and `wild` is the bootstrap. Its interval runs from the least to the greatest
#' value that is not rejected, and need not be symmetric.
#'
#' `vcov = "CJN"` is the estimator of Cattaneo, Jansson and Newey (2018). Unlike the usual robust
#' variances, it remains consistent with many terms, provided that leverages in the basis stay below
#' one half; the printout says if they do not. It solves an \eqn{n \times n}{n by n} system, takes
#' at most 5,000 rows, and has the `normal` reference alone.
#'
#' With `cluster` or `hac`, the variance is that of [iv_fit()] for least squares on \eqn{x} and the
#' basis; see [econboot_dependence]. Only the wild bootstrap then makes draws. Without it the test
#' needs many clusters or periods, and a basis that is small beside the rows. [size_check()] tries
#' the tests on your own design.
#'
#' @param formula `y ~ x | z`, with the linear regressors before the bar and the smooth variables or
#'   controls after it. In one part, `.` stands for the columns of `data` not used elsewhere.
#' @param data A data frame; by default the variables come from the formula's environment.
#' @param basis `"polynomial"`, `"spline"` or `"given"`.
#' @param degree The total degree of a polynomial basis, at least 1.
#' @param df The number of splines for each variable, at least 3.
#' @param bootstrap `"rescaled"`, `"naive"` or `"wild"`.
#' @param vcov `"classical"`, or `"CJN"` for heteroskedastic errors, which makes no draws. A model
#'   with `cluster` or `hac` has `"cluster"` or `"HAC"`, and no other. The wild bootstrap takes
#'   none of its own.
#' @param subset,weights,na.action As in [lm()]; see [econboot_formulas]. Rows of weight zero are
#'   removed.
#' @param cluster One-way or two-way clusters, such as `~id` or `~firm + year`.
#' @param beta0 The coefficients under the null: one number, one for each, or some by name with the
#'   rest at zero. It moves the statistics and p-values, `tidy()`'s too, but not draws or intervals.
#' @inheritParams jackknife_j_test
#' @return A list of class `partial_lm`, with the methods in [partial_lm_methods]. It holds
#'   * `coefficients` and `vcov`, with `NA` for a regressor that repeats earlier ones;
#'   * `table`, with a row for each coefficient (`statistic`) and `reference`;
#'   * `draws`, the bootstrap coefficients \eqn{b^*}, and `t_draws`, \eqn{(b^* - b) / se^*}; for the
#'     wild bootstrap both hold its t-ratios;
#'   * `residuals`, `fitted.values` and `curve`, the estimate of \eqn{g} at each row;
#'   * `size`, the degree or `df`, and if it was chosen `cv`, the whole regression's error at each
#'     size, and `size_from`, the variable that asked for the largest;
#'   * `rank` (\eqn{k}), `df.residual`, `sigma`, `nobs`, `B`, `seed` and `alpha`.
#' @references
#' Wang, W. (2021). Bootstrap inference for partially linear model with many regressors. MPRA Paper
#' 106391.
#'
#' Cattaneo, M. D., Jansson, M. and Newey, W. K. (2018). Inference in linear regression models with
#' many covariates and heteroscedasticity. *Journal of the American Statistical Association*, 113,
#' 1350-1361.
#' @examples
#' # Wind and ozone, whatever the effect of temperature
#' fit <- partial_lm(log(Ozone) ~ Wind + Solar.R | Temp, airquality, seed = 1, threads = 1)
#' fit
#' plot(fit)
#'
#' # Many controls
#' partial_lm(mpg ~ wt | ., mtcars, basis = "given", seed = 1, threads = 1)
#'
#' # Errors of unequal variance
#' partial_lm(Ozone ~ Wind | Temp, airquality, bootstrap = "wild", seed = 1, threads = 1)
#' partial_lm(Ozone ~ Wind | Temp, airquality, "spline", df = 5, vcov = "CJN", threads = 1)
#' @export
partial_lm <- function(formula, data = NULL, basis = "polynomial", degree = NULL, df = NULL,
                       bootstrap = "rescaled", vcov = "classical",
                       B = 999, # nolint: object_name_linter.
                       alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                       subset, weights, na.action, cluster, # nolint: object_name_linter.
                       absorb = NULL, hac = NULL, beta0 = 0) {
  clusters <- variance_clusters(vcov)
  options <- list(
    basis = check_choice(basis, "basis", c("polynomial", "spline", "given")),
    bootstrap = check_choice(bootstrap, "bootstrap", c("rescaled", "naive", "wild")),
    vcov = check_series_variance(if (is.null(clusters)) vcov else "cluster")
  )
  size <- check_basis_size(options$basis, degree, df)
  if (!is.null(size)) options[[size_arguments[[options$basis]]]] <- size
  draws <- if (options$vcov == "CJN" && missing(B)) 0 else B
  settings <- bootstrap_settings(draws, alpha, seed, threads, progress)
  if (options$vcov == "CJN") check_no_draws(settings$B)
  arguments <- row_arguments(environment(), parent.frame())
  if (!is.null(clusters)) arguments$cluster <- sole_clusters(clusters, arguments$cluster)
  model <- series_model(formula, data, options$basis, arguments)
  wild <- options$bootstrap == "wild"
  options$vcov <- series_variance(model, if (!missing(vcov)) options$vcov, wild)
  options$beta0 <- series_null(beta0, model$linear$names)
  if (is_dependent(model) && !wild) settings <- without_draws(settings)
  variables <- c(
    model[c("y", "response", "linear", "smooth", "weights")], size = size,
    effect_inputs(model$design)
  )
  model <- with_bandwidth(model, function(pilot) {
    run_engine("partial_lm_bandwidth", c(variables, options["basis"], dependence_inputs(pilot)))
  })
  inputs <- c(variables, options[!names(options) %in% size_arguments], dependence_inputs(model))
  output <- run_bootstrap("partial_lm", inputs, settings)
  report_dropped(output, c("control", "regressor"))
  new_partial_lm(with_own_names(output, model), model, options, settings, match.call())
}

# NULL for zeros, which stay out of a record. Coefficients that names leave out are tested at zero.
series_null <- function(beta0, names) {
  given <- names(beta0)
  if (!is.null(given) && is.numeric(beta0)) {
    rule <- paste("named once each by some of", quote_names(names))
    check_that(all(given %in% names) && !anyDuplicated(given), "beta0", rule, beta0)
    beta0 <- replace(double(length(names)), match(given, names), beta0)
  }
  beta0 <- unname(check_null_value(beta0, NULL, names))
  if (any(beta0 != 0)) beta0
}

check_series_variance <- function(vcov) {
  if (is.character(vcov) && isTRUE(tolower(vcov) %in% c("hetero", "white", "hc0", "hc1"))) {
    refuse(
      "`vcov` must be \"classical\" or \"CJN\".",
      sprintf("It is \"%s\", whose errors are biased when the terms are many.", vcov),
      "For heteroskedastic errors use `bootstrap = \"wild\"` or `vcov = \"CJN\"`."
    )
  }
  check_variance(vcov, c("classical", "CJN", "cluster", "HAC"))
}

# Clusters and `hac` are used or refused, never ignored.
series_variance <- function(model, chosen, wild) {
  own <- dependence_of(model)$vcov
  if (wild && is.null(own)) {
    check_that(is.null(chosen), "vcov", "left out with `bootstrap = \"wild\"`", chosen)
    return("HC1")
  }
  fits <- if (is.null(own)) !any(chosen %in% c("cluster", "HAC")) else all(chosen == own)
  if (!fits) {
    refuse(
      "`vcov` must be \"cluster\" with `cluster`, and \"HAC\" with `hac`, and only then.",
      sprintf("It is \"%s\".", chosen), "Leave `vcov` out, or give the argument that it needs."
    )
  }
  own %||% chosen %||% "classical"
}

check_basis_size <- function(basis, degree, df) {
  sizes <- Filter(Negate(is.null), list(polynomial = degree, spline = df))
  for (owner in setdiff(names(sizes), basis)) {
    refuse(
      sprintf("`%s` applies only to `basis = \"%s\"`.", size_arguments[[owner]], owner),
      sprintf("The basis is \"%s\".", basis)
    )
  }
  if (length(sizes) > 0) {
    check_whole(sizes[[1]], size_arguments[[basis]], if (basis == "spline") 3 else 1, limits$terms)
  }
}

size_arguments <- c(polynomial = "degree", spline = "df")

check_no_draws <- function(draws) {
  if (draws > 0) {
    refuse(
      "`vcov = \"CJN\"` has no bootstrap: resampling residuals assumes errors of one variance.",
      sprintf("`B` is %s.", format_count(draws)), "Leave `B` out, or use `vcov = \"classical\"`."
    )
  }
}

# Names that have been to Java and back are in UTF-8, which need not match R's in every locale.
with_own_names <- function(output, model) {
  names <- model$linear$names[output$kept]
  output$table$statistic <- names[match(output$table$statistic, output$draw_names)]
  output$draw_names <- names
  output
}

new_partial_lm <- function(output, model, options, settings, call) {
  draws <- result_draws(output)
  by_row <- function(values) stats::setNames(values, model$row_names)
  fields <- c(padded_estimates(output, model$linear$names), list(
    table = result_table(output), simulated = output$table$simulated == 1, draws = draws,
    t_draws = structure(output$t_draws, dimnames = dimnames(draws)),
    B = nrow(draws), seed = settings$seed, alpha = settings$alpha, failed = count_failed(draws),
    reference = rev(output$table$reference)[1], nobs = length(model$y),
    t_degrees = output$t_degrees, effect_sums = output$effect_sums,
    dependence = dependence_of(model)$words, ways = cluster_ways_of(model),
    bandwidth = chosen_bandwidth(model),
    notes = c(
      repaired_note(output), rank_bound_note(output), series_wild_notes(output, model),
      series_spread_note(output, length(model$y)),
      announced(singleton_note(model$design$fixed, model$cluster))
    ),
    residuals = by_row(output$residuals),
    fitted.values = by_row(output$fitted + (model$offset %||% 0)), curve = by_row(output$curve),
    weights = model$weights, na.action = model$na.action, rank = output$rank,
    df.residual = output$df_residual, sigma = output$sigma, size = output[["size"]],
    cv = if (!is.null(output$cv)) list2DF(output$cv), high_leverage = output$high_leverage,
    size_from = if (!is.null(output$cv)) {
      c(model$response, model$linear$names)[output$size_from + 1]
    },
    smooth = if (options$basis != "given") block_matrix(model$smooth),
    band_inputs = c(model[c("linear", if (options$basis == "given") "smooth")],
                    dependence_inputs(model)),
    wild = if (!is.null(output[["wild"]])) series_wild_parts(output),
    basis_coefficients = output$basis_coefficients, design = model$design,
    formula = model$formula, call = call,
    null.value = if (!is.null(options$beta0)) stats::setNames(options$beta0, model$linear$names),
    resampling = switch(options$bootstrap,
      wild = wild_resampling("rademacher", model), naive = list(fields = "e_rows"),
      rescaled = list(fields = c("e_rows", "v_rows"))
    ),
    procedure = "partial_lm", options = options, fingerprint = output$fingerprint
  ))
  structure(Filter(Negate(is.null), fields), class = "partial_lm")
}

# As in lm(), a regressor that was dropped keeps its place with NA.
padded_estimates <- function(output, names) {
  at <- match(names, output$draw_names)
  list(
    coefficients = stats::setNames(output$coefficients[at], names),
    vcov = structure(output$vcov[at, at, drop = FALSE], dimnames = list(names, names))
  )
}

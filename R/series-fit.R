#' Partially linear regression with many terms
#'
#' What is the effect of x on y, if you control flexibly for z? `partial_lm()` fits
#' `y = x'beta + g(z) + e` by least squares, replacing the unknown function g with a series of
#' polynomials or splines, called the basis. It tests whether each coefficient in beta equals
#' `beta0`, with a bootstrap that stays valid when the basis uses up a large share of the degrees of
#' freedom. With `basis = "given"` this is linear regression with many controls.
#'
#' @section When the tests are valid:
#' The regressors must be exogenous given z; otherwise see [iv_fit()]. The default bootstrap and the
#' classical variance also need independent errors that are homoskedastic after any weighting. The
#' printout warns if the errors are clearly larger in the observations that have most influence on a
#' coefficient. It also warns when those observations are too few for their variance to be checked,
#' as with a rare dummy.
#'
#' `bootstrap = "wild"` allows for heteroskedasticity and one-way clusters. It is [wild_t_test()]
#' with the basis as controls and `scores = "jackknife"`, and its standard errors are HC1 or
#' clustered. The usual test is labelled `t`, and the bootstrap `wild`. Its interval runs from the
#' smallest to the largest value that is not rejected, and need not be symmetric.
#'
#' `vcov = "CJN"` allows for heteroskedasticity without a bootstrap. Unlike the usual robust
#' variances it remains consistent with many terms, provided that the leverages in the basis stay
#' below one half, and the printout warns if they do not. It solves one equation for each
#' observation, so it takes at most 5,000. Its p-values use the normal distribution.
#'
#' With `cluster` or `hac`, the variance is that of [iv_fit()] for least squares on x and the basis;
#' see [econboot_dependence]. Only the wild bootstrap is then available. Without it the test needs
#' many clusters or periods, and a basis that is small relative to the sample.
#'
#' [size_check()] tries the tests on your own design. Our simulations are in `series.md` and
#' `ordinary.md` in the folder `system.file("simulations", package = "econboot")`.
#'
#' @section The basis:
#' * `"polynomial"` takes all products of powers of the variables after the bar, up to a total
#'   `degree`. The terms are orthogonalised on the data, so even degree 70 on 100 observations keeps
#'   its rank.
#' * `"spline"` takes `df` cubic B-splines for each variable, with knots at quantiles as in
#'   [splines::bs()]. Tied knots count once. With several variables the curves are added up.
#' * `"given"` takes the terms after the bar as [lm()] would code them, factors included. There is a
#'   constant unless either part of the formula removes it.
#'
#' The first two always include a constant, take numeric variables only, and may have at most 2,000
#' terms. Without `degree` or `df`, leave-one-out cross-validation chooses among the sizes up to 20
#' that need at most 300 terms and at most half as many terms as observations.
#'
#' Too small a basis biases the coefficients, so we take the largest of several choices. One is for
#' the whole regression. Another is the same, but does not score the observations in the lowest and
#' highest 2.5% of any variable after the bar. The rest are for the regression of each linear
#' regressor on the basis, scored on the same central observations. The bootstrap keeps the chosen
#' size, so it does not allow for the choice. In our simulations the test still rejects too often if
#' a variable after the bar is very skewed, so take the logarithm of such a variable.
#'
#' @section What to cite:
#' Cite Wang (2021) for the default bootstrap, and Cattaneo, Jansson and Newey (2018) for
#' `vcov = "CJN"`. The rule for the size of the basis, and the use of the wild bootstrap with many
#' terms, are our own and rest on simulation alone.
#'
#' @section How the tests are computed:
#' Let the basis have rank k, let x have d columns, and let v be the residuals of x on the basis.
#' The estimate is `b = (v'v)^-1 v'y`, and e is the residual of `y - x b` on the basis. The
#' classical variance is `(v'v)^-1 e'e / (n - k - d)`, and the t-ratio is `(b - beta0) / se`. All
#' tests are two-sided. In this table a star marks a bootstrap draw.
#'
#' | `reference` | Compares | With |
#' |---|---|---|
#' | `normal_uncorrected` | the t-ratio whose variance divides by n | the normal distribution |
#' | `normal` | the t-ratio | the normal distribution |
#' | `percentile` | `b - beta0` | `b* - b` |
#' | `percentile_t` | the t-ratio | `(b* - b) / se*` |
#'
#' The default bootstrap centres e and v, and rescales them by `sqrt(n / (n - k))`. A draw resamples
#' the two independently, rebuilds x and y from them, and estimates again. [resamples()] gives the
#' rows as `e_rows` and `v_rows`. The naive bootstrap resamples only the centred e, without
#' rescaling. Its `percentile` test and `normal_uncorrected` are there only for comparison. With
#' degree 70 on 100 observations, both reject a true null hypothesis about 30% of the time at the 5%
#' level.
#'
#' @param formula A formula such as `y ~ x | z`, with the linear regressors before the bar and the
#'   variables of the unknown function, or the controls, after it. In one of the parts, `.` may
#'   stand for the columns of `data` that are not used elsewhere.
#' @param data A data frame; by default the variables come from the formula's environment.
#' @param basis `"polynomial"`, `"spline"` or `"given"`.
#' @param degree The total degree of a polynomial basis, at least 1.
#' @param df The number of splines for each variable, at least 3.
#' @param bootstrap `"rescaled"` for the bootstrap of Wang (2021), `"naive"` or `"wild"`.
#' @param vcov `"classical"`, or `"CJN"` for heteroskedastic errors without a bootstrap. A model
#'   with `cluster` or `hac` always has `"cluster"` or `"HAC"`. The wild bootstrap chooses its own
#'   variance, so leave this out.
#' @param subset,weights,na.action As in [lm()]; see [econboot_formulas]. Rows of weight zero are
#'   removed.
#' @param cluster One-way or two-way clusters, such as `~id` or `~firm + year`.
#' @param beta0 The coefficients under the null hypothesis. Give one number, one for each, or some
#'   by name, which leaves the rest at zero. It changes the statistics and p-values, including those
#'   of `tidy()`, but not the draws or the intervals.
#' @inheritParams jackknife_j_test
#' @return A list of class `partial_lm`, with the methods in [partial_lm_methods].
#' * `coefficients` and `vcov` have `NA` for a regressor that is collinear with earlier ones.
#' * `table` has a row for each coefficient (in the column `statistic`) and `reference`.
#' * `draws` holds the bootstrap coefficients, and `t_draws` the bootstrap t-ratios. For the wild
#'   bootstrap both hold the t-ratios.
#' * `curve` is the estimate of g at each observation.
#' * `size` is the degree or `df`. If it was chosen from the data, `cv` gives the cross-validation
#'   error of the whole regression at each size, and `size_from` names the variable that needed the
#'   largest.
#' * `rank` is the rank of the basis. The list also holds `residuals`, `fitted.values`,
#'   `df.residual`, `sigma`, `nobs`, `B`, `seed` and `alpha`.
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
      repaired_note(output, model), rank_bound_note(output), series_wild_notes(output, model),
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

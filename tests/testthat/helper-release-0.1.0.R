# A user's program against release 0.1.0 (commit ebd6fcf). fixtures/release-0.1.0.rds holds what
# `run_release_script()` returned under that commit, so neither the calls nor that file may change.

release_inputs <- function() {
  withr::local_seed(2026)
  n <- 90
  d <- data.frame(z1 = rnorm(n), z2 = rnorm(n), z3 = rnorm(n), w = rnorm(n), u = rnorm(n))
  d[c("id", "g", "pop")] <- list(rep_len(1:18, n), rep_len(1:4, n), runif(n, 0.5, 2))
  d$x <- d$z1 + 0.5 * d$z2 + 0.3 * d$z3 + 0.6 * d$u + rnorm(n)
  d$y <- 1 + 0.3 * d$x - d$w + d$u * (1 + abs(d$z1) / 2)
  d$w[7] <- NA
  inputs <- new.env(parent = globalenv())
  inputs$d <- d
  inputs$returns <- 100 * diff(log(datasets::EuStockMarkets[1:200, c("DAX", "SMI")]))
  values <- alist(
    f = y ~ x + w | z1 + z2 + z3 + w,
    moments = function(theta, data) cbind(1, data$z1, data$z2) * (data$y - theta * data$x),
    gradient = function(theta, data) cbind(-colMeans(cbind(1, data$z1, data$z2) * data$x)),
    path = tempfile(fileext = ".json")
  )
  list2env(lapply(values, eval, inputs), inputs)
}

# Later calls use the results of earlier ones by name.
release_fits <- alist(
  fit = iv_fit(model = f, data = d, estimator = "2sls", vcov = "HC1", threads = 1, weights = pop),
  fit_at = iv_fit(f, d, "fuller", "bekker", 4, 1, g > 1, pop, na.exclude, NULL),
  clustered = iv_fit(y ~ w | x | z1 + z2 + z3, d, cluster = ~id),
  effects = iv_fit(y ~ w | g | x ~ z1 + z2, d, estimator = "ujive"),
  estimators = lapply(
    c("ols", "b2sls", "mbtsls", "liml", "jive", "hlim", "hful", "gmm"),
    function(estimator) iv_fit(f, d, estimator)[c("coefficients", "vcov")]
  ),
  matrices = iv_matrices(
    y = d$y, endogenous = d$x, instruments = d[1:3], controls = d$w, intercept = TRUE,
    weights = d$pop, cluster = d$id
  ),
  matrices_at = iv_fit(iv_matrices(d$y, d$x, d[1:3], d$w, FALSE, d$pop, d$id)),
  stage = first_stage(fit = fit, vcov = "HC0", threads = 1),
  stage_at = first_stage(clustered, "cluster", 1),
  strength = iv_strength(model = f, data = d, threads = 1),
  strength_at = iv_strength(f, d, 1, g > 1, pop, na.omit, ~id),
  series = partial_lm(
    formula = y ~ x + w | z1, data = d, basis = "spline", df = 5, B = 19, seed = 1
  ),
  series_at = partial_lm(
    y ~ x | z1, d, "polynomial", 3, NULL, "naive", "classical", 19, 0.1, 2, 1, FALSE, g > 1, pop,
    na.omit, NULL
  ),
  series_robust = partial_lm(y ~ x | z1, d, vcov = "CJN")
)

release_tests <- alist(
  ar = ar_test(model = f, data = d, beta0 = 0.2, estimator = "liml", B = 39, seed = 1),
  ar_at = ar_test(f, d, 0.2, , "wild", "webb", 39, 0.1, 2, 1, FALSE, g > 1, pop, na.omit, ~id),
  clr = clr_test(model = f, data = d, beta0 = 0.2, B = 0, alpha = 0.1),
  clr_at = clr_test(f, d, 0.2, 39, 0.1, 2, 1, FALSE, g > 1, pop, na.omit, NULL),
  k = k_test(model = fit, beta0 = 0.2, B = 0),
  k_at = k_test(f, d, 0.2, 39, 0.1, 2, 1, FALSE, g > 1, pop, na.omit, NULL),
  jackknife_ar = jackknife_ar_test(model = f, data = d, beta0 = 0.2),
  jackknife_ar_at = jackknife_ar_test(f, d, 0.2, 0.1, 1, g > 1, pop, na.omit, NULL),
  wild_t = wild_t_test(model = matrices, beta0 = 0.2, wild_weights = "mammen", B = 39, seed = 1),
  wild_t_at = wild_t_test(f, d, 0.2, "rademacher", 39, 0.1, 2, 1, FALSE, NULL, pop, na.omit, ~g),
  pretest = pretest_t_test(model = f, data = d, pretest = "DW1", B = 39, seed = 1),
  pretest_at = pretest_t_test(f, d, 0.2, "T2", 0.2, 39, 0.1, 2, 1, FALSE, g > 1, pop, na.omit),
  jackknife_j = jackknife_j_test(model = f, data = d, B = 39, seed = 1),
  jackknife_j_at = jackknife_j_test(f, d, 39, 0.1, 2, 1, FALSE, g > 1, pop, na.omit, NULL),
  sargan = sargan_test(model = f, data = d, estimator = "2sls", B = 39, seed = 1),
  sargan_at = sargan_test(f, d, "liml", 39, 0.1, 2, 1, FALSE, g > 1, pop, na.omit, NULL),
  hansen = hansen_test(model = f, data = d, B = 39, seed = 1),
  hansen_at = hansen_test(f, d, "webb", 39, 0.1, 2, 1, FALSE, g > 1, pop, na.omit, ~id),
  dwh = dwh_test(model = f, data = d, design = "resampled", B = 39, seed = 1),
  dwh_at = dwh_test(f, d, "fixed", "wild", "webb", 39, 0.1, 2, 1, FALSE, g > 1, pop, na.omit, ~id),
  diagnosis = iv_diagnose(model = f, data = d, beta0 = 0.2, B = 99, seed = 1),
  diagnosis_at = iv_diagnose(f, d, 0.2, 99, 0.1, 2, 1, FALSE, g > 1, pop, na.omit, ~id),
  gmm = gmm_j_test(moments = moments, data = d, start = c(slope = 1), B = 19, seed = 1),
  gmm_at = gmm_j_test(moments, d, 1, -5, 5, gradient, "corrected", 19, 0.1, 2, 1, FALSE),
  garch = common_garch_test(returns = returns, B = 19, seed = 1),
  garch_at = common_garch_test(returns, abs(returns), "standard", 19, 0.1, 2, 1, FALSE)
)

release_others <- alist(
  rates = rejection_rates(study = "jackknife", K = c(5, 10), reps = 10, B = 19, seed = 1),
  rates_at = rejection_rates("exogeneity", n = 50, reps = 10, B = 19, alpha = 0.1, seed = 2),
  sample = simulate_design(study = "series", n = 20, seed = 1, replication = 2),
  sample_at = simulate_design("garch", n = 20, seed = 1),
  size = size_check(model = f, data = d, reps = 10, B = 19, seed = 1),
  size_at = size_check(
    f, d, 10, 19, c("wild_t", "hansen"), 0.3, 0.1, 2, 1, FALSE, NULL, g > 1, pop, na.omit, ~id
  ),
  rows = resamples(result = dwh, b = 3),
  weights = resamples(wild_t_at, 5),
  record = check_record(result = ar, path = write_record(result = ar, path = path)),
  record_at = check_record(fit, write_record(fit, path)),
  report = vapply(econboot_sitrep(), is.atomic, NA),
  sets = lapply(list(ar, ar_at, clr, clr_at, k, k_at, jackknife_ar, wild_t), confint),
  set_at = confint(ar, "x", 0.9, "chisq", 1),
  tidied = lapply(list(fit, series, ar, diagnosis, strength), tidy),
  tidied_at = list(tidy(fit, TRUE, 0.9), tidy(series, TRUE, 0.9, "normal")),
  glanced = lapply(list(fit, series, ar), glance),
  augmented = list(augment(x = fit, data = d), augment(fit, NULL, d[1:3, ])),
  intervals = list(confint(fit, "x", 0.9), confint(series, "x", 0.9, "percentile")),
  predicted = list(predict(fit, d[1:3, ]), predict(series, d[1:3, ], "curve")),
  summaries = list(summary(fit)$coefficients, summary(ar)$table, summary(series)$table),
  parts = list(vcov(fit, FALSE), nobs(fit), sigma(fit), residuals(fit_at), fitted(fit_at)),
  matrix = list(model.matrix(fit, "instruments"), model.matrix(fit), model.frame(fit)),
  updated = update(fit, estimator = "liml")
)

release_calls <- c(release_fits, release_tests, release_others)

# A result's classes, names and values. Wording and advice may improve, and are left out.
release_view <- function(x) {
  if (is.language(x) || is.environment(x) || is.function(x)) {
    return(class(x))
  }
  if (!is.list(x)) {
    return(x)
  }
  wording <- c("notes", "note", "advice", "trusted", "rejection", "skipped", "threshold")
  parts <- unclass(x)[!(names(x) %||% character(length(x))) %in% wording]
  structure(lapply(parts, release_view), classes = class(x))
}

# An error in any call is an error of the whole script.
run_release_script <- function() {
  inputs <- release_inputs()
  for (name in names(release_calls)) assign(name, eval(release_calls[[name]], inputs), inputs)
  list(
    results = lapply(mget(names(release_calls), inputs), release_view),
    arguments = released_arguments()
  )
}

released_arguments <- function() {
  exports <- sort(getNamespaceExports("econboot"))
  methods <- getNamespaceInfo("econboot", "S3methods")[, 3]
  functions <- mget(c(exports, methods), asNamespace("econboot"), inherits = TRUE)
  lapply(functions, function(f) names(formals(f)))
}

# A user's program against release 0.2.0 (commit 126e1d4), through all that it added.
# fixtures/release-0.2.0/ holds what `store_second_release()` wrote under that commit, so neither
# the calls nor those files may change.

second_release_inputs <- function() {
  inputs <- release_inputs()
  rm("path", envir = inputs)
  withr::local_seed(2027)
  n <- 240
  p <- data.frame(firm = rep(1:24, each = 10), year = 2001:2010, time = seq_len(n))
  p[c("z1", "z2", "z3", "w", "u")] <- replicate(5, rnorm(n), simplify = FALSE)
  p[c("pop", "judge")] <- list(runif(n, 0.5, 2), sample(12, n, TRUE))
  p$u <- p$u + rnorm(24)[p$firm] / 2
  p$x <- p$z1 + 0.5 * p$z2 + 0.6 * p$u + rnorm(n)
  p$x2 <- p$z3 - 0.5 * p$z2 + 0.3 * p$u + rnorm(n)
  p$y <- 1 + 0.3 * p$x - p$w + p$u * (1 + abs(p$z1) / 2)
  p$jailed <- as.double(p$judge / 5 + p$u + rnorm(n) > 1.2)
  inputs$p <- p
  values <- alist(
    two = y ~ w | x + x2 ~ z1 + z2 + z3, one = y ~ w | x ~ z1,
    judges = y ~ w | year | jailed ~ factor(judge),
    lags = list(bandwidth = 3, kernel = "parzen", time = ~year),
    line = function(b, data) cbind(1, data$z1, data$z2) * (data$y - b[1] - b[2] * data$x)
  )
  list2env(lapply(values, eval, inputs), inputs)
}

# Each of these is also stored whole, and as a record.
second_release_results <- alist(
  absorbed = iv_fit(f, p, cluster = "firm", weights = ~pop, absorb = ~firm + year),
  kclass = iv_fit(f, p, "kclass", "HAC", 1, 1, NULL, NULL, na.omit, NULL, NULL, lags, 0.5),
  two_way = iv_fit(f, p, vcov = ~firm + year),
  cue = iv_fit(f, p, estimator = "cue", hac = 2),
  ijive = iv_fit(judges, p, estimator = "ijive", vcov = "hetero"),
  judged = iv_fit(judges, p, "leave_out", "heterogeneous", cluster = ~firm, absorb = TRUE),
  from_matrices = iv_fit(iv_matrices(p$y, p$x, p[4:6], p$w, absorb = p["firm"], hac = 1)),
  strength = iv_strength(two, p, absorb = ~firm, hac = lags, vcov = "HAC"),
  strength_at = iv_strength(f, p, 1, NULL, NULL, na.omit, NULL, ~year, NULL, "classical"),
  checks = leniency_checks(fit = judged, covariates = ~z1, data = p, alpha = 0.1, threads = 1),
  series = partial_lm(y ~ x | z1, p, degree = 2, absorb = ~year, hac = 2, beta0 = 0.3),
  series_clustered = partial_lm(y ~ x | z1, p, degree = 2, cluster = ~firm + year),
  ar = ar_test(f, p, 0.2, B = 39, seed = 1, cluster = ~firm, absorb = ~year, form = "wald"),
  ar_hac = ar_test(f, p, hac = lags),
  ar_plain = ar_test(f, p, B = 39, seed = 1, absorb = ~firm),
  subvector = ar_test(two, p, 0.2, parm = "x"),
  k = k_test(
    f, p, B = 39, seed = 1, absorb = ~year, bootstrap = "wild", wild_weights = "webb", form = "wald"
  ),
  k_hac = k_test(f, p, hac = 2),
  k_plain = k_test(f, p, B = 39, seed = 1),
  clr = clr_test(
    f, p, 0, 39, 0.1, 1, 1, FALSE, NULL, NULL, na.omit, ~firm, ~year, NULL, "wild", "mammen",
    "score"
  ),
  clr_hac = clr_test(f, p, hac = 2, bootstrap = "wild", wild_weights = "webb", form = "wald"),
  clr_plain = clr_test(f, p, B = 0),
  jackknife_ar = jackknife_ar_test(f, p, absorb = ~year, hac = NULL),
  wild_t = wild_t_test(f, p, B = 39, seed = 1, cluster = ~firm + year, tails = "equal"),
  wild_t_hac = wild_t_test(f, p, absorb = ~firm, hac = 2),
  wild_liml = wild_t_test(f, p, 0.2, B = 39, seed = 1, cluster = ~firm, estimator = "liml"),
  wild_control = wild_t_test(f, p, -1, B = 39, seed = 1, parm = "w", estimator = "fuller"),
  wild_undrawn = wild_t_test(two, p, B = 0, parm = "x2"),
  pretest = pretest_t_test(
    f, p, B = 39, seed = 1, absorb = ~year, hac = NULL, pretest_reference = "bootstrap"
  ),
  leave_out_ar = leave_out_ar_test(
    model = judges, data = p, beta0 = 0.2, B = 39, alpha = 0.1, seed = 1, threads = 1,
    progress = FALSE, subset = firm > 1, weights = pop, na.action = na.omit, cluster = ~firm,
    absorb = TRUE, hac = NULL
  ),
  leave_out_t = leave_out_t_test(
    model = judges, data = p, beta0 = 0.2, estimator = "leave_out", alpha = 0.1, threads = 1,
    subset = firm > 1, weights = pop, na.action = na.omit, cluster = ~firm, absorb = TRUE,
    hac = NULL, variance = "corrected"
  ),
  leave_out_ujive = leave_out_t_test(judges, p, 0.2, "ujive", 0.1, 1),
  leave_out_among = leave_out_t_test(two, p, parm = "x2", cluster = ~firm),
  leave_out_j = leave_out_j_test(
    model = judges, data = p, B = 39, alpha = 0.1, seed = 1, threads = 1, progress = FALSE,
    subset = firm > 1, weights = pop, na.action = na.omit, cluster = ~firm, absorb = TRUE,
    hac = NULL
  ),
  c_robust = c_test(
    model = f, data = p, suspect = ~z3, vcov = "cluster", alpha = 0.1, threads = 1,
    subset = firm > 1, weights = pop, na.action = na.omit, cluster = ~firm, absorb = ~year,
    hac = NULL
  ),
  c_at = c_test(f, p, "x", "classical", 0.1, 1),
  jackknife_j = jackknife_j_test(f, p, B = 39, seed = 1, absorb = ~year, hac = NULL),
  sargan = sargan_test(f, p, B = 39, seed = 1, absorb = ~year, hac = NULL),
  hansen = hansen_test(f, p, B = 39, seed = 1, absorb = ~year, hac = 3),
  dwh = dwh_test(f, p, B = 39, seed = 1, absorb = ~year, hac = NULL),
  diagnosis = iv_diagnose(f, p, B = 39, seed = 1, absorb = ~year, hac = 2, tests = "all"),
  advice = iv_diagnose(judged, B = 39, seed = 1, tests = "advised"),
  advice_among = iv_diagnose(two, p, B = 39, seed = 1, cluster = ~firm),
  gmm = gmm_fit(
    moments = line, data = p, start = c(a = 0, b = 1), estimator = "iterated", weight = diag(3:1),
    lower = -5, upper = Inf, gradient = NULL, cluster = ~firm, hac = NULL
  ),
  gmm_at = gmm_fit(moments, p, 1, "cue", NULL, -5, 5, gradient, NULL, 2),
  gmm_j = gmm_j_test(line, p, c(0, 1), B = 19, seed = 1, weight = diag(3:1), cluster = ~firm),
  gmm_blocks = gmm_j_test(gmm, B = 19, seed = 1, hac = 2),
  gmm_s = gmm_s_test(
    moments = moments, data = transform(p, y = y - 1), theta0 = 0.2, alpha = 0.1, lower = -5,
    upper = 5, cluster = ~firm, hac = NULL
  ),
  gmm_s_at = gmm_s_test(line, p, c(1, 0.2), 0.1, -Inf, Inf, NULL, 2),
  garch = common_garch_test(returns, B = 19, seed = 1),
  size = size_check(f, p, 5, 19, c("wild_clr", "advice"), seed = 1, absorb = ~year, hac = NULL),
  leniency_rates = rejection_rates("leniency", n = 200, cells = 4, reps = 3, B = 19, seed = 1),
  pretest_rates = rejection_rates("pretest", n = 50, reps = 3, B = 19, seed = 1)
)

second_release_uses <- alist(
  sets = lapply(
    list(ar, ar_hac, subvector, k, k_plain, clr, wild_t, wild_liml, wild_control, gmm_s), confint
  ),
  garch_set = confint(garch, parm = "SMI", level = 0.9),
  advised_set = confint(advice_among, parm = "x2", level = 0.95),
  intervals = list(
    confint(absorbed, vcov. = vcov(absorbed, complete = FALSE, cluster = ~year)),
    confint(absorbed, vcov = ~year, df = 5), confint(absorbed, cluster = ~year),
    confint(iv_fit(one, p, vcov = "HC1"), method = "tF"), confint(gmm, parm = "b", level = 0.9)
  ),
  tables = list(
    tidy(absorbed, vcov = vcov(absorbed), df = 7), tidy(absorbed, cluster = ~year),
    glance(absorbed, cluster = ~year), tidy(k, conf.int = TRUE, conf.level = 0.9), tidy(checks),
    tidy(series, vcov = vcov(series, complete = FALSE)), glance(gmm), tidy(strength),
    tidy(gmm, conf.int = TRUE, conf.level = 0.9)
  ),
  summaries = list(
    coef(summary(absorbed, cluster = ~year, df = 8, signif.stars = FALSE)),
    coef(summary(gmm), complete = TRUE), summary(diagnosis)$table
  ),
  nested = anova(iv_fit(y ~ x | z1 + z2, p), iv_fit(f, p), test = "Chisq", cluster = ~firm),
  nested_given = anova(iv_fit(y ~ x | z1 + z2, p), two_way, vcov = vcov(two_way)),
  effects = lapply(list(absorbed, series), nlme::fixef),
  predicted = predict(absorbed, p[1:3, ], type = "response"),
  parts = lapply(list(absorbed, series), function(fit) {
    list(
      coef(fit, complete = FALSE), df.residual(fit), fitted(fit), residuals(fit, type = "pearson"),
      weights(fit, type = "prior")
    )
  }),
  gmm_parts = list(coef(gmm, complete = TRUE), vcov(gmm, complete = TRUE)),
  estimates = lapply(list(gmm_j, garch), coef),
  counts = lapply(list(gmm, diagnosis, strength), nobs),
  updated = list(
    coef(update(gmm, estimator = "two_step", evaluate = TRUE)),
    coef(update(series, formula. = . ~ . + w | ., evaluate = TRUE))
  ),
  blocks = list(resamples(hansen, 2), resamples(gmm_j, 2), resamples(leave_out_ar, 2)),
  sample = simulate_design("leniency", n = 40, cells = 2, seed = 1),
  shown = withr::with_output_sink(nullfile(), {
    for (x in list(ar, summary(ar))) print(x, set = FALSE)
    for (x in list(gmm, summary(gmm), checks, size, summary(diagnosis))) print(x, digits = 3)
  }),
  plotted = withr::with_pdf(NULL, {
    list(plot(gmm, level = 0.9), plot(strength), plot(checks), plot(size))
    plot(absorbed, parm = "x", bins = 5)
  })
)

second_release_calls <- c(second_release_results, second_release_uses)

second_release_file <- function(name) testthat::test_path("fixtures", "release-0.2.0", name)

# The environment that holds the script's inputs and results.
run_second_release <- function() {
  inputs <- second_release_inputs()
  for (name in names(second_release_calls)) {
    value <- suppressWarnings(suppressMessages(eval(second_release_calls[[name]], inputs)))
    assign(name, value, inputs)
  }
  inputs
}

second_release_study <- function(...) {
  size_check(
    y ~ w | x ~ z1 + z2, second_release_inputs()$p, reps = 20, B = 19, seed = 1, threads = 1,
    tests = c("wild_t", "leave_out_t", "advice"), cluster = ~firm, absorb = ~year, ...
  )
}

store_second_release <- function() {
  stopifnot(packageVersion("econboot") == "0.2.0", dir.create(second_release_file("")))
  done <- run_second_release()
  results <- mget(names(second_release_results), done)
  views <- lapply(mget(names(second_release_calls), done), release_view)
  stored <- list(results = views, arguments = released_arguments(), saved = results)
  saveRDS(stored, second_release_file("script.rds"), compress = "xz")
  for (name in names(results)) {
    write_record(results[[name]], second_release_file(paste0(name, ".json")))
  }
  local({
    at_piece(2, function() stop("stopped"))
    try(second_release_study(checkpoint = second_release_file("size.checkpoint")), silent = TRUE)
  })
}

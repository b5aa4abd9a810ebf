# The table behind test-model-inputs-invariance.R: how to call each procedure, and which of its
# numbers no change of units, origins, order or spelling may move.
#
# A `case` has the `data`, a `formula`, the arguments `given` for effects and dependence, and the
# number of `draws`. In the data y and x share a unit, so x's coefficient keeps its value.

invariance_data <- function() {
  withr::local_seed(25)
  n <- 600
  d <- data.frame(id = rep(1:30, each = 20), period = 1:20, group = sample(4, n, TRUE))
  # Without shocks in both ways the two-way variance needs a repair, which depends on the units.
  shock <- function() stats::rnorm(n) + stats::rnorm(30)[d$id] + stats::rnorm(20)[d$period]
  d[c("z", "q", "s", "w", "v")] <- replicate(5, shock(), simplify = FALSE)
  e <- shock() * (1 + abs(d$z) / 4)
  d$x <- d$z + d$q + d$s + d$w + e / 2 + stats::rnorm(n)
  d$y <- d$x / 20 + d$w + d$v + d$group + e
  d$size <- stats::runif(n, 1, 2)
  d
}

invariance_dependences <- list(
  independent = list(), clusters = list(cluster = ~id), two_way = list(cluster = ~ id + period),
  hac = list(hac = list(bandwidth = 2, time = ~period)),
  panel = list(hac = list(bandwidth = 2, time = ~period, unit = ~id))
)

# `numbers(case)` calls the export. It must refuse the dependences in `refuses`, and no others.
# `skips` names the changes that must move its numbers.
procedure <- function(export, numbers, refuses = character(), skips = character()) {
  list(export = export, numbers = numbers, refuses = refuses, skips = skips)
}

call_case <- function(name, case, ..., model = case$formula) {
  drawn <- list(B = case$draws, seed = 1, threads = 1)
  drawn <- drawn[names(drawn) %in% setdiff(names(formals(get(name))), names(list(...)))]
  # Some kinds reach a test only through a fit.
  if (!is.null(case$related)) {
    given <- c(list(model, case$data, weights = ~size), case$given, case$related(case$data))
    fit <- do.call(iv_fit, given)
    return(do.call(name, c(list(fit, ...), drawn)))
  }
  do.call(name, c(list(model, case$data, ..., weights = ~size), case$given, drawn))
}

fit_numbers <- function(fit, term = "x") c(coef(fit)[[term]], sqrt(vcov(fit)[term, term]))

# Some statistics are in the response's units, so ratios to their draws stand for them.
test_numbers <- function(test, has_units = "Tu") {
  ratios <- function(name) test$draws[, name] / test$table$value[match(name, test$table$statistic)]
  free <- !test$table$statistic %in% has_units
  drawn <- intersect(colnames(test$draws), test$table$statistic)
  c(test$table$value[free], test$table$p.value, unlist(lapply(drawn, ratios)), test$nobs)
}

numeric_entries <- function(frame) unlist(Filter(is.numeric, frame))

a_fit <- function(estimator, ...) {
  procedure("iv_fit", function(case) {
    fit_numbers(call_case("iv_fit", case, estimator = estimator))
  }, ...)
}

a_test <- function(export, options = list(), ..., has_units = "Tu") {
  procedure(export, function(case) {
    test_numbers(do.call(call_case, c(list(export, case), options)), has_units)
  }, ...)
}

dependence_given <- function(case) case$given[names(case$given) != "absorb"]

# The same model as moments, without effects. The weight of 2SLS is free of units and origins.
call_moments <- function(name, case, ...) {
  d <- case$data
  z <- cbind(1, d$w, d$v, d$z, d$q)
  moments <- function(b, d) drop(d$y - cbind(1, d$w, d$v, d$x) %*% b) * z
  options <- list(..., weight = chol2inv(qr.R(qr(z))))
  do.call(name, c(list(moments, d, double(4)), options, dependence_given(case)))
}

any_dependence <- c("clusters", "two_way", "hac", "panel")
overlapping <- c("two_way", "hac", "panel")
unclustered <- c("independent", overlapping)

invariant_procedures <- list(
  ols = a_fit("ols"), tsls = a_fit("2sls"), liml = a_fit("liml"), fuller = a_fit("fuller"),
  # Dummies bring moments of their own.
  gmm = a_fit("gmm", skips = "dummies"), cue = a_fit("cue", skips = "dummies"),
  jive = a_fit("jive", any_dependence), hful = a_fit("hful", any_dependence),
  # UJIVE's instrument is not orthogonal to the constant, by its definition.
  ujive = a_fit("ujive", overlapping, "origins"), ijive = a_fit("ijive", overlapping),
  leave_out = a_fit("leave_out", overlapping),
  matrices = procedure("iv_matrices", function(case) {
    d <- case$data
    given <- rapply(case$given, function(f) d[all.vars(f)], "formula", how = "replace")
    given$hac$time <- given$hac$time[[1]]
    given$hac$unit <- given$hac$unit[[1]]
    columns <- list(d$y, d["x"], d[c("z", "q")], d[c("w", "v")])
    fit_numbers(iv_fit(do.call(iv_matrices, c(columns, given))))
  }, skips = "dummies"),
  first_stage = procedure("first_stage", function(case) {
    stage <- fit_numbers(first_stage(call_case("iv_fit", case))$x, "z")
    stage[1] / stage[2]
  }),
  reduced_form = procedure("reduced_form", function(case) {
    stage <- fit_numbers(reduced_form(call_case("iv_fit", case)), "z")
    stage[1] / stage[2]
  }),
  adjusted = procedure("iv_fit", function(case) {
    fits <- lapply(c("CV2", "CV3"), function(vcov) call_case("iv_fit", case, vcov = vcov))
    c(lapply(fits, fit_numbers), fits[[1]]$degrees[["x"]])
  }, unclustered),
  leverage = procedure("cluster_leverage", function(case) {
    table <- cluster_leverage(call_case("iv_fit", case))
    lapply(table[c("leverage", "partial_leverage", "estimate")], sort)
  }, unclustered),
  stepdown = procedure("stepdown_test", function(case) {
    test <- stepdown_test(call_case("iv_fit", case), c("x", "w"), B = 19, seed = 1)
    c(test$table$statistic, if (case$draws > 0) test$draws)
  }, c("independent", "hac", "panel")),
  wild_ols = a_test("wild_t_test", list(estimator = "ols")),
  wild_wald = a_test("wild_wald_test", list(parm = c("x", "w"))),
  strength = procedure("iv_strength", function(case) {
    strength <- call_case("iv_strength", case)
    # The leave-out F ties its signs to row numbers, as draws do.
    numeric_entries(tidy(if (case$draws > 0) strength else replace(strength, "leave_out_f", 0)))
  }),
  diagnose = procedure("iv_diagnose", function(case) {
    lapply(call_case("iv_diagnose", case)[c("estimates", "table", "sets")], numeric_entries)
  }, skips = "order"),
  table = procedure("iv_table", function(case) {
    table <- iv_table(call_case("iv_fit", case), B = case$draws, seed = 1, threads = 1)
    c(table$table[c("statistic", "p.value", "p.advised")], numeric_entries(glance(table)))
  }),
  size = procedure("size_check", function(case) {
    rates <- call_case("size_check", case, reps = 2)
    c(numeric_entries(rates), numeric_entries(attr(rates, "design")))
  }, overlapping, "order"),
  leniency = procedure("leniency_checks", function(case) {
    fit <- call_case("iv_fit", case)
    leniency_checks(fit, ~size, case$data)$table$p.value
  }),
  series = procedure("partial_lm", function(case) {
    fit <- call_case("partial_lm", case, degree = 2, model = y ~ x + z | w + v)
    c(fit_numbers(fit), fit$table$p.value)
  }, skips = "dummies"),
  ar = a_test("ar_test"), wild_ar = a_test("ar_test", list(bootstrap = "wild")),
  subvector_ar = procedure("ar_test", function(case) {
    model <- sub("w [+] v(.*)x ~", "w\\1v + x ~", deparse1(case$formula))
    model <- stats::as.formula(model)
    test_numbers(call_case("ar_test", case, bootstrap = "wild", parm = "x", model = model))
  }),
  k = a_test("k_test"), clr = a_test("clr_test"), wild_t = a_test("wild_t_test"),
  pretest_t = a_test("pretest_t_test", refuses = any_dependence),
  jackknife_ar = a_test("jackknife_ar_test", refuses = any_dependence),
  leave_out_t = a_test("leave_out_t_test", refuses = overlapping, skips = "order"),
  leave_out_ar = a_test("leave_out_ar_test", list(), overlapping, "order", has_units = "Q"),
  sargan = a_test("sargan_test", refuses = any_dependence),
  hansen = a_test("hansen_test"), c = a_test("c_test", list(suspect = "s")),
  jackknife_j = a_test("jackknife_j_test", refuses = any_dependence),
  leave_out_j = a_test("leave_out_j_test", refuses = overlapping, skips = "order"),
  dwh = a_test("dwh_test"), wild_dwh = a_test("dwh_test", list(bootstrap = "wild")),
  gmm_fit = procedure("gmm_fit", function(case) {
    fit <- call_moments("gmm_fit", case)
    c(fit_numbers(fit, 4), fit$j)
  }, skips = "dummies"),
  gmm_j = procedure("gmm_j_test", function(case) {
    draws <- if (length(case$given$cluster[[2]]) > 1) 0 else case$draws
    test_numbers(call_moments("gmm_j_test", case, B = draws, seed = 1, threads = 1))
  }, skips = "dummies"),
  gmm_s = procedure("gmm_s_test", function(case) {
    moments <- function(b, d) (d$y - mean(d$y) - b * (d$x - mean(d$x))) * cbind(1, d$z, d$w)
    test_numbers(do.call(gmm_s_test, c(list(moments, case$data, 0.1), dependence_given(case))))
  }, skips = "dummies")
)

# Exports without a response, controls and instruments of the user's. The units of the returns in
# common_garch_test() are the subject of test-gmm-garch-inputs.R.
without_invariance <- c(
  "augment", "glance", "tidy", "check_record", "write_record", "resamples", "econboot_sitrep",
  "simulate_design", "rejection_rates", "common_garch_test"
)

# The kinds that only a fit takes, each as its argument for some data.
related_through_fits <- list(
  conley = function(d) list(conley = 60),
  shift_share = function(d) list(shift_share = d$shares)
)

related_invariance_data <- function() {
  d <- invariance_data()
  withr::local_seed(26)
  d[c("lat", "lon")] <- list(d$id / 2 + stats::runif(600), d$period / 2 + stats::runif(600))
  d$shares <- matrix(stats::rexp(600 * 30)^3, 600) / 100
  d[c("z", "q", "s")] <- d$shares %*% matrix(stats::rnorm(90), 30)
  d$x <- d$x / 3 + d$z + d$q
  d
}

# Results that a correction changed, named after its entry in `corrections`, with anything further
# after a dot. fixtures/corrected/ holds their records as the last release before it wrote them.
# To add one, attach that release, source the helpers and call write_corrected_record().
corrected_calls <- alist(
  powers = iv_fit(y ~ w | x ~ z1 + z1^2, d),
  powers.test = ar_test(y ~ w + w^2 | x ~ z1, d, B = 19, seed = 1),
  constant = iv_fit(y ~ w | x ~ 0 + z1 + z2, d),
  lags = iv_fit(y ~ x | z1 + lag(z2, -1), stats::ts(d)),
  lags.matrices = iv_strength(iv_matrices(
    stats::ts(d$y), stats::ts(d$x), stats::lag(stats::ts(d$z1), -1)
  )),
  long_labels = iv_fit(f, d, cluster = long_labels(rep(1:20, 3))),
  long_labels.effects = iv_fit(y ~ w | id | x ~ z1, data.frame(d, id = long_labels(d$g))),
  blank_labels = iv_fit(f, transform(d, town = c("", letters)[g]), cluster = ~town),
  blank_labels.test = wild_t_test(f, d, cluster = c("", letters)[g], B = 19, seed = 1),
  value_labels = iv_fit(f, with_labels(d), subset = haven::as_factor(kind) != "first"),
  value_labels.term = iv_fit(y ~ haven::as_factor(kind) | x | z1, with_labels(d)),
  wrappers = {
    w8 <- d$g
    formula <- y ~ x | z1 + z2
    (function(w8) iv_fit(formula, d, weights = w8))(rev(d$g))
  },
  updates = update(iv_fit(y ~ w | x | z1 + z2, d), y ~ x + w | z1 + w),
  updates.fit = update(iv_fit(iv_fit(f, d, weights = g), d), . ~ . - w | . - w),
  nested_effects = iv_fit(y ~ w | pair | x ~ z1, data.frame(d, pair = 0:59 %/% 3), cluster = ~pair),
  inherited_errors = iv_fit(estimatr::iv_robust(f, d, se_type = "HC1"), d),
  distant_minima = {
    garch <- garch_model(stock_returns(3)[1:300, ])
    gmm_j_test(function(theta, d) garch$moments(sinh(theta)), NULL, c(0, 0), B = 19, seed = 1)
  },
  singular_draws = suppressWarnings(gmm_j_test(
    function(theta, d) (d$y - theta * d$x) * cbind(1, d$z1, d$z2, d$w), d[1:6, ], 0,
    B = 199, seed = 1
  )),
  searched_sets = leave_out_t_test(
    y ~ h | x:h ~ z:h + q:h, transform(ordinary_data(), h = factor(id %% 3)),
    parm = "x:h2", cluster = ~id
  ),
  absorbed_controls = iv_fit(y ~ area + w | id | x ~ z + q, ordinary_data(), cluster = ~id),
  single_precision = iv_fit(
    y ~ w + s | id + year | x ~ z, transform(ordinary_data(), s = as_single(100 + area + log(t))),
    absorb = TRUE
  ),
  merged_cells = iv_fit(y ~ w | a^b | x ~ z + q, ordinary_data()),
  zero_variances = suppressWarnings(iv_fit(y ~ factor(r), ordinary_data(), cluster = ~r)),
  two_way_rounding = iv_fit(
    y ~ gdp | x ~ z + q, transform(ordinary_data(), gdp = 1e9 * exp(w + area)),
    cluster = ~ id + year
  ),
  gmm_units = iv_fit(y ~ w | x ~ z + q, transform(ordinary_data(), y = y / 1e9), estimator = "gmm"),
  collinear_moments = gmm_s_test(
    function(b, d) cbind(1, d$year, d$year^2) * (d$y - b), ordinary_data(), 3
  ),
  distant_nulls = k_test(y ~ w | x ~ z + q, ordinary_data(), beta0 = 1e20, B = 0),
  indicators = local({
    i <- fixest::i
    iv_fit(y ~ i(g) + w | x ~ z1, d)
  }),
  panel_differences = iv_fit(diff(y) ~ diff(x) | diff(z1), plm::pdata.frame(
    data.frame(d, unit = rep(1:6, each = 10), time = 1:10), c("unit", "time")
  )),
  fixest_lags = local({
    panel <- data.frame(d, unit = rep(1:5, each = 12), time = 1:12)
    iv_fit(fixest::feols(y ~ w | x ~ z1, panel, vcov = "DK", panel.id = ~ unit + time))
  }),
  absorbed_slopes = local({
    panel <- data.frame(d, unit = rep(1:5, each = 12), time = 1:12)
    iv_fit(fixest::feols(y ~ w | unit[time] | x ~ z1, panel, vcov = "iid"))
  }),
  linear_moments = suppressWarnings(gmm_j_test(
    function(theta, d) cbind(d$z1, d$z2) - theta, d, 0, -1, 1,
    bootstrap = c("standard", "corrected"), B = 19, seed = 1
  )),
  reproduced_regressors = iv_diagnose(
    y ~ x + x2 | z1 + z2 + u, transform(d, x2 = u - x), B = 0
  ),
  basis_size = partial_lm(y ~ x | z, confounded_data(), B = 0),
  bound_studies = rbind(
    rejection_rates("series", reps = 5, B = 0, seed = 1),
    rejection_rates("series", reps = 5, B = 0, seed = 2)
  )
)

corrected_peers <- c(
  indicators = "fixest", panel_differences = "plm", fixest_lags = "fixest",
  absorbed_slopes = "fixest"
)

long_labels <- function(codes) bit64::as.integer64("123456789012345000") + 6L * codes

with_labels <- function(d) {
  d$kind <- haven::labelled(rep(1:3, 20), c(first = 1L, second = 2L, third = 3L))
  d
}

corrected_result <- function(name) {
  suppressMessages(eval(corrected_calls[[name]], list(d = clean_data(), f = clean_formula)))
}

corrected_record <- function(name) {
  testthat::test_path("fixtures", "corrected", paste0(name, ".json"))
}

write_corrected_record <- function(name) {
  stopifnot(!file.exists(corrected_record(name)))
  write_record(corrected_result(name), corrected_record(name))
}

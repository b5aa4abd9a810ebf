table_data <- function() {
  d <- invariance_data()
  withr::local_seed(2)
  d$noise <- stats::rnorm(600)
  d$second <- d$q - d$s + stats::rnorm(600)
  d$other <- d$v + stats::rnorm(600)
  d$invalid <- d$y + 8 * d$z
  d$judge <- factor(sample(25, 600, TRUE))
  d$treated <- as.numeric(d$judge) / 8 + stats::rnorm(600)
  d$one <- as.numeric(d$id == 1)
  d[c("lat", "lon")] <- list(stats::runif(600, 30, 40), stats::runif(600, 0, 10))
  d
}

d <- table_data()
drawn <- function(test, ...) test(..., B = 99, seed = 3, threads = 1)
cells_of <- function(table) table_text(table, 3)$cells
notes_of <- function(table) paste(table_text(table, 3)$notes, collapse = " ")

# Every row of a column against the calls that the help page names.
expect_column <- function(table, name, fit, run = drawn) {
  rows <- as.data.frame(table)
  rows <- rows[rows$model == name, ]
  first <- first_stage(fit)
  ols <- iv_fit(fit, estimator = "ols", vcov = fit$vcov_type)
  expect_setequal(rows$panel, c("OLS", "First stage", "Reduced form", "IV"))
  for (row in split(rows, seq_len(nrow(rows)))) {
    own <- switch(row$panel,
      OLS = ols, "First stage" = first[[row$response]], "Reduced form" = reduced_form(fit), IV = fit
    )
    test <- run(wild_t_test, own, parm = row$term, estimator = own$estimator)
    expect_identical(row$estimate, coef(own)[[row$term]])
    expect_identical(row$std.error, sqrt(vcov(own)[row$term, row$term]))
    expect_identical(row$p.value, test$p.value)
    expect_equal(row$draws, test$B)
  }
  diagnosis <- run(iv_diagnose, fit, tests = "advised")
  expect_identical(confint(table)[[name]], confint(diagnosis))
  advised <- diagnosis$table[diagnosis$table$question == "coefficient", ]
  expect_identical(rows$p.advised[rows$panel == "IV"], headline_p_values(advised))
  expect_match(table$note, diagnosis$sentence, fixed = TRUE)
  foot <- glance(table)[glance(table)$model == name, ]
  strength <- iv_strength(fit, leave_out = FALSE)
  expect_equal(foot$first.stage.f, if (length(first) > 1) min(strength$sw_f) else strength$effective_f)
  expect_identical(foot$nobs, nobs(fit))
  is_overidentified <- foot$instruments > length(first)
  expect_identical(foot$overid.p.value, if (is_overidentified) run(hansen_test, fit)$p.value else NA_real_)
}

test_that("each cell equals its call, whatever the column's weights, effects and dependence", {
  places <- list(cutoff = 50, lat = ~lat, lon = ~lon)
  fits <- list(
    rows = iv_fit(y ~ w | x | z, d, vcov = "HC0"),
    clusters = iv_fit(y ~ w | group | x ~ z + q, d, weights = size, cluster = ~id, absorb = TRUE),
    jackknife = iv_fit(y ~ w | x | z, d, cluster = ~id, vcov = "CV3", subset = id > 3),
    two_way = iv_fit(y ~ w | x | z + q, d, "liml", cluster = ~ id + period),
    several = iv_fit(y ~ w | x + second | z + q + s, d, cluster = ~id),
    lags = iv_fit(y ~ w | x | z + q, d, hac = list(bandwidth = 2, time = 1:600)),
    places = iv_fit(y ~ w | x | z, d, conley = places)
  )
  table <- drawn(iv_table, fits)
  for (name in names(fits)) expect_column(table, name, fits[[name]])
  cells <- cells_of(table)
  p_values <- cells[rownames(cells) == "  Bootstrap p-value", ]
  expect_match(setdiff(p_values[, c("lags", "places")], ""), "(asymptotic)", fixed = TRUE)
  expect_false(any(grepl("asymptotic", p_values[, 1:5])))
  expect_identical(unname(cells["Clusters", ]), c("", "30", "27", "30 by 20", "30", "", ""))
  expect_identical(unname(cells["Fixed effects: group", 1:2]), c("no", "yes"))
  expect_true(all(c("second on q", "First-stage F of second") %in% rownames(cells)))
})

test_that("the China shock goes from feols() to the published table", {
  skip_if_not_installed("fixest")
  adh <- reference_data("adh.csv.xz")
  adh$other <- adh$d_sh_empl - adh$d_sh_empl_mfg
  fits <- fixest::feols(
    c(d_sh_empl, d_sh_empl_mfg, other) ~ t2 + ..("^l_") | division | shock ~ IV, adh,
    weights = ~weights, cluster = ~statefip
  )
  table <- drawn(iv_table, fits, stepdown = TRUE)
  fits <- as.list(fits)
  for (name in names(fits)) expect_column(table, name, iv_fit(fits[[name]]))
  main <- subset(as.data.frame(table), panel == "IV")
  expect_identical(main$p.adjusted, drawn(stepdown_test, fits)$table$p.adjusted)
  expect_equal(main$std.error, unname(vapply(fits, function(fit) fixest::se(fit)[[1]], 0)))
  # Autor, Dorn and Hanson (2013), Table 3, column 6: the estimate and its first stage.
  expect_identical(unname(cells_of(table)[c(7, 15), 2]), c("0.631", "-0.596"))
})

test_that("classical errors become robust in every panel, and peers give the same table", {
  expected <- as.data.frame(drawn(iv_table, iv_fit(y ~ w | x | z, d, vcov = "HC1")))
  same <- function(fit, ...) expect_equal(as.data.frame(drawn(iv_table, fit, ...)), expected)
  same(iv_fit(y ~ w | x | z, d))
  for (package in c("AER", "estimatr")) skip_if_not_installed(package)
  same(AER::ivreg(y ~ w + x | w + z, data = d))
  same(estimatr::iv_robust(y ~ w + x | w + z, d, se_type = "HC1"), data = d)
  for (package in c("ivreg", "fixest")) skip_if_not_installed(package)
  same(ivreg::ivreg(y ~ w | x | z, data = d))
  same(fixest::feols(y ~ w | x ~ z, d))
})

test_that("least squares fills the first panel, and follows the other columns or `parm`", {
  ols <- iv_fit(y ~ w + x, d, cluster = ~id)
  iv <- iv_fit(y ~ w | x | z, d, cluster = ~id)
  table <- drawn(iv_table, list(ols, iv, iv_fit(iv, estimator = "ols")))
  rows <- as.data.frame(table)
  expect_equal(rows[1, 2:8], rows[2, 2:8], ignore_attr = TRUE)
  expect_equal(rows[1, -1], rows[6, -1], ignore_attr = TRUE)
  expect_equal(c(confint(table)[[1]]), c(confint(drawn(wild_t_test, ols, parm = "x"))))
  expect_identical(tidy(drawn(iv_table, lm(y ~ w + x, d)))$term, "w")
  both <- drawn(iv_table, list(ols, iv), parm = c("x", "w"))
  expect_identical(subset(tidy(both), panel == "IV")$term, c("x", "w"))
  expect_identical(rownames(confint(both)[[1]]), c("x", "w"))
})

test_that("step-down p-values are those of the columns that can have them", {
  fits <- list(
    a = iv_fit(y ~ w | x | z, d, cluster = ~id), rows = iv_fit(y ~ w | x | z, d),
    b = iv_fit(other ~ w + x, d, cluster = ~id), gmm = iv_fit(y ~ w | x | z + q, d, "gmm", cluster = ~id)
  )
  table <- drawn(iv_table, fits, stepdown = TRUE)
  adjusted <- subset(tidy(table), !is.na(p.adjusted))
  expect_identical(adjusted$model, c("a", "b"))
  expect_identical(adjusted$p.adjusted, drawn(stepdown_test, fits[c(1, 3)], "x")$table$p.adjusted)
  expect_match(notes_of(table), "allow for 2 tests.*\\[a\\] A step-down test needs clusters.*\\[b\\].*GMM")
  expect_identical(subset(tidy(table), model == "gmm" & panel == "IV")$draws, 0L)
})

test_that("sets may be unbounded, in pieces, empty or not advised", {
  fits <- list(
    line = iv_fit(y ~ w | x | noise, d), rays = iv_fit(I(y + 2 * noise) ~ w | x | noise, d),
    empty = iv_fit(invalid ~ w | x | z + q, d, cluster = ~ id + period),
    few = iv_fit(y ~ w | x | one, d, cluster = ~id)
  )
  table <- drawn(iv_table, fits)
  expect_message(sets <- confint(table), "No set is advised for `few`")
  expect_identical(vapply(sets, nrow, 0L), c(line = 1L, rays = 2L, empty = 0L, few = 1L))
  expect_identical(sets$rays, confint(drawn(iv_diagnose, fits$rays)))
  expect_identical(confint(table, 2), sets["rays"])
  expect_identical(subset(tidy(table), panel == "IV")$conf.low, c(-Inf, NA, NA, NA))
  cells <- cells_of(table)
  at <- match("  95% confidence set", rownames(cells))
  expect_identical(unname(cells[at, -2]), c("(-Inf, Inf)", "empty", "none [a]"))
  expect_match(paste(cells[at + 0:1, 2], collapse = " "), "^\\(-Inf, .*\\] U \\[.*, Inf\\)$")
  expect_match(notes_of(table), "\\[a\\] No confidence set.*line and rays: The instruments are weak")
  withr::local_pdf(NULL)
  expect_silent(plot(table))
  expect_true(graphics::par("usr")[1] < sets$rays[1, 2] && sets$rays[2, 1] < graphics::par("usr")[2])
})

test_that("a judge design has no row for each judge, and names the advised estimate", {
  fit <- iv_fit(y ~ w | treated | judge, d)
  table <- drawn(iv_table, fit)
  diagnosis <- drawn(iv_diagnose, fit, tests = "advised")
  expect_identical(tidy(table)$panel, c("OLS", "IV"))
  expect_identical(confint(table)[[1]], confint(diagnosis))
  expect_identical(glance(table)$overid.p.value, drawn(jackknife_j_test, fit)$p.value)
  expect_identical(cells_of(table)["First stage", ], "none [a]")
  expect_match(notes_of(table), "24 instruments are too many.*The UJIVE estimate is")
})

test_that("a shift-share column says why it has no least squares", {
  fit <- sector_case(TRUE, "z1")$fit
  table <- drawn(iv_table, fit)
  expect_identical(tidy(table)$panel, c("First stage", "Reduced form", "IV"))
  expect_identical(tidy(table)$std.error[3], sqrt(vcov(fit)["x", "x"]))
  expect_match(notes_of(table), "\\[a\\].*cannot use `shift_share`")
})

test_that("a dynamic panel keeps its estimates and its Hansen test", {
  skip_if_not_installed("plm")
  withr::local_package("plm")
  utils::data("EmplUK", package = "plm", envir = environment())
  panel <- plm::pgmm(
    log(emp) ~ lag(log(emp), 1) + log(wage) | lag(log(emp), 2:4), EmplUK, model = "twosteps"
  )
  table <- drawn(iv_table, panel)
  expect_equal(tidy(table)[4:8], tidy(iv_fit(panel))[1:2, ])
  expect_identical(glance(table)$overid.p.value, drawn(hansen_test, panel)$p.value)
  expect_identical(unname(cells_of(table)[c("OLS", "First-stage F"), ]), rep("none [a]", 2))
})

test_that("one seed serves the table, and a record covers it", {
  fit <- iv_fit(y ~ w | x | z + q, d, cluster = ~id)
  withr::local_seed(1)
  before <- .Random.seed
  table <- drawn(iv_table, list(fit, fit), stepdown = TRUE)
  expect_identical(.Random.seed, before)
  unseeded <- iv_table(list(fit, fit), B = 99)
  expect_identical(unseeded, iv_table(list(fit, fit), B = 99, seed = unseeded$seed))
  path <- withr::local_tempfile(fileext = ".json")
  write_record(table, path)
  expect_true(check_record(drawn(iv_table, list(fit, fit), stepdown = TRUE, digits = 2), path))
  expect_refusal(check_record(iv_table(list(fit, fit), TRUE, B = 99, seed = 4), path), "seed")
  other <- iv_fit(other ~ w | x | z + q, d, cluster = ~id)
  expect_refusal(check_record(drawn(iv_table, list(fit, other), stepdown = TRUE), path), "data")
  write_record(iv_table(fit, B = 0), path)
  expect_true(check_record(iv_table(fit, B = 0), path))
})

test_that("columns get distinct names, and numbers enough decimals", {
  fit <- iv_fit(I(y / 1000) ~ w | x | z, d)
  table <- iv_table(stats::setNames(rep(list(fit), 4), c("a", "", "a", NA)), B = 0)
  expect_named(confint(table), c("a (1)", "(2)", "a (3)", "(4)"))
  expect_match(cells_of(table)[4, 1], "^\\(0\\.0000[1-9][0-9]\\)$")
})

test_that("bad input is refused", {
  fit <- iv_fit(y ~ w | x | z, d)
  expect_refusal(iv_table(list()), "a list of fits")
  expect_refusal(iv_table(list(a = fit, b = y ~ x)), "model `b`")
  expect_refusal(iv_table(d), "must be a fit")
  expect_refusal(iv_table(fit, fit), "one list")
  expect_refusal(iv_table(fit, stepdown = NA), "TRUE or FALSE")
  expect_refusal(iv_table(fit, stepdown = TRUE, B = 0), "`B`")
  expect_refusal(iv_table(fit, parm = c("x", "typo")), "`parm`")
  expect_refusal(iv_table(fit, cluster = ~id), "no `cluster`")
  expect_refusal(iv_table(fit, caption = "A"), "needs a file")
  expect_refusal(iv_table(fit, data = d), "leave it out")
  expect_refusal(iv_table(fit, digits = -1), "`digits`")
  expect_refusal(iv_table(fit, output = "latex"), ".tex")
  expect_refusal(iv_table(fit, output = file.path(tempfile(), "a.tex")), "folder does not exist")
  table <- iv_table(fit, B = 0)
  expect_refusal(confint(table, level = 0.9), "`alpha = 0.1`")
  expect_refusal(confint(table, "x"), "among the columns")
})

test_that("the printout fits 80 columns", {
  fits <- list(
    Outcome = iv_fit(y ~ w | group | x ~ z + q, d, cluster = ~id, absorb = TRUE),
    Other = iv_fit(other ~ w | x | z, d, cluster = ~id), "Least squares" = lm(y ~ x + w, d)
  )
  expect_snapshot(drawn(iv_table, fits, stepdown = TRUE))
  names(fits)[1] <- strrep("long ", 30)
  lines <- utils::capture.output(iv_table(rep(fits, 3), B = 0))
  expect_lte(max(nchar(lines)), 80)
})

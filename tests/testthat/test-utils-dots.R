results <- fixture_results()
moment_fit <- gmm_fit(function(theta, d) d$y - theta, clean_data(), 0)
summarised <- c("iv_fit", "partial_lm", "ar_test", "iv_diagnose")
examples <- c(results, lapply(results[summarised], summary), list(
  with(clean_data(), iv_matrices(y, x, z1)), econboot_sitrep(),
  moment_fit, summary(moment_fit),
  leniency_checks(iv_fit(y ~ x | z1 + z2, clean_data(), "ujive"), ~w, clean_data()),
  cluster_leverage(y ~ x, data = clean_data(), cluster = ~g),
  rotemberg_weights(sector_case(TRUE, "z1")$fit),
  stepdown_test(y ~ x, data = clean_data(), cluster = ~g, seed = 1),
  iv_table(iv_fit(clean_formula, clean_data()), B = 19, seed = 1)
))

registered <- getNamespaceInfo("econboot", "S3methods")[, 1:3]
peers <- unlist(peer_methods, use.names = FALSE)
registered <- rbind(registered, cbind(do.call(rbind, strsplit(peers, ".", fixed = TRUE)), peers))

for (at in seq_len(nrow(registered))) {
  test_that(paste(registered[at, 3], "refuses a misspelt argument"), {
    withr::local_pdf(NULL)
    for (package in names(Filter(function(methods) registered[at, 3] %in% methods, peer_methods))) {
      skip_if_not_installed(package)
    }
    objects <- c(examples, list(stored_rows(results$iv_fit)))
    object <- Find(function(example) inherits(example, registered[at, 2]), objects)
    expect_s3_class(object, registered[at, 2])
    method <- get(registered[at, 3], asNamespace("econboot"))
    expect_refusal(method(object, clsuter = ~g), "no `clsuter`")
  })
}

test_that("no default method of stats answers for a result", {
  generics <- c(coef, residuals, fitted, weights, df.residual, sigma, nobs, update, formula)
  for (generic in generics) {
    for (fit in results[c("iv_fit", "partial_lm")]) expect_refusal(generic(fit, tpye = 1), "`tpye`")
  }
  for (result in results[c("iv_strength", "iv_diagnose")]) {
    expect_refusal(nobs(result, tpye = 1), "`tpye`")
  }
})

test_that("a refusal names the method's own arguments, and evaluates none", {
  fit <- results$iv_fit
  expect_refusal(vcov(fit, clusters = no_such_column), "`complete`, `cluster`")
  expect_refusal(nobs(fit, 1), "without a name")
  expect_refusal(update(fit, . ~ ., 1), "without a name")
  expect_refusal(update(results$partial_lm, . ~ ., 1), "without a name")
})

test_that("other packages' arguments pass only while they ask for nothing", {
  d <- clean_data()
  for (fit in results[c("iv_fit", "partial_lm")]) {
    plain <- predict(fit, d, type = "response", interval = "none", se.fit = FALSE, level = 0.9)
    expect_identical(plain, predict(fit, d))
    expect_identical(tidy(fit, exponentiate = FALSE, vcov = NULL, coef_rename = FALSE), tidy(fit))
    expect_identical(glance(fit, gof_map = list()), glance(fit))
    expect_identical(coef(fit, component = "stage2"), coef(fit))
    expect_refusal(coef(fit, component = "stage1"), "first_stage")
    expect_refusal(predict(fit, type = "terms"), "`type`")
    expect_refusal(predict(fit, d, se_fit = TRUE), "`se.fit`")
    expect_refusal(predict(fit, data = d), "`newdata`")
    expect_refusal(tidy(fit, exponentiate = TRUE), "`exponentiate`")
    expect_refusal(residuals(fit, type = "partial"), "`type`")
    expect_refusal(weights(fit, type = "robustness"), "`type`")
  }
  expect_refusal(tidy(results$iv_strength, conf.int = TRUE), "confint")
  expect_refusal(tidy(results$iv_diagnose, vcov = diag(3)), "`vcov`")
  expect_refusal(confint(results$partial_lm, vcov. = vcov(results$partial_lm)), "`vcov.`")
  expect_refusal(model.matrix(results$iv_fit, data = d), "`data`")
})

test_that("every result prints inside a list, whatever print() hands on", {
  settings <- list(
    digits = 3, quote = FALSE, right = TRUE, max = 999, na.print = "", print.gap = 2, width = 80,
    useSource = FALSE
  )
  for (example in examples) {
    alone <- capture.output(print(example, digits = 3))
    inside <- capture.output(do.call(print, c(list(list(example)), settings)))
    if (!is.data.frame(example)) expect_true(all(alone %in% inside))
    expect_output(print(noquote(list(example))))
  }
  expect_output(print(summary(results$iv_fit), signif.stars = TRUE), "Signif")
  starless <- capture.output(print(summary(results$iv_fit), signif.stars = FALSE))
  expect_false(any(grepl("Signif", starless)))
})

test_that("knitr prints every result", {
  skip_if_not_installed("knitr")
  for (example in examples) {
    expect_output(knitr::knit_print(example, options = list(), inline = FALSE))
  }
})

test_that("plots take graphical parameters, but not those of another plot", {
  withr::local_pdf(NULL)
  test <- results$ar_test
  expect_silent(plot(test, main = "AR", col = "pink", las = 1, xlim = c(0, 9)))
  expect_silent(plot(test, "p.value", reference = "chisq", lwd = 2))
  expect_refusal(plot(test, reference = "chisq"), "`reference`")
  expect_refusal(plot(test, "p.value", statistic = "AR"), "`statistic`")
})

test_that("modelsummary and marginaleffects may send their own arguments", {
  for (package in c("modelsummary", "marginaleffects", "broom")) skip_if_not_installed(package)
  d <- clean_data()
  fits <- list(iv_fit(y ~ x + w | z1 + z2 + w, d), partial_lm(y ~ x + w | z1, d, B = 0))
  table <- modelsummary::modelsummary(fits, "data.frame", booktabs = TRUE, metrics = "all")
  expect_identical(unlist(table[table$term == "Num.Obs.", 4:5], use.names = FALSE), c("60", "60"))
  expect_error(modelsummary::modelsummary(fits, "data.frame", p_adjust = "holm"), "extract")
  for (fit in fits) {
    slope <- marginaleffects::avg_slopes(fit, variables = "x", newdata = d)
    expect_equal(slope$estimate, coef(fit)[["x"]], tolerance = 1e-6)
  }
})

d <- wage_data()
f <- wage_formula
dotted <- transform(d, dist = replace(as.character(round(dist, 1)), c(5, 50, 99), "."))
blamed <- "`dist` is text, with the entry \"\\.\""

for_each_function("numbers read as text are refused with the column and the entry", function(name) {
  expect_refusal(call_linear(name, f, dotted), blamed)
})

test_that("they are refused in every role, as text or as a factor", {
  formulas <- c(
    dist ~ school | rain, wage ~ dist | rain, wage ~ dist | school | rain, wage ~ school | dist,
    wage ~ age | school ~ rain:dist, wage ~ school | log(dist), wage ~ school | poly(dist, 2),
    wage ~ school + offset(dist) | rain, wage ~ school | I(dist)
  )
  for (data in list(dotted, transform(dotted, dist = factor(dist)))) {
    # poly() warns of text before it fails.
    for (formula in formulas) expect_refusal(suppressWarnings(iv_fit(formula, data)), blamed)
    expect_refusal(iv_fit(wage ~ school | I(dist > 2), data), blamed)
    expect_refusal(iv_fit(wage ~ school | rain, data, subset = dist > 2), blamed)
    expect_refusal(iv_fit(wage ~ school | rain, data, weights = dist), blamed)
    expect_refusal(iv_fit(wage ~ school | rain, data, weights = "dist"), blamed)
    expect_refusal(iv_fit(f, data, subset = dist != "."), blamed)
    expect_refusal(partial_lm(wage ~ dist | age, data), blamed)
    expect_refusal(partial_lm(wage ~ age | dist, data, "given"), blamed)
    expect_refusal(with(data, iv_matrices(dist, school, rain)), blamed)
    expect_refusal(iv_matrices(data$wage, data$school, data$dist), blamed)
    expect_refusal(iv_matrices(data$wage, data$school, data$rain, data[c("age", "dist")]), blamed)
    expect_refusal(iv_matrices(data$wage, data$school, as.matrix(data[1:3])), blamed)
    expect_refusal(predict(iv_fit(wage ~ dist | school | rain, d), data), blamed)
    expect_refusal(common_garch_test(data[1:2]), blamed)
  }
  coded <- transform(dotted, dist = factor(dist))
  expect_refusal(iv_fit(wage ~ school | as.numeric(dist), coded), blamed)
  dotted$`in km` <- dotted$dist
  expect_refusal(iv_fit(wage ~ school | I(`in km` > 2), dotted), "`in km` is text")
  skip_if_not_installed("AER")
  expect_refusal(iv_fit(AER::ivreg(f, data = dotted)), blamed)
})

test_that("each way of spoiling a number is recognised", {
  tenths <- as.character(round(d$dist, 1))
  spoil <- function(x, entry) replace(as.character(x), 1, entry)
  texts <- c(
    lapply(c("n/a", "N/A", "", " ", "-", "#N/A", "NULL", ".a", "<0.1", "2.3b"), spoil, x = tenths),
    lapply(c(".", "n.a.", "refused", "90+"), spoil, x = d$age),
    list(
      spoil(d$town %% 2, "."), chartr(".", ",", spoil(tenths, "1.5")), spoil(tenths, "1.5"),
      paste0(tenths, "%"), paste0("$", tenths), spoil(10 * d$age, "1,200"),
      spoil(10 * d$age, "1 200"), spoil(10 * d$age, "1.200,50")
    )
  )
  for (text in texts) {
    expect_error(
      iv_fit(f, transform(d, dist = text)),
      sprintf("`dist` is text, with the entry \"%s\"", text[1]),
      fixed = TRUE, class = "econboot_error"
    )
  }
})

test_that("codes and words stay labels, without a message", {
  labels <- list(
    sprintf("%03d", d$town), paste0(d$town, c("", "A")[1 + (d$town == 14)]), paste0("t", d$town),
    as.character(d$town %% 4), c("1", "2", "3+", "none")[1 + d$town %% 4], factor(d$town),
    factor(d$town / 10), interaction(d$town %% 5, d$age %% 3), cut(d$pop, 12),
    replace(d$region, 1:9, "."), format(as.Date("2020-01-01") + d$town),
    factor(replace(d$town, 1:9, "Missing"))
  )
  for (label in labels) {
    d$label <- label
    fit <- expect_silent(iv_fit(wage ~ label | school | rain, d))
    expect_same_estimates(fit, iv_fit(wage ~ factor(label) | school | rain, d))
  }
})

test_that("many whole numbers as text stay labels, with a message", {
  d$id <- as.character(d$town)
  expect_message(fit <- iv_fit(wage ~ id | school | rain, d), "`id` is text.*24 labels")
  expect_same_estimates(fit, iv_fit(wage ~ factor(id) | school | rain, d))
})

test_that("factor(), fixed effects and clusters take any text as labels", {
  dotted$code <- as.integer(factor(dotted$dist))
  expected <- iv_fit(wage ~ factor(code) | school | rain, dotted)
  expect_same_estimates(iv_fit(wage ~ factor(dist) | school | rain, dotted), expected)
  expect_same_estimates(iv_fit(wage ~ 1 | dist | school ~ rain, dotted), expected)
  matrices <- with(dotted, iv_matrices(wage, school, rain, factor(dist)))
  expect_same_estimates(iv_fit(matrices), expected)
  expect_same_estimates(
    iv_fit(wage ~ school | rain, dotted, cluster = ~dist),
    iv_fit(wage ~ school | rain, dotted, cluster = ~code)
  )
})

test_that("a mark that the subset leaves out does not spoil a few labels", {
  d$arm <- replace(as.character(d$town %% 3), 1:4, ".")
  expect_same_estimates(
    iv_fit(wage ~ arm | school | rain, d, subset = arm != "."),
    iv_fit(wage ~ factor(arm) | school | rain, d[-(1:4), ])
  )
})

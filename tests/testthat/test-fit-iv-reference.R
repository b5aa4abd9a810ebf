estimate_of <- function(model, name, ...) {
  fit <- suppressMessages(iv_fit(model, ...))
  c(coef(fit)[[name]], sqrt(vcov(fit)[name, name]))
}

# Agreement to every decimal that the source gives.
expect_decimals <- function(actual, expected, decimals) {
  expect_lte(max(abs(actual[seq_along(expected)] - expected)), 0.51 * 10^-decimals)
}

test_that("the labour supply model with 92 instruments gives the reference values", {
  fit <- iv_fit(labour_formula, labour_data())
  wage <- function(...) estimate_of(fit, "log(wage)", ...)
  expect_decimals(wage(vcov = "HC0"), c(536.41764, 101.49793), 5)
  expect_decimals(wage(estimator = "liml", vcov = "bekker"), c(1120.59484, 195.34937), 5)
  expect_decimals(wage(estimator = "liml", vcov = "many"), c(1120.59484, 199.07453), 5)
  expect_decimals(wage(estimator = "hlim"), c(1076.03873, 173.36748), 5)
  expect_decimals(wage(estimator = "hful"), c(1058.26917, 170.53915), 5)
})

test_that("the census data give the Stata results kept in ManyIV", {
  census <- reference_data("ak91.csv.xz")
  for (name in c("qob", "yob", "sob")) census[[name]] <- factor(census[[name]])
  check <- function(formula, strength, tsls, liml, mbtsls, fuller, jive) {
    fit <- iv_fit(formula, census)
    expect_decimals(iv_strength(fit)$partial_f, strength, 6)
    # Stata's variances divide by n.
    school <- function(estimator) {
      estimate_of(fit, "education", estimator = estimator) * c(1, sqrt(fit$df.residual / fit$nobs))
    }
    expect_decimals(school("2sls"), tsls, 9)
    # Stata's LIML is itself off in the ninth decimal: cell means in R give 0.10639798284.
    expect_decimals(school("liml"), liml, 8)
    expect_decimals(school("mbtsls"), mbtsls, 9)
    expect_decimals(school("fuller"), fuller, 6)
    expect_decimals(school("jive"), jive, 7)
    fit
  }
  check(lwage ~ education + yob | qob * yob, 4.907069, c(0.0891154613, 0.0161098202),
        c(0.0928764165, 0.0177441446), 0.0937333665, 0.092699, 0.0958755)
  fit <- check(lwage ~ education + yob + sob | qob * yob + qob * sob, 2.582341,
               c(0.0928180625, 0.0093013345), c(0.1063979834, 0.0116383738), 0.1089429483, 0.106270,
               0.1210721)
  expect_decimals(jackknife_j_test(fit, B = 0)$statistic, 158.151304, 6)
})

test_that("Card's data give the values in the tests of ivmodel", {
  card <- reference_data("card.csv")
  controls <- c("exper", "expersq", "black", "south", "smsa", "smsa66", paste0("reg66", 1:8))
  model <- iv_matrices(card$lwage, card["educ"], card[c("nearc4", "nearc2")], card[controls])
  expect_decimals(estimate_of(model, "educ"), c(0.1570594, 0.0525782), 7)
  expect_decimals(estimate_of(model, "educ", estimator = "liml"), c(0.1640278, 0.0554951), 7)
})

test_that("the data of Mroz, Yogo and the eminent domain study give the reference values", {
  mroz <- subset(reference_data("mroz.csv"), inlf == 1)
  wage <- lwage ~ exper + expersq | educ | motheduc + fatheduc
  expect_decimals(estimate_of(wage, "educ", data = mroz), c(0.0613966, 0.0314367), 7)
  yogo <- reference_data("yogo_us_quarterly.csv")
  forward <- dc ~ rrf | z1 + z2 + z3 + z4
  expect_decimals(estimate_of(forward, "rrf", data = yogo), 0.0597494, 7)
  expect_decimals(estimate_of(forward, "rrf", data = yogo, estimator = "liml"), 0.0293145, 7)
  reversed <- rrf ~ dc | z1 + z2 + z3 + z4
  expect_decimals(estimate_of(reversed, "dc", data = yogo, estimator = "liml"), 34.11284, 5)
  d <- reference_data("eminent_domain_loggdp.csv")
  part <- function(stem) d[grep(stem, names(d))]
  model <- iv_matrices(d$y, d["d"], part("^z"), part("^x"), intercept = FALSE)
  expect_decimals(estimate_of(model, "d"), 0.0112749, 7)
  expect_equal(suppressMessages(iv_fit(model))$sizes[["instruments"]], 137)
})

test_that("the first 1,000 patent applications give the values in the tests of ManyIV", {
  patents <- reference_data("patent_examiners.csv.xz")[1:1000, ]
  f <- ln_total_patents_appl ~ factor(ind_year) | dallowed | factor(examiner)
  # The source cuts off the 0.4326758965 that two calls of lm() give.
  expect_decimals(estimate_of(f, "dallowed", data = patents), 0.4326758965, 10)
  expect_decimals(estimate_of(f, "dallowed", data = patents, estimator = "ujive"), 2.452386784, 9)
})

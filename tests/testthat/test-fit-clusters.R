errors_of <- function(fit) sqrt(diag(vcov(fit)))

for (name in names(one_way_designs)) {
  test_that(paste("CV2, CV3 and leverage are those of whole matrices and refits:", name), {
    for (endogenous in list(NULL, c("x", "x2"))) {
      case <- do.call(firm_case, c(list(endogenous), one_way_designs[[name]]))
      rows <- restriction_rows(case, c(x = 1), c(w = 1))
      cv2 <- run_firms(iv_fit, case, vcov = "CV2")
      found <- c(errors_of(cv2)[["x"]], cv2$degrees[["x"]])
      expect_equal(found, whole_cv2(case, rows[1, ]), tolerance = 1e-7)
      cv3 <- run_firms(iv_fit, case, vcov = "CV3")
      estimates <- refit_without_each(case, rows)
      changes <- sweep(estimates, 2, coef(cv3)[c("x", "w")])
      expected <- crossprod(changes) * (1 - 1 / nrow(changes))
      expect_equal(unname(vcov(cv3)[c("x", "w"), c("x", "w")]), expected)
      leverage <- cluster_leverage(cv3, "x - w")
      expect_equal(leverage$estimate, estimates[, 1] - estimates[, 2])
      fitted <- qr.fitted(qr(case$z), case$x)
      squares <- drop(fitted %*% solve(crossprod(fitted), rows[1, ] - rows[2, ]))^2
      by_firm <- function(values) as.vector(rowsum(values, case$labels[[1]], reorder = FALSE))
      expect_equal(leverage$partial_leverage, by_firm(squares) / sum(squares))
      expect_equal(attr(leverage, "effective_clusters"), 1 / sum(leverage$partial_leverage^2))
      nested <- if (case$uncounted > 0) (case$uncounted + 1) / nrow(leverage) else 0
      expect_equal(leverage$leverage, by_firm(hat(fitted, intercept = FALSE)) - nested)
    }
  })
}

test_that("CV2 is clubSandwich's CR2, and CV3 its CR3 but for a factor", {
  skip_if_not_installed("clubSandwich")
  d <- unequal_firms()
  ours <- iv_fit(y ~ x + w + factor(year), d, cluster = ~firm, vcov = "CV2")
  theirs <- clubSandwich::vcovCR(lm(y ~ x + w + factor(year), d), d$firm, "CR2")
  expect_equal(vcov(ours), as.matrix(theirs), ignore_attr = TRUE)
  table <- clubSandwich::coef_test(lm(y ~ x + w + factor(year), d), theirs)
  expect_equal(unname(coef(summary(ours))[, 4]), table$p_Satt)
  ours <- vcov(iv_fit(y ~ x + w, d, cluster = ~firm, vcov = "CV3"))
  expect_equal(ours, 8 / 9 * as.matrix(clubSandwich::vcovCR(lm(y ~ x + w, d), d$firm, "CR3")))
})

test_that("with weights and instruments CV2 is estimatr's CR2", {
  skip_if_not_installed("estimatr")
  d <- unequal_firms()
  theirs <- estimatr::iv_robust(y ~ x + w | z1 + z2 + w, d, weights = size, clusters = firm)
  ours <- iv_fit(y ~ x + w | z1 + z2 + w, d, weights = size, cluster = ~firm, vcov = "CV2")
  expect_equal(ours$degrees, theirs$df)
  expect_equal(unname(confint(ours)), unname(confint(theirs)))
  columns <- c("std.error", "p.value", "conf.low", "conf.high")
  expect_equal(
    as.list(tidy(ours, conf.int = TRUE)[columns]), as.list(estimatr::tidy(theirs)[columns]),
    ignore_attr = TRUE
  )
  expect_message(iv_fit(theirs, d), "\"CV2\"")
})

test_that("CV3 is sandwich's jackknife", {
  skip_if_not_installed("sandwich", "3.1.0")
  d <- unequal_firms()
  ours <- vcov(iv_fit(y ~ x + w, d, cluster = ~firm, vcov = "CV3"))
  expect_equal(ours, sandwich::vcovJK(lm(y ~ x + w, d), d$firm, center = "estimate"))
})

test_that("cigarette demand gives the reference errors and degrees", {
  cigar <- reference_data("cigar.csv.xz")
  ols <- log(Sales) ~ log(Price / CPI) + log(NDI / CPI)
  iv <- log(Sales) ~ log(NDI / CPI) | log(Price / CPI) | log(Pimin / CPI)
  expect_figures <- function(expected, ...) {
    fits <- lapply(c("CV2", "CV3"), function(vcov) {
      do.call(iv_fit, list(..., data = cigar, cluster = ~State, vcov = vcov))
    })
    found <- rbind(errors_of(fits[[1]]), fits[[1]]$degrees, errors_of(fits[[2]]))
    expect_equal(found[, "log(Price/CPI)"] / expected, rep(1, 3), tolerance = 1e-6)
  }
  expect_figures(c(0.1011664, 37.38758, 0.1029784), ols)
  expect_figures(c(0.0608438, 5.47088, 0.0637054), ols, weights = cigar$Pop)
  expect_figures(c(0.2290428, 26.25631, 0.2425005), ols, absorb = ~State + Year)
  expect_figures(c(0.0715720, 38.06158, 0.0725914), iv)
  expect_figures(c(0.5708701, 36.27516, 0.5826358), iv, absorb = ~State + Year)
})

test_that("the wages of young women give summclust's figures", {
  fit <- women_fit(vcov = "CV3")
  expect_equal(errors_of(fit)[["msp"]], 0.011150, tolerance = 5e-5)
  expect_match(fit$notes, "`(4|11)`, `(4|11)`, so no test", all = FALSE)
  leverage <- suppressMessages(cluster_leverage(fit, "msp"))
  expect_equal(attr(leverage, "effective_clusters"), 5.495, tolerance = 1e-4)
  expect_equal(range(leverage$leverage), c(0.085945, 17.008305), tolerance = 1e-6)
  expect_equal(range(leverage$estimate), c(-0.032772, -0.019198), tolerance = 3e-5)
  cv2 <- women_fit(vcov = "CV2")
  expect_equal(errors_of(cv2)[["msp"]], 0.0091195, tolerance = 1e-5)
  expect_equal(cv2$degrees[["msp"]], 4.6126, tolerance = 1e-5)
  within <- women_fit(vcov = "CV3", absorb = ~ind_code)
  expect_equal(errors_of(within)[["msp"]], 0.007586, tolerance = 1e-4)
  leverage <- suppressMessages(cluster_leverage(within, "msp"))
  expect_equal(max(leverage$leverage), 16.728424, tolerance = 1e-7)
})

test_that("dummies and absorbed effects give the same errors, and OLS ignores the instruments", {
  d <- unequal_firms()
  for (vcov in c("CV2", "CV3")) {
    fit <- function(...) {
      suppressMessages(iv_fit(..., data = d, weights = size, cluster = ~firm, vcov = vcov))
    }
    table <- function(...) coef(summary(fit(...)))[c("x", "w"), ]
    formula <- y ~ w | plant + year | x ~ z1 + z2
    expect_equal(table(formula), table(formula, absorb = TRUE))
    expect_equal(table(y ~ w | x | z1, estimator = "ols"), table(y ~ x + w))
  }
})

test_that("a cluster may have 100,000 rows", {
  withr::local_seed(1)
  d <- data.frame(id = rep(1:8, c(1e5, rep(500, 7))), x = rnorm(103500), size = runif(103500))
  d$y <- d$x + rnorm(103500)
  cv2 <- iv_fit(y ~ x, d, weights = size, cluster = ~id, absorb = ~id, vcov = "CV2")
  expect_lt(cv2$degrees[["x"]], 2)
  cv3 <- iv_fit(y ~ x, d, cluster = ~id, vcov = "CV3")
  slopes <- vapply(1:8, function(left) coef(lm(y ~ x, d, id != left))[["x"]], 0)
  expect_equal(vcov(cv3)["x", "x"], 7 / 8 * sum((slopes - coef(cv3)[["x"]])^2))
})

test_that("a coefficient that needs one cluster has no CV3, and all others keep theirs", {
  d <- treated_data(1)
  run <- function(formula, vcov, data = d) {
    iv_fit(formula, data, cluster = ~firm, absorb = ~firm + year, vcov = vcov)
  }
  expect_message(cv3 <- run(y ~ treated + w, "CV3"), "CV3 is NA for `treated`.*`f11`")
  expect_identical(errors_of(cv3)[["treated"]], NA_real_)
  scaled <- suppressMessages(run(y ~ I(1e9 * treated) + w, "CV3"))
  expect_equal(errors_of(scaled)[["w"]], errors_of(cv3)[["w"]])
  expect_message(leverage <- cluster_leverage(cv3, "treated"), "`f11`")
  expect_identical(is.na(leverage$estimate), leverage$cluster == "f11")
  expect_output(print(run(y ~ treated + w, "CV2")), "without\\s+the\\s+cluster\\s+`f11`")
  expect_message(weak <- run(y ~ w | x | treated, "CV3"), "CV3 is NA for `w`, `x`")
  expect_match(run(y ~ treated + w, "CV3", treated_data(2))$notes, "Few clusters carry `treated`")
  expect_null(run(y ~ treated + w, "CV2", treated_data(2))$notes)
  expect_warning(means <- iv_fit(y ~ firm, d, cluster = ~firm, vcov = "CV2"), "by construction")
  expect_true(all(is.na(errors_of(means))))
})

test_that("CV2, CV3 and leverage are refused where they do not apply", {
  d <- unequal_firms()
  for (vcov in c("CV2", "CV3")) {
    expect_error(iv_fit(y ~ x, d, vcov = vcov), "needs clusters")
    expect_error(iv_fit(y ~ x, d, vcov = vcov, cluster = ~firm + year), "clusters of one way")
    expect_error(iv_fit(y ~ x | z1, d, "liml", vcov, cluster = ~firm), "No theory")
  }
  expect_error(cluster_leverage(iv_fit(y ~ x, d)), "needs clusters")
  expect_error(cluster_leverage(iv_fit(y ~ x, d, cluster = ~firm + year)), "one-way clusters")
  expect_error(cluster_leverage(iv_fit(y ~ x | z1, d, "liml", cluster = ~firm)), "It is by LIML")
})

test_that("every method of a CV2 fit uses its degrees", {
  d <- unequal_firms()
  fit <- iv_fit(y ~ x + w, d, cluster = ~firm, vcov = "CV2")
  p_values <- 2 * pt(-abs(coef(fit) / errors_of(fit)), fit$degrees)
  expect_equal(coef(summary(fit))[, 4], p_values)
  expect_output(print(summary(fit)), "CV2.*its\\s+own\\s+degrees")
  expect_equal(confint(fit)[, 2], coef(fit) + qt(0.975, fit$degrees) * errors_of(fit))
  by_year <- iv_fit(y ~ x + w, d, cluster = ~year, vcov = "CV2")
  expect_equal(confint(fit, cluster = d$year), confint(by_year))
  expect_identical(glance(fit)$nclusters, 9L)
  smaller <- iv_fit(y ~ x, d, cluster = ~firm, vcov = "CV2")
  expect_equal(anova(smaller, fit)$`Pr(>F)`[2], p_values[["w"]])
  skip_if_not_installed("lmtest")
  expect_equal(lmtest::coeftest(fit)[, 4], p_values)
  expect_equal(lmtest::coefci(fit), confint(fit))
  expect_equal(lmtest::waldtest(smaller, fit, test = "F")$Res.Df[2], min(fit$degrees))
  skip_if_not_installed("car")
  expect_equal(car::linearHypothesis(fit, "w = x", test = "F")$Res.Df[2], min(fit$degrees))
})

test_that("car tests the coefficients that have errors beside those that have none", {
  skip_if_not_installed("car")
  formula <- y ~ treated + w + v
  fit <- suppressMessages(iv_fit(formula, treated_data(1), cluster = ~firm, vcov = "CV3"))
  for (hypothesis in list("w = 0", c(0, 0, 1, 0))) {
    expect_equal(car::linearHypothesis(fit, hypothesis)$Chisq[2], coef(summary(fit))["w", 3]^2)
  }
  expect_error(car::linearHypothesis(fit, c("w = v", "treated")), "That of `treated` is NA")
})

test_that("the leverage table prints and plots", {
  leverage <- cluster_leverage(y ~ x, data = unequal_firms(), cluster = ~firm)
  expect_named(leverage, c("cluster", "size", "leverage", "partial_leverage", "estimate"))
  expect_identical(leverage$size, as.vector(table(unequal_firms()$firm)[leverage$cluster]))
  expect_output(print(leverage), "effective\\s+number\\s+of\\s+clusters")
  withr::local_pdf(NULL)
  expect_no_error(plot(leverage, main = "Firms"))
  expect_error(plot(leverage[1:2]), "all its columns")
})

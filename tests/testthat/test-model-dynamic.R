employment_fit <- function(model = "twosteps", ..., change = identity) {
  skip_if_not_installed("plm")
  store <- new.env()
  utils::data("EmplUK", package = "plm", envir = store)
  # pgmm() calls plm() by name, in its caller's frame.
  home <- list2env(list(plm = plm::plm, d = change(store$EmplUK)))
  formula <- log(emp) ~ lag(log(emp), 1:2) + lag(log(wage), 0:1) + log(capital) +
    lag(log(output), 0:1) | lag(log(emp), 2:99)
  do.call(plm::pgmm, list(formula, quote(d), model = model, ...), envir = home)
}

printed <- function(x) gsub("\\s+", " ", capture_output(print(x)))

test_that("column (b) of Arellano and Bond's Table 4 reproduces", {
  theirs <- employment_fit()
  fit <- iv_fit(theirs)
  expect_equal(round(coef(fit)[[1]], 7), 0.4741506)
  expect_equal(round(sqrt(vcov(fit)[1]), 7), 0.1853985)
  expect_equal(round(sqrt(vcov(iv_fit(theirs, vcov = "cluster"))[1]), 7), 0.0853031)
  test <- hansen_test(theirs, B = 3, seed = 1)
  expect_equal(round(c(test$statistic, test$parameter), 6), c(J = 30.112467, df = 25))
  expect_match(printed(test), "611 rows in 140 units, 38 instruments")
  expect_equal(test$draws[[2]], literal_pgmm_draw(theirs, resamples(test, 2)$weights))
})

test_that("plm agrees on differences and systems, collapsed or not, in one step or two", {
  # Each pair of choices appears together.
  cases <- data.frame(
    model = rep(c("twosteps", "onestep"), each = 3), transformation = c("ld", "d"),
    effect = c("twoways", "individual", "individual", "twoways", "twoways", "individual"),
    collapse = c(FALSE, TRUE, TRUE, TRUE, FALSE, FALSE)
  )
  for (row in seq_len(nrow(cases))) {
    theirs <- do.call(employment_fit, cases[row, ])
    fit <- iv_fit(theirs)
    expect_equal(coef(fit), coef(theirs), tolerance = 1e-7)
    expect_equal(vcov(fit), plm::vcovHC(theirs), tolerance = 1e-7, ignore_attr = TRUE)
    expect_equal(nobs(fit), nobs(theirs))
    expect_equal(anyDuplicated(names(residuals(fit))), 0)
    test <- hansen_test(theirs, B = 2, seed = 1)
    expect_equal(test$draws[[1]], literal_pgmm_draw(theirs, resamples(test, 1)$weights),
                 tolerance = 1e-6)
    if (cases$model[row] == "twosteps") {
      expect_equal(test$table$p.value[1], unname(plm::sargan(theirs)$p.value), tolerance = 1e-7)
    }
  }
})

test_that("a fit that plm's generalised inverse has changed is refused", {
  tiny <- function(d) transform(d, capital = capital^1e-6)
  theirs <- suppressWarnings(employment_fit(change = tiny, effect = "individual"))
  expect_refusal_of(iv_fit(theirs), "must reproduce the fit|Rescale")
})

test_that("both steps and their errors are the literal ones", {
  own <- literal_pgmm(mock_pgmm())
  fit <- iv_fit(mock_pgmm())
  expect_equal(list(coef(fit), vcov(fit), fit$j), unname(own[c("b", "vcov", "j")]))
  expect_equal(vcov(iv_fit(fit, vcov = "cluster")), own$v2)
  one <- iv_fit(mock_pgmm(steps = "onestep"))
  expect_equal(list(coef(one), vcov(one)), unname(own[c("first", "v1")]))
  expect_match(printed(summary(one)), "one-step difference GMM.*143 rows in 39 units, 11 instr")
  expect_equal(vcov(iv_fit(one, estimator = "gmm")), own$vcov)
  expect_equal(hansen_test(one, B = 0)$statistic[[1]], own$j)
  large <- iv_fit(mock_pgmm(scale = 100))
  expect_equal(tidy(large)$statistic, tidy(fit)$statistic)
})

test_that("each draw of J is the literal one, with few instruments or many", {
  for (theirs in list(mock_pgmm(), mock_pgmm(200, 8), mock_pgmm(110, 13))) {
    for (law in c("rademacher", "webb")) {
      test <- hansen_test(theirs, wild_weights = law, B = 9, seed = 1)
      literal <- vapply(1:3, function(b) literal_pgmm_draw(theirs, resamples(test, b)$weights), 0)
      expect_equal(test$draws[1:3], literal, tolerance = 1e-7)
    }
    again <- hansen_test(iv_fit(theirs), wild_weights = "webb", B = 9, seed = 1, threads = 1)
    expect_identical(again$draws, test$draws)
  }
})

test_that("an instrument that is all zero costs no degree of freedom", {
  theirs <- padded <- mock_pgmm()
  padded$W <- lapply(theirs$W, cbind, 0)
  padded$A1 <- rbind(cbind(theirs$A1, 0), 0)
  test <- suppressMessages(hansen_test(padded, B = 0))
  expect_equal(test$table, hansen_test(theirs, B = 0)$table)
})

test_that("many instruments get a note, and more than the units are refused", {
  expect_null(iv_fit(mock_pgmm(23))$notes)
  for (procedure in c(iv_fit, function(x) hansen_test(x, B = 0))) {
    expect_match(printed(procedure(mock_pgmm(22))), "11 instruments for 21 units.*too small")
    expect_refusal_of(procedure(mock_pgmm(11)), "11 instruments and 10 units.*collapse")
  }
  expect_match(iv_fit(mock_pgmm(), vcov = "cluster")$notes, "Without Windmeijer's")
})

test_that("a fit that is changed or not whole is refused", {
  theirs <- mock_pgmm()
  for (part in c("model", "W", "A1", "args", "coefficients")) {
    expect_refusal_of(iv_fit(replace(theirs, part, NULL)), "must be whole")
  }
  theirs$coefficients[[2]][1] <- theirs$coefficients[[2]][1] + 1e-5
  expect_refusal_of(hansen_test(theirs), "The coefficient of `lag` is")
})

test_that("every other function that takes a model refuses one by name", {
  theirs <- mock_pgmm()
  needs <- list(wild_wald_test = list(parm = "w"), c_test = list(suspect = "w"))
  takes_model <- function(name) any(names(formals(name))[1] %in% c("model", "models", "fit"))
  takers <- c("iv_fit", "hansen_test", "iv_table")
  others <- setdiff(Filter(takes_model, getNamespaceExports("econboot")), takers)
  expect_gt(length(others), 15)
  for (model in list(theirs, iv_fit(theirs))) {
    for (name in others) {
      text <- sprintf("`%s\\(\\)` does not take a dynamic panel", name)
      expect_refusal_of(do.call(name, c(list(model), needs[[name]])), text)
    }
  }
})

test_that("arguments and methods that mean nothing for a panel are refused", {
  fit <- iv_fit(mock_pgmm())
  d <- augment(fit)
  calls <- alist(
    iv_fit(fit, d), iv_fit(fit, cluster = d$w > 0), iv_fit(fit, vcov = ~unit), iv_fit(fit, hac = 2),
    hansen_test(fit, weights = d$w^2), hansen_test(fit, absorb = ~w), update(fit, subset = 1:9),
    iv_fit(fit, estimator = "2sls"), iv_fit(fit, vcov = "HC1"), update(fit, . ~ . - w),
    iv_fit(mock_pgmm(steps = "onestep"), vcov = "windmeijer"), predict(fit, d), augment(fit, d),
    vcov(fit, cluster = d$w > 0), glance(fit, cluster = ~unit), confint(fit, method = "tF"),
    plot(fit), hatvalues(fit), iv_fit(fit, conley = list(50, lat = d$w, lon = d$w)),
    iv_fit(fit, shift_share = list(shares = diag(nrow(d))))
  )
  for (call in calls) expect_refusal_of(eval(call), "dynamic panel")
  skip_if_not_installed("sandwich")
  for (variance in c(sandwich::vcovHC, sandwich::vcovCL, sandwich::vcovBS, sandwich::bread)) {
    expect_refusal_of(variance(fit), "dynamic panel")
  }
})

test_that("the other methods, records and saved results work", {
  theirs <- mock_pgmm()
  fit <- iv_fit(theirs)
  expect_equal(tidy(fit)$p.value, 2 * pt(-abs(tidy(fit)$statistic), 38))
  expect_equal(
    unlist(glance(fit)[c("instruments", "nclusters", "r.squared", "effective.f")], FALSE, FALSE),
    c(11, 39, NA, NA)
  )
  expect_equal(predict(fit), drop(model.matrix(fit, "regressors") %*% coef(fit)))
  expect_equal(update(fit, vcov = "cluster")$vcov, literal_pgmm(theirs)$v2)
  expect_match(printed(summary(fit)), "Windmeijer's correction; t on 38.*Hansen's J: .* on 9 deg")
  saved <- unserialize(serialize(fit, NULL))
  path <- withr::local_tempfile()
  write_record(hansen_test(theirs, B = 9, seed = 1), path)
  expect_true(check_record(hansen_test(saved, B = 9, seed = 1), path))
  expect_equal(names(fit$fingerprint)[length(fit$fingerprint)], "first_weight")
})

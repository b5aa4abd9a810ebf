test_that("matrices give the formula's model", {
  d <- varied_data()
  d$z2[4] <- NA
  d$size <- replace(abs(d$u), 7:8, c(0, NA))
  instruments <- d[c("z1", "z2", "text")]
  expect_same_model(
    iv_matrices(d$y, d$x, instruments, d$f, weights = d$size, cluster = d$g),
    model_of(y ~ f | x | z1 + z2 + text, d, weights = size, cluster = g)
  )
  sparse <- Matrix::Matrix(cbind(z1 = d$z1, z2 = d$z2), sparse = TRUE)
  expect_same_model(
    iv_matrices(d$y, d$x, sparse, intercept = FALSE), model_of(y ~ 0 | x | z1 + z2, d)
  )
})

test_that("names are unique across matrices, and the printout shows the roles", {
  d <- clean_data()
  model <- iv_matrices(d$y, cbind(a = d$x), cbind(a = d$z1, b = d$z2), d$w, cluster = d$g)
  expect_identical(model$regressors, c("(Intercept)", "a", "w"))
  expect_output(print(model), "60 rows, 6 clusters\nEndogenous: +`a`.*Instruments: `a.1`, `b`")
  expect_equal(block_matrix(regressor_block(model, cbind(w = 2, a = 3))$block)[1, ], c(1, 3, 2),
    ignore_attr = TRUE
  )
  expect_refusal(regressor_block(model, cbind(w = 2)), "lacks `a`")
})

test_that("bad matrices are refused by name", {
  d <- clean_data()
  expect_refusal(iv_matrices(d$y, d$x), "needs `y`, `endogenous` and `instruments`")
  expect_refusal(iv_matrices(d$y, d$x, d$z1[-1]), "`instruments`.*59, and `y` has 60")
  expect_refusal(iv_matrices(d$y, list(d$x), d$z1), "`endogenous` must be a vector")
  expect_refusal(iv_matrices(d$y, d$x, matrix("a", 60, 2)), "numeric vector or matrix")
  expect_refusal(iv_matrices(letters, d$x, d$z1), "one numeric variable")
  expect_refusal(iv_matrices(d$y, d$x, 0 * d$z1), "all zero")
  expect_refusal(iv_matrices(d$y, d$x, cbind(d$z1, far = 1 / (d$g - 1))), "infinite.*`far`")
  expect_refusal(iv_matrices(double(), double(), double()), "no rows")
})

test_that("clusters given later are matched to the rows used", {
  d <- clean_data()[60:1, ]
  d$z1[3] <- NA
  fit <- iv_fit(clean_formula, d, subset = w < 1)
  expected <- model_of(clean_formula, d, subset = w < 1, cluster = ~g)
  used <- d[d$w < 1 & !is.na(d$z1), ]
  expect_same_model(model_of(fit, d, cluster = ~g), expected)
  expect_same_model(model_of(fit, d[order(d$y), ], cluster = g), expected)
  expect_same_model(model_of(fit, cluster = d$g), expected)
  expect_same_model(model_of(fit, cluster = used$g), expected)
  expect_same_model(model_of(fit, `rownames<-`(used, NULL), cluster = ~g), expected)
  renumbered <- `rownames<-`(d[order(d$y), ], NULL)
  expect_refusal(model_of(fit, renumbered, cluster = ~g), "data that the fit was made from")
  expect_refusal(model_of(fit, cluster = 1:7), "one entry for each")
  expect_refusal(model_of(fit, cluster = replace(used$g, 1, NA)), "missing in 1 row")
  matrices <- iv_matrices(d$y, d$x, d$z1)
  expect_identical(model_of(matrices, d, cluster = ~g)$cluster, cluster_codes(d$g[-3]))
})

test_that("arguments that a fit cannot honour are refused", {
  d <- clean_data()
  for (model in list(iv_fit(clean_formula, d), iv_matrices(d$y, d$x, d$z1))) {
    expect_refusal(model_of(model, subset = g > 1), "`subset` applies only")
    expect_refusal(model_of(model, weights = d$g), "`weights` applies only")
    expect_refusal(model_of(model, na.action = na.omit), "`na.action` applies only")
    expect_refusal(model_of(model, transform(d, y = -y)), "`data` must be")
    expect_same_model(model_of(model, weights = NULL), model_of(model))
  }
})

test_that("a fit from AER gives the model of its formula", {
  skip_if_not_installed("AER")
  d <- varied_data()
  d$z1[3] <- NA
  formula <- y ~ x + poly(w, 2) + text | z1 + z2 + poly(w, 2) + text
  fit <- AER::ivreg(formula, data = d, weights = abs(u))
  expected <- model_of(formula, d, weights = abs(u))
  expect_same_model(model_of(fit), expected)
  expect_identical(model_of(fit, cluster = d$g)$cluster, cluster_codes(d$g[-3]))
  expect_equal(predict(iv_fit(fit), d[1:2, ]), predict(iv_fit(expected), d[1:2, ]))
  bare <- AER::ivreg(formula, data = d, weights = abs(u), model = FALSE)
  expect_same_model(model_of(bare, d), expected)
  expect_refusal(model_of(bare), "does not store its data")
  expect_same_model(model_of(AER::ivreg(y ~ x + w, data = d)), model_of(y ~ x + w, d))
  summed <- AER::ivreg(formula, data = d, contrasts = list(text = contr.sum))
  expect_equal(coef(iv_fit(summed)), coef(summed))
})

test_that("a fit that is not two-stage least squares on its data is refused", {
  skip_if_not_installed("AER")
  fit <- AER::ivreg(clean_formula, data = clean_data())
  expect_refusal(model_of(modifyList(fit, list(method = "MM"))), "method is \"MM\"")
  fit$coefficients[["x"]] <- 1.92
  expect_refusal(model_of(fit), "`x` is 1.92 in the fit, but 1.9181538 here")
})

test_that("a fit from estimatr brings its rows, weights, clusters and fixed effects", {
  skip_if_not_installed("estimatr")
  d <- varied_data()
  fit <- estimatr::iv_robust(
    y ~ x + w | z1 + z2 + w, d,
    subset = w < 1, weights = abs(u), clusters = g, fixed_effects = ~text, se_type = "stata"
  )
  expected <- model_of(y ~ w | text | x ~ z1 + z2, d, w < 1, weights = abs(u), cluster = ~g)
  expect_same_model(model_of(fit, d), expected)
  plain <- estimatr::iv_robust(clean_formula, d)
  expect_same_model(model_of(plain, d), model_of(clean_formula, d))
  expect_refusal(model_of(plain), "does not store its data")
  expect_refusal(model_of(plain, d[-1, ]), "must reproduce the fit")
})

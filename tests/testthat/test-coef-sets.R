# One battery for every test that has a confidence set, under every dependence that it accepts.

battery_data <- function(seed, strength) {
  withr::local_seed(seed)
  n <- 240
  d <- data.frame(
    firm = rep(1:24, each = 10), year = 1:10, z1 = rnorm(n), z2 = rnorm(n), z3 = rnorm(n),
    w = rnorm(n)
  )
  e <- rnorm(n) * (0.5 + abs(d$z1)) + rnorm(24)[d$firm] / 2
  d$x <- strength * (d$z1 + d$z2 / 2) + 0.7 * e + rnorm(n)
  d$x2 <- strength * d$z3 + 0.3 * e + rnorm(n)
  d$y <- 0.5 * d$x + d$w + e
  d
}

dependences <- list(
  rows = list(), clusters = list(cluster = ~firm), two_way = list(cluster = ~firm + year),
  hac = list(hac = 3), panel = list(hac = list(bandwidth = 3, time = ~year, unit = ~firm))
)
every_dependence <- names(dependences)
by_units <- c("rows", "clusters")
one <- y ~ w | x | z1 + z2
two <- y ~ w | x + x2 | z1 + z2 + z3

# A test's function, the dependences that it accepts, and its arguments.
entry <- function(test, accepts, model = one, ...) {
  draws <- if ("B" %in% names(formals(test))) list(B = 59, seed = 1)
  list(test = test, accepts = accepts, arguments = c(list(model, ...), draws, threads = 1))
}
battery <- list(
  ar = entry(ar_test, "rows", bootstrap = "residual"),
  k = entry(k_test, "rows", bootstrap = "residual"),
  clr = entry(clr_test, "rows", bootstrap = "residual"),
  jackknife_ar = entry(jackknife_ar_test, "rows"),
  subvector_ar = entry(ar_test, every_dependence, two, parm = "x"),
  robust_subvector_ar = entry(ar_test, every_dependence, two, bootstrap = "wild", parm = "x"),
  wild_ar = entry(ar_test, every_dependence, bootstrap = "wild"),
  wild_k = entry(k_test, every_dependence, bootstrap = "wild"),
  wild_clr = entry(clr_test, every_dependence, bootstrap = "wild"),
  wild_t = entry(wild_t_test, every_dependence),
  wild_t.equal = entry(wild_t_test, every_dependence, y ~ w | x | z1, tails = "equal"),
  wild_k_class = entry(wild_t_test, every_dependence, estimator = "liml"),
  wild_k_class.control = entry(wild_t_test, every_dependence, parm = "w"),
  wild_k_class.among = entry(wild_t_test, every_dependence, two, parm = "x", estimator = "fuller"),
  wild_k_class.ols = entry(wild_t_test, every_dependence, y ~ x + w, parm = "x - w"),
  wild_k_class.jackknife = entry(
    wild_t_test, by_units, y ~ x + w, parm = "x", scores = "jackknife", tails = "equal"
  ),
  wild_k_class.sum = entry(wild_t_test, every_dependence, two, parm = "x + x2"),
  wild_t.one = entry(wild_t_test, every_dependence, y ~ w | x | z1),
  leave_out_ar = entry(leave_out_ar_test, by_units),
  leave_out_t = entry(leave_out_t_test, by_units),
  leave_out_t.corrected = entry(leave_out_t_test, by_units, variance = "corrected"),
  leave_out_t.among = entry(leave_out_t_test, by_units, two, parm = "x")
)

in_set <- function(set, values) {
  vapply(values, function(value) any(set[, 1] <= value & value <= set[, 2]), NA)
}

# `run(beta0)` gives the test afresh. Where it cannot be made, nothing is rejected.
expect_inverted <- function(run, label, alpha = 0.1) {
  test <- run(0)
  for (reference in test$table$reference) {
    fresh_p <- function(beta0) {
      table <- tryCatch(run(beta0)$table, econboot_input_error = function(error) NULL)
      table$p.value[table$reference == reference] %||% 1
    }
    set <- confint(test, level = 1 - alpha, reference = reference)
    ends <- sort(set[is.finite(set)])
    room <- pmin(diff(c(-Inf, ends)), diff(c(ends, Inf)))
    step <- pmin(1e-6 * pmax(1, abs(ends)), room / 3)
    kept <- lapply(c(-1, 1), function(side) vapply(ends + side * step, fresh_p, 0) >= alpha)
    about <- paste(label, reference)
    expect_identical(kept[[1]], !kept[[2]], label = paste("crossing:", about))
    expect_identical(kept[[1]], in_set(set, ends - step), label = paste("ends:", about))
    grid <- c(0.5 + tan(seq(-1.57, 1.57, length.out = 400)), -1e6, 1e6)
    p <- invert_test(test, reference, alpha, 1, grid)$p_values
    expect_identical(grid[in_set(set, grid) != (p >= alpha)], double(), label = about)
    expect_equal(p[c(30, 200)], vapply(grid[c(30, 200)], fresh_p, 0), tolerance = 1e-6)
  }
}

battery_seeds <- seq_len(as.integer(Sys.getenv("ECONBOOT_BATTERY_SEEDS", "1")))

expect_inverted_or_refused <- function(own, case) {
  data <- battery_data(case$seed, case$strength)
  run <- function(beta0) {
    arguments <- c(own$arguments, list(data = data, beta0 = beta0), dependences[[case$kind]])
    suppressMessages(suppressWarnings(do.call(own$test, arguments)))
  }
  if (!case$kind %in% own$accepts) {
    expect_error(run(0), class = "econboot_input_error")
  } else if (case$kind != "two_way" || !inherits(try(run(0), TRUE), "try-error")) {
    expect_inverted(run, toString(case))
  }
}

for (name in names(battery)) {
  test_that(paste("a value is in the set exactly when it is not rejected:", name), {
    cases <- expand.grid(
      kind = every_dependence, strength = c(0.1, 0.6), seed = battery_seeds,
      stringsAsFactors = FALSE
    )
    for (case in split(cases, seq_len(nrow(cases)))) {
      expect_inverted_or_refused(battery[[name]], case)
    }
  })
}

test_that("the sets of a fit with `conley` or `shift_share` invert their tests", {
  fits <- list(
    conley = run_related(iv_fit, conley_case()), one = sector_case(TRUE, "z1")$fit,
    three = sector_case(TRUE)$fit
  )
  for (kind in names(fits)) {
    for (test in if (kind == "one") list(ar_test) else list(ar_test, k_test, clr_test)) {
      expect_inverted(function(beta0) test(fits[[kind]], beta0 = beta0, B = 59, seed = 1), kind)
    }
  }
})

test_that("the battery has every test of a coefficient that has a set", {
  catalogue <- test_catalogue()
  without_set <- c("pretest_t", "wild_wald")
  with_set <- setdiff(catalogue$test[catalogue$question == "coefficient"], without_set)
  expect_setequal(sub("[.].*", "", names(battery)), with_set)
})

test_that("the set of Stock and Wright's S inverts it under every dependence", {
  data <- battery_data(1, 0.15)
  moments <- function(theta, d) cbind(d$z1, d$z2) * (d$y - theta * d$x)
  for (kind in every_dependence) {
    expect_inverted(label = kind, function(theta0) {
      arguments <- c(list(moments, data, theta0), dependences[[kind]])
      suppressWarnings(do.call(gmm_s_test, arguments))
    })
  }
})

test_that("with one instrument the wild t by LIML and by 2SLS give one set", {
  for (seed in 1:25) {
    sets <- lapply(c("2sls", "liml"), function(estimator) {
      confint(wild_t_test(
        y ~ w | x | z1, battery_data(seed, 0.1), cluster = ~firm, estimator = estimator, B = 199,
        seed = seed
      ))
    })
    expect_equal(sets[[1]], sets[[2]], tolerance = 1e-8)
  }
})

test_that("rounding leaves no slivers in the two-way set of the wild t", {
  widths <- unlist(lapply(1:40, function(seed) {
    test <- tryCatch(
      suppressWarnings(wild_t_test(
        one, battery_data(seed, 0.3), cluster = ~firm + year, B = 39, seed = seed, tails = "equal"
      )),
      econboot_input_error = function(error) NULL
    )
    diff(sort(test$conf.set[is.finite(test$conf.set)]))
  }))
  expect_gt(length(widths), 100)
  expect_gt(min(widths), 1e-10)
})

test_that("the leave-out set of one coefficient among several is right near and far", {
  d <- ordinary_data()
  by_group <- function(groups, parm, beta0 = 0) {
    d$h <- factor(d$id %% groups)
    leave_out_t_test(y ~ h | x:h ~ z:h + q:h, d, beta0, parm = parm, cluster = ~id)
  }
  rays <- confint(by_group(6, "x:h0"))
  expect_equal(as.vector(rays), c(-Inf, 2.7, 2.2, Inf), tolerance = 0.03)
  expect_equal(by_group(6, "x:h0", 2.4e6)$p.value, 0.305, tolerance = 0.005)
  expect_equal(as.vector(confint(by_group(3, "x:h2"))), c(-1.086039, 1.135624), tolerance = 1e-6)
})

test_that("a result answers from its sums, and prepares again only without them", {
  data <- battery_data(1, 0.6)
  for (own in battery) {
    test <- do.call(own$test, c(own$arguments, list(data = data)))
    from_sums <- test
    from_sums$inversion$inputs$model <- NULL
    from_model <- test
    model <- model_inputs(iv_fit(own$arguments[[1]], data)$design)
    inputs <- from_sums$inversion$inputs
    options <- inputs[seq_along(inputs) > length(test$inversion$sums)]
    from_model$inversion <- new_inversion(test$inversion$procedure, NULL, options, model)
    expect_equal(confint(from_sums, level = 0.8), confint(from_model, level = 0.8))
  }
})

test_that("sums of over 10 MB are not kept, and the printout of a wild t still draws nothing", {
  data <- battery_data(1, 0.6)
  for (estimator in c("2sls", "liml")) {
    draws <- c("2sls" = 19999, liml = 4999)[[estimator]]
    test <- wild_t_test(one, data, cluster = ~firm, estimator = estimator, B = draws, seed = 1)
    expect_lt(as.double(utils::object.size(test)), 1e6)
    expect_equal(confint(test), test$conf.set)
    test$inversion$procedure <- "none"
    expect_output(print(test), "confidence set: the interval")
  }
})

test_that("with many draws, and crossed effects, the test turns at the ends of a searched set", {
  data <- transform(diagnosis_data(3, 0.3), year = rep(1:10, each = 30))
  tests <- list(
    function(...) ar_test(..., bootstrap = "wild"), function(...) clr_test(..., bootstrap = "wild"),
    function(...) wild_t_test(..., estimator = "liml")
  )
  for (test in tests) {
    at <- function(beta0) {
      test(y ~ w | x | z, data, beta0 = beta0, absorb = ~year, cluster = ~id, B = 4999, seed = 1)
    }
    ends <- range(confint(at(0)))
    p_values <- vapply(rep(ends, each = 2) + c(-1e-7, 1e-7), function(end) at(end)$p.value, 0)
    expect_identical(p_values >= 0.05, c(FALSE, TRUE, TRUE, FALSE))
  }
})

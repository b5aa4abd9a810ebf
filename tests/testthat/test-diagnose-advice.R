local_quiet()

printout <- function(d) utils::capture.output(print(d))

expect_advice <- function(d, rule, methods) {
  expect_identical(d$rule, rule)
  expect_identical(unname(d$advised), as.character(methods))
  expect_lte(length(printout(d)), 24)
}

with_second <- function(data) transform(data, v = z[, 1] - z[, 2] + rnorm(nrow(data)))

# The rule of ?iv_diagnose, for an unweighted design whose controls hold the constant.
literal_rule <- function(z, w, regressors, units, series = FALSE, two_way = FALSE) {
  q <- qr.Q(qr(qr.resid(qr(w), z)))
  count <- min(lengths(lapply(units, unique)))
  effective <- min(vapply(units, function(g) 1 / sum(rowsum(rowMeans(q^2), g)^2), 0))
  crowded <- (ncol(w) - 1) / nrow(z) > 0.1
  many <- ncol(z) >= 10 | (!series & ncol(z) > count / 2) | (crowded & (series | regressors > 1))
  plain <- regressors == 1 & !crowded & !series & !two_way
  holds <- c(
    none = effective < 4 | count < 6 | (many & two_way), ujive = many & plain & count == nrow(z),
    leave_out = many, subvector = regressors > 1,
    clr = plain & ncol(z) > 1 & effective >= 3 * ncol(z), ar = TRUE
  )
  list(rule = names(which(holds))[1], units = effective)
}

test_that("the rule is the literal one in a grid of designs, whatever the response", {
  met <- character()
  grid <- expand.grid(
    l = c(1, 4, 12), g = 1:2, controls = c(1, 20), stringsAsFactors = FALSE,
    kind = c("rows", "clusters", "two-way", "series")
  )
  for (seed in which(grid$l >= grid$g)) {
    set.seed(seed)
    l <- grid$l[seed]
    g <- grid$g[seed]
    kind <- grid$kind[seed]
    z <- matrix(rnorm(120 * l) * exp(0.3 * rnorm(120)), 120)
    w <- cbind(1, matrix(rnorm(120 * grid$controls[seed]), 120))
    units <- switch(kind,
      rows = list(1:120), clusters = list(rep_len(seq_len(sample(c(5, 8, 40), 1)), 120)),
      "two-way" = list(rep(1:12, 10), rep(1:10, each = 12)), series = list(ceiling(1:120 / 15))
    )
    expected <- literal_rule(z, w, g, units, kind == "series", kind == "two-way")
    for (slope in c(0, 1)) {
      x <- slope * z[, seq_len(g)] + matrix(rnorm(120 * g), 120)
      model <- iv_matrices(
        rnorm(120), x, z, w[, -1], hac = if (kind == "series") 2,
        cluster = if (kind %in% c("clusters", "two-way")) as.data.frame(units)
      )
      d <- suppressWarnings(iv_diagnose(model, B = 0, tests = "advised"))
      expect_equal(list(rule = d$rule, units = d$features$units), expected)
      expect_identical(d$strength$verdict, suppressWarnings(iv_strength(model))$verdict)
    }
    met <- union(met, d$rule)
  }
  expect_setequal(met, c("none", "ujive", "leave_out", "subvector", "clr", "ar"))
})

test_that("each row advises its estimate and tests, and its set is the separate call", {
  f <- y ~ w | x | z
  data <- diagnosis_data(1, 0.6)
  d <- diagnose(data, cluster = ~id)
  expect_advice(d, "ar", c("2sls", "wild_ar", NA, "wild_dwh"))
  own <- ar_test(f, data, bootstrap = "wild", cluster = ~id, B = 49, seed = 3)
  expect_equal(confint(d), confint(own))
  expect_match(d$sentence, "30 clusters.*49 draws.*Anderson and Rubin 1949; Finlay")
  strong <- diagnose(diagnosis_data(3, 0.6))
  expect_advice(strong, "clr", c("2sls", "wild_clr", "hansen", "wild_dwh"))
  expect_match(strong$advice, "bootstrap is our own", all = FALSE)
  expect_advice(diagnose(diagnosis_data(3, 0.02)), "clr", c(NA, "wild_clr", NA, "wild_dwh"))
  data <- diagnosis_data(40, 0.15)
  d <- diagnose(data)
  expect_advice(d, "ujive", c("ujive", "leave_out_t", "jackknife_j", "wild_dwh"))
  expect_identical(d$strength$verdict, "jointly strong")
  expect_equal(confint(d), confint(leave_out_t_test(f, data, estimator = "ujive")))
  d <- diagnose(diagnosis_data(20, 0.15), cluster = ~id)
  expect_advice(d, "leave_out", c("leave_out", "leave_out_t", "leave_out_j", "wild_dwh"))
  expect_match(d$advice, "our own, and rests on simulation alone", all = FALSE)
  d <- diagnose(with_second(diagnosis_data(4, 1)), formula = y ~ w | x + v | z)
  expect_advice(d, "subvector", c("2sls", "robust_subvector_ar", "hansen", "wild_dwh"))
})

test_that("many controls rule out UJIVE, the jackknife J and the test of exogeneity", {
  data <- diagnosis_data(40, 0.15, 400, controls = 100)
  d <- diagnose(data)
  expect_identical(trusted(d), c("leave_out", "leave_out_t", "leave_out_j"))
  fit <- iv_fit(y ~ w | x | z, data, "leave_out")
  row <- d$estimates[d$estimates$trusted, ]
  expect_equal(c(row$estimate, row$std.error^2), c(coef(fit)[["x"]], vcov(fit)["x", "x"]))
  expect_equal(confint(d), confint(leave_out_t_test(fit)))
  own <- leave_out_j_test(fit, B = 49, seed = 3)
  expect_equal(d$table$p.bootstrap[d$table$test == "leave_out_j"], own$p.value)
})

test_that("effects that are nested in the clusters are not many controls", {
  data <- transform(diagnosis_data(3, 0.6), firm = rep_len(1:60, 300))
  expect_identical(diagnose(data, absorb = ~firm, cluster = ~id)$rule, "clr")
  crowded <- diagnose(data, absorb = ~firm)
  expect_identical(crowded$rule, "ar")
  expect_match(crowded$notes, "controls are over a tenth")
})

test_that("a rejection of the instruments is in the advice", {
  d <- diagnose(transform(diagnosis_data(4, 0.6), y = y + 3 * z[, 1]))
  expect_match(d$advice, "^The Hansen J test rejects", all = FALSE)
})

test_that("where one cluster carries the instrument, nothing is reliable or strong", {
  data <- transform(diagnosis_data(1, 0), year = rep(1:10, each = 30))
  f <- y ~ 1 | id + year | x ~ I(id == 20 & year > 5)
  d <- iv_diagnose(f, data, cluster = ~id, B = 19)
  expect_advice(d, "none", rep(NA, 4))
  expect_null(d$sentence)
  expect_message(set <- confint(d), "No confidence set")
  expect_identical(c(set), c(-Inf, Inf))
  strength <- iv_strength(f, data, cluster = ~id)
  expect_identical(strength$verdict, "unknown")
  expect_match(strength$reason, "One cluster \\(20\\) carries 97% .* 30 clusters are worth 1.1")
  expect_identical(d$advice[1], strength$reason)
})

test_that("what was not measured is never weak", {
  data <- diagnosis_data(30, 0.1, 600)
  ways <- data.frame(a = rep_len(1:70, 600), b = sample(80, 600, TRUE))
  d <- diagnose(data, cluster = ways)
  expect_advice(d, "none", rep(NA, 4))
  expect_identical(d$strength$verdict, "unknown")
  expect_match(d$advice, "leave-out F was not measured", all = FALSE)
  expect_match(d$advice, "one-way clusters", all = FALSE)
  expect_identical(iv_strength(y ~ w | x | z, data)$verdict, "jointly strong")
  skipped <- iv_strength(y ~ w | x | z, data, leave_out = FALSE)
  expect_identical(skipped$verdict, "unknown")
  expect_match(skipped$skipped[["leave_out_f"]], "leave_out = FALSE")
  expect_refusal(iv_strength(y ~ w | x | z, data, leave_out = NA), "`leave_out`")
})

test_that("a slow leave-out F is announced, but not one with nested effects", {
  rows <- data.frame(diagnosis_data(1, 1, 4800), judge = 1:6, day = rep(1:800, each = 6))
  model <- iv_fit(y ~ 1 | day | x ~ z, rows, cluster = ~judge, absorb = TRUE)$design
  expect_message(announce_slow_leave_out(model, "That"), "will take long")
  expect_no_message(announce_slow_leave_out(with_clusters(model, rows$day %% 6), "That"))
})

test_that("the leave-out F is the same with nested effects as with what they leave", {
  data <- transform(diagnosis_data(3, 0.3, 600), firm = rep_len(1:60, 600))
  data$z[data$id <= 10, ] <- 1
  data$w[data$id <= 10] <- 2
  within <- function(columns) as.matrix(columns) - apply(as.matrix(columns), 2, ave, data$firm)
  left <- iv_matrices(
    within(data$y), within(data$x), within(data$z), within(data$w), FALSE, cluster = data$id
  )
  expect_equal(
    iv_strength(y ~ w | x | z, data, absorb = ~firm, cluster = ~id)$leave_out_f,
    iv_strength(left)$leave_out_f
  )
})

test_that("groups are found in a formula or a matrix, under any coding", {
  d <- judge_cases()
  groups <- function(model, ...) iv_diagnose(model, ..., B = 0, tests = "advised")$features$dummies
  dummies <- model.matrix(~judge, d)[, -1]
  for (z in list(dummies, 3 * dummies[, 8:1], contr.poly(9)[d$judge, ])) {
    expect_true(groups(iv_matrices(d$y, d$x, z)))
  }
  expect_true(groups(y ~ w | x | ordered(judge), d))
  expect_false(groups(iv_matrices(d$y, d$x, cbind(d$z, d$w, d$size))))
  expect_false(groups(iv_matrices(d$y, d$x, cbind(d$z, dummies))))
  expect_false(groups(y ~ 1 | x | I(z > 0) + I(w > 0), d))
  judges <- iv_diagnose(y ~ w | x | judge, d, B = 19, seed = 1)
  expect_identical(judges$table$test[judges$table$trusted], "leave_out_t")
  expect_match(judges$advice, "average of their effects", all = FALSE)
})

for_each_judge_design("the effective units and the controls' share are literal", function(design) {
  features <- on_design(iv_diagnose, design, B = 0)$features
  traces <- rowsum(diag(design$h), design$unit)
  expect_equal(features$units, sum(traces)^2 / sum(traces^2))
  controls <- diag(nrow(design$h)) - design$mw
  expect_equal(features$shrinkage, sum(design$own * design$h * controls) / sum(traces))
})

test_that("a series gets AR without draws, and blocks for what leaves units out", {
  data <- diagnosis_data(4, 0.6)
  d <- as_one_series(diagnose(data, hac = 4))
  expect_advice(d, "ar", c("2sls", "wild_ar", "hansen_blocks", "wild_dwh_blocks"))
  expect_identical(d$blocks, as.integer(ceiling(1:300 / 23)))
  expect_equal(confint(d), confint(as_one_series(ar_test(y ~ w | x | z, data, hac = 4))))
  expect_match(d$sentence, "\\(Anderson and Rubin 1949; Newey and West 1987\\)")
  own <- hansen_test(y ~ w | x | z, data, cluster = d$blocks, B = 49, seed = 3)
  expect_equal(d$table$p.bootstrap[d$table$test == "hansen_blocks"], own$p.value)
  many <- diagnosis_data(20, 0.15)
  own <- leave_out_t_test(y ~ w | x | z, many, cluster = d$blocks)
  expect_equal(confint(as_one_series(diagnose(many, hac = 4))), confint(own))
})

test_that("an instrument that persists beyond the bandwidth leaves the strength unknown", {
  z <- sin(1:300 / 15)
  d <- iv_diagnose(iv_matrices(rnorm(300), z + rnorm(300), z, hac = 4))
  q <- (z - mean(z)) / sqrt(sum((z - mean(z))^2))
  expect_equal(d$features$persistence, sum(q[-(1:5)] * q[1:295]))
  expect_identical(d$strength$verdict, "unknown")
  expect_match(d$advice[1], "bandwidth of 23")
})

test_that("Conley, shift-share and panel errors get the robust AR, with their own source", {
  data <- transform(diagnosis_data(2, 0.6), lat = runif(300, 30, 45), lon = runif(300, -110, -80))
  shares <- matrix(rexp(300 * 40), 300)^4
  shares <- shares / rowSums(shares)
  shocks <- rnorm(40)
  data <- transform(data, bartik = drop(shares %*% shocks), year = rep(1:10, each = 30))
  f <- y ~ w | I(x + 3 * bartik) | bartik
  fits <- list(
    "Conley 1999" = iv_fit(y ~ w | x | z, data, conley = 100),
    "Borusyak" = iv_fit(f, data, shift_share = list(shares, shocks = shocks)),
    "Newey" = iv_fit(y ~ w | x | z, data, hac = list(bandwidth = 2, time = ~year, unit = ~id))
  )
  for (source in names(fits)) {
    d <- iv_diagnose(fits[[source]], B = 49, seed = 3)
    expect_identical(d$rule, "ar")
    expect_match(d$sentence, source)
    expect_equal(confint(d), confint(ar_test(fits[[source]], B = 49, seed = 3)))
  }
  exposure <- colSums(shares)
  expect_equal(iv_diagnose(fits$Borusyak, B = 0)$features$units, 300^2 / sum(exposure^2))
  many <- iv_fit(y ~ w | x | z, cbind(diagnosis_data(12, 1), data[c("lat", "lon")]), conley = 100)
  expect_identical(iv_diagnose(many)$rule, "none")
})

test_that("least squares gets the wild t, unless few clusters carry its regressor", {
  data <- diagnosis_data(1, 0.6)
  fit <- lm(y ~ x + w, data)
  d <- iv_diagnose(fit, data, cluster = ~id, B = 49, seed = 3)
  expect_advice(d, "least_squares", c("ols", "wild_k_class", NA, NA))
  own <- wild_t_test(fit, data, parm = "x", cluster = ~id, B = 49, seed = 3)
  expect_equal(confint(d), confint(own))
  expect_equal(d$estimates$estimate, coef(fit)[["x"]])
  expect_output(print(summary(d)), "Trust the lines")
  expect_identical(iv_diagnose(y ~ x + w, data, parm = "w", B = 0)$endogenous, "w")
  expect_identical(iv_diagnose(y ~ I(id < 3) + w, data, cluster = ~id, B = 19)$rule, "none")
  expect_refusal(iv_diagnose(y ~ w | x | z, data, parm = "x"), "`parm`")
})

test_that("the bail cases, clustered by judge, give the known set", {
  cases <- reference_data("stevenson.csv.xz")
  held <- cases$jail3 - ave(cases$jail3, cases$bailDate)
  cases$leniency <- ave(held, cases$judge_pre, FUN = function(v) (sum(v) - v) / (length(v) - 1))
  f <- guilt ~ black + white | bailDate | jail3 ~ leniency
  d <- iv_diagnose(f, cases, cluster = ~judge_pre, absorb = TRUE)
  expect_equal(round(c(d$features$units, confint(d)), c(2, 4, 4)), c(4.16, 0.0296, 0.4830))
})

test_that("size_check() runs the advice, with clusters and absorbed effects", {
  data <- transform(diagnosis_data(20, 0.2, 200), cell = rep(1:10, each = 20))
  check <- size_check(
    y ~ w | x | z, data, reps = 120, B = 19, seed = 1, alpha = 0.2, cluster = ~id, absorb = ~cell,
    tests = c("advice", "leave_out_t")
  )
  advice <- check[check$test == "advice", ]
  expect_identical(advice$statistic, c("coefficient", "overidentification", "exogeneity"))
  expect_equal(advice$rate[1], check$rate[check$test == "leave_out_t"])
  expect_rate(advice$rate[2:3], 0.2, 120)
  expect_output(print(check), "exogeneity, % of true nulls rejected:\n +advice")
  expect_identical(size_points(check)$label[1:2], c("Leave-out t", "Advice: coefficient"))
})

test_that("the advice keeps its bounds in a small run of the simulation", {
  simulation <- new.env()
  for (part in c("designs", "trials")) {
    file <- system.file("simulations", sprintf("diagnosis-%s.R", part), package = "econboot")
    sys.source(file, simulation)
  }
  simulation$compared_samples <- 3
  grid <- modifyList(simulation$design_grid, list(rows = c("200" = 1)))
  rows <- lapply(1:10, simulation$run_design, seed = 1, samples = 40, grid = grid)
  results <- do.call(rbind, rows)
  expect_false(any(simulation$misses(results)))
  expect_gte(median(results$coverage), 0.94)
  expect_gte(mean(results$advised), 0.9)
})

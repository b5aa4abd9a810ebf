# Every function that takes a linear model, for tests that must hold in all of them.
leave_out_tests <- c("leave_out_ar_test", "leave_out_t_test", "leave_out_j_test")
overidentification_tests <- c("jackknife_j_test", "sargan_test", "hansen_test", "leave_out_j_test")
linear_tests <- c(
  "leave_out_ar_test", "leave_out_t_test",
  overidentification_tests, "ar_test", "wild_ar_test", "dwh_test", "wild_dwh_test",
  "pretest_t_test", "k_test", "clr_test", "jackknife_ar_test", "wild_t_test"
)
linear_functions <- c("iv_fit", "iv_strength", "iv_diagnose", "size_check", linear_tests)

# Calls one of them by name, with a few seeded draws if it makes any.
call_linear <- function(name, ..., draws = 19) {
  switch(name,
    iv_fit = iv_fit(..., threads = 1),
    iv_strength = iv_strength(..., threads = 1),
    jackknife_ar_test = jackknife_ar_test(..., threads = 1),
    leave_out_t_test = leave_out_t_test(..., threads = 1),
    size_check = size_check(..., reps = 4, B = draws, seed = 1, threads = 1),
    wild_ar_test = call_linear("ar_test", ..., bootstrap = "wild", draws = draws),
    wild_dwh_test = call_linear("dwh_test", ..., bootstrap = "wild", draws = draws),
    getExportedValue("econboot", name)(..., B = draws, seed = 1, threads = 1)
  )
}

# The numbers by which two results of one function are compared. Tu is T in the response's units.
linear_numbers <- function(name, ..., draws = 19) {
  x <- suppressMessages(call_linear(name, ..., draws = draws))
  numeric_columns <- function(frame) Filter(is.numeric, frame)
  numbers <- switch(name,
    iv_fit = c(coef(x)["x"], vcov(x)["x", "x"], nobs(x)),
    # The leave-out F ties its signs to row numbers, as draws do.
    iv_strength = numeric_columns(
      generics::tidy(if (draws > 0) x else replace(x, "leave_out_f", 0))
    ),
    # Q is in the response's units.
    leave_out_ar_test = c(c(x$table$critical, x$draws) / x$statistic, x$p.value, x$nobs),
    iv_diagnose = lapply(x[c("estimates", "table", "sets")], numeric_columns),
    size_check = list(numeric_columns(x), numeric_columns(attr(x, "design"))),
    list(
      numeric_columns(x$table[x$table$statistic != "Tu", ]), x$draws[, colnames(x$draws) != "Tu"],
      x$nobs
    )
  )
  unlist(numbers, use.names = FALSE)
}

# One test for each function; `check` takes its name.
for_each_function <- function(description, check, names = linear_functions) {
  for (name in names) {
    testthat::test_that(paste0(name, ": ", description), {
      check(name)
    })
  }
}

expect_refusal <- function(object, pattern) {
  testthat::expect_error(object, pattern, class = "econboot_error")
}

# The model that a function of the usual form would see.
model_of <- function(model, data = NULL, subset, weights,
                     na.action, cluster) { # nolint: object_name_linter.
  resolve_model(environment(), parent.frame())
}

# What the engine would receive, in a form that does not depend on storage.
model_numbers <- function(model) {
  blocks <- lapply(model[c("endogenous", "controls", "instruments")], block_matrix)
  c(blocks, model[c("y", "weights", "cluster")])
}

expect_same_model <- function(object, expected, names = TRUE) {
  testthat::expect_equal(model_numbers(object), model_numbers(expected), ignore_attr = !names)
}

# The clean data with one column of each kind that a formula can hold.
varied_data <- function() {
  d <- clean_data()
  d$f <- factor(d$g)
  d$rank <- ordered(rep(c("low", "mid", "high"), each = 20), c("low", "mid", "high"))
  d$flag <- d$u > 0
  d$text <- rep(c("b", "a", "c", "a"), 15)
  d$`odd name` <- factor(rep(c("p q", "r"), each = 5, times = 6))
  d$pair <- cbind(d$z1, d$z2)
  d$named <- cbind(left = d$w, right = d$u)
  d
}

# Thirty units over ten years, with errors that are clustered and heteroskedastic.
ordinary_data <- function() {
  withr::local_seed(79)
  n <- 300
  d <- data.frame(id = rep(1:30, each = 10), year = 2001:2010)
  d[c("z", "q", "w")] <- list(rnorm(n), rnorm(n), runif(n, 1, 3))
  d$t <- d$year - 2000
  d$area <- rnorm(30)[d$id]
  e <- rnorm(n) * (0.5 + abs(d$z)) + rnorm(30)[d$id]
  d$x <- 0.6 * d$z + 0.4 * d$q + 0.5 * e + rnorm(n)
  d$y <- 1 + 0.5 * d$x + d$w + e
  d$r <- d$id %% 5 + 1
  d$a <- c(1, 1.5)[d$id %% 2 + 1]
  d$b <- c(5.5, 5)[(d$t > 5) + 1]
  d
}

# Rounded to single precision, as Stata stores a variable.
as_single <- function(x) readBin(writeBin(x, raw(), size = 4), 0, length(x), size = 4)

errors_of <- function(fit) sqrt(diag(vcov(fit)))

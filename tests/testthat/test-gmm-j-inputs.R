model <- withr::with_seed(1, iv_moment_model(100))
g <- model$moments

expect_gmm_error <- function(pattern, moments = g, data = model$data, start = c(0, 0), ...) {
  testthat::expect_error(gmm_j_test(moments, data, start, B = 0, ...), pattern,
                         class = "econboot_error")
}

test_that("the moments may come as a data frame or a Matrix", {
  plain <- gmm_j_test(g, model$data, c(0, 0), B = 0)$statistic
  for (convert in list(as.data.frame, Matrix::Matrix)) {
    test <- gmm_j_test(function(theta, d) convert(g(theta, d)), model$data, c(0L, 0L), B = 0)
    expect_identical(test$statistic, plain)
  }
})

test_that("an error in the user's function names a theta that reproduces it", {
  fragile <- function(theta, d) if (theta[["b"]] > 2) stop("too steep") else g(theta, d)
  error <- expect_gmm_error("at theta = c[(]a = .*too steep", fragile, start = c(a = 0, b = 0))
  theta <- eval(str2lang(sub(".*theta = (c[^)]*[)]).*", "\\1", conditionMessage(error))))
  expect_error(fragile(theta, model$data), "too steep")
  expect_gmm_error("`gradient` failed at.*none", gradient = function(theta, d) stop("none"))
})

test_that("an error among the draws ends the call, and the next call works", {
  calls <- 0
  tiring <- function(theta, d) {
    calls <<- calls + 1
    if (calls > 10000) stop("tired")
    g(sinh(theta), d)
  }
  run <- function(draws) {
    gmm_j_test(tiring, model$data, c(0, 0), bootstrap = "corrected", B = draws, threads = 2)
  }
  expect_error(run(999), "tired", class = "econboot_error")
  calls <- 0
  expect_warning(test <- run(2), "full rank")
  expect_identical(test$failed, 0L)
})

test_that("points without finite moments are avoided, and their warnings come once", {
  logged <- function(theta, d) g(c(log(theta[1]), theta[2]), d)
  seen <- capture_warnings(test <- gmm_j_test(logged, model$data, c(1, 0), B = 9, seed = 1))
  expect_length(seen, 1)
  expect_match(seen, "`moments` at theta = c[(]-")
  expect_equal(test$draws, gmm_j_test(g, model$data, c(0, 0), B = 9, seed = 1)$draws,
               tolerance = 1e-6)
})

test_that("an error that only the widest survey meets is a warning, and changes nothing", {
  y <- withr::with_seed(1, matrix(rnorm(200), 100))
  flat <- function(theta, y) y - sqrt(1 + theta^2) + 1
  fragile <- function(theta, y) if (abs(theta) > 25) stop("too far") else flat(theta, y)
  run <- function(moments) gmm_j_test(moments, y, 1, bootstrap = gmm_kinds, B = 3, seed = 1)$draws
  expect_warning(draws <- run(fragile), "at theta = .*too far")
  expect_equal(draws, run(flat))
})

test_that("wrong shapes and values each have their own error", {
  expect_gmm_error("numeric matrix", function(theta, d) list(1))
  expect_gmm_error("more rows than columns", function(theta, d) t(g(theta, d)))
  expect_gmm_error("more rows than columns", data = model$data[0, ])
  expect_gmm_error("not their means", function(theta, d) colMeans(g(theta, d)))
  expect_gmm_error("more moments than parameters", function(theta, d) g(theta, d)[, 1:2])
  expect_gmm_error("100 rows and 4 columns.*99 rows",
                   function(theta, d) g(theta, d)[seq_len(100 - (theta[1] != 0)), ])
  expect_gmm_error("finite at `start`.*NA in row 7", data = replace(model$data, 7, NA))
  expect_gmm_error("finite at `start`.*Inf in row 7", data = replace(model$data, 7, Inf))
  expect_gmm_error("same answer", function(theta, d) g(theta, d) + rnorm(100))
  expect_gmm_error("4 rows and 2 columns", gradient = function(...) t(model$gradient(...)))
  expect_gmm_error("must be the Jacobian", gradient = function(...) -model$gradient(...))
})

test_that("models that cannot be tested are refused with the cause", {
  with_column <- function(j, values) `[<-`(model$data, , j, values)
  expect_gmm_error("singular.*4 moments have rank 3", data = with_column(6, 0))
  expect_gmm_error("singular", data = with_column(6, model$data[, 4] - 2 * model$data[, 5] + 5))
  expect_gmm_error("effect of its own", data = with_column(2, 3))
  expect_gmm_error("do not change with parameter 3", start = c(0, 0, 0))
  for (start in list(c(0, 0), c(1, 2))) {
    expect_gmm_error("perfect fit", data = with_column(1, 1 + 2 * model$data[, 2]), start = start)
  }
  expect_gmm_error("smooth", function(theta, d) (0.5 - (g(theta, d)[, 1] < 0)) * d[, 3:6])
  expect_gmm_error("no minimum", function(theta, d) exp(-theta) * abs(d), start = 0)
})

test_that("bad arguments and sizes past the limits are refused", {
  expect_error(gmm_j_test(g, model$data), "must all be given", class = "econboot_error")
  expect_gmm_error("`moments` must be a function", y ~ x)
  expect_gmm_error("`gradient` must be a function", gradient = 1)
  expect_gmm_error("finite numbers", start = c(0, NA))
  expect_gmm_error("from 1 to 50", function(theta, d) stop("called"), start = numeric(51))
  expect_gmm_error("at most 500", function(theta, d) matrix(1, 600, 501))
  expect_gmm_error("Parameter 2 starts at 0", lower = c(-1, 1))
  expect_gmm_error("one for each parameter", upper = 1:3)
  expect_gmm_error("names of `lower`", start = c(a = 0, b = 0), lower = c(b = -1))
  expect_gmm_error("`bootstrap` must be one of", bootstrap = character())
})

test_that("draws with too few distinct rows for a weight matrix are NA and reported", {
  few <- model$data[1:6, ]
  expect_warning(test <- gmm_j_test(g, few, c(0, 0), B = 40, seed = 1), "of 40 draws could not")
  distinct <- vapply(1:40, function(b) length(unique(resamples(test, b)$rows)), 0)
  expect_identical(is.na(test$draws[, 1]), distinct < 4)
  expect_identical(test$failed, sum(distinct < 4))
  expect_identical(test$p.value, mean(test$draws >= test$statistic, na.rm = TRUE))
  expect_output(print(test), paste(test$failed, "failed"))
})

test_that("Ctrl-C in the user's function stops every thread, and the next call works", {
  skip_on_os("windows")
  seen <- in_new_process(
    {
      calls <- 0
      moments <- function(theta, d) {
        calls <<- calls + 1
        if (calls == 3000) tools::pskill(Sys.getpid(), tools::SIGINT)
        (d$y - theta[1] - sinh(theta[2]) * d$x) * cbind(1, d$z1, d$z2)
      }
      run <- function(draws) gmm_j_test(moments, d, c(0, 0), B = draws, seed = 1, threads = 2)
      first <- run(3)
      outcome <- tryCatch(run(1e5), interrupt = identity)
      stopped <- calls
      list(outcome = outcome, stopped = stopped, same = identical(first, run(3)))
    },
    start = function(...) callr::r(..., timeout = 120)
  )
  expect_s3_class(seen$outcome, "interrupt")
  expect_lt(seen$stopped, 4000)
  expect_true(seen$same)
})

test_that("integer64 moments are refused, since their arithmetic rounds", {
  skip_if_not_installed("bit64")
  x <- bit64::as.integer64(morley$Speed)
  for (bind in c(cbind, data.frame)) {
    moments <- function(theta, x) bind(x - theta, (x - theta) * (x - theta) - 6000)
    expect_refusal(gmm_j_test(moments, x, 850, B = 0), "returned `integer64`.*as.double")
  }
})

# A result of each class. The folder fixtures/ holds them as release 0.1.0 made them, saved and as
# records of version 1; later releases must go on using those files, so they are never rewritten.
fixture_results <- function() {
  d <- clean_data()
  f <- clean_formula
  curve <- y ~ x + w | z1
  environment(f) <- environment(curve) <- globalenv()
  run <- function(name, ...) do.call(name, list(..., B = 19, seed = 1, threads = 1))
  moments <- function(theta, data) cbind(1, data$z1, data$z2) * (data$y - theta * data$x)
  returns <- 100 * diff(log(datasets::EuStockMarkets[1:200, c("DAX", "SMI")]))
  plain <- setdiff(linear_functions, c("iv_fit", "size_check", leave_out_tests))
  c(lapply(stats::setNames(nm = plain), call_linear, f, d), list(
    clustered_test = run("wild_t_test", f, d, cluster = rep(1:20, 3)),
    gmm_j_test = run("gmm_j_test", moments, d, c(slope = 1)),
    common_garch_test = run("common_garch_test", returns),
    iv_fit = iv_fit(f, d, "liml", weights = d$g),
    partial_lm = partial_lm(curve, d, B = 19, seed = 1, threads = 1),
    rejection_rates = run("rejection_rates", "many_instruments", l = c(10, 30), rho = 0, reps = 10),
    size_check = run("size_check", f, d, reps = 10)
  ))
}

# What the methods that a result has return or print, bar those that need the caller's data.
# With `refusals`, a method may also refuse the result, and gives its message.
use_methods <- function(result, refusals = FALSE) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  registered <- getNamespaceInfo("econboot", "S3methods")
  registered <- registered[registered[, 2] %in% class(result), , drop = FALSE]
  generics <- setdiff(registered[, 1], c("update", "[", "fixef", "anova"))
  if (inherits(result, "htest") && is.null(result$inversion)) {
    generics <- setdiff(generics, "confint")
  }
  lapply(stats::setNames(nm = sort(generics)), function(generic) {
    method <- get(registered[match(generic, registered[, 1]), 3], asNamespace("econboot"))
    refused <- if (refusals) conditionMessage else stop
    printed <- utils::capture.output(
      value <- tryCatch(suppressMessages(method(result)), econboot_error = refused)
    )
    if (generic == "summary") printed <- utils::capture.output(print(value))
    if (generic %in% c("print", "summary", "plot")) printed else value
  })
}

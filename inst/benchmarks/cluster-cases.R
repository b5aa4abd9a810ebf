# The wild cluster t-test with its set and 9,999 draws, as in cases.R, and CV2 and CV3 beside a fit.
# There are 50 clusters in shuffled rows, an intercept and ten controls, and a true null.

cluster_data <- function(rows) {
  cluster <- sample(50, rows, TRUE)
  error <- stats::rnorm(rows) + stats::rnorm(50)[cluster] / 2
  z <- matrix(stats::rnorm(3 * rows), rows)
  w <- matrix(stats::rnorm(10 * rows), rows)
  list(y = rowSums(w) + error, x = rowSums(z) / 3 + stats::rnorm(rows), z = z, w = w, id = cluster)
}

cluster_model <- function(d, estimator) {
  if (estimator == "ols") {
    return(econboot::iv_fit(y ~ x + w, d[c("y", "x", "w")], cluster = d$id))
  }
  econboot::iv_fit(y ~ w | x | z, d[c("y", "x", "w", "z")], cluster = d$id)
}

cluster_case <- function(estimator, rows) {
  function() {
    d <- cluster_data(rows)
    model <- cluster_model(d, estimator)
    controls <- cbind(1, d$w)
    regressors <- cbind(d$x, controls)
    list(
      baseline = function() {
        if (estimator == "ols") {
          cluster_t_set(d$y, regressors, d$id, 9999)
        } else {
          cluster_iv_set(d$y, d$x, d$z, controls, d$id, 9999)
        }
      },
      package = function() {
        test <- econboot::wild_t_test(model, B = 9999, threads = 2, parm = "x")
        replace(test, "conf.set", list(stats::confint(test)))
      }
    )
  }
}

cluster_cases <- list(
  ols_10_000 = cluster_case("ols", 1e4), iv_10_000 = cluster_case("2sls", 1e4),
  ols_million = cluster_case("ols", 1e6), iv_million = cluster_case("2sls", 1e6)
)

# The time of each variance over that of the fit with the usual clustered errors.
adjusted_fits <- function(estimator, rows) {
  model <- cluster_model(cluster_data(rows), estimator)
  kinds <- c(fit = "cluster", CV2 = "CV2", CV3 = "CV3")
  times <- warm_seconds(lapply(kinds, function(vcov) {
    function() econboot::iv_fit(model, vcov = vcov, threads = 2)
  }), warm_up = 4)
  data.frame(estimator, rows, fit_s = times[["fit"]], as.list(times[-1] / times[["fit"]]))
}

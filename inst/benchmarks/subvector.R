# The robust confidence set for schooling in Card's (1995) model with three endogenous regressors,
# against one fit of that model.

subvector_calls <- alist(
  fit = iv_fit(model, d),
  "ar_test(parm) with its set" = confint(ar_test(model, d, bootstrap = "wild", parm = "educ"))
)

card_data <- function(file) {
  if (!is.null(file)) {
    return(utils::read.csv(file))
  }
  set.seed(1)
  n <- 3010
  d <- data.frame(age = sample(24:34, n, TRUE), ability = rnorm(n))
  d[c("nearc4", "nearc2", "black", "smsa", "south", "smsa66")] <- rbinom(6 * n, 1, 0.5)
  d[paste0("reg66", 2:9)] <- 1 * outer(sample(9, n, TRUE), 2:9, "==")
  d$educ <- round(13 + 0.3 * d$nearc4 + 0.1 * d$nearc2 + d$ability + 2 * rnorm(n))
  d$exper <- d$age - d$educ - 6
  d$expersq <- d$exper^2
  d$lwage <- 0.1 * d$educ + 0.04 * d$exper + 0.2 * d$ability + 0.3 * rnorm(n)
  d
}

benchmark_subvector <- function(folder, file) {
  prepare <- bquote({
    d <- .(card_data(file))
    model <- lwage ~ black + smsa + south + smsa66 + reg662 + reg663 + reg664 + reg665 + reg666 +
      reg667 + reg668 + reg669 | educ + exper + expersq | nearc4 + nearc2 + age + I(age^2)
  })
  times <- warm_calls(folder, "-Xmx512m", prepare, subvector_calls)
  title <- paste(if (is.null(file)) "Data like Card's;" else "Card's data;", "iv_fit()")
  show_ratios(title, times[-1], times[["fit"]], max(5, 0.1 / times[["fit"]]))
}

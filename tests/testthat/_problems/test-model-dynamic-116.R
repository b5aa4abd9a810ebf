# Extracted from test-model-dynamic.R:116

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "econboot", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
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

# test -------------------------------------------------------------------------
theirs <- mock_pgmm()
needs <- list(wild_wald_test = list(parm = "w"), c_test = list(suspect = "w"))
takes_model <- function(name) any(names(formals(name))[1] %in% c("model", "models", "fit"))
others <- setdiff(Filter(takes_model, getNamespaceExports("econboot")), c("iv_fit", "hansen_test"))
expect_gt(length(others), 15)
for (model in list(theirs, iv_fit(theirs))) {
    for (name in others) {
      text <- sprintf("`%s\\(\\)` does not take a dynamic panel", name)
      expect_refusal_of(do.call(name, c(list(model), needs[[name]])), text)
    }
  }

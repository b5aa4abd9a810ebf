# Seeded random models in all three forms: the estimates and errors of a peer, or a refusal.

has_fixest <- function(form) form == "fixest" && requireNamespace("fixest", quietly = TRUE)

random_data <- function() {
  d <- wage_data()
  d$shift <- sample(3, nrow(d), TRUE)
  d$south <- d$region == "S"
  d$band <- cut(d$dist, 0:5)
  d$hours <- d$rain^2 + d$dist + stats::rnorm(nrow(d))
  for (name in sample(setdiff(names(d), "south"), sample(0:3, 1))) d[sample(240, 6), name] <- NA
  d
}

# A control among the instruments may leave too few of them. Only fixest has the package's rule for
# fixed effects that are nested in the clusters, so only it is shown those.
random_case <- function(seed, form) {
  withr::local_seed(seed)
  pick <- function(choices, counts = 1) sample(choices, counts[sample(length(counts), 1)])
  square <- function(x) sprintf(if (form == "fixest") "%s^2" else "I(%s^2)", x)
  controls <- c("age", square("age"), "log(pop)", "south", "age:pop", "factor(shift):age", "pop")
  instruments <- c("dist", "tariff", square("rain"), "dist:tariff", "band", "rain:south")
  list(
    form = form, data = random_data(), response = pick(c("wage", "log(wage)", "I(wage - age)")),
    controls = c(pick(c("1", "1", "1", "0 + age")), pick(controls, 0:3)),
    effects = pick(c("shift", "region", if (has_fixest(form)) "town"), 0:2),
    endogenous = c("school", pick(c("hours", "school:dist", square("school")), c(0, 0, 1))),
    instruments = c("rain", pick(instruments, 0:3)),
    weights = pick(list(NULL, quote(pop), quote(1 / age)))[[1]],
    subset = pick(list(NULL, quote(age > 25), quote(region != "N" & dist < 4.5)))[[1]],
    vcov = pick(c("classical", "HC1", "cluster"))
  )
}

case_formula <- function(case, form = case$form) {
  sum_of <- function(...) paste(c(...), collapse = " + ")
  controls <- sum_of(case$controls, sprintf("factor(%s)", case$effects))
  parts <- switch(form,
    two = c(sum_of(controls, case$endogenous), sum_of(controls, case$instruments)),
    three = c(controls, sum_of(case$endogenous), sum_of(case$instruments)),
    fixest = c(
      sum_of(case$controls), if (length(case$effects) > 0) sum_of(case$effects),
      paste(sum_of(case$endogenous), "~", sum_of(case$instruments))
    )
  )
  text <- paste(case$response, "~", paste(parts, collapse = " | "))
  if (form != case$form && case$form == "fixest") text <- gsub("(\\w+\\^2)", "I(\\1)", text)
  stats::as.formula(text)
}

our_fit <- function(case) {
  arguments <- list(
    case_formula(case), case$data, vcov = case$vcov, weights = case$weights, subset = case$subset,
    cluster = if (case$vcov == "cluster") ~town
  )
  tryCatch(suppressMessages(do.call(iv_fit, arguments)), econboot_error = function(error) {
    testthat::expect_match(conditionMessage(error), "as many excluded instruments")
    NULL
  })
}

# AER reads two parts only, and stands in where the others are not installed.
ivreg_numbers <- function(case) {
  current <- requireNamespace("ivreg", quietly = TRUE)
  formula <- case_formula(case, if (current && case$form == "three") "three" else "two")
  data <- if (case$vcov == "cluster") case$data[!is.na(case$data$town), ] else case$data
  # fixest leaves out an instrument's first level even when the model has no constant.
  if (case$form == "fixest") data$band <- 1 * outer(as.integer(data$band), 2:5, "==")
  arguments <- list(formula, data = data, weights = case$weights, subset = case$subset)
  fit <- do.call(if (current) ivreg::ivreg else AER::ivreg, arguments)
  variance <- switch(case$vcov,
    classical = fit$sigma^2 * fit$cov.unscaled,
    HC1 = sandwich::sandwich(fit, adjust = TRUE),
    cluster = sandwich::vcovCL(fit, data[rownames(fit$model), "town"], type = "HC1")
  )
  list(estimate = stats::na.omit(coef(fit)), error = sqrt(diag(variance)), rows = fit$nobs)
}

fixest_numbers <- function(case) {
  given <- function(expression, otherwise) rep_len(eval(expression %||% otherwise, case$data), 240)
  fit <- fixest::feols(
    case_formula(case), case$data, weights = given(case$weights, 1), notes = FALSE, nthreads = 1,
    vcov = switch(case$vcov, classical = "iid", HC1 = "hetero", cluster = ~town),
    subset = which(given(case$subset, TRUE)), fixef.tol = 1e-10,
    fixef.rm = "none" # Singletons stay here, as in lm().
  )
  named <- function(x) stats::setNames(c(x), sub("^fit_", "", names(x)))
  list(
    estimate = named(coef(fit)), error = named(fixest::se(fit)), rows = stats::nobs(fit),
    dropped = length(fit$collin.var) > 0
  )
}

# Packages order the variables of an interaction differently. Where one drops a collinear control
# that the other keeps, only the endogenous regressors are comparable.
expect_peer_numbers <- function(fit, peer, label) {
  keyed <- function(x) {
    stats::setNames(c(x), vapply(lapply(strsplit(names(x), ":"), sort), toString, ""))
  }
  estimate <- keyed(coef(fit))
  shared <- names(keyed(peer$estimate))
  if (anyNA(estimate) || isTRUE(peer$dropped)) shared <- names(keyed(coef(fit)[fit$endogenous]))
  testthat::expect_equal(
    c(estimate[shared] / keyed(peer$estimate)[shared],
      keyed(sqrt(diag(vcov(fit))))[shared] / keyed(peer$error)[shared], nobs(fit) / peer$rows),
    rep(1, 2 * length(shared) + 1),
    tolerance = 1e-6, ignore_attr = TRUE, label = label
  )
}

for (form in c("two", "three", "fixest")) {
  test_that(paste("random models in the form", form, "are a peer's, or are refused"), {
    skip_if_not_installed("AER")
    peer_numbers <- if (has_fixest(form)) fixest_numbers else ivreg_numbers
    seeds <- 1:40 + 100 * nchar(form)
    answered <- 0
    for (seed in seeds) {
      case <- random_case(seed, form)
      fit <- our_fit(case)
      if (is.null(fit)) next
      answered <- answered + 1
      # The peers remark on collinear instruments.
      peer <- suppressWarnings(suppressMessages(peer_numbers(case)))
      expect_peer_numbers(fit, peer, paste("seed", seed, deparse1(case_formula(case))))
    }
    expect_gt(answered, 0.75 * length(seeds))
  })
}

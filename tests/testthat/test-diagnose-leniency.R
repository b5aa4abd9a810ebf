d <- simulate_design("leniency", n = 240, cells = 4, cluster_size = 2, controls = 1, seed = 1)
d <- transform(
  d,
  age = 30 + 9 * sin(seq_along(y)), crime = rep_len(c("theft", "drugs", "fraud"), 240),
  size = 1 + seq_along(y) %% 4
)
f <- y ~ w1 | cell | x ~ factor(judge)
fit <- suppressMessages(iv_fit(f, d, "leave_out", cluster = ~cluster, absorb = TRUE))
checks <- leniency_checks(fit, ~ prior + age)

test_that("each check is the fit with another outcome and regressor", {
  # The first row has a judge of its own, so the jackknife drops it; the second is incomplete.
  d$judge[1] <- 99
  d$y[2] <- NA
  designs <- list(
    list("leave_out", cluster = ~cluster, absorb = TRUE), list("ujive", weights = d$size),
    list("2sls", "heterogeneous", weights = d$size, cluster = ~cluster)
  )
  for (options in designs) {
    refit <- function(data) suppressMessages(do.call(iv_fit, c(list(f, data), options)))
    whole <- refit(d)
    table <- leniency_checks(whole, ~age, d, alpha = 0.1)$table
    regressors <- with(d, list(balance = x, treated = x, untreated = 1 - x, pooled = 2 * x - 1))
    expect_identical(table$check, names(regressors))
    for (k in 1:4) {
      outcome <- 0 * d$y + d$age * if (k == 1) 1 else regressors[[k]]
      literal <- refit(replace(d, c("y", "x"), list(outcome, regressors[[k]])))
      expected <- tidy(literal, conf.int = TRUE, conf.level = 0.9)
      columns <- c("estimate", "std.error", "conf.low", "conf.high", if (k == 1) "p.value")
      expect_equal(unlist(table[k, columns]), unlist(expected[expected$term == "x", columns]))
    }
    used <- names(residuals(whole))
    mean <- weighted.mean(d[used, "age"], weights(whole) %||% rep(1, length(used)))
    expect_equal(table$sample.mean, rep(mean, 4))
  }
})

test_that("monotonicity tests the share that is least plausible", {
  table <- checks$table
  expect_identical(table$term[table$check == "monotonicity"], "prior")
  shares <- table[table$term == "prior" & table$check %in% c("treated", "untreated", "pooled"), ]
  beyond <- pmax(-shares$estimate, shares$estimate - 1) / shares$std.error
  row <- table[table$check == "monotonicity", ]
  expect_identical(row$estimate, shares$estimate[which.max(beyond)])
  expect_equal(row$p.value, min(1, 3 * pt(-max(beyond), 119)))
})

test_that("sorting and defiers are found, and a sound design passes", {
  withr::local_seed(1)
  n <- 6000
  cases <- data.frame(y = rnorm(n), judge = sample(10, n, TRUE), defier = runif(n) < 0.2)
  lenient <- cases$judge / 11
  cases$x <- 1 * (runif(n) < ifelse(cases$defier, 1 - lenient, lenient))
  cases$sorted <- lenient + rnorm(n)
  cases$fair <- runif(n) < 0.5
  found <- leniency_checks(
    iv_fit(y ~ x | factor(judge), cases, "leave_out"), ~ defier + sorted + fair, alpha = 0.001
  )
  expect_match(leniency_conclusion(found), "balance is rejected for `sorted`, and average")
  expect_match(leniency_conclusion(found), "monotonicity is rejected for `defierTRUE`\\.$")
  # A fifth of the cases move against the rest, so their weight is -0.2 / (0.8 - 0.2).
  pooled <- subset(found$table, term == "defierTRUE" & check == "pooled")
  expect_lt(abs(pooled$estimate + 1 / 3), 3 * pooled$std.error)
})

test_that("a factor gives shares, whatever its contrasts", {
  table <- leniency_checks(fit, ~ crime + ordered(prior))$table
  pooled <- table[table$check == "pooled", ]
  expect_identical(pooled$term, c(paste0("crime", sort(unique(d$crime))), "ordered(prior)1"))
  expect_equal(sum(pooled$estimate[1:3]), 1)
  ordered <- table[table$term == "ordered(prior)1", ]
  expect_equal(ordered[-1], checks$table[1:5, -1], ignore_attr = TRUE)
})

test_that("a check that does not exist says why", {
  control <- leniency_checks(fit, ~w1)
  expect_identical(is.na(control$table$estimate), c(TRUE, FALSE, FALSE, FALSE))
  expect_output(print(control), "`w1` lacks the checks: balance. The controls")
  constant <- leniency_checks(fit, ~ I(0 * age))
  expect_output(print(constant), "No covariate could be tested")
  expect_refusal(plot(constant), "no estimates")
  dose <- leniency_checks(iv_fit(y ~ I(x * size) | factor(judge), d), ~prior)
  expect_identical(dose$table$check, "balance")
  expect_output(print(dose), "treatment of zeros and ones.*may find imbalance")
})

test_that("the data are matched to the fit's rows", {
  expect_equal(leniency_checks(fit, ~ prior + age, d[order(d$age), ])$table, checks$table)
  expect_refusal(leniency_checks(fit, ~age, d[-1, ]), "data that the fit was made from")
  expect_refusal(leniency_checks(fit, ~age, transform(d, y = rev(y))), "rows are not the fit's")
})

test_that("bad input is refused", {
  expect_refusal(leniency_checks(lm(y ~ x, d), ~age), "`fit`")
  expect_refusal(leniency_checks(iv_fit(y ~ x | w1 + age, d, "gmm"), ~prior), "by two-step GMM")
  expect_refusal(leniency_checks(iv_fit(y ~ x + w1 | factor(judge), d), ~prior), "It has 2")
  for (covariates in list("age", y ~ age, ~1, ~., ~ age | cell, ~ age + offset(size))) {
    expect_refusal(leniency_checks(fit, covariates), "`covariates`")
  }
  expect_refusal(leniency_checks(fit), "`covariates`")
  expect_refusal(leniency_checks(fit, ~height), "height")
  expect_refusal(leniency_checks(fit, ~ I(1:7)), "`covariates`")
  expect_refusal(leniency_checks(fit, ~ replace(age, 3, NA)), "missing in 1 row")
  expect_refusal(leniency_checks(fit, ~ log(prior)), "infinite")
  expect_refusal(leniency_checks(fit, ~age, alpha = 5), "`alpha`")
  expect_refusal(tidy(checks, conf.level = 0.8), "`conf.level`")
})

test_that("the checks print, tidy, plot and keep a record", {
  expect_output(print(checks), "prior +balance.*monotonicity.*age +balance")
  expect_equal(as.data.frame(tidy(checks)), checks$table)
  withr::local_pdf(NULL)
  before <- par("mfrow", "mai")
  expect_identical(plot(checks, col = "red"), checks)
  expect_identical(par("mfrow", "mai"), before)
  path <- write_record(checks, withr::local_tempfile())
  expect_true(check_record(leniency_checks(fit, ~ prior + age, threads = 1), path))
  expect_refusal(check_record(leniency_checks(fit, ~prior), path), "covariates")
})

# With all moments, or with the controls partialled out where they hold fixed effects.
literal_c <- function(case, suspect, robust = TRUE) {
  columns <- cbind(case$z, case$x)
  larger <- replace(case, "z", list(columns[, union(colnames(case$z), suspect)]))
  first <- related_k_class(larger)$e
  if (length(case$effects) > 0) larger <- replace(without_controls(larger), "w", list(NULL))
  z <- cbind(larger$z, larger[["w"]])
  variance <- if (robust) related_sum(case, z * first) else crossprod(z) * mean(first^2)
  j <- function(kept) {
    least_j(larger$y, cbind(larger$x, larger[["w"]]), z[, kept], variance[kept, kept])$j
  }
  j(TRUE) - j(!colnames(z) %in% suspect)
}

test_that("C equals the literal version, for instruments and regressors", {
  for (case in related_cases()) {
    for (suspect in list("z1", "x", c("z3", "z1", "x"))) {
      test <- run_related(c_test, case, suspect = reformulate(suspect))
      expect_equal(test$statistic, c(C = literal_c(case, suspect)), tolerance = 1e-8)
      expect_equal(test$p.value, pchisq(test$statistic[[1]], length(suspect), lower.tail = FALSE))
    }
  }
  case <- related_case(absorb = ~kind, weighted = TRUE, x = c("x", "x2"))
  for (suspect in c("z2", "x2")) {
    test <- run_related(c_test, case, suspect = suspect, vcov = "classical")
    expect_equal(test$statistic, c(C = literal_c(case, suspect, FALSE)), tolerance = 1e-8)
  }
})

test_that("C is Hansen's J when the other instruments just identify the model", {
  case <- related_case(~ firm + year)
  expect_equal(
    unname(run_related(c_test, case, suspect = ~ z1 + z3)$statistic),
    unname(run_related(hansen_test, case, B = 0)$statistic)
  )
})

test_that("a suspect term stands for all its columns", {
  d <- transform(related_data(), z = factor(kind), zz = z3)
  formula <- y ~ w | x | z + z2 + zz + z1:z2
  degrees <- function(suspect, ...) c_test(formula, d, suspect, ...)$parameter[["df"]]
  expect_equal(vapply(list(~z, ~z2, ~ z2:z1, ~ z + zz, "z3"), degrees, 0), c(4, 1, 1, 5, 1))
  expect_equal(degrees(~ z + x, absorb = ~firm), 5)
  expect_equal(
    c_test(formula, d, ~z2)$statistic,
    c_test(y ~ w | x | factor(kind) + z2 + zz + z1:z2, d, ~z2)$statistic
  )
})

test_that("c_test() refuses what it cannot test", {
  refused <- function(text, ..., case = related_case()) {
    expect_refusal_of(run_related(c_test, case, ...), text)
  }
  refused("must be given")
  refused("write it as endogenous", suspect = ~w)
  for (suspect in list(~1, 2, y ~ z1, character(), NA_character_, ~absent)) {
    refused("`suspect`", suspect = suspect)
  }
  refused("must identify", suspect = ~ z1 + z2 + z3)
  refused("cannot use clusters", suspect = ~z1, vcov = "classical", case = related_case(~firm))
  refused("cannot use clusters", suspect = ~z1, vcov = "HC1", case = related_case(~firm))
  refused("needs clusters", suspect = ~z1, vcov = "cluster")
  refused("needs the lags", suspect = ~z1, vcov = "HAC")
  refused("3 clusters", suspect = ~z1, case = related_case(~ I(firm %% 3)))
})

expect_literal_j <- function(design) {
  test <- on_design(leave_out_j_test, design, B = 9, seed = 3)
  observed <- literal_leave_out_j(design, design$y)
  expect_equal(test$statistic, c(J = observed$j))
  expect_equal(test$estimate, observed$b, ignore_attr = TRUE)
  expect_named(test$estimate, design$regressors)
  expect_draws(test, function(draw) {
    y <- design$x %*% observed$b + draw$weights * design$rw %*% observed$e
    literal_leave_out_j(design, y)$j
  })
  expect_equal(test$p.value, mean(test$draws >= test$statistic))
}

for_each_judge_design("J and each draw are literal", expect_literal_j)

test_that("J takes several regressors", {
  expect_literal_j(judge_design("day", weighted = TRUE, regressors = c("x", "x2")))
})

test_that("a judge with an effect of their own is found", {
  d <- transform(judge_cases(), y = y + 6 * (judge == 3))
  test <- leave_out_j_test(judge_formula, d, B = 99, seed = 1)
  expect_identical(test$p.value, 0)
  expect_match(test$rejection, "effect differs between people")
})

test_that("weak instruments get a note", {
  notes <- function(d) leave_out_j_test(judge_formula, d, B = 9, seed = 1)$notes
  expect_null(notes(judge_cases()))
  expect_match(notes(transform(judge_cases(), x = sin(seq_along(x)^2))), "instruments are weak")
})

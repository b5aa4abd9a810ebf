test_that("each sector's estimate is IV by its shares, and the weighted sum is 2SLS", {
  design <- sector_design()
  d <- design$d
  exposure <- colSums(design$shares * d$size)
  centred <- design$shocks[, 1] - stats::weighted.mean(design$shocks[, 1], exposure)
  for (given in c(TRUE, FALSE)) {
    case <- sector_case(given, "z1")
    weights <- rotemberg_weights(case$fit)
    on_x <- colSums(design$shares * sqrt(d$size) * drop(case$x))
    expect_equal(weights$shock, centred)
    expect_equal(weights$weight, centred * on_x / sum(centred * on_x))
    expect_equal(sum(weights$weight * weights$estimate), coef(case$fit)[["x"]])
  }
  d$own <- design$shares[, 7]
  alone <- iv_fit(y ~ w + total | x | own, d, weights = size, absorb = ~kind)
  expect_equal(weights$estimate[7], coef(alone)[["x"]])
  stage <- first_stage(case$fit)$x
  expect_equal(attr(rotemberg_weights(stage), "estimate"), coef(stage)["z1"])
})

test_that("an instrument with another origin keeps its weights, and an empty sector has none", {
  design <- sector_design()
  weights <- function(model) {
    rotemberg_weights(iv_fit(model, design$d, shift_share = cbind(design$shares, 0)))
  }
  plain <- weights(y ~ w | x | z1)
  expect_equal(plain$shock, c(design$shocks[, 1], 0))
  expect_equal(weights(y ~ w | x | scale(z1))$weight, plain$weight)
  expect_identical(c(plain$weight[41], plain$estimate[41]), c(0, NA))
})

test_that("the weights print, plot and refuse other fits", {
  weights <- rotemberg_weights(sector_case(TRUE, "z1")$fit)
  expect_output(print(weights), "10 largest of 40 weights")
  expect_identical(class(head(weights)), "data.frame")
  expect_output(print(replace(weights, "weight", NULL)), "sector +shock +estimate")
  withr::local_pdf(NULL)
  expect_identical(plot(weights)$sector[1], which.max(abs(weights$weight)))
  expect_refusal_of(rotemberg_weights(sector_case(TRUE)$fit), "exactly one instrument")
  expect_refusal_of(rotemberg_weights(iv_fit(mpg ~ wt, mtcars)), "needs the sectors' shares")
  expect_refusal_of(rotemberg_weights(mtcars), "result of `iv_fit\\(\\)`")
})

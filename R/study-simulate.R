#' One data set from a study's design
#'
#' Returns the data of one replication of [rejection_rates()]. Use it to try out a test, or to find
#' out what lies behind a rejection rate.
#'
#' @inheritParams rejection_rates
#' @param ... The study's parameters, by name and one value each; see [rejection_rates()].
#' @param replication The number of the data set to return, within the study that has this `seed`.
#' @return A data frame with `n` rows. For the papers' instrumental-variable studies, whose models
#'   have no further intercept, its columns are `y`, `x` and the instruments `z1`, `z2` and so on.
#'   For `"series"` they are `y`, `x` and `z`, and for `"garch"` they are the returns `y1`, `y2` and
#'   so on.
#'
#' `"leniency"` has the outcome `y`, the treatment `x`, the numbers of the `judge`, `cell` and
#' `cluster`, any controls `w1`, `w2` and so on, and `prior`. The last is a binary covariate for
#' [leniency_checks()]. It is fixed before the assignment, and is more common among cases with a
#' high resistance to treatment.
#'
#' The attribute `seed` is the study's seed. To reproduce the p-values of that replication exactly,
#' run a test with the study's `B` and with the attribute `bootstrap_seed` as its `seed`.
#'
#' If `study` is a function of your own, the result is whatever it returned in that replication.
#' @examples
#' d <- simulate_design("jackknife", n = 100, K = 15, seed = 1)
#' model <- iv_matrices(d$y, d["x"], d[-(1:2)], intercept = FALSE)
#' jackknife_j_test(model, B = 199, seed = attr(d, "bootstrap_seed"))
#'
#' returns <- simulate_design("garch", design = 2, n = 2000, seed = 1)
#' common_garch_test(returns, B = 199, seed = 1)
#'
#' head(simulate_design("leniency", cluster_size = 3, unequal = 1, seed = 1))
#' @export
simulate_design <- function(study, ..., seed = NULL, replication = 1) {
  given <- list(...)
  own <- is_own_study(study, given)
  if (own) check_not_swallowed(study, c("seed", "replication"), environment())
  if (!own) study <- check_study(study)
  grid <- if (own) own_grid(study, given) else study_grid(study, given)
  for (name in names(given)) {
    rule <- if (own) "one value for one data set" else "one number for one data set"
    check_that(length(given[[name]]) == 1, name, rule, given[[name]])
  }
  design <- grid_rows(grid)[[1]]
  first <- check_whole(replication, "replication", 1, limits$draws)
  seed <- check_seed(seed)
  if (own) {
    return(own_sample(study, design, seed, first))
  }
  inputs <- c(list(study = study, seed = seed, first = first), design_inputs(design, study))
  output <- run_engine("study_data", inputs)
  data <- stats::setNames(as.data.frame(output$values), output$names)
  structure(data, seed = seed, bootstrap_seed = output$bootstrap_seed)
}

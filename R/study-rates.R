#' Rejection rates in the papers' simulation designs
#'
#' Simulates data from the design of one of the five papers, or from a judge design of our own, runs
#' the matching tests on each data set, and reports how often each rejects. The tests are the code
#' that you run on your own data. To study your own instruments instead, use [size_check()].
#'
#' @section The studies:
#' Each parameter is shown with its default.
#'
#' * `"jackknife"` (Wang 2020): `n = 100`, `K = 25`, `a = 8`, `rho = 0.5`. The size of
#'   [jackknife_j_test()] with `K` instruments, the first a constant. The second, scaled to length
#'   one, is w. Then y = x + u and x = `a` w + `rho` u + sqrt(1 - `rho`^2) v, where u is normal with
#'   standard deviation sqrt(`n`) |w|, and v is standard normal.
#' * `"many_instruments"` (Wang 2012): `n = 100`, `l = 30`, `r2 = 0.2`, `rho = 0.5`. The size of
#'   [ar_test()] and [sargan_test()] with `l` normal instruments of equal strength, a first-stage
#'   R-squared of `r2`, normal errors of correlation `rho` and a coefficient of zero.
#' * `"series"` (Wang 2021): `n = 100`, `degree = 10`. The size of the tests of [partial_lm()] with
#'   a polynomial basis, when y = z / sqrt(2 + z) + e, and x and z are independent and uniform
#'   between -1 and 1. The reference `naive` is the `percentile` test of `bootstrap = "naive"`.
#' * `"exogeneity"` (Doko Tchatoka 2014): `n = 300`, `lambda = 1`, `rho = 0`. Five normal
#'   instruments each have the coefficient `lambda`, and that of x is 2. The errors' correlation is
#'   `rho` / sqrt(1 + 2 `rho`^2), so the rates of [dwh_test()] are sizes at `rho = 0` and power
#'   elsewhere. The rows of `t` are the size of [pretest_t_test()] after each `pretest`, at `alpha`.
#' * `"pretest"`: the parameters, data and draws of `"exogeneity"`, and its rows of `t` alone, with
#'   `pretest_reference = "bootstrap"`. It needs `B` above zero.
#' * `"garch"` (Dovonon and Goncalves 2014): `design = 1`, `n = 1000`. [common_garch_test()] with
#'   all three bootstraps, on `n` periods. Designs 1 to 5 have 2, 2, 3, 3 and 3 assets, driven by 1,
#'   2, 2, 1 and 3 GARCH factors: 1, 3 and 4 give sizes, 2 and 5 power.
#' * `"leniency"`: a judge design; see its own section.
#'
#' The papers' three instrumental-variable designs have no intercept among the regressors. A rate
#' holds for its design only. The folder `system.file("replication", package = "econboot")` has a
#' script for each paper, and a page that sets the results beside the published ones.
#'
#' @section The judge design:
#' The study `"leniency"` is our own. Batches of cases go to the cells in turn. Each of a cell's
#' judges gets two batches, and the rest go by lot. A case has a resistance v, uniform between 0 and
#' 1, and x is one if v is below the judge's leniency. The error of y has a correlation of 0.6 with
#' the normal score of v, and each cell has a standard normal effect. The model is
#' `y ~ w1 + w2 + ... | cell | x ~ factor(judge)`, clustered by batch if a batch has several cases.
#'
#' | Parameter | Meaning |
#' |---|---|
#' | `n = 1200`, `cells = 20`, `judges = 4` | The cases, the cells, and the judges in each cell |
#' | `strength = 0.3` | Leniency is 0.5, give or take up to 0.1 by cell and up to this by judge |
#' | `cluster_size = 1` | The cases in a batch, which share half the variance of their errors |
#' | `span = 1` | The cells that a batch is dealt over; above one, clusters cross the cells |
#' | `controls = 0` | Controls with coefficient 5 and heavy tails, which skew the leverages |
#' | `hetero = 0` | The error's log spread runs from `-hetero` for the strictest judge to `hetero` |
#' | `unequal = 0` | A case's effect is 1 + `unequal` (v - 0.5) |
#' | `direct = 0` | The standard deviation of the judges' own effects on y |
#' | `distance = 0` | The null value less the true one; other values than zero give power |
#'
#' The statistics `Q` and `J` are those of [leave_out_ar_test()] and [leave_out_j_test()], and are
#' left out if `B` is zero. `t`, `t_corrected` and `t_ujive` are the forms of [leave_out_t_test()].
#' Those named `wald_` are the t-ratios of [iv_fit()] against the normal, with `"heterogeneous"`
#' errors, or for IJIVE with HC1 or clustered ones. Each one's true value is its estimator's formula
#' applied to the means of y and x given the judge. With `unequal` or `direct`, no value fits every
#' judge, so the rates of `Q` and `J` are no longer sizes. `F` is the leave-out F of
#' [iv_strength()] against a normal with mean 2.5: at the 5% level, its rate is how often the
#' instruments pass as strong.
#'
#' @section Long studies:
#' A replication depends on the seed, its design and its number alone. So a design's rates are the
#' same in any grid, with any number of threads or workers, and after any interruption.
#'
#' Replications run on threads, unless you set a plan of the future package, such as
#' `future::plan("cluster", workers = hosts)` or a Slurm plan of future.batchtools. Every worker
#' needs Java and this version of econboot. It receives your `options(java.parameters)`, and uses
#' `threads` threads or else the cores allotted to it. Java does not survive a fork, so under
#' `plan(multicore)` threads take the place of the workers.
#'
#' With `checkpoint`, the counts are saved whenever a piece of the work ends: about every second, or
#' less often if a scheduler is slow to start jobs. After an interrupt, a crash or the loss of a
#' worker, the same call carries on from there, and without `seed` it takes the file's. A file that
#' is damaged, or was written with other parameters, `reps`, `B`, `alpha` or `seed`, is refused and
#' left as it is. The file stays when the study is done, so the call then returns at once.
#'
#' @param study `"jackknife"`, `"many_instruments"`, `"series"`, `"exogeneity"`, `"pretest"`,
#'   `"garch"` or `"leniency"`.
#' @param ... The study's parameters, by name. Vectors make a grid of every combination.
#' @param reps The number of data sets for each design. With 1,000 a rate of 5% has a standard error
#'   of 0.7 points, and with 5,000 of 0.3.
#' @param B The number of draws in each bootstrap; zero gives the asymptotic tests alone. Choose it
#'   so that `alpha * (B + 1)` is a whole number.
#' @param alpha The level: a test rejects when its p-value is below it.
#' @param seed A whole number, which leaves R's generator alone. Without it one is drawn from R's
#'   generator, so that `set.seed()` works.
#' @param checkpoint The name of a file in which to save the work as it is done.
#' @inheritParams jackknife_j_test
#' @return A data frame with a row for each design, statistic and reference: the parameters;
#'   `statistic` and `reference`, as in a test's `table`; the `rate` of rejection and its Monte
#'   Carlo standard error `se`, as proportions; and `reps`, the number of data sets on which the
#'   test could be computed. `"exogeneity"` and `"pretest"` add `pretest`. The attributes `study`,
#'   `B`, `alpha` and `seed` record the call, and there is a [plot][plot.rejection_rates] method.
#' @seealso [simulate_design()] for the data of any one replication.
#' @examples
#' rates <- rejection_rates("many_instruments", l = c(10, 30, 50), reps = 200, B = 99, seed = 1)
#' subset(rates, statistic == "AR" & reference %in% c("chisq", "bootstrap"))
#' plot(rates)
#' @export
rejection_rates <- function(study, ..., reps = 1000,
                            B = 199, # nolint: object_name_linter.
                            alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                            checkpoint = NULL) {
  study <- check_study(study)
  grid <- study_grid(study, list(...))
  settings <- study_settings(reps, B, alpha, seed, threads, progress, checkpoint)
  check_that(settings$B > 0 || study != "pretest", "B", "above zero in the study \"pretest\"", B)
  designs <- lapply(asplit(as.matrix(grid), 1), function(row) list(parameters = as.double(row)))
  about <- c(list(study = study), lapply(grid, unique))
  counts <- run_study("study", list(study = study), designs, about, settings)
  design <- rep(seq_along(counts), vapply(counts, nrow, 0L))
  counts <- do.call(rbind, counts)
  rates <- cbind(grid[design, ], rate_columns(counts))
  if (study %in% c("exogeneity", "pretest")) {
    rates$pretest <- ifelse(counts$statistic == "t", counts$test, NA)
  }
  new_rates(rates, "rejection_rates", settings, study = study)
}

new_rates <- function(rates, class, settings, ...) {
  row.names(rates) <- NULL
  structure(
    rates,
    class = c(class, "data.frame"), ..., B = settings$B, alpha = settings$alpha,
    seed = settings$seed
  )
}

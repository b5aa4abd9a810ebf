#' Monte Carlo studies of size and power
#'
#' How often does a test reject in a given design? `rejection_rates()` simulates many data sets,
#' runs the tests on each, and reports their rejection rates. The design can be a function of your
#' own, a judge design, or one from the five papers whose bootstraps this package implements. The
#' tests run the same code as on real data. To simulate with your own instruments and controls, use
#' [size_check()] instead.
#'
#' @section A study of your own:
#' Give as `study` a function that simulates one sample, which may be any kind of object. It
#' receives one value of each argument in `...`, and those may be numbers, strings or logical
#' values. `tests` is a named list of functions of that sample, each of which returns one of the
#' following.
#'
#' | Result | Rows of the study |
#' |---|---|
#' | A test of this package, or [partial_lm()] | Every statistic and reference of its `table` |
#' | [iv_fit()] or [gmm_fit()] | The Wald test that each coefficient is zero |
#' | Any other `htest`, as from [t.test()] | Its p-value |
#' | One p-value, or several with names | Each of them |
#'
#' Do not call [set.seed()] in these functions, and do not give a test a `seed`. Each replication
#' has its own stream of R's L'Ecuyer-CMRG generator. Every test continues that stream from where
#' the sample left it, so adding a test changes no other rate. Your own generator is left as it was.
#'
#' If a function stops with an error or gives a p-value of `NA`, that replication is left out of the
#' test's rate. Errors and warnings are counted and reported once, and messages are not shown. Only
#' a lack of Java memory or a fault in the Java engine stops the study.
#'
#' Parallel workers receive the objects that your functions name, and attach the packages that they
#' use. They do not receive your options, or anything that is reached only through [get()] or as an
#' S3 method. A checkpoint is refused if the functions or those objects have changed. Under
#' `plan(multicore)` the replications run one after another, so use `plan(multisession)`.
#'
#' @section The built-in studies:
#' Each parameter is shown with its default.
#'
#' * `"jackknife"` (Wang 2020) gives the size of [jackknife_j_test()], with `n = 100`, `K = 25`,
#'   `a = 8` and `rho = 0.5`. There are `K` instruments, of which the first is a constant. The
#'   second, scaled to length one, is w. Then `y = x + u` and `x = a w + rho u + sqrt(1 - rho^2) v`,
#'   where u is normal with standard deviation `sqrt(n) |w|`, and v is standard normal.
#' * `"many_instruments"` (Wang 2012) gives the size of [ar_test()] and [sargan_test()], with
#'   `n = 100`, `l = 30`, `r2 = 0.2` and `rho = 0.5`. There are `l` normal instruments of equal
#'   strength, and the first-stage R-squared is `r2`. The errors are normal with correlation `rho`,
#'   and the coefficient is zero.
#' * `"series"` (Wang 2021) gives the size of the tests of [partial_lm()] with a polynomial basis,
#'   with `n = 100` and `degree = 10`. Here `y = z / sqrt(2 + z) + e`, and x and z are independent
#'   and uniform between -1 and 1. The rows labelled `naive` are the `percentile` test of
#'   `bootstrap = "naive"`.
#' * `"exogeneity"` (Doko Tchatoka 2014) studies [dwh_test()], with `n = 300`, `lambda = 1` and
#'   `rho = 0`. Five normal instruments each have the coefficient `lambda`, and the coefficient of x
#'   is 2. The errors' correlation is `rho / sqrt(1 + 2 rho^2)`, so the rates are sizes at `rho = 0`
#'   and power elsewhere. The rows for `t` give the size of [pretest_t_test()] after each `pretest`,
#'   at the level `alpha`.
#' * `"pretest"` has the parameters, data and draws of `"exogeneity"`, but gives only the rows for
#'   `t`, with `pretest_reference = "bootstrap"`. It needs `B` above zero.
#' * `"garch"` (Dovonon and Goncalves 2014) runs [common_garch_test()] with all three bootstraps,
#'   with `design = 1` and `n = 1000` periods. Designs 1 to 5 have 2, 2, 3, 3 and 3 assets, driven
#'   by 1, 2, 2, 1 and 3 GARCH factors. Designs 1, 3 and 4 give size, and designs 2 and 5 give
#'   power.
#' * `"leniency"` is a judge design, which the next section describes.
#'
#' The three studies from Wang's papers also take `distance`, which is zero by default and otherwise
#' gives power. For the Anderson-Rubin test and in `"series"`, it is the null value minus the true
#' coefficient. For a J test it is the direct effect of one instrument on y. In `"jackknife"` that
#' is the last instrument, or the constant if `K = 2`. In `"many_instruments"` it is the first, and
#' the Sargan tests have an outcome of their own, which is `y + distance * (x + z1)` in the data of
#' [simulate_design()]. Every distance uses the same random numbers.
#'
#' The papers' three instrumental-variable designs have no intercept among the regressors. A
#' rejection rate holds only for its own design. The folder
#' `system.file("replication", package = "econboot")` has a script for each paper, and a page that
#' compares our results with the published ones.
#'
#' @section The judge design:
#' The study `"leniency"` is our own. Cases arrive in batches, which go in turn to cells, such as
#' courts. Each judge in a cell gets two batches, and the rest are assigned at random. Every case
#' has a resistance to treatment v, uniform between 0 and 1, and x is one if v is below the judge's
#' leniency. The error of y has a correlation of 0.6 with the normal score of v, and each cell has a
#' standard normal effect. The model is `y ~ w1 + w2 + ... | cell | x ~ factor(judge)`, clustered by
#' batch if a batch has several cases.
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
#' The result has these statistics:
#'
#' * `Q` and `J` are those of [leave_out_ar_test()] and [leave_out_j_test()], and are left out if
#'   `B` is zero. With `unequal` or `direct`, no single coefficient fits every judge, so their rates
#'   are no longer sizes.
#' * `t`, `t_corrected` and `t_ujive` are the three forms of [leave_out_t_test()].
#' * Those that start with `wald_` are the t-ratios of [iv_fit()], compared with the normal
#'   distribution. They use `"heterogeneous"` standard errors or, for IJIVE, HC1 or clustered ones.
#' * `F` is the leave-out F of [iv_strength()], compared with a normal distribution with mean 2.5.
#'   At the 5% level, its rate is how often the instruments pass as strong.
#'
#' The true value for each t-ratio is what its estimator's formula gives when y and x are replaced
#' by their means given the judge.
#'
#' @section Long studies:
#' A replication depends only on the seed, its design and its number. The rates of a design are
#' therefore the same in any grid, with any number of threads or workers, and after any
#' interruption.
#'
#' Replications run on threads unless you set a plan of the future package, such as
#' `future::plan("cluster", workers = hosts)` or a Slurm plan of future.batchtools. Every worker
#' needs Java and this version of econboot. It receives your `options(java.parameters)`, and uses
#' `threads` threads or else the cores allotted to it. Java does not survive a fork, so under
#' `plan(multicore)` threads take the place of the workers.
#'
#' With `checkpoint`, the counts are saved whenever a piece of the work ends. That is about every
#' second, or less often if a scheduler is slow to start jobs. After an interrupt, a crash or the
#' loss of a worker, the same call carries on where it stopped, and without `seed` it uses the seed
#' in the file. A file that is damaged, or was written with other parameters or settings such as
#' `reps`, is refused and left as it is. The file remains when the study is done, so the same call
#' then returns at once.
#'
#' @param study `"jackknife"`, `"many_instruments"`, `"series"`, `"exogeneity"`, `"pretest"`,
#'   `"garch"` or `"leniency"`; or a function that simulates one sample.
#' @param ... The study's parameters, by name. Vectors make a grid of every combination.
#' @param reps The number of data sets for each design. With 1,000 a rate of 5% has a standard error
#'   of 0.7 points, and with 5,000 of 0.3.
#' @param B The number of draws in each bootstrap; zero gives the asymptotic tests alone. Choose it
#'   so that `alpha * (B + 1)` is a whole number. In a study of your own, give `B` to each test.
#' @param alpha One or more levels: a test rejects when its p-value is below the level.
#' @param seed A whole number that makes the study reproducible, without touching R's random number
#'   generator. By default one is drawn from that generator, so `set.seed()` works too.
#' @param checkpoint The name of a file in which to save the work as it is done.
#' @param tests For a study of your own, a named list of functions of the sample.
#' @param keep Whether to keep every p-value, for the [plots][plot.rejection_rates] that need them.
#' @inheritParams jackknife_j_test
#' @return A data frame with a row for each design, statistic and reference distribution. Its
#'   columns are the parameters, `statistic` and `reference` as in a test's `table`, the rejection
#'   `rate` and its Monte Carlo standard error `se` as proportions, and `reps`, the number of data
#'   sets on which the test could be computed. `"exogeneity"` and `"pretest"` add the column
#'   `pretest`, a study of your own adds `test`, and several levels add `alpha`. The attributes
#'   `study`, `B`, `alpha` and `seed` record the call. There are methods for
#'   [plot()][plot.rejection_rates], [rbind()][rbind.rejection_rates] and
#'   [tidy()][rbind.rejection_rates].
#'
#' With `keep = TRUE`, the attribute `p.values` is a data frame with a row for each p-value and its
#' `replication`. If your own functions gave errors or warnings, the attribute `problems` has their
#' `count` for each design and test, with the first `message` and its `replication`. In it, a `test`
#' of `NA` stands for the function that simulates the sample.
#' @seealso [simulate_design()] for the data of any one replication.
#' @examples
#' rates <- rejection_rates("many_instruments", l = c(10, 30, 50), reps = 200, B = 99, seed = 1)
#' subset(rates, statistic == "AR" & reference %in% c("chisq", "bootstrap"))
#' plot(rates)
#'
#' # A design of your own: the size and power of two tests under skewed errors.
#' skewed <- function(n, shift) rexp(n) - 1 + shift
#' tests <- list(t = t.test, sign = function(y) binom.test(sum(y > log(2) - 1), length(y)))
#' rejection_rates(skewed, n = 20, shift = c(0, 0.5), tests = tests, reps = 200, seed = 1)
#' @export
rejection_rates <- function(study, ..., reps = 1000,
                            B = 199, # nolint: object_name_linter.
                            alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                            checkpoint = NULL, tests = NULL, keep = FALSE) {
  given <- list(...)
  own <- is_own_study(study, given)
  if (own) {
    check_not_swallowed(study, names(formals(rejection_rates))[-(1:2)], environment())
    check_that(missing(B), "B", "given to each of the `tests` in a study of your own", B)
    check_own_tests(tests)
  } else {
    study <- check_study(study)
    check_that(is.null(tests), "tests", "NULL unless `study` is a function of your own", tests)
  }
  grid <- if (own) own_grid(study, given) else study_grid(study, given)
  alpha <- check_study_levels(alpha)
  check_flag(keep, "keep")
  settings <- study_settings(reps, B, alpha[1], seed, threads, progress, checkpoint)
  settings[c("alpha", "keep")] <- list(alpha, keep)
  if (own) own_rates(study, tests, grid, settings) else engine_rates(study, grid, settings)
}

check_study_levels <- function(alpha) {
  if (!is.numeric(alpha) || length(alpha) == 0) check_probability(alpha, "alpha")
  unique(vapply(unname(alpha), check_probability, 0, "alpha"))
}

engine_rates <- function(study, grid, settings) {
  rule <- "above zero in the study \"pretest\""
  check_that(settings$B > 0 || study != "pretest", "B", rule, as.double(settings$B))
  designs <- lapply(grid_rows(grid), design_inputs, study)
  about <- c(list(study = study), lapply(grid, unique))
  by_level <- study %in% studies_with_pretests
  state <- run_engine_study("study", list(study = study), designs, about, settings, by_level)
  counts <- all_counts(state)
  rates <- cbind(grid[counts$design, ], rate_columns(counts, settings$alpha))
  if (by_level) rates$pretest <- ifelse(counts$statistic == "t", counts$test, NA)
  new_rates(
    rates, "rejection_rates", settings,
    study = study, p.values = kept_p_values(state, counts, rates, by_level)
  )
}

new_rates <- function(rates, class, settings, ...) {
  row.names(rates) <- NULL
  structure(
    rates,
    class = c(class, "data.frame"), ..., B = settings$B, alpha = settings$alpha,
    seed = settings$seed
  )
}

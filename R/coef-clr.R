#' Conditional likelihood ratio test
#'
#' Tests a value of one endogenous regressor's coefficient, however weak the instruments are
#' (Moreira 2003). With homoskedastic errors it is the test to choose among those that survive weak
#' instruments: it has the power of [k_test()] when they are strong, without its blind spot.
#'
#' `LR` is the statistic of [ar_test()] at `beta0` less its minimum, which is at LIML. Its
#' distribution depends on the strength of the instruments, so both references are conditional on
#' Moreira's measure of that, T'T, which the result reports as its `parameter`. The reference
#' `conditional` is the limiting distribution given T'T, computed by quadrature; with one instrument
#' it is chi-squared.
#'
#' `LR` is also a function of T'T and the statistics AR and K. A bootstrap draw takes `rows` as in
#' [k_test()], computes AR and K again, and keeps T'T at its observed value.
#'
#' With `bootstrap = "wild"`, `LR` is the same function of the robust AR and K of [k_test()] and of
#' `rk`, the robust measure of strength that takes the place of T'T (Kleibergen 2005). A draw
#' changes AR and K as it does there, and keeps `rk`. That bootstrap is our own.
#'
#' @section When it is valid:
#' The instruments must be valid. The residual bootstrap and its `conditional` need independent,
#' homoskedastic errors, and can otherwise reject two to four times too often. In theory that
#' `conditional` also needs the instruments to be few, or strong as a group; prefer the bootstrap
#' when they are many and weak.
#'
#' The robust statistic allows heteroskedasticity, clusters and `hac`. It needs few instruments, and
#' more than two clusters for each; with many use [jackknife_ar_test()] or [leave_out_ar_test()].
#' With few clusters the score form's `conditional` hardly ever rejects, and the bootstrap restores
#' its size. The Wald form then rejects several times too often, even with the bootstrap: use it
#' only to match Stata. The printout warns of both. With few two-way clusters the variance is often
#' indefinite, and the test is refused; [k_test()] needs a smaller one.
#'
#' The homoskedastic confidence set always holds LIML. Unlike that of [ar_test()] it is never empty,
#' so it gives no warning of invalid instruments.
#'
#' Simulated size and power are in `README.md` and `dependence.md` of
#' `system.file("simulations", package = "econboot")`.
#'
#' @inheritParams ar_test
#' @param beta0 The coefficient under the null.
#' @return An [econboot_test] with draws `LR`. [confint()][confint.econboot_test] gives its
#'   confidence set.
#' @references
#' Kleibergen, F. (2005). Testing parameters in GMM without assuming that they are identified.
#' *Econometrica* 73, 1103-1123.
#'
#' Moreira, M. J. (2003). A conditional likelihood ratio test for structural models. *Econometrica*
#' 71, 1027-1048.
#' @examplesIf requireNamespace("AER", quietly = TRUE)
#' data("PSID1976", package = "AER")
#' test <- clr_test(
#'   log(wage) ~ experience + I(experience^2) | education | meducation + feducation,
#'   data = PSID1976, subset = participation == "yes", seed = 1
#' )
#' summary(test)
#' confint(test, reference = "conditional")
#' plot(test, "p.value")
#' @export
clr_test <- function(model, data = NULL, beta0 = 0,
                     B = 999, # nolint: object_name_linter.
                     alpha = 0.05, seed = NULL, threads = NULL, progress = interactive(),
                     subset, weights, na.action, cluster, # nolint: object_name_linter.
                     absorb = NULL, hac = NULL, bootstrap = NULL, wild_weights = "rademacher",
                     form = "score") {
  settings <- bootstrap_settings(B, alpha, seed, threads, progress)
  model <- resolve_model(environment(), parent.frame())
  beta0 <- check_null_value(beta0, model)
  wild <- is_wild(bootstrap, !missing(wild_weights), model)
  form <- form_options(form, wild)
  if (wild) {
    return(wild_coefficient_test(
      "clr", "conditional likelihood ratio test", model, beta0, wild_weights, form, settings,
      function(output) c(rk = output$strength)
    ))
  }
  options <- list(beta0 = unname(beta0))
  output <- run_coefficient_test("clr", model, options, settings, settings$B > 0)
  new_coefficient_test(
    "clr_test", output, settings, model, "Conditional likelihood ratio test", beta0,
    list(fields = "rows"),
    options = options, parameter = c("T'T" = output$strength)
  )
}

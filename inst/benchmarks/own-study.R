# A study of the user's own beside a plain loop over the same generator and tests, on one thread.
# The cheaper a test is, the more the study's own work shows.
benchmark_own_study <- function() {
  generator <- function(n) {
    z <- matrix(rnorm(3 * n), n, dimnames = list(NULL, c("z1", "z2", "z3")))
    u <- rexp(n) - 1
    data.frame(y = u, x = 0.3 * rowSums(z) + u + rnorm(n), z)
  }
  model <- y ~ x | z1 + z2 + z3
  cases <- list(
    "AR and Sargan, 199 draws" = list(reps = 100, tests = list(
      ar = function(d) econboot::ar_test(model, d, B = 199),
      sargan = function(d) econboot::sargan_test(model, d, B = 199)
    )),
    "lm() and its t-test" = list(reps = 1000, tests = list(
      t = function(d) c(x = summary(lm(y ~ z1, d))$coefficients[2, 4])
    ))
  )
  old <- options(econboot.threads = 1)
  on.exit(options(old))
  times <- vapply(cases, function(case) {
    p_value <- function(test, d) if (is.list(result <- test(d))) result$p.value else result
    replication <- function() vapply(case$tests, p_value, 0, generator(100)) < 0.05
    warm_seconds(rounds = 9, list(
      loop = function() replicate(case$reps, replication()),
      study = function() {
        econboot::rejection_rates(generator, n = 100, tests = case$tests, reps = case$reps)
      }
    ))
  }, c(loop = 0, study = 0))
  show_table("A study of the user's own, in seconds (at most 1.2 times the loop)", data.frame(
    tests = names(cases), t(times), ratio = times["study", ] / times["loop", ]
  ))
}

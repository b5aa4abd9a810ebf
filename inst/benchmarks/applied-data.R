# The data of applied-models.R: the public files where given, or else data of the same shape.

# Each day has three shifts, and each shift one of eight judges.
bail_cases <- function(path = NULL) {
  if (!is.null(path)) {
    return(utils::read.csv(path))
  }
  set.seed(1)
  n <- 331971
  shift <- sample(3 * 2350, n, TRUE)
  judge <- sample(8, 3 * 2350, TRUE)[shift]
  race <- sample(3, n, TRUE, c(0.55, 0.3, 0.15))
  risk <- stats::rnorm(n)
  jailed <- as.integer(risk + 0.03 * judge + stats::rnorm(n) > 0.4)
  data.frame(
    guilt = as.integer(0.3 * jailed + 0.5 * risk + stats::rnorm(n) > 0), jail3 = jailed,
    judge_pre = judge, black = as.integer(race == 1), white = as.integer(race == 2),
    bailDate = format(as.Date("2006-09-13") + (shift - 1) %/% 3)
  )
}

bail_formula <- guilt ~ black + white | bailDate | jail3 ~ factor(judge_pre)

# Three random factors, with a tenth and a hundredth as many levels as rows, and with 50.
three_factors <- function(n) {
  set.seed(1)
  d <- data.frame(lapply(c(a = n / 10, b = n / 100, c = 50), sample, n, TRUE))
  effects <- stats::rnorm(n / 10)[d$a] + stats::rnorm(n / 100)[d$b] + stats::rnorm(50)[d$c]
  error <- stats::rnorm(n)
  d$z1 <- stats::rnorm(n) + 0.3 * effects
  d$z2 <- stats::rnorm(n)
  d$x <- 0.5 * d$z1 + 0.3 * d$z2 + effects + 0.5 * error + stats::rnorm(n)
  d$y <- d$x + effects + error
  d
}

factors_formula <- y ~ 1 | a + b + c | x ~ z1 + z2

# 100,000 rows with ten instruments, in time order and in a panel of 1,000 firms and 100 years.
dependent_rows <- function(n = 1e5) {
  set.seed(1)
  z <- matrix(stats::rnorm(10 * n), n, dimnames = list(NULL, paste0("z", 1:10)))
  error <- stats::rnorm(n)
  x <- 0.02 * rowSums(z) + 0.5 * error + stats::rnorm(n)
  data.frame(
    y = x + error, x, w = stats::rnorm(n), z, firm = rep(seq_len(n / 100), each = 100),
    year = 1:100, time = seq_len(n)
  )
}

dependent_formula <- y ~ w | x ~ z1 + z2 + z3 + z4 + z5 + z6 + z7 + z8 + z9 + z10

# A panel with both effects, whose units lie in larger groups, and with a shock for each group.
grouped_panel <- function(units, periods, groups, rows = units * periods) {
  set.seed(1)
  d <- data.frame(unit = rep(seq_len(units), each = ceiling(rows / units))[seq_len(rows)])
  d$period <- rep_len(seq_len(periods), rows)
  d$group <- rep_len(seq_len(groups), units)[d$unit]
  shared <- function() stats::rnorm(groups * periods)[(d$group - 1) * periods + d$period]
  error <- stats::rnorm(rows) + 0.3 * shared()
  for (name in c("w", "z1", "z2", "z3")) d[[name]] <- stats::rnorm(rows) + 0.5 * shared()
  d$x <- 0.2 * d$z1 + 0.1 * d$z2 + 0.1 * d$z3 + 0.5 * error + stats::rnorm(rows)
  d$y <- d$x + d$w + stats::rnorm(units)[d$unit] + error
  d
}

panel_formula <- y ~ w | unit + period | x ~ z1

# Each case's instrument is how often its judge jailed the others, given their days.
with_leniency <- function(cases) {
  jailed <- cases$jail3 - stats::ave(cases$jail3, cases$bailDate)
  cases$leniency <- stats::ave(jailed, cases$judge_pre, FUN = function(own) {
    (sum(own) - own) / (length(own) - 1)
  })
  cases
}

leniency_formula <- guilt ~ black + white | bailDate | jail3 ~ leniency

# Two random factors, with a tenth as many levels as rows and with 1,000.
two_factors <- function(n) {
  set.seed(1)
  d <- data.frame(a = sample(n / 10, n, TRUE), b = sample(1000, n, TRUE), z1 = stats::rnorm(n))
  error <- stats::rnorm(n)
  effects <- stats::rnorm(n / 10)[d$a] + stats::rnorm(1000)[d$b]
  d$x <- 0.5 * d$z1 + effects + 0.5 * error + stats::rnorm(n)
  d$y <- d$x + effects + error
  d
}

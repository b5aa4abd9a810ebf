# Size and power under `conley` and `shift_share`, as Markdown tables.
# space.md describes the designs.
#
# Usage: Rscript space.R [--quick] [conley] [shift_share]

library(econboot)
options(econboot.threads = 1)

arguments <- commandArgs(trailingOnly = TRUE)
runs <- if ("--quick" %in% arguments) 10 else 400
# With this many draws, a pivotal statistic has p < 0.05 in exactly 5% of samples.
draws <- 199

# The true coefficient is zero, and the second value of each test is the false null.
wrong <- 0.25

outside <- function(set) {
  vapply(c(0, wrong), function(value) !any(set[, 1] <= value & value <= set[, 2]), NA)
}

# The tests that apply to a fit, each at both null values. A test that is refused counts as NA.
rejections <- function(fit, signs = FALSE) {
  answer <- function(applies, rejects) {
    if (applies) tryCatch(rejects, econboot_input_error = function(e) c(NA, NA)) else c(NA, NA)
  }
  inverted <- function(test, ...) outside(confint(test(fit, ...)))
  signed <- function(value) ar_test(fit, beta0 = value, B = draws)$p.value < 0.05
  alone <- length(fit$endogenous) == 1
  several <- alone && fit$sizes[["instruments"]] > 1
  ar <- answer(TRUE, inverted(ar_test, B = 0, parm = if (!alone) "x"))
  rbind(
    HC1 = outside(confint(iv_fit(fit, vcov = "HC1"), "x")), t = outside(confint(fit, "x")), AR = ar,
    Signs = answer(alone && signs, vapply(c(0, wrong), signed, NA)),
    K = answer(several, inverted(k_test)), CLR = answer(several, inverted(clr_test)),
    J = answer(several, c(hansen_test(fit)$p.value < 0.05, NA)),
    Refused = c(is.na(ar[1]), NA)
  )
}

# `noise()` draws one variable, and `z` has the instruments.
sample_of <- function(z, noise, slope) {
  u <- noise()
  regressor <- function(fitted) slope * fitted + 0.6 * u + 0.8 * noise()
  d <- list(y = u, x = regressor(rowMeans(z) * sqrt(ncol(z))), z = z)
  if (ncol(z) > 1) d$x2 <- regressor((z[, 1] - z[, 2]) / sqrt(2))
  d
}

one_regressor <- y ~ 1 | x | z
two_regressors <- y ~ 1 | x + x2 | z

conley_design <- function(range, cutoff, kernel = "uniform", instruments = 1, slope = 1,
                          model = one_regressor) {
  function() {
    lat <- runif(500, -4.5, 4.5)
    lon <- runif(500, -4.5, 4.5)
    root <- chol(exp(-111 * as.matrix(stats::dist(cbind(lat, lon))) / max(range, 1e-9)))
    noise <- function() drop(rnorm(500) %*% root)
    function() {
      d <- sample_of(replicate(instruments, noise()), noise, slope)
      places <- list(cutoff, lat = lat, lon = lon, kernel = kernel)
      rejections(iv_fit(model, d, conley = places))
    }
  }
}

shift_share_design <- function(sectors, given = TRUE, law = rnorm, together = 1, instruments = 1,
                               slope = 1, model = one_regressor) {
  function() {
    shares <- prop.table(matrix(rexp(600 * sectors)^4, 600) %*% diag(rexp(sectors)^0.5), 1)
    cluster <- ceiling(seq_len(sectors) / together)
    size <- sqrt(mean(rowSums(shares^2)))
    shock <- function(law) (law(sectors) + law(sectors)[cluster]) / sqrt(2) / size
    noise <- function() (drop(shares %*% shock(rnorm)) + rnorm(600)) / sqrt(2)
    function() {
      shocks <- replicate(instruments, shock(law))
      d <- sample_of(shares %*% shocks, noise, slope)
      own <- list(shares, shocks = if (given) shocks, cluster = cluster)
      rejections(iv_fit(model, d, shift_share = own), signs = given)
    }
  }
}

skewed <- function(count) (stats::rlnorm(count) - exp(0.5)) / sqrt(exp(2) - exp(1))

designs <- list(
  conley = list(
    "Independent, 100 km" = conley_design(0, 100),
    "Range 50, 100 km" = conley_design(50, 100),
    "Range 50, 200 km, Bartlett" = conley_design(50, 200, "bartlett"),
    "Range 50, 400 km" = conley_design(50, 400),
    "Range 150, 100 km" = conley_design(150, 100),
    "Range 150, 200 km" = conley_design(150, 200),
    "Range 25, 80 km, three instruments" = conley_design(25, 80, instruments = 3),
    "The same, weak" = conley_design(25, 80, instruments = 3, slope = 0.1),
    "The same, strong, with two regressors" =
      conley_design(25, 80, instruments = 3, model = two_regressors)
  ),
  shift_share = list(
    "150 given" = shift_share_design(150),
    "150 given, skewed" = shift_share_design(150, law = skewed),
    "150 given, in 30 clusters" = shift_share_design(150, together = 5),
    "15 given" = shift_share_design(15),
    "60 recovered" = shift_share_design(60, FALSE),
    "15 recovered" = shift_share_design(15, FALSE),
    "100 given, three instruments" = shift_share_design(100, instruments = 3),
    "The same, weak" = shift_share_design(100, instruments = 3, slope = 0.1),
    "The same, strong, with two regressors" =
      shift_share_design(100, instruments = 3, model = two_regressors)
  )
)

rates <- function(design) {
  set.seed(1)
  one <- design()
  found <- replicate(runs, suppressWarnings(one()))
  means <- 100 * apply(found, 1:2, mean, na.rm = TRUE)
  power <- ifelse(is.nan(means[, 2]), "", sprintf(" (%.0f)", means[, 2]))
  ifelse(is.nan(means[, 1]), "", paste0(sprintf("%.1f", means[, 1]), power))
}

chosen <- intersect(names(designs), arguments)
for (kind in if (length(chosen) > 0) chosen else names(designs)) {
  table <- t(vapply(designs[[kind]], rates, character(8)))
  table <- table[, colSums(table != "") > 0]
  lines <- rbind(c("Design", colnames(table)), "---", cbind(rownames(table), table))
  writeLines(c("", paste("|", apply(lines, 1, paste, collapse = " | "), "|")))
}

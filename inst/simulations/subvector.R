# Size and power of the robust subvector Anderson-Rubin test, and a trial of its search, as the
# Markdown tables of subvector.md.
#
# Usage: Rscript subvector.R [--quick]

library(econboot)
options(econboot.threads = 1)

quick <- "--quick" %in% commandArgs(trailingOnly = TRUE)
runs <- if (quick) 10 else 500
models <- if (quick) 6 else 200
rows <- 400

line <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")
heading <- function(...) {
  line(...)
  line(rep("---", length(c(...))))
}

# Columns of variance one. Each row shares a part with others, as the design says.
noise <- function(design, columns) {
  draw <- function(count = rows) matrix(rnorm(count * columns), count)
  if (is.null(design$mixing)) draw() else design$mixing %*% draw(ncol(design$mixing))
}

new_design <- function(mixing = NULL, ...) {
  list(mixing = if (!is.null(mixing)) mixing / sqrt(rowSums(mixing^2)), arguments = list(...))
}

# Both coefficients are zero. `strength` is that of the instruments of the one left free.
simulate_data <- function(design, strength) {
  shares <- design$arguments$shift_share
  z <- noise(if (is.null(shares)) design else list(mixing = shares), 4)
  e <- noise(design, 3)
  y <- e[, 1] * sqrt(0.2 + 0.8 * z[, 1]^2)
  data.frame(
    y = y, x = 0.3 * (z[, 1] + z[, 2]) + 0.5 * y + e[, 2],
    other = strength * (z[, 3] + z[, 4]) + 0.5 * y + e[, 3], z = z, layout
  )
}

rejections <- function(design, strength) {
  d <- simulate_data(design, strength)
  model <- y ~ 1 | x + other | z.1 + z.2 + z.3 + z.4
  # The fit only carries the dependence, so its own variance may be indefinite.
  fit <- suppressWarnings(do.call(iv_fit, c(list(model, d), design$arguments)))
  test <- ar_test(fit, bootstrap = "wild", parm = "x")
  set <- confint(test)
  c(
    size = test$p.value < 0.05, power = !any(set[, 1] <= 0.5 & 0.5 <= set[, 2]),
    unbounded = any(is.infinite(set)),
    homoskedastic = strength > 0.1 && ar_test(model, d, parm = "x")$p.value < 0.05
  )
}

set.seed(1)
layout <- data.frame(
  firm = rep(1:40, each = 10), period = 1:10, region = rep(1:20, each = 20), year = 1:20,
  lat = runif(rows, 0, 10), lon = runif(rows, 0, 10)
)
own <- diag(rows)
dummies <- function(labels) outer(labels, unique(labels), "==")
lags <- outer(seq_len(rows), seq_len(rows), "-")
carried <- (lags >= 0) * 0.5^abs(lags)
shares <- matrix(rexp(rows * 100)^3, rows)
shares <- shares / sqrt(rowSums(shares^2))
designs <- list(
  "Independent rows" = new_design(),
  "40 clusters" = new_design(cbind(own, dummies(layout$firm)), cluster = ~firm),
  "20 by 20 clusters" = new_design(
    cbind(own, dummies(layout$region), dummies(layout$year)), cluster = ~ region + year
  ),
  "One series, `hac = \"auto\"`" = new_design(carried, hac = "auto"),
  "40 series, 4 lags within each" = new_design(
    carried * tcrossprod(dummies(layout$firm)),
    hac = list(bandwidth = 5, time = ~period, unit = ~firm)
  ),
  "Places, `conley = 100`" = new_design(
    as.matrix(dist(layout[c("lat", "lon")])) < 0.45, conley = 100
  ),
  "Shares in 100 sectors" = new_design(cbind(own, shares), shift_share = shares)
)
heading("Design", "Other strong", "Other weak", "Unbounded sets", "Homoskedastic size")
for (k in seq_along(designs)) {
  set.seed(k)
  rates <- sapply(c(0.5, 0.03), function(strength) {
    100 * rowMeans(replicate(if (k <= 2) runs else 0.4 * runs, rejections(designs[[k]], strength)))
  })
  line(
    names(designs)[k], sprintf("%.1f (%.0f)", rates["size", ], rates["power", ]),
    paste(sprintf("%.0f", rates["unbounded", ]), collapse = ", "),
    sprintf("%.0f", rates["homoskedastic", 1])
  )
}
cat("\n")

# The least statistic on a grid of directions, by Gram-Schmidt on the scores of all at once.
least_on_grid <- function(columns, z, cluster) {
  size <- ncol(columns)
  grid <- if (size == 2) {
    angles <- seq(0, pi, length.out = 5000)
    cbind(cos(angles), sin(angles))
  } else {
    matrix(rnorm(20000 * size), ncol = size)
  }
  scores <- lapply(seq_len(ncol(z)), function(j) grid %*% t(rowsum(z[, j] * columns, cluster)))
  statistic <- 0
  for (j in seq_along(scores)) {
    unit <- scores[[j]] / sqrt(rowSums(scores[[j]]^2))
    statistic <- statistic + rowSums(unit)^2
    for (later in seq_along(scores)[-seq_len(j)]) {
      scores[[later]] <- scores[[later]] - rowSums(scores[[later]] * unit) * unit
    }
  }
  min(statistic)
}

# Few clusters, heavy tails, invalid and weak instruments all give the statistic many valleys.
excess_over_grid <- function(regressors) {
  n <- 120
  instruments <- regressors + sample(0:4, 1)
  cluster <- rep_len(seq_len(sample(c(instruments + 3, 20, 40), 1)), n)
  z <- matrix(rt(n * instruments, 5), n)
  u <- rt(n, 3) * exp(z[, 1] / 3) + rnorm(n)[cluster] + sample(c(0, 0.5), 1) * z[, 2]
  slopes <- rnorm(instruments * regressors) * rep(10^runif(regressors, -2, 1), each = instruments)
  x <- z %*% matrix(slopes, instruments) + u %o% rnorm(regressors) + rnorm(n * regressors)
  d <- data.frame(y = u, x = x, z = z, cluster = cluster)
  terms <- vapply(c("^x", "^z"), function(stem) {
    paste(grep(stem, names(d), value = TRUE), collapse = " + ")
  }, "")
  beta0 <- rnorm(1) * sample(c(0, 1, 100), 1)
  model <- stats::as.formula(paste("y ~ 1 |", terms[1], "|", terms[2]))
  test <- ar_test(model, d, beta0, parm = "x.1", cluster = ~cluster)
  columns <- qr.Q(qr(scale(cbind(u - beta0 * x[, 1], x[, -1]))))
  unname(test$statistic) - least_on_grid(columns, scale(z), cluster)
}

set.seed(5)
regressors <- rep_len(2:4, models)
above <- vapply(regressors, excess_over_grid, 0) > 1e-8
heading("Endogenous regressors", "Models", "Minimum above the grid's")
for (count in 2:4) line(count, sum(regressors == count), sum(above[regressors == count]))

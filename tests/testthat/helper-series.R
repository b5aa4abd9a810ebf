# Literal versions of the partially linear model, with n by n matrices.

series_data <- function(n = 80, seed = 1) {
  withr::local_seed(seed)
  d <- data.frame(z = runif(n, -1, 1), s = runif(n, -1, 1), g = gl(10, 1, n), size = rexp(n) + 0.2)
  d$x <- d$z^2 + rnorm(n)
  d$w <- d$x + d$s + rnorm(n)
  d$y <- 0.3 * d$x + sin(3 * d$z) + d$s * d$z + rnorm(n)
  d
}

# `m` removes the basis; all three arguments are already weighted.
literal_series <- function(y, x, m) {
  v <- m %*% x
  bread <- solve(crossprod(v))
  b <- drop(bread %*% crossprod(v, y))
  e <- drop(m %*% (y - x %*% b))
  variance <- bread * sum(e^2) / (round(sum(diag(m))) - ncol(x))
  list(b = b, v = v, e = e, bread = bread, variance = variance, se = sqrt(diag(variance)))
}

# b* and then its t-ratios.
literal_series_draw <- function(y, x, m, rows) {
  fit <- literal_series(y, x, m)
  naive <- is.null(rows$v_rows)
  factor <- if (naive) 1 else sqrt(length(y) / sum(diag(m)))
  drawn <- if (naive) x else x - fit$v + factor * centre(fit$v)[rows$v_rows, , drop = FALSE]
  curve <- y - x %*% fit$b - fit$e
  star <- literal_series(drawn %*% fit$b + curve + factor * centre(fit$e)[rows$e_rows], drawn, m)
  c(star$b, (star$b - fit$b) / star$se)
}

# Calls `check` with a way to fit the model and its weighted pieces, for each basis and storage.
for_each_series <- function(check) {
  cases <- list(
    list(y ~ x | z, ~ poly(z, 6), degree = 6),
    list(y ~ x + w | z + s, ~ poly(z, s, degree = 3), degree = 3),
    list(y ~ x + w | z + s, ~ splines::bs(z, 6) + splines::bs(s, 6), basis = "spline", df = 6),
    list(y ~ x | g + z * s, ~ g + z * s, basis = "given", n = 220),
    list(y ~ x + w | g, ~g, basis = "given", n = 220),
    list(y ~ x | 0 + z + s, ~ 0 + z + s, basis = "given")
  )
  for (case in cases) {
    d <- series_data(case$n %||% 80)
    options <- case[intersect(names(case), c("basis", "degree", "df"))]
    for (weights in list(NULL, d$size)) {
      root <- sqrt(weights %||% 1)
      run <- function(...) do.call(partial_lm, c(case[1], list(d, weights = weights, ...), options))
      x <- root * as.matrix(d[all.vars(case[[1]][[3]][[2]])])
      check(run, root * d$y, x, diag(nrow(d)) - hat_matrix(root * model.matrix(case[[2]], d)))
    }
  }
}

# The design of Wang (2021).
simulated_series <- function(n = 100, beta = 0) {
  d <- list2DF(list(z = runif(n, -1, 1), x = runif(n, -1, 1)))
  d$y <- beta * d$x + d$z / sqrt(2 + d$z) + rnorm(n)
  d
}

# The curve is faint in y and strong in x, whose coefficient is zero.
confounded_data <- function(seed = 1) {
  withr::local_seed(seed)
  z <- runif(200, -1, 1)
  data.frame(z, x = sin(6 * z) + rnorm(200) / 2, y = 0.4 * sin(6 * z) + rnorm(200))
}

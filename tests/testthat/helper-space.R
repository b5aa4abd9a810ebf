# Literal versions of the variances across places and through shared sectors.

# Between all pairs of places, with fixest's constants.
kilometres <- function(lat, lon, distance = "triangular") {
  lat <- lat * pi / 180
  north <- abs(outer(lat, lat, "-"))
  east <- abs(outer(lon, lon, "-")) * pi / 180
  east <- ifelse(east < 3.14159, east, 6.28318 - east)
  if (distance == "triangular") {
    return(111 * 180 / 3.14159 * sqrt(north^2 + (east * cos(outer(lat, lat, "+") / 2))^2))
  }
  12752 * asin(pmin(sqrt(sin(north / 2)^2 + outer(cos(lat), cos(lat)) * sin(east / 2)^2), 1))
}

# The panel of related_data() at 150 places on both sides of the dateline.
placed_data <- function() {
  d <- related_data()
  withr::local_seed(2)
  place <- sample(150, nrow(d), TRUE)
  d$lat <- runif(150, 50, 60)[place]
  d$lon <- (runif(150, 170, 190)[place] + 180) %% 360 - 180
  d
}

conley_case <- function(kernel = "uniform", distance = "triangular", d = placed_data(), ...) {
  case <- related_case(d = d, ...)
  apart <- kilometres(d$lat, d$lon, distance)
  case$omega <- if (kernel == "uniform") 1 * (apart <= 110) else pmax(1 - apart / 110, 0)
  case$arguments$conley <- list(cutoff = 110, kernel = kernel, distance = distance)
  case
}

# 200 rows with shares in 40 sectors of 20 clusters, which do not sum to one.
sector_design <- function(sectors = 40, rows = 200) {
  withr::local_seed(3)
  shares <- matrix(rexp(rows * sectors) * (runif(rows * sectors) < 0.3), rows) / 10
  shocks <- matrix(rnorm(3 * sectors, 1), sectors)
  d <- data.frame(z = shares %*% shocks, w = rnorm(rows), total = rowSums(shares))
  names(d)[1:3] <- c("z1", "z2", "z3")
  u <- drop(shares %*% rnorm(sectors)) + rnorm(rows) / 3
  d$x <- d$z1 + d$z2 / 2 + u / 2 + rnorm(rows) / 3
  d$x2 <- d$z3 - d$z2 + rnorm(rows) / 3
  d$y <- d$x - d$w + u
  d[c("size", "kind")] <- list(runif(rows, 0.5, 2), sample(5, rows, TRUE))
  list(d = d, shares = shares, shocks = shocks, cluster = sample(rep_len(20:1, sectors)))
}

# The weighted and partialled variables of `y ~ w + total | x | z`, with `kind` absorbed, and
# `scores(u)`: a row for each cluster of sectors, and a column for each instrument.
sector_case <- function(given, z = c("z1", "z2", "z3"), x = "x", design = sector_design()) {
  d <- design$d
  root <- sqrt(d$size)
  controls <- root * stats::model.matrix(~ w + total + factor(kind), d)
  case <- lapply(list(y = "y", x = x, z = z), function(names) {
    left_by(controls, root * as.matrix(d[names]))
  })
  shocks <- design$shocks[, seq_along(z), drop = FALSE]
  exposure <- colSums(design$shares * d$size)
  used <- if (given) {
    sweep(shocks, 2, colSums(exposure * shocks) / sum(exposure))
  } else {
    qr.coef(qr(root * design$shares), case$z)
  }
  parts <- vapply(list(x, z), paste, "", collapse = " + ")
  c(case, list(
    scores = function(u) rowsum(used * colSums(root * design$shares * drop(u)), design$cluster),
    fit = iv_fit(
      stats::as.formula(sprintf("y ~ w + total | %s | %s", parts[1], parts[2])), d,
      weights = d$size, absorb = ~kind,
      shift_share = list(design$shares, shocks = if (given) shocks, cluster = design$cluster)
    )
  ))
}

# The China shock of Autor, Dorn and Hanson (2013), from Kolesar's package ShiftShareSE.
china_shock <- function() {
  testthat::skip_if_not_installed("Matrix")
  d <- reference_data("adh.csv.xz")
  entries <- reference_data("adh_shares.csv.xz")
  shares <- Matrix::sparseMatrix(entries$row, entries$sector, x = entries$share)
  d$total <- Matrix::rowSums(shares)
  sectors <- reference_data("adh_sectors.csv.xz")
  controls <- c("t2", grep("^l_", names(d), value = TRUE), "factor(division)")
  model <- function(...) {
    terms <- paste(c(controls, ...), collapse = "+")
    stats::as.formula(sprintf("d_sh_empl ~ %s | shock | IV", terms))
  }
  list(d = d, shares = shares, shocks = sectors$shock, cluster = sectors$sic %/% 10, model = model)
}

standard_errors <- function(fit) sqrt(diag(stats::vcov(fit)))

# The speed baseline for the leave-out tests; see baseline-wild.R. A = H - Mw T Mw is never formed.
# Each maker gives T and the rescaling as functions of a vector, and `inner`, which is Qw'T Qw.

leave_rows_out <- function(q, controls) {
  qw <- q[, seq_len(controls)]
  own <- rowSums(qw^2)
  excluded <- rowSums(q^2) - own
  diagonal <- settle(0 * own, function(values) {
    others <- rowSums((qw %*% crossprod(qw, values * qw)) * qw) - own^2 * values
    (excluded - others) / (1 - own)^2
  })
  list(
    times = function(v) diagonal * v, rescaled = function(v) v / sqrt(1 - own),
    inner = crossprod(qw, diagonal * qw)
  )
}

# In a cluster's own rows of q, its block of T is n D n'. Here n is I with m added to the controls'
# rows, and D is I but for the controls, where it is minus the other clusters' part of `inner`.
leave_clusters_out <- function(q, controls, codes) {
  members <- split(seq_len(nrow(q)), codes)
  first <- seq_len(controls)
  pieces <- lapply(members, function(rows) {
    basis <- q[rows, , drop = FALSE]
    gram <- crossprod(basis[, first, drop = FALSE], basis)
    list(basis = basis, gram = gram, m = solve(diag(controls) - gram[, first], gram))
  })
  own_part <- function(piece, others) {
    tcrossprod(piece$m[, -first]) - piece$m[, first] %*% tcrossprod(others, piece$m[, first])
  }
  owns <- settle(array(0, c(controls, controls, length(pieces))), function(owns) {
    inner <- rowSums(owns, dims = 2)
    vapply(seq_along(pieces), function(g) own_part(pieces[[g]], inner - owns[, , g]), inner)
  })
  inner <- rowSums(owns, dims = 2)
  by_cluster <- function(action) {
    function(v) {
      for (g in seq_along(pieces)) v[members[[g]]] <- action(pieces[[g]], v[members[[g]]], g)
      v
    }
  }
  times <- function(piece, v, g) {
    sums <- crossprod(piece$basis, v)
    middle <- sums + crossprod(piece$m, sums[first])
    middle[first] <- (owns[, , g] - inner) %*% middle[first]
    middle[first] <- middle[first] + piece$m %*% middle
    piece$basis %*% middle
  }
  rescaled <- function(piece, v, g) {
    parts <- eigen(piece$gram[, first], symmetric = TRUE)
    root <- sqrt(1 - parts$values)
    turned <- piece$basis[, first, drop = FALSE] %*% parts$vectors
    v + turned %*% (crossprod(turned, v) / (root * (1 + root)))
  }
  list(times = by_cluster(times), rescaled = by_cluster(rescaled), inner = inner)
}

# Repeats a step until it changes nothing. That takes a few, unless some leverages are high.
settle <- function(values, step) {
  for (round in 1:100) {
    last <- values
    values <- step(last)
    if (max(abs(values - last)) <= 1e-11 * max(abs(values))) {
      return(values)
    }
  }
  stop("The baseline's leave-out matrix did not converge.", call. = FALSE)
}

leave_out_matrix <- function(z, w, clusters) {
  q <- orthonormal(cbind(w, z))
  k <- ncol(w)
  own <- if (length(clusters) > 0) leave_clusters_out(q, k, clusters[[1]]) else leave_rows_out(q, k)
  partialled <- function(v) residuals_on(v, q, k)
  # A function from signs to e'A e, e'Pw e and the products with `further`, for errors e.
  forms <- function(e, further = NULL) {
    image <- own$times(e)
    terms <- by_unit(cbind(cbind(q, further) * e, q[, seq_len(k)] * image), clusters)
    function(size) {
      sums <- crossprod(terms, signs(nrow(terms), size))
      rows <- function(which) sums[which, , drop = FALSE]
      fitted <- rows(seq_len(k))
      cross <- own$inner %*% fitted - 2 * rows(nrow(sums) - k + seq_len(k))
      list(
        leave_out = colSums(rows((k + 1):ncol(q))^2) - sum(e * image) - colSums(fitted * cross),
        in_controls = colSums(fitted^2), further = rows(-seq_len(ncol(q)))
      )
    }
  }
  list(
    partialled = partialled, rescaled = own$rescaled, forms = forms,
    times = function(v) v - residuals_on(v, q) - partialled(own$times(v)),
    units = NROW(by_unit(w[, 1], clusters))
  )
}

leave_out_ar <- function(y, x, z, w, clusters, draws) {
  a <- leave_out_matrix(z, w, clusters)
  u <- a$partialled(y)
  forms <- a$forms(a$rescaled(u))
  batch <- function(size) forms(size)$leave_out
  share_above(draw_in_batches(draws, a$units, batch), sum(u * a$times(u)))
}

leave_out_j <- function(y, x, z, w, clusters, draws) {
  a <- leave_out_matrix(z, w, clusters)
  m <- length(y) - ncol(w)
  y <- a$partialled(y)
  x <- a$partialled(x)
  ax <- a$times(x)
  fit <- function(yay, xay, yy, xy) {
    parts <- list(explained = rbind(yay, xay, sum(x * ax)), residual = rbind(yy, xy, sum(x^2)))
    least <- k_class(parts, 0)$excess
    shrink <- (1 - least) / m
    slope <- k_class(parts, least - (least - shrink) / (1 - shrink))$slope
    at <- function(products) products[1, ] - slope * (2 * products[2, ] - slope * products[3, ])
    list(slope = unname(slope), j = unname(m * at(parts$explained) / at(parts$residual)))
  }
  own <- fit(sum(y * a$times(y)), sum(y * ax), sum(y^2), sum(y * x))
  e <- a$rescaled(y - x * own$slope)
  forms <- a$forms(e, cbind(ax, x))
  batch <- function(size) {
    drawn <- forms(size)
    fit(drawn$leave_out, drawn$further[1, ], sum(e^2) - drawn$in_controls, drawn$further[2, ])$j
  }
  share_above(draw_in_batches(draws, a$units, batch), own$j)
}

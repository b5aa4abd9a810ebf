#' Shift-share instruments
#'
#' How precise is an estimate whose instrument is a sum of sectoral shocks, weighted by each place's
#' shares in those sectors? Places with similar shares have correlated errors however far apart they
#' are, so clustered standard errors can be much too small. The argument `shift_share` of [iv_fit()]
#' treats the shocks as the source of randomness, and gives the standard errors of Adao, Kolesar and
#' Morales (2019), known as AKM. On such a fit, [ar_test()] gives their AKM0 confidence set, which
#' is robust to weak instruments.
#'
#' @section Giving the shares and the shocks:
#' `shift_share` is either the shares alone or a list with these parts:
#'
#' * `shares` is a matrix, which may be sparse, with a column for each sector and a row for each row
#'   of the data before `subset`. Shares must not be negative or missing.
#' * `shocks` holds each sector's shock, with a column for each instrument in the order of the
#'   formula.
#' * `cluster` gives a label to each sector, if the shocks of some sectors are correlated.
#'
#' Give the shocks if you have them. There may then be more sectors than observations. The sum of
#' each observation's shares should be among the controls, unless it is constant, and the shocks are
#' then centred at their exposure-weighted mean. If it is not, you get a warning. The shares and
#' shocks must reproduce the instrument to within 0.1% of its norm, once the controls are partialled
#' out.
#'
#' Without `shocks`, they are recovered by regressing the instrument, net of the controls, on the
#' shares. This needs many more observations than sectors, and you get a warning if the sectors
#' number over 80% of the observations. Sectors whose shares are collinear with earlier ones are
#' dropped with a warning, so the order of the columns then matters. If the shares and controls miss
#' the instrument by over 1% of its norm you get a warning, and beyond 25% an error.
#'
#' @section When it is valid:
#' The shocks must be as good as randomly assigned, independent between clusters, and many. What
#' counts is the effective number of shocks, which the printout gives, with a warning if it is
#' below 30. It is the inverse of the Herfindahl index of the clusters' exposures, which are their
#' weighted sums of shares.
#'
#' In our simulations t-tests reject too often when that number is small, the shocks are skewed or
#' the instrument is weak. Prefer the Anderson-Rubin test with given shocks, which kept its size
#' with one instrument. At the 5% level, its bootstrap rejected 8% of true null hypotheses with
#' three instruments, and its test of one coefficient among two up to 10%. It can also fail with few
#' recovered shocks. See `space.md` and `subvector.md` in the folder
#' `system.file("simulations", package = "econboot")`.
#'
#' If it is the shares that are as good as random, and not the shocks, use `cluster` in place of
#' `shift_share`, and see [rotemberg_weights()].
#'
#' @section Which functions allow it:
#' Such a model works with 2SLS, [first_stage()], [reduced_form()], [iv_strength()], [ar_test()],
#' [k_test()], [clr_test()], [hansen_test()] and [rotemberg_weights()]. It also works with
#' [wild_t_test()] and [wild_wald_test()] by 2SLS, and with a [c_test()] of instruments. Other
#' estimators and tests are refused, and so is any test of a control.
#'
#' Only [ar_test()] has a bootstrap here, and only with given shocks, in its score form and without
#' `parm`. Each draw flips the signs of the scores of the sectors, or of their clusters, and keeps
#' their variance fixed. [resamples()] gives the signs in the sorted order of the clusters.
#'
#' @section What to cite:
#' Cite Adao, Kolesar and Morales (2019), and with given shocks also Borusyak, Hull and Jaravel
#' (2022). The bootstrap is our own, and rests on simulation alone.
#'
#' @section Conventions:
#' If `shocks` or `cluster` is named like the columns of `shares`, they are matched by name. In
#' least squares, the shift-share variable must be the first regressor. Controls have no shocks, so
#' their standard errors are `NA`. The variance has no small-sample factor, and t-ratios are
#' compared with the normal distribution.
#'
#' @references
#' Adao, R., Kolesar, M. and Morales, E. (2019). Shift-share designs: theory and inference.
#' *Quarterly Journal of Economics* 134, 1949-2010.
#'
#' Borusyak, K., Hull, P. and Jaravel, X. (2022). Quasi-experimental shift-share research designs.
#' *Review of Economic Studies* 89, 181-213.
#' @examples
#' set.seed(1)
#' shares <- prop.table(matrix(rexp(300 * 60)^3, 300), 1)
#' shocks <- rnorm(60)
#' d <- data.frame(z = drop(shares %*% shocks), u = drop(shares %*% rnorm(60)) + rnorm(300, 0, 0.2))
#' d$x <- d$z + 0.5 * d$u + rnorm(300, 0, 0.2)
#' d$y <- d$x + d$u
#' fit <- iv_fit(y ~ 1 | x | z, d, shift_share = list(shares = shares, shocks = shocks))
#' summary(fit)
#' confint(ar_test(fit, seed = 1))
#' @name econboot_shift_share
NULL

describe_shift_share <- function(stored, model) {
  given <- !is.null(stored$shocks[["given"]])
  sectors <- length(stored$sectors$cluster)
  words <- paste0(
    "shift-share, ", count_of(sectors, if (given) "given shock" else "recovered shock"),
    if (length(stored$labels) < sectors) paste(" in", count_of(length(stored$labels), "cluster")),
    "; effective number of shocks ", format(round(stored$effective, 1), big.mark = ",")
  )
  list(
    inputs = c(list(cluster = NULL, hac = NULL), stored[c("sectors", "shocks")]),
    abilities = character(), vcov = "HAC", adjective = "Exposure-robust", words = words,
    detail = words, errors = "shift-share (AKM)", units = stored$effective, degrees = Inf,
    unit = "shock", robust_to = "correlation through shared sectors",
    source = if (given) "Borusyak, Hull and Jaravel 2022" else "Adao, Kolesar and Morales 2019",
    covered = c(stored$made, model$endogenous$names), signed = if (given) stored$labels,
    variance_note = c(stored[["notes"]], if (stored$effective < 30) {
      paste(
        "With fewer than 30 effective shocks standard errors are likely too small;",
        if (given) "`ar_test()` is more reliable." else "give `shocks`, and use `ar_test()`."
      )
    }),
    undrawn_note = paste(
      "Under `shift_share` only the score form of `ar_test()` with given shocks can draw, so the",
      "answer is asymptotic. It needs many independent shocks."
    ),
    drawn_note = paste(
      "The draws flip the signs of the scores of", count_of(length(stored$labels), "shock"),
      "or clusters of shocks. This bootstrap is our own, and rests on simulation."
    )
  )
}

read_shift_share <- function(value, data) {
  value <- named_parts(value, "shift_share", c("shares", "shocks", "cluster"))
  shares <- shares_by_row(value$shares)
  shocks <- value[["shocks"]]
  if (!is.null(shocks)) {
    if (is.data.frame(shocks) || is_matrix_object(shocks)) shocks <- as.matrix(shocks)
    holds <- is.numeric(shocks) && length(dim(shocks)) <= 2 && all(is.finite(shocks))
    check_that(holds, "shift_share$shocks", "a vector or matrix of finite numbers", shocks)
    shocks <- unname(by_sector(as.matrix(shocks), "shocks", shares)) + 0
  }
  cluster <- value[["cluster"]]
  if (!is.null(cluster)) {
    holds <- is.atomic(cluster) && NCOL(cluster) == 1 && !anyNA(plain_labels(cluster))
    check_that(holds, "shift_share$cluster", "a label for each sector, with none missing", cluster)
    cluster <- plain_labels(by_sector(cluster, "cluster", shares))
  }
  rows <- seq_len(length(shares$start) - 1)
  list(rows = rows, shares = shares, shocks = shocks, cluster = cluster)
}

# The nonzero shares, row after row, as the engine's SparseRows has them; `start` and `sector` count
# from zero.
shares_by_row <- function(x) {
  if (inherits(x, "econboot_shares")) {
    return(x)
  }
  if (is.data.frame(x)) x <- as.matrix(x)
  holds <- is_matrix_object(x) || (is.matrix(x) && (is.numeric(x) || is.logical(x)))
  rule <- "a numeric matrix with a column for each sector"
  check_that(holds && ncol(x) > 0, "shift_share$shares", rule, x)
  if (is.matrix(x)) {
    at <- which(is.na(x) | x != 0)
    entries <- list(row = (at - 1) %% nrow(x) + 1, sector = (at - 1) %/% nrow(x), share = x[at])
  } else {
    for (class in c("dMatrix", "generalMatrix", "CsparseMatrix")) x <- methods::as(x, class)
    x <- Matrix::drop0(x)
    entries <- list(row = x@i + 1L, sector = rep.int(seq_len(ncol(x)) - 1L, diff(x@p)), share = x@x)
  }
  sorted <- order(entries$row)
  structure(class = "econboot_shares", list(
    start = c(0L, cumsum(tabulate(entries$row, nrow(x)))),
    sector = as.integer(entries$sector[sorted]), share = as.double(entries$share[sorted]),
    names = colnames(x) %||% seq_len(ncol(x))
  ))
}

# A row of NA has no shares.
shares_of_rows <- function(shares, rows) {
  counts <- replace(diff(shares$start)[rows], is.na(rows), 0L)
  entries <- sequence(counts, replace(shares$start[rows], is.na(rows), 0L) + 1L)
  shares[c("start", "sector", "share")] <- list(
    c(0L, cumsum(counts)), shares$sector[entries], shares$share[entries]
  )
  shares
}

by_sector <- function(values, part, shares) {
  if (NROW(values) != length(shares$names)) {
    refuse(
      sprintf("`shift_share$%s` must have an entry for each column of `shares`.", part),
      sprintf(
        "It has %s for %s.", format_count(NROW(values)), count_of(length(shares$names), "column")
      )
    )
  }
  at <- match(shares$names, if (is.matrix(values)) rownames(values) else names(values))
  is_named <- is.character(shares$names) && !anyNA(at) && !anyDuplicated(at)
  if (is_named) label_rows(values, at) else values
}

attach_shift_share <- function(model, given) {
  shares <- shares_of_rows(given$shares, given$rows)
  check_shares(shares$share)
  cluster <- given[["cluster"]] %||% seq_along(shares$names)
  labels <- sort(unique(cluster), method = "radix")
  made <- made_of_shares(model, given[["shocks"]])
  sectors <- c(shares[c("start", "sector", "share")], list(cluster = match(cluster, labels) - 1L))
  check_exposed_clusters(sectors, length(made))
  found <- run_on_sectors("shocks", model, made, sectors, given[["shocks"]])
  notes <- if (is.null(given[["shocks"]])) {
    recovered_notes(found, made, shares)
  } else {
    given_notes(found, made)
  }
  for (note in notes) caution(note)
  list(
    sectors = sectors, shocks = c(found[c("basis", "values")], list(given = given[["shocks"]])),
    names = shares$names, labels = if (is.null(given[["cluster"]])) shares$names else labels,
    made = made, effective = found$effective, notes = notes
  )
}

check_shares <- function(shares) {
  bad <- shares[!is.finite(shares) | shares < 0]
  if (length(bad) > 0) {
    refuse(
      "`shift_share$shares` must be finite and not negative in the rows used.",
      sprintf("One is %s.", format(bad[1])),
      if (is.na(bad[1])) "Write 0 where a row has no share in a sector."
    )
  }
}

check_exposed_clusters <- function(sectors, instruments) {
  exposed <- length(unique(sectors$cluster[unique(sectors$sector) + 1L]))
  if (exposed <= instruments) {
    refuse(
      "`shift_share` needs more sectors, or clusters of sectors, than instruments.",
      sprintf(
        "The rows used have shares in %d, for %s.", exposed, count_of(instruments, "instrument")
      )
    )
  }
}

# The names of the columns that are made of shocks.
made_of_shares <- function(model, shocks) {
  made <- model$instruments$names
  if (is_least_squares(model)) made <- utils::head(slopes_of(model), NCOL(shocks %||% 0))
  if (length(made) == 0) refuse("`shift_share` needs an instrument or regressor made of shares.")
  if (!is.null(shocks) && ncol(shocks) != length(made)) {
    refuse(
      "`shift_share$shocks` must have a column for each excluded instrument.",
      sprintf("It has %d for %s.", ncol(shocks), quote_names(made))
    )
  }
  made
}

# In least squares the regressors that are made of shocks go as instruments.
run_on_sectors <- function(procedure, model, made, sectors, shocks) {
  model <- without_dependence(model)
  if (is_least_squares(model)) {
    others <- setdiff(model$controls$names, made)
    dummies <- model$controls$names[model[["dummies"]]]
    if (length(dummies) > 0) model$dummies <- match(dummies, others)
    model$instruments <- select_columns(model$controls, made)
    model$controls <- select_columns(model$controls, others)
  }
  run_engine(procedure, list(model = model_inputs(model), sectors = sectors, given = shocks))
}

least_squares_order <- "In least squares, the regressor that is made of shares must come first."

describe_miss <- function(found, made, by) {
  sprintf(
    "%s miss %s by %s%% of its length, once the controls are partialled out.", by,
    quote_names(made[which.max(found$missed)]), format(100 * max(found$missed), digits = 2)
  )
}

given_notes <- function(found, made) {
  if (max(found$missed) > 0.001) {
    refuse(
      "Under `shift_share` each instrument must be `shares %*% shocks`.",
      describe_miss(found, made, "Those"),
      "Check the units, and the order of rows, sectors and instruments.", least_squares_order
    )
  }
  if (found$sum_is_controlled == 0) {
    paste(
      "The sum of each row's shares varies and is not among the controls, so the estimate picks up",
      "the shocks' mean. Add `rowSums(shares)` as a control."
    )
  }
}

recovered_notes <- function(found, made, shares) {
  rows <- length(shares$start) - 1
  kept <- sum(found$recovered)
  sizes <- sprintf("The shares have rank %s in %s.", format_count(kept), count_of(rows, "row"))
  if (kept >= rows) {
    refuse("Recovering the shocks needs fewer sectors than rows.", sizes, "Give `shocks`.")
  }
  missed <- describe_miss(found, made, "The shares")
  if (max(found$missed) > 0.25) {
    refuse(
      "Under `shift_share` each instrument must be made of `shares`.", missed,
      "Check that the rows of `shares` are in the data's order.", least_squares_order
    )
  }
  dropped <- shares$names[intersect(which(found$recovered == 0), shares$sector + 1L)]
  c(
    if (max(found$missed) > 0.01) paste(missed, "The standard errors ignore that part."),
    if (length(dropped) > 0) {
      sprintf(paste(
        "Dropped %s whose shares are collinear with earlier ones: %s. The standard errors then",
        "depend on the order of the sectors; give `shocks`."
      ), count_of(length(dropped), "sector"), quote_names(dropped))
    },
    if (kept > 0.8 * rows) {
      paste(sizes, "With so many sectors the recovered shocks are unreliable; give `shocks`.")
    }
  )
}

dependence_kinds$shift_share <- list(
  field = "shift_share", describe = describe_shift_share, read = read_shift_share,
  attach = attach_shift_share, rows_name = "The shares in `shift_share`",
  restate = function(stored, at) {
    shares <- structure(c(stored$sectors[1:3], stored["names"]), class = "econboot_shares")
    list(
      shares = shares_of_rows(shares, at), shocks = stored$shocks[["given"]],
      cluster = if (!identical(stored$labels, stored$names)) {
        stored$labels[stored$sectors$cluster + 1L]
      }
    )
  }
)

#' @rdname iv_diagnose
#' @export
confint.iv_diagnose <- function(object, parm, level = 1 - object$alpha, ...) {
  refuse_unused()
  if (!isTRUE(all.equal(1 - check_probability(level, "level"), object$alpha))) {
    refuse(
      sprintf("`level` must be that of the diagnosis, %s.", format(1 - object$alpha)),
      sprintf("Run `iv_diagnose()` again with `alpha = %s`.", format(1 - level))
    )
  }
  object <- up_to_date(object)
  names <- object$endogenous
  if (missing(parm)) parm <- names
  known <- if (is.numeric(parm)) seq_along(names) else if (is.character(parm)) names
  holds <- length(parm) > 0 && all(parm %in% known)
  check_that(holds, "parm", paste("among the endogenous regressors,", quote_names(names)), parm)
  terms <- names[match(parm, known)]
  if (!any(object$sets$trusted)) inform(no_valid_set)
  if (is.null(object[["advised"]])) inform(earlier_advice)
  sets <- lapply(terms, function(term) trusted_set(object, term) %||% as_set(c(-Inf, Inf)))
  set <- do.call(rbind, sets)
  if (length(names) > 1) rownames(set) <- rep(terms, vapply(sets, nrow, 0L))
  set
}

#' @rdname iv_diagnose
#' @export
tidy.iv_diagnose <- function(x, component = "tests", ...) {
  refuse_unused(tidy_arguments, idle_in_test_tables())
  if (missing(component) && is_tabled(environment())) {
    return(diagnosis_rows(x))
  }
  switch(check_choice(component, "component", c("tests", "estimates", "sets", "strength")),
    tests = as_tidy(x$table),
    estimates = as_tidy(x$estimates),
    sets = as_tidy(x$sets),
    strength = tidy.iv_strength(x[["strength"]] %||% refuse("Least squares has no instruments."))
  )
}

#' @rdname iv_diagnose
#' @export
plot.iv_diagnose <- function(x, ...) {
  refuse_unused(plot_arguments())
  bars <- diagnosis_bars(up_to_date(x))
  labels <- unique(bars$label)
  height <- length(labels) + 1 - match(bars$label, labels)
  if (nrow(bars) == 0) refuse("This diagnosis has no estimate or set to plot.")
  ends <- c(bars$lower, bars$upper, bars$estimate)
  look <- list(
    xlim = range(ends[is.finite(ends)]), ylim = c(0.5, length(labels) + 0.5), yaxt = "n", ylab = "",
    xlab = paste("Coefficient of", toString(x$endogenous, 60)), pch = 19, col = bars$colour,
    main = paste(format_percent(1 - x$alpha), "sets; trusted in black")
  )
  margins <- graphics::par("mai")
  margins[2] <- max(graphics::strwidth(labels, "inches", cex = 0.85)) + 0.35
  old <- graphics::par(mai = margins)
  on.exit(graphics::par(old))
  do.call(graphics::plot, c(list(bars$estimate, height), utils::modifyList(look, list(...))))
  graphics::axis(2, rev(seq_along(labels)), labels, las = 1, cex.axis = 0.85)
  edges <- range(graphics::par("usr")[1:2])
  graphics::segments(
    pmax(bars$lower, edges[1]), height, pmin(bars$upper, edges[2]), lwd = 2,
    # The advice trusts an estimate, but never its standard error.
    col = ifelse(is.na(bars$estimate), bars$colour, "grey60")
  )
  graphics::abline(v = unique(x$null.value), lty = 3)
  invisible(x)
}

# Wald intervals about the estimates, then each test's set: the bootstrap's, if it has one.
diagnosis_bars <- function(x) {
  estimates <- x$estimates
  clustered <- estimates$vcov %in% c("cluster", "heterogeneous")
  degrees <- t_degrees(x$sizes[["clusters"]] * clustered, Inf)
  half <- stats::qt(1 - x$alpha / 2, degrees) * estimates$std.error
  bootstrapped <- x$sets$test[x$sets$reference == "bootstrap"]
  sets <- x$sets[x$sets$reference == "bootstrap" | !x$sets$test %in% bootstrapped, ]
  data.frame(
    label = c(
      estimate_labels(estimates),
      paste0(diagnosed_labels(x, sets), ifelse(is.na(sets$lower), " (empty)", ""))
    ),
    estimate = c(estimates$estimate, rep(NA, nrow(sets))),
    lower = c(estimates$estimate - half, sets$lower),
    upper = c(estimates$estimate + half, sets$upper),
    colour = ifelse(c(estimates$trusted, sets$trusted), "black", "grey60")
  )
}

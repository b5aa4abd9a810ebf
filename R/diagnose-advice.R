# The advice of iv_diagnose() in words. The engine's Rule chooses it.

# For each row of the rule: its set, its source, what of it is our own, and the source of its draws.
advised_sets <- list(
  ujive = c(
    "confidence set from the t-test of UJIVE",
    "Kolesar 2013; Goldsmith-Pinkham, Hull and Kolesar 2025",
    "The test's variance at the null value is our own choice."
  ),
  leave_out = c(
    "confidence set from the leave-out t-test", "the R package econboot",
    "No published method suits this design. This one is our own, and rests on simulation alone."
  ),
  subvector = c(
    "subvector Anderson-Rubin confidence set of each coefficient", "Stock and Wright 2000",
    "Each set needs the other coefficients to be well identified. For a sum, see `wild_t_test()`."
  ),
  clr = c(
    "conditional likelihood ratio confidence set", "Moreira 2003; Kleibergen 2005",
    "The set's bootstrap is our own, and rests on simulation alone."
  ),
  ar = c("Anderson-Rubin confidence set", "Anderson and Rubin 1949", NA,
         "Finlay and Magnusson 2019"),
  least_squares = c("confidence set from the t-test", NA, NA, "Cameron, Gelbach and Miller 2008")
)

# One sentence that can go into a paper, or NULL if no set is advised.
citable_sentence <- function(x, model) {
  test <- x$advised[["coefficient"]]
  if (is.na(test)) {
    return(NULL)
  }
  row <- x$table[match(test, x$table$test), ]
  in_blocks <- endsWith(test, "_blocks")
  is_wild <- !is.na(row$p.bootstrap) && (in_blocks || can(model, "draw_wild_weights"))
  draws <- if (is_wild) ", by the wild bootstrap with" else ", by flipping the shocks' signs in"
  sources <- stats::na.omit(c(
    advised_sets[[x$rule]][c(2, if (is_wild) 4)],
    if (!in_blocks) dependence_of(model)$source
  ))
  paste0(
    "We report the ", format_percent(1 - x$alpha), " ", advised_sets[[x$rule]][1], ", robust to ",
    if (in_blocks) {
      paste("dependence within", count_of(x$features$count, dependence_of(model)$unit))
    } else {
      dependence_of(model)$robust_to
    },
    if (!is.na(row$p.bootstrap)) paste(draws, count_of(row$draws, "draw")),
    if (length(sources) > 0) sprintf(" (%s)", paste(sources, collapse = "; ")), "."
  )
}

advise_estimate <- function(x) {
  rows <- x$estimates[x$estimates$trusted, ]
  if (nrow(rows) == 0) {
    return(if (!is.na(x$advised[["coefficient"]])) "Quote no estimate, only the set.")
  }
  values <- join_words(paste(format_each(rows$estimate, 4), "for", rows$term))
  sprintf("The %s estimate is %s.", estimator_labels[[rows$estimator[1]]], values)
}

advise_set <- function(x) {
  if (is.na(x$advised[["coefficient"]])) {
    return(c(no_valid_set, advise_instead(x)))
  }
  sets <- lapply(x$endogenous, trusted_set, x = x)
  words <- vapply(sets, describe_set, "")
  if (length(sets) > 1) words <- paste(words, "for", x$endogenous)
  c(
    sprintf("The %s confidence set is %s.", format_percent(1 - x$alpha), join_words(words)),
    if (any(vapply(sets, nrow, 0L) == 0)) empty_set_note,
    if (identical(x$features[["strength"]], "strong") && any(is.infinite(unlist(sets)))) {
      "A robust set can be unbounded beside a high F, if few clusters or periods carry it."
    }
  )
}

no_valid_set <- "No confidence set is known to be valid for this design, bar the whole line."

advise_instead <- function(x) {
  if (x$rule != "none") {
    return(gsub("\n", " ", x$skipped[["coefficient"]]))
  }
  if (x$features$too_few) {
    return(c(
      "See MacKinnon and Webb (2018), and `cluster_leverage()`.",
      if (x$sizes[["clusters"]] > 0 && x$sizes[["instruments"]] > 0) {
        "If the clusters are judges, take their dummies, and cluster where cases are assigned."
      }
    ))
  }
  c(
    "It needs a test that leaves out each cluster, which its dependence or effects do not allow.",
    "Use one-way clusters or fewer large effects, or `wild_t_test()` if the instruments are strong."
  )
}

# What could overturn the set, and what of it is our own.
advise_cautions <- function(x) {
  test <- x$advised[["overidentification"]]
  has_set <- !is.na(x$advised[["coefficient"]])
  c(
    if (has_set) stats::na.omit(advised_sets[[x$rule]][3]),
    if (has_set && x$features$dummies) {
      "The instruments mark groups, so this is an average of their effects."
    },
    if (isTRUE(headline_p_values(x$table)[x$table$test %in% test] < x$alpha)) {
      paste(
        "The", catalogue_entry(test, "label"), "test rejects: some instrument is invalid, or they",
        "measure different effects."
      )
    }
  )
}

headline_p_values <- function(rows) {
  ifelse(is.na(rows$p.bootstrap), rows$p.asymptotic, rows$p.bootstrap)
}

trusted_set <- function(x, term) {
  own <- x$sets$trusted & x$sets$term == term
  set_of(list(lower = x$sets$lower[own], upper = x$sets$upper[own]))
}

# Some rows of `sets` as the matrix of confint(), or NULL if there are none.
set_of <- function(rows) {
  if (length(rows$lower) > 0) as_set(c(stats::na.omit(rows$lower), stats::na.omit(rows$upper)))
}

# Which answers of iv_diagnose() to trust, and why, in words.

with_advice <- function(x) {
  design <- classify_design(x)
  estimator <- first_among(suitable_estimators(design), x$estimates$estimator)
  tests <- vapply(suitable_tests(design), first_among, "", x$table$test)
  x$estimates$trusted <- x$estimates$estimator %in% estimator
  x$table$trusted <- x$table$test %in% tests
  own <- x$sets$test %in% tests
  x$sets$trusted <- own & x$sets$reference == rev(c("", x$sets$reference[own]))[1]
  x$advice <- c(
    advise_estimate(design, estimator), advise_coefficient(x, tests[["coefficient"]]),
    advise_validity(x, design, tests[["overidentification"]]),
    advise_exogeneity(x, design, tests[["exogeneity"]]),
    if (design$needs_leave_out) {
      "`leave_out_ar_test()` and `leave_out_j_test()` are made for such a design, and not run here."
    }
  )
  x
}

first_among <- function(wanted, available) c(intersect(wanted, available), NA_character_)[1]

classify_design <- function(x) {
  sizes <- as.list(x$sizes)
  strength <- x$strength
  many <- sizes$instruments >= many_instruments
  measure <- if (is.na(strength$effective_f)) "cragg_donald" else "effective_f"
  strong <- is_strong(strength, measure)
  list(
    many = many, strong = strong, measure = measure,
    jointly_strong = strong || (many && is_strong(strength, joint_measure(sizes))),
    many_controls = has_jackknife_ar_bias(sizes),
    needs_leave_out = many && !is.na(strength$leave_out_f) &&
      (has_many_controls(sizes) || sizes$clusters > 0)
  )
}

suitable_estimators <- function(design) {
  jackknife <- design$many && design$jointly_strong && !design$needs_leave_out
  c(if (jackknife) "hful", if (design$strong) "2sls")
}

# For each question, the tests that hold their size in this design, the best first.
suitable_tests <- function(design) {
  tests <- diagnosed_tests()
  tests <- tests[order(-tests$heteroskedasticity, -tests$many_instruments), ]
  robust <- tests$heteroskedasticity == 1
  many <- tests$many_instruments == 1
  strong_enough <- ifelse(many, design$many && design$jointly_strong, design$strong)
  unbiased <- tests$leaves_out == 0 | (design$many && !design$many_controls)
  answering <- function(question, suits) tests$test[tests$question == question & suits]
  list(
    exogeneity = answering("exogeneity", robust),
    overidentification = answering("overidentification", robust & strong_enough),
    coefficient = answering("coefficient", tests$weak_instruments & unbiased & (robust | many))
  )
}

advise_estimate <- function(design, estimator) {
  if (is.na(estimator) && design$needs_leave_out && design$jointly_strong) {
    return(paste(
      "The instruments are many, and strong enough together, but no estimate above allows for",
      "these controls or clusters: use `iv_fit(estimator = \"leave_out\")`."
    ))
  }
  if (is.na(estimator)) {
    return("The instruments are weak: trust no estimate and no standard error.")
  }
  paste0(
    if (estimator == "hful") {
      "The instruments are many, and strong enough together: trust HFUL, not 2SLS."
    } else {
      "The instruments are strong: trust 2SLS."
    },
    if (design$strong && design$measure == "cragg_donald") {
      " That strength is by Cragg-Donald, which assumes homoskedastic, independent errors."
    }
  )
}

advise_coefficient <- function(x, test) {
  if (is.na(test)) {
    return("No test of the coefficient that survives weak instruments applies here.")
  }
  set <- trusted_set(x)
  paste0(
    "By the ", test_label(test), " test, which needs no strength",
    if (!test_catalogue()[test, "heteroskedasticity"]) " but assumes homoskedastic errors", ", ",
    if (is.null(set)) {
      paste("the null values are", if (rejects(x, test)) "rejected." else "not rejected.")
    } else {
      paste0("the ", format_percent(1 - x$alpha), " set is ", describe_set(set), ".")
    },
    if (identical(nrow(set), 0L)) paste0(" ", empty_set_note)
  )
}

advise_validity <- function(x, design, test) {
  if (x$sizes[["instruments"]] == x$sizes[["endogenous"]]) {
    return("The model is just identified, so the instruments' validity cannot be tested.")
  }
  if (is.na(test)) {
    return(paste(
      "No overidentification test is reliable with",
      if (design$strong) "this design." else "instruments this weak."
    ))
  }
  verdict <- if (rejects(x, test)) "rejects" else "does not reject"
  paste("The", test_label(test), "test", verdict, "the instruments' validity.")
}

advise_exogeneity <- function(x, design, test) {
  if (is.na(test)) {
    return(NULL)
  }
  if (rejects(x, test)) {
    return("Exogeneity is rejected: OLS is inconsistent.")
  }
  paste0(
    "Exogeneity is not rejected",
    if (!design$strong) ", though the test has little power here", "; that is no licence for OLS."
  )
}

test_label <- function(test) {
  sub("^(Robust|Jackknife)", "\\L\\1", test_catalogue()[test, "label"], perl = TRUE)
}

rejects <- function(x, test) {
  row <- x$table[x$table$test == test, ]
  (if (is.na(row$p.bootstrap)) row$p.asymptotic else row$p.bootstrap) < x$alpha
}

trusted_set <- function(x) set_of(x$sets[x$sets$trusted, ])

# Some rows of `sets` as the matrix of confint(), or NULL if there are none.
set_of <- function(rows) {
  if (nrow(rows) > 0) as_set(c(stats::na.omit(rows$lower), stats::na.omit(rows$upper)))
}

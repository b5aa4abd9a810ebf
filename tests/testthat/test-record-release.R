# A program written against release 0.1.0 goes on working, and gives the same results.

stored <- readRDS(test_path("fixtures", "release-0.1.0.rds"))
fresh <- run_release_script()

# What is left of a result once the fields and classes that later releases added are set aside.
as_released <- function(new, old) {
  if (!is.list(new) || !is.list(old)) {
    return(new)
  }
  # Later releases may append rows to a table of measures, and the advice to a diagnosis's tables.
  grows <- list("measure", "p.asymptotic", c("test", "lower"), c("estimator", "vcov", "term"))
  if (any(vapply(grows, function(columns) all(columns %in% names(old)), NA))) {
    new[] <- lapply(new, utils::head, length(old[[1]]))
  }
  shared <- if (is.null(names(old))) new else new[intersect(names(new), names(old))]
  parts <- if (length(shared) == length(old)) Map(as_released, shared, old) else shared
  structure(parts, classes = intersect(attr(new, "classes"), attr(old, "classes")))
}

test_that("the script calls every function that the release exported", {
  called <- unlist(lapply(release_calls, all.names))
  exported <- grep(".", names(stored$arguments), fixed = TRUE, invert = TRUE, value = TRUE)
  expect_length(exported, 28)
  expect_identical(setdiff(exported, called), character())
  expect_identical(names(fresh$results), names(stored$results))
})

test_that("every function and method keeps its arguments, and new ones go last", {
  for (name in names(stored$arguments)) {
    old <- stored$arguments[[name]]
    expect_identical(utils::head(fresh$arguments[[name]], length(old)), old, label = name)
  }
})

for (name in names(stored$results)) {
  test_that(paste("the script's", name, "is as released"), {
    old <- stored$results[[name]]
    expect_equal(as_released(fresh$results[[name]], old), old, tolerance = 1e-7)
  })
}

test_that("a lost field or another number would be noticed", {
  old <- stored$results$ar
  changed <- old
  changed$table$value[1] <- 1.00001 * old$table$value[1]
  for (new in list(changed, replace(old, "draws", NULL))) {
    expect_false(isTRUE(all.equal(as_released(new, old), old, tolerance = 1e-7)))
  }
})

# Programs written against each release go on working, and give the same results.

second <- run_second_release()
second_stored <- readRDS(second_release_file("script.rds"))
releases <- list(
  "0.1.0" = list(
    stored = readRDS(test_path("fixtures", "release-0.1.0.rds")),
    # Its corrected bootstrap of linear moments now warns.
    fresh = suppressWarnings(run_release_script())$results
  ),
  "0.2.0" = list(
    stored = second_stored, fresh = lapply(mget(names(second_release_calls), second), release_view)
  )
)

# The search of release 0.2.0 missed the narrow pieces of this set; a test below has them.
narrow_pieces <- -(3:4)
exact_set <- releases[["0.2.0"]]$fresh$sets[[7]]
releases[["0.2.0"]]$fresh$sets[[7]] <- structure(
  exact_set[-narrow_pieces, ], classes = attr(exact_set, "classes")
)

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

# The advice of a diagnosis may improve, and with it the lines that only the advice brought.
without_advice <- function(view) {
  if (!is.list(view) || is.null(names(view))) {
    if (is.list(view)) view[] <- lapply(view, without_advice)
    return(view)
  }
  if (!is.null(view[["test"]]) && !is.null(view[["p.asymptotic"]] %||% view[["lower"]])) {
    view[] <- lapply(view, `[`, view$test %in% usual_steps)
  } else if (!is.null(view[["advised"]])) {
    view[c("table", "sets")] <- lapply(view[c("table", "sets")], without_advice)
    view[c("advised", "features", "blocks", "jackknife_dropped", "skipped")] <- NULL
  }
  view
}

test_that("the scripts call every function that the releases exported", {
  exported <- lapply(releases, function(release) {
    expect_identical(names(release$fresh), names(release$stored$results))
    grep(".", names(release$stored$arguments), fixed = TRUE, invert = TRUE, value = TRUE)
  })
  expect_identical(unname(lengths(exported)), c(28L, 35L))
  called <- function(calls) unlist(lapply(calls, all.names))
  expect_identical(setdiff(exported[[1]], called(release_calls)), character())
  added <- setdiff(exported[[2]], exported[[1]])
  expect_identical(setdiff(added, called(second_release_calls)), character())
})

test_that("the second script gives every argument that its release added to a function", {
  old <- releases[["0.1.0"]]$stored$arguments
  for (name in grep("^[^.]*$", names(second_stored$arguments), value = TRUE)) {
    calls <- unlist(lapply(second_release_calls, calls_to, name))
    given <- unlist(lapply(calls, function(call) names(match.call(get(name), call))))
    added <- setdiff(second_stored$arguments[[name]], c(old[[name]], "..."))
    expect_identical(setdiff(as.character(added), given), character(), label = name)
  }
})

for (version in names(releases)) {
  stored <- releases[[version]]$stored

  test_that(paste("the arguments of", version, "stay, and new ones go last"), {
    fresh <- released_arguments()
    for (name in names(stored$arguments)) {
      old <- stored$arguments[[name]]
      expect_identical(utils::head(fresh[[name]], length(old)), old, label = name)
    }
  })

  for (name in setdiff(names(stored$results), "advised_set")) {
    test_that(paste("the script's", name, "is as released in", version), {
      comparable <- if (version == "0.1.0") identity else without_advice
      old <- comparable(stored$results[[name]])
      new <- comparable(without_least_s(releases[[version]]$fresh[[name]]))
      expect_equal(as_released(new, old), old, tolerance = 1e-7)
    })
  }
}

for (name in names(second_stored$saved)) {
  test_that(paste("the", name, "that 0.2.0 stored agrees with its record and a fresh one"), {
    saved <- second_stored$saved[[name]]
    record <- second_release_file(paste0(name, ".json"))
    expect_true(check_record(second[[name]], record))
    expect_true(check_record(saved, record))
    fresh <- without_least_s(second[[name]])
    # A fresh result may have a further note.
    if (name %in% c("pretest", "dwh")) fresh$notes <- intersect(fresh$notes, saved$notes)
    if (inherits(fresh, "iv_strength")) fresh[c("verdict", "reason")] <- NULL
    answers <- lapply(list(saved, fresh), use_methods, refusals = TRUE)
    if (inherits(saved, "iv_diagnose")) {
      expect_match(answers[[1]]$print[1], "advice of an earlier release")
      answers <- lapply(answers, lapply, class)
    }
    expect_equal(answers[[1]], answers[[2]], tolerance = 1e-6, ignore_attr = ".Environment")
    if (!is.data.frame(saved) && NROW(saved$draws) > 0) {
      expect_identical(resamples(saved, 3), resamples(second[[name]], 3))
    }
  })
}

test_that("a stored diagnosis keeps its set, and a fresh one has all its fields", {
  saved <- second_stored$saved$advice_among
  expect_equal(release_view(confint(saved, "x2")), second_stored$results$advised_set)
  fresh <- second$advice_among
  expect_identical(setdiff(names(saved$features), names(fresh$features)), character())
  kept <- c("clusters", "shrinkage", "dummies", "effective_f", "leave_out_f")
  expect_equal(fresh$features[kept], saved$features[kept])
})

test_that("the wild t does not reject in the pieces that its set has gained since 0.2.0", {
  call <- second_release_calls$wild_t
  for (beta0 in rowMeans(exact_set[narrow_pieces, ])) {
    call <- match.call(wild_t_test, call)
    call$beta0 <- beta0
    expect_gte(suppressWarnings(eval(call, second))$p.value, second$wild_t$alpha)
  }
})

test_that("a size check that 0.2.0 left unfinished resumes", {
  path <- withr::local_tempfile()
  file.copy(second_release_file("size.checkpoint"), path, copy.mode = FALSE)
  expect_true(saved_replications(path) %in% 1:19)
  expect_identical(second_release_study(checkpoint = path), second_release_study())
})

test_that("a lost field or another number would be noticed", {
  old <- releases[["0.1.0"]]$stored$results$ar
  changed <- old
  changed$table$value[1] <- 1.00001 * old$table$value[1]
  for (new in list(changed, replace(old, "draws", NULL))) {
    expect_false(isTRUE(all.equal(as_released(new, old), old, tolerance = 1e-7)))
  }
})

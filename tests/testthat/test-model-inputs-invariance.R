# Every procedure in helper-invariance.R, under every dependence, on data that are changed in ways
# that it should not notice.

with_data <- function(case, change) {
  case$data <- withr::with_seed(1, change(case$data))
  case
}

invariance_changes <- list(
  units = function(case) {
    with_data(case, function(d) {
      units <- c(y = 1e-9, x = 1e-9, w = 1e-8, v = 1e9, z = 1e-9, q = 1e7, size = 1e3)
      replace(d, names(units), Map(`*`, d[names(units)], units))
    })
  },
  # Far from zero for their spread, as a year is.
  origins = function(case) {
    with_data(case, function(d) {
      d[c("y", "x")] <- list(1e9 * (d$y + 500), 1e9 * (d$x - 50))
      d[c("w", "v", "z", "q")] <- list(d$w + 2000, d$v - 20, d$z + 20, d$q - 2000)
      d
    })
  },
  order = function(case) {
    with_data(case, function(d) {
      d$id <- factor(sample(30)[d$id], sample(30))
      d$group <- sample(letters[1:4])[d$group]
      d[sample(nrow(d)), ]
    })
  },
  dummies = function(case) {
    case$formula <- y ~ w + v | group | x ~ z + q + s
    case$given$absorb <- NULL
    case
  }
)

# A refusal stands for its first line.
outcome <- function(entry, case) {
  tryCatch(
    unlist(suppressMessages(entry$numbers(case)), use.names = FALSE),
    econboot_input_error = function(error) error$lines[1]
  )
}

# Each number is judged against its own size.
expect_same_outcome <- function(found, expected, label) {
  size <- if (is.numeric(expected)) pmax(abs(expected), 1e-3)
  size[!is.finite(size)] <- 1
  if (is.numeric(found) && length(found) == length(size)) {
    same <- found == expected | abs(found - expected) < 1e-6 * size | is.na(found) & is.na(expected)
    found[which(same)] <- expected[which(same)]
  }
  expect_identical(found, expected, label = label)
}

for (name in names(invariant_procedures)) {
  test_that(paste(name, "ignores units, origins, order and the spelling of effects"), {
    entry <- invariant_procedures[[name]]
    for (kind in names(invariance_dependences)) {
      case <- list(
        data = invariance_data(), formula = y ~ w + v | x ~ z + q + s, draws = 9,
        given = c(list(absorb = ~group), invariance_dependences[[kind]])
      )
      expected <- outcome(entry, case)
      expect_identical(is.character(expected), kind %in% entry$refuses, label = toString(expected))
      if (is.character(expected)) next
      expect_gt(sum(is.finite(expected)), 0)
      for (change in setdiff(names(invariance_changes), entry$skips)) {
        # Draws are tied to row numbers.
        own <- if (change == "order") replace(case, "draws", 0) else case
        expect_same_outcome(
          outcome(entry, invariance_changes[[change]](own)),
          if (change == "order") outcome(entry, own) else expected, paste(kind, change)
        )
      }
    }
  })
}

for (kind in names(related_through_fits)) {
  test_that(paste("fits and tests under", kind, "ignore the same changes"), {
    case <- list(
      data = related_invariance_data(), formula = y ~ w + v | x ~ z + q + s, draws = 0,
      given = list(absorb = ~group), related = related_through_fits[[kind]]
    )
    entries <- invariant_procedures[c("tsls", "first_stage", "strength", "ar", "clr", "hansen")]
    if (kind == "shift_share") {
      entries$rotemberg <- procedure("rotemberg_weights", function(case) {
        case$formula[[3]] <- quote(z)
        rotemberg_weights(call_case("iv_fit", case))[c("weight", "estimate")]
      })
    }
    for (entry in entries) {
      expected <- outcome(entry, case)
      expect_type(expected, "double")
      for (change in names(invariance_changes)) {
        found <- outcome(entry, invariance_changes[[change]](case))
        expect_same_outcome(found, expected, paste(entry$export, change))
      }
    }
  })
}

test_that("the table covers every export and every dependence", {
  covered <- vapply(invariant_procedures, `[[`, "", "export")
  known <- c(covered, "rotemberg_weights", without_invariance)
  expect_setequal(known, getNamespaceExports("econboot"))
  kinds <- names(c(invariance_dependences, related_through_fits))
  expect_setequal(kinds, c("independent", names(dependence_kinds)))
})

for_each_function("recombining the instruments changes nothing", function(name) {
  d <- invariance_data()[1:100, ]
  z <- as.matrix(d[c("z", "q", "s")])
  mixed <- cbind(z, d$w, 1) %*% withr::with_seed(1, matrix(rnorm(15), 5))
  numbers <- function(z) linear_numbers(name, iv_matrices(d$y, d$x, z, d$w))
  expect_equal(numbers(mixed), numbers(z), tolerance = 1e-7)
})

for_each_function("the response's own unit changes no test of a zero coefficient", function(name) {
  d <- invariance_data()[1:100, ]
  numbers <- function(d) linear_numbers(name, y ~ w | x ~ z + q, d)
  expect_equal(numbers(transform(d, y = 1e7 * y)), numbers(d), tolerance = 1e-7)
}, linear_tests)

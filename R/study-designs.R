# The studies' designs: their parameters, defaults and limits. Study.java takes them in this order.

whole_parameter <- function(default, lowest, highest = limits$rows) {
  list(default = default, check = function(value, name) check_whole(value, name, lowest, highest))
}

real_parameter <- function(default, rule, holds) {
  check <- function(value, name) {
    as.double(check_that(is_number(value) && holds(value), name, rule, value))
  }
  list(default = default, check = check)
}

strength_parameter <- function(default) {
  real_parameter(default, "a number from 0 to 10,000", function(value) value >= 0 && value <= 1e4)
}

correlation_parameter <- function(default) {
  real_parameter(default, "a number between -1 and 1", function(value) abs(value) < 1)
}

modest_parameter <- function() {
  real_parameter(0, "a number from -100 to 100", function(value) abs(value) <= 100)
}

# Wang's designs had no `distance` at first. It is left out of a grid unless it is given, so that
# stored results keep their columns, and it seeds nothing.
studies_with_distance <- c("jackknife", "many_instruments", "series")

# Their pretests have the level of the study.
studies_with_pretests <- c("exogeneity", "pretest")

study_parameters <- function() {
  exogeneity <- list(
    n = whole_parameter(300, 10), lambda = strength_parameter(1),
    rho = real_parameter(0, "a number from -1 to 1", function(value) abs(value) <= 1)
  )
  list(
    jackknife = list(
      n = whole_parameter(100, 10), K = whole_parameter(25, 2, limits$columns),
      a = strength_parameter(8), rho = correlation_parameter(0.5)
    ),
    many_instruments = list(
      n = whole_parameter(100, 10), l = whole_parameter(30, 2, limits$columns),
      r2 = real_parameter(0.2, "at least 0 and below 1", function(value) value >= 0 && value < 1),
      rho = correlation_parameter(0.5)
    ),
    series = list(n = whole_parameter(100, 10), degree = whole_parameter(10, 1, 1999)),
    exogeneity = exogeneity, pretest = exogeneity,
    garch = list(design = whole_parameter(1, 1, 5), n = whole_parameter(1000, 10)),
    leniency = list(
      n = whole_parameter(1200, 10), cells = whole_parameter(20, 1, limits$columns),
      judges = whole_parameter(4, 2, limits$columns),
      strength = real_parameter(0.3, "from 0 to 0.4", function(value) value >= 0 && value <= 0.4),
      cluster_size = whole_parameter(1, 1), span = whole_parameter(1, 1, limits$columns),
      controls = whole_parameter(0, 0, limits$columns),
      hetero = real_parameter(0, "from 0 to 2", function(value) value >= 0 && value <= 2),
      unequal = modest_parameter(), direct = modest_parameter(), distance = modest_parameter()
    )
  )
}

check_study <- function(study) {
  check_choice(if (!missing(study)) study, "study", names(study_parameters()))
}

study_grid <- function(study, given) {
  parameters <- study_parameters()[[study]]
  added <- if (study %in% studies_with_distance) list(distance = modest_parameter())
  check_parameter_names(given, names(c(parameters, added)), sprintf("The study \"%s\"", study))
  parameters <- c(parameters, added[names(added) %in% names(given)])
  values <- Map(function(parameter, name) {
    values <- if (name %in% names(given)) given[[name]] else parameter$default
    check_that(is.numeric(values) && length(values) > 0, name, "one or more numbers", values)
    unique(unlist(lapply(as.vector(values), parameter$check, name)))
  }, parameters, names(parameters))
  grid <- design_grid(values)
  for (name in intersect(c("K", "l", "degree"), names(values))) {
    check_rows_to_spare(name, max(values[[name]]), min(values$n))
  }
  if (study == "leniency") check_caseload(values)
  grid
}

# A row for each combination of the values, with the first parameter varying slowest.
design_grid <- function(values) {
  if (prod(lengths(values)) > limits$designs) {
    refuse(
      sprintf("A study may have at most %s.", count_of(limits$designs, "design")),
      sprintf("The values given make %s combinations.", format_count(prod(lengths(values))))
    )
  }
  if (length(values) == 0) {
    return(list2DF(nrow = 1))
  }
  rev(expand.grid(rev(values), KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE))
}

grid_rows <- function(grid) lapply(seq_len(nrow(grid)), function(row) lapply(grid, `[[`, row))

# What the engine needs of one row of a grid.
design_inputs <- function(design, study) {
  apart <- names(design) == "distance" & study %in% studies_with_distance
  c(list(parameters = as.double(design[!apart])), design[apart])
}

check_parameter_names <- function(given, known, taker) {
  given <- names(given) %||% character(length(given))
  wrong <- given[!given %in% known | duplicated(given)]
  if (length(wrong) > 0) {
    takes <- if (length(known) == 0) "no arguments" else quote_names(known, 12)
    refuse(
      sprintf("%s takes %s, each by name and once.", taker, takes),
      if (nzchar(wrong[1])) sprintf("It was given `%s`.", wrong[1]) else "One value has no name."
    )
  }
}

check_rows_to_spare <- function(name, columns, rows) {
  if (columns > rows - 3) {
    refuse(
      sprintf("`%s` must be at most `n` - 3 in every design.", name),
      sprintf("One design has %s = %d and n = %d.", name, columns, rows),
      "Every value is combined with every other; run such designs in separate calls."
    )
  }
}

check_caseload <- function(values) {
  judges <- max(values$cells) * as.double(max(values$judges))
  batches <- min(values$n) %/% max(values$cluster_size)
  if (batches < 2 * judges) {
    refuse(
      "Every design needs two cases or clusters for each judge, on average.",
      sprintf("One has %s for %s.", format_count(batches), count_of(judges, "judge")),
      "Raise `n`, or lower `cells`, `judges` or `cluster_size`."
    )
  }
  columns <- judges + max(values$controls)
  most <- min(min(values$n) - 3, limits$columns)
  if (columns > most) {
    refuse(
      sprintf("The judges and `controls` must be at most %s together.", format_count(most)),
      sprintf("One design has %s, with n = %d.", format_count(columns), min(values$n)),
      "Lower `cells`, `judges` or `controls`."
    )
  }
}

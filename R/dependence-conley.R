#' Conley standard errors for spatial correlation
#'
#' How precise is an estimate if the errors of nearby places are correlated? The argument `conley`
#' of [iv_fit()] gives the standard errors of Conley (1999), which allow any correlation between
#' places within a cutoff distance. The fit passes them on to [first_stage()], [iv_strength()] and
#' the tests. [ar_test()], [k_test()] and [clr_test()] then give confidence sets that are robust to
#' both weak instruments and spatial correlation.
#'
#' @section Giving the cutoff and the coordinates:
#' `conley` is either the cutoff alone or a list with these parts:
#'
#' * `cutoff` is the distance in kilometres beyond which errors are taken to be uncorrelated.
#' * `lat` and `lon` are the coordinates in degrees, each as a formula such as `~lat`, a column's
#'   name or a vector. By default they are the columns called `lat` or `latitude`, and `lon`,
#'   `long`, `lng` or `longitude`. An observation without coordinates counts as missing.
#' * `kernel` is `"uniform"` by default, which gives every pair within the cutoff a weight of one.
#'   With `"bartlett"` the weight falls linearly to zero at the cutoff.
#' * `distance` is `"triangular"` by default, or `"spherical"` for the great-circle distance. Both
#'   are defined as in fixest. Use the second near a pole, where the first is too long.
#'
#' A fit from `fixest::feols()` keeps its Conley standard errors, unless they use `pixel`.
#'
#' @section When it is valid:
#' The cutoff must be long enough to cover the correlation, and short relative to the whole area. In
#' our simulations t-tests reject too often when either condition fails. The Anderson-Rubin test
#' keeps its size with a long cutoff, although it loses power, so prefer [ar_test()] with a generous
#' cutoff. The printout warns if over a tenth of all pairs are within the cutoff. No test is valid
#' if the cutoff is too short, so try several.
#'
#' There is no bootstrap under `conley`, so each test gives its asymptotic p-value and says so.
#' Methods that assume independent observations, or that leave out observations or clusters, are
#' refused; see [econboot_dependence]. Our simulations of size and power are in `space.md` in the
#' folder `system.file("simulations", package = "econboot")`.
#'
#' @section If the variance is not positive definite:
#' This happens above all with a long cutoff. Shorten the cutoff, or use `kernel = "bartlett"`. Like
#' fixest, a fit sets the negative eigenvalues to zero and warns. The warning names each coefficient
#' whose own variance was negative, because its standard error means nothing. A test stops with an
#' error, and a confidence set keeps any value at which the variance is not positive definite. With
#' `parm`, [ar_test()] skips such values of the other coefficients, and says so.
#'
#' @section Conventions:
#' Observations at the same place are summed first, so in a panel any correlation over time is
#' allowed within the cutoff. With n observations and k coefficients, absorbed effects included, the
#' variance of a fit is multiplied by `n / (n - k)` and its t-ratios have `n - k` degrees of
#' freedom, as in fixest. The time grows with the number of pairs within the cutoff, and the memory
#' with the number of places.
#'
#' @references
#' Conley, T. G. (1999). GMM estimation with cross sectional dependence. *Journal of Econometrics*
#' 92, 1-45.
#' @examples
#' fit <- iv_fit(depth ~ 1 | mag | stations, quakes,
#'               conley = list(cutoff = 100, lat = ~lat, lon = ~long))
#' summary(fit)
#' confint(ar_test(fit))
#' @name econboot_conley
NULL

# The names by which a column is known as a coordinate, as in fixest.
coordinate_names <- c(lat = "^lat(itude)?$|^lat_", lon = "^(lon|lng|long)(_.+)?$|^longitude$")

describe_conley <- function(conley, model) {
  words <- sprintf(
    "Conley, %s kernel within %s km%s",
    c(uniform = "uniform", bartlett = "Bartlett")[conley$kernel],
    format(conley$cutoff, digits = 6, big.mark = ","),
    if (conley$distance == "spherical") " on the sphere" else ""
  )
  list(
    inputs = list(cluster = NULL, hac = NULL, conley = conley[names(conley) != "joined"]),
    abilities = character(), vcov = "HAC", adjective = "Spatially robust", words = words,
    detail = words, errors = "Conley", unit = "place", source = "Conley 1999",
    robust_to = paste0("spatial correlation (", words, ")"),
    # The variance rests on neighbourhoods, much as another does on clusters.
    units = min(length(conley$lat), 1 / conley$joined),
    variance_note = if (conley$joined > 0.1) {
      sprintf(paste(
        "%.0f%% of all pairs are within the cutoff, so standard errors are likely too small;",
        "`ar_test()` is more reliable."
      ), 100 * conley$joined)
    },
    undrawn_note = paste(
      "No bootstrap here is valid under `conley`, so the answer is asymptotic.",
      "It rejects too often if errors are related beyond the cutoff."
    ),
    indefinite_advice = paste0(
      "Use a shorter cutoff", if (conley$kernel == "uniform") ", or `kernel = \"bartlett\"`", "."
    )
  )
}

read_conley <- function(conley, data) {
  conley <- named_parts(conley, "conley", c("cutoff", "lat", "lon", "kernel", "distance"))
  cutoff <- conley$cutoff
  check_that(is_number(cutoff) && cutoff > 0, "conley$cutoff", "kilometres above zero", cutoff)
  choose <- function(part, choices) {
    check_choice(conley[[part]] %||% choices[1], paste0("conley$", part), choices)
  }
  check_coordinate_names(conley[["lat"]], conley[["lon"]])
  lat <- coordinate(conley[["lat"]], "lat", data)
  lon <- check_length(coordinate(conley[["lon"]], "lon", data), "conley$lon", length(lat))
  list(
    rows = cbind(lat, lon), cutoff = as.double(cutoff),
    kernel = choose("kernel", c("uniform", "bartlett")),
    distance = choose("distance", c("triangular", "spherical"))
  )
}

coordinate <- function(value, part, data) {
  name <- paste0("conley$", part)
  value <- value %||% coordinate_column(part, data)
  value <- plain_variable(dependence_variable(value, name, sprintf("`~%s`", part), data))
  as.double(check_that(is.numeric(value) && NCOL(value) == 1, name, "degrees, as numbers", value))
}

coordinate_column <- function(part, data) {
  found <- grep(coordinate_names[[part]], names(data), ignore.case = TRUE, value = TRUE)
  if (length(found) > 1 && part %in% found) found <- part
  if (length(found) != 1) {
    refuse(
      sprintf("`conley` needs `%s`, in degrees.", part),
      if (length(found) > 1) sprintf("It might be any of %s.", quote_names(found)),
      "Give both, as in `conley = list(cutoff = 100, lat = ~y, lon = ~x)`, with `data`."
    )
  }
  found
}

# Where both lie within 90 degrees, only their names can show a swap.
check_coordinate_names <- function(lat, lon) {
  is_called <- function(value, part) {
    name <- if (inherits(value, "formula")) all.vars(value) else if (is.character(value)) value
    length(name) == 1 && grepl(coordinate_names[[part]], name, ignore.case = TRUE)
  }
  if (is_called(lat, "lon") || is_called(lon, "lat")) {
    refuse(
      "`conley$lat` must be the latitude, and `conley$lon` the longitude.",
      "By their names they are swapped."
    )
  }
}

check_coordinates <- function(lat, lon) {
  found <- function(ends) sprintf("It runs from %g to %g.", ends[1], ends[2])
  lat <- range(lat)
  lon <- range(lon)
  projected <- "Projected coordinates must be turned into degrees first."
  if (any(abs(lat) > 90)) {
    swapped <- all(abs(lon) <= 90, abs(lat) <= 360)
    refuse(
      "`conley$lat` must be latitudes, from -90 to 90 degrees.", found(lat),
      if (swapped) "`lat` and `lon` seem to be swapped." else projected
    )
  }
  if (any(abs(lon) > 360) || diff(lon) > 360) {
    rule <- "`conley$lon` must be longitudes, from -180 to 180 or from 0 to 360 degrees."
    refuse(rule, found(lon), projected)
  }
}

attach_conley <- function(model, given) {
  lat <- given$rows[, 1]
  lon <- given$rows[, 2]
  check_coordinates(lat, lon)
  place <- seq_along(lat)
  if (anyDuplicated(lat)) {
    place <- cluster_codes(cluster_codes(lat) + as.double(length(lat)) * cluster_codes(lon))
  }
  first <- a_row_of_each(place)
  if (length(first) < 2) refuse("`conley` needs at least two places.", "The rows used have one.")
  conley <- c(
    list(place = place, lat = lat[first], lon = lon[first]),
    given[c("cutoff", "kernel", "distance")]
  )
  conley$joined <- run_engine("joined_share", list(conley = conley, n = length(lat)))$share
  report_cutoff(conley)
  conley
}

report_cutoff <- function(conley) {
  cutoff <- sprintf("the cutoff of %s km", format(conley$cutoff, digits = 6, big.mark = ","))
  units <- "The cutoff is in kilometres, and the coordinates are in degrees."
  if (conley$joined == 0) {
    kind <- if (anyDuplicated(conley$place)) "clustered by place" else "HC1"
    caution(sprintf("No two places lie within %s, so the errors are %s.", cutoff, kind), units)
  } else if (conley$joined > 0.9) {
    refuse(
      "`conley$cutoff` must leave many pairs of places unrelated.",
      sprintf(
        "%.0f%% of the pairs lie within %s, and scores sum to zero over all places.",
        100 * conley$joined, cutoff
      ),
      paste("Use a shorter cutoff.", units)
    )
  }
}

dependence_kinds$conley <- list(
  field = "conley", describe = describe_conley, read = read_conley, attach = attach_conley,
  rows_name = "The coordinates in `conley`",
  restate = function(conley, at) {
    places <- lapply(conley[c("lat", "lon")], `[`, conley$place[at])
    c(conley[c("cutoff", "kernel", "distance")], places)
  }
)

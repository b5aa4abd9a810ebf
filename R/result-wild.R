# What all wild bootstraps share.

wild_resampling <- function(wild_weights, model) {
  law <- check_choice(wild_weights, "wild_weights", c("rademacher", "mammen", "webb"))
  dependence <- dependence_of(model)
  signed <- dependence$signed
  if (is.null(signed)) {
    return(list(wild_weights = law, cluster = dependence$flipped))
  }
  rule <- "left at its default here, since a draw can only flip the signs of scores"
  check_that(law == "rademacher", "wild_weights", rule, wild_weights)
  list(wild_weights = law, cluster = seq_along(signed), labels = label_text(signed))
}

# Flipping signs would break some kinds of dependence, whose models get no draws. A test that
# `flips_scores` needs only scores whose signs are random, and a variance that no sign changes.
wild_settings <- function(settings, model, flips_scores = FALSE) {
  signed <- flips_scores && !is.null(dependence_of(model)$signed)
  if (signed || can(model, "draw_wild_weights")) settings else without_draws(settings)
}

without_draws <- function(settings) replace(settings, c("B", "seed"), list(0L, NA_integer_))

# What the printout of any wild bootstrap says of its design.
wild_notes <- function(output, resampling, model) {
  own <- if (NROW(output$draws) > 0) {
    unlist(dependence_of(model)[c("variance_note", "drawn_note")], use.names = FALSE)
  } else {
    undrawn_notes(model)
  }
  c(few_clusters_note(output, resampling), own)
}

undrawn_notes <- function(model) {
  unlist(dependence_of(model)[c("undrawn_note", "variance_note")], use.names = FALSE)
}

# `form` as options: none for the score form, so that records of release 0.1.0 still agree.
form_options <- function(form, wild) {
  form <- check_choice(form, "form", c("score", "wald"))
  if (form == "wald" && !wild) {
    refuse("`form = \"wald\"` belongs to the robust statistic.", "Add `bootstrap = \"wild\"`.")
  }
  if (form == "wald") list(score_form = form)
}

# The bounds are from inst/simulations/dependence.md.
form_note <- function(name, form, output, model) {
  each <- (dependence_of(model)$units %||% output$sizes$rows) / output$sizes$instruments
  drawn <- NROW(output$draws) > 0
  if (is.null(form)) {
    if (each < 5 && (name != "ar" || !is.null(cluster_ways_of(model)))) {
      "With so few rows or clusters for each instrument, this test may reject too rarely."
    }
  } else if (each < 100) {
    paste(
      "With so few rows or clusters the Wald form rejects too often:",
      if (name == "ar" && drawn) "rely on the bootstrap." else "prefer `form = \"score\"`."
    )
  }
}

robust_method <- function(name, model) paste(dependence_of(model)$adjective, name)

few_clusters_note <- function(output, resampling) {
  clusters <- max(output$sizes$clusters, length(resampling[["labels"]]))
  draws <- NROW(output$draws)
  if (!clusters %in% 1:12 || draws == 0 || resampling$wild_weights == "webb") {
    return(NULL)
  }
  # A draw whose weights are all equal ties with the data, and Mammen's often are.
  if (resampling$wild_weights == "mammen") {
    return(sprintf(
      "With %s Mammen's weights distort the p-value: use `wild_weights = \"webb\"`.",
      count_of(clusters, "cluster")
    ))
  }
  paste0(
    count_of(clusters, "cluster"), " allow only ", format_count(2^clusters), " patterns of weights",
    if (draws == 2^clusters) ", each used once",
    ".", if (is.null(resampling[["labels"]])) " `wild_weights = \"webb\"` gives finer p-values."
  )
}

# Then the draws are the whole bootstrap distribution, and a larger `B` would change nothing.
uses_every_pattern <- function(result) {
  clusters <- length(unique(result$resampling[["cluster"]]))
  identical(result$resampling[["wild_weights"]], "rademacher") && clusters > 0 &&
    result$B == 2^clusters
}

# The leave-out tests flip signs among the rows that remain.
leave_out_resampling <- function(model, output) {
  rows <- setdiff(seq_along(model$y), output$dropped_rows)
  list(wild_weights = "rademacher", cluster = cluster_codes(dependence_of(model)$flipped[rows]))
}

leave_out_notes <- function(sizes, cautious = FALSE) {
  if (sizes$clusters > 0 && sizes$clusters < 20) {
    fault <- "the leave-out tests are not reliable"
    if (cautious) fault <- "this test rejects too rarely"
    sprintf("With %s %s.", count_of(sizes$clusters, "cluster"), fault)
  }
}

refuse_no_draws <- function() {
  refuse(
    "The leave-out Anderson-Rubin and J tests need `B` above zero.",
    "They have no asymptotic reference.", "`leave_out_t_test()` needs no draws."
  )
}

# The notes under iv_table(): each method with its source, and what a reader should beware of.

estimator_sources <- c(
  liml = "Anderson and Rubin 1949", fuller = "Fuller 1977", gmm = "Hansen 1982",
  cue = "Hansen, Heaton and Yaron 1996", jive = "Angrist, Imbens and Krueger 1999",
  ijive = "Ackerberg and Devereux 2009", ujive = "Kolesar 2013", hlim = "Hausman et al. 2012",
  hful = "Hausman et al. 2012", leave_out = "the R package econboot",
  b2sls = "Kolesar et al. 2015", mbtsls = "Kolesar et al. 2015",
  difference = "Arellano and Bond 1991", system = "Blundell and Bond 1998"
)

validity_sources <- c(
  hansen = "Hansen 1982", jackknife_j = "Chao et al. 2014; Wang 2020",
  leave_out_j = "the R package econboot"
)

cited <- function(words, source) {
  if (length(source) == 0 || is.na(source)) words else sprintf("%s (%s)", words, source)
}

estimator_name <- function(fit) {
  if (is_dynamic(fit)) {
    return(dynamic_label(c(fit["estimator"], fit$design["dynamic"])))
  }
  if (is_instrumented(fit)) estimator_labels[[fit$estimator]] else "OLS"
}

fit_sentences <- function(fit) {
  dependence <- dependence_of(fit$design)
  robust <- robust_variance(fit)
  source <- estimator_sources[fit$design[["dynamic"]]$kind %||% fit$estimator]
  kind <- if (!robust %in% c("cluster", "HAC")) robust else dependence$source
  c(
    estimator = if (!is.na(source)) {
      sprintf("The IV estimator is %s.", cited(estimator_name(fit), source))
    },
    errors = sprintf(
      "Standard errors, in parentheses, are robust to %s.", cited(dependence$robust_to, kind)
    ),
    own_errors = if (fit$vcov_type != robust) {
      sprintf("The IV estimate has its own kind of error: %s.", variance_labels[[fit$vcov_type]])
    },
    weights = if (!is.null(fit$design$weights)) "The regressions are weighted."
  )
}

p_value_sentences <- function(column) {
  draws <- vapply(Filter(function(row) !is.na(row$p.value), column$rows), `[[`, 0L, "draws")
  source <- c(
    if (length(column$clusters) > 0) "Cameron, Gelbach and Miller 2008" else "Wu 1986",
    if (column$panel == "IV") "Davidson and MacKinnon 2010"
  )
  c(
    bootstrap = if (any(draws > 0)) {
      sprintf(
        "Bootstrap p-values are from the wild bootstrap of the t-test under the null, with %s (%s).",
        count_of(max(draws), "draw"), paste(source, collapse = "; ")
      )
    },
    asymptotic = if (any(draws == 0)) {
      "Asymptotic p-values are those of the t-test, where no bootstrap is available or asked for."
    }
  )
}

foot_sentences <- function(column) {
  test <- column$validity$test
  c(
    f = if (any(!is.na(column[["f"]]))) {
      paste0("The first-stage F is ", if (length(column$f) > 1) {
        "that of Sanderson and Windmeijer (2016)"
      } else {
        "the effective F of Montiel Olea and Pflueger (2013)"
      }, ", under the same dependence as the errors.")
    },
    leave_out_f = if (any(!is.na(column$leave_out_f))) {
      "The leave-out F is that of the R package econboot, after Mikusheva and Sun (2022)."
    },
    validity = if (!is.null(test)) {
      name <- paste("the", catalogue_entry(test, "label"), "test")
      draws <- column$validity$draws
      paste0(
        "Overidentification is tested by ", cited(name, validity_sources[sub("_blocks$", "", test)]),
        if (draws > 0) paste(", with", count_of(draws, "draw")) else ", without draws", "."
      )
    }
  )
}

# One paragraph, in which the columns' sentences on the same matter stand together.
methods_note <- function(columns, stepdown, seed) {
  groups <- list(
    lapply(columns, `[[`, "fit_sentences"), lapply(columns, p_value_sentences),
    lapply(columns, `[[`, "sentences"), lapply(columns, foot_sentences)
  )
  paste(collapse = " ", c(
    unlist(lapply(groups, shared_sentences)), stepdown,
    if (!is.na(seed)) sprintf("Every bootstrap has the seed %d.", seed)
  ))
}

# Each sentence once, with the columns that it is about unless those are all.
shared_sentences <- function(sentences) {
  all <- unlist(unname(sentences))
  if (!is.null(names(all))) all <- all[order(match(names(all), names(all)))]
  vapply(unique(all), function(sentence) {
    own <- vapply(sentences, function(each) sentence %in% each, NA)
    if (all(own)) sentence else paste0(join_words(names(sentences)[own]), ": ", sentence)
  }, "", USE.NAMES = FALSE)
}

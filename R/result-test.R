# Builds the result of any test from what the engine's TestResult wrote.
#
# procedure   the name of the exported function, which is also the first class
# about       method and data.name, as in any htest; null, the hypothesis as a clause; rejection,
#             a sentence on what rejecting it means; and optionally notes to print
# resampling  what resamples() needs: list(fields = the streams' names) for rows, with any
#             that are not resampled as `unchanged`, or list(wild_weights, cluster) for weights,
#             or block_resampling()
# options     the arguments, besides the data and settings, that decide the result
# asymptotic  the first statistic's asymptotic reference that suits, if not its last; it is printed
#             beside the bootstrap, and is the headline without draws
# ...         further fields, such as parameter, estimate and null.value
new_test <- function(procedure, output, settings, about, nobs, resampling,
                     options = list(), asymptotic = NULL, ...) {
  table <- result_table(output)
  draws <- result_draws(output)
  simulated <- output$table$simulated == 1
  own <- table$statistic == table$statistic[1]
  asymptotic <- asymptotic %||% rev(table$reference[own & !simulated])[1]
  reference <- c(table$reference[own & simulated], asymptotic)[1]
  headline <- which(own & table$reference == reference)
  fields <- list(
    statistic = stats::setNames(table$value[headline], table$statistic[headline]),
    p.value = table$p.value[headline], method = about$method, data.name = about$data.name,
    ...,
    table = table, draws = draws, B = nrow(draws), seed = settings$seed, nobs = as.integer(nobs),
    alpha = settings$alpha, reference = reference, asymptotic = asymptotic, simulated = simulated,
    failed = count_failed(draws), hypothesis = about$null, rejection = about$rejection,
    notes = about$notes, density = output$density, resampling = resampling,
    procedure = procedure, options = options, fingerprint = output$fingerprint
  )
  structure(Filter(Negate(is.null), fields), class = c(procedure, "econboot_test", "htest"))
}

result_table <- function(output) {
  table <- output$table
  list2DF(list(
    statistic = table$statistic, reference = table$reference, value = table$value,
    critical = table$critical, p.value = table$p_value
  ))
}

result_draws <- function(output) {
  draws <- output$draws
  colnames(draws) <- output$draw_names
  draws
}

# Draws with any statistic missing. They are left out of p-values, which users must hear of.
count_failed <- function(draws) {
  failed <- if (anyNA(draws)) sum(rowSums(is.na(draws)) > 0) else 0L
  if (failed > 0 && any(colSums(!is.na(draws)) == 0)) {
    refuse(
      "No bootstrap draw could be computed.",
      sprintf("All %s gave a singular matrix or a zero variance.", format_count(failed)),
      "The sample may be too small for this model; `B = 0` gives the asymptotic tests alone."
    )
  }
  if (failed > 0) {
    caution(sprintf(
      "%s of %s could not be computed; they are NA and left out.",
      format_count(failed), count_of(nrow(draws), "draw")
    ))
  }
  failed
}

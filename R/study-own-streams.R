# R's generator in a user's study. Users rely on a seed's samples, so these must never change.

# Replications take the substreams of successive streams, so that a late one is reached quickly.
substreams <- 1000

# The states from which `count` replications start. Call local_generator() first.
replication_streams <- function(seed, design, first, count) {
  set.seed(design_seed(seed, design), "L'Ecuyer-CMRG", "Inversion", "Rejection")
  stream <- generator_state()
  for (skipped in seq_len((first - 1) %/% substreams)) stream <- parallel::nextRNGStream(stream)
  states <- vector("list", (first - 1) %% substreams + count)
  for (at in seq_along(states)) {
    states[[at]] <- if ((at - 1) %% substreams == 0) {
      stream <- parallel::nextRNGStream(stream)
    } else {
      parallel::nextRNGSubStream(states[[at - 1]])
    }
  }
  utils::tail(states, count)
}

# A hash of the seed and the design's values, in any order. To twelve digits 0.1 + 0.2 is 0.3, and
# adding zero turns -0 into 0.
design_seed <- function(seed, design) {
  values <- vapply(design, function(value) {
    if (is.numeric(value)) sprintf("%.12g", value + 0) else as.character(value)
  }, "")
  text <- c(sort(enc2utf8(paste(names(design), values)), method = "radix"), sprintf("%d", seed))
  bytes <- as.integer(charToRaw(paste(text, collapse = "\n")))
  Reduce(function(hash, byte) (hash * 1000003 + byte) %% .Machine$integer.max, bytes, 1)
}

generator_state <- function() globalenv()[[".Random.seed"]]

set_generator <- function(state) assign(".Random.seed", state, envir = globalenv())

# Puts R's generator back when the calling function ends, even if it had not been seeded.
local_generator <- function(frame = parent.frame()) {
  state <- generator_state()
  kinds <- RNGkind()
  restore <- function() {
    # The sampler of R before 3.6 warns whenever it is chosen.
    suppressWarnings(RNGkind(kinds[1], kinds[2], kinds[3]))
    if (is.null(state)) rm(".Random.seed", envir = globalenv()) else set_generator(state)
  }
  do.call(on.exit, list(as.call(list(restore)), TRUE), envir = frame)
}

# What the bootstraps of whole clusters and of blocks of periods share.

block_resampling <- function(model) list(blocks = dependence_inputs(model))

# `moments` is how many of them a draw weights.
block_notes <- function(model, moments, draws) {
  length <- dependence_of(model)$block_length
  if (is.null(length)) {
    return(NULL)
  }
  blocks <- dependence_of(model)$periods %/% length
  c(
    if (draws > 0) {
      sprintf("A draw takes %s of %s.", count_of(blocks, "block"), count_of(length, "period"))
    },
    if (blocks < 5 * moments) {
      sprintf("The series is short for %s at this bandwidth, so the test has little power.",
              count_of(moments, "moment"))
    },
    "The test rejects too often if the moments stay correlated well beyond the bandwidth."
  )
}

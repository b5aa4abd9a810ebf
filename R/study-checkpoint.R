# A checkpoint holds a signature, a byte for the format's version, a checksum, and then the state of
# study-run.R, serialised. It is no RDS file, since reading a damaged one can crash R. Files outlive
# releases: a change to the state needs a new version, and a reader for the old one. A further field
# needs none if it comes with a new entry of `about`, for which older releases refuse the file.

checkpoint_signature <- charToRaw("econboot checkpoint\n")
checkpoint_version <- as.raw(1)

check_checkpoint_path <- function(path) {
  if (is.null(path)) {
    return(NULL)
  }
  is_name <- is.character(path) && length(path) == 1 && !is.na(path) && nzchar(path)
  check_that(is_name && !dir.exists(path), "checkpoint", "the name of a file, or NULL", path)
  check_that(dir.exists(dirname(path)), "checkpoint", "in a folder that exists", path)
  path.expand(path)
}

# The saved state, or NULL if there is none yet. An empty file holds nothing that could be lost.
read_checkpoint <- function(path) {
  if (is.null(path) || !file.exists(path) || file.size(path) == 0) {
    return(NULL)
  }
  start <- length(checkpoint_signature)
  if (!identical(checkpoint_bytes(path, start), checkpoint_signature)) {
    refuse_checkpoint(path, "is not a checkpoint, or is damaged.")
  }
  bytes <- checkpoint_bytes(path, file.size(path))
  if (bytes[start + 1] > checkpoint_version) {
    refuse_checkpoint(path, "was written by a later version of econboot.", "Update the package.")
  }
  header <- seq_along(checkpoint_header(raw()))
  if (!identical(bytes[header], checkpoint_header(bytes[-header]))) {
    refuse_checkpoint(path, "is damaged.")
  }
  unserialize(bytes[-header])
}

checkpoint_bytes <- function(path, count) {
  or_refuse_file(readBin(path, "raw", count), checkpoint_failure(path, "read"))
}

checkpoint_failure <- function(path, verb) {
  sprintf("The checkpoint \"%s\" could not be %s.", path, verb)
}

resume_state <- function(saved, about, path) {
  if (is.null(saved)) {
    return(NULL)
  }
  for (name in union(names(about), names(saved$about))) {
    # A model's fingerprint may differ in its last digits on another processor.
    tolerance <- if (name == "model") 1e-11 else 0
    if (!isTRUE(all.equal(saved$about[[name]], about[[name]], tolerance = tolerance))) {
      refuse_checkpoint(path, paste(
        "belongs to another study:", describe_difference(name, saved$about[[name]], about[[name]])
      ))
    }
  }
  saved
}

describe_difference <- function(name, saved, wanted) {
  if (name == "functions") {
    names <- union(names(wanted), names(saved))
    same <- vapply(names, function(each) identical(saved[each], wanted[each]), NA)
    return(sprintf("its functions, or what they use, differ in %s.", quote_names(names[!same])))
  }
  if (is.list(wanted) || is.list(saved)) {
    return(sprintf("its %s differs.", name))
  }
  show <- function(value) if (is.null(value)) "not given" else toString(value, width = 60)
  sprintf("its `%s` is %s, not %s.", name, show(saved), show(wanted))
}

refuse_checkpoint <- function(path, finding, remedy = "Give another name, or delete the file.") {
  refuse(
    "`checkpoint` must name a new file, or one that the same study wrote.",
    sprintf("\"%s\" %s", path, finding), remedy
  )
}

write_checkpoint <- function(state, path) {
  if (is.null(path)) {
    return(invisible())
  }
  body <- serialize(state, NULL, version = 2)
  write_atomically(c(checkpoint_header(body), body), path, checkpoint_failure(path, "written"))
}

# The checksum is the length and Fletcher's two sums.
checkpoint_header <- function(body) {
  prime <- 65521
  running <- cumsum(as.double(body)) %% prime
  sums <- c(length(body), sum(as.double(body)) %% prime, sum(running) %% prime)
  c(checkpoint_signature, checkpoint_version, writeBin(as.integer(sums), raw(), endian = "big"))
}

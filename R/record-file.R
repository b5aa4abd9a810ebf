#' Keep a result in a record, and check it later
#'
#' Does a replication give the same result as the original run? `write_record()` stores a result,
#' and what determined it, in a small JSON file that can go into a replication package.
#' `check_record()` confirms that a fresh result agrees with that record, on any machine and in any
#' later release. If it does not, the error says whether the data, the options or the numbers
#' differ.
#'
#' @section What counts as agreement:
#' Numbers may differ by one part in a million, or by 1e-12. Counts, seeds and the names of
#' coefficients must be identical. The data must have the same values to about eleven digits, with
#' rows and columns in the same order, because bootstrap draws are tied to row numbers. The data are
#' compared through a fingerprint, which catches accidents but is no protection against forgery.
#'
#' A bootstrap agrees only under the same `seed`, so give one, or call [set.seed()] first. The
#' number of threads does not matter.
#'
#' @section If a later release corrects the result:
#' A release that corrects a wrong result lists it in `news(package = "econboot")`. An earlier
#' record of such a result still opens, but no longer agrees, and the error lists the corrections
#' made to that procedure since the record was written. A record holds no data, so it cannot tell
#' which correction applies, or whether the data have changed instead.
#'
#' @section What a record holds:
#' | Entry | Holds |
#' |---|---|
#' | `format`, `format_version` | `"econboot record"` and 1 |
#' | `package_version` | the release that wrote it, which need not be the one that checks it |
#' | `procedure`, `options` | the function, and the arguments that decide its result |
#' | `seed` | the seed of the draws, or `null` without draws |
#' | `data` | the number of rows used, and three numbers for each role, such as the instruments |
#' | `results` | estimates, standard errors, statistics and p-values, at full precision |
#'
#' A record holds neither the data nor the bootstrap draws. `NA` is written as `null`, and an
#' infinite number as the text `"Inf"` or `"-Inf"`. The file is in UTF-8, and is written either
#' completely or not at all. It can still be read with a byte-order mark, with Windows line endings
#' or in UTF-16, up to a size of 32 MiB.
#'
#' @param result A test, fit, diagnosis or simulation from this package.
#' @param path The file. `write_record()` replaces one that exists.
#' @return `write_record()` returns `path`, invisibly. `check_record()` returns `TRUE`, or raises an
#'   error of class `econboot_error`.
#' @examples
#' path <- tempfile(fileext = ".json")
#' run <- function(data) sargan_test(mpg ~ wt | hp + disp + drat, data, seed = 1, threads = 1)
#' write_record(run(mtcars), path)
#' writeLines(readLines(path, 20))
#'
#' check_record(run(mtcars), path)
#' try(check_record(run(transform(mtcars, hp = round(hp, -1))), path))
#' unlink(path)
#' @export
write_record <- function(result, path) {
  nodes <- record_nodes(record_of(result))
  check_path(path)
  write_bytes(as.raw(run_engine("encode_record", list(nodes = nodes))$bytes), path)
  invisible(path)
}

#' @rdname write_record
#' @export
check_record <- function(result, path) {
  record <- record_of(result)
  nodes <- record_nodes(record)
  check_path(path)
  inputs <- c(list(nodes = nodes, label = quote_path(path)), pack_bytes(read_bytes(path)))
  verdict <- run_engine("check_record", inputs)
  if (length(verdict$kinds) > 0) {
    refuse(
      verdict$lines, describe_corrections(record$procedure, verdict),
      "If the change is intended, replace the record with `write_record()`."
    )
  }
  TRUE
}

# The engine takes integers, and one for each byte would need four times the heap.
pack_bytes <- function(bytes) {
  words <- readBin(c(bytes, raw(3)), "integer", ceiling(length(bytes) / 4), endian = "little")
  list(words = words, size = length(bytes))
}

check_path <- function(path) {
  holds <- is.character(path) && length(path) == 1 && !is.na(path) && nzchar(path)
  check_that(holds, "path", "the path of one file", path)
  if (dir.exists(path)) refuse("`path` must name a file.", paste(quote_path(path), "is a folder."))
}

quote_path <- function(path) encodeString(as.character(path), quote = "\"")

write_bytes <- function(bytes, path) {
  rule <- paste(quote_path(path), "could not be written.")
  target <- normalizePath(path, mustWork = FALSE)
  if (!dir.exists(dirname(target))) refuse(rule, "Its folder does not exist; create it first.")
  if (file.exists(target) && file.access(target, 2) != 0) refuse(rule, "It is read-only.")
  write_atomically(bytes, target, rule)
}

read_bytes <- function(path) {
  rule <- paste(quote_path(path), "could not be read.")
  if (!file.exists(path)) refuse(rule, "There is no such file; `write_record()` makes one.")
  size <- file.size(path)
  read <- function(count) or_refuse_file(readBin(normalizePath(path), "raw", count), rule)
  if (size > limits$record_bytes) refuse_large_file(path, "and a record at most 32 MiB.")
  # The engine says more about a small file; a large one may not be worth sending.
  if (size > 2^20 && !may_open_object(read(1024))) {
    refuse_large_file(path, "and does not start with `{`, as a record does.")
  }
  read(size)
}

# Blanks, a byte-order mark and the zeros of UTF-16 may come first.
may_open_object <- function(bytes) {
  visible <- bytes[bytes > 0x20 & !bytes %in% as.raw(c(0xef, 0xbb, 0xbf, 0xfe, 0xff))]
  length(visible) == 0 || visible[1] == charToRaw("{")
}

refuse_large_file <- function(path, finding) {
  refuse(
    paste(quote_path(path), "is not an econboot record."),
    sprintf("It has %s, %s", count_of(file.size(path), "byte"), finding),
    "Give the path of a file from `write_record()`."
  )
}

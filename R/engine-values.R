# Lists as the engine's Values: flat, with dots in their names, and in the arrays of its Parcel.

# A matrix's shape is its number of columns.
shape_codes <- c(numbers = -1L, integers = -2L, text = -3L)

longest_in_parcel <- 4096

value_shape <- function(value) {
  if (is.character(value)) {
    shape_codes[["text"]]
  } else if (is.matrix(value)) {
    dim(value)[2]
  } else if (is.double(value)) {
    shape_codes[["numbers"]]
  } else {
    shape_codes[["integers"]]
  }
}

pack_parcel <- function(values, shapes) {
  is_text <- shapes == shape_codes[["text"]]
  entries <- function(chosen) unlist(lapply(values[chosen], unclass), use.names = FALSE)
  header <- c(length(values), shapes, lengths(values), use.names = FALSE)
  list(
    numbers = as.double(c(header, entries(!is_text))),
    texts = as_utf8(c("", names(values), entries(is_text)))
  )
}

# `alone(name, is_integer)` fetches a value that is too long for the parcel.
unpack_parcel <- function(numbers, texts, alone) {
  count <- numbers[1]
  each <- seq_len(count)
  shapes <- numbers[1 + each]
  sizes <- numbers[1 + count + each]
  is_text <- shapes == shape_codes[["text"]]
  ends <- ifelse(
    is_text, 1 + count + cumsum(sizes * is_text), 1 + 2 * count + cumsum(pmax(0, sizes) * !is_text)
  )
  values <- vector("list", count)
  names(values) <- texts[1 + each]
  for (k in each) {
    is_integer <- shapes[k] == shape_codes[["integers"]]
    value <- if (sizes[k] < 0) {
      alone(texts[1 + k], is_integer)
    } else {
      (if (is_text[k]) texts else numbers)[ends[k] - sizes[k] + seq_len(sizes[k])]
    }
    if (is_integer) value <- as.integer(value)
    if (is.double(value) && anyNA(value)) value[is.na(value)] <- NA_real_
    if (shapes[k] >= 0) dim(value) <- c(length(value) / max(shapes[k], 1), shapes[k])
    values[[k]] <- value
  }
  values
}

# In the C locale, as under cron, text that was read from a file is UTF-8 without being marked so.
as_utf8 <- function(text) {
  text <- as.character(text)
  unmarked <- Encoding(text) == "unknown" & is.na(iconv(text, "", "UTF-8")) & validUTF8(text)
  if (any(unmarked)) Encoding(text)[unmarked] <- "UTF-8"
  enc2utf8(text)
}

flatten_values <- function(values, prefix = NULL) {
  if (is.null(names(values)) || length(values) == 0) {
    return(list())
  }
  values <- unclass(values)
  names(values) <- paste0(prefix, names(values))
  flat <- list()
  plain <- rep(TRUE, length(values))
  for (at in seq_along(values)) {
    value <- values[[at]]
    if (is.list(value)) flat <- c(flat, flatten_values(value, paste0(names(values)[at], ".")))
    plain[at] <- !is.list(value) && !is.null(value)
  }
  c(values[plain], flat)
}

nest_values <- function(flat) {
  dot <- regexpr(".", names(flat), fixed = TRUE)
  inner <- dot > 0
  if (!any(inner)) {
    return(flat)
  }
  heads <- replace(names(flat), inner, substr(names(flat), 1, dot - 1)[inner])
  names(flat) <- substring(names(flat), dot + 1)
  nested <- flat[!duplicated(heads)]
  names(nested) <- unique(heads)
  for (head in unique(heads[inner])) nested[[head]] <- nest_values(flat[heads == head])
  nested
}

# File operations for records and checkpoints. A failure is refused under the caller's `rule`.

# A rename within a folder is a single step, so a crash leaves the old file or the new.
write_atomically <- function(bytes, path, rule) {
  draft <- tempfile(".econboot", dirname(path))
  on.exit(unlink(draft))
  or_refuse_file(writeBin(bytes, draft), rule)
  if (file.size(draft) != length(bytes)) refuse(rule, "The disk may be full.")
  or_refuse_file(file.rename(draft, path), rule)
}

# R gives the cause of a failed file operation in a warning.
or_refuse_file <- function(expression, rule) {
  fail <- function(warning) refuse(rule, conditionMessage(warning))
  or_refuse(withCallingHandlers(expression, warning = fail), rule)
}

# What a result prints, with every line break and indentation as one space.
printout <- function(result) gsub("\\s+", " ", paste(utils::capture.output(result), collapse = " "))

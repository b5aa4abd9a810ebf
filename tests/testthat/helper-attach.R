# Parallel workers read the helpers before R has attached stats, and some helpers draw their data.
library(stats)

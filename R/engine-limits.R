# The engine enforces the same limits; they are repeated here to refuse before R allocates.
limits <- list(draws = 1e7, columns = 20000, threads = 1024)
limits[c("assets", "parameters", "moments")] <- list(20, 50, 500)
limits$terms <- 2000
limits[c("rows", "designs")] <- list(1e7, 10000)
limits$record_bytes <- 2^25

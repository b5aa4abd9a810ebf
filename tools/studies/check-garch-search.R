# Compares common_garch_test() with a search from 200 starts in R, on two to six series of real
# returns. Run it from the package's root, with ECONBOOT_DATA set; the argument is the number of
# draws. With 200 it takes about five minutes.
library(econboot)
source("tests/testthat/helper-data.R")
source("tests/testthat/helper-gmm.R")

draws <- as.integer(c(commandArgs(TRUE), 200)[1])
stocks <- stock_returns()
currencies <- 100 * diff(log(as.matrix(reference_data("fx_daily.csv")[-1])))
cases <- list(
  stocks[, 1:2], stocks[, 1:3], stocks, currencies,
  cbind(stocks, currencies[seq_len(nrow(stocks)), 1:2])
)

compare <- function(returns) {
  test <- common_garch_test(returns, bootstrap = gmm_kinds, B = draws, seed = 1)
  search <- search_garch(test, returns, 200)
  agreeing <- colMeans(abs(test$draws / search$draws - 1) < 1e-6)
  data.frame(assets = ncol(returns), J = search$J, error = test$statistic / search$J - 1,
             as.list(agreeing))
}

table <- do.call(rbind, lapply(cases, compare))
cat("The relative error of J, and the share of", draws, "draws that agree to 1e-6\n")
print(table, row.names = FALSE)
quit(status = as.integer(any(abs(table$error) > 1e-6) || any(table[gmm_kinds] < 0.99)))

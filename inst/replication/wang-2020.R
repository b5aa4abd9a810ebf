# Wang (2020), Figures 1 and 2: the size of the jackknife J test under heteroskedasticity.
# Run with Rscript; --quick takes a minute. README.md has the other flags and the results.
source(system.file("replication", "common.R", package = "econboot"))

rates <- fresh_or_stored("wang-2020", run(
  "jackknife",
  n = c(100, 500), K = c(5, 15, 25, 35, 45), a = c(8, 12, 16), rho = c(0.1, 0.5, 0.9),
  reps = 5000, B = 199, seed = 2020
))

groups <- split(rates$rate, do.call(paste, rates[c("n", "K", "statistic", "reference")]))
spans <- vapply(groups, function(rate) {
  sprintf("%s (%s to %s)", percent(mean(rate)), percent(min(rate)), percent(max(rate)))
}, "")
first <- unique(rates[c("n", "K", "statistic", "reference")])
table <- widen(first, c("n", "statistic", "reference"), "K", spans[do.call(paste, first)])
show_table("Figures 1 and 2: % rejected, the mean and range over a and rho", table)
cat(
  "\nThe paper gives figures and no numbers. Its text finds that chisq rejects too rarely, most of",
  "all at K = 5; that the bootstrap of Tu can reject too often at n = 100 and rho = 0.1; and that",
  "the bootstrap of T is very close to 5%.\n",
  sep = "\n"
)
draw_figures("wang-2020", split(rates, match(rates$n, c(100, 500))), 720, 600, against = "K")

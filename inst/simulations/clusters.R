# Size and power of the wild cluster bootstraps, CV2 and CV3, as the Markdown tables of clusters.md.
#
# Usage: Rscript clusters.R [--samples=1000] [--only=single,joint,several]

library(econboot)
options(econboot.threads = 1)

argument <- function(name, otherwise) {
  given <- grep(sprintf("^--%s=", name), commandArgs(TRUE), value = TRUE)
  if (length(given) > 0) sub("^[^=]*=", "", given[1]) else otherwise
}
samples <- as.integer(argument("samples", 1000))

# Each row's cluster: 30 rows on average, and with `spread` from the largest to the smallest.
cluster_of <- function(count, spread = 1) {
  sizes <- spread^seq(0, 1, length.out = count)
  rep(seq_len(count), pmax(2, round(30 * count * sizes / sum(sizes))))
}

correlated <- function(id, share, draw = rnorm) {
  sqrt(share) * draw(max(id))[id] + sqrt(1 - share) * draw(length(id))
}

# The coefficient of x is zero. With `treated`, x is a dummy for so many random clusters.
single_model <- function(count, spread = 1, treated = 0, louder = 1, instrumented = FALSE,
                         draw = rnorm) {
  id <- cluster_of(count, spread)
  error <- correlated(id, 0.2, draw)
  x <- if (treated > 0) as.double(id %in% sample(count, treated)) else correlated(id, 0.5, draw)
  if (treated > 0) error <- error * ifelse(x == 1, louder, 1)
  d <- data.frame(id, x, z = x, w = rnorm(length(id)), y = error)
  if (instrumented) d$x <- d$z + 0.5 * error + 0.5 * rnorm(length(id))
  iv_fit(if (instrumented) y ~ w | x | z else y ~ x + w, d, cluster = ~id)
}

# A null value that is wrong by `distance` gives the power. The set holds what is not rejected.
single_rejections <- function(fit, distance) {
  rejects <- function(set) {
    vapply(c(0, distance), function(value) !any(set[, 1] <= value & value <= set[, 2]), NA)
  }
  by_error <- function(vcov) rejects(confint(iv_fit(fit, vcov = vcov), "x"))
  plain <- wild_t_test(fit, parm = "x", B = 399)
  jackknife <- if (length(fit$endogenous) == 0) {
    rejects(confint(wild_t_test(fit, parm = "x", B = 399, scores = "jackknife")))
  } else {
    NA
  }
  cbind(
    rejects(confint(fit, "x")), by_error("CV2"), by_error("CV3"), rejects(confint(plain)),
    jackknife, any(grepl("Few clusters|cannot be estimated", plain$notes))
  )
}

skewed <- function(n) (exp(rnorm(n)) - exp(0.5)) / sqrt(exp(2) - exp(1))

single_designs <- list(
  "12 equal" = list(12), "12 unequal" = list(12, 30),
  "The same, 2SLS" = list(12, 30, instrumented = TRUE),
  "12 unequal, log-normal" = list(12, 30, draw = skewed),
  "30 unequal, 6 treated" = list(30, 30, 6), "30 equal, 4 treated" = list(30, 1, 4),
  "3 treated" = list(30, 1, 3), "3 treated, louder" = list(30, 1, 3, 2),
  "2 treated" = list(30, 1, 2), "1 treated" = list(30, 1, 1)
)

print_row <- function(...) cat("|", paste(c(...), collapse = " | "), "|\n")

print_heading <- function(...) {
  cat("\n")
  print_row(...)
  print_row(rep("---", length(c(...))))
}

simulate <- function(one) {
  set.seed(1)
  100 * Reduce(`+`, replicate(samples, suppressMessages(one()), simplify = FALSE)) / samples
}

with_power <- function(rates) {
  ifelse(is.na(rates[1, ]), "", sprintf("%.1f (%.0f)", rates[1, ], rates[2, ]))
}

single <- function() {
  print_heading("Clusters", "CV1", "CV2", "CV3", "WCR-C or WRE", "WCR-S", "Warned")
  for (name in names(single_designs)) {
    distance <- if (grepl("treated", name)) 0.8 else 0.4
    rates <- simulate(function() {
      single_rejections(do.call(single_model, single_designs[[name]]), distance)
    })
    print_row(name, with_power(rates[, 1:5]), round(rates[1, 6]))
  }
}

# An event study with firm and year effects, in which half of the firms are treated.
joint_rejections <- function(count, restrictions) {
  d <- expand.grid(year = 1:12, firm = seq_len(count))
  d$y <- as.vector(replicate(count, stats::filter(rnorm(12), 0.6, "recursive")))
  d$lead <- (d$firm <= count / 2) * outer(d$year, seq_len(restrictions), "==")
  fit <- iv_fit(y ~ lead, d, absorb = ~firm + year, cluster = ~firm)
  t(vapply(c(0, 1), function(beta0) {
    test <- wild_wald_test(fit, parm = names(coef(fit)), beta0 = beta0, B = 399)
    test$table$p.value[-1] < 0.05
  }, logical(2)))
}

joint <- function() {
  print_heading("Firms", "Restrictions", "`F`", "`bootstrap`")
  for (design in list(c(16, 2), c(16, 6), c(50, 6))) {
    print_row(design, with_power(simulate(function() joint_rejections(design[1], design[2]))))
  }
}

# Six outcomes, each model without one cluster and a tenth of its rows. The result's second line
# has three false nulls, and the third the share of those that are found.
several_rejections <- function() {
  id <- cluster_of(20, 30)
  common <- correlated(id, 0.2)
  x <- correlated(id, 0.5)
  fits <- lapply(1:6, function(k) {
    d <- data.frame(id, x, y = sqrt(0.8) * common + sqrt(0.2) * correlated(id, 0.2))
    iv_fit(y ~ x, d[id != sample(20, 1) & runif(length(id)) > 0.1, ], cluster = ~id)
  })
  rejections <- function(beta0) {
    table <- stepdown_test(fits, beta0 = beta0, B = 399)$table
    cbind(table$p.value, p.adjust(table$p.value, "holm"), table$p.adjusted) < 0.05
  }
  mixed <- rejections(rep(c(0, 0.3), each = 3))
  rbind(colSums(rejections(0)) > 0, colSums(mixed[1:3, ]) > 0, colMeans(mixed[4:6, ]))
}

several <- function() {
  print_heading("Rejected", "Unadjusted", "Holm", "Step-down")
  rates <- simulate(several_rejections)
  labels <- c("Any of six true nulls", "Any of three true nulls", "Each of three false nulls")
  for (k in 1:3) print_row(labels[k], sprintf("%.1f", rates[k, ]))
}

for (part in strsplit(argument("only", "single,joint,several"), ",")[[1]]) match.fun(part)()

# What the texreg package shows of a result. Its generic is S4, so the methods are set as it loads.

register_texreg <- function() {
  home <- new.env(parent = topenv())
  register <- function(class, method) {
    methods::setOldClass(class, where = home)
    methods::setMethod(texreg::extract, class, method, where = home)
  }
  # S4 looks only at a result's first class, which is the name of its function.
  for (class in c("iv_fit", "partial_lm", "gmm_fit")) register(class, texreg_fit)
  for (class in grep("_test$", getNamespaceExports(topenv()), value = TRUE)) {
    register(class, texreg_test)
  }
}

# texreg hands every method the arguments that were meant for any model in the table.
texreg_fit <- function(model, ...) {
  rows <- tidy(model)
  rows <- rows[!is.na(rows$estimate), ]
  counts <- c(nobs = "Num. obs.", nclusters = "Num. clusters", instruments = "Instruments")
  lines <- c(r.squared = "R$^2$", adj.r.squared = "Adj. R$^2$", effective.f = "Effective F", counts)
  values <- unlist(as.list(glance(model))[names(lines)])
  values <- values[!is.na(values) & !(names(values) %in% names(counts) & values == 0)]
  texreg::createTexreg(
    rows$term, rows$estimate, rows$std.error, rows$p.value,
    gof.names = unname(lines[names(values)]), gof = unname(values),
    gof.decimal = !names(values) %in% names(counts)
  )
}

# A test has no standard error: it shows its statistic and, below the rule, its p-value.
texreg_test <- function(model, ...) {
  rows <- test_rows(model, FALSE, NULL)
  rows <- rows[!is.na(rows$estimate), ]
  values <- c(
    "p-value" = rows$p.value[nrow(rows)], "Bootstrap draws" = nonzero_or_na(model$B),
    "Num. obs." = model$nobs
  )
  values <- values[!is.na(values)]
  texreg::createTexreg(
    rows$term, rows$estimate, rep(NA_real_, nrow(rows)), rows$p.value,
    gof.names = names(values), gof = unname(values), gof.decimal = names(values) == "p-value"
  )
}

# What the texreg package shows of a result. Its generic is S4, so the methods are set as it loads.

register_texreg <- function() {
  home <- new.env(parent = topenv())
  register <- function(class, method) {
    methods::setOldClass(class, where = home)
    methods::setMethod(texreg::extract, class, method, where = home)
  }
  # S4 looks only at a result's first class, which is the name of its function.
  for (class in c("iv_fit", "partial_lm", "gmm_fit")) register(class, texreg_fit)
  register("iv_strength", function(model, ...) texreg_column(measure_rows(tidy(model)), model))
  register("iv_diagnose", function(model, ...) texreg_column(diagnosis_rows(model), model))
  for (class in grep("_test$", getNamespaceExports(topenv()), value = TRUE)) {
    register(class, texreg_test)
  }
}

# texreg hands every method the arguments that were meant for any model in the table.
texreg_fit <- function(model, ...) texreg_column(tidy(model), model)

texreg_test <- function(model, ...) {
  rows <- test_rows(model, FALSE, NULL)
  texreg_column(rows, model, c(p.value = rows$p.value[nrow(rows)], B = model$B))
}

# texreg takes only numbers below the rule: `extra` ones, and those of glance() that have a label.
texreg_column <- function(rows, model, extra = NULL) {
  rows <- rows[!is.na(rows$estimate), ]
  counts <- c(
    nobs = "Num. obs.", nclusters = "Num. clusters", instruments = "Instruments",
    B = "Bootstrap draws"
  )
  shared <- c(r.squared = "R$^2$", adj.r.squared = "Adj. R$^2$", effective.f = "Effective F")
  lines <- c(shared, counts, p.value = "p-value")
  values <- c(unlist(as.list(glance(model))[setdiff(names(lines), c("B", "p.value"))]), extra)
  values <- values[!is.na(values) & !(names(values) %in% names(counts) & values == 0)]
  column <- function(name) rows[[name]] %||% rep(NA_real_, nrow(rows))
  texreg::createTexreg(
    rows$term, rows$estimate, column("std.error"), column("p.value"),
    gof.names = unname(lines[names(values)]), gof = unname(values),
    gof.decimal = !names(values) %in% names(counts)
  )
}

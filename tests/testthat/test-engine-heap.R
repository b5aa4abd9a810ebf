# Work that does not fit in the heap is refused, and never done in another way.

test_that("leaving out clusters is refused for its whole need, before any factorisation", {
  errors <- in_new_process(before = options(java.parameters = "-Xmx256m"), {
    set.seed(80)
    p <- as.data.frame(lapply(c(judge = 80, court = 300, a = 10000, b = 5000), sample, 1e5, TRUE))
    p <- transform(p, x = rnorm(1e5), y = rnorm(1e5))
    refusal <- function(procedure, ...) {
      formula <- y ~ 1 | a + b | x ~ factor(judge)
      tryCatch(procedure(formula, p, absorb = TRUE, cluster = ~court, ...), error = identity)
    }
    list(refusal(leave_out_t_test), refusal(iv_fit, estimator = "leave_out"))
  })
  for (error in errors) {
    expect_s3_class(error, "econboot_memory_error")
    expect_match(error$lines[1], "leaving out each of 300 clusters")
    # The blocks alone: twelve sets of 300, each about 333 by 333.
    need <- as.double(sub(".*about ([0-9]+) MiB.*", "\\1", error$lines[2]))
    expect_gt(need, 12 * 300 * 333^2 * 8 / 2^20)
  }
})

test_that("effects that draws would factorise are not iterated on in a small heap", {
  error <- in_new_process(before = options(java.parameters = "-Xmx64m"), {
    set.seed(1)
    p <- as.data.frame(lapply(c(a = 1500, b = 1500, c = 1500), sample, 4e4, TRUE))
    p <- transform(p, x = rnorm(4e4), y = rnorm(4e4), z = rnorm(4e4))
    tryCatch(ar_test(y ~ 1 | x ~ z, p, absorb = ~ a + b + c, B = 9), error = identity)
  })
  expect_s3_class(error, "econboot_memory_error")
  expect_match(error$lines[1], "factorising 4500 dummies")
})

test_that("a heap that runs out again and again always gives the remedy", {
  errors <- in_new_process(before = options(java.parameters = "-Xmx4m"), {
    large <- d[rep(seq_len(nrow(d)), 250), ]
    lapply(1:60, function(call) tryCatch(ar_test(f, large), error = identity))
  })
  expect_true(all(vapply(errors, inherits, NA, "econboot_memory_error")))
  expect_match(vapply(errors, conditionMessage, ""), "java.parameters")
})

test_that("rJava's own error for a full heap becomes ours, and no other does", {
  start_jvm()
  full <- errorCondition("java.lang.OutOfMemoryError: Java heap space", class = "OutOfMemoryError")
  expect_error(java("V", "close", stop(full)), "java.parameters", class = "econboot_memory_error")
  expect_error(java("V", "close", stop("another")), "another", class = "simpleError")
})

test_that("loading is silent and leaves Java alone, and the first call is silent too", {
  output <- withr::local_tempfile()
  seen <- in_new_process(
    {
      iv_matrices(d$y, d$x, d[c("z1", "z2")])
      loaded <- intersect(c("rJava", "Matrix"), loadedNamespaces())
      jackknife_j_test(f, d, B = 9)
      list(loaded = loaded, report = econboot_sitrep())
    },
    start = function(...) callr::r(..., stdout = output, stderr = "2>&1")
  )
  expect_identical(readLines(output), character())
  expect_identical(seen$loaded, character())
  expect_false(seen$report$shared)
})

test_that("the report gives versions, heap, threads and kernel", {
  withr::local_options(econboot.threads = 2)
  report <- econboot_sitrep()
  expect_identical(report$versions[["econboot"]], as.character(packageVersion("econboot")))
  expect_lt(report$heap_used, report$heap_limit)
  expect_output(print(report), "Threads: +2\nJava: +[0-9]+.*Heap: .* MiB used of .*multiply")
})

test_that("the heap is generous unless the user chose its size", {
  loadNamespace("rJava")
  withr::local_envvar(JAVA_TOOL_OPTIONS = NA, `_JAVA_OPTIONS` = NA)
  parameters <- function(own) {
    given <- withr::with_options(list(java.parameters = own), jvm_parameters())
    given[!(is.finite(group_memory()) & startsWith(given, "-XX:ErgoHeapSizeLimit"))]
  }
  expect_identical(parameters(NULL), c("-XX:MaxRAMPercentage=50", "-Xrs"))
  expect_identical(parameters("-Xmx3g"), c("-Xmx3g", "-Xrs"))
  expect_identical(parameters("-Da=b"), c("-Da=b", "-XX:MaxRAMPercentage=50", "-Xrs"))
  withr::local_envvar(JAVA_TOOL_OPTIONS = "-Xmx1g")
  expect_identical(parameters(NULL), "-Xrs")
})

test_that("rJava's default heap counts only if the user asked for it", {
  asked <- in_new_process({
    options(java.parameters = "-Xmx512m")
    econboot_sitrep()$heap_limit
  })
  expect_equal(asked / 2^20, 512, tolerance = 0.05)
  filled_in <- in_new_process(econboot:::jvm_parameters(), before = loadNamespace("rJava"))
  expect_false("-Xmx512m" %in% filled_in)
})

test_that("a heap size that is set after rJava has loaded is honoured", {
  heap_for <- function(size) {
    in_new_process(before = loadNamespace("rJava"), size = size, {
      options(java.parameters = sprintf("-Xmx%dm", size))
      econboot_sitrep()$heap_limit / 2^20
    })
  }
  expect_equal(heap_for(300), 300, tolerance = 0.05)
  skip_if(packageVersion("rJava") < "1.0.13", "this rJava sets -Xmx512m itself")
  expect_equal(heap_for(512), 512, tolerance = 0.05)
})

# A library whose name is not ASCII, with copies of installed packages.
local_accented_library <- function(packages, frame = parent.frame()) {
  skip_on_os(c("windows", "mac"))
  name <- rawToChar(charToRaw("biblioth\u00e8que"))
  library <- file.path(withr::local_tempdir(.local_envir = frame), name)
  dir.create(library)
  file.copy(find.package(packages), library, recursive = TRUE)
  library
}

in_c_locale_with <- function(library) {
  skip_on_cran()
  code <- paste(
    "fit <- function() cat(round(coef(econboot::iv_fit(mpg ~ wt | hp, mtcars))[2], 4));",
    "tryCatch(fit(), econboot_error = function(error) cat(conditionMessage(error)))"
  )
  paths <- paste(c(library, .libPaths()), collapse = .Platform$path.sep)
  withr::local_envvar(LC_ALL = "C", R_LIBS = paths, R_TESTS = "")
  rscript <- file.path(R.home("bin"), "Rscript")
  paste(system2(rscript, c("-e", shQuote(code)), stdout = TRUE, stderr = TRUE), collapse = "\n")
}

test_that("in the C locale, the package works from a library whose path is not ASCII", {
  slope <- cov(mtcars$mpg, mtcars$hp) / cov(mtcars$wt, mtcars$hp)
  expect_identical(in_c_locale_with(local_accented_library("econboot")), format(round(slope, 4)))
})

test_that("in the C locale, rJava in such a library is refused with the path and the locale", {
  # Some builds of rJava find Java by a relative path, which a copy loses.
  java <- file.path(Sys.getenv("JAVA_HOME"), "lib", "server")
  withr::local_envvar(LD_LIBRARY_PATH = paste(java, Sys.getenv("LD_LIBRARY_PATH"), sep = ":"))
  said <- in_c_locale_with(local_accented_library(c("econboot", "rJava")))
  expect_match(said, "C locale.*biblioth.*que/rJava.*LC_ALL=C.UTF-8")
})

test_that("the jar puts nothing on the class path outside its own package", {
  entries <- unzip(system.file("java", "econboot.jar", package = "econboot"), list = TRUE)$Name
  expect_identical(grep("^(econboot|META-INF)/", entries, invert = TRUE, value = TRUE), character())
})

test_that("it works in another package's small JVM, beside other versions of its libraries", {
  # Unreadable classes stand for the other versions: loading one would be an error.
  other <- withr::local_tempdir()
  entries <- unzip(system.file("java", "econboot.jar", package = "econboot"), list = TRUE)$Name
  bundled <- grep("^econboot/shaded/(ejml|commons)/.*class$", entries, value = TRUE)
  originals <- sub("org/commons", "org/apache/commons", sub("^econboot/shaded", "org", bundled))
  for (folder in unique(dirname(originals))) {
    dir.create(file.path(other, folder), recursive = TRUE, showWarnings = FALSE)
  }
  file.create(file.path(other, originals))
  seen <- in_new_process(
    before = rJava::.jinit(classpath = other, parameters = "-Xmx512m"),
    {
      test <- jackknife_j_test(f, d, B = 99, seed = 1)
      wide <- data.frame(y = rnorm(4e4), x = rnorm(4e4), g = factor(rep_len(1:2000, 4e4)))
      contrasts(wide$g) <- "contr.helmert"
      error <- tryCatch(iv_fit(y ~ x | g * I(x^2), wide), error = identity)
      list(test = test, error = error, report = econboot_sitrep())
    },
    other = other
  )
  here <- jackknife_j_test(clean_formula, clean_data(), B = 99, seed = 1)
  expect_identical(seen$test$draws, here$draws)
  expect_true(seen$report$shared)
  expect_equal(seen$report$heap_limit / 2^20, 512, tolerance = 0.05)
  expect_s3_class(seen$error, "econboot_error")
  expect_match(conditionMessage(seen$error), "needs about [0-9]+ MiB.*java.parameters")
})

test_that("an old Java is refused with both versions", {
  expect_error(check_java_version("1.8.0_292"), "17 or later.*1.8.0_292", class = "econboot_error")
  for (version in c("17", "17.0.15", "25-ea")) expect_silent(check_java_version(version))
  seen <- in_new_process(
    before = {
      rJava::.jinit()
      rJava::.jcall("java/lang/System", "S", "setProperty", "java.version", "11.0.2")
    },
    list(error = tryCatch(iv_fit(f, d), error = identity), report = econboot_sitrep())
  )
  expect_s3_class(seen$error, "econboot_error")
  expect_match(conditionMessage(seen$error), "17 or later.*11.0.2.*(javareconf|JAVA_HOME)")
  expect_output(print(seen$report), "11.0.2")
})

test_that("without Java the package loads, and a call says what to install", {
  skip_on_os(c("windows", "mac"))
  nowhere <- withr::local_tempdir()
  seen <- in_new_process(
    list(
      error = tryCatch(iv_fit(f, d), error = identity),
      found = requireNamespace("rJava", quietly = TRUE)
    ),
    env = c(JAVA_HOME = nowhere, R_JAVA_LD_LIBRARY_PATH = nowhere, LD_LIBRARY_PATH = "")
  )
  skip_if(seen$found, "Java cannot be hidden from this build of rJava")
  expect_s3_class(seen$error, "econboot_error")
  expect_match(conditionMessage(seen$error), "Java 17 or later, and found none")
})

test_that("options that Java rejects are named as the cause", {
  errors <- in_new_process(lapply(c("-Xmx2gigabytes", "-Xmx1k", "-Xmx100m"), function(option) {
    options(java.parameters = option)
    tryCatch(class(iv_fit(f, d)), econboot_error = conditionMessage)
  }))
  expect_match(errors[[1]], "java.parameters.*-Xmx2gigabytes")
  expect_match(errors[[2]], "java.parameters.*heap")
  expect_identical(errors[[3]], "iv_fit")
})

test_that("a full heap gives the remedy, and leaves R and the engine usable", {
  seen <- in_new_process(before = options(java.parameters = "-Xmx48m"), {
    first <- jackknife_j_test(f, d, B = 99, seed = 1)
    refused <- tryCatch(jackknife_j_test(f, d, B = 1e7), error = identity)
    attempt <- function(...) tryCatch(econboot:::run_engine(...), error = identity)
    text <- attempt("status", list(names = rep(strrep("x", 1e5), 1000)))
    # No check guards one draw's rows, since the data that they belong to have fitted before.
    exhausted <- attempt("resample_rows", list(B = 1L, b = 1L, seed = 1L, n = 1e8, fields = "rows"))
    again <- jackknife_j_test(f, d, B = 99, seed = 1)
    list(refused = refused, text = text, exhausted = exhausted, same = identical(first, again))
  })
  expect_match(conditionMessage(seen$refused), "too small for 10000000 draws.*java.parameters")
  expect_match(conditionMessage(seen$text), "too small for the data")
  expect_s3_class(seen$exhausted, "econboot_error")
  expect_match(conditionMessage(seen$exhausted), "ran out.*java.parameters")
  expect_true(seen$same)
})

test_that("options are tried on the Java that rJava loaded, whatever JAVA_HOME says", {
  skip_if_not(file.exists("/proc/self/maps"), "loaded libraries are read in Linux's /proc")
  other <- withr::local_tempdir()
  dir.create(file.path(other, "bin"))
  writeLines(c("#!/bin/sh", "exit 1"), file.path(other, "bin", "java"))
  Sys.chmod(file.path(other, "bin", "java"))
  report <- in_new_process(econboot_sitrep(), other = other, before = {
    options(java.parameters = "-Da=b")
    loadNamespace("rJava")
    Sys.setenv(JAVA_HOME = other)
  })
  expect_null(report$problem)
  withr::local_envvar(JAVA_HOME = other)
  expect_identical(unname(java_launcher(character())), file.path(other, "bin", "java"))
})

test_that("the way to another Java is that of the system", {
  for (system in c("Windows", "Darwin")) expect_match(java_remedy(system), "JAVA_HOME")
  expect_match(java_remedy("Linux"), "javareconf")
})

test_that("the heap is a share of the least limit on any control group above the process", {
  root <- withr::local_tempdir()
  limits <- c("job" = "4294967296", "job/step" = "8589934592", "job/step/task" = "max")
  for (group in names(limits)) {
    dir.create(file.path(root, group))
    writeLines(limits[[group]], file.path(root, group, "memory.max"))
  }
  expect_identical(group_memory("0::/job/step/task", root), 4096)
  for (groups in list("0::/", "4:memory:/job", character())) {
    expect_identical(group_memory(groups, root), Inf)
  }
  expect_identical(heap_share(0.5, NULL, 4096)[2], "-XX:ErgoHeapSizeLimit=2048m")
  expect_identical(heap_share(0.5, c(heap = 300), 4096)[2], "-XX:ErgoHeapSizeLimit=300m")
  expect_identical(heap_share(0.25, NULL, Inf), "-XX:MaxRAMPercentage=25")
})

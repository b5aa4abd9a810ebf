# Joins our methods to the generics of packages that need not be installed.

default_of <- function(package, generic) {
  utils::getS3method(generic, "default", envir = asNamespace(package))
}

# These methods need more than a result, or a package that may be absent. NAMESPACE holds those that
# answer for any result alone.
peer_methods <- list(
  lmtest = c("coeftest.iv_fit", "coefci.iv_fit", "waldtest.iv_fit"),
  car = c("linearHypothesis.iv_fit", "Anova.iv_fit", "vif.iv_fit"),
  insight = c(
    "get_df.iv_fit", "get_varcov.iv_fit", "get_data.iv_fit", "get_data.partial_lm",
    "find_formula.iv_fit", "find_formula.partial_lm"
  ),
  marginaleffects = c(
    "get_coef.iv_fit", "get_coef.partial_lm", "set_coef.iv_fit", "get_vcov.iv_fit",
    "get_vcov.partial_lm"
  ),
  parameters = "model_parameters.econboot_test",
  modelsummary = "glance_custom_internal.iv_fit",
  sandwich = c(
    "vcovHC.iv_fit", "vcovBS.iv_fit", "estfun.partial_lm", "vcovHC.partial_lm", "vcovBS.partial_lm"
  ),
  texreg = character()
)

# Now for the packages that are loaded, and for the others when they load.
register_peer_methods <- function() {
  lapply(names(peer_methods), function(package) {
    register <- function(...) {
      if (package == "marginaleffects") announce_classes()
      if (package == "texreg") register_texreg()
      for (method in peer_methods[[package]]) {
        parts <- strsplit(method, ".", fixed = TRUE)[[1]]
        if (exists(parts[1], asNamespace(package))) {
          registerS3method(parts[1], parts[2], get(method), asNamespace(package))
        }
      }
    }
    setHook(packageEvent(package, "onLoad"), register)
    if (isNamespaceLoaded(package)) register()
  })
}

destination: .build/site
llm-docs: false

template:
  bootstrap: 5
  math-rendering: mathml

news:
  cran_dates: false

articles:
  - title: Articles
    navbar: ~
    contents: [econboot, few-clusters, judges, time-series, monte-carlo, stata-fixest]

reference:
  - title: Which answers can I trust?
    contents:
      - matches("iv_diagnose|size_check")
  - title: What is the effect?
    contents: [iv_fit, iv_fit_methods, plot.iv_fit, first_stage, fixef]
  - title: Are the instruments strong?
    contents: [iv_strength]
  - title: Which effects fit the data, however weak the instruments?
    contents: [ar_test, clr_test, k_test, jackknife_ar_test, confint.econboot_test]
  - title: Is my t-test right?
    contents:
      - matches("wild_t_test|wild_wald_test|stepdown_test")
      - econboot_clusters
      - cluster_leverage
      - econboot_conley
      - econboot_shift_share
      - rotemberg_weights
      - pretest_t_test
  - title: Are the instruments valid? Is the regressor exogenous?
    contents: [jackknife_j_test, sargan_test, hansen_test, c_test, dwh_test]
  - title: Does my judge design hold?
    contents:
      - starts_with("leave_out")
      - leniency_checks
  - title: What is the effect beside a smooth function, or many controls?
    contents:
      - starts_with("partial_lm")
  - title: What do my own moments estimate, and do they hold?
    contents:
      - starts_with("gmm_")
      - matches("common_garch_test")
  - title: How do I give my model?
    contents: [econboot_formulas, econboot_fits, econboot_effects, econboot_dependence,
      econboot_bandwidth, econboot_panels, econboot_dynamic, iv_matrices]
  - title: How do I report a result, and let others verify it?
    contents: [iv_table, econboot_test, econboot_tables, write_record, resamples]
  - title: How do the tests behave in the papers' designs, or in mine?
    contents:
      - matches("rejection_rates")
      - simulate_design
  - title: What are the options and limits?
    contents: [econboot-package, econboot_sitrep]

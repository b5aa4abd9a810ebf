package econboot.iv;

import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.inference.Empirical;
import econboot.inference.Prepared;
import econboot.inference.TestResult;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.fit.Variance;
import econboot.iv.model.IvModel;
import econboot.iv.strength.Measures;
import econboot.iv.strength.Strength;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The work behind {@code iv_diagnose()}: the {@link Advice}, and the usual estimators and tests
 * beside it, on one factorisation. Each step gives its findings, or else its reason for being
 * skipped.
 */
final class Diagnosis {
  /** Beyond this, tests that invert the moments' variance are slow and weak. */
  private static final int FEW_INSTRUMENTS = 30;

  /** Stored records hold these estimates and tests, in this order. */
  private static final List<Estimator> ESTIMATORS =
      List.of(
          Estimator.OLS,
          Estimator.TSLS,
          Estimator.MBTSLS,
          Estimator.LIML,
          Estimator.FULLER,
          Estimator.HFUL);

  private static final List<Catalogue> TESTS =
      List.of(
          Catalogue.DWH,
          Catalogue.WILD_DWH,
          Catalogue.SARGAN,
          Catalogue.HANSEN,
          Catalogue.JACKKNIFE_J,
          Catalogue.AR,
          Catalogue.CLR,
          Catalogue.WILD_AR,
          Catalogue.JACKKNIFE_AR);

  private final IvModel model;
  private final Request request;
  private final double alpha;
  private final boolean advisedOnly;
  private final Map<String, String> advised = new LinkedHashMap<>();
  private final Map<String, Record> steps = new LinkedHashMap<>();
  private final Map<String, String> skipped = new LinkedHashMap<>();
  private Optional<int[]> dropped = Optional.empty();

  /**
   * All that was found.
   *
   * @param jackknifeDropped the rows of leverage one, if any step looked for them
   * @param blocks each row's block, if a series was cut into blocks
   */
  record Report(
      Measures strength,
      Features.Shown features,
      Map<String, String> advised,
      Map<String, Record> steps,
      Map<String, String> skipped,
      Optional<int[]> jackknifeDropped,
      Optional<int[]> blocks) {}

  private record Estimated(double[] estimate, double[] variance, Variance vcov) {}

  private record Tested(
      String test,
      boolean trusted,
      Optional<Integer> term,
      String statistic,
      double value,
      Map<String, Judged> references,
      int draws,
      int failed) {}

  private record Judged(double pValue, Optional<double[][]> set) {}

  Diagnosis(IvModel model, Request request, double alpha, boolean advisedOnly) {
    this.model = model;
    this.request = request;
    this.alpha = alpha;
    this.advisedOnly = advisedOnly;
  }

  Report run() {
    Measures strength = Measures.of(model, true, () -> Strength.fTilde(unadvised()));
    Advice advice = new Advice(model, strength);
    advice
        .estimator()
        .ifPresent(
            estimator -> {
              step(
                  estimator,
                  () ->
                      estimate(
                          estimator.isJackknife() ? jackknifed(advice.inUnits()) : model,
                          estimator));
              advised.put("estimate", estimator.toString());
            });
    for (Question question : Question.values()) {
      advice
          .answer(question, request, this::jackknifed)
          .ifPresent(
              answer -> advised.put(question.toString(), keep(answer, advice.canTrust(question))));
    }
    for (Estimator estimator : ESTIMATORS) {
      step(estimator, () -> estimate(usual(estimator), estimator));
    }
    for (Catalogue test : TESTS) {
      step(test, () -> tested(usual(test), test.toString(), false, Optional.empty()));
    }
    Optional<int[]> blocks =
        Optional.of(advice.inUnits())
            .filter(cut -> !cut.equals(model))
            .map(cut -> Arrays.stream(cut.dependence().unitOf()).map(b -> b + 1).toArray());
    return new Report(
        strength, advice.features().shown(), advised, steps, skipped, dropped, blocks);
  }

  /** Makes a step of each of its results, and returns the name that they share. */
  private String keep(Advice.Answer answer, boolean trusted) {
    String name = answer.test() + (answer.inBlocks() ? "_blocks" : "");
    List<TestResult> results = answer.results();
    boolean several = results.size() > 1;
    for (int k = 0; k < results.size(); k++) {
      steps.put(
          several ? name + "_" + k : name,
          tested(results.get(k), name, trusted, several ? Optional.of(k + 1) : Optional.empty()));
    }
    return name;
  }

  private static Estimated estimate(IvModel model, Estimator estimator) {
    Variance kind = Variance.mostRobust(estimator, model.dependence());
    IvFit fit = IvFit.ofEndogenous(model, estimator, 1);
    return new Estimated(fit.coefficients(), fit.nonzeroVariances(kind), kind);
  }

  private IvModel usual(Estimator estimator) {
    if (!estimator.isJackknife()) {
      return model;
    }
    if (!model.dependence().can(Ability.EXCHANGE_ROWS)) {
      throw needsIndependentRows();
    }
    return jackknifed(unadvised());
  }

  private TestResult usual(Catalogue test) {
    Dependence dependence = unadvised().dependence();
    if (!test.suits(dependence)) {
      throw needsIndependentRows();
    }
    test.method().check().accept(model);
    if (test.has(Trait.INVERTS_MOMENTS)
        && model.excludedRank() > FEW_INSTRUMENTS
        && dependence.can(Ability.EXCHANGE_ROWS)) {
      throw new Refusal(
          "With over "
              + FEW_INSTRUMENTS
              + " instruments these tests are slow and have little power.");
    }
    Request own = dependence.can(Ability.DRAW_WILD_WEIGHTS) ? request : request.withoutDraws();
    return test.test(model, own, this::jackknifed);
  }

  /** The first statistic under its last asymptotic reference and its bootstrap, with their sets. */
  private Tested tested(TestResult result, String test, boolean trusted, Optional<Integer> term) {
    TestResult.Row first = result.rows().get(0);
    Map<String, TestResult.Row> rows = new LinkedHashMap<>();
    result.rows().stream()
        .filter(row -> row.statistic().equals(first.statistic()))
        .forEach(
            row ->
                rows.put(
                    row.distribution() instanceof Empirical ? Prepared.BOOTSTRAP : "asymptotic",
                    row));
    Map<String, Judged> references = new LinkedHashMap<>();
    rows.forEach(
        (kind, row) ->
            references.put(
                kind,
                new Judged(
                    row.pValue(),
                    result
                        .prepared()
                        .filter(any -> !advisedOnly || row.equals(result.headlineRow()))
                        .map(
                            prepared ->
                                prepared.under(row.reference()).set().apply(alpha).bounds()))));
    double[] draws = result.draws().getOrDefault(first.statistic(), new double[0]);
    return new Tested(
        test,
        trusted,
        term,
        first.statistic(),
        first.value(),
        references,
        draws.length,
        (int) Arrays.stream(draws).filter(Double::isNaN).count());
  }

  private void step(Enum<?> method, Supplier<Record> work) {
    String name = method.toString();
    try {
      if (!steps.containsKey(name) && !skipped.containsKey(name)) {
        steps.put(name, work.get());
      }
    } catch (Refusal refusal) {
      skipped.put(name, refusal.getMessage());
    }
  }

  /** The model, for a slow step that the advice does not need. */
  private IvModel unadvised() {
    if (advisedOnly) {
      throw new Refusal("They are not advised for this design; `tests = \"all\"` runs them.");
    }
    return model;
  }

  private IvModel jackknifed(IvModel whole) {
    IvModel usable = whole.withoutLeverageOne();
    dropped = Optional.of(whole.rowsOfLeverageOne());
    return usable;
  }

  /** One wording for all steps, so that the printout gives them one line. */
  private static Refusal needsIndependentRows() {
    return new Refusal("These methods need independent rows, and the model has clusters or `hac`.");
  }
}

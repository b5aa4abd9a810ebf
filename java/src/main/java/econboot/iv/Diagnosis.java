package econboot.iv;

import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.inference.Empirical;
import econboot.inference.Prepared;
import econboot.inference.TestResult;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.fit.Variance;
import econboot.iv.model.Contrasts;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.strength.Assessment;
import econboot.iv.strength.Features;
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
  private final Assessment.Extent extent;
  private final boolean advisedOnly;
  private final Map<String, String> advised = new LinkedHashMap<>();
  private final Map<String, Record> steps = new LinkedHashMap<>();
  private final Map<String, String> skipped = new LinkedHashMap<>();
  private Optional<int[]> dropped = Optional.empty();
  private boolean usedBlocks;

  /**
   * All that was found.
   *
   * @param jackknifeDropped the rows of leverage one, if any step looked for them
   * @param blocks each row's block, if a series was cut into blocks
   */
  record Report(
      String rule,
      Optional<Measures> strength,
      Optional<Assessment.Shown> verdict,
      Features.Shown features,
      Optional<Released> released,
      Map<String, String> advised,
      Map<String, Record> steps,
      Map<String, String> skipped,
      Optional<int[]> jackknifeDropped,
      Optional<int[]> blocks) {}

  /** Measures that no rule reads, but that earlier releases showed. */
  private record Released(Optional<Double> effectiveF, Optional<Double> shrinkage) {}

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

  Diagnosis(IvModel model, Request request, double alpha, Assessment.Extent extent) {
    this.model = model;
    this.request = request;
    this.alpha = alpha;
    this.extent = extent;
    advisedOnly = extent == Assessment.Extent.ADVISED;
  }

  Report run() {
    if (model.endogenousCount() == 0) {
      return ofLeastSquares();
    }
    Assessment strength = Assessment.of(model, true, extent);
    Advice advice = new Advice(model, strength.features(), strength.verdict());
    advice.estimator().ifPresent(estimator -> quote(advice, estimator));
    ask(advice);
    for (Estimator estimator : ESTIMATORS) {
      step(estimator, () -> estimate(usual(estimator), estimator));
    }
    for (Catalogue test : TESTS) {
      step(test, () -> tested(usual(test), test.toString(), false, Optional.empty()));
    }
    Optional<IvModel> inBlocks = Optional.of(advice).filter(any -> usedBlocks).map(Advice::inUnits);
    Released released =
        new Released(
            Optional.of(
                    model.endogenousCount() == 1
                        ? strength.measures().effectiveF()
                        : Measures.orNaN(() -> Strength.weakestEffectiveF(model)))
                .filter(f -> !f.isNaN()),
            Optional.of(advice)
                .filter(any -> !Double.isNaN(strength.jointF()))
                .map(
                    any ->
                        advice.inUnits().withoutLeverageOne().exogenous().leaveOut().shrinkage()));
    return new Report(
        advice.rule().toString(),
        Optional.of(strength.measures()),
        Optional.of(strength.shown()),
        strength.features().shown(),
        Optional.of(released),
        advised,
        steps,
        skipped,
        dropped,
        inBlocks.map(cut -> Arrays.stream(cut.dependence().unitOf()).map(b -> b + 1).toArray()));
  }

  private Report ofLeastSquares() {
    if (request.beta0().length == 0) {
      IvChecks.endogenous(model);
    }
    Contrasts tested = Contrasts.of(model, request.hypothesis(), 0);
    Features features = Features.of(model, tested.influences()[0]);
    Advice advice = new Advice(model, features, Assessment.Verdict.UNKNOWN);
    Variance kind = Variance.mostRobust(Estimator.OLS, model.dependence());
    step(
        Estimator.OLS,
        () ->
            new Estimated(
                tested.estimates(), new double[] {Math.pow(tested.standardError(), 2)}, kind));
    advice.estimator().ifPresent(estimator -> advised.put("estimate", estimator.toString()));
    ask(advice);
    return new Report(
        advice.rule().toString(),
        Optional.empty(),
        Optional.empty(),
        features.shown(),
        Optional.empty(),
        advised,
        steps,
        skipped,
        dropped,
        Optional.empty());
  }

  private void quote(Advice advice, Estimator estimator) {
    step(
        estimator,
        () -> estimate(estimator.isJackknife() ? jackknifed(advice.inUnits()) : model, estimator));
    advised.put("estimate", estimator.toString());
  }

  /** A test that refuses the data leaves its reason under its question's name. */
  private void ask(Advice advice) {
    for (Question question : Question.values()) {
      try {
        advice
            .answer(question, request, this::jackknifed)
            .ifPresent(
                answer ->
                    advised.put(question.toString(), keep(answer, advice.canTrust(question))));
      } catch (Refusal refusal) {
        skipped.put(question.toString(), refusal.getMessage());
      }
    }
  }

  /** Makes a step of each of its results, and returns the name that they share. */
  private String keep(Advice.Answer answer, boolean trusted) {
    String name = answer.test() + (answer.inBlocks() ? "_blocks" : "");
    usedBlocks |= answer.inBlocks();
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

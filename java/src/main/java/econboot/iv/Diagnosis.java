package econboot.iv;

import econboot.dependence.Dependence;
import econboot.inference.Empirical;
import econboot.inference.TestResult;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.fit.Variance;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.iv.strength.Strength;
import econboot.edge.Call;
import econboot.run.Refusal;
import econboot.edge.Values;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The call behind {@code iv_diagnose()}: the {@link Advice}, and the usual estimators and tests
 * beside it, on one factorisation. Each step writes to a group of its own, or else gives its reason
 * under "skipped".
 */
public final class Diagnosis {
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
  private final boolean advisedOnly;
  private final Values out;
  private final Set<String> done = new HashSet<>();

  private Diagnosis(Call call) {
    model = ModelCalls.read(call);
    request = new Request(call.in().put("resampled", 0), true);
    advisedOnly = call.in().has("tests");
    out = call.out();
  }

  /** Runs every step. */
  public static void run(Call call) {
    new Diagnosis(call).run();
  }

  private void run() {
    Values strength = out.group("strength");
    Strength.write(model, true, () -> Strength.fTilde(unadvised()), strength);
    follow(new Advice(model, strength));
    for (Estimator estimator : ESTIMATORS) {
      step(estimator.toString(), group -> estimate(usual(estimator), estimator, group));
    }
    for (Catalogue test : TESTS) {
      step(test.toString(), group -> write(usual(test), group));
    }
  }

  private void follow(Advice advice) {
    advice.features().write(out.group("features"));
    Values advised = out.group("advised");
    advice
        .estimator()
        .ifPresent(
            estimator -> {
              step(
                  estimator.toString(),
                  group ->
                      estimate(
                          estimator.isJackknife() ? jackknifed(advice.inUnits()) : model,
                          estimator,
                          group));
              advised.put("estimate", estimator.toString());
            });
    for (Question question : Question.values()) {
      advice
          .answer(question, request, out.group("jackknifed"))
          .ifPresent(
              answer -> advised.put(lowerCase(question), keep(answer, advice.canTrust(question))));
    }
    if (!advice.inUnits().equals(model)) {
      out.put(
          "blocks",
          Arrays.stream(advice.inUnits().dependence().unitOf()).map(b -> b + 1).toArray());
    }
  }

  /** Writes a step for each of its results, and returns the name that they share. */
  private String keep(Advice.Answer answer, boolean trusted) {
    String name = answer.test() + (answer.inBlocks() ? "_blocks" : "");
    List<TestResult> results = answer.results();
    for (int k = 0; k < results.size(); k++) {
      String step = results.size() == 1 ? name : name + "_" + k;
      done.add(step);
      Values group = out.group("steps").group(step);
      write(results.get(k), group);
      group.put("test", name).put("trusted", trusted ? 1 : 0);
      if (results.size() > 1) {
        group.put("term", k + 1);
      }
    }
    return name;
  }

  private static void estimate(IvModel model, Estimator estimator, Values group) {
    Variance kind = Variance.mostRobust(estimator, model.dependence());
    IvFit fit = IvFit.ofEndogenous(model, estimator, 1);
    group
        .put("estimate", fit.coefficients())
        .put("variance", fit.variance(kind).diagonal())
        .put("vcov", kind.toString());
  }

  private IvModel usual(Estimator estimator) {
    if (!estimator.isJackknife()) {
      return model;
    }
    if (!model.dependence().isIndependent()) {
      throw needsIndependentRows();
    }
    return jackknifed(unadvised());
  }

  private TestResult usual(Catalogue test) {
    Dependence dependence = unadvised().dependence();
    if (!test.suits(dependence)) {
      throw needsIndependentRows();
    }
    Dispatch.check(test, model);
    if (test.has(Trait.INVERTS_MOMENTS)
        && model.excludedRank() > FEW_INSTRUMENTS
        && dependence.isIndependent()) {
      throw new Refusal(
          "With over "
              + FEW_INSTRUMENTS
              + " instruments these tests are slow and have little power.");
    }
    Request own = dependence.allowsWildDraws() ? request : request.withoutDraws();
    return test.test(model, own, out.group("jackknifed"));
  }

  /** The first statistic under its last asymptotic reference and its bootstrap, with their sets. */
  private void write(TestResult result, Values group) {
    TestResult.Row first = result.rows().get(0);
    group.put("statistic", first.statistic()).put("value", first.value());
    for (TestResult.Row row : result.rows()) {
      if (!row.statistic().equals(first.statistic())) {
        continue;
      }
      if (row.distribution() instanceof Empirical empirical) {
        int failed = (int) Arrays.stream(empirical.draws()).filter(Double::isNaN).count();
        group
            .put("bootstrap.p_value", row.pValue())
            .put("draws", empirical.draws().length)
            .put("failed", failed);
      } else {
        group.put("asymptotic.p_value", row.pValue());
      }
    }
    double alpha = request.in().number("alpha");
    for (TestResult.Kind kind : TestResult.Kind.values()) {
      if (!advisedOnly || kind == result.headline()) {
        Values own = group.group(lowerCase(kind));
        result.inversion(kind).ifPresent(inversion -> inversion.set().apply(alpha).write(own));
      }
    }
  }

  private void step(String name, Consumer<Values> work) {
    if (!done.add(name)) {
      return;
    }
    Values results = new Values();
    try {
      work.accept(results);
      out.group("steps").group(name).putAll(results);
    } catch (Refusal refusal) {
      out.group("skipped").put(name, refusal.getMessage());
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
    return ModelCalls.withoutLeverageOne(whole, out.group("jackknifed"));
  }

  private static String lowerCase(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** One wording for all steps, so that the printout gives them one line. */
  private static Refusal needsIndependentRows() {
    return new Refusal("These methods need independent rows, and the model has clusters or `hac`.");
  }
}

package econboot.iv;

import econboot.inference.TestResult;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.fit.Variance;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.iv.strength.Strength;
import econboot.run.Call;
import econboot.run.Refusal;
import econboot.run.Values;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The call behind {@code iv_diagnose()}: estimators and tests on one factorisation. Each step
 * writes to a group of its own, or else gives its reason under "skipped".
 */
public final class Diagnosis {
  /**
   * Beyond this, tests that invert the moments' variance are slow and weak; jackknife ones serve.
   */
  private static final int FEW_INSTRUMENTS = 30;

  private static final List<Estimator> ESTIMATORS =
      List.of(
          Estimator.OLS,
          Estimator.TSLS,
          Estimator.MBTSLS,
          Estimator.LIML,
          Estimator.FULLER,
          Estimator.HFUL);

  private final IvModel model;
  private final Request request;
  private final double alpha;
  private final Values out;

  private Diagnosis(Call call) {
    model = ModelCalls.read(call);
    request = new Request(call.in().put("resampled", 0), true);
    alpha = call.in().number("alpha");
    out = call.out();
  }

  /** Runs every step. */
  public static void run(Call call) {
    Diagnosis diagnosis = new Diagnosis(call);
    Strength.write(diagnosis.model, true, call.out().group("strength"));
    for (Estimator estimator : ESTIMATORS) {
      diagnosis.step(estimator.toString(), group -> diagnosis.estimate(estimator, group));
    }
    Stream.of(Catalogue.values())
        .filter(entry -> entry.placeInDiagnosis() > 0)
        .sorted(Comparator.comparingInt(Catalogue::placeInDiagnosis))
        .forEach(entry -> diagnosis.step(entry.toString(), group -> diagnosis.test(entry, group)));
  }

  private void estimate(Estimator estimator, Values group) {
    Variance kind = Variance.mostRobust(estimator, model.dependence());
    IvFit fit = IvFit.ofEndogenous(estimator.isJackknife() ? jackknifed() : model, estimator, 1);
    group
        .put("estimate", fit.coefficients())
        .put("variance", fit.variance(kind).diagonal())
        .put("vcov", kind.toString());
  }

  /** A test, with its confidence sets if it has any. */
  private void test(Catalogue entry, Values group) {
    if (!entry.suits(model.dependence())) {
      throw needsIndependentRows();
    }
    if (entry.question() == Question.OVERIDENTIFICATION) {
      IvChecks.overidentified(model);
    }
    if (entry.has(Trait.INVERTS_MOMENTS)
        && model.excludedRank() > FEW_INSTRUMENTS
        && model.dependence().isIndependent()) {
      throw new Refusal(
          "With over "
              + FEW_INSTRUMENTS
              + " instruments these tests are slow and have little power.");
    }
    TestResult result = entry.test(model, request, out.group("jackknifed"));
    result.write(group, alpha);
    for (TestResult.Kind kind : TestResult.Kind.values()) {
      Values sets = group.group(kind.name().toLowerCase(Locale.ROOT));
      result.inversion(kind).ifPresent(inversion -> inversion.set().apply(alpha).write(sets));
    }
  }

  private void step(String name, Consumer<Values> work) {
    Values results = new Values();
    try {
      work.accept(results);
      out.group("steps").group(name).putAll(results);
    } catch (Refusal refusal) {
      out.group("skipped").put(name, refusal.getMessage());
    }
  }

  private IvModel jackknifed() {
    if (!model.dependence().isIndependent()) {
      throw needsIndependentRows();
    }
    return ModelCalls.withoutLeverageOne(model, out.group("jackknifed"));
  }

  /** One wording for all steps, so that the printout gives them one line. */
  private static Refusal needsIndependentRows() {
    return new Refusal("These methods need independent rows, and the model has clusters or `hac`.");
  }
}

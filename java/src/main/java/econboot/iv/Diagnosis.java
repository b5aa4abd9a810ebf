package econboot.iv;

import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.TestResult;
import econboot.iv.coefficient.AndersonRubin;
import econboot.iv.coefficient.ClrTest;
import econboot.iv.coefficient.JackknifeArTest;
import econboot.iv.coefficient.WildArTest;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.fit.Variance;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.iv.model.ReducedForm;
import econboot.iv.specification.DurbinWuHausman;
import econboot.iv.specification.HansenTest;
import econboot.iv.specification.JackknifeJ;
import econboot.iv.specification.Sargan;
import econboot.iv.specification.WildDwhTest;
import econboot.iv.strength.Strength;
import econboot.linalg.Matrix;
import econboot.resample.Plan;
import econboot.resample.Wild;
import econboot.run.Call;
import econboot.run.Refusal;
import econboot.run.Values;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The call behind {@code iv_diagnose()}: estimators and tests on one factorisation. Each step
 * writes to a group of its own, or else gives its reason under "skipped".
 */
public final class Diagnosis {
  /**
   * Beyond this, tests that invert the moments' variance are slow and weak; jackknife ones serve.
   */
  private static final int FEW_INSTRUMENTS = 30;

  private static final Wild.Law SIGNS = Wild.Law.RADEMACHER;

  private static final List<Estimator> ESTIMATORS =
      List.of(
          Estimator.OLS,
          Estimator.TSLS,
          Estimator.MBTSLS,
          Estimator.LIML,
          Estimator.FULLER,
          Estimator.HFUL);

  private final IvModel model;
  private final Plan plan;
  private final double alpha;
  private final Values out;

  private Diagnosis(Call call) {
    model = ModelCalls.read(call);
    plan = Plan.read(call.in());
    alpha = call.in().number("alpha");
    out = call.out();
  }

  /** Runs every step. */
  public static void run(Call call) {
    Diagnosis diagnosis = new Diagnosis(call);
    Strength.write(diagnosis.model, call.out().group("strength"));
    for (Estimator estimator : ESTIMATORS) {
      diagnosis.step(estimator.toString(), group -> diagnosis.estimate(estimator, group));
    }
    diagnosis.testSpecification();
    diagnosis.testCoefficients(call.in().numbers("beta0"));
  }

  private void estimate(Estimator estimator, Values group) {
    Variance kind = Variance.mostRobust(estimator, model.data().clusters());
    IvFit fit = new IvFit(estimator.isJackknife() ? jackknifed() : model, estimator, 1);
    Matrix variance = fit.variance(kind);
    int first = variance.height() - model.endogenousCount();
    double[] variances = new double[model.endogenousCount()];
    Arrays.setAll(variances, c -> variance.get(first + c, first + c));
    group
        .put("estimate", fit.endogenousCoefficients())
        .put("variance", variances)
        .put("vcov", kind.toString());
  }

  private void testSpecification() {
    test("dwh", () -> DurbinWuHausman.test(unclustered(), false, plan));
    test("wild_dwh", () -> WildDwhTest.run(model, SIGNS, plan));
    test("sargan", () -> Sargan.test(unclustered(), Estimator.B2SLS, plan));
    test(
        "hansen",
        () -> {
          IvChecks.overidentified(model);
          return HansenTest.run(withFewInstruments(), SIGNS, plan);
        });
    test(
        "jackknife_j",
        () -> {
          JackknifeJ.check(unclustered());
          return JackknifeJ.test(jackknifed(), plan);
        });
  }

  private void testCoefficients(double[] beta0) {
    invert(
        "ar",
        () -> AndersonRubin.test(unclustered(), beta0, Estimator.B2SLS, plan),
        (result, draws) -> AndersonRubin.inversion(ReducedForm.of(model), result, draws));
    invert(
        "clr",
        () -> ClrTest.run(unclustered(), beta0[0], plan),
        (result, draws) -> ClrTest.inversion(model, draws));
    invert(
        "wild_ar",
        () -> WildArTest.run(withFewInstruments(), beta0, SIGNS, plan),
        (result, draws) -> WildArTest.inversion(model, SIGNS, draws));
    invert(
        "jackknife_ar",
        () -> JackknifeArTest.run(jackknifed(), beta0),
        (result, draws) -> JackknifeArTest.inversion(result.details()));
  }

  private void test(String name, Supplier<TestResult> test) {
    step(name, group -> test.get().write(group, alpha));
  }

  /** A test of the coefficient with its sets; a plan without draws asks for the asymptotic one. */
  private void invert(
      String name, Supplier<TestResult> test, BiFunction<TestResult, Plan, Inversion> inversion) {
    step(
        name,
        group -> {
          TestResult result = test.get();
          result.write(group, alpha);
          if (model.endogenousCount() == 1) {
            inversion
                .apply(result, new Plan(0, 0))
                .set()
                .apply(alpha)
                .write(group.group("asymptotic"));
            if (result.rows().stream().anyMatch(row -> row.distribution() instanceof Empirical)) {
              inversion.apply(result, plan).set().apply(alpha).write(group.group("bootstrap"));
            }
          }
        });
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

  private IvModel unclustered() {
    if (model.data().clusters().given()) {
      throw new Refusal("These methods need independent rows, and the model has clusters.");
    }
    return model;
  }

  private IvModel jackknifed() {
    return ModelCalls.withoutLeverageOne(unclustered(), out.group("jackknifed"));
  }

  private IvModel withFewInstruments() {
    if (model.excludedRank() > FEW_INSTRUMENTS && !model.data().clusters().given()) {
      throw new Refusal(
          "With over "
              + FEW_INSTRUMENTS
              + " instruments these tests are slow and have little power.");
    }
    return model;
  }
}

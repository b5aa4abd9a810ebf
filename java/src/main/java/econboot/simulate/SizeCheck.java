package econboot.simulate;

import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.iv.strength.Strength;
import econboot.resample.Plan;
import econboot.run.Call;
import econboot.run.Refusal;
import econboot.run.Values;
import java.util.ArrayList;
import java.util.List;

/** A user's own design: each test meets data in which its null hypothesis is true. */
record SizeCheck(Lookalike lookalike, List<CheckedTest> tests) implements Design {
  /** The design in a call's inputs. */
  static SizeCheck read(Values in) {
    IvModel model = new IvModel(IvData.read(in.group("model")));
    return new SizeCheck(
        new Lookalike(model, in.numbers("beta0")), CheckedTest.named(in.texts("tests")));
  }

  /** Says what will be simulated, and why any test does not apply to the real data. */
  static void describe(Call call) {
    Values in = call.in();
    IvModel model = ModelCalls.read(call);
    IvChecks.endogenous(model);
    IvChecks.relevant(model);
    double[] coefficients = in.has("beta0") ? in.numbers("beta0") : hful(model);
    Lookalike lookalike = new Lookalike(model, coefficients);
    List<String> objections = new ArrayList<>();
    for (CheckedTest test : CheckedTest.named(in.texts("tests"))) {
      objections.add(objection(test, model, in.number("alpha")));
    }
    call.out()
        .put("objections", objections)
        .group("design")
        .put("coefficient", coefficients)
        .put("endogeneity", lookalike.endogeneity())
        .put("real_f", Strength.partialF(model))
        .put("simulated_f", lookalike.firstStageF());
  }

  /** Both data sets are drawn whichever tests run, so that the choice changes no rate. */
  @Override
  public void replicate(Noise noise, Plan plan, Findings findings) {
    IvModel endogenous = lookalike.endogenous(noise);
    IvModel exogenous = lookalike.exogenous(noise);
    for (CheckedTest test : tests) {
      IvModel model = test.testsExogeneity() ? exogenous : endogenous;
      findings.add(test.label(), () -> test.run(model, findings.alpha(), plan));
    }
  }

  /** The estimator that stays consistent with many weak instruments and heteroskedasticity. */
  private static double[] hful(IvModel model) {
    return new IvFit(model.withoutLeverageOne(), Estimator.HFUL, 1).endogenousCoefficients();
  }

  private static String objection(CheckedTest test, IvModel model, double alpha) {
    try {
      test.run(model, alpha, new Plan(0, 0));
      return "";
    } catch (Refusal refusal) {
      return refusal.getMessage();
    }
  }
}

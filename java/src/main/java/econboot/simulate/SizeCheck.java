package econboot.simulate;

import econboot.inference.TestResult;
import econboot.iv.Catalogue;
import econboot.iv.Question;
import econboot.iv.Request;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.iv.strength.Strength;
import econboot.resample.Plan;
import econboot.run.Call;
import econboot.run.Refusal;
import econboot.run.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A user's own design: each test meets data in which its null hypothesis is true. */
record SizeCheck(Lookalike lookalike, List<Catalogue> tests) implements Design {
  /** The design in a call's inputs. */
  static SizeCheck read(Values in) {
    IvModel model = ModelCalls.reread(in);
    return new SizeCheck(new Lookalike(model, in.numbers("beta0")), tests(in));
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
    for (Catalogue test : tests(in)) {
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
    for (Catalogue test : tests) {
      IvModel model = test.question() == Question.EXOGENEITY ? exogenous : endogenous;
      findings.add(test.toString(), () -> run(test, model, findings.alpha(), plan));
    }
  }

  /** The estimator that stays consistent with many weak instruments and heteroskedasticity. */
  private static double[] hful(IvModel model) {
    return IvFit.ofEndogenous(model.withoutLeverageOne(), Estimator.HFUL, 1).coefficients();
  }

  private static String objection(Catalogue test, IvModel model, double alpha) {
    try {
      run(test, model, alpha, new Plan(0, 0));
      return "";
    } catch (Refusal refusal) {
      return refusal.getMessage();
    }
  }

  private static List<Catalogue> tests(Values in) {
    return Stream.of(in.texts("tests")).map(name -> Catalogue.named(name).orElseThrow()).toList();
  }

  /** With the defaults of its R function; a test of the coefficients tests that they are zero. */
  private static TestResult run(Catalogue test, IvModel model, double alpha, Plan plan) {
    return test.test(model, Request.usual(model.endogenousCount(), alpha, plan), new Values());
  }
}

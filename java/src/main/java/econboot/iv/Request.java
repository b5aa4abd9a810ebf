package econboot.iv;

import econboot.iv.fit.Estimator;
import econboot.iv.model.DwhStatistic;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.iv.model.ReducedForm;
import econboot.resample.Plan;
import econboot.resample.Wild;
import econboot.run.Values;

/**
 * The options of a test, with the defaults of its R function for those that are absent.
 *
 * @param in the options; for a confidence set, also what the test's result kept
 * @param withSets whether the draws should serve the bootstrap's confidence set too
 */
public record Request(Values in, boolean withSets) {
  /** The defaults, with a null value of zero for so many coefficients. */
  public static Request usual(int coefficients, double alpha, Plan plan) {
    return new Request(
        new Values()
            .put("beta0", new double[coefficients])
            .put("pretest_alpha", alpha)
            .put("B", plan.draws())
            .put("seed", (double) plan.seed()),
        false);
  }

  Plan plan() {
    return Plan.read(in);
  }

  double[] beta0() {
    return in.numbers("beta0");
  }

  /** The null value of a test of one coefficient; a model without any is refused by the test. */
  double firstBeta0() {
    return beta0().length == 0 ? 0 : beta0()[0];
  }

  Estimator estimator(Estimator usual) {
    return in.has("estimator") ? in.choice("estimator", Estimator.class) : usual;
  }

  Wild.Law law() {
    return in.has("wild_weights") ? in.choice("wild_weights", Wild.Law.class) : Wild.Law.RADEMACHER;
  }

  boolean resampled() {
    return !in.has("resampled") || in.flag("resampled");
  }

  DwhStatistic pretest() {
    return in.has("pretest") ? in.choice("pretest", DwhStatistic.class) : DwhStatistic.T4;
  }

  /** Whether the set asked for is the bootstrap's. */
  boolean isBootstrap() {
    return in.text("reference").equals("bootstrap");
  }

  IvModel model() {
    return ModelCalls.reread(in);
  }

  ReducedForm form() {
    return ReducedForm.read(in.group("form"));
  }
}

package econboot.iv;

import econboot.data.Column;
import econboot.inference.Empirical;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.coefficient.PretestT;
import econboot.iv.fit.Estimator;
import econboot.iv.model.DwhStatistic;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.iv.model.ReducedForm;
import econboot.iv.model.ScoreForm;
import econboot.iv.specification.DurbinWuHausman;
import econboot.resample.Plan;
import econboot.resample.Wild;
import econboot.edge.Values;
import java.util.List;
import java.util.function.ToDoubleFunction;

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

  /** The same request without a bootstrap. */
  Request withoutDraws() {
    return new Request(new Values().putAll(in).put("B", 0), withSets);
  }

  /** The request for one of the coefficients that this one is about. */
  Request about(IvModel model, int position) {
    return new Request(
        new Values()
            .putAll(in)
            .put("beta0", beta0()[position])
            .put("parm", model.data().endogenous().get(position).name()),
        withSets);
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

  ScoreForm scoreForm() {
    return in.has("score_form") ? in.choice("score_form", ScoreForm.class) : ScoreForm.SCORE;
  }

  Empirical.Tails tails() {
    return in.has("tails") ? in.choice("tails", Empirical.Tails.class) : Empirical.Tails.SYMMETRIC;
  }

  boolean isCorrected() {
    return in.has("variance") && in.text("variance").equals("corrected");
  }

  /** Whether the variance is robust, and not classical. */
  public boolean isRobust() {
    return !in.has("vcov") || !in.text("vcov").equals("classical");
  }

  /** The name of the one coefficient under test: by default the first endogenous regressor. */
  String parameter(IvModel model) {
    IvChecks.endogenous(model);
    return in.has("parm") ? in.text("parm") : model.data().endogenous().get(0).name();
  }

  /** Its position among the endogenous regressors. */
  int position(IvModel model) {
    return Column.names(model.data().endogenous()).indexOf(parameter(model));
  }

  /** The plan of the confidence set asked for. */
  Plan setPlan() {
    return isBootstrap() ? plan() : new Plan(0, 0);
  }

  boolean resampled() {
    return !in.has("resampled") || in.flag("resampled");
  }

  /** The t-test after the pretest asked for. */
  TestResult pretestT(IvModel model) {
    DwhStatistic pretest =
        in.has("pretest") ? in.choice("pretest", DwhStatistic.class) : DwhStatistic.T4;
    ToDoubleFunction<DwhStatistic> critical =
        statistic -> pretestReference(model, statistic).critical(in.number("pretest_alpha"));
    return PretestT.test(model, firstBeta0(), List.of(pretest), critical, plan()).get(0);
  }

  private Reference pretestReference(IvModel model, DwhStatistic pretest) {
    return in.has("pretest_reference") && in.text("pretest_reference").equals("bootstrap")
        ? DurbinWuHausman.test(model, true, plan()).row(pretest.name(), "bootstrap").distribution()
        : References.chiSquared(1);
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

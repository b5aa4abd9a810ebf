package econboot.iv.coefficient;

import econboot.dependence.Ability;
import econboot.inference.Empirical;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.draws.RestrictedModel;
import econboot.iv.fit.Estimator;
import econboot.iv.model.DwhStatistic;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Matrix;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The t-test that follows an exogeneity pretest: that of 2SLS if the pretest rejects, else that of
 * OLS. The bootstrap repeats both stages on data rebuilt under the null.
 */
public final class PretestT {
  private final IvModel model;
  private final List<DwhStatistic> pretests;
  private final double[] thresholds;

  private PretestT(
      IvModel model, List<DwhStatistic> pretests, ToDoubleFunction<DwhStatistic> critical) {
    this.model = model;
    this.pretests = pretests;
    thresholds = pretests.stream().mapToDouble(critical).toArray();
  }

  /** One result for each pretest, at its {@code level}; they share their resamples. */
  public static List<TestResult> test(
      IvModel model, double beta0, List<DwhStatistic> pretests, double level, Plan plan) {
    return test(model, beta0, pretests, pretest -> References.chiSquared(1).critical(level), plan);
  }

  /** The same with any critical values, each found once for the sample and every draw. */
  public static List<TestResult> test(
      IvModel model,
      double beta0,
      List<DwhStatistic> pretests,
      ToDoubleFunction<DwhStatistic> critical,
      Plan plan) {
    IvChecks.oneEndogenous(model, "The t-test after a pretest");
    model
        .dependence()
        .require(
            Ability.EXCHANGE_ROWS,
            "The t-test after a pretest",
            "Use `ar_test()` or `wild_t_test()`.");
    DwhStatistic.check(model);
    IvChecks.nullValue(model, new double[] {beta0});
    PretestT test = new PretestT(model, pretests, critical);
    double[] shift = model.shift(new double[] {beta0});
    double[] observed = test.statistics(model.moments(), shift[0]);
    double[][] draws = Runner.run(test.bootstrap(new RestrictedModel(model, shift)), plan);
    List<TestResult> results = new ArrayList<>();
    for (int p = 0; p < pretests.size(); p++) {
      TestResult result =
          new TestResult()
              .add("t", "normal", observed[p], References.twoSidedNormal())
              .addBootstrap("t", observed[p], new Empirical(draws[p], true));
      results.add(result.with(test.describe(pretests.get(p), test.thresholds[p])));
    }
    return results;
  }

  /** x* = Z p + v* and y* = x* beta0 + u*, so u* stands in for y* with a null of zero. */
  private Bootstrap bootstrap(RestrictedModel restricted) {
    return restricted.rowBootstrap(pretests.size(), moments -> statistics(moments, 0));
  }

  private double[] statistics(Moments moments, double nullShift) {
    double[] exogeneity = DwhStatistic.all(moments, model.rows(), model.partialledRows());
    double iv = ratio(moments, moments.explained(), nullShift);
    double ols = ratio(moments, moments.total(), nullShift);
    double[] out = new double[pretests.size()];
    for (int p = 0; p < out.length; p++) {
      double pretest = pretests.get(p).among(exogeneity);
      out[p] = Double.isNaN(pretest) ? Double.NaN : pretest > thresholds[p] ? iv : ols;
    }
    return out;
  }

  /** The t-ratio of the estimator with these normal equations; its variance divides by n. */
  private double ratio(Moments moments, Matrix products, double nullShift) {
    double[] estimate = {products.get(0, 1) / products.get(1, 1)};
    double variance = (moments.explainedAt(estimate) + moments.residualAt(estimate)) / model.rows();
    return (estimate[0] - nullShift) / Math.sqrt(variance / products.get(1, 1));
  }

  private record Pretest(double value, double critical, Estimator estimator) {}

  private record Outcome(double[] estimate, Pretest pretest) {}

  private Outcome describe(DwhStatistic pretest, double threshold) {
    double statistic =
        pretest.among(DwhStatistic.all(model.moments(), model.rows(), model.partialledRows()));
    Estimator chosen = statistic > threshold ? Estimator.TSLS : Estimator.OLS;
    return new Outcome(
        model.coefficients(chosen.shift(model)), new Pretest(statistic, threshold, chosen));
  }
}

package econboot.iv.specification;

import econboot.dependence.Ability;
import econboot.inference.Empirical;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.draws.NullColumns;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.iv.strength.Strength;
import econboot.linalg.Vectors;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;

/** Sargan's overidentification test, with the residual bootstrap of Wang (2012). */
public final class Sargan {
  private Sargan() {}

  /** J at a k-class estimator. */
  public static TestResult test(IvModel model, Estimator estimator, Plan plan) {
    IvChecks.overidentified(model);
    model.dependence().require(Ability.EXCHANGE_ROWS, "Sargan's test", "Use `hansen_test()`.");
    IvChecks.relevant(model);
    double[] shift = estimator.shift(model);
    double observed = statistic(model, estimator, model.moments());
    double[] draws = Runner.run(bootstrap(model, estimator, model.residuals(shift)), plan)[0];

    int l = model.excludedRank();
    double free = model.residualDegrees() / (double) model.partialledRows();
    // The many-instrument limits are those of J m / n.
    double inflation = model.rows() / (double) model.partialledRows();
    Reference chiSquared = References.chiSquared(l - model.endogenousCount());
    TestResult result =
        new TestResult()
            .add("J", "chisq", observed, chiSquared)
            .add(
                "J",
                "normal",
                observed,
                References.scaled(References.normal(l, Math.sqrt(2 * l * free)), inflation))
            .add(
                "J",
                "many",
                observed,
                References.scaled(
                    References.correctedLevel(chiSquared, 1 / Math.sqrt(free)), inflation))
            .addBootstrap("J", observed, new Empirical(draws, false));
    return result.withEstimate(model.coefficients(shift)).with(Strength.Weakest.of(model));
  }

  /** J = n e'P e / e'e. */
  private static double statistic(IvModel model, Estimator estimator, Moments moments) {
    double[] shift = estimator.shift(model, moments);
    double explained = moments.explainedAt(shift);
    return model.rows() * explained / (explained + moments.residualAt(shift));
  }

  /** E* = P E + v* and y* = E* b + e*. The estimate moves with b, so e* stands in for y*. */
  private static Bootstrap bootstrap(IvModel model, Estimator estimator, double[] residuals) {
    return new NullColumns(
            Vectors.prepend(residuals, model.firstStageResiduals()), model.firstStageFits())
        .byRows(model, 1, moments -> new double[] {statistic(model, estimator, moments)});
  }
}

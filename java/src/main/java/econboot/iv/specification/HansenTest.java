package econboot.iv.specification;

import econboot.inference.Empirical;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.draws.WildStatistics;
import econboot.iv.fit.EfficientGmm;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.iv.strength.Strength;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * Hansen's J of {@link EfficientGmm}. A draw multiplies the 2SLS and first-stage residuals by the
 * same wild weights, rebuilds the regressors and repeats both steps. Fixed regressors would be
 * exogenous in the draws, which would then miss the bias of 2SLS. Errors that are related over time
 * get {@link HansenBlocks}.
 */
public final class HansenTest {
  private HansenTest() {}

  /** Tests the overidentifying restrictions. */
  public static TestResult test(IvModel model, Wild.Law law, Plan plan) {
    IvChecks.overidentified(model);
    EfficientGmm.Steps steps = new EfficientGmm.Steps(model, RobustMoments.of(model));
    EfficientGmm.Fit fit = steps.observed();
    int degrees = model.excludedRank() - model.endogenousCount();
    TestResult result = new TestResult().add("J", "chisq", fit.j(), References.chiSquared(degrees));
    result.details().put("estimate", model.coefficients(fit.shift()));
    result.details().put("cragg_donald", Strength.craggDonald(model));
    double[] draws =
        plan.draws() == 0 || model.dependence().allowsWildDraws()
            ? wildDraws(model, steps, fit, law, plan)
            : HansenBlocks.draws(model, fit.shift(), plan);
    return result.addBootstrap("J", fit.j(), new Empirical(draws, false));
  }

  private static double[] wildDraws(
      IvModel model, EfficientGmm.Steps steps, EfficientGmm.Fit fit, Wild.Law law, Plan plan) {
    // J does not depend on the coefficients that rebuild y, so they are left at zero.
    double[][] fits = model.firstStageFits();
    UnaryOperator<double[]> draw =
        weights -> {
          UnaryOperator<double[]> drawn =
              e -> model.controls().residuals(Vectors.times(e, weights));
          double[][] regressors = Vectors.map(model.firstStageResiduals(), drawn);
          Arrays.setAll(regressors, c -> Vectors.plus(fits[c], 1, regressors[c]));
          return new double[] {steps.fit(drawn.apply(fit.firstResiduals()), regressors).j()};
        };
    return WildStatistics.drawsOneByOne(1, draw, law, model.dependence(), plan)[0];
  }
}

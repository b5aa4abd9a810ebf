package econboot.iv.specification;

import econboot.dependence.Ability;
import econboot.inference.Empirical;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.RobustDraws;
import econboot.iv.fit.EfficientGmm;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.iv.model.RobustMoments;
import econboot.iv.strength.Strength;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;

/**
 * Hansen's J of {@link EfficientGmm}. A draw multiplies the residuals of the first step and the
 * first stages by the same wild weights, rebuilds the regressors and repeats both steps. Fixed
 * regressors would be exogenous in the draws, which would then miss the bias of 2SLS. Errors that
 * are related over time get {@link HansenBlocks}.
 */
public final class HansenJ {
  private HansenJ() {}

  /** Tests the overidentifying restrictions. */
  public static TestResult test(IvModel model, Wild.Law law, Plan plan) {
    IvChecks.overidentified(model);
    RobustMoments moments = RobustMoments.of(model);
    EfficientGmm.Steps steps = new EfficientGmm.Steps(model, moments);
    EfficientGmm.Fit fit = steps.observed();
    int degrees = model.excludedRank() - model.endogenousCount();
    TestResult result = new TestResult().add("J", "chisq", fit.j(), References.chiSquared(degrees));
    result.withEstimate(model.coefficients(fit.shift()));
    // A dynamic panel counts its exogenous regressors as endogenous, and they have no F.
    if (model.data().firstWeight().isEmpty()) {
      result.with(Strength.Weakest.of(model));
    }
    double[] draws =
        plan.draws() == 0 || model.dependence().can(Ability.DRAW_WILD_WEIGHTS)
            ? new RobustDraws(model, moments, columns(model, fit), j(steps), plan).draws(law)[0]
            : HansenBlocks.draws(model, fit.shift(), plan);
    return result.addBootstrap("J", fit.j(), new Empirical(draws, false));
  }

  /** J does not depend on the coefficients that rebuild y, so they are left at zero. */
  private static NullColumns columns(IvModel model, EfficientGmm.Fit fit) {
    return new NullColumns(
        Vectors.prepend(model.residuals(fit.firstShift()), model.firstStageResiduals()),
        model.firstStageFits());
  }

  private static RobustDraws.Statistic j(EfficientGmm.Steps steps) {
    return new RobustDraws.Statistic(
        1,
        1,
        sums -> new double[][] {Moments.contrast(steps.first(sums))},
        (sums, variances) -> new double[] {steps.second(sums, variances[0]).j()});
  }
}

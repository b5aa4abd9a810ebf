package econboot.iv.specification;

import econboot.inference.UnequalVariances;
import econboot.iv.model.IvModel;
import econboot.linalg.Vectors;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.RankRule;

/** The {@link UnequalVariances#inflation} in the rows that carry each homoskedastic test. */
public final class ErrorSpread {
  /** Past this n l^2 a dense basis of the instruments could cost more than the test itself. */
  private static final double MOST_WORK = 5e7;

  private ErrorSpread() {}

  /** For a test of the instruments' moments. In a large model their first stage stands for them. */
  public static double ofInstruments(IvModel model) {
    double work = model.rows() * Math.pow(model.excludedRank(), 2);
    Projection carriers =
        work <= MOST_WORK
            ? model.exogenous().beyondControls(model.data().instruments())
            : beyond(model, model.controls(), model.firstStageFits());
    return UnequalVariances.inflation(carriers.leverages(), twoStageResiduals(model));
  }

  /** For the first-stage residuals, when they are added to the least-squares regression. */
  public static double ofExogeneity(IvModel model) {
    Projection added = beyond(model, model.regressors(), model.firstStageResiduals());
    return UnequalVariances.inflation(added.leverages(), added.residuals(model.olsResiduals()));
  }

  /** For the t-ratio of one endogenous regressor: by OLS, and then by 2SLS. */
  public static double[] ofEstimates(IvModel model) {
    double[] regressor = model.endogenous()[0];
    double[] fit = model.firstStageFits()[0];
    return new double[] {
      UnequalVariances.inflation(Vectors.times(regressor, regressor), model.olsResiduals()),
      UnequalVariances.inflation(Vectors.times(fit, fit), twoStageResiduals(model))
    };
  }

  /** Not a number if 2SLS does not exist, which gives no note and leaves the test its answer. */
  private static double[] twoStageResiduals(IvModel model) {
    return model.residuals(model.moments().kClass(0));
  }

  private static Projection beyond(IvModel model, Projection first, double[][] columns) {
    return JoinedProjection.of(first, columns, new RankRule(model.data().scale(), false)).added();
  }
}

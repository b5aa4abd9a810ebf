package econboot.iv.draws;

import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Vectors;
import econboot.resample.Bootstrap;
import java.util.function.Function;

/**
 * The model estimated efficiently under a null value, with the controls partialled out (Davidson
 * and MacKinnon 2010). Each column x of {@link IvModel#endogenous} is regressed on the instruments
 * and u = y - E beta0; the part that the instruments fit is kept, and v is the rest of x.
 */
public final class RestrictedModel {
  private final IvModel model;
  private final double[] u;
  private final double[][] fitted;
  private final double[][] v;
  private final double[][] purgedV;

  public RestrictedModel(IvModel model, double[] shift) {
    this(model.residuals(shift), model);
  }

  /** For the residuals u of any restricted fit. */
  public static RestrictedModel withErrors(IvModel model, double[] u) {
    return new RestrictedModel(u, model);
  }

  private RestrictedModel(double[] u, IvModel model) {
    this.model = model;
    this.u = u;
    double[] left = model.instruments().residuals(u);
    double[] explained = Vectors.minus(u, left);
    fitted = model.firstStageFits();
    v = new double[fitted.length][];
    purgedV = new double[fitted.length][];
    for (int c = 0; c < fitted.length; c++) {
      double[] residuals = model.firstStageResiduals()[c];
      double slope = Vectors.dot(residuals, left) / Vectors.dot(left, left);
      fitted[c] = Vectors.plus(fitted[c], -slope, explained);
      v[c] = Vectors.plus(residuals, slope, explained);
      purgedV[c] = Vectors.plus(residuals, -slope, left);
    }
  }

  /** The structural errors under the null; not centred. */
  public double[] u() {
    return u;
  }

  /** The part of each regressor that the instruments fit. */
  public double[][] fitted() {
    return fitted;
  }

  /** Each regressor less {@link #fitted}; not centred. */
  public double[][] v() {
    return v;
  }

  /**
   * The bootstrap that takes the same rows of the centred u and v. The moments are those of u* and
   * of the rebuilt regressors, so the null value in a draw is zero.
   */
  public Bootstrap rowBootstrap(int statistics, Function<Moments, double[]> statistic) {
    return new NullColumns(Vectors.prepend(u, v), fitted).byRows(model, statistics, statistic);
  }

  /** The same with v less its multiple of u, which saves rounding in statistics that ignore it. */
  public Bootstrap purgedRowBootstrap(int statistics, Function<Moments, double[]> statistic) {
    return new NullColumns(Vectors.prepend(u, purgedV), fitted)
        .byRows(model, statistics, statistic);
  }
}

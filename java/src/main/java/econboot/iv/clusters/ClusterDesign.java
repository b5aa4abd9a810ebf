package econboot.iv.clusters;

import econboot.data.Effects;
import econboot.iv.model.IvModel;
import econboot.linalg.Cholesky;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.DenseProjection;
import java.util.Arrays;

/**
 * A fit by least squares or 2SLS in orthonormal columns, for work within each cluster. Effects that
 * are nested in the clusters are partialled out. Crossed ones stay as columns, since the other
 * clusters help to estimate them. Coefficients are those of the controls' basis W and of the
 * regressors.
 *
 * @param controls W: the reported controls, any regressors taken as exogenous, and crossed effects
 * @param excluded the basis of what W leaves of the instruments
 * @param regressors the endogenous ones, scaled so that their first-stage fits are orthonormal
 * @param fits the coordinates of those fits in {@code excluded}, one to a row
 * @param scaling from {@link IvModel#endogenous} to {@code regressors}
 */
public record ClusterDesign(
    IvModel model,
    double[][] controls,
    double[][] excluded,
    double[][] regressors,
    Matrix fits,
    Matrix scaling) {
  /** The design of 2SLS, which is that of least squares if no regressor is endogenous. */
  public static ClusterDesign of(IvModel model) {
    if (model.endogenousCount() == 0) {
      return leastSquares(model);
    }
    DenseProjection excluded = model.exogenous().excluded();
    Matrix fits = excluded.coordinates(model.endogenous());
    Matrix scaling = Cholesky.of(fits.times(fits.transpose())).whitener();
    return new ClusterDesign(
        model,
        Vectors.concat(model.exogenous().reported().columns(), model.exogenous().crossed()),
        excluded.basis(),
        scaling.times(new Matrix(model.endogenous(), model.rows())).rows(),
        scaling.times(fits),
        scaling);
  }

  /** The design that takes every regressor as exogenous. */
  public static ClusterDesign leastSquares(IvModel model) {
    double[][] regressors =
        Vectors.concat(model.exogenous().reported().columns(), model.endogenous());
    double[][] none = new double[0][];
    return new ClusterDesign(
        model,
        Vectors.concat(regressors, model.exogenous().crossed()),
        none,
        none,
        new Matrix(0, 0),
        new Matrix(0, 0));
  }

  /** At most how many columns of controls and instruments a model's design has. */
  public static int width(IvModel model) {
    int crossed = model.data().absorbed().levels() - nested(model).levels();
    return model.data().controls().size() + crossed + model.excludedRank();
  }

  /** The absorbed effects that are nested in the clusters which a draw flips. */
  public static Effects nested(IvModel model) {
    return model.data().absorbed().nestedIn(model.dependence().unitOf());
  }

  /** How many coefficients there are. */
  int size() {
    return controls.length + regressors.length;
  }

  /**
   * Combinations of these coefficients, from those of the reported controls' coordinates and the
   * shift. One without the first part has no control.
   */
  public Matrix combinations(double[][] inBasis) {
    int count = model.endogenousCount();
    Matrix out = new Matrix(inBasis.length, size());
    for (int r = 0; r < inBasis.length; r++) {
      int first = inBasis[r].length - count;
      double[] ofShift = Arrays.copyOfRange(inBasis[r], first, first + count);
      System.arraycopy(inBasis[r], 0, out.row(r), 0, first);
      if (regressors.length == 0) {
        System.arraycopy(ofShift, 0, out.row(r), model.exogenous().reported().rank(), count);
      } else {
        System.arraycopy(scaling.times(ofShift), 0, out.row(r), controls.length, count);
      }
    }
    return out;
  }

  /** Q, the basis of the regressors' fits on the instruments. */
  double[][] fitted() {
    return Vectors.concat(controls, fits.times(new Matrix(excluded, model.rows())).rows());
  }
}

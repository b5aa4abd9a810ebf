package econboot.iv.fit;

import econboot.dependence.Dependence;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.run.Workers;

/**
 * Windmeijer's (2005) variance of two-step GMM, V2 + D V2 + V2 D' + D V1 D', where D is the
 * derivative of the second estimate in the first, through the weight. If L1 and L2 map the moments
 * to the two estimates and S is their variance at the first, that is the variance of L2 + D L1
 * under S. It takes no small-sample factor.
 */
final class Windmeijer {
  private Windmeijer() {}

  /**
   * The variance, in the basis of the regressors.
   *
   * @param second L2
   * @param weighted the instruments times the weight times the moments at the second estimate
   */
  static Matrix variance(
      OneStepGmm first, Matrix second, Projection regressors, double[] weighted) {
    Matrix derivative = second.times(varianceSlopes(first, regressors, weighted).transpose());
    return first.variance(second.plus(derivative.times(first.influence())));
  }

  /**
   * For each regressor x, a row with minus the derivative of S times the weighted moments. With h
   * for {@code weighted}, that is the covariance of Z x with e h plus that of Z e with x h, so no
   * derivative of S is formed.
   */
  private static Matrix varianceSlopes(OneStepGmm first, Projection regressors, double[] weighted) {
    Dependence dependence = first.model().dependence();
    double[] residuals = first.residuals();
    double[] related = dependence.spread(Vectors.times(residuals, weighted));
    double[][] rows = Matrix.identity(regressors.rank()).rows();
    for (int c = 0; c < rows.length; c++) {
      Workers.checkpoint();
      double[] x = regressors.expand(rows[c]);
      double[] other = Vectors.times(residuals, dependence.spread(Vectors.times(x, weighted)));
      rows[c] =
          first.split().basis().coordinates(Vectors.plus(other, 1, Vectors.times(x, related)));
    }
    return new Matrix(rows, first.influence().width());
  }
}

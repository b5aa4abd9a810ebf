package econboot.iv.model;

import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.CrossProducts;
import java.util.Arrays;

/**
 * The cross-products of some columns V, an outcome followed by regressors, once the controls are
 * partialled out. Every homoskedastic estimator and statistic is a function of these.
 *
 * @param explained V'P V, for the projection on the excluded instruments
 * @param residual V'M V, for what all instruments leave
 */
public record Moments(Matrix explained, Matrix residual) {
  /** Those of a lane, from products with the controls and then with all instruments. */
  public static Moments of(CrossProducts products, int lane) {
    Matrix inInstruments = products.projected(1, lane);
    return new Moments(
        inInstruments.minus(products.projected(0, lane)), products.raw(lane).minus(inInstruments));
  }

  /** The block of the regressors. */
  public static Matrix regressorBlock(Matrix products) {
    return products.block(1, 1, products.width() - 1, products.width() - 1);
  }

  /** The products of the regressors with the outcome. */
  public static double[] outcomeColumn(Matrix products) {
    return Arrays.copyOfRange(products.row(0), 1, products.width());
  }

  /** The combination of the columns that is the outcome less the regressors times b. */
  public static double[] contrast(double[] coefficients) {
    return Vectors.concat(new double[] {1}, Vectors.scaled(coefficients, -1));
  }

  /** V'V. */
  public Matrix total() {
    return explained.plus(residual);
  }

  /** The k-class estimate for k = 1 + excess: -1 gives OLS and 0 gives 2SLS. */
  public double[] kClass(double excess) {
    Matrix products = kClassProducts(excess);
    return regressorBlock(products).solve(outcomeColumn(products));
  }

  /** V'(I - k M) V. */
  public Matrix kClassProducts(double excess) {
    return explained.plus(-excess, residual);
  }

  /** LIML's k - 1. Dividing by V'V, not V'M V, allows for collinear first-stage residuals. */
  public double limlExcess() {
    double share = Eigen.smallestRatio(explained, total());
    return share / (1 - share);
  }

  /** u'P u for u = outcome - regressors b. */
  public double explainedAt(double[] coefficients) {
    return explained.quadraticForm(contrast(coefficients));
  }

  /** u'M u for u = outcome - regressors b. */
  public double residualAt(double[] coefficients) {
    return residual.quadraticForm(contrast(coefficients));
  }
}

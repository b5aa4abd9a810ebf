package econboot.iv.model;

import econboot.inference.ConfidenceSet;
import econboot.inference.Roots;
import econboot.linalg.Matrix;
import econboot.linalg.Univariate;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * The numerator of the jackknife Anderson-Rubin statistic, and both its variances, for u = e -
 * shift x, as polynomials in the shift.
 */
public record JackknifeCurve(double[] numerator, double[] crossFit, double[] plain) {
  private static final double ROUNDING = 1e-14;

  /** The curve of two vectors from which the controls are partialled out. */
  public static JackknifeCurve of(IvModel model, double[] e, double[] x) {
    JackknifePairs pairs = new JackknifePairs(model);
    Projection instruments = model.instruments();
    Matrix[] forms =
        pairs.forms(
            product(e, x, instruments.residuals(e), instruments.residuals(x)), product(e, x, e, x));
    double[] numerator = {
      pairs.offDiagonal(e, e), -2 * pairs.offDiagonal(e, x), pairs.offDiagonal(x, x)
    };
    double[] rounding = rounding(e, x);
    return new JackknifeCurve(
        numerator,
        Univariate.plus(variance(forms[0]), -1, rounding),
        Univariate.plus(variance(forms[1]), -1, rounding));
  }

  /** Refuses a model that is far too large, before its leverages are found. */
  public static void checkSize(IvModel model) {
    if (Double.isInfinite(model.controls().gramCost())) {
      JackknifePairs.distinctRows(model);
    }
  }

  /** Whether the cross-fit variance is positive, and so is the one used. */
  public boolean isCrossFit(double shift) {
    return Univariate.value(crossFit, shift) > 0;
  }

  /** The numerator over its standard deviation. */
  public double statistic(double shift) {
    double variance = Univariate.value(crossFit, shift);
    return Univariate.value(numerator, shift)
        / Math.sqrt(variance > 0 ? variance : Univariate.value(plain, shift));
  }

  /** The statistic passes a bound only at a root of a quartic, or where the variance switches. */
  public ConfidenceSet below(double bound) {
    double[] square = Univariate.times(numerator, numerator);
    double[] changes =
        Stream.of(
                numerator,
                crossFit,
                Univariate.plus(square, -bound * bound, crossFit),
                Univariate.plus(square, -bound * bound, plain))
            .flatMapToDouble(polynomial -> Arrays.stream(Roots.of(polynomial)))
            .toArray();
    return ConfidenceSet.where(shift -> statistic(shift) <= bound, changes);
  }

  /** A sliver of (u'u)^2 / n, so that a variance that is zero but for rounding is negative. */
  private static double[] rounding(double[] e, double[] x) {
    double[] squares = {Vectors.dot(e, e), -2 * Vectors.dot(e, x), Vectors.dot(x, x)};
    return Univariate.times(squares, Vectors.scaled(squares, ROUNDING / e.length));
  }

  /** Row by row, the coefficients of (a - shift b)(c - shift d). */
  private static double[][] product(double[] a, double[] b, double[] c, double[] d) {
    double[] cross = Vectors.plus(Vectors.times(a, d), 1, Vectors.times(b, c));
    return new double[][] {Vectors.times(a, c), Vectors.scaled(cross, -1), Vectors.times(b, d)};
  }

  private static double[] variance(Matrix form) {
    double[] coefficients = new double[2 * form.width() - 1];
    for (int r = 0; r < form.width(); r++) {
      for (int c = 0; c < form.width(); c++) {
        coefficients[r + c] += 2 * form.get(r, c);
      }
    }
    return coefficients;
  }
}

package econboot.iv.model;

import econboot.inference.ConfidenceSet;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.edge.Values;
import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;

/**
 * The numerator of the jackknife Anderson-Rubin statistic, and both its variances, for u = e -
 * shift x, as polynomials in the shift.
 */
public record JackknifeCurve(
    PolynomialFunction numerator, PolynomialFunction crossFit, PolynomialFunction plain) {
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
    PolynomialFunction rounding = rounding(e, x);
    return new JackknifeCurve(
        new PolynomialFunction(numerator),
        variance(forms[0]).subtract(rounding),
        variance(forms[1]).subtract(rounding));
  }

  /** Refuses a model that is far too large, before its leverages are found. */
  public static void checkSize(IvModel model) {
    if (Double.isInfinite(model.controls().gramCost())) {
      JackknifePairs.distinctRows(model);
    }
  }

  /** Reads what {@link #write} wrote. */
  public static JackknifeCurve read(Values in) {
    return new JackknifeCurve(
        new PolynomialFunction(in.numbers("numerator")),
        new PolynomialFunction(in.numbers("cross_fit")),
        new PolynomialFunction(in.numbers("plain")));
  }

  /** Writes the coefficients, which a result keeps. */
  public void write(Values out) {
    out.put("numerator", numerator.getCoefficients())
        .put("cross_fit", crossFit.getCoefficients())
        .put("plain", plain.getCoefficients());
  }

  /** Whether the cross-fit variance is positive, and so is the one used. */
  public boolean isCrossFit(double shift) {
    return crossFit.value(shift) > 0;
  }

  /** The numerator over its standard deviation. */
  public double statistic(double shift) {
    double variance = crossFit.value(shift);
    return numerator.value(shift) / Math.sqrt(variance > 0 ? variance : plain.value(shift));
  }

  /** The statistic passes a bound only at a root of a quartic, or where the variance switches. */
  public ConfidenceSet below(double bound) {
    PolynomialFunction square = numerator.multiply(numerator);
    PolynomialFunction factor = new PolynomialFunction(new double[] {bound * bound});
    double[] changes =
        Stream.of(
                numerator,
                crossFit,
                square.subtract(factor.multiply(crossFit)),
                square.subtract(factor.multiply(plain)))
            .map(
                polynomial -> ConfidenceSet.wherePolynomialIsNegative(polynomial.getCoefficients()))
            .flatMapToDouble(set -> Arrays.stream(set.ends()))
            .toArray();
    return ConfidenceSet.where(shift -> statistic(shift) <= bound, changes);
  }

  /** A sliver of (u'u)^2 / n, so that a variance that is zero but for rounding is negative. */
  private static PolynomialFunction rounding(double[] e, double[] x) {
    double[] squares = {Vectors.dot(e, e), -2 * Vectors.dot(e, x), Vectors.dot(x, x)};
    return new PolynomialFunction(squares)
        .multiply(new PolynomialFunction(Vectors.scaled(squares, ROUNDING / e.length)));
  }

  /** Row by row, the coefficients of (a - shift b)(c - shift d). */
  private static double[][] product(double[] a, double[] b, double[] c, double[] d) {
    double[] cross = Vectors.plus(Vectors.times(a, d), 1, Vectors.times(b, c));
    return new double[][] {Vectors.times(a, c), Vectors.scaled(cross, -1), Vectors.times(b, d)};
  }

  private static PolynomialFunction variance(Matrix form) {
    double[] coefficients = new double[2 * form.width() - 1];
    for (int r = 0; r < form.width(); r++) {
      for (int c = 0; c < form.width(); c++) {
        coefficients[r + c] += 2 * form.get(r, c);
      }
    }
    return new PolynomialFunction(coefficients);
  }
}

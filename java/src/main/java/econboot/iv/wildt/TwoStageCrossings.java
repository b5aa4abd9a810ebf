package econboot.iv.wildt;

import econboot.inference.Roots;
import econboot.iv.draws.DrawnForms;
import econboot.iv.model.IvChecks;
import econboot.iv.model.Moments;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Univariate;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * The null values at which a draw of the 2SLS t-ratio of one endogenous regressor passes the
 * data's.
 *
 * <p>Let U be the 2SLS residuals and P the regressor less its regression on them, both of length
 * one. The residuals under a null are a multiple of u = U - s P, and the purged regressor is one of
 * p = P + s rho U. Unlike the null value, s is well scaled however weak the instruments are. With x
 * = A P + B U, a draw's regressor is a multiple of X = (A + B s) (p; p) + (B - s rho A) (u; 0) in
 * the columns of {@link SpanSums}. Its squared t-ratio equals the data's at the roots of a
 * polynomial of degree 14.
 */
final class TwoStageCrossings {
  /** Beyond so many natural units, a null value stands for infinity. */
  private static final double FAR = 1e9;

  private final double estimate;
  private final double error;
  private final double unit;
  private final double factor;
  private final double[] denominator;

  /** Vectors that are polynomials in s, with a row for each power. */
  private final double[][] errors;

  private final double[][] purged;
  private final double[][] regressor;

  TwoStageCrossings(Coefficient coefficient, double estimate, double error) {
    this.estimate = estimate;
    this.error = error;
    Matrix total = coefficient.moments().total();
    Matrix residual = coefficient.moments().residual();
    double[] fitted = Moments.contrast(coefficient.restriction().at(estimate));
    double length = Math.sqrt(total.quadraticForm(fitted));
    double[] u = Vectors.scaled(fitted, 1 / length);
    double[] cross = residual.times(u);
    double[] p = {-cross[1], cross[0]};
    p = Vectors.scaled(p, 1 / Math.sqrt(total.quadraticForm(p)));
    double rho = residual.quadraticForm(p) / residual.quadraticForm(u);
    double determinant = u[0] * p[1] - u[1] * p[0];
    denominator = new double[] {u[0] / determinant, -p[0] / determinant};
    errors = new double[][] {Arrays.copyOf(u, 4), Arrays.copyOf(Vectors.scaled(p, -1), 4)};
    purged = new double[][] {Vectors.concat(p, p), Vectors.scaled(Vectors.concat(u, u), rho)};
    regressor =
        combine(denominator, purged, new double[] {denominator[1], -rho * denominator[0]}, errors);
    unit = length * coefficient.restriction().gradient()[0];
    factor = coefficient.correction() * Math.pow(unit / error, 2);
  }

  /** Whether the set has this form. It has none if the instruments reproduce the residuals. */
  static boolean suits(Coefficient coefficient) {
    if (!coefficient.isTwoStage() || coefficient.size() > 2) {
      return false;
    }
    Moments moments = coefficient.moments();
    double[] shift = moments.kClass(0);
    return moments.residualAt(shift) > IvChecks.CANCELLED * moments.explainedAt(shift);
  }

  /** In ascending order; a draw's standing is the same between any two of them. */
  double[] of(double[] sums) {
    double[] numerator = form(sums, 0, regressor, errors);
    double[][] residuals =
        combine(form(sums, 0, regressor, purged), errors, Vectors.scaled(numerator, -1), purged);
    double[][] score = new double[regressor.length + residuals.length - 1][12];
    for (int i = 0; i < regressor.length; i++) {
      for (int j = 0; j < residuals.length; j++) {
        for (int k = 0; k < 12; k++) {
          score[i + j][k] += regressor[i][1 + k / 4] * residuals[j][k % 4];
        }
      }
    }
    double[] variance = form(sums, DrawnForms.length(4), score, score);
    double[] product = Univariate.times(numerator, form(sums, 0, regressor, regressor));
    double[] difference =
        Univariate.plus(
            Univariate.times(product, product), -factor, Vectors.concat(new double[2], variance));
    // A two-way variance can turn negative, which fails the draw. A draw that ties everywhere is
    // only told apart by rounding near the estimate, which the last two cuts confine.
    return DoubleStream.concat(
            Arrays.stream(Vectors.concat(Roots.of(difference), Roots.of(variance)))
                .map(s -> s / Univariate.value(denominator, s))
                .filter(distance -> Math.abs(distance) < FAR)
                .map(distance -> estimate + unit * distance),
            DoubleStream.of(estimate - error, estimate + error))
        .sorted()
        .toArray();
  }

  /** a v + b w. */
  private static double[][] combine(double[] a, double[][] v, double[] b, double[][] w) {
    double[][] out = new double[a.length + v.length - 1][v[0].length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < v.length; j++) {
        Lanes.addScaled(out[i + j], a[i], v[j], b[i], w[j], v[j].length);
      }
    }
    return out;
  }

  private static double[] form(double[] sums, int first, double[][] v, double[][] w) {
    double[] out = new double[v.length + w.length - 1];
    for (int i = 0; i < v.length; i++) {
      for (int j = 0; j < w.length; j++) {
        out[i + j] += DrawnForms.form(sums, first, v[i], w[j]);
      }
    }
    return out;
  }
}

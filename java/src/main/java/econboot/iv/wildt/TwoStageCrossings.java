package econboot.iv.wildt;

import econboot.inference.Crossings;
import econboot.inference.Empirical;
import econboot.inference.Roots;
import econboot.iv.draws.DrawnForms;
import econboot.iv.model.IvChecks;
import econboot.iv.model.Moments;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Univariate;
import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * The null values at which a draw of the 2SLS t-ratio of one endogenous regressor passes the
 * data's.
 *
 * <p>Let U be the 2SLS residuals and P the regressor less its regression on them, both of length
 * one. The residuals under a null are a multiple of u = U - s P, and the purged regressor is one of
 * p = P + s rho U. Unlike the null value, s is well scaled however weak the instruments are. With x
 * = A P + B U, a draw's regressor is a multiple of X = (A + B s) (p; p) + (B - s rho A) (u; 0) in
 * the columns of {@link SpanSums}. Its squared t-ratio equals the data's at the roots of a
 * polynomial of degree 14. With one instrument any fixed column can stand for the fit of X, which
 * leaves degree 6.
 */
final class TwoStageCrossings {
  /** Beyond so many natural units, a null value stands for infinity. */
  private static final double FAR = 1e9;

  /** A polynomial below this share of its terms is rounding. */
  private static final double ROUNDING = 1e-9;

  private static final int SCORES = 12;

  private final WildT.Drawn drawn;
  private final double estimate;
  private final double error;
  private final double unit;
  private final double factor;
  private final double[] denominator;

  /** Vectors that are polynomials in s, with a row for each power. */
  private final double[][] errors;

  private final double[][] purged;
  private final double[][] regressor;

  TwoStageCrossings(WildT.Drawn drawn, double estimate, double error) {
    this.drawn = drawn;
    Coefficient coefficient = drawn.coefficient();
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

  /** The path of a draw with these sums. */
  Crossings.Path of(double[] sums) {
    double[][] left = drawn.instruments() == 1 ? longestFit(sums) : regressor;
    double[] numerator = form(sums, 0, left, errors);
    double[] variance =
        variance(
            sums,
            left,
            combine(form(sums, 0, left, purged), errors, Vectors.scaled(numerator, -1), purged));
    double[] product = Univariate.times(numerator, form(sums, 0, left, regressor));
    double[] square = Univariate.times(product, product);
    double[] difference = Univariate.plus(square, -factor, Vectors.concat(new double[2], variance));
    boolean ties = Vectors.norm(difference) <= ROUNDING * Vectors.norm(square);
    // A two-way variance can turn negative, which fails the draw.
    double[] roots =
        Vectors.concat(
            ties ? new double[1] : Roots.of(difference),
            drawn.definite() ? new double[0] : Roots.of(variance));
    int count = 0;
    for (double root : roots) {
      double distance = root / Univariate.value(denominator, root);
      if (Math.abs(distance) < FAR) {
        roots[count++] = estimate + unit * distance;
      }
    }
    double[] places = Arrays.copyOf(roots, count);
    Arrays.sort(places);
    Coefficient coefficient = drawn.coefficient();
    return new Crossings.Path(
        places,
        beta0 -> {
          if (drawn.tails() != Empirical.Tails.SYMMETRIC) {
            return drawn
                .tails()
                .standing(
                    SpanSums.ratio(coefficient, coefficient.at(beta0), sums),
                    (estimate - beta0) / error);
          }
          double distance = (beta0 - estimate) / unit;
          double s = denominator[0] * distance / (1 - denominator[1] * distance);
          boolean fails = !drawn.definite() && Univariate.value(variance, s) <= 0;
          return drawn
              .tails()
              .standing(
                  fails ? Double.NaN : ties || Univariate.value(difference, s) >= 0 ? 1 : 0, 1);
        });
  }

  /** The column whose fit is best known, of those that have scores. */
  private double[][] longestFit(double[] sums) {
    double[][] best = {new double[4]};
    double most = -1;
    for (int c = 1; c < 4; c++) {
      double square = sums[DrawnForms.length(c + 1) - 1];
      if (square > most) {
        most = square;
        best[0] = new double[4];
        best[0][c] = 1;
      }
    }
    return best;
  }

  /** That of the left vector's fit times the residuals. */
  private static double[] variance(double[] sums, double[][] left, double[][] residuals) {
    double[][] score = new double[left.length + residuals.length - 1][SCORES];
    for (int i = 0; i < left.length; i++) {
      for (int j = 0; j < residuals.length; j++) {
        for (int k = 0; k < SCORES; k++) {
          score[i + j][k] += left[i][1 + k / 4] * residuals[j][k % 4];
        }
      }
    }
    return form(sums, DrawnForms.length(4), score, score);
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
    for (int j = 0; j < w.length; j++) {
      double[] product = DrawnForms.times(sums, first, w[j]);
      for (int i = 0; i < v.length; i++) {
        for (int k = 0; k < product.length; k++) {
          out[i + j] += v[i][k] * product[k];
        }
      }
    }
    return out;
  }
}

package econboot.iv.wildt;

import econboot.inference.ConfidenceSet;
import econboot.inference.Crossings;
import econboot.iv.draws.DrawnForms;
import econboot.iv.model.IvChecks;
import econboot.iv.model.Moments;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Univariate;
import econboot.linalg.Vectors;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The exact set of the 2SLS t-ratio of one endogenous regressor, from the null values at which each
 * draw passes the data's.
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

  /**
   * So near a root of so high a degree, rounding turns the verdict back and forth. {@link
   * Crossings} cannot drop such pieces itself: unless zero is the estimate, one may be the whole
   * set.
   */
  private static final double SLIVER = 1e-8;

  private static final int SCORES = 12;
  private static final int RANGE = 512;

  private final WildT.Drawn drawn;
  private final double estimate;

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

  /** The values that are not rejected. */
  ConfidenceSet set(double alpha) {
    double[][] sums = drawn.sums();
    Ratio[] ratios = new Ratio[sums.length];
    Workers.forEachRange(
        sums.length,
        RANGE,
        (from, to) -> {
          for (int b = from; b < to; b++) {
            ratios[b] = ratio(sums[b]);
          }
        });
    // The search starts at one, which should be near a t-ratio of two.
    double scale =
        Math.min(
            1, 2 * Math.abs(denominator[0]) * Math.sqrt(drawn.coefficient().correction() / factor));
    double[][] differences = byPower(ratios, Ratio::difference, scale);
    // A two-way variance can turn negative, which fails the draw.
    List<double[][]> polynomials =
        drawn.definite()
            ? List.<double[][]>of(differences)
            : List.of(differences, byPower(ratios, Ratio::variance, scale));
    ConfidenceSet found =
        new Crossings(drawn.tails(), (b, s) -> standing(ratios[b], scale * s), polynomials)
            .set(alpha)
            .withoutSlivers(SLIVER)
            .affine(0, scale);
    double[] ends =
        Arrays.stream(found.ends())
            .map(s -> s / Univariate.value(denominator, s))
            .filter(distance -> Math.abs(distance) < FAR)
            .map(distance -> estimate + unit * distance)
            .sorted()
            .toArray();
    return ConfidenceSet.where(
        beta0 -> {
          double distance = (beta0 - estimate) / unit;
          return found.contains(denominator[0] * distance / (1 - denominator[1] * distance));
        },
        ends);
  }

  /**
   * A draw's t-ratio is the product over the root of the variance, in the units in which the data's
   * is a multiple of s.
   *
   * @param difference has the sign of its square less the data's; zero if they tie at every s
   */
  private record Ratio(double[] product, double[] variance, double[] difference, boolean ties) {}

  private Ratio ratio(double[] sums) {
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
    return new Ratio(product, variance, ties ? new double[difference.length] : difference, ties);
  }

  /** Both t-ratios change sign as the null value passes infinity, which changes no p-value. */
  private int standing(Ratio own, double s) {
    double statistic = -Math.copySign(Math.sqrt(factor), denominator[0]) * s;
    double draw = Univariate.value(own.product, s) / Math.sqrt(Univariate.value(own.variance, s));
    return drawn.tails().standing(own.ties ? Math.copySign(statistic, draw) : draw, statistic);
  }

  private static double[][] byPower(Ratio[] ratios, Function<Ratio, double[]> part, double scale) {
    double[][] rows = Stream.of(ratios).map(part).toArray(double[][]::new);
    double[][] out = new Matrix(rows, rows[0].length).transpose().rows();
    Arrays.setAll(out, power -> Vectors.scaled(out[power], Math.pow(scale, power)));
    return out;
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

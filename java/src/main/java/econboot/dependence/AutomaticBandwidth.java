package econboot.dependence;

import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.Arrays;

/** The bandwidth of Newey and West (1994) for Bartlett's kernel, without prewhitening. */
public final class AutomaticBandwidth {
  /** Sums by period below this share of the scores' length are rounding. */
  private static final double CANCELLED = 1e-10;

  private AutomaticBandwidth() {}

  /** For the residuals times the sum of some columns. */
  public static double of(double[][] columns, double[] residuals, Dependence periods) {
    return ofScores(Vectors.times(evenSum(columns, residuals.length), residuals), periods);
  }

  /** For the sum of some moments. */
  public static double of(double[][] moments, Dependence periods) {
    return ofScores(evenSum(moments, periods.unitOf().length), periods);
  }

  /** Each column is scaled to length one, so that its units do not matter. */
  private static double[] evenSum(double[][] columns, int rows) {
    double[] sum = new double[rows];
    for (double[] column : columns) {
      double length = Vectors.norm(column);
      sum = length > 0 ? Vectors.plus(sum, 1 / length, column) : sum;
    }
    return sum;
  }

  private static double ofScores(double[] scores, Dependence periods) {
    int count = periods.units();
    double[] h = Vectors.sumsBy(scores, periods.unitOf(), count);
    if (!(Vectors.norm(h) > CANCELLED * Vectors.norm(scores))) {
      throw new Refusal(
          "An automatic bandwidth needs scores that vary over time.",
          "They sum to zero in every period.",
          "Give the bandwidth as a number.");
    }
    int lags = (int) Math.min(count - 1, 4 * StrictMath.pow(count / 100.0, 2.0 / 9));
    double plain = Vectors.dot(h, h);
    double byLag = 0;
    for (int lag = 1; lag <= lags; lag++) {
      double products =
          Vectors.dot(Arrays.copyOf(h, count - lag), Arrays.copyOfRange(h, lag, count));
      plain += 2 * products;
      byLag += 2 * lag * products;
    }
    double ratio = byLag / plain;
    return Math.min(count, Math.floor(1.1447 * StrictMath.cbrt(count * ratio * ratio)) + 1);
  }
}

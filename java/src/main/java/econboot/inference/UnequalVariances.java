package econboot.inference;

import econboot.linalg.Vectors;
import java.util.stream.IntStream;

/**
 * Whether errors are larger in the rows that carry a statistic, which makes a test that assumes one
 * variance reject too often. It is Koenker's (1981) test, against the one direction that matters.
 */
public final class UnequalVariances {
  /** With a variance this much too small, a t-test at 5% rejects about 8%. */
  private static final double HARMFUL = 1.25;

  /** Chance alone passes this in about one sample of forty. */
  private static final double CLEAR = 2;

  private UnequalVariances() {}

  /**
   * The errors' variance, averaged with the rows' shares, over its plain average; or one, if that
   * is harmless or could be chance.
   */
  public static double inflation(double[] shares, double[] residuals) {
    // A row that is fitted exactly, such as a singleton, says nothing of its error.
    double rounding = 1e-8 * Vectors.norm(residuals) / Math.sqrt(residuals.length);
    int[] free =
        IntStream.range(0, shares.length).filter(i -> Math.abs(residuals[i]) > rounding).toArray();
    return among(Vectors.select(shares, free), Vectors.select(residuals, free));
  }

  private static double among(double[] shares, double[] residuals) {
    double[] squares = Vectors.times(residuals, residuals);
    double[] a = centred(shares);
    double[] b = centred(squares);
    double product = Vectors.dot(a, b);
    double ratio = 1 + product / (mean(shares) * mean(squares) * shares.length);
    double score = Math.sqrt(shares.length) * product / (Vectors.norm(a) * Vectors.norm(b));
    return ratio > HARMFUL && score > CLEAR ? ratio : 1;
  }

  private static double[] centred(double[] values) {
    return Vectors.minus(values, Vectors.filled(values.length, mean(values)));
  }

  private static double mean(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum / values.length;
  }
}

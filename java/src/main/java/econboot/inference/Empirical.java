package econboot.inference;

import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * The distribution of bootstrap draws. Failed draws are NaN and left out; if none is left, every
 * answer is NaN.
 *
 * @param tails which draws count as extreme
 */
public record Empirical(double[] draws, Tails tails) implements Reference {
  /** The large draws; those large in size; or twice those on the statistic's rarer side. */
  public enum Tails {
    UPPER,
    SYMMETRIC,
    EQUAL
  }

  /** With symmetric tails if {@code twoSided}, and otherwise the upper one. */
  public Empirical(double[] draws, boolean twoSided) {
    this(draws, twoSided ? Tails.SYMMETRIC : Tails.UPPER);
  }

  /** A draw this close to the statistic, relatively, ties with it. */
  public static final double TIE = 1e-10;

  /** The share of draws at least as large as the statistic. */
  @Override
  public double pValue(double statistic) {
    if (tails == Tails.EQUAL) {
      double lower = new Empirical(Vectors.scaled(draws, -1), false).pValue(-statistic);
      return Math.min(1, 2 * Math.min(lower, new Empirical(draws, false).pValue(statistic)));
    }
    double threshold = size(statistic) - TIE * Math.abs(statistic);
    int valid = 0;
    int above = 0;
    for (double draw : draws) {
      valid += Double.isNaN(draw) ? 0 : 1;
      above += size(draw) >= threshold ? 1 : 0;
    }
    return (double) above / valid;
  }

  /** The draw that is ceiling(alpha B) from the top; with equal tails, half as far. */
  @Override
  public double critical(double alpha) {
    double[] sorted = new double[draws.length];
    int valid = 0;
    for (double draw : draws) {
      if (!Double.isNaN(draw)) {
        sorted[valid++] = size(draw);
      }
    }
    Arrays.sort(sorted, 0, valid);
    // The margin undoes the rounding in an alpha such as 1 - 0.95.
    int fromTop =
        Math.max(
            1, (int) Math.ceil((tails == Tails.EQUAL ? alpha / 2 : alpha) * valid * (1 - 1e-12)));
    return valid == 0 ? Double.NaN : sorted[valid - fromTop];
  }

  private double size(double value) {
    return tails == Tails.SYMMETRIC ? Math.abs(value) : value;
  }
}

package econboot.inference;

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
    EQUAL;

    /**
     * How a draw stands to the statistic: {@link #VALID}, plus the sides on which it reaches it.
     */
    public int standing(double draw, double statistic) {
      double slack = TIE * Math.abs(statistic);
      int above = size(draw) >= size(statistic) - slack ? ABOVE : 0;
      int below = this == EQUAL && draw <= statistic + slack ? BELOW : 0;
      return Double.isNaN(draw) ? 0 : VALID + above + below;
    }

    /** The p-value, from the number of draws of each standing. */
    double pValue(int[] counts) {
      double both = counts[VALID + ABOVE + BELOW];
      double above = counts[VALID + ABOVE] + both;
      double below = counts[VALID + BELOW] + both;
      double valid = counts[VALID] + above + below - both;
      return this == EQUAL ? Math.min(1, 2 * Math.min(above, below) / valid) : above / valid;
    }

    double size(double value) {
      return this == SYMMETRIC ? Math.abs(value) : value;
    }
  }

  static final int VALID = 1;
  static final int ABOVE = 2;
  static final int BELOW = 4;
  static final int STANDINGS = 8;

  /** With symmetric tails if {@code twoSided}, and otherwise the upper one. */
  public Empirical(double[] draws, boolean twoSided) {
    this(draws, twoSided ? Tails.SYMMETRIC : Tails.UPPER);
  }

  /** A draw this close to the statistic, relatively, ties with it. */
  public static final double TIE = 1e-10;

  /** The share of draws at least as extreme as the statistic. */
  @Override
  public double pValue(double statistic) {
    int[] counts = new int[STANDINGS];
    for (double draw : draws) {
      counts[tails.standing(draw, statistic)]++;
    }
    return tails.pValue(counts);
  }

  /** The draw that is ceiling(alpha B) from the top; with equal tails, half as far. */
  @Override
  public double critical(double alpha) {
    double[] sorted = new double[draws.length];
    int valid = 0;
    for (double draw : draws) {
      if (!Double.isNaN(draw)) {
        sorted[valid++] = tails.size(draw);
      }
    }
    Arrays.sort(sorted, 0, valid);
    // The margin undoes the rounding in an alpha such as 1 - 0.95.
    int fromTop =
        Math.max(
            1, (int) Math.ceil((tails == Tails.EQUAL ? alpha / 2 : alpha) * valid * (1 - 1e-12)));
    return valid == 0 ? Double.NaN : sorted[valid - fromTop];
  }
}

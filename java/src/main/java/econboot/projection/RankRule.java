package econboot.projection;

import econboot.data.Column;
import econboot.linalg.Vectors;
import java.util.List;

/**
 * Decides when a column is a combination of others. As in lm, what is left of it is judged against
 * its own size; with a constant in the model that is its size about the mean, so that a raw cubic
 * in a year keeps its rank.
 *
 * @param scale the square roots of the rows' weights
 * @param centred whether the columns include a constant
 */
public record RankRule(double[] scale, boolean centred) {
  /** lm's tolerance. */
  public static final double TOLERANCE = 1e-7;

  /** Variation below this share of a column's raw size is rounding. */
  private static final double ROUNDING = 1e-13;

  /** The same for a column that was stored in single precision, as Stata does by default. */
  private static final double SINGLE_ROUNDING = 0x1p-24;

  /** The rule for these columns. */
  public static RankRule of(List<Column> columns, double[] scale) {
    boolean centred = false;
    for (Column column : columns) {
      centred |= column.isConstant();
    }
    return new RankRule(scale, centred);
  }

  /** The length that a remainder of this column, already scaled, must exceed. */
  public double floor(double[] scaled) {
    double floor = floor(scaled, TOLERANCE);
    return isRoundedToSingles(scaled)
        ? Math.max(floor, SINGLE_ROUNDING * Vectors.norm(scaled))
        : floor;
  }

  /** The floor at another tolerance, for a column that is taken as exact. */
  public double floor(double[] scaled, double tolerance) {
    double raw = Vectors.norm(scaled);
    if (!centred) {
      return tolerance * raw;
    }
    double level = Vectors.dot(scaled, scale) / Vectors.norm(scale);
    // Pythagoras saves a pass unless the mean dwarfs the spread.
    double spread =
        Math.abs(level) < 0.99 * raw
            ? Math.sqrt((raw - level) * (raw + level))
            : Vectors.norm(Vectors.plus(scaled, -level / Vectors.norm(scale), scale));
    return Math.max(tolerance * spread, ROUNDING * raw);
  }

  /** Whether all entries are singles, and some need the last bit. Counts and halves are exact. */
  private boolean isRoundedToSingles(double[] scaled) {
    boolean full = false;
    for (int i = 0; i < scaled.length; i++) {
      float single = (float) (scaled[i] / scale[i]);
      if (single * scale[i] != scaled[i]) {
        return false;
      }
      full |= (Float.floatToRawIntBits(single) & 1) == 1 && Math.ulp(single) != 1;
    }
    return full;
  }
}

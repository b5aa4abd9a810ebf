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
    return floor(scaled, TOLERANCE);
  }

  /** As {@link #floor(double[])}, at another tolerance. */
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
}

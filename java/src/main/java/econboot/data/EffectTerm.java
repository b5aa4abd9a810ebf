package econboot.data;

import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * A column for each level of a factor: its dummy, or for a varying slope its dummy times a
 * variable.
 *
 * @param values the variable, or null for dummies
 */
public record EffectTerm(Grouping factor, double[] values) {
  /** The dummies of a factor. */
  public static EffectTerm dummies(Grouping factor) {
    return new EffectTerm(factor, null);
  }

  /** Whether there is a variable. */
  public boolean isSlope() {
    return values != null;
  }

  /** Whether the other term's factor groups the rows alike. */
  public boolean sharesFactor(EffectTerm other) {
    return Arrays.equals(factor.levelOf(), other.factor.levelOf());
  }

  /** Each row's entry times its number. For dummies that is the same array. */
  public double[] times(double[] byRow) {
    return isSlope() ? Vectors.times(values, byRow) : byRow;
  }

  /** Each row's entry times the effect of its level. */
  public double[] expand(double[] effects) {
    return times(Vectors.select(effects, factor.levelOf()));
  }

  /** The squared lengths of the columns under these weights. */
  public double[] squares(double[] weights) {
    return Vectors.sumsBy(times(times(weights)), factor.levelOf(), factor.levels());
  }

  EffectTerm select(int[] rows) {
    return new EffectTerm(factor.select(rows), isSlope() ? Vectors.select(values, rows) : null);
  }
}

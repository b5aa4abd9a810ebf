package econboot.iv.draws;

import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * A vector in each lane of {@link DrawnColumns}, as its coefficients, one to a row. A part without
 * rows is zero.
 *
 * @param inControls coordinates in {@link WildBasis#controls}
 * @param inFurther coordinates in {@link WildBasis#further}
 * @param ofFixed coefficients of the columns' fixed parts
 * @param ofErrors coefficients of their errors times the lane's weights
 */
public record Combination(
    double[][] inControls, double[][] inFurther, double[][] ofFixed, double[][] ofErrors) {
  static final double[][] NONE = new double[0][];

  /** This vector plus a multiple of another. */
  public Combination plus(double factor, Combination other) {
    return new Combination(
        plus(inControls, factor, other.inControls),
        plus(inFurther, factor, other.inFurther),
        plus(ofFixed, factor, other.ofFixed),
        plus(ofErrors, factor, other.ofErrors));
  }

  /** Its coefficients on so many left vectors: the duals' basis, then the excluded instruments'. */
  double[][] ofLeft(int count, int lanes) {
    double[][] out = new double[count][];
    Arrays.fill(out, Lanes.allocate(1, lanes)[0]);
    System.arraycopy(inControls, 0, out, 0, inControls.length);
    System.arraycopy(inFurther, 0, out, count - inFurther.length, inFurther.length);
    return out;
  }

  private static double[][] plus(double[][] own, double factor, double[][] other) {
    if (other.length == 0) {
      return own;
    }
    double[][] out = Vectors.map(other, row -> Vectors.scaled(row, factor));
    for (int r = 0; r < own.length; r++) {
      Lanes.addScaled(out[r], 1, own[r], out[r].length);
    }
    return out;
  }
}

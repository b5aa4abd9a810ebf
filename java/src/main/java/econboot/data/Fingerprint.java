package econboot.data;

import econboot.linalg.Vectors;
import econboot.run.SplitMix;
import java.util.List;

/**
 * Three numbers that identify a block of data. A hash would change when a logarithm rounds
 * differently on another machine; these are compared within a tolerance instead. Stored records
 * hold them, so the formula must never change.
 */
public final class Fingerprint {
  private Fingerprint() {}

  /**
   * Two sums of the entries, each column scaled to length one, under fixed pseudo-random weights
   * for rows and columns; then a weighted sum of the columns' log lengths.
   */
  public static double[] of(List<Column> columns) {
    double[] out = new double[3];
    double[][] weights = new double[2][columns.isEmpty() ? 0 : columns.get(0).length()];
    for (int i = 0; i < weights[0].length; i++) {
      weights[0][i] = weight(3L * i);
      weights[1][i] = weight(3L * i + 1);
    }
    for (int c = 0; c < columns.size(); c++) {
      Column column = columns.get(c);
      double length = Vectors.norm(column.values());
      if (length > 0) {
        double factor = 1.5 + weight(3L * c + 2);
        for (int k = 0; k < 2; k++) {
          double[] used =
              column.positions() == null
                  ? weights[k]
                  : Vectors.select(weights[k], column.positions());
          out[k] += factor * Vectors.dot(column.values(), used) / length;
        }
        out[2] += factor * StrictMath.log(length);
      }
    }
    return out;
  }

  private static double weight(long index) {
    return (SplitMix.word(0, index) >> 11) * 0x1p-53;
  }
}

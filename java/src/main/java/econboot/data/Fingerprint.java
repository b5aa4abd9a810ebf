package econboot.data;

import econboot.linalg.Vectors;
import econboot.run.SplitMix;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/**
 * Three numbers that identify a block of data. A hash would change when a logarithm rounds
 * differently on another machine; these are compared within a tolerance instead. Stored records
 * hold them, so the formula must never change.
 */
public final class Fingerprint {
  /** The weights of so many rows stay in the cache. */
  private static final int STRETCH = 2048;

  private Fingerprint() {}

  /**
   * Two sums of the entries, each column scaled to length one, under fixed pseudo-random weights
   * for rows and columns; then a weighted sum of the columns' log lengths.
   */
  public static double[] of(List<Column> columns) {
    return ofEach(List.of(columns))[0];
  }

  /** That of each row's code. */
  public static double[] of(int[] codes) {
    return of(Column.numbered("codes", Arrays.stream(codes).asDoubleStream().toArray()));
  }

  /** The same for several blocks on the same rows, whose weights are then made once. */
  public static double[][] ofEach(List<List<Column>> blocks) {
    Iterator<double[]> sums =
        List.of(rowSums(blocks.stream().flatMap(List::stream).toList())).iterator();
    double[][] out = new double[blocks.size()][3];
    for (int b = 0; b < out.length; b++) {
      for (int c = 0; c < blocks.get(b).size(); c++) {
        double[] own = sums.next();
        double length = Vectors.norm(blocks.get(b).get(c).values());
        if (length > 0) {
          double factor = 1.5 + weight(3L * c + 2);
          out[b][0] += factor * own[0] / length;
          out[b][1] += factor * own[1] / length;
          out[b][2] += factor * StrictMath.log(length);
        }
      }
    }
    return out;
  }

  private static double[][] rowSums(List<Column> columns) {
    double[][] sums = new double[columns.size()][2];
    int[] next = new int[columns.size()];
    int rows = columns.isEmpty() ? 0 : columns.get(0).length();
    double[][] weights = new double[2][Math.min(rows, STRETCH)];
    for (int first = 0; first < rows; first += STRETCH) {
      int end = Math.min(rows, first + STRETCH);
      for (int i = first; i < end; i++) {
        weights[0][i - first] = weight(3L * i);
        weights[1][i - first] = weight(3L * i + 1);
      }
      for (int c = 0; c < columns.size(); c++) {
        next[c] = add(sums[c], columns.get(c), next[c], weights, first, end);
      }
    }
    return sums;
  }

  /** Adds a column's entries in the rows from first up to end; returns where it stopped. */
  private static int add(
      double[] sums, Column column, int from, double[][] weights, int first, int end) {
    double[] values = column.values();
    double[] firstWeights = weights[0];
    double[] secondWeights = weights[1];
    double one = 0;
    double other = 0;
    int k = from;
    if (column.positions() == null) {
      for (; k < end; k++) {
        one += values[k] * firstWeights[k - first];
        other += values[k] * secondWeights[k - first];
      }
    }
    for (; k < values.length && column.position(k) < end; k++) {
      one += values[k] * firstWeights[column.position(k) - first];
      other += values[k] * secondWeights[column.position(k) - first];
    }
    sums[0] += one;
    sums[1] += other;
    return k;
  }

  private static double weight(long index) {
    return (SplitMix.word(0, index) >> 11) * 0x1p-53;
  }
}

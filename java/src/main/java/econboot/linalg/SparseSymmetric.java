package econboot.linalg;

import java.util.Arrays;

/**
 * A sparse symmetric matrix: its diagonal, and each row's entries to the right of it in any order.
 * An entry may be stored although it is zero.
 */
public record SparseSymmetric(double[] diagonal, int[][] partners, double[][] values) {
  /** The number of rows. */
  public int size() {
    return diagonal.length;
  }

  /** A v. */
  public double[] times(double[] vector) {
    double[] out = Vectors.times(diagonal, vector);
    for (int a = 0; a < out.length; a++) {
      double sum = 0;
      for (int k = 0; k < partners[a].length; k++) {
        sum += values[a][k] * vector[partners[a][k]];
        out[partners[a][k]] += values[a][k] * vector[a];
      }
      out[a] += sum;
    }
    return out;
  }

  /** For each row, the other rows with which it shares an entry. */
  int[][] neighbours() {
    int[] counts = new int[size()];
    for (int a = 0; a < counts.length; a++) {
      counts[a] += partners[a].length;
      for (int b : partners[a]) {
        counts[b]++;
      }
    }
    int[][] out = new int[counts.length][];
    Arrays.setAll(out, a -> Arrays.copyOf(partners[a], counts[a]));
    for (int a = 0; a < counts.length; a++) {
      for (int b : partners[a]) {
        out[b][--counts[b]] = a;
      }
    }
    return out;
  }
}

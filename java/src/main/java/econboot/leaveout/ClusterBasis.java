package econboot.leaveout;

import econboot.linalg.Lanes;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * An orthonormal basis U of the span of one cluster's rows S of some columns, with S = U R. U is
 * never formed: it is the pivot columns of S times the inverse of their part of R.
 *
 * @param columns those in which the rows have entries, in ascending order
 * @param pivots positions among them, one for each row of R
 * @param upper R, which is triangular in the order of the pivots
 * @param own how many of the first pivots are controls of this cluster alone. Their directions are
 *     partialled out, and have no coordinate
 */
record ClusterBasis(int[] columns, int[] pivots, double[][] upper, int own) {
  /** With the best pivot always first, a remainder of this share of a square is rounding. */
  private static final double FLOOR = 1e-13;

  /** From S'S, which it overwrites; {@code isOwn} tells the controls of this cluster alone. */
  static ClusterBasis of(int[] columns, double[][] gram, IntPredicate isOwn) {
    IntPredicate first = k -> isOwn.test(columns[k]);
    int size = columns.length;
    double[] squares = new double[size];
    Arrays.setAll(squares, k -> gram[k][k]);
    double[] left = squares.clone();
    int[] pivots = new int[size];
    double[][] upper = new double[size][];
    int rank = 0;
    int own = -1;
    boolean[] wiped = new boolean[size];
    while (true) {
      int pivot = best(left, squares, own < 0 ? first : any -> true);
      if (pivot < 0 && own >= 0) {
        break;
      } else if (pivot < 0) {
        own = rank;
        for (int k = 0; k < size; k++) {
          wiped[k] = left[k] <= FLOOR * squares[k];
        }
        continue;
      }
      double[] row = gram[pivot];
      for (int t = 0; t < rank; t++) {
        Lanes.addScaled(row, -upper[t][pivot], upper[t], size);
      }
      Lanes.scale(row, 1 / Math.sqrt(left[pivot]), row, size);
      pivots[rank] = pivot;
      for (int t = 0; t < rank; t++) {
        row[pivots[t]] = 0;
      }
      for (int k = 0; k < size; k++) {
        row[k] = wiped[k] ? 0 : row[k];
        left[k] -= row[k] * row[k];
      }
      left[pivot] = 0;
      upper[rank++] = row;
    }
    return new ClusterBasis(columns, Arrays.copyOf(pivots, rank), Arrays.copyOf(upper, rank), own);
  }

  /** The number of coordinates. */
  int size() {
    return pivots.length - own;
  }

  /** U'v, from the products S'v by column of the whole matrix. */
  void reduce(double[] products, double[] out, int first) {
    double[] all = new double[pivots.length];
    for (int k = 0; k < pivots.length; k++) {
      double value = products[columns[pivots[k]]];
      for (int t = 0; t < k; t++) {
        value -= upper[t][pivots[k]] * all[t];
      }
      all[k] = value / upper[k][pivots[k]];
    }
    System.arraycopy(all, own, out, first, size());
  }

  /** Writes the b with S b = U c, by column of the whole matrix. */
  void lift(double[] coordinates, int first, double[] out) {
    for (int column : columns) {
      out[column] = 0;
    }
    for (int k = pivots.length - 1; k >= 0; k--) {
      double value = k < own ? 0 : coordinates[first + k - own];
      for (int t = k + 1; t < pivots.length; t++) {
        value -= upper[k][pivots[t]] * out[columns[pivots[t]]];
      }
      out[columns[pivots[k]]] = value / upper[k][pivots[k]];
    }
  }

  private static int best(double[] left, double[] squares, IntPredicate allowed) {
    int best = -1;
    double most = FLOOR;
    for (int k = 0; k < left.length; k++) {
      if (left[k] > most * squares[k] && allowed.test(k)) {
        most = left[k] / squares[k];
        best = k;
      }
    }
    return best;
  }
}

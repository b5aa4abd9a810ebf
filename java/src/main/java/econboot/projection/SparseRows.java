package econboot.projection;

import econboot.data.Column;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.run.Heap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** A sparse matrix S stored by rows, with the columns of each row in ascending order. */
final class SparseRows {
  private final int width;
  private final int[] start;
  private final int[] index;
  private final double[] value;

  /** The columns, each row times its scale. */
  SparseRows(List<Column> columns, double[] scale) {
    width = columns.size();
    start = new int[scale.length + 1];
    for (Column column : columns) {
      for (int k = 0; k < column.values().length; k++) {
        start[column.position(k) + 1] += column.values()[k] == 0 ? 0 : 1;
      }
    }
    for (int i = 0; i < scale.length; i++) {
      start[i + 1] += start[i];
    }
    Heap.require(1.5 * start[scale.length], "the sparse columns");
    index = new int[start[scale.length]];
    value = new double[index.length];
    int[] next = start.clone();
    for (int c = 0; c < width; c++) {
      Column column = columns.get(c);
      for (int k = 0; k < column.values().length; k++) {
        int row = column.position(k);
        if (column.values()[k] != 0) {
          index[next[row]] = c;
          value[next[row]++] = column.values()[k] * scale[row];
        }
      }
    }
  }

  int height() {
    return start.length - 1;
  }

  int width() {
    return width;
  }

  int nonzeros() {
    return index.length;
  }

  /** How many products {@link #forEachPair} visits over all rows. */
  double pairCount() {
    double count = 0;
    for (int i = 0; i < height(); i++) {
      count += (start[i + 1] - start[i]) * (start[i + 1] - start[i] + 1.0) / 2;
    }
    return count;
  }

  /** Row i times a vector. */
  double dot(int row, double[] vector) {
    double sum = 0;
    for (int k = start[row]; k < start[row + 1]; k++) {
      sum += value[k] * vector[index[k]];
    }
    return sum;
  }

  /** S v. */
  double[] times(double[] vector) {
    double[] out = new double[height()];
    for (int i = 0; i < out.length; i++) {
      out[i] = dot(i, vector);
    }
    return out;
  }

  /** S'v. */
  double[] transposeTimes(double[] vector) {
    double[] out = new double[width];
    for (int i = 0; i < vector.length; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        out[index[k]] += value[k] * vector[i];
      }
    }
    return out;
  }

  /** Adds factor times row i to one column of a matrix. */
  void addToColumn(Matrix out, int column, int row, double factor) {
    for (int k = start[row]; k < start[row + 1]; k++) {
      out.row(index[k])[column] += factor * value[k];
    }
  }

  /** out[c] += S(row, c) lanesOfRow, for every column c. */
  void scatter(double[][] out, int row, double[] lanesOfRow, int lanes) {
    for (int k = start[row]; k < start[row + 1]; k++) {
      Lanes.addScaled(out[index[k]], value[k], lanesOfRow, lanes);
    }
  }

  /** out += the sum over columns c of S(row, c) source[c]. */
  void gather(double[] out, int row, double[][] source, int lanes) {
    for (int k = start[row]; k < start[row + 1]; k++) {
      Lanes.addScaled(out, value[k], source[index[k]], lanes);
    }
  }

  /** S' diag(weights) S. */
  Matrix gram(double[] weights) {
    Matrix out = new Matrix(width, width);
    for (int i = 0; i < weights.length; i++) {
      double weight = weights[i];
      forEachPair(i, (a, b, product) -> out.row(a)[b] += weight * product);
    }
    return out.mirrorLower();
  }

  /** Row i's quadratic form in a symmetric matrix. */
  double quadraticForm(int row, Matrix symmetric) {
    double sum = 0;
    for (int k = start[row]; k < start[row + 1]; k++) {
      sum += value[k] * dot(row, symmetric.row(index[k]));
    }
    return sum;
  }

  /** For each column a, the columns up to a that share a row with it. */
  int[][] lowerPattern() {
    BitSet[] seen = new BitSet[width];
    Arrays.setAll(seen, a -> new BitSet());
    for (int i = 0; i < height(); i++) {
      forEachPair(i, (a, b, product) -> seen[a].set(b));
    }
    int[][] pattern = new int[width][];
    Arrays.setAll(pattern, a -> seen[a].stream().toArray());
    return pattern;
  }

  /** Visits the products of a row's entries in columns a and b, for b up to a. */
  void forEachPair(int row, Pair visitor) {
    for (int k = start[row]; k < start[row + 1]; k++) {
      for (int j = start[row]; j <= k; j++) {
        visitor.visit(index[k], index[j], value[k] * value[j]);
      }
    }
  }

  @FunctionalInterface
  interface Pair {
    void visit(int a, int b, double product);
  }
}

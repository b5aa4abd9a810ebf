package econboot.leaveout;

import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A block-diagonal matrix. Block c covers the rows from {@code start[c]} up to {@code start[c +
 * 1]}, and is stored by rows from {@code offset[c]} on.
 */
public record BlockDiagonal(int[] start, int[] offset, double[] values) {
  /** Eigenvalues of a projection's block below this are zero but for rounding. */
  static final double NULL = 1e-8;

  /** From this size on, a block's products are faster on the kernel. */
  private static final int LARGE = 12;

  /** Zeros, with these blocks. */
  static BlockDiagonal zeros(int[] start) {
    double total = 0;
    int[] offset = new int[start.length];
    for (int c = 0; c + 1 < start.length; c++) {
      total += Math.pow(start[c + 1] - start[c], 2);
      offset[c + 1] = (int) total;
    }
    // The equations of the leave-out matrix hold a dozen of these at once.
    Heap.require(12 * total, "the blocks of " + (start.length - 1) + " clusters");
    return new BlockDiagonal(start, offset, new double[offset[start.length - 1]]);
  }

  /** Blocks of one row each. */
  static BlockDiagonal diagonal(double[] values) {
    int[] start = Vectors.indices(values.length + 1);
    return new BlockDiagonal(start, start, values);
  }

  int blocks() {
    return start.length - 1;
  }

  int size(int block) {
    return start[block + 1] - start[block];
  }

  /** Other entries in the same blocks. */
  BlockDiagonal with(double[] entries) {
    return new BlockDiagonal(start, offset, entries);
  }

  /** A + factor B. */
  BlockDiagonal plus(double factor, BlockDiagonal other) {
    return with(Vectors.plus(values, factor, other.values));
  }

  /** I - A. */
  BlockDiagonal complement() {
    double[] out = Vectors.scaled(values, -1);
    for (int c = 0; c < blocks(); c++) {
      for (int r = 0; r < size(c); r++) {
        out[offset[c] + r * (size(c) + 1)]++;
      }
    }
    return with(out);
  }

  /** The sum of the products of the entries. */
  double dot(BlockDiagonal other) {
    return Vectors.dot(values, other.values);
  }

  /** A v. */
  double[] times(double[] vector) {
    double[] out = new double[vector.length];
    for (int c = 0; c < blocks(); c++) {
      int first = start[c];
      int size = size(c);
      for (int r = 0; r < size; r++) {
        int at = offset[c] + r * size;
        double sum = 0;
        for (int k = 0; k < size; k++) {
          sum += values[at + k] * vector[first + k];
        }
        out[first + r] = sum;
      }
    }
    return out;
  }

  /** A B. */
  BlockDiagonal times(BlockDiagonal other) {
    double[] out = new double[values.length];
    for (int c = 0; c < blocks(); c++) {
      int size = size(c);
      if (size >= LARGE) {
        store(out, c, block(c).times(other.block(c)));
        continue;
      }
      for (int row = offset[c]; row < offset[c + 1]; row += size) {
        for (int k = 0; k < size; k++) {
          double factor = values[row + k];
          int from = offset[c] + k * size;
          for (int j = 0; j < size; j++) {
            out[row + j] += factor * other.values[from + j];
          }
        }
      }
    }
    return with(out);
  }

  /** A M, for a matrix with a row for each of A's. */
  Matrix times(Matrix right) {
    double[][] out = new double[right.height()][];
    for (int c = 0; c < blocks(); c++) {
      Matrix own =
          new Matrix(Arrays.copyOfRange(right.rows(), start[c], start[c + 1]), right.width());
      Matrix product = size(c) == 1 ? own.scaled(values[offset[c]]) : block(c).times(own);
      System.arraycopy(product.rows(), 0, out, start[c], size(c));
    }
    return new Matrix(out, right.width());
  }

  /** The trace of each block. */
  double[] traces() {
    double[] out = new double[blocks()];
    for (int c = 0; c < out.length; c++) {
      for (int r = 0; r < size(c); r++) {
        out[c] += values[offset[c] + r * (size(c) + 1)];
      }
    }
    return out;
  }

  /**
   * A B A for symmetric A and B. It is symmetric to the last bit, or rounding would feed on itself.
   */
  BlockDiagonal sandwich(BlockDiagonal filling) {
    return times(filling).times(this).mirrorLower();
  }

  /** A + A', in place. */
  BlockDiagonal plusTranspose() {
    for (int c = 0; c < blocks(); c++) {
      int size = size(c);
      for (int r = 0; r < size; r++) {
        for (int k = 0; k <= r; k++) {
          values[offset[c] + r * size + k] += values[offset[c] + k * size + r];
        }
      }
    }
    return mirrorLower();
  }

  /** Copies each block's lower triangle over its upper one, in place. */
  BlockDiagonal mirrorLower() {
    for (int c = 0; c < blocks(); c++) {
      int size = size(c);
      for (int r = 1; r < size; r++) {
        for (int k = 0; k < r; k++) {
          values[offset[c] + k * size + r] = values[offset[c] + r * size + k];
        }
      }
    }
    return this;
  }

  /** Functions of a symmetric matrix, each through the same eigenvalues. */
  BlockDiagonal[] map(DoubleUnaryOperator... functions) {
    double[][] out = new double[functions.length][values.length];
    forEachBlock(c -> mapBlock(c, functions, out));
    return Arrays.stream(out).map(this::with).toArray(BlockDiagonal[]::new);
  }

  /** Runs a task for each block, on all threads. */
  void forEachBlock(IntConsumer task) {
    Workers.forEachRange(
        blocks(), blocks() / 64 + 1, (from, to) -> IntStream.range(from, to).forEach(task));
  }

  /** The same shape with these blocks. */
  BlockDiagonal filled(IntFunction<Matrix> blocks) {
    double[] out = new double[values.length];
    forEachBlock(c -> store(out, c, blocks.apply(c)));
    return with(out);
  }

  /** A block's part of some columns, each in a row. */
  Matrix rowsOf(int block, double[][] columns) {
    return new Matrix(columns, start[blocks()]).block(0, start[block], columns.length, size(block));
  }

  private void mapBlock(int block, DoubleUnaryOperator[] functions, double[][] out) {
    int size = size(block);
    int first = offset[block];
    if (size <= 1) {
      for (int f = 0; f < functions.length && size == 1; f++) {
        out[f][first] = functions[f].applyAsDouble(values[first]);
      }
      return;
    }
    Eigen eigen = Eigen.of(block(block).mirrorLower());
    for (int f = 0; f < functions.length; f++) {
      double[][] scaled = new double[size][];
      for (int k = 0; k < size; k++) {
        scaled[k] =
            Vectors.scaled(eigen.vectors().row(k), functions[f].applyAsDouble(eigen.values()[k]));
      }
      store(out[f], block, new Matrix(scaled, size).transposeTimes(eigen.vectors()));
    }
  }

  /** A copy of one. */
  Matrix block(int block) {
    int size = size(block);
    int first = offset[block];
    double[][] rows = new double[size][];
    Arrays.setAll(rows, r -> Arrays.copyOfRange(values, first + r * size, first + (r + 1) * size));
    return new Matrix(rows, size);
  }

  private void store(double[] out, int block, Matrix entries) {
    int size = size(block);
    for (int r = 0; r < size; r++) {
      System.arraycopy(entries.row(r), 0, out, offset[block] + r * size, size);
    }
  }
}

package econboot.linalg;

import econboot.run.Workers;
import java.util.Arrays;

/**
 * Inner products between two sets of long vectors. The JIT may not reorder a sum, so these cannot
 * be vectorised; eight independent sums at a time keep the processor busy instead. A fused
 * multiply-add would lengthen each sum's chain, and is slower here.
 */
public final class Dots {
  private static final int CHUNK = 512;

  private Dots() {}

  /** The matrix of a[r]'b[c]. Partial sums have fixed bounds, so threads do not change it. */
  public static Matrix between(double[][] a, double[][] b) {
    Matrix total = new Matrix(a.length, b.length);
    if (a.length == 0 || b.length == 0) {
      return total;
    }
    int length = a[0].length;
    int size = Math.max(CHUNK, length / 32 + 1);
    double[][][] parts = new double[(length + size - 1) / size][a.length][b.length];
    Workers.forEachRange(
        length, size, (from, to) -> add(parts[from / size], a, b, from, to, false));
    for (double[][] part : parts) {
      for (int r = 0; r < a.length; r++) {
        Lanes.addScaled(total.row(r), 1, part[r], b.length);
      }
    }
    return total;
  }

  /**
   * The lower triangle of many columns' weighted products, over as many rows from {@code from} on
   * as there are weights. Tiles are transposed, so that the kernel runs along the columns.
   */
  public static Matrix lowerByKernel(double[][] columns, double[] weights, int from) {
    int size = columns.length;
    double[][] out = Lanes.allocate(size, size);
    Lanes.sweep(
        weights.length,
        size,
        1,
        (first, tiles) -> {
          double[][] tile = tiles[0];
          for (int r = 0; r < tile.length; r++) {
            double[] row = tile[r];
            double weight = weights[first + r];
            for (int k = 0; k < size; k++) {
              row[k] = weight * columns[k][from + first + r];
            }
          }
          for (int top = 0; top < size; top += Lanes.TILE_ROWS) {
            int end = Math.min(size, top + Lanes.TILE_ROWS);
            Factor left = Factor.rows(Arrays.copyOfRange(columns, top, end), from + first);
            Kernel.addProduct(Arrays.copyOfRange(out, top, end), left, tile, 0, end);
          }
        });
    return new Matrix(out, size).block(0, 0, size, size);
  }

  /** out[r][c] += a[r]'b[c] over [from, to); with {@code lower}, only c up to r is complete. */
  public static void add(
      double[][] out, double[][] a, double[][] b, int from, int to, boolean lower) {
    double[] sums = new double[8];
    for (int r = 0; r < a.length; r += 2) {
      int width = lower ? Math.min(b.length, r + 2) : b.length;
      for (int c = 0; c < width; c += 4) {
        twoByFour(sums, a[r], a[Math.min(r + 1, a.length - 1)], b, c, from, to);
        for (int i = 0; i < Math.min(2, a.length - r); i++) {
          for (int j = 0; j < Math.min(4, b.length - c); j++) {
            out[r + i][c + j] += sums[4 * i + j];
          }
        }
      }
    }
  }

  private static void twoByFour(
      double[] sums, double[] a0, double[] a1, double[][] b, int c, int from, int to) {
    int last = b.length - 1;
    double[] b0 = b[c];
    double[] b1 = b[Math.min(c + 1, last)];
    double[] b2 = b[Math.min(c + 2, last)];
    double[] b3 = b[Math.min(c + 3, last)];
    double s00 = 0;
    double s01 = 0;
    double s02 = 0;
    double s03 = 0;
    double s10 = 0;
    double s11 = 0;
    double s12 = 0;
    double s13 = 0;
    for (int j = from; j < to; j++) {
      double x = a0[j];
      double y = a1[j];
      s00 += x * b0[j];
      s01 += x * b1[j];
      s02 += x * b2[j];
      s03 += x * b3[j];
      s10 += y * b0[j];
      s11 += y * b1[j];
      s12 += y * b2[j];
      s13 += y * b3[j];
    }
    sums[0] = s00;
    sums[1] = s01;
    sums[2] = s02;
    sums[3] = s03;
    sums[4] = s10;
    sums[5] = s11;
    sums[6] = s12;
    sums[7] = s13;
  }
}

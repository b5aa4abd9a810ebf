package econboot.singleprecision;

import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;

/**
 * The form through the lower triangle of the matrix of P_ij^2: n^2 / 2 a lane. The triangle is kept
 * if it is well within the heap, and otherwise made anew for each batch, with the same result.
 */
final class SinglePairs implements SingleSquares {
  private static final int BLOCK = 48;
  private static final double HEAP_SHARE = 0.25;

  private final int rows;
  private final float[][] columns;
  private final float[][][] stored;

  SinglePairs(double[][] basis) {
    rows = basis[0].length;
    Heap.require(basis.length * (rows / 2.0), "the entries of the projection");
    columns = SingleKernel.allocate(basis.length, SingleKernel.padded(rows));
    for (int k = 0; k < basis.length; k++) {
      for (int i = 0; i < rows; i++) {
        columns[k][i] = (float) basis[k][i];
      }
    }
    stored = new float[(rows + BLOCK - 1) / BLOCK][][];
    double doubles = rows * (rows / 4.0);
    if (Double.BYTES * doubles <= HEAP_SHARE * Heap.limit() && Heap.fits(2 * doubles)) {
      Workers.forEach(stored.length, block -> stored[block] = squares(block * BLOCK));
    }
  }

  @Override
  public long doublesPerLane() {
    return ((long) rows + BLOCK) / 2 + 2;
  }

  @Override
  public Sum open(int lanes) {
    float[][] vectors = SingleKernel.allocate(rows, lanes);
    return new Sum() {
      @Override
      public float[] row(int row) {
        return vectors[row];
      }

      @Override
      public void add(int first, int count) {}

      @Override
      public double[] finish() {
        return forms(vectors, lanes);
      }
    };
  }

  private double[] forms(float[][] vectors, int lanes) {
    double[] out = new double[lanes];
    float[][] scratch = SingleKernel.allocate(BLOCK, lanes);
    float[] sums = new float[scratch[0].length];
    for (int first = 0; first < rows; first += BLOCK) {
      float[][] squares = stored[first / BLOCK] == null ? squares(first) : stored[first / BLOCK];
      float[][] product = Arrays.copyOf(scratch, squares.length);
      SingleKernel.addProduct(product, squares, vectors, first + squares.length);
      Arrays.fill(sums, 0);
      for (int r = 0; r < product.length; r++) {
        addProducts(sums, product[r], vectors[first + r]);
        Arrays.fill(product[r], 0);
      }
      for (int lane = 0; lane < lanes; lane++) {
        out[lane] += sums[lane];
      }
    }
    return out;
  }

  private static void addProducts(float[] sums, float[] a, float[] b) {
    for (int lane = 0; lane < sums.length; lane++) {
      sums[lane] += a[lane] * b[lane];
    }
  }

  /** A block of the triangle's rows; an entry below the diagonal stands for two. */
  private float[][] squares(int first) {
    int count = SingleKernel.padded(Math.min(BLOCK, rows - first));
    float[][] block = SingleKernel.allocate(count, first + count);
    float[][] left = new float[count][columns.length];
    for (int k = 0; k < columns.length; k++) {
      for (int r = 0; r < count; r++) {
        left[r][k] = columns[k][first + r];
      }
    }
    SingleKernel.addProduct(block, left, columns, columns.length);
    for (int r = 0; r < count; r++) {
      float[] row = block[r];
      for (int j = 0; j < row.length; j++) {
        row[j] = 2 * row[j] * row[j];
      }
      row[first + r] /= 2;
      Arrays.fill(row, first + r + 1, row.length, 0);
    }
    return block;
  }
}

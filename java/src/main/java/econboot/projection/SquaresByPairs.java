package econboot.projection;

import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.projection.SquaredProjection.Terms;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.BiConsumer;

/**
 * The form through the lower triangle of the matrix of P_ij^2: n^2 / 2 a lane. The triangle is kept
 * if it is well within the heap, and otherwise made anew for each batch, with the same result.
 */
final class SquaresByPairs {
  private static final int BLOCK = 96;
  private static final double HEAP_SHARE = 0.25;

  private final Projection projection;
  private final int rows;
  private Projection.Entries entries;
  private double[][][] stored;

  private SquaresByPairs(Projection projection) {
    this.projection = projection;
    this.rows = projection.rows();
  }

  static SquaredProjection of(Projection projection) {
    SquaresByPairs form = new SquaresByPairs(projection);
    return new SquaredProjection(form.cost(), (long) form.rows + BLOCK, form::open);
  }

  private double cost() {
    return rows * (rows + 1.0) / 2;
  }

  private Lanes.Sum<Terms> open(int lanes) {
    prepare();
    double[][] vectors = Lanes.allocate(rows, lanes);
    return new Lanes.Sum<>(
        (first, tile) -> {
          for (int r = 0; r < tile.length; r++) {
            System.arraycopy(tile[r], 0, vectors[first + r], 0, lanes);
          }
        },
        () -> block -> multiply(vectors, lanes, block));
  }

  private void multiply(double[][] vectors, int lanes, BiConsumer<double[][], double[][]> block) {
    double[][] scratch = Lanes.allocate(Math.min(rows, BLOCK), lanes);
    for (int first = 0; first < rows; first += BLOCK) {
      int end = Math.min(rows, first + BLOCK);
      double[][] squares = stored == null ? squares(first, end) : stored[first / BLOCK];
      double[][] product = Arrays.copyOf(scratch, end - first);
      Lanes.clear(product);
      Kernel.addProduct(product, Factor.rows(squares, 0), Arrays.copyOf(vectors, end), 0, lanes);
      block.accept(Arrays.copyOfRange(vectors, first, end), product);
    }
  }

  private synchronized void prepare() {
    if (entries != null) {
      return;
    }
    entries = projection.entries(Vectors.indices(rows), Vectors.filled(rows, 1));
    if (Double.BYTES * cost() <= HEAP_SHARE * Heap.limit() && Heap.fits(2 * cost())) {
      double[][][] blocks = new double[(rows + BLOCK - 1) / BLOCK][][];
      Workers.forEachRange(
          rows, BLOCK, (first, end) -> blocks[first / BLOCK] = squares(first, end));
      stored = blocks;
    }
  }

  /** Rows of the triangle; an entry below the diagonal stands for two. */
  private double[][] squares(int first, int end) {
    double[][] block = Lanes.allocate(end - first, end);
    entries.addTo(block, first, end);
    for (int i = first; i < end; i++) {
      double[] row = block[i - first];
      Lanes.multiply(row, row, row, i + 1);
      Lanes.scale(row, 2, row, i);
      Arrays.fill(row, i + 1, end, 0);
    }
    return block;
  }
}

package econboot.projection;

import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import java.util.Arrays;
import java.util.function.BiConsumer;

/**
 * The form as trace(A H A H) for sparse columns S, where A = S' diag(s) S is sparse too and H
 * inverts S'S. A lane costs the number of columns times the nonzeros of A.
 */
final class SquaresByPattern implements SquaredProjection {
  /** Scattered additions run several times slower than the kernel. */
  private static final int COST_PER_ENTRY = 6;

  private final SparseRows source;
  private final Matrix inverse;
  private int[][] partners;
  private int[] offsets;
  private final long entries;

  SquaresByPattern(SparseRows source, Matrix inverse, long entries) {
    this.source = source;
    this.inverse = inverse;
    this.entries = entries;
  }

  @Override
  public double cost() {
    return COST_PER_ENTRY * (source.width() * (double) entries + source.pairCount());
  }

  @Override
  public long doublesPerLane() {
    return entries + 2L * source.width();
  }

  @Override
  public Lanes.Sum<Terms> open(int lanes) {
    prepare();
    double[][] sums = Lanes.allocate(offsets[source.width()], lanes);
    return new Lanes.Sum<>() {
      @Override
      public void add(int first, double[][] tile) {
        for (int r = 0; r < tile.length; r++) {
          double[] row = tile[r];
          source.forEachPair(
              first + r,
              (a, b, product) ->
                  Lanes.addScaled(
                      sums[offsets[a] + Arrays.binarySearch(partners[a], b)], product, row, lanes));
        }
      }

      @Override
      public Terms finish() {
        return block -> multiply(sums, lanes, block);
      }
    };
  }

  /** Pairs each stored row of A with the same entries of H A H. */
  private void multiply(double[][] sums, int lanes, BiConsumer<double[][], double[][]> block) {
    double[][] half = Lanes.allocate(source.width(), lanes);
    for (int a = 0; a < partners.length; a++) {
      timesSums(half, sums, inverse.row(a), lanes);
      int[] columns = partners[a];
      double[][] left = new double[columns.length][];
      Arrays.setAll(left, k -> inverse.row(columns[k]));
      double[][] full = Lanes.allocate(columns.length, lanes);
      Kernel.addProduct(full, Factor.rows(left, 0), half, 0, lanes);
      for (int k = 0; k < columns.length; k++) {
        Lanes.scale(full[k], columns[k] == a ? 1 : 2, full[k], lanes);
      }
      block.accept(Arrays.copyOfRange(sums, offsets[a], offsets[a + 1]), full);
    }
  }

  private void timesSums(double[][] out, double[][] sums, double[] vector, int lanes) {
    Lanes.clear(out);
    for (int a = 0; a < partners.length; a++) {
      for (int k = 0; k < partners[a].length; k++) {
        int b = partners[a][k];
        Lanes.addScaled(out[a], vector[b], sums[offsets[a] + k], lanes);
        if (b != a) {
          Lanes.addScaled(out[b], vector[a], sums[offsets[a] + k], lanes);
        }
      }
    }
  }

  private synchronized void prepare() {
    if (partners == null) {
      partners = source.lowerPattern();
      offsets = new int[partners.length + 1];
      for (int a = 0; a < partners.length; a++) {
        offsets[a + 1] = offsets[a] + partners[a].length;
      }
    }
  }
}

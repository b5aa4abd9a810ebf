package econboot.projection;

import econboot.data.SparseRows;
import econboot.linalg.FillPattern;
import econboot.linalg.Lanes;
import econboot.linalg.SelectedInverse;
import econboot.linalg.Vectors;
import java.util.stream.IntStream;

/**
 * The form as trace(A H A H) for sparse columns S, where A = S' diag(s) S and H inverts S'S. Only
 * the entries of H A H where A has any are needed, and a lane costs a few factorisations.
 */
final class SquaresByPattern implements SquaredProjection {
  /** Scattered additions run several times slower than the kernel. */
  private static final int COST_PER_ENTRY = 4;

  private static final int STEPS_PER_PAIR = 6;

  private final SparseRows source;
  private final FillPattern pattern;
  private final SelectedInverse inverse;
  private int[] used;
  private double[] multiplicity;

  SquaresByPattern(SparseRows source, FillPattern pattern, SelectedInverse inverse) {
    this.source = source;
    this.pattern = pattern;
    this.inverse = inverse;
  }

  @Override
  public double cost() {
    return COST_PER_ENTRY * (STEPS_PER_PAIR * pattern.pairs() + source.pairCount());
  }

  @Override
  public long doublesPerLane() {
    return pattern.entries() + (long) Math.min(pattern.entries(), source.pairCount());
  }

  @Override
  public Lanes.Sum<Terms> open(int lanes) {
    prepare();
    double[][] sums = Lanes.allocate(pattern.entries(), lanes);
    return new Lanes.Sum<>() {
      @Override
      public void add(int first, double[][] tile) {
        for (int r = 0; r < tile.length; r++) {
          double[] row = tile[r];
          source.forEachPair(
              first + r,
              (a, b, product) -> Lanes.addScaled(sums[pattern.at(a, b)], product, row, lanes));
        }
      }

      @Override
      public Terms finish() {
        double[][] left = Lanes.allocate(used.length, lanes);
        double[][] right = new double[used.length][];
        for (int k = 0; k < used.length; k++) {
          right[k] = sums[used[k]];
          Lanes.scale(left[k], multiplicity[k], right[k], lanes);
        }
        inverse.sandwich(sums, lanes);
        return block -> block.accept(left, right);
      }
    };
  }

  /** Finds the entries of A; one off the diagonal stands for two. */
  private synchronized void prepare() {
    if (used == null) {
      double[] counts = new double[pattern.entries()];
      for (int i = 0; i < source.height(); i++) {
        source.forEachPair(i, (a, b, product) -> counts[pattern.at(a, b)] = a == b ? 1 : 2);
      }
      used = IntStream.range(0, counts.length).filter(at -> counts[at] > 0).toArray();
      multiplicity = Vectors.select(counts, used);
    }
  }
}

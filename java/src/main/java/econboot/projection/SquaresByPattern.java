package econboot.projection;

import econboot.data.SparseRows;
import econboot.linalg.FillPattern;
import econboot.linalg.Lanes;
import econboot.linalg.SelectedInverse;
import econboot.projection.SquaredProjection.Terms;
import econboot.run.Lazy;
import java.util.stream.IntStream;

/**
 * The form as trace(A H A H) for sparse columns S, where A = S' diag(s) S and H inverts S'S. Only
 * the entries of H A H where A has any are needed, and a lane costs a few factorisations.
 */
record SquaresByPattern(SparseRows source, FillPattern pattern, SelectedInverse inverse) {
  /** Scattered additions run several times slower than the kernel. */
  private static final int COST_PER_ENTRY = 4;

  private static final int STEPS_PER_PAIR = 6;

  static SquaredProjection of(SparseRows source, FillPattern pattern, SelectedInverse inverse) {
    SquaresByPattern form = new SquaresByPattern(source, pattern, inverse);
    Lazy<double[]> counts = new Lazy<>(form::counts);
    return new SquaredProjection(
        COST_PER_ENTRY * (STEPS_PER_PAIR * pattern.pairs() + source.pairCount()),
        pattern.entries() + (long) Math.min(pattern.entries(), source.pairCount()),
        lanes -> form.open(counts.get(), lanes));
  }

  private Lanes.Sum<Terms> open(double[] counts, int lanes) {
    int[] used = IntStream.range(0, counts.length).filter(at -> counts[at] > 0).toArray();
    double[][] sums = Lanes.allocate(pattern.entries(), lanes);
    return new Lanes.Sum<>(
        (first, tile) -> {
          for (int r = 0; r < tile.length; r++) {
            double[] row = tile[r];
            source.forEachPair(
                first + r,
                (a, b, product) -> Lanes.addScaled(sums[pattern.at(a, b)], product, row, lanes));
          }
        },
        () -> {
          double[][] left = Lanes.allocate(used.length, lanes);
          double[][] right = new double[used.length][];
          for (int k = 0; k < used.length; k++) {
            right[k] = sums[used[k]];
            Lanes.scale(left[k], counts[used[k]], right[k], lanes);
          }
          inverse.sandwich(sums, lanes);
          return block -> block.accept(left, right);
        });
  }

  /** How many entries of A each of the pattern's stands for: none, one, or two off the diagonal. */
  private double[] counts() {
    double[] counts = new double[pattern.entries()];
    for (int i = 0; i < source.height(); i++) {
      source.forEachPair(i, (a, b, product) -> counts[pattern.at(a, b)] = a == b ? 1 : 2);
    }
    return counts;
  }
}

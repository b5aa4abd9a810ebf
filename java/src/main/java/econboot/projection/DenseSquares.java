package econboot.projection;

import econboot.linalg.Lanes;
import econboot.projection.SquaredProjection.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The {@link SquaredProjection} of columns Q that are held whole. */
final class DenseSquares {
  private static final double ROOT_TWO = Math.sqrt(2);

  /** Passes over the rows run several times slower than the kernel. */
  private static final int COST_PER_ROW = 8;

  private DenseSquares() {}

  /** As |Q' diag(s) Q|^2: n K^2 / 2 a lane, by symmetry. */
  static SquaredProjection of(DenseProjection projection) {
    long count = PairProducts.count(projection.rank());
    return new SquaredProjection(
        (double) projection.rows() * count, count, lanes -> open(projection.basis(), lanes));
  }

  /**
   * For P = P1 + Q Q': the forms of the two parts, and 2 |Q1' diag(s) q|^2 for each column q of Q.
   */
  static SquaredProjection beside(Projection first, DenseProjection rest) {
    SquaredProjection head = first.squared();
    SquaredProjection tail = of(rest);
    double cross = (double) COST_PER_ROW * first.rows() + (double) first.doublesPerLane();
    return new SquaredProjection(
        head.cost() + tail.cost() + rest.rank() * cross,
        head.doublesPerLane() + tail.doublesPerLane() + rest.rank() * first.doublesPerLane(),
        lanes -> {
          List<Lanes.Sum<Terms>> parts =
              new ArrayList<>(List.of(head.open(lanes), tail.open(lanes)));
          double[][] scratch = Lanes.allocate(Lanes.TILE_ROWS, lanes);
          Stream.of(rest.basis()).forEach(q -> parts.add(cross(first, q, scratch, lanes)));
          return new Lanes.Sum<>(
              (row, tile) -> parts.forEach(part -> part.add(row, tile)),
              () -> block -> parts.forEach(part -> part.finish().forEach(block)));
        });
  }

  private static Lanes.Sum<Terms> open(double[][] basis, int lanes) {
    Lanes.Sum<double[][]> pairs = PairProducts.of(basis, lanes);
    return new Lanes.Sum<>(
        pairs::add,
        () -> {
          double[][] moments = pairs.finish();
          // An entry off the diagonal stands for two.
          for (int a = 0; a < basis.length; a++) {
            for (int at = a * (a + 1) / 2; at < a * (a + 3) / 2; at++) {
              Lanes.scale(moments[at], ROOT_TWO, moments[at], lanes);
            }
          }
          return squares(moments);
        });
  }

  private static Lanes.Sum<Terms> cross(
      Projection first, double[] q, double[][] scratch, int lanes) {
    Lanes.Sum<double[][]> sum = first.coordinateSum(lanes);
    Lanes.Addend step =
        (row, tile) -> {
          for (int r = 0; r < tile.length; r++) {
            Lanes.scale(scratch[r], ROOT_TWO * q[row + r], tile[r], lanes);
          }
          sum.add(row, Arrays.copyOf(scratch, tile.length));
        };
    return new Lanes.Sum<>(step, () -> squares(sum.finish()));
  }

  private static Terms squares(double[][] rows) {
    return block -> block.accept(rows, rows);
  }
}

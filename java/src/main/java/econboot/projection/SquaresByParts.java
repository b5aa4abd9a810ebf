package econboot.projection;

import econboot.linalg.Lanes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The form for P = P1 + Q2 Q2': the forms of the two parts, and 2 |Q1' diag(s) q|^2 for each column
 * q of Q2.
 */
final class SquaresByParts implements SquaredProjection {
  private static final double ROOT_TWO = Math.sqrt(2);

  /** Passes over the rows run several times slower than the kernel. */
  private static final int COST_PER_ROW = 8;

  private final Projection first;
  private final double[][] added;
  private final SquaredProjection head;
  private final SquaredProjection tail;

  SquaresByParts(Projection first, DenseProjection rest) {
    this.first = first;
    this.added = rest.basis();
    this.head = first.squared();
    this.tail = new SquaresByMoments(added, first.rows());
  }

  @Override
  public double cost() {
    double cross = (double) COST_PER_ROW * first.rows() + (double) first.doublesPerLane();
    return head.cost() + tail.cost() + added.length * cross;
  }

  @Override
  public long doublesPerLane() {
    return head.doublesPerLane() + tail.doublesPerLane() + added.length * first.doublesPerLane();
  }

  @Override
  public Lanes.Sum<Terms> open(int lanes) {
    List<Lanes.Sum<Terms>> parts = List.of(head.open(lanes), tail.open(lanes));
    List<Lanes.Sum<double[][]>> crosses = new ArrayList<>();
    for (int k = 0; k < added.length; k++) {
      crosses.add(first.coordinateSum(lanes));
    }
    double[][] scratch = Lanes.allocate(Lanes.TILE_ROWS, lanes);
    return new Lanes.Sum<>() {
      @Override
      public void add(int row, double[][] tile) {
        for (Lanes.Sum<Terms> part : parts) {
          part.add(row, tile);
        }
        double[][] scaled = Arrays.copyOf(scratch, tile.length);
        for (int k = 0; k < added.length; k++) {
          for (int r = 0; r < tile.length; r++) {
            Lanes.scale(scaled[r], ROOT_TWO * added[k][row + r], tile[r], lanes);
          }
          crosses.get(k).add(row, scaled);
        }
      }

      @Override
      public Terms finish() {
        return block -> {
          for (Lanes.Sum<Terms> part : parts) {
            part.finish().forEach(block);
          }
          for (Lanes.Sum<double[][]> cross : crosses) {
            double[][] coordinates = cross.finish();
            block.accept(coordinates, coordinates);
          }
        };
      }
    };
  }
}

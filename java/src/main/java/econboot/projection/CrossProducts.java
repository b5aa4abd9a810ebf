package econboot.projection;

import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** V'V and V'P V, for several projections P and a few columns V in each lane. */
public final class CrossProducts {
  private final int columns;
  private final int lanes;
  private final List<Lanes.Sum<double[][]>> coordinates = new ArrayList<>();
  private final double[][][][] finished;
  private final LaneGram raw;
  private final LaneGram[] projected;

  /** Starts the sums. */
  public CrossProducts(List<Projection> projections, int columns, int lanes) {
    this.columns = columns;
    this.lanes = lanes;
    Projection last = projections.get(projections.size() - 1);
    List<Lanes.Sum<double[][]>> inLast = new ArrayList<>();
    for (int c = 0; c < columns; c++) {
      inLast.add(last.coordinateSum(lanes));
    }
    for (Projection projection : projections.subList(0, projections.size() - 1)) {
      // Then its coordinates are the first rows of a dense sum, which may be finished twice.
      boolean free = last.startsWith(projection);
      for (Lanes.Sum<double[][]> whole : inLast) {
        coordinates.add(
            free
                ? new Lanes.Sum<>(
                    (first, tile) -> {}, () -> Arrays.copyOf(whole.finish(), projection.width()))
                : projection.coordinateSum(lanes));
      }
    }
    coordinates.addAll(inLast);
    raw = new LaneGram(columns, lanes);
    projected = new LaneGram[projections.size()];
    finished = new double[projections.size()][columns][][];
  }

  /** The finished sums of the columns that a source writes into its first tiles. */
  public static CrossProducts of(
      Projection first, Projection second, Lanes.Visitor source, int columns, int lanes) {
    CrossProducts products = new CrossProducts(List.of(first, second), columns, lanes);
    Lanes.sweep(
        first.rows(),
        lanes,
        columns,
        (row, tiles) -> {
          source.visit(row, tiles);
          products.add(row, tiles);
        });
    products.finish();
    return products;
  }

  /** Takes one tile for each column. */
  public void add(int first, double[][][] tiles) {
    raw.add(tiles);
    for (int k = 0; k < coordinates.size(); k++) {
      coordinates.get(k).add(first, tiles[k % columns]);
    }
  }

  /** Completes the sums, once every row has been added. */
  public void finish() {
    for (int p = 0; p < projected.length; p++) {
      for (int c = 0; c < columns; c++) {
        finished[p][c] = coordinates.get(p * columns + c).finish();
      }
      projected[p] = LaneGram.of(finished[p], lanes);
    }
  }

  /** Q'v for one column, in the basis of the projection at this index. */
  public double[][] coordinates(int projection, int column) {
    return finished[projection][column];
  }

  /** V'V. */
  public Matrix raw(int lane) {
    return raw.lane(lane);
  }

  /** V'P V for the projection at this index. */
  public Matrix projected(int projection, int lane) {
    return projected[projection].lane(lane);
  }
}

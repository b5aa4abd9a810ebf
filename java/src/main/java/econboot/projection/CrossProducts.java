package econboot.projection;

import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import java.util.ArrayList;
import java.util.List;

/** V'V and V'P V, for several projections P and a few columns V in each lane. */
public final class CrossProducts {
  private final int columns;
  private final int lanes;
  private final List<Lanes.Sum<double[][]>> coordinates = new ArrayList<>();
  private final double[][] raw;
  private final double[][][] projected;

  /** Starts the sums. */
  public CrossProducts(List<Projection> projections, int columns, int lanes) {
    this.columns = columns;
    this.lanes = lanes;
    for (Projection projection : projections) {
      for (int c = 0; c < columns; c++) {
        coordinates.add(projection.coordinateSum(lanes));
      }
    }
    raw = Lanes.allocate(columns * (columns + 1) / 2, lanes);
    projected = new double[projections.size()][][];
  }

  /** Takes one tile for each column. */
  public void add(int first, double[][][] tiles) {
    addPairs(raw, tiles);
    for (int k = 0; k < coordinates.size(); k++) {
      coordinates.get(k).add(first, tiles[k % columns]);
    }
  }

  /** Completes the sums, once every row has been added. */
  public void finish() {
    for (int p = 0; p < projected.length; p++) {
      double[][][] finished = new double[columns][][];
      for (int c = 0; c < columns; c++) {
        finished[c] = coordinates.get(p * columns + c).finish();
      }
      projected[p] = Lanes.allocate(raw.length, lanes);
      addPairs(projected[p], finished);
    }
  }

  /** V'V. */
  public Matrix raw(int lane) {
    return PairProducts.unpack(raw, columns, lane);
  }

  /** V'P V for the projection at this index. */
  public Matrix projected(int projection, int lane) {
    return PairProducts.unpack(projected[projection], columns, lane);
  }

  private void addPairs(double[][] out, double[][][] vectors) {
    int at = 0;
    for (int a = 0; a < columns; a++) {
      for (int b = 0; b <= a; b++) {
        Lanes.addDots(out[at++], vectors[a], vectors[b], lanes);
      }
    }
  }
}

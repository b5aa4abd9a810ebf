package econboot.iv.draws;

import econboot.data.Clusters;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.projection.CrossProducts;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** The middle of a robust variance in each lane: scores summed by cluster, then multiplied. */
public final class ScoreProducts {
  private final Clusters clusters;
  private final int lanes;
  private final CrossProducts products;
  private final double[][][] sums;

  public ScoreProducts(Clusters clusters, int scores, int lanes) {
    this.clusters = clusters;
    this.lanes = lanes;
    products = new CrossProducts(List.of(), scores, lanes);
    sums = new double[scores][][];
    Arrays.setAll(sums, k -> Lanes.allocate(clusters.given() ? clusters.count() : 0, lanes));
  }

  public static long doublesPerLane(Clusters clusters, int scores) {
    return (long) scores * ((clusters.given() ? clusters.count() : 0) + Lanes.TILE_ROWS + scores);
  }

  /** Takes one tile for each score. */
  public void add(int first, double[][][] tiles) {
    if (!clusters.given()) {
      products.add(first, tiles);
      return;
    }
    for (int k = 0; k < sums.length; k++) {
      for (int r = 0; r < tiles[k].length; r++) {
        Lanes.addScaled(sums[k][clusters.unitOf()[first + r]], 1, tiles[k][r], lanes);
      }
    }
  }

  /** Each lane's matrix, once every row has been added. */
  public IntFunction<Matrix> finish() {
    products.add(0, sums);
    return products::raw;
  }
}

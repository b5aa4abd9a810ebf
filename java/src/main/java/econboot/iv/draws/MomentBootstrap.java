package econboot.iv.draws;

import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Lanes;
import econboot.projection.CrossProducts;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * A bootstrap that holds the instruments fixed and whose statistics depend on {@link Moments}
 * alone.
 *
 * @param columns how many columns a draw has
 * @param sample writes a batch's columns into tiles
 * @param statistics how many statistics a draw yields
 */
public record MomentBootstrap(
    IvModel model,
    int columns,
    Function<Batch, Lanes.Visitor> sample,
    int statistics,
    Function<Moments, double[]> statistic)
    implements Bootstrap {

  /** Adds fixed vectors to every lane of the tiles from {@code firstTile} on. */
  public static void addFixed(double[][] vectors, int first, double[][][] tiles, int firstTile) {
    for (int c = 0; c < vectors.length; c++) {
      double[][] tile = tiles[firstTile + c];
      for (int r = 0; r < tile.length; r++) {
        addConstant(tile[r], vectors[c][first + r]);
      }
    }
  }

  private static void addConstant(double[] row, double value) {
    for (int lane = 0; lane < row.length; lane++) {
      row[lane] += value;
    }
  }

  @Override
  public long doublesPerDraw() {
    long perColumn = model.instruments().doublesPerLane() + model.controls().doublesPerLane();
    return columns * (perColumn + Lanes.TILE_ROWS + 3L * columns);
  }

  @Override
  public IntFunction<double[]> compute(Batch batch) {
    CrossProducts products =
        CrossProducts.of(
            model.controls(), model.instruments(), sample.apply(batch), columns, batch.lanes());
    return lane -> statistic.apply(Moments.of(products, lane));
  }
}

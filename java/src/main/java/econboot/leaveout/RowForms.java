package econboot.leaveout;

import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.projection.CrossProducts;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** {@link WeightedForms} from passes over the reduced rows. */
final class RowForms implements WeightedForms {
  private final OwnBlocks own;
  private final BlockDiagonal correction;
  private final double[][] vectors;

  /** The first blocks of runs of about a tile's height, and then the number of blocks. */
  private final int[] runs;

  private final int height;

  RowForms(OwnBlocks own, BlockDiagonal correction, double[][] vectors) {
    this.own = own;
    this.correction = correction;
    this.vectors = vectors;
    int[] start = correction.start();
    IntStream.Builder firsts = IntStream.builder().add(0);
    int tallest = 0;
    int first = 0;
    for (int c = 1; c < start.length; c++) {
      if (start[c] - start[first] >= Lanes.TILE_ROWS || c == start.length - 1) {
        tallest = Math.max(tallest, start[c] - start[first]);
        firsts.add(c);
        first = c;
      }
    }
    runs = firsts.build().toArray();
    height = tallest;
  }

  @Override
  public int[] unitOf() {
    return own.unitOf();
  }

  @Override
  public long doublesPerLane() {
    return vectors.length
        * (2 * own.controls().doublesPerLane() + own.instruments().doublesPerLane() + 2L * height);
  }

  /** Two passes over the rows: the second knows what the controls fit. */
  @Override
  public IntFunction<Forms> compute(Lanes.Source weights, int lanes) {
    int count = vectors.length;
    CrossProducts sums =
        new CrossProducts(List.of(own.controls(), own.instruments()), count, lanes);
    sweep(weights, lanes, (run, tiles) -> sums.add(correction.start()[runs[run]], tiles));
    sums.finish();
    double[][] ownParts = ownParts(weights, sums, lanes);
    return lane ->
        Forms.of(
            sums.projected(0, lane),
            sums.projected(1, lane),
            LaneGram.unpack(ownParts, count, lane));
  }

  /** The lower triangle of (Mw V)'T (Mw V). */
  private double[][] ownParts(Lanes.Source weights, CrossProducts sums, int lanes) {
    int count = vectors.length;
    Lanes.Addend[] lessFitted = new Lanes.Addend[count];
    Arrays.setAll(
        lessFitted,
        k ->
            own.controls()
                .expansion(
                    Vectors.map(sums.coordinates(0, k), row -> Vectors.scaled(row, -1)), lanes));
    double[][] triangle = Lanes.allocate(count * (count + 1) / 2, lanes);
    double[] image = Lanes.allocate(1, lanes)[0];
    sweep(
        weights,
        lanes,
        (run, tiles) -> {
          int first = correction.start()[runs[run]];
          for (int a = 0; a < count; a++) {
            lessFitted[a].addTo(first, tiles[a]);
            for (int c = runs[run]; c < runs[run + 1]; c++) {
              int top = correction.start()[c] - first;
              for (int r = 0; r < correction.size(c); r++) {
                multiplyRow(image, c, r, tiles[a], top, lanes);
                for (int b = 0; b <= a; b++) {
                  Lanes.addProducts(triangle[a * (a + 1) / 2 + b], image, tiles[b][top + r], lanes);
                }
              }
            }
          }
        });
    return triangle;
  }

  private void multiplyRow(double[] out, int block, int row, double[][] tile, int top, int lanes) {
    int at = correction.offset()[block] + row * correction.size(block);
    Lanes.scale(out, correction.values()[at], tile[top], lanes);
    for (int k = 1; k < correction.size(block); k++) {
      Lanes.addScaled(out, correction.values()[at + k], tile[top + k], lanes);
    }
  }

  /** Visits each run of whole blocks, by its number, with a tile of each weighted vector. */
  private void sweep(Lanes.Source weights, int lanes, Lanes.Visitor visitor) {
    double[][][] buffers = new double[vectors.length][][];
    Arrays.setAll(buffers, k -> Lanes.allocate(height, lanes));
    double[][][] tiles = new double[vectors.length][][];
    for (int run = 0; run + 1 < runs.length; run++) {
      Workers.checkpoint();
      int first = correction.start()[runs[run]];
      int rows = correction.start()[runs[run + 1]] - first;
      Arrays.setAll(tiles, k -> Arrays.copyOf(buffers[k], rows));
      double[][] last = tiles[tiles.length - 1];
      weights.fill(first, last);
      for (int k = 0; k < tiles.length; k++) {
        Lanes.scaleRows(tiles[k], vectors[k], first, last, lanes);
      }
      visitor.visit(run, tiles);
    }
  }
}

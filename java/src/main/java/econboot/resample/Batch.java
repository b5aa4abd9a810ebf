package econboot.resample;

import econboot.run.SplitMix;

/** Consecutive draws that are computed together, one to a lane. */
public final class Batch {
  private final Plan plan;
  private final int first;
  private final int lanes;

  Batch(Plan plan, int first, int lanes) {
    this.plan = plan;
    this.first = first;
    this.lanes = lanes;
  }

  /** The number of draws. */
  public int lanes() {
    return lanes;
  }

  /** The draw in a lane. */
  public Draw draw(int lane) {
    return plan.draw(first + lane);
  }

  /** Each lane's resample of some columns, all by the same rows: those of {@link Draw#rows}. */
  public Resampler resample(int stream, double[]... columns) {
    long[] keys = keys(stream);
    int[] rows = new int[lanes];
    return (firstRow, tiles, firstTile) -> {
      for (int r = 0; r < tiles[firstTile].length; r++) {
        pick(rows, keys, firstRow + r, columns[0].length);
        for (int c = 0; c < columns.length; c++) {
          gather(tiles[firstTile + c][r], columns[c], rows);
        }
      }
    };
  }

  /** The key of a stream in each lane. */
  long[] keys(int stream) {
    long[] keys = new long[lanes];
    for (int lane = 0; lane < lanes; lane++) {
      keys[lane] = draw(lane).stream(stream);
    }
    return keys;
  }

  private static void pick(int[] rows, long[] keys, int position, int n) {
    for (int lane = 0; lane < rows.length; lane++) {
      rows[lane] = SplitMix.below(SplitMix.word(keys[lane], position), n);
    }
  }

  private static void gather(double[] out, double[] column, int[] rows) {
    for (int lane = 0; lane < rows.length; lane++) {
      out[lane] = column[rows[lane]];
    }
  }

  /** Writes resampled columns into tiles. */
  @FunctionalInterface
  public interface Resampler {
    /** Overwrites one tile for each column, from {@code tiles[firstTile]} on. */
    void fill(int firstRow, double[][][] tiles, int firstTile);
  }
}

package econboot.gmm.moments;

import econboot.linalg.Dots;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Tallies;
import econboot.linalg.Vectors;
import econboot.resample.Batch;
import econboot.resample.RowBlocks;
import econboot.run.Workers;
import java.util.Arrays;

/** Means and outer products over each of several samples of the rows, one to a lane. */
public final class Counts {

  private final Tallies tallies;
  private final int rows;

  /** How many rows each sample holds. */
  private final int size;

  private Counts(byte[][] counts, int size) {
    this.size = size;
    tallies = new Tallies(counts);
    rows = counts[0].length;
  }

  /** The original sample, with every row once. */
  static Counts once(int rows) {
    byte[] ones = new byte[rows];
    Arrays.fill(ones, (byte) 1);
    return new Counts(new byte[][] {ones}, rows);
  }

  /** The resamples of stream 0. */
  public static Counts of(Batch batch, int rows) {
    byte[][] counts = new byte[batch.lanes()][];
    for (int lane = 0; lane < counts.length; lane++) {
      Workers.checkpoint();
      counts[lane] = batch.draw(lane).counts(0, rows);
    }
    return new Counts(counts, rows);
  }

  /** The resamples of blocks, each of which is a row here. */
  public static Counts of(Batch batch, RowBlocks blocks) {
    byte[][] counts = new byte[batch.lanes()][blocks.candidates()];
    for (int lane = 0; lane < counts.length; lane++) {
      Workers.checkpoint();
      for (int block : blocks.of(batch.draw(lane))) {
        counts[lane][block]++;
      }
    }
    return new Counts(counts, blocks.drawn());
  }

  /** How many different rows a sample holds. */
  public long distinct(int lane) {
    return Arrays.stream(tallies.lane(lane)).filter(count -> count > 0).count();
  }

  int lanes() {
    return tallies.lanes();
  }

  /** The means of some columns, as {@code [lane][column]}. */
  double[][] means(double[][] columns) {

    int lanes = lanes();
    double[][] sums = Lanes.allocate(columns.length, lanes);
    Lanes.sweep(
        rows,
        lanes,
        1,
        (first, tiles) -> {
          tallies.fill(first, tiles[0]);
          Kernel.addProduct(sums, Factor.rows(columns, first), tiles[0], 0, lanes);
        });
    double[][] means = new double[lanes][];
    Arrays.setAll(means, lane -> Vectors.scaled(Lanes.lane(sums, lane), 1.0 / size));
    return means;
  }

  /** One sample's means of some columns. */
  double[] mean(int lane, double[][] columns) {
    return Vectors.scaled(new Matrix(columns, rows).times(tallies.lane(lane)), 1.0 / size);
  }

  /** One sample's mean outer product of some columns, each less its entry of a shift. */
  Matrix outerProduct(int lane, double[][] columns, double[] shift) {
    double[] shares = Vectors.scaled(tallies.lane(lane), 1.0 / size);
    double[] ones = Vectors.filled(rows, 1);
    double[][] shifted = new double[columns.length][];
    Arrays.setAll(shifted, h -> Vectors.plus(columns[h], -shift[h], ones));
    return Dots.between(Vectors.map(shifted, column -> Vectors.times(column, shares)), shifted)
        .mirrorLower();
  }
}

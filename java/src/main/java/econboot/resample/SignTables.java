package econboot.resample;

import econboot.linalg.Lanes;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;

/**
 * Many sums of fixed terms, one for each unit, each times the unit's sign. A few units' terms are
 * summed once under every pattern of their signs, and a lane then adds the row of its own pattern.
 * That takes 0.4 of the kernel's time.
 */
public final class SignTables {
  /** The units of one table. Turning all signs turns the sum, so half the patterns do. */
  private static final int BITS = 7;

  private static final int PATTERNS = 1 << (BITS - 1);

  /** So many tables are added in one loop. */
  private static final int TABLES = 4;

  /** The tables and the lanes' sums of at most so many terms stay in the cache. */
  private static final int WIDEST = 240;

  private final int count;
  private final int width;
  private final int units;
  private final int padded;

  /**
   * For each slice of the sums and each unit, its terms. Units of zeros fill up the last tables.
   */
  private final double[][][] slices;

  /** For terms with a row for each sum. */
  public SignTables(double[][] terms, int units) {
    count = terms.length;
    slices = new double[(count + WIDEST - 1) / WIDEST][][];
    width = count == 0 ? 0 : (count + slices.length - 1) / slices.length;
    this.units = units;
    padded = (units + TABLES * BITS - 1) / (TABLES * BITS) * TABLES * BITS;
    Heap.require((double) count * padded, "the scores of " + units + " clusters");
    Arrays.setAll(slices, slice -> Lanes.allocate(padded, width));
    for (int t = 0; t < count; t++) {
      for (int unit = 0; unit < units; unit++) {
        slices[t / width][unit][t % width] = terms[t][unit];
      }
    }
  }

  /** A row for each sum, from a row of signs for each unit. */
  public double[][] sums(double[][] signs, int lanes) {
    int[][] patterns = new int[padded / BITS][lanes];
    addPatterns(patterns, 0, signs);
    return sums(patterns, lanes);
  }

  /** The same from signs that pass through in tiles. */
  public double[][] sums(Lanes.Source signs, int lanes) {
    int[][] patterns = new int[padded / BITS][lanes];
    Lanes.sweep(
        units,
        lanes,
        1,
        (first, tiles) -> {
          signs.fill(first, tiles[0]);
          addPatterns(patterns, first, tiles[0]);
        });
    return sums(patterns, lanes);
  }

  /** How many doubles a lane holds. */
  public long doublesPerLane() {
    return (long) count + width + padded / BITS + Lanes.TILE_ROWS;
  }

  private double[][] sums(int[][] patterns, int lanes) {
    double[][] out = Lanes.allocate(count, lanes);
    double[][][] tables = new double[TABLES][][];
    Arrays.setAll(tables, k -> Lanes.allocate(PATTERNS, width));
    double[][] byLane = Lanes.allocate(lanes, width);
    for (int slice = 0; slice < slices.length; slice++) {
      Lanes.clear(byLane);
      for (int first = 0; first < patterns.length; first += TABLES) {
        Workers.checkpoint();
        for (int k = 0; k < TABLES; k++) {
          fill(tables[k], slices[slice], (first + k) * BITS);
        }
        for (int lane = 0; lane < lanes; lane++) {
          addRows(byLane[lane], tables, patterns, first, lane);
        }
      }
      for (int t = slice * width; t < Math.min(count, (slice + 1) * width); t++) {
        for (int lane = 0; lane < lanes; lane++) {
          out[t][lane] = byLane[lane][t - slice * width];
        }
      }
    }
    return out;
  }

  /** For each table and lane, a set bit for each unit whose sign is negative. */
  private static void addPatterns(int[][] patterns, int first, double[][] signs) {
    for (int r = 0; r < signs.length; r++) {
      int[] own = patterns[(first + r) / BITS];
      double[] row = signs[r];
      int bit = (first + r) % BITS;
      for (int lane = 0; lane < own.length; lane++) {
        own[lane] |= (int) (Double.doubleToRawLongBits(row[lane]) >>> (Long.SIZE - 1)) << bit;
      }
    }
  }

  private void fill(double[][] table, double[][] terms, int first) {
    Arrays.fill(table[0], 0);
    for (int bit = 0; bit < BITS; bit++) {
      Lanes.addScaled(table[0], 1, terms[first + bit], width);
    }
    for (int pattern = 1; pattern < PATTERNS; pattern++) {
      double[] turned = terms[first + Integer.numberOfTrailingZeros(pattern)];
      turn(table[pattern], table[pattern & (pattern - 1)], turned, width);
    }
  }

  private static void turn(double[] out, double[] sums, double[] terms, int width) {
    for (int j = 0; j < width; j++) {
      out[j] = sums[j] - 2 * terms[j];
    }
  }

  private void addRows(double[] out, double[][][] tables, int[][] patterns, int first, int lane) {
    // All ones where the last unit's sign is negative, so that the opposite pattern serves.
    int turn0 = -(patterns[first][lane] >> (BITS - 1));
    int turn1 = -(patterns[first + 1][lane] >> (BITS - 1));
    int turn2 = -(patterns[first + 2][lane] >> (BITS - 1));
    int turn3 = -(patterns[first + 3][lane] >> (BITS - 1));
    double[] row0 = tables[0][(patterns[first][lane] ^ turn0) & (PATTERNS - 1)];
    double[] row1 = tables[1][(patterns[first + 1][lane] ^ turn1) & (PATTERNS - 1)];
    double[] row2 = tables[2][(patterns[first + 2][lane] ^ turn2) & (PATTERNS - 1)];
    double[] row3 = tables[3][(patterns[first + 3][lane] ^ turn3) & (PATTERNS - 1)];
    double sign0 = turn0 | 1;
    double sign1 = turn1 | 1;
    double sign2 = turn2 | 1;
    double sign3 = turn3 | 1;
    for (int j = 0; j < width; j++) {
      out[j] += (sign0 * row0[j] + sign1 * row1[j]) + (sign2 * row2[j] + sign3 * row3[j]);
    }
  }
}

package econboot.resample;

import econboot.linalg.Lanes;
import econboot.run.SplitMix;

/**
 * A vector times each lane's {@link Wild.Law#RADEMACHER} signs. Each half of a word is held as a
 * double, because the JIT vectorises floors but no move between integers and doubles.
 */
final class Signs implements Lanes.Source {
  private static final int BITS = Integer.SIZE;

  /** The halves of so many units stay in the cache, and are kept. */
  private static final int FEW_UNITS = 8192;

  private final double[] vector;
  private final int[] unitOf;
  private final Words words;
  private final long[] loaded;
  private final double[][] halves;
  private final boolean keepsAll;
  private int lastWord = -1;

  /** The bits of 64 units in each lane. */
  @FunctionalInterface
  interface Words {
    void fill(long[] out, int index);

    /** Those of stream 0. */
    static Words of(Batch batch) {
      long[] keys = batch.keys(0);
      return (out, index) -> {
        for (int lane = 0; lane < keys.length; lane++) {
          out[lane] = SplitMix.word(keys[lane], index);
        }
      };
    }
  }

  Signs(double[] vector, int[] unitOf, int units, Words words, int lanes) {
    this.vector = vector;
    this.unitOf = unitOf;
    this.words = words;
    loaded = new long[lanes];
    keepsAll = units <= FEW_UNITS;
    int count = keepsAll ? (units - 1) / Long.SIZE + 1 : 1;
    halves = Lanes.allocate(2 * count, lanes);
    for (int word = 0; keepsAll && word < count; word++) {
      load(word, 2 * word);
    }
  }

  @Override
  public void fill(int first, double[][] tile) {
    for (int r = 0; r < tile.length; r++) {
      int unit = unitOf[first + r];
      if (!keepsAll && unit / Long.SIZE != lastWord) {
        lastWord = unit / Long.SIZE;
        load(lastWord, 0);
      }
      double[] bits = halves[keepsAll ? unit / BITS : unit / BITS % 2];
      flip(tile[r], vector[first + r], bits, 0.5 / (1L << (unit % BITS)), loaded.length);
    }
  }

  private void load(int word, int at) {
    words.fill(loaded, word);
    double[] low = halves[at];
    double[] high = halves[at + 1];
    for (int lane = 0; lane < loaded.length; lane++) {
      low[lane] = (double) (loaded[lane] & 0xffffffffL);
      high[lane] = (double) (loaded[lane] >>> BITS);
    }
  }

  /** The shift puts the unit's bit just behind the point. Every step is exact. */
  private static void flip(double[] out, double value, double[] bits, double shift, int lanes) {
    double step = -2 * value;
    for (int lane = 0; lane < lanes; lane++) {
      double shifted = shift * bits[lane];
      out[lane] = value + step * (Math.floor(shifted + shifted) - 2 * Math.floor(shifted));
    }
  }
}
